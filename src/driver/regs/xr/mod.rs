//! The extension registers (XR) of the 82C451, 82C453 and 82C457.
//!
//! This module has the registers that two or three of the chips share. Chip-specific registers and
//! layouts are in [`c451`], [`c453`] and [`c457`].
//!
//! XR18 to XR1E are the alternate horizontal timing. It takes the place of CR00 to CR05 and CR13
//! in 40-column and 320-dot CGA modes and in Hercules graphics, and it times a flat panel.

pub mod c451;
pub mod c453;
pub mod c457;

/// Registers that differ from chip to chip, for code that uses only the fields that they share.
pub(crate) mod shared {
    pub(crate) use super::c451::{CpuInterface, Diagnostic, MemoryMode, OutputSelectB};
}

use super::{
    Bits,
    cga::ColorSet,
    declare::{field_enums, registers},
};

field_enums! {
    /// Which card the chip acts as.
    Emulation {
        /// A VGA, or an EGA with the help of write protection.
        Vga,
        /// A CGA.
        Cga,
        /// An MDA.
        Mda,
        /// A Hercules card.
        Hercules,
    }

    /// How the attribute controller's index and data are written.
    AttributeMapping {
        /// Both at 3C0h, in turn.
        Vga,
        /// Index at 3C0h and data at 3C1h, so one word write does both. The flip-flop stays reset.
        Word,
        /// Both in turn, at 3C0h or 3C1h.
        Ega,
        /// Reserved.
        Reserved,
    }

    /// The level at which a pin is active.
    SignalLevel {
        /// Low.
        Low,
        /// High.
        High,
    }
}

