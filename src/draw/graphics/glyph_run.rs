//! The dots of glyphs side by side, eight rows at a time.

use super::{
    Point,
    geometry::Area,
    layout::{Lane, Piece, Strip, doubled},
    painter::BLOCK,
    surface::Format,
};
use crate::font::Font;

/// The most glyphs in a [`Run`]. Even, so that runs meet at whole words.
pub(super) const GLYPHS: usize = BLOCK as usize / 8;

/// The width of a [`Tile`], and of one that shares the stack with another buffer.
pub(super) const WIDE: usize = 20;
pub(super) const NARROW: usize = 8;

/// Eight rows of so many bytes.
pub(super) type Rows<const BYTES: usize> = [[u8; BYTES]; 8];

/// Glyphs side by side, no wider than [`BLOCK`] together.
pub(super) struct Run<'a> {
    pub font: &'a Font<'a>,
    pub glyphs: &'a [u16],
    pub corner: Point,
}

/// Part of what a run has in an area: up to eight rows of up to `BYTES` bytes, from the byte that
/// holds its left column. Bits beside the area may be set.
pub(super) struct Tile<'a, const BYTES: usize> {
    rows: &'a mut Rows<BYTES>,
    /// The rows at the top that lie above the area.
    hidden: usize,
    /// Where the rest are on the canvas.
    pub area: Area,
    whole: &'a Area,
}

impl<'a, const BYTES: usize> Tile<'a, BYTES> {
    /// Before the first tile of `whole`.
    #[inline(always)]
    pub const fn before(whole: &'a Area, rows: &'a mut Rows<BYTES>) -> Self {
        Self { rows, hidden: 0, area: Area { bottom: whole.top, ..*whole }, whole }
    }

    /// The rows, `BYTES` apart.
    pub fn dots(&self) -> &[u8] {
        self.rows.get(self.hidden..).unwrap_or_default().as_flattened()
    }

    /// Moves on to the next tile of `run`, rightwards and then down, if the area has another.
    #[inline(never)]
    pub fn advance(&mut self, run: &Run<'_>) -> bool {
        let (left, top) = match self.area.right < self.whole.right {
            true => (self.area.right, self.area.top),
            false => (self.whole.left, self.area.bottom),
        };
        if top >= self.whole.bottom {
            return false;
        }
        let row = top.wrapping_sub(run.corner.y.cast_unsigned());
        // Tiles meet at whole words.
        let right = self.whole.right.min(((left & !7) + 8 * BYTES as u32) & !15);
        self.area = Area { left, top, right, bottom: self.whole.bottom.min(top + 8 - row % 8) };
        self.hidden = row as usize % 8;
        let (width, band) = (u32::from(run.font.width()), row as usize / 8);
        let before = left.wrapping_sub(run.corner.x.cast_unsigned());
        let skipped = before.checked_div(width).unwrap_or(0);
        let glyphs = run.glyphs.get(skipped as usize..).unwrap_or_default();
        if width == 8 && run.corner.x % 8 == 0 {
            let glyphs = glyphs.get(..(right - left).div_ceil(8) as usize).unwrap_or(glyphs);
            self.copy_columns(run.font, glyphs, band);
        } else {
            let x = run.corner.x + (skipped * width).cast_signed() - (left & !7).cast_signed();
            self.shift_columns(run.font, glyphs, band, x);
        }
        true
    }

    /// Each glyph is one byte of each row.
    #[inline(always)]
    fn copy_columns(&mut self, font: &Font<'_>, glyphs: &[u16], band: usize) {
        let plain = font.plain_rows(band).unwrap_or_default();
        let done = copy_plain(self.rows, plain, font.height(), glyphs);
        for (column, &glyph) in glyphs.iter().enumerate().skip(done) {
            set_column(self.rows, column, &font.eight_rows(glyph, band, 0));
        }
    }

    /// The first glyph starts `x` dots into the rows, which may be before them.
    #[inline(always)]
    fn shift_columns(&mut self, font: &Font<'_>, glyphs: &[u16], band: usize, mut x: i32) {
        let (width, end) = (font.width(), (self.area.right - (self.area.left & !7)).cast_signed());
        self.rows.as_flattened_mut().fill(0);
        for &glyph in glyphs {
            if x >= end {
                return;
            }
            for column in 0..width.div_ceil(8) {
                let (x, used) = (x + 8 * i32::from(column), (width - 8 * column).min(8));
                let (index, mask) = ((x >> 3) as usize, !(0xFF_u32 >> used) as u8);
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

/// Copies glyphs that lie `height` apart in `font`, and says how many it found there.
#[inline(never)]
fn copy_plain<const BYTES: usize>(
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

#[inline(always)]
fn set_column<const BYTES: usize>(rows: &mut Rows<BYTES>, column: usize, dots: &[u8; 8]) {
    macro_rules! unrolled {
        ($($row:literal)*) => {$(
            let Some(byte) = rows[$row].get_mut(column) else { return };
            *byte = dots[$row];
        )*};
    }
    unrolled!(0 1 2 3 4 5 6 7);
}

/// A tile as a picture in two colours, for a layout without planes.
pub(super) struct TwoTone<'a> {
    pub tile: &'a Tile<'a, NARROW>,
    /// The background and the dots, each as a whole byte of such pixels.
    pub colors: [u8; 2],
}

impl TwoTone<'_> {
    #[inline(never)]
    pub fn strip<'a>(&self, lane: &Lane, piece: Piece, scratch: &'a mut [u8]) -> Strip<'a> {
        let ([paper, ink], shift) = (self.colors, lane.format.shift());
        let first = (lane.start as usize + piece.byte()) << shift;
        let first = first - (self.tile.area.left as usize & !7);
        piece.convert(scratch, |row, out| {
            let mut bytes = self.tile.dots().iter().skip(row * NARROW + first / 8);
            // The dots still to come of a byte, and after them a 1 that marks their end.
            let mut next = || u16::from_be_bytes([bytes.next().copied().unwrap_or(0), 0x80]);
            let mut dots = next() << (first % 8);
            for out in out {
                if dots == 0x8000 {
                    dots = next();
                }
                let lit = match lane.format {
                    Format::Packed => (dots.cast_signed() >> 15) as u8,
                    Format::TwoBit => doubled((dots >> 12) as u8),
                    _ => (dots >> 8) as u8,
                };
                (*out, dots) = (paper ^ (paper ^ ink) & lit, dots << (1 << shift));
            }
        });
        Strip { bytes: scratch, stride: piece.len(), cover: lane.cover(piece) }
    }
}
