//! Addresses a page of video memory in any mode, and scrolls it. Every access is clipped to the
//! mode's window, whatever the caller or the data area says.

use crate::{
    card,
    cursor::{self, Position},
    data,
    layout::{directory, kind, record},
    machine::{Far, Flags, Pc},
    mode::Mode,
    ports::*,
};

/// With chained planes, a colour has only bits 0 and 2.
pub const CHAINED_COLOR_BITS: u8 = 0x05;

/// The distance from a CGA's even lines to its odd ones.
const ODD_LINES: u32 = 0x2000;
const ALL_PLANES: u8 = 0x0F;

/// A page, with the place and colour to draw at.
pub struct Screen {
    pub mode: Mode,
    segment: u16,
    kind: u8,
    /// The mode's [`record::CELL_BYTES`].
    pub cell_bytes: u8,
    pub page: u8,
    /// The page's offset in video memory.
    pub start: u16,
    pub position: Position,
    /// The cells from `position` to the one that is drawn.
    pub cells_ahead: u16,
    /// The attribute in text, and the colour in graphics.
    pub color: u8,
    /// In text, characters keep the attribute that their cell has.
    pub keeps_attribute: bool,
    /// The caller's value of the bank register, which [`close`](Self::close) restores.
    saved_bank: u8,
}

/// The graphics controller's settings for a write in a planar mode.
#[derive(Clone, Copy)]
#[repr(C, align(4))]
pub struct Pen {
    /// The planes of this colour get the written byte. Set/reset gives the other planes zeros.
    pub color: u8,
    /// GR03: 0 to replace, or XOR.
    pub function: u8,
    /// GR08, the bit mask. The bits outside it come from the latches.
    pub mask: u8,
}

impl Pen {
    const PLAIN: Self = Self { color: ALL_PLANES, function: 0, mask: u8::MAX };
}

impl Screen {
    /// Prepares to draw at the cursor of a page. [`close`](Self::close) must follow.
    pub fn open(pc: impl Pc, mode: Mode, page: u8, color: u8) -> Self {
        let page = if mode.get(pc, record::PAGES) > 1 { page % 8 } else { 0 };
        if mode.is(pc, kind::PLANAR) {
            pc.output_indexed(SEQUENCER, sr::MAP_MASK, ALL_PLANES);
            pc.output_indexed(GRAPHICS, gr::SET_RESET, 0);
        }
        let banked = mode.is_banked(pc);
        let register = pc.directory(directory::BANK_REGISTER);
        Self {
            mode,
            segment: mode.segment(pc),
            kind: mode.get(pc, record::KIND),
            cell_bytes: mode.get(pc, record::CELL_BYTES),
            page,
            start: pc.bda(data::PAGE_SIZE).wrapping_mul(page.into()),
            position: cursor::position(pc, page),
            cells_ahead: 0,
            color,
            keeps_attribute: true,
            saved_bank: if banked { card::read_extension(pc, register) } else { 0 },
        }
    }

    pub fn close(&self, pc: impl Pc) {
        if self.mode.is_banked(pc) {
            card::write_extension(pc, pc.directory(directory::BANK_REGISTER), self.saved_bank);
        }
    }

    #[inline(always)]
    pub fn is(&self, kinds: u8) -> bool {
        self.kind & kinds != 0
    }

    /// The offset in video memory of a scan line at a character column. In text, `line` is the row.
    #[inline(never)]
    pub fn offset(&self, pc: impl Pc, mut line: u16, column: u16) -> u32 {
        let mut start = u32::from(self.start);
        if self.is(kind::INTERLEAVED) {
            start += u32::from(line % 2) * ODD_LINES;
            line /= 2;
        }
        let cells = u32::from(line) * u32::from(pc.bda(data::COLUMNS)) + u32::from(column);
        let cells = cells.wrapping_add(self.cells_ahead.into());
        cells.wrapping_mul(self.cell_bytes.into()).wrapping_add(start)
    }

    /// The address of `len` bytes, if they all fit in the window. It may switch banks.
    #[inline(always)]
    fn locate(&self, pc: impl Pc, offset: u32, len: u32) -> Option<Far> {
        self.within_window(pc, offset, len).map(|offset| self.at(offset))
    }

    #[inline(always)]
    pub fn at(&self, offset: u16) -> Far {
        Far::new(self.segment, offset)
    }

    /// Switches to the bank of an offset in video memory. Returns the offset in the window, if
    /// `len` bytes fit there.
    #[inline(never)]
    fn within_window(&self, pc: impl Pc, mut offset: u32, len: u32) -> Option<u16> {
        let shift = self.mode.bank_shift(pc) % 32;
        if shift != 0 {
            let register = pc.directory(directory::BANK_REGISTER);
            card::write_extension(pc, register, (offset >> shift) as u8);
            offset &= (1 << shift) - 1;
        }
        let fits = offset.saturating_add(len) <= self.mode.window_len(pc);
        fits.then_some(offset as u16)
    }

