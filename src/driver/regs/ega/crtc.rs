//! The CRT controller registers whose layout or counting differs between an EGA and a VGA.

use crate::regs::{Bits, declare::registers};

registers! {
    /// The length of a scan line.
    HorizontalTotal "CR00" at Crtc(0x00), shadowed [Ega], rw [C435] {
        /// Characters in a line, minus 2.
        0..=7 characters: u8,
    }

    /// Where horizontal blanking ends.
    HorizontalBlankEnd "CR03" at Crtc(0x03), shadowed [Ega], rw [C435] {
        /// The low five bits of the character at which it ends.
        0..=4 character: Bits<5>,
        /// How many characters display enable is delayed by.
        5..=6 display_skew: Bits<2>,
    }

    /// Where horizontal sync ends.
    HorizontalSyncEnd "CR05" at Crtc(0x05), shadowed [Ega], rw [C435] {
        /// The low five bits of the character at which it ends.
        0..=4 character: Bits<5>,
        /// How many characters sync is delayed by.
        5..=6 sync_skew: Bits<2>,
        /// Each line starts at an odd address, for panning with chained planes.
        7 start_odd: bool,
    }

    /// The ninth bits of the vertical registers.
    Overflow "CR07" at Crtc(0x07), shadowed [Ega], rw [C435] {
        /// Bit 8 of the vertical total.
        0 total_bit8: bool,
        /// Bit 8 of the vertical display end.
        1 display_end_bit8: bool,
        /// Bit 8 of the vertical sync start.
        2 sync_start_bit8: bool,
        /// Bit 8 of the vertical blank start.
        3 blank_start_bit8: bool,
        /// Bit 8 of the line compare.
        4 line_compare_bit8: bool,
    }

    /// Scrolls by less than a row.
    PresetRowScan "CR08" at Crtc(0x08), shadowed [Ega], rw [C435] {
        /// The line of the first row at which the frame starts.
        0..=4 line: Bits<5>,
    }

    /// The height of a row.
    MaximumScanLine "CR09" at Crtc(0x09), shadowed [Ega], rw [C435] {
        /// Lines in a row, minus 1.
        0..=4 last_line: Bits<5>,
    }

    /// The top of the text cursor. A line below the row hides the cursor.
    CursorStart "CR0A" at Crtc(0x0A), shadowed [Ega], rw [C435] {
        /// The cursor's first line within its row.
        0..=4 line: Bits<5>,
    }

    /// The bottom of the text cursor.
    CursorEnd "CR0B" at Crtc(0x0B), shadowed [Ega], rw [C435] {
        /// The line after the cursor's last.
        0..=4 line: Bits<5>,
        /// How many characters the cursor is delayed by.
        5..=6 skew: Bits<2>,
    }

    /// Where vertical sync ends, and the vertical interrupt.
    VerticalSyncEnd "CR11" at Crtc(0x11), shadowed [AnyEga] {
        /// The low four bits of the line at which sync ends.
        0..=3 line: Bits<4>,
        /// While this is clear, the pending interrupt is cleared and no other can occur.
        4 interrupt_armed: bool,
        /// The vertical interrupt is off.
        5 interrupt_disabled: bool,
        /// A factory test mode. Keep it clear.
        6 test: bool,
    }

    /// The underline.
    UnderlineLocation "CR14" at Crtc(0x14), shadowed [Ega], rw [C435] {
        /// The line of a row on which it is drawn.
        0..=4 line: Bits<5>,
    }

    /// Where vertical blanking ends.
    VerticalBlankEnd "CR16" at Crtc(0x16), shadowed [Ega], rw [C435] {
        /// The low five bits of the line at which it ends.
        0..=4 line: Bits<5>,
    }

    /// How the address counter becomes a memory address, and whether sync runs.
    CrtcModeControl "CR17" at Crtc(0x17), shadowed [Ega], rw [C435] {
        /// If clear, row scan bit 0 replaces address bit 13, as on a CGA.
        0 keep_bit13: bool,
        /// If clear, row scan bit 1 replaces address bit 14, as on a Hercules card.
        1 keep_bit14: bool,
        /// The vertical counter advances on every second line.
        2 double_vertical: bool,
        /// The address advances on every second character.
        3 count_by_two: bool,
        /// On the 82C435, CRF7 to CRFF take effect. On IBM's card, the outputs float: keep it
        /// clear.
        4 extensions: bool,
        /// In word mode, the low address bit is counter bit 15, not bit 13. Clear for 64 KB.
        5 wrap_at_bit15: bool,
        /// Addresses count bytes, not words.
        6 byte_mode: bool,
        /// Horizontal and vertical sync run.
        7 sync_enabled: bool,
    }
}
