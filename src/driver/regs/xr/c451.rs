//! The extension registers whose layout is specific to the 82C451.

use super::{AttributeMapping, SignalLevel};
use crate::regs::{Bits, declare::registers};

registers! {
    /// Bus interface options.
    CpuInterface "XR02" at Extension(0x02), rw [C451] {
        /// Video memory takes 16-bit cycles.
        0 wide_memory: bool,
        /// Short cycles, on a Micro Channel with `wide_memory` set.
        2 fast_cycles: bool,
        /// How the attribute controller is written.
        3..=4 attribute_mapping: AttributeMapping,
        /// Most ports are decoded from ten address bits, not sixteen.
        5 ten_bit_decode: bool,
        /// The DAC also responds at 83C6h to 83C9h.
        6 dac_alias: bool,
        /// The attribute flip-flop: the next write is data. Read-only.
        7 attribute_expects_data: bool,
    }

    /// How the processor sees video memory.
    MemoryMode "XR04" at Extension(0x04), rw [C451] {
        /// The processor sees all of memory, in pages that XR0B chooses.
        2 quad_mode: bool,
    }

    /// With XR09, turns two pins into general-purpose outputs. A set bit drives the pin to the
    /// level in XR09.
    OutputSelectB "XR08" at Extension(0x08), rw [C451] {
        /// Select bit B for the ERMEN/ pin.
        0 ermen: bool,
        /// Select bit B for the TRAP/ pin.
        1 trap: bool,
    }

    /// The BLANK/ pin, and what a blanked screen shows.
    VideoInterface "XR28" at Extension(0x28), rw [C451] {
        /// The level at which the pin is active.
        0 blank_level: SignalLevel,
        /// The pin carries display enable, not blanking.
        1 display_enable_on_pin: bool,
        /// While SR01 turns the screen off, the video outputs carry XR2B.
        2 default_video: bool,
        /// While SR01 turns the screen off, the BLANK/ pin is active.
        3 force_blank: bool,
    }

    /// For testing a board. It is 0 in normal use.
    Diagnostic "XR7F" at Extension(0x7F), rw [C451] {
        /// The sync, video and palette pins float.
        0 float_video: bool,
        /// The memory's address and control pins float.
        1 float_memory: bool,
        /// Factory test modes.
        2..=6 test: Bits<5>,
    }
}