    /// The offset in the window of one line of one cell.
    #[inline(always)]
    pub fn cell(&self, pc: impl Pc, line: u16, column: u16) -> Option<u16> {
        self.within_window(pc, self.offset(pc, line, column), self.cell_bytes.into())
    }

    /// Sets a planar mode up for `pen`. Interrupts are disabled until [`Self::end_write`], so that
    /// a handler which draws finds the registers at their defaults, and cannot change them under
    /// us.
    pub fn begin_write(&self, pc: impl Pc, pen: Pen) -> Flags {
        let flags = pc.disable_interrupts();
        self.use_pen(pc, pen, pen);
        flags
    }

    /// Undoes [`begin_write`](Self::begin_write).
    pub fn end_write(&self, pc: impl Pc, pen: Pen, flags: Flags) {
        self.use_pen(pc, pen, Pen::PLAIN);
        pc.restore_interrupts(flags);
    }

    /// Writes the values of `to`, but only to the registers that `pen` uses.
    #[inline(never)]
    fn use_pen(&self, pc: impl Pc, pen: Pen, to: Pen) {
        if !self.is(kind::PLANAR) {
            return;
        }
        if pen.mask != 0 {
            // Chained planes come in pairs, which bits 0 and 2 of a colour select.
            let chained = !pc.is_vga() && self.is(kind::CHAINED);
            let planes = if chained { (to.color & CHAINED_COLOR_BITS) * 3 } else { to.color };
            pc.output_indexed(GRAPHICS, gr::ENABLE_SET_RESET, !planes & ALL_PLANES);
        }
        if pen.function != 0 {
            pc.output_indexed(GRAPHICS, gr::FUNCTION, to.function);
        }
        if pen.mask != u8::MAX {
            pc.output_indexed(GRAPHICS, gr::BIT_MASK, to.mask);
        }
    }

    /// Scrolls the cells between two corners by `rows`, and fills with the colour. 0 rows clear them.
    #[inline(never)]
    pub fn scroll(&self, pc: impl Pc, from: Position, to: Position, rows: u8, down: bool) {
        let right = (u16::from(to.column()) + 1).min(pc.bda(data::COLUMNS));
        let bottom = u16::from(to.row().min(pc.bda(data::LAST_ROW))) + 1;
        let (top, left) = (u16::from(from.row()), u16::from(from.column()));
        if left >= right {
            return;
        }
        let len = (right - left) * u16::from(self.cell_bytes);
        let height = if self.is(kind::TEXT) { 1 } else { pc.bda(data::CELL_HEIGHT).into() };
        let (first, end, shift) = (top * height, bottom * height, u16::from(rows) * height);
        for step in first..end {
            let line = if down { end - 1 - (step - first) } else { step };
            let target = self.offset(pc, line, left);
            if shift != 0 && shift < end - step {
                let source = self.offset(pc, if down { line - shift } else { line + shift }, left);
                self.copy_line(pc, target, source, len);
            } else {
                self.fill_line(pc, target, len);
            }
        }
    }

    #[inline(always)]
    fn copy_line(&self, pc: impl Pc, to: u32, from: u32, len: u16) {
        // With a bit mask of 0, a write stores the latches of all four planes.
        let pen = Pen { mask: 0, ..Pen::PLAIN };
        let flags = self.begin_write(pc, pen);
        let low = to.min(from);
        if let Some(at) = self.locate(pc, low, (to.max(from) - low).saturating_add(len.into())) {
            let (to, from) = (at.plus((to - low) as u16), at.plus((from - low) as u16));
            pc.copy(to, from.offset, len, self.is(kind::PLANAR));
        } else if self.mode.is_banked(pc) {
            // The lines are too far apart for one window.
            for byte in 0..u32::from(len) {
                let value = self.locate(pc, from.wrapping_add(byte), 1).map_or(0, |at| pc.byte(at));
                if let Some(at) = self.locate(pc, to.wrapping_add(byte), 1) {
                    pc.write(at, value);
                }
            }
        }
        self.end_write(pc, pen, flags);
    }

    #[inline(always)]
    fn fill_line(&self, pc: impl Pc, offset: u32, len: u16) {
        let pattern = if self.is(kind::PLANAR) {
            [u8::MAX; 2]
        } else {
            [if self.is(kind::TEXT) { b' ' } else { self.color }, self.color]
        };
        let pen = Pen { color: self.color, ..Pen::PLAIN };
        let flags = self.begin_write(pc, pen);
        if let Some(at) = self.locate(pc, offset, len.into()) {
            pc.fill(at, len, u16::from_le_bytes(pattern));
        }
        self.end_write(pc, pen, flags);
    }
}
