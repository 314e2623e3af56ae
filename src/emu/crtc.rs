//! What the CRT controller is to do, gathered from the registers that are in force.

use super::{
    emulation::Legacy,
    fields::*,
    registers::{Slot, xr},
    render::Row,
    state::State,
    timing::{Axis, Interval, Timing},
};

/// The display settings. The renderer and the beam take their geometry from nothing else.
#[derive(Clone, Copy, Debug)]
pub(super) struct Raster {
    pub timing: Timing,
    pub content: Content,
    /// The dots that one fetch gives, before `half_clock` doubles them.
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
    /// Whether codes C0h to DFh repeat their eighth dot as the ninth.
    pub line_graphics: bool,
}

/// What the bytes of a fetch stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Content {
    Text,
    /// Eight dots of four bits.
    FourBit(Shift),
    /// The same, with each two dots joined into one pixel of eight bits.
    EightBit(Shift),
    /// The 82C453's 8-bit video path: four dots of a byte each.
    BytePerDot,
}

/// The order in which the shift registers give up their bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shift {
    /// One bit from each plane.
    Planar,
    /// Two bits from each of two planes, as on a CGA.
    Interleaved,
    /// Four bits from one plane.
    Packed,
}

/// How the address counter becomes a plane offset.
#[derive(Clone, Copy, Debug)]
pub(super) struct Fetch {
    /// 0 for bytes, 1 for words, 2 for doublewords.
    pub shift: u8,
    /// The counter bit that word mode brings round to bit 0.
    pub wrap_bit: u32,
    /// In doubleword mode, the counter bits, of 12 to 15, that are folded into bits 1 and 0.
    pub folded: u32,
    /// The offset bits, of 13 and 14, that the row scan counter supplies.
    pub from_row_scan: u32,
    pub mask: u32,
    /// Offset bits that are always set.
    pub page: u32,
    /// The counter bits that are compared with the cursor's address.
    pub cursor_mask: u16,
    /// The counter moves once in `1 << count_shift` characters.
    pub count_shift: u8,
    /// The shift registers load once in this many characters.
    pub load_every: u8,
}

impl Fetch {
    pub fn offset(&self, counter: u32, row_scan: u8) -> u32 {
        let folded = (counter & self.folded) >> 12;
        let low = u32::from(counter & self.wrap_bit != 0) | (folded ^ folded >> 2) & 3;
        let offset = (counter << self.shift | low) & !self.from_row_scan;
        (offset | u32::from(row_scan) << 13 & self.from_row_scan) & self.mask | self.page
    }
}

impl Raster {
    /// The scan lines in one row of characters.
    pub fn row_height(&self) -> u16 {
        (u16::from(self.last_row_scan) + 1) << u8::from(self.double_scan)
    }
}

/// The registers of a line: total, display end, blank start and end, sync start and end.
type LineRegisters = [Slot; 6];
const REGULAR: LineRegisters =
    [H_TOTAL, H_DISPLAY_END, H_BLANK_START, H_BLANK_END, H_SYNC_START, H_SYNC_END];
const ALTERNATE: LineRegisters = [xr(0x1B), xr(0x18), xr(0x1C), xr(0x1D), xr(0x19), xr(0x1A)];

impl State {
    pub fn raster(&self) -> Raster {
        let mut raster = self.crt_raster();
        if self.chip == crate::Chip::C457 {
            self.adapt_to_457(&mut raster);
        }
        raster
    }

    /// What the mode's own registers ask for, before a flat panel's take over.
    pub fn crt_raster(&self) -> Raster {
        let regs = &self.regs;
        let legacy = self.legacy();
        let c435 = |bit| self.c435_extended() && regs.is(LINE_400.bit(bit));
        let content = self.content();
        let dots = legacy.and_then(Legacy::dots).unwrap_or(9 - regs.wide(EIGHT_DOTS));
        let dots = if content == Content::BytePerDot { 8 } else { dots };
        // The 82C435 can count a CGA's 640 dots as 40 characters of 16.
        let doubled = self.c435_extended()
            && !c435(5)
            && matches!(legacy, Some(Legacy::Cga320 | Legacy::Cga640));
        let half_clock = legacy.and_then(Legacy::half_clock).unwrap_or(regs.is(HALF_CLOCK));
        let character = dots << u8::from(half_clock || doubled);
        let line_scale = 1 << (regs.get(LINES_BY_2) + u8::from(c435(1)));
        let interlaced = regs.is(xr(0x28).bit(5));
        let line = if self.alternate_set() { ALTERNATE } else { REGULAR };
        let mut raster = Raster {
            timing: Timing {
                dot_clock: self.dot_clock(regs.get(CLOCK_SELECT)),
                horizontal: self.horizontal(line).times(character),
                vertical: self.vertical().times(line_scale),
                interlaced,
                half_line: if interlaced { regs.wide(xr(0x29)) * character } else { 0 },
            },
            content,
            dots: if content == Content::BytePerDot { 4 } else { dots },
            half_clock: half_clock && !doubled,
            start: self.start_address(),
            byte_pan: regs.get(BYTE_PAN).into(),
            pitch: self.pitch(),
            preset_row_scan: regs.get(PRESET_ROW_SCAN),
            last_row_scan: regs.get(LAST_ROW_SCAN),
            double_scan: regs.is(DOUBLE_SCAN) || c435(0),
            split: ((regs.count(LINE_COMPARE) + 1) * line_scale) << u8::from(interlaced),
            fetch: self.fetch(),
            line_graphics: regs.is(LINE_GRAPHICS),
        };
        if let Some(legacy) = legacy {
            self.emulate(legacy, &mut raster);
        }
        raster
    }

