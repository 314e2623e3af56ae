//! Glyphs as levels of coverage, which is how a framebuffer draws them.

use super::Font;
use crate::{framebuffer::Typeface, units::Size};

/// The functions of a smooth (anti-aliased) font. They are called through pointers so that only a
/// kernel that uses such a font links them.
pub(super) struct Smooth {
    /// [`Font::levels`].
    pub levels: fn(&Font<'_>, u16, bool, u8, &mut [u8]),
    /// [`Font::byte`], for the surfaces that cannot show soft edges.
    pub byte: fn(&Font<'_>, u16, usize) -> u8,
}

/// Makes the strokes in a row of dots one dot wider, except where that would close a gap. The
/// leftmost dot is the highest bit.
pub(crate) fn embolden(dots: u64) -> u64 {
    dots | ((dots >> 1) & !(dots << 1))
}

impl Font<'_> {
    pub(crate) fn is_smooth(&self) -> bool {
        self.table.lookup.smooth.is_some()
    }

    /// Row `y` of a glyph. The leftmost dot is the highest bit.
    pub(crate) fn row(&self, index: u16, y: u8) -> u64 {
        let bytes = usize::from(self.width.div_ceil(8));
        let dots = (0..bytes.min(8)).fold(0, |dots, column| {
            dots | u64::from(self.byte(index, usize::from(y) * bytes + column)) << (56 - 8 * column)
        });
        // A font file may have stray bits to the right of the glyph.
        dots & !u64::MAX.checked_shr(self.width.into()).unwrap_or(0)
    }

    /// Sets each of `levels` to how much a glyph covers that pixel of row `y`, from 0 to 255.
    pub(crate) fn levels(&self, index: u16, bold: bool, y: u8, levels: &mut [u8]) {
        if let Some(smooth) = self.table.lookup.smooth {
            return (smooth.levels)(self, index, bold, y, levels);
        }
        let mut dots = if bold { embolden(self.row(index, y)) } else { self.row(index, y) };
        for level in levels {
            *level = if dots.cast_signed() < 0 { u8::MAX } else { 0 };
            dots <<= 1;
        }
    }
}

impl Typeface for Font<'_> {
    fn glyph_size(&self) -> Size {
        Size::new(self.width.into(), self.height.into())
    }

    fn glyphs_of(&self, text: &str) -> impl Iterator<Item = u16> {
        Font::glyphs_of(self, text)
    }

    fn coverage(&self, glyph: u16, y: u16, levels: &mut [u8]) {
        self.levels(glyph, false, y.try_into().unwrap_or(u8::MAX), levels);
    }
}
