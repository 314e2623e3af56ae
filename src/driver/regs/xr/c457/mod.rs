//! The extension registers that only the 82C457 has, or whose layout is specific to it.

pub(in crate::driver::regs) mod panel;
pub(in crate::driver::regs) mod vertical;

pub use panel::*;
pub use vertical::*;

use super::{AttributeMapping, SignalLevel};
use crate::regs::{
    Bits,
    declare::{field_enums, registers},
};

field_enums! {
    /// How much of the time blinking characters and pixels are shown.
    BlinkDuty {
        /// Reserved.
        Reserved,
        /// 25%.
        Quarter,
        /// 50%.
        Half,
        /// 75%.
        ThreeQuarters,
    }
}

registers! {
    /// Bus interface options.
    CpuInterface "XR02" at Extension(0x02), rw [C457] {
        /// Video memory takes 16-bit cycles.
        0 wide_memory: bool,
        /// How the attribute controller is written.
        3..=4 attribute_mapping: AttributeMapping,
        /// Most ports are decoded from ten address bits, not sixteen.
        5 ten_bit_decode: bool,
        /// The attribute flip-flop: the next write is data. Read-only.
        7 attribute_expects_data: bool,
    }

    /// How the processor sees video memory, and the type of the memory chips.
    MemoryMode "XR04" at Extension(0x04), rw [C457] {
        /// The processor sees all of memory, in pages that XR0B chooses.
        2 quad_mode: bool,
        /// The memory chips are 64Kx16, not 64Kx4. It must match the board.
        3 wide_dram: bool,
    }

    /// Where the dot clock comes from.
    SequencerControl "XR05" at Extension(0x05), rw [C457] {
        /// CLK0 is the only clock input, and the other two pins drive a multiplexer.
        2 external_clock_select: bool,
    }

    /// With XR09, turns two pins into general-purpose outputs. A set bit drives the pin to the
    /// level in XR09.
    OutputSelectB "XR08" at Extension(0x08), rw [C457] {
        /// Select bit B for the ERMEN/ pin.
        0 ermen: bool,
        /// Select bit B for the TRAP/ pin.
        1 trap: bool,
        /// The PNL14 pin carries panel data, not the inverse of ADREN/.
        2 panel_bit14: bool,
    }

    /// The BLANK/ pin, and what a blanked screen shows.
    VideoInterface "XR28" at Extension(0x28), rw [C457] {
        /// The level at which the pin is active.
        0 blank_level: SignalLevel,
        /// On a CRT the pin carries blanking, not display enable: the reverse of the other chips.
        1 blank_on_pin: bool,
        /// While SR01 turns the screen off, the video outputs carry XR2B.
        2 default_video: bool,
        /// While SR01 turns the screen off, the BLANK/ pin is active.
        3 force_blank: bool,
    }

    /// Overrides AR10's `line_graphics`, on a CRT and on a panel.
    LineGraphicsOverride "XR53" at Extension(0x53), rw [C457] {
        /// This register's `line_graphics` applies instead of AR10's.
        0 enabled: bool,
        /// Codes C0h to DFh repeat their eighth dot in the ninth.
        1 line_graphics: bool,
    }

    /// How often memory is refreshed while the chip is powered down.
    PowerDownRefresh "XR5F" at Extension(0x5F), rw [C457] {
        /// Every 4 x `interval` + 8 dot clocks. With 0 there is no refresh, and memory is lost.
        0..=7 interval: u8,
    }

    /// How fast text blinks.
    BlinkRate "XR60" at Extension(0x60), rw [C457] {
        /// Frames for which the cursor is on, and then off, minus 1. Characters blink half as fast.
        0..=5 frames: Bits<6>,
        /// How much of the time blinking characters and pixels are shown.
        6..=7 duty: BlinkDuty,
    }

    /// For testing a board. It is 0 in normal use.
    Diagnostic "XR7F" at Extension(0x7F), rw [C457] {
        /// The sync, video and palette pins float.
        0 float_video: bool,
        /// The memory's address and control pins float.
        1 float_memory: bool,
        /// Factory test modes.
        2..=5 test: Bits<4>,
    }
}