    pub fn content(&self) -> Content {
        let regs = &self.regs;
        let shift = match regs.get(SHIFT_MODE) {
            0 => Shift::Planar,
            1 => Shift::Interleaved,
            _ => Shift::Packed,
        };
        match self.legacy() {
            Some(legacy) => legacy.content(),
            None if !regs.is(GRAPHICS) => Content::Text,
            None if regs.is(xr(0x28).bit(4)) => Content::BytePerDot,
            None if regs.is(EIGHT_BIT_COLOR) => Content::EightBit(shift),
            None => Content::FourBit(shift),
        }
    }

    pub fn start_address(&self) -> u32 {
        let [low, high, top] = [START_LOW, START_HIGH, xr(0x0C)].map(|slot| self.regs.get(slot));
        u32::from_le_bytes([low, high, top, 0])
    }

    /// The address counter at the split or the end of the frame: the VGA chips' "light pen".
    pub fn last_address(&self) -> u32 {
        let raster = self.raster();
        let lines = raster.timing.size().height.min(raster.split - 1);
        Row::first(&raster, raster.start).down(&raster, lines).address
    }

    fn pitch(&self) -> u32 {
        let regs = &self.regs;
        let (offset, half) = match self.alternate_set() {
            true => (xr(0x1E), xr(0x0D).bit(1)),
            false => (OFFSET, xr(0x0D).bit(0)),
        };
        let half = regs.is(half) || self.c435_extended() && !regs.is(LINE_400.bit(2));
        2 * u32::from(regs.get(offset)) + u32::from(half)
    }

    /// A line, in characters.
    fn horizontal(&self, line: LineRegisters) -> Axis {
        let regs = &self.regs;
        let [total, display_end, blank_start, blank_end, sync_start, sync_end] = line;
        let (extra, blank_bits) = if self.chip.is_ega() { (2, 0x1F) } else { (5, 0x3F) };
        let total = regs.wide(total) + extra;
        let blank_end = regs.wide(blank_end.bits(4, 0)) | regs.wide(sync_end.bit(7)) << 5;
        let sync = Interval::until(regs.wide(sync_start), regs.wide(sync_end), 0x1F, total);
        Axis {
            active: regs.wide(display_end) + 1,
            blank: Interval::until(regs.wide(blank_start), blank_end, blank_bits, total)
                .after_match(),
            sync: sync.delayed(regs.wide(sync_end.bits(6, 5)), total),
            total,
            sync_negative: regs.is(HSYNC_NEGATIVE),
        }
    }

    fn vertical(&self) -> Axis {
        let regs = &self.regs;
        let total = regs.count(V_TOTAL) + 2;
        let blank_bits = if self.chip.is_ega() { 0x1F } else { 0xFF };
        let blank =
            Interval::until(regs.count(V_BLANK_START), regs.wide(V_BLANK_END), blank_bits, total);
        Axis {
            active: regs.count(V_DISPLAY_END) + 1,
            blank: blank.after_match(),
            sync: Interval::until(regs.count(V_SYNC_START), regs.wide(V_SYNC_END), 0x0F, total),
            total,
            sync_negative: regs.is(VSYNC_NEGATIVE),
        }
    }

    fn fetch(&self) -> Fetch {
        let regs = &self.regs;
        let (shift, wrap_bit, folded) = match (regs.is(DOUBLEWORD), regs.is(BYTE_MODE)) {
            (true, _) if regs.is(QUAD_MODE) => (2, 0, 0xF000),
            (true, _) if self.chip.has_extension_registers() => (2, 0, 0x3000),
            (true, _) => (2, 0, 0),
            (false, true) => (0, 0, 0),
            (false, false) => (1, if regs.is(WRAP_AT_15) { 1 << 15 } else { 1 << 13 }, 0),
        };
        let small_ega = self.chip == crate::Chip::Ega && !regs.is(EXTENDED_MEMORY);
        let shift_four = regs.is(SHIFT_FOUR) && !self.chip.is_ega();
        Fetch {
            shift,
            wrap_bit,
            folded,
            from_row_scan: u32::from(!regs.is(KEEP_BIT_13)) << 13
                | u32::from(!regs.is(KEEP_BIT_14)) << 14,
            mask: match regs.is(xr(0x20).bit(1)) {
                true => 0x3_FFFF,
                false if small_ega => 0x3FFF,
                false => 0xFFFF,
            },
            page: 0,
            cursor_mask: 0xFFFF,
            count_shift: if regs.is(COUNT_BY_2) { 1 } else { 2 * regs.get(COUNT_BY_4) },
            load_every: if shift_four { 4 } else { 1 + regs.get(SHIFT_LOAD) },
        }
    }
}
