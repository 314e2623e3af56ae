//! Recognizes a character cell from the pixels of a canvas. A console needs this when it gets a
//! scrollback buffer after it has printed. A terminal needs it for reverse video (`CSI ? 5 h`) on a
//! console with no such buffer.

use crate::font::{Font, Glyph};
use crate::graphics::{Canvas, Point, Rect};
use crate::{card::AsCard, color::Color};

/// Enough for 32x64 dots. Larger glyphs would take too much stack, and are not recognized.
const MAX_GLYPH_BYTES: usize = 256;

/// A glyph, and the pixel values that it is drawn in.
pub(super) struct Found {
    /// `None` if the cell is all background.
    pub glyph: Option<u16>,
    pub foreground: Color,
    pub background: Color,
}

/// Recognizes the cell whose top left pixel is `corner`, if it is a glyph of `font` in two colours.
pub(super) fn cell(
    canvas: &mut Canvas<impl AsCard>,
    font: &Font<'_>,
    corner: Point,
) -> Option<Found> {
    let first = canvas.pixel(corner)?;
    let mut other = None;
    let row_bytes = usize::from(font.width().div_ceil(8));
    // A bit for each pixel that differs from the first, laid out as in a glyph.
    let mut shape = [0_u8; MAX_GLYPH_BYTES];
    let mut buffer = [0; Glyph::MAX_WIDTH as usize];
    let pixels = buffer.get_mut(..font.width().into())?;
    for line in 0..font.height() {
        let rect = Rect::new(corner.x, corner.y + i32::from(line), font.width().into(), 1);
        canvas.read(rect, pixels).ok()?;
        for (x, &pixel) in pixels.iter().enumerate().filter(|(_, pixel)| **pixel != first.0) {
            if *other.get_or_insert(pixel) != pixel {
                return None;
            }
            *shape.get_mut(usize::from(line) * row_bytes + x / 8)? |= 0x80 >> (x % 8);
        }
    }
    let Some(other) = other.map(Color) else {
        return Some(Found { glyph: None, foreground: first, background: first });
    };
    let shape = shape.get(..row_bytes * usize::from(font.height()))?;
    // The last byte of a row may have bits beyond the font's width.
    let last_bits = 0xFF_u8 << (font.width().wrapping_neg() % 8);
    let matches = |glyph: u16, flip: u8| {
        shape.iter().enumerate().all(|(at, &dots)| {
            let is_last = (at + 1).checked_rem(row_bytes) == Some(0);
            let mask = if is_last { last_bits } else { 0xFF };
            (font.byte(glyph, at) ^ flip) & mask == dots
        })
    };
    // Two glyphs may be identical, or each other's inverse, so try ASCII first.
    let ascii = (' '..='~').filter_map(|character| font.index_of(character));
    ascii.chain(0..font.glyph_count()).find_map(|glyph| {
        let starts_with_dot = font.byte(glyph, 0) & 0x80 != 0;
        let (foreground, background) =
            if starts_with_dot { (first, other) } else { (other, first) };
        let flip = if starts_with_dot { 0xFF } else { 0 };
        matches(glyph, flip).then_some(Found { glyph: Some(glyph), foreground, background })
    })
}
