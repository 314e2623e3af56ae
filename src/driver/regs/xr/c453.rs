//! The extension registers that only the 82C453 has, or whose layout is specific to it.

use super::{AttributeMapping, SignalLevel};
use crate::regs::{
    Bits,
    declare::{field_enums, registers},
};

field_enums! {
    /// What a divided clock is divided by.
    Divisor {
        /// 2.
        Two,
        /// 3.
        Three,
    }

    /// Where the write bit mask comes from.
    MaskSource {
        /// XR24.
        Pattern,
        /// GR08.
        BitMask,
        /// The processor's byte, rotated.
        Data,
        /// Reserved.
        Reserved,
    }

    /// What the GPOUT pin of an ISA card carries.
    GeneralOutput {
        /// The inverse of Feature Control bit 0, which serves as the third clock select.
        FeatureControl,
        /// A pulse during each transfer cycle of the video memory.
        DataTransfer,
        /// Reserved.
        Reserved2,
        /// Reserved.
        Reserved3,
    }

    /// The video memory that is installed.
    Memory {
        /// Not used.
        Reserved,
        /// Four 256Kx4 chips: 512 KB.
        Kib512,
        /// Eight 256Kx4 chips: 1 MB.
        Kib1024,
        /// Eight 64Kx4 chips: 256 KB.
        Kib256,
    }
}

