//! The CRT controller's registers (CR00 and up), which set the timing and the display addresses.
//! This file stores them and names their bits; `scan/raster.rs` interprets them.

use super::fields::{byte_at, indexed, register, ten_bits};

#[derive(Clone, Default)]
pub struct Crtc {
    pub index: u8,
    pub data: [u8; 25],
    /// The registers from [`FIRST_EXTENDED`] up, on a chip that has them.
    pub extended: [u8; 9],
}

pub const FIRST_EXTENDED: u8 = 0xF7;

indexed! { Crtc:
    H_TOTAL = 0x00 {}
    H_DISPLAY_END = 0x01 {}
    H_BLANK_START = 0x02 {}
    H_BLANK_END = 0x03 {
        /// While this bit is clear, CR10 and CR11 read as the light pen address.
        vertical_sync_readable @ 7,
    }
    H_SYNC_START = 0x04 {}
    H_SYNC_END = 0x05 {}
    V_TOTAL = 0x06 {}
    OVERFLOW = 0x07 {
        v_total_8 @ 0,
        v_display_end_8 @ 1,
        v_sync_start_8 @ 2,
        v_blank_start_8 @ 3,
        line_compare_8 @ 4,
        v_total_9 @ 5,
        v_display_end_9 @ 6,
        v_sync_start_9 @ 7,
    }
    PRESET_ROW_SCAN = 0x08 { preset_row_scan @ 4:0, byte_pan @ 6:5 }
    MAX_SCAN_LINE = 0x09 {
        last_row_scan @ 4:0,
        v_blank_start_9 @ 5,
        line_compare_9 @ 6,
        double_scan @ 7,
    }
    CURSOR_START = 0x0A { cursor_start @ 4:0, cursor_off @ 5 }
    CURSOR_END = 0x0B { cursor_end @ 4:0, cursor_skew @ 6:5 }
    START_HIGH = 0x0C {}
    START_LOW = 0x0D {}
    CURSOR_HIGH = 0x0E {}
    CURSOR_LOW = 0x0F {}
    V_SYNC_START = 0x10 {}
    V_SYNC_END = 0x11 { v_sync_end @ 3:0, interrupt_armed @ 4, interrupt_off @ 5, protect @ 7 }
    V_DISPLAY_END = 0x12 {}
    OFFSET = 0x13 { offset @ 7:0 }
    UNDERLINE = 0x14 { underline @ 4:0, count_by_4 @ 5, doubleword @ 6 }
    V_BLANK_START = 0x15 {}
    V_BLANK_END = 0x16 { v_blank_end @ 7:0 }
    MODE_CONTROL = 0x17 {
        /// While this is clear, row scan bit 0 replaces address bit 13, as on a CGA.
        keep_bit_13 @ 0,
        /// While this is clear, row scan bit 1 replaces address bit 14, as on a Hercules card.
        keep_bit_14 @ 1,
        /// The vertical counter advances every second scan line.
        lines_by_2 @ 2,
        count_by_2 @ 3,
        /// Enables the extended registers, on a chip that has them.
        extended_enable @ 4,
        /// Word mode rotates address bit 15, instead of bit 13, into bit 0.
        wrap_at_15 @ 5,
        byte_mode @ 6,
        sync_enable @ 7,
    }
    LINE_COMPARE = 0x18 {}
    /// VGA only, and read only: one of the graphics controller's latches.
    LATCH = 0x22 {}
    /// VGA only, and read only: the attribute controller's flip-flop and index.
    ATTRIBUTE_TOGGLE = 0x24 {}
}

// Reads of CR10 and CR11 can give the light pen address instead.
pub const PEN_HIGH: u8 = V_SYNC_START;
pub const PEN_LOW: u8 = V_SYNC_END;
/// Sixteen indexes of one register, which ends the frame's display enable early. Datasheet: "Clear
/// Vertical Display Enable FF (CR3X)".
pub const END_DISPLAY: core::ops::RangeInclusive<u8> = 0x30..=0x3F;

register! {
    /// CR03, or XR1D in the alternate register set.
    BlankEnd { count @ 4:0, display_skew @ 6:5 }
}

register! {
    /// CR05, or XR1A in the alternate register set.
    SyncEnd { count @ 4:0, delay @ 6:5, blank_end_5 @ 7 }
}

/// The horizontal timing registers. They count characters.
#[derive(Clone, Copy)]
pub struct HorizontalRegs {
    pub total: u8,
    pub display_end: u8,
    pub blank_start: u8,
    pub blank_end: BlankEnd,
    pub sync_start: u8,
    pub sync_end: SyncEnd,
}

impl Crtc {
    pub fn byte(&self, index: u8) -> u8 {
        match index.checked_sub(FIRST_EXTENDED) {
            Some(at) => byte_at(&self.extended, at),
            None => byte_at(&self.data, index),
        }
    }

    pub fn byte_mut(&mut self, index: u8) -> Option<&mut u8> {
        match index.checked_sub(FIRST_EXTENDED) {
            Some(at) => self.extended.get_mut(usize::from(at)),
            None => self.data.get_mut(usize::from(index)),
        }
    }

    pub fn horizontal(&self) -> HorizontalRegs {
        HorizontalRegs {
            total: self.byte(H_TOTAL),
            display_end: self.byte(H_DISPLAY_END),
            blank_start: self.byte(H_BLANK_START),
            blank_end: BlankEnd(self.byte(H_BLANK_END)),
            sync_start: self.byte(H_SYNC_START),
            sync_end: SyncEnd(self.byte(H_SYNC_END)),
        }
    }

    pub fn v_total(&self) -> u16 {
        ten_bits(self.byte(V_TOTAL), self.v_total_8(), self.v_total_9())
    }

    pub fn v_display_end(&self) -> u16 {
        ten_bits(self.byte(V_DISPLAY_END), self.v_display_end_8(), self.v_display_end_9())
    }

    pub fn v_sync_start(&self) -> u16 {
        ten_bits(self.byte(V_SYNC_START), self.v_sync_start_8(), self.v_sync_start_9())
    }

    pub fn v_blank_start(&self) -> u16 {
        ten_bits(self.byte(V_BLANK_START), self.v_blank_start_8(), self.v_blank_start_9())
    }

    pub fn line_compare(&self) -> u16 {
        ten_bits(self.byte(LINE_COMPARE), self.line_compare_8(), self.line_compare_9())
    }

    pub fn start_address(&self) -> u16 {
        u16::from_le_bytes([self.byte(START_LOW), self.byte(START_HIGH)])
    }

    pub fn cursor_address(&self) -> u16 {
        u16::from_le_bytes([self.byte(CURSOR_LOW), self.byte(CURSOR_HIGH)])
    }
}
