//! What the CRT controller is to do, gathered from the registers that are in force.

use super::{
    fields::*,
    state::State,
    timing::{Axis, Span, Timing},
};
use crate::{board::Clocks, units::Hertz};

/// The CRT controller's settings. The renderer and the beam read nothing else of it.
#[derive(Clone, Copy, Debug)]
pub(super) struct Raster {
    pub timing: Timing,
    /// Dots in a character, before `half_clock` doubles them.
    pub dots: u16,
    pub half_clock: bool,
    pub start: u32,
    pub byte_pan: u32,
    /// What each row adds to the address counter.
    pub pitch: u32,
    pub preset_row_scan: u8,
    pub last_row_scan: u8,
    pub double_scan: bool,
    /// The first line below the split.
    pub split: u16,
    pub fetch: Fetch,
}

/// How the address counter becomes a plane offset.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fetch {
    /// 0 for bytes, 1 for words, 2 for doublewords.
    pub shift: u8,
    /// The counter bit that word mode brings round to bit 0.
    pub wrap_bit: u32,
    /// The offset bits, of 13 and 14, that the row scan counter supplies.
    pub from_row_scan: u32,
    pub mask: u32,
    /// The counter moves once in `1 << count_shift` characters.
    pub count_shift: u8,
    /// The shift registers load once in this many characters.
    pub load_every: u8,
}

impl Fetch {
    pub fn offset(&self, counter: u32, row_scan: u8) -> u32 {
        let offset = counter << self.shift | u32::from(counter & self.wrap_bit != 0);
        (offset & !self.from_row_scan | u32::from(row_scan) << 13 & self.from_row_scan) & self.mask
    }
}

impl State {
    pub fn raster(&self) -> Raster {
        let regs = &self.regs;
        let dots = if regs.is(EIGHT_DOTS) { 8 } else { 9 };
        let half_clock = regs.is(HALF_CLOCK);
        let line_scale = 1 + regs.wide(LINES_BY_2);
        Raster {
            timing: Timing {
                dot_clock: self.dot_clock(),
                horizontal: self.horizontal().times(dots << u8::from(half_clock)),
                vertical: self.vertical().times(line_scale),
                interlaced: false,
            },
            dots,
            half_clock,
            start: self.start_address(),
            byte_pan: regs.get(BYTE_PAN).into(),
            pitch: 2 * u32::from(regs.get(OFFSET)),
            preset_row_scan: regs.get(PRESET_ROW_SCAN),
            last_row_scan: regs.get(LAST_ROW_SCAN),
            double_scan: regs.is(DOUBLE_SCAN),
            split: (regs.count(LINE_COMPARE) + 1) * line_scale,
            fetch: self.fetch(),
        }
    }

    pub fn start_address(&self) -> u32 {
        u32::from_le_bytes([self.regs.get(START_LOW), self.regs.get(START_HIGH), 0, 0])
    }

    fn dot_clock(&self) -> Hertz {
        let select = usize::from(self.regs.get(CLOCK_SELECT));
        let clock = match &self.board.clocks {
            Clocks::Crystals(clocks) => clocks.get(select),
            Clocks::Multiplexer(clocks) => clocks.get(select),
            Clocks::ByFeatureControl(clocks) => match select {
                0 => Some(&Some(Clocks::VGA_25_MHZ)),
                1 => Some(&Some(Clocks::VGA_28_MHZ)),
                2 => clocks.get(usize::from(self.regs.get(FEATURE_OUTPUTS))),
                _ => None,
            },
        };
        clock.copied().flatten().unwrap_or_default()
    }

    /// A line, in characters.
    fn horizontal(&self) -> Axis {
        let regs = &self.regs;
        let total = regs.wide(H_TOTAL) + 5;
        let blank_end = regs.wide(H_BLANK_END.bits(4, 0)) | regs.wide(H_SYNC_END.bit(7)) << 5;
        let sync = Span::until(regs.wide(H_SYNC_START), regs.wide(H_SYNC_END), 0x1F, total);
        Axis {
            active: regs.wide(H_DISPLAY_END) + 1,
            blank: Span::until(regs.wide(H_BLANK_START), blank_end, 0x3F, total).delayed(1),
            sync: sync.delayed(regs.wide(H_SYNC_END.bits(6, 5))),
            total,
            sync_negative: regs.is(HSYNC_NEGATIVE),
        }
    }

    fn vertical(&self) -> Axis {
        let regs = &self.regs;
        let total = regs.count(V_TOTAL) + 2;
        let blank = Span::until(regs.count(V_BLANK_START), regs.wide(V_BLANK_END), 0xFF, total);
        Axis {
            active: regs.count(V_DISPLAY_END) + 1,
            blank: blank.delayed(1),
            sync: Span::until(regs.count(V_SYNC_START), regs.wide(V_SYNC_END), 0x0F, total),
            total,
            sync_negative: regs.is(VSYNC_NEGATIVE),
        }
    }

    fn fetch(&self) -> Fetch {
        let regs = &self.regs;
        let (shift, wrap_bit) = match (regs.is(DOUBLEWORD), regs.is(BYTE_MODE)) {
            (true, _) => (2, 0),
            (false, true) => (0, 0),
            (false, false) => (1, if regs.is(WRAP_AT_15) { 1 << 15 } else { 1 << 13 }),
        };
        Fetch {
            shift,
            wrap_bit,
            from_row_scan: u32::from(!regs.is(KEEP_BIT_13)) << 13
                | u32::from(!regs.is(KEEP_BIT_14)) << 14,
            mask: 0xFFFF,
            count_shift: if regs.is(COUNT_BY_2) { 1 } else { 2 * regs.get(COUNT_BY_4) },
            load_every: if regs.is(SHIFT_FOUR) { 4 } else { 1 + regs.get(SHIFT_LOAD) },
        }
    }
}

impl Raster {
    /// The scan lines in one row of characters.
    pub fn row_height(&self) -> u16 {
        (u16::from(self.last_row_scan) + 1) << u8::from(self.double_scan)
    }
}