registers! {
    /// The DIP switches that identify one of several cards. They are not the EGA's switches.
    DipSwitches "XR01" at Extension(0x01), ro [C453] {
        /// One bit for each switch.
        0..=2 switches: Bits<3>,
    }

    /// Bus interface options, and colour expansion.
    CpuInterface "XR02" at Extension(0x02), rw [C453] {
        /// A factory test mode. Keep it clear.
        0 test: bool,
        /// In packed modes, a written bit chooses between the colour in XR45 and the latches.
        1 color_expansion: bool,
        /// A memory cycle takes 6 clocks, not 7. For sequencer clocks up to 25 MHz only.
        2 short_memory_cycles: bool,
        /// How the attribute controller is written.
        3..=4 attribute_mapping: AttributeMapping,
        /// Most ports are decoded from ten address bits, not sixteen.
        5 ten_bit_decode: bool,
        /// The 8-bit video path pans by AR13 bits 2 and 1, not bits 1 and 0.
        6 pan_by_bits_2_1: bool,
        /// The attribute flip-flop: the next write is data. Read-only.
        7 attribute_expects_data: bool,
    }

    /// Quick cycles, and two ports that can be made readable.
    Interface1 "XR03" at Extension(0x03), rw [C453] {
        /// Port 3C3h can be read, on a Micro Channel.
        0 read_3c3: bool,
        /// A factory test mode. Keep it clear.
        2 test: bool,
        /// Writes end early. Not for dot clocks below 20 MHz.
        3 quick_write: bool,
        /// Reads end early. Not for dot clocks below 20 MHz.
        6 quick_read: bool,
        /// Port 3BFh can be read.
        7 read_3bf: bool,
    }

    /// Where the dot clock comes from, and what it is divided by.
    SequencerControl "XR05" at Extension(0x05), rw [C453] {
        /// CLK0 is the only clock input, and the other two pins drive a multiplexer.
        0 external_clock_select: bool,
        /// What a divided clock is divided by.
        4 divisor: Divisor,
        /// CLK0 is divided. With `external_clock_select`, that is every clock.
        5 divide_clock0: bool,
        /// CLK1 is divided.
        6 divide_clock1: bool,
        /// The sequencer runs at half the dot clock, as it must above 32 MHz with 120 ns memory,
        /// and above 36 MHz with 100 ns memory.
        7 half_sequencer_clock: bool,
    }

    /// How the processor accesses memory beyond the VGA's 256 KB.
    CpuPaging "XR0B" at Extension(0x0B), rw [C453] {
        /// XR10 moves the window.
        0 paging: bool,
        /// The window is two halves, which XR10 and XR11 move. For maps at A0000h only.
        1 dual: bool,
        /// Addresses are divided by 4, so that chain-4 reaches every byte. It needs `paging`.
        2 packed: bool,
    }

    /// The top of the start address, above CR0C.
    StartAddressTop "XR0C" at Extension(0x0C), rw [C453] {
        /// Bits 17 and 16.
        0..=1 address: Bits<2>,
    }

    /// Where in video memory the only window, or the lower of two, starts.
    LowMap "XR10" at Extension(0x10), rw [C453] {
        /// In steps of 1 KB in planar modes, and of 4 KB in packed modes.
        0..=7 base: u8,
    }

    /// Where in video memory the upper of two windows starts.
    HighMap "XR11" at Extension(0x11), rw [C453] {
        /// In steps of 1 KB in planar modes, and of 4 KB in packed modes.
        0..=7 base: u8,
    }

    /// Display addressing and sequencer timing for the extended modes.
    Interface2 "XR20" at Extension(0x20), rw [C453] {
        /// The display's addresses do not wrap at 256 KB.
        1 display_all_memory: bool,
        /// The sequencer is timed for extended modes.
        3 extended_sequencer: bool,
    }

    /// Masked writes that need no read before them.
    WriteBitMaskControl "XR23" at Extension(0x23), rw [C453] {
        /// The memory chips preserve each bit that is clear in the mask.
        0 enabled: bool,
        /// Where the mask comes from.
        1..=2 source: MaskSource,
        /// Each write first loads the latches from its address. Reads are illegal meanwhile.
        3 read_modify_write: bool,
    }

    /// The write bit mask, used when XR23 selects it.
    WriteBitMask "XR24" at Extension(0x24), rw [C453] {
        /// The bits that a write changes, in all four planes.
        0..=7 mask: u8,
    }

    /// The GPOUT pin, and the DAC's second address.
    DefinePins "XR25" at Extension(0x25), rw [C453] {
        /// What the GPOUT pin carries.
        0..=1 general_output: GeneralOutput,
        /// The DAC also responds at 83C6h to 83C9h.
        2 dac_alias: bool,
    }

    /// How the board is built, as latched at reset.
    Configuration "XR26" at Extension(0x26), rw [C453] {
        /// The bus is ISA or EISA, not a Micro Channel.
        0 isa: bool,
        /// The video memory that is installed.
        1..=2 memory: Memory,
    }

    /// The BLANK/ pin, the width of the video path, and interlace.
    VideoInterface "XR28" at Extension(0x28), rw [C453] {
        /// The level at which the pin is active.
        0 blank_level: SignalLevel,
        /// The pin carries display enable, not blanking.
        1 display_enable_on_pin: bool,
        /// The DAC's clock is inverted, which helps at 65 MHz.
        3 invert_pixel_clock: bool,
        /// The chip outputs an 8-bit pixel on every dot clock instead of every second one.
        4 eight_bit_path: bool,
        /// The picture is interlaced.
        5 interlace: bool,
    }

    /// Where in a line vertical sync starts, in the odd field of an interlaced picture.
    HalfLineCompare "XR29" at Extension(0x29), rw [C453] {
        /// The character at which it starts.
        0..=7 character: u8,
    }

    /// Stands in for an EGA's DIP switches, for programs that read them.
    EgaSwitches "XR41" at Extension(0x41), rw [C453] {
        /// Clock select 0 shows bit 3, and clock select 3 shows bit 0.
        0..=3 switches: Bits<4>,
        /// Input Status 0 shows a switch, not the DAC's comparator.
        7 enabled: bool,
    }

    /// A scratch byte for the BIOS and drivers. A reset does not change it.
    VideoFlags "XR44" at Extension(0x44), rw [C453] {
        /// Free for software to use.
        0..=7 flags: u8,
    }

    /// The colour of set bits in colour expansion, and otherwise a scratch byte.
    Foreground "XR45" at Extension(0x45), rw [C453] {
        /// A pixel's value.
        0..=7 color: u8,
    }

    /// For testing a board. It is 0 in normal use.
    Diagnostic "XR7F" at Extension(0x7F), rw [C453] {
        /// The sync, video and palette pins float.
        0 float_video: bool,
        /// The memory's address and control pins float.
        1 float_memory: bool,
    }
}

impl Configuration {
    /// The installed video memory.
    #[inline]
    pub(crate) const fn memory_size(self) -> crate::units::Kib {
        crate::units::Kib(match self.memory() {
            Memory::Kib1024 => 1024,
            Memory::Kib512 => 512,
            Memory::Kib256 | Memory::Reserved => 256,
        })
    }
}
