//! The Motorola 6845: the CRT controller that CGA, MDA and Hercules programs expect.
//!
//! While they emulate those cards, the VGA chips ignore the timings that a program writes, and keep
//! their own. The 82C435 stores them in a second bank, which its NMI handler translates. Vertical
//! values count rows of characters.

use super::{
    Bits,
    declare::{field_enums, registers},
};

field_enums! {
    /// How the cursor is shown.
    CursorMode {
        /// Shown, and not blinked by the 6845.
        Steady,
        /// Not shown.
        Hidden,
        /// Blinking every 16 frames.
        FastBlink,
        /// Blinking every 32 frames.
        SlowBlink,
    }
}

registers! {
    /// The length of a scan line.
    HorizontalTotal "R0" at Mc6845(0x00), wo [AnyXr], rw [C435] {
        /// Characters in a line, minus 1.
        0..=7 characters: u8,
    }

    /// The width of the picture.
    HorizontalDisplayed "R1" at Mc6845(0x01), wo [AnyXr], rw [C435] {
        /// Characters that are shown.
        0..=7 characters: u8,
    }

    /// Where horizontal sync starts.
    HorizontalSyncPosition "R2" at Mc6845(0x02), wo [AnyXr], rw [C435] {
        /// The character at which it starts.
        0..=7 character: u8,
    }

    /// The length of horizontal sync.
    SyncWidth "R3" at Mc6845(0x03), wo [AnyXr], rw [C435] {
        /// Its length in characters.
        0..=3 characters: Bits<4>,
    }

    /// The length of a frame.
    VerticalTotal "R4" at Mc6845(0x04), wo [AnyXr], rw [C435] {
        /// Whole rows in a frame, minus 1.
        0..=6 rows: Bits<7>,
    }

    /// The rest of a frame.
    VerticalTotalAdjust "R5" at Mc6845(0x05), wo [AnyXr], rw [C435] {
        /// Lines after the last whole row.
        0..=4 lines: Bits<5>,
    }

    /// The height of the picture.
    VerticalDisplayed "R6" at Mc6845(0x06), wo [AnyXr], rw [C435] {
        /// Rows that are shown.
        0..=6 rows: Bits<7>,
    }

    /// Where vertical sync starts.
    VerticalSyncPosition "R7" at Mc6845(0x07), wo [AnyXr], rw [C435] {
        /// The row at which it starts.
        0..=6 row: Bits<7>,
    }

    /// Interlace, which the PC's cards do not use.
    InterlaceMode "R8" at Mc6845(0x08), wo [AnyXr], rw [C435] {
        /// Sync is interlaced.
        0 interlace: bool,
        /// With `interlace`, the two fields show different lines.
        1 interlace_video: bool,
        /// How many characters display enable is delayed by.
        4..=5 display_skew: Bits<2>,
    }

    /// The height of a row.
    MaximumScanLine "R9" at Mc6845(0x09), wo [AnyXr], rw [C435] {
        /// Lines in a row, minus 1.
        0..=4 last_line: Bits<5>,
    }

    /// The top of the cursor.
    CursorStart "R10" at Mc6845(0x0A), wo [AnyXr], rw [C435] {
        /// The cursor's first line within its row.
        0..=4 line: Bits<5>,
        /// How the cursor is shown.
        5..=6 mode: CursorMode,
    }

    /// The bottom of the cursor.
    CursorEnd "R11" at Mc6845(0x0B), wo [AnyXr], rw [C435] {
        /// The cursor's last line within its row.
        0..=4 line: Bits<5>,
    }

    /// The address of the top left of the picture.
    StartAddressHigh "R12" at Mc6845(0x0C), rw [AnyXr C435] {
        /// Bits 13 to 8.
        0..=5 address: Bits<6>,
    }

    /// The low half of the start address.
    StartAddressLow "R13" at Mc6845(0x0D), rw [AnyXr C435] {
        /// Bits 7 to 0.
        0..=7 address: u8,
    }

    /// The address of the cell that has the cursor.
    CursorLocationHigh "R14" at Mc6845(0x0E), rw [AnyXr C435] {
        /// Bits 13 to 8.
        0..=5 address: Bits<6>,
    }

    /// The low half of the cursor's address.
    CursorLocationLow "R15" at Mc6845(0x0F), rw [AnyXr C435] {
        /// Bits 7 to 0.
        0..=7 address: u8,
    }

    /// The address that was on screen at the light pen's strobe.
    LightPenHigh "R16" at Mc6845(0x10), ro [AnyXr C435] {
        /// Bits 13 to 8.
        0..=5 address: Bits<6>,
    }

    /// The low half of the light pen's address.
    LightPenLow "R17" at Mc6845(0x11), ro [AnyXr C435] {
        /// Bits 7 to 0.
        0..=7 address: u8,
    }
}
