//! Renders a run of glyphs into small bitmaps (tiles) of one bit per pixel and eight rows.
//! `painter::glyphs` then sends each tile to the card.

use super::{
    Point,
    geometry::Area,
    layout::{Piece, PlaneSpan, Strip, doubled},
    painter::BUFFER_PIXELS,
    surface::Format,
};
use crate::font::Font;

/// The most glyphs in a [`GlyphRun`]. It is even, so that no 16-bit word is split between two runs.
pub(super) const MAX_GLYPHS: usize = BUFFER_PIXELS as usize / 8;

/// Tile widths in bytes. The narrow one is for callers that have another buffer on the stack.
pub(super) const WIDE_TILE: usize = 20;
pub(super) const NARROW_TILE: usize = 8;

/// The bitmap of a tile.
pub(super) type Rows<const BYTES: usize> = [[u8; BYTES]; 8];

/// Glyphs side by side, at most [`BUFFER_PIXELS`] pixels wide in total.
pub(super) struct GlyphRun<'a> {
    pub font: &'a Font<'a>,
    pub glyphs: &'a [u16],
    pub corner: Point,
}

/// A bitmap that steps over the visible part of a [`GlyphRun`]. Each row starts with the byte that
/// holds the left column of `area`. Bits outside `area` may be set.
pub(super) struct Tile<'a, const BYTES: usize> {
    rows: &'a mut Rows<BYTES>,
    /// How many rows at the top of the bitmap lie above `area`.
    rows_above: usize,
    /// Where the current tile is on the canvas.
    pub area: Area,
    /// The visible part of the run.
    whole: &'a Area,
}

impl<'a, const BYTES: usize> Tile<'a, BYTES> {
    /// A tile positioned before the start of `whole`. Call [`advance`](Self::advance) first.
    pub const fn new(whole: &'a Area, rows: &'a mut Rows<BYTES>) -> Self {
        Self { rows, rows_above: 0, area: Area { bottom: whole.top, ..*whole }, whole }
    }

    /// The visible rows, `BYTES` apart.
    pub fn dots(&self) -> &[u8] {
        self.rows.get(self.rows_above..).unwrap_or_default().as_flattened()
    }

    /// Renders the next tile of `run`, going right and then down. Returns false after the last.
    #[inline(never)]
    pub fn advance(&mut self, run: &GlyphRun<'_>) -> bool {
        let (left, top) = if self.area.right < self.whole.right {
            (self.area.right, self.area.top)
        } else {
            (self.whole.left, self.area.bottom)
        };
        if top >= self.whole.bottom {
            return false;
        }
        let row = top.wrapping_sub(run.corner.y.cast_unsigned());
        // Tiles end on 16-bit words, so that no word is written twice.
        let right = self.whole.right.min(((left & !7) + 8 * BYTES as u32) & !15);
        self.area = Area { left, top, right, bottom: self.whole.bottom.min(top + 8 - row % 8) };
        self.rows_above = row as usize % 8;
        let width = u32::from(run.font.width());
        let band = row as usize / 8;
        let before = left.wrapping_sub(run.corner.x.cast_unsigned());
        let skipped = before.checked_div(width).unwrap_or(0);
        let glyphs = run.glyphs.get(skipped as usize..).unwrap_or_default();
        if width == 8 && run.corner.x % 8 == 0 {
            let glyphs = glyphs.get(..(right.div_ceil(8) - left / 8) as usize).unwrap_or(glyphs);
            self.copy_columns(run.font, glyphs, band);
        } else {
            let x = run.corner.x + (skipped * width).cast_signed() - (left & !7).cast_signed();
            self.shift_columns(run.font, glyphs, band, x);
        }
        true
    }

    /// The fast case: glyphs are 8 dots wide and byte-aligned. `band` counts groups of 8 font rows.
    fn copy_columns(&mut self, font: &Font<'_>, glyphs: &[u16], band: usize) {
        let plain = font.plain_rows(band).unwrap_or_default();
        let done = copy_unpacked(self.rows, plain, font.height(), glyphs);
        for (column, &glyph) in glyphs.iter().enumerate().skip(done) {
            set_column(self.rows, column, &font.eight_rows(glyph, band, 0));
        }
    }

