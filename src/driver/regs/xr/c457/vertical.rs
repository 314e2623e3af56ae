//! The 82C457's registers for a flat panel's vertical timing, and for fitting a picture of another
//! height to the panel, which the datasheet calls compensation.

use crate::regs::{Bits, declare::registers};

registers! {
    /// Blank lines between the rows of 350-line text with cells over 8 lines high.
    TextCompensation350A "XR55" at Extension(0x55),
    /// Blank lines between the rows of 350-line text with cells up to 8 lines high.
    TextCompensation350B "XR56" at Extension(0x56),
    /// Blank lines between the rows of 200-line and 400-line text.
    TextCompensation400 "XR57" at Extension(0x57), rw [C457] {
        /// Lines after each row, minus 1. They have the border's colour.
        0..=3 blank_lines: Bits<4>,
        /// No lines are inserted, and the graphics compensation applies instead.
        4 no_blank_lines: bool,
    }

    /// Stretches or shrinks 350 lines to fit the panel.
    GraphicsCompensation350 "XR58" at Extension(0x58),
    /// Stretches or shrinks 200 or 400 lines to fit the panel.
    GraphicsCompensation400 "XR59" at Extension(0x59), rw [C457] {
        /// How many lines are shown between one repeated or dropped line and the next.
        0..=3 period: Bits<4>,
        /// A line is repeated after each period.
        4 stretch: bool,
        /// A line is dropped after each period, if lines are scanned twice.
        5 shrink: bool,
        /// Every second period is one line longer.
        6 alternate_period: bool,
    }

    /// Where a picture of 400 lines starts on the panel. XR6B has the top bits.
    DisplayStart400 "XR5A" at Extension(0x5A), rw [C457] {
        /// The low eight bits. One more than the vertical total means the first line.
        0..=7 line: u8,
    }

    /// Where a picture of 400 lines ends on the panel. XR6B has the top bits.
    DisplayEnd400 "XR5B" at Extension(0x5B), rw [C457] {
        /// The low eight bits of the start plus the lines shown, added ones included.
        0..=7 line: u8,
    }

    /// The alternate version of CR06.
    AltVerticalTotal "XR64" at Extension(0x64), rw [C457] {
        /// The low eight bits of the lines in a frame, minus 2.
        0..=7 lines: u8,
    }

    /// The alternate version of CR07.
    AltOverflow "XR65" at Extension(0x65), rw [C457] {
        /// Bit 8 of XR64.
        0 total_bit8: bool,
        /// Bit 8 of XR68.
        1 display_end_bit8: bool,
        /// Bit 8 of XR66.
        2 sync_start_bit8: bool,
        /// Bit 9 of XR64.
        5 total_bit9: bool,
        /// Bit 9 of XR68.
        6 display_end_bit9: bool,
        /// Bit 9 of XR66.
        7 sync_start_bit9: bool,
    }

    /// The alternate version of CR10.
    AltVerticalSyncStart "XR66" at Extension(0x66), rw [C457] {
        /// The low eight bits of the line at which sync starts.
        0..=7 line: u8,
    }

    /// The alternate version of CR11.
    AltVerticalSyncEnd "XR67" at Extension(0x67), rw [C457] {
        /// The low four bits of the line at which sync ends.
        0..=3 line: Bits<4>,
    }

    /// The alternate version of CR12: the height of the panel.
    AltVerticalDisplayEnd "XR68" at Extension(0x68), rw [C457] {
        /// The low eight bits of the panel's last line.
        0..=7 line: u8,
    }

    /// Where a picture of 350 lines starts on the panel. XR6B has the top bits.
    DisplayStart350 "XR69" at Extension(0x69), rw [C457] {
        /// The low eight bits. One more than the vertical total means the first line.
        0..=7 line: u8,
    }

    /// Where a picture of 350 lines ends on the panel. XR6B has the top bits.
    DisplayEnd350 "XR6A" at Extension(0x6A), rw [C457] {
        /// The low eight bits of the start plus the lines shown, added ones included.
        0..=7 line: u8,
    }

    /// Bits 9 and 8 of the picture's starts and ends.
    DisplayOverflow "XR6B" at Extension(0x6B), rw [C457] {
        /// The high bits of XR69.
        0..=1 start_350: Bits<2>,
        /// The high bits of XR5A.
        2..=3 start_400: Bits<2>,
        /// The high bits of XR6A.
        4..=5 end_350: Bits<2>,
        /// The high bits of XR5B.
        6..=7 end_400: Bits<2>,
    }
}