registers! {
    /// Which chip this is.
    Version "XR00" at Extension(0x00), ro [AnyXr] {
        /// The silicon step.
        0..=3 revision: Bits<4>,
        /// 0 is the 82C451, 3 the 82C453 and 6 the 82C457.
        4..=7 chip: Bits<4>,
    }

    /// The DIP switches that identify one of several cards. They are not the EGA's switches.
    DipSwitches "XR01" at Extension(0x01), ro [C451 C457] {
        /// One bit for each switch.
        0..=6 switches: Bits<7>,
    }

    /// The BIOS ROM's chip select.
    RomDecode "XR03" at Extension(0x03), rw [C451 C457] {
        /// Reads of C0000h to C7FFFh do not select the ROM.
        0 rom_disabled: bool,
    }

    /// With XR08, turns two pins into general-purpose outputs. While XR08's bit is clear, a set bit
    /// here floats the pin. While XR08's bit is set, this bit is the pin's level.
    OutputSelectA "XR09" at Extension(0x09), rw [C451 C457] {
        /// Select bit A for the ERMEN/ pin.
        0 ermen: bool,
        /// Select bit A for the TRAP/ pin.
        1 trap: bool,
    }

    /// Which part of video memory the processor sees in quad mode (XR04).
    CpuPaging "XR0B" at Extension(0x0B), rw [C451 C457] {
        /// One of four pages of 64 KB.
        0..=1 page: Bits<2>,
    }

    /// Half steps for the two offset registers.
    AuxiliaryOffset "XR0D" at Extension(0x0D), rw [AnyXr] {
        /// Adds a half to CR13.
        0 half_step: bool,
        /// Adds a half to XR1E.
        1 alternate_half_step: bool,
    }

    /// Which card the chip acts as, and what its status register shows.
    EmulationMode "XR14" at Extension(0x14), rw [AnyXr] {
        /// Which card the chip acts as.
        0..=1 emulation: Emulation,
        /// What was written to 3BFh. Read-only.
        2..=3 hercules_configuration: Bits<2>,
        /// Input Status 1 bit 0 shows horizontal sync, as on an MDA, and not display enable.
        4 status_hsync: bool,
        /// Input Status 1 bit 3 shows the video signal, as on an MDA, and not vertical retrace.
        5 status_video: bool,
        /// Input Status 1 bit 7 shows vertical sync, as on a Hercules card.
        6 status_vsync: bool,
        /// The interrupt pin is driven, and is high when active, as an ISA bus needs.
        7 drive_interrupt: bool,
    }

    /// Makes the chip ignore writes to groups of standard registers.
    WriteProtect "XR15" at Extension(0x15), rw [AnyXr] {
        /// Group 1: SR00 to SR04, GR00 to GR08 and AR00 to AR14.
        0 controllers: bool,
        /// Group 2: CR09 bits 0 to 4, CR0A and CR0B.
        1 character_cell: bool,
        /// Group 3: CR07 bit 4, CR08, CR11 bits 4 and 5, CR13, CR14, CR17 except bit 2, and CR18.
        2 addressing: bool,
        /// Group 4: CR09 bits 5 to 7, CR10, the rest of CR11, CR12, CR15, CR16 and CR17 bit 2.
        3 vertical_timing: bool,
        /// Group 5: Miscellaneous Output and Feature Control.
        4 outputs: bool,
        /// Group 6: the DAC, which can then be neither written nor read.
        5 dac: bool,
        /// Group 0: CR00 to CR07 except CR07 bit 4, the same as CR11's `protect`.
        6 horizontal_timing: bool,
    }

    /// Which accesses raise a trap.
    TrapEnable "XR16" at Extension(0x16), rw [AnyXr] {
        /// Ports 3B4h and 3B5h.
        0 mono_crtc: bool,
        /// Ports 3B8h and 3BFh.
        1 mono_mode: bool,
        /// Ports 3C0h to 3CFh.
        2 vga_ports: bool,
        /// Ports 3D4h and 3D5h.
        3 color_crtc: bool,
        /// Ports 3D8h and 3D9h.
        4 color_mode: bool,
        /// CR00 to CR0B, and CR10 to CR18.
        5 crtc_timing: bool,
    }

    /// Which accesses have raised a trap. Writing a set bit clears it.
    TrapStatus "XR17" at Extension(0x17), ro [AnyXr], wo [AnyXr] {
        /// Ports 3B4h and 3B5h.
        0 mono_crtc: bool,
        /// Ports 3B8h and 3BFh.
        1 mono_mode: bool,
        /// Ports 3C0h to 3CFh.
        2 vga_ports: bool,
        /// Ports 3D4h and 3D5h.
        3 color_crtc: bool,
        /// Ports 3D8h and 3D9h.
        4 color_mode: bool,
        /// CR00 to CR0B, and CR10 to CR18.
        5 crtc_timing: bool,
    }

    /// The alternate version of CR01.
    AltHorizontalDisplayEnd "XR18" at Extension(0x18), rw [AnyXr] {
        /// The last character that is shown.
        0..=7 character: u8,
    }

    /// The alternate version of CR04.
    AltHorizontalSyncStart "XR19" at Extension(0x19), rw [AnyXr] {
        /// The character at which sync starts.
        0..=7 character: u8,
    }

    /// The alternate version of CR05. On a flat panel, bits 5 to 7 must be clear.
    AltHorizontalSyncEnd "XR1A" at Extension(0x1A), rw [AnyXr] {
        /// The low five bits of the character at which sync ends.
        0..=4 character: Bits<5>,
        /// How many characters sync is delayed by.
        5..=6 sync_skew: Bits<2>,
        /// Bit 5 of the end of horizontal blanking.
        7 blank_end_bit5: bool,
    }

    /// The alternate version of CR00.
    AltHorizontalTotal "XR1B" at Extension(0x1B), rw [AnyXr] {
        /// Characters in a line, minus 5.
        0..=7 characters: u8,
    }

    /// The alternate version of CR02. On a flat panel it is [`c457::PanelBlankEnd`].
    AltHorizontalBlankStart "XR1C" at Extension(0x1C), rw [AnyXr] {
        /// The character at which blanking starts.
        0..=7 character: u8,
    }

    /// The alternate version of CR03. On a flat panel it is [`c457::PanelBlankStart`].
    AltHorizontalBlankEnd "XR1D" at Extension(0x1D), rw [AnyXr] {
        /// The low five bits of the character at which blanking ends. XR1A holds the sixth.
        0..=4 character: Bits<5>,
        /// How many characters display enable is delayed by.
        5..=6 display_skew: Bits<2>,
        /// Set for Hercules graphics; it also changes the split screen. Not on the 82C457.
        7 hercules_graphics: bool,
    }

    /// The alternate version of CR13.
    AltOffset "XR1E" at Extension(0x1E), rw [AnyXr] {
        /// Half the number of characters in a row.
        0..=7 character_pairs: u8,
    }

    /// The colour of a blanked screen, if XR28's `default_video` is set.
    DefaultVideo "XR2B" at Extension(0x2B), rw [C451 C457] {
        /// A DAC index.
        0..=7 entry: u8,
    }

    /// The CGA's colour select register (3D9h), accessible here in every mode.
    CgaColorSelect "XR7E" at Extension(0x7E), rw [AnyXr] {
        /// The border in text, the background in 320x200, the foreground in 640x200.
        0..=3 color: Bits<4>,
        /// The three foreground colours of 320x200 are bright.
        4 intense: bool,
        /// Which three foreground colours 320x200 has.
        5 color_set: ColorSet,
    }
}
