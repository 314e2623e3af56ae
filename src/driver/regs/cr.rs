//! The registers of the VGA's CRT controller (CR), which generates the timing and the addresses
//! that the display reads.
//!
//! Horizontal values count characters, and vertical values count scan lines, both from the
//! start of the active picture.

use super::{Bits, declare::registers};

registers! {
    /// The length of a scan line.
    HorizontalTotal "CR00" at Crtc(0x00), rw [AnyVga] {
        /// Characters in a line, minus 5.
        0..=7 characters: u8,
    }

    /// The width of the picture.
    HorizontalDisplayEnd "CR01" at Crtc(0x01), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The last character that is shown.
        0..=7 character: u8,
    }

    /// Where horizontal blanking starts.
    HorizontalBlankStart "CR02" at Crtc(0x02), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The character at which it starts.
        0..=7 character: u8,
    }

    /// Where horizontal blanking ends.
    HorizontalBlankEnd "CR03" at Crtc(0x03), rw [AnyVga] {
        /// The low five bits of the character at which it ends. CR05 holds the sixth.
        0..=4 character: Bits<5>,
        /// How many characters display enable is delayed by.
        5..=6 display_skew: Bits<2>,
        /// If clear, reads of CR10 and CR11 return the light pen's position instead.
        7 read_vsync: bool,
    }

    /// Where horizontal sync starts.
    HorizontalSyncStart "CR04" at Crtc(0x04), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The character at which it starts.
        0..=7 character: u8,
    }

    /// Where horizontal sync ends.
    HorizontalSyncEnd "CR05" at Crtc(0x05), rw [AnyVga] {
        /// The low five bits of the character at which it ends.
        0..=4 character: Bits<5>,
        /// How many characters sync is delayed by.
        5..=6 sync_skew: Bits<2>,
        /// Bit 5 of the end of horizontal blanking.
        7 blank_end_bit5: bool,
    }

    /// The length of a frame.
    VerticalTotal "CR06" at Crtc(0x06), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low eight bits of the lines in a frame, minus 2.
        0..=7 lines: u8,
    }

    /// The high bits of the vertical registers.
    Overflow "CR07" at Crtc(0x07), rw [AnyVga] {
        /// Bit 8 of the vertical total.
        0 total_bit8: bool,
        /// Bit 8 of the vertical display end.
        1 display_end_bit8: bool,
        /// Bit 8 of the vertical sync start.
        2 sync_start_bit8: bool,
        /// Bit 8 of the vertical blank start.
        3 blank_start_bit8: bool,
        /// Bit 8 of the line compare. CR11 does not protect it.
        4 line_compare_bit8: bool,
        /// Bit 9 of the vertical total.
        5 total_bit9: bool,
        /// Bit 9 of the vertical display end.
        6 display_end_bit9: bool,
        /// Bit 9 of the vertical sync start.
        7 sync_start_bit9: bool,
    }

    /// Scrolls by less than a row, and pans by whole characters.
    PresetRowScan "CR08" at Crtc(0x08), rw [AnyVga] {
        /// The line of the first row at which the frame starts.
        0..=4 line: Bits<5>,
        /// Characters that are added to the start address.
        5..=6 byte_panning: Bits<2>,
    }

    /// The height of a row.
    MaximumScanLine "CR09" at Crtc(0x09), rw [AnyVga] {
        /// Lines in a row, minus 1.
        0..=4 last_line: Bits<5>,
        /// Bit 9 of the vertical blank start.
        5 blank_start_bit9: bool,
        /// Bit 9 of the line compare.
        6 line_compare_bit9: bool,
        /// Each line is shown twice.
        7 double_scan: bool,
    }

    /// The top of the text cursor.
    CursorStart "CR0A" at Crtc(0x0A), rw [AnyVga] {
        /// The cursor's first line within its row.
        0..=4 line: Bits<5>,
        /// The cursor is not shown.
        5 hidden: bool,
    }

    /// The bottom of the text cursor.
    CursorEnd "CR0B" at Crtc(0x0B), rw [AnyVga] {
        /// The cursor's last line within its row.
        0..=4 line: Bits<5>,
        /// How many characters the cursor is moved to the right.
        5..=6 skew: Bits<2>,
    }

    /// The address of the top left of the picture. It takes effect at the next vertical retrace.
    StartAddressHigh "CR0C" at Crtc(0x0C), rw [AnyVga AnyEga] {
        /// Bits 15 to 8.
        0..=7 address: u8,
    }

    /// The low half of the start address.
    StartAddressLow "CR0D" at Crtc(0x0D), rw [AnyVga AnyEga] {
        /// Bits 7 to 0.
        0..=7 address: u8,
    }

    /// The address of the cell that has the cursor.
    CursorLocationHigh "CR0E" at Crtc(0x0E), rw [AnyVga AnyEga] {
        /// Bits 15 to 8.
        0..=7 address: u8,
    }

    /// The low half of the cursor's address.
    CursorLocationLow "CR0F" at Crtc(0x0F), rw [AnyVga AnyEga] {
        /// Bits 7 to 0.
        0..=7 address: u8,
    }

    /// Where vertical sync starts.
    VerticalSyncStart "CR10" at Crtc(0x10), rw [AnyVga], shadowed [AnyEga] {
        /// The low eight bits of the line at which it starts.
        0..=7 line: u8,
    }

    /// Where vertical sync ends, the vertical interrupt, and write protection.
    VerticalSyncEnd "CR11" at Crtc(0x11), rw [AnyVga] {
        /// The low four bits of the line at which it ends.
        0..=3 line: Bits<4>,
        /// While this is clear, the pending interrupt is cleared and no other can occur.
        4 interrupt_armed: bool,
        /// The vertical interrupt is off.
        5 interrupt_disabled: bool,
        /// Memory is refreshed five times in a line, not three, for slow monitors.
        6 five_refresh_cycles: bool,
        /// Write-protects CR00 to CR07. The driver lifts the protection when it needs to.
        7 protect: bool,
    }

    /// The height of the picture.
    VerticalDisplayEnd "CR12" at Crtc(0x12), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low eight bits of the last line that is shown.
        0..=7 line: u8,
    }

    /// The distance in memory from one row to the next.
    Offset "CR13" at Crtc(0x13), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// Half the number of characters in a row.
        0..=7 character_pairs: u8,
    }

    /// The underline, and doubleword addressing.
    UnderlineLocation "CR14" at Crtc(0x14), rw [AnyVga] {
        /// The line of a row on which the underline is drawn.
        0..=4 line: Bits<5>,
        /// The address advances on every fourth character.
        5 count_by_four: bool,
        /// Addresses count doublewords, as chain-4 needs. Overrides CR17's `byte_mode`.
        6 doubleword_mode: bool,
    }

    /// Where vertical blanking starts.
    VerticalBlankStart "CR15" at Crtc(0x15), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low eight bits of the line at which it starts.
        0..=7 line: u8,
    }

    /// Where vertical blanking ends.
    VerticalBlankEnd "CR16" at Crtc(0x16), rw [AnyVga] {
        /// The low eight bits of the line at which it ends.
        0..=7 line: u8,
    }

    /// How the address counter becomes a memory address, and whether sync runs.
    ModeControl "CR17" at Crtc(0x17), rw [AnyVga] {
        /// If clear, row scan bit 0 replaces address bit 13, as on a CGA.
        0 keep_bit13: bool,
        /// If clear, row scan bit 1 replaces address bit 14, as on a Hercules card.
        1 keep_bit14: bool,
        /// The vertical counter advances on every second line.
        2 double_vertical: bool,
        /// The address advances on every second character.
        3 count_by_two: bool,
        /// In word mode, the low address bit is counter bit 15, not bit 13.
        5 wrap_at_bit15: bool,
        /// Addresses count bytes, not words.
        6 byte_mode: bool,
        /// Horizontal and vertical sync run.
        7 sync_enabled: bool,
    }

    /// The line after which the display starts again from address 0: a split screen.
    LineCompare "CR18" at Crtc(0x18), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low eight bits of the line.
        0..=7 line: u8,
    }

    /// The display address at the light pen's strobe. Reading CR10 returns this: normally on an
    /// EGA, and on a VGA chip while CR03's `read_vsync` is clear.
    LightPenHigh "LPENH" at Crtc(0x10), ro [AnyXr AnyEga] {
        /// Bits 15 to 8.
        0..=7 address: u8,
    }

    /// The low half of the light pen's address, read at the index of CR11.
    LightPenLow "LPENL" at Crtc(0x11), ro [AnyXr AnyEga] {
        /// Bits 7 to 0.
        0..=7 address: u8,
    }

    /// One of the four latches, chosen by GR04.
    DataLatch "CR22" at Crtc(0x22), ro [AnyVga] {
        /// The byte loaded by the last read of video memory.
        0..=7 latch: u8,
    }

    /// The attribute controller's flip-flop.
    AttributeToggle "CR24" at Crtc(0x24), ro [AnyVga] {
        /// The next write to 3C0h is data, not an index.
        7 expects_data: bool,
    }

    /// Ends the picture early, for one frame. Indexes 30h to 3Fh are all aliases of it.
    ClearVerticalDisplay "CR30" at Crtc(0x30), wo [AnyVga] {
        /// The rest of this frame is blank, and its memory cycles go to the processor.
        0 clear: bool,
    }
}