    /// The general case. The first glyph starts `x` dots into the tile, and `x` may be negative. A
    /// `column` is one byte of a glyph's row.
    fn shift_columns(&mut self, font: &Font<'_>, glyphs: &[u16], band: usize, mut x: i32) {
        let width = font.width();
        let end = (self.area.right - (self.area.left & !7)).cast_signed();
        self.rows.as_flattened_mut().fill(0);
        for &glyph in glyphs {
            if x >= end {
                return;
            }
            for column in 0..width.div_ceil(8) {
                let x = x + 8 * i32::from(column);
                let index = (x >> 3) as usize;
                // The font may have stray bits to the right of the glyph.
                let mask = !(0xFF_u32 >> (width - 8 * column).min(8)) as u8;
                let dots = font.eight_rows(glyph, band, column.into());
                for (row, dots) in self.rows.iter_mut().zip(dots) {
                    let dots = u32::from(dots & mask) << (8 - (x & 7));
                    if let Some(left) = row.get_mut(index) {
                        *left |= (dots >> 8) as u8;
                    }
                    if let Some(right) = row.get_mut(index.wrapping_add(1)) {
                        *right |= dots as u8;
                    }
                }
            }
            x += i32::from(width);
        }
    }
}

/// Copies glyphs straight from unpacked font data. Returns how many it copied before one was
/// missing.
#[inline(never)]
fn copy_unpacked<const BYTES: usize>(
    rows: &mut Rows<BYTES>,
    font: &[u8],
    height: u8,
    glyphs: &[u16],
) -> usize {
    for (column, &glyph) in glyphs.iter().enumerate() {
        let start = usize::from(glyph) * usize::from(height);
        let Some(dots) = font.get(start..start + 8).and_then(<[u8]>::first_chunk) else {
            return column;
        };
        set_column(rows, column, dots);
    }
    glyphs.len()
}

/// Stores one byte in each of a tile's rows. It is unrolled by hand, because the compiler keeps the
/// loop when it optimises for size.
#[inline]
fn set_column<const BYTES: usize>(rows: &mut Rows<BYTES>, column: usize, dots: &[u8; 8]) {
    macro_rules! unrolled {
        ($($row:literal)*) => {$(
            let Some(byte) = rows[$row].get_mut(column) else { return };
            *byte = dots[$row];
        )*};
    }
    unrolled!(0 1 2 3 4 5 6 7);
}

/// A tile with its two colours, for the layouts that have no planes.
pub(super) struct ColoredTile<'a> {
    pub tile: &'a Tile<'a, NARROW_TILE>,
    /// The background and the foreground, each repeated to fill a byte.
    pub colors: [u8; 2],
}

impl ColoredTile<'_> {
    /// Expands `piece` of the tile into pixels in `scratch`.
    #[inline(never)]
    pub fn strip<'a>(&self, span: &PlaneSpan, piece: Piece, scratch: &'a mut [u8]) -> Strip<'a> {
        const ONLY_END_MARKER: u16 = 0x8000;
        let [background, foreground] = self.colors;
        let shift = span.format.shift();
        let first = (span.start as usize + piece.byte()) << shift;
        let first = first - (self.tile.area.left as usize & !7);
        piece.convert(scratch, |row, out| {
            let mut bytes = self.tile.dots().iter().skip(row * NARROW_TILE + first / 8);
            // `dots` is a shift register: the unused bits of a byte, then a 1 as an end marker.
            let mut next = || u16::from_be_bytes([bytes.next().copied().unwrap_or(0), 0x80]);
            let mut dots = next() << (first % 8);
            for out in out {
                if dots == ONLY_END_MARKER {
                    dots = next();
                }
                let foreground_bits = match span.format {
                    Format::Packed => (dots.cast_signed() >> 15) as u8,
                    Format::TwoBit => doubled((dots >> 12) as u8),
                    _ => (dots >> 8) as u8,
                };
                *out = foreground & foreground_bits | background & !foreground_bits;
                dots <<= 1 << shift;
            }
        });
        Strip { bytes: scratch, stride: piece.len(), coverage: span.coverage(piece) }
    }
}
