//! The cells of a framebuffer console, stored in the user's buffer of `u32` words.
//!
//! The first half of the buffer holds the cells as printed, and the second half holds them as last
//! painted. Each half starts with one word for each cell. If a half has room for three words a
//! cell, its last two thirds hold a two-word [`Style`] for each cell.

use crate::text::buffer::{change_row_length, copy_within};
use crate::text::{Attribute, RgbCell, style::Style};
use core::ops::Range;

/// A cell's word has the glyph in bits 0 to 15, the attribute in the next 8, and then a flag for
/// the cursor.
pub(super) const ATTRIBUTE_SHIFT: u32 = 16;
pub(super) const CURSOR: u32 = 1 << 24;
/// A word that equals no cell, which forces a repaint.
pub(super) const UNKNOWN: u32 = u32::MAX;

/// The words that a cell takes in both halves together, in 16 colours and in full colour.
pub(super) const WORDS_IN_16_COLORS: usize = 2;
pub(super) const WORDS_IN_FULL_COLOR: usize = 6;

/// Consecutive cells of one half.
pub(super) struct Cells<'w> {
    pub words: &'w mut [u32],
    /// Empty if the buffer has room only for 16 colours.
    pub styles: &'w mut [[u32; 2]],
}

/// The printed and the shown cells, for a screen of `count` cells.
#[inline]
pub(super) fn halves(words: &mut [u32], count: usize) -> [Cells<'_>; 2] {
    let (half, full_color_cells) = (words.len() / 2, words.len() / WORDS_IN_FULL_COLOR);
    let (printed, shown) = words.split_at_mut_checked(half).unwrap_or_default();
    let styles_start = if count <= full_color_cells { full_color_cells } else { half };
    [Cells::new(printed, styles_start), Cells::new(shown, styles_start)]
}

impl<'w> Cells<'w> {
    #[inline]
    fn new(half: &'w mut [u32], styles_start: usize) -> Self {
        let (words, styles) = half.split_at_mut_checked(styles_start).unwrap_or_default();
        Self { words, styles: styles.as_chunks_mut().0 }
    }

    #[inline]
    pub fn range(&mut self, range: Range<usize>) -> Cells<'_> {
        Cells {
            words: self.words.get_mut(range.clone()).unwrap_or_default(),
            styles: self.styles.get_mut(range).unwrap_or_default(),
        }
    }

    /// A cell's word and its style.
    #[inline]
    pub fn get(&self, index: usize) -> Option<(u32, Style)> {
        let word = *self.words.get(index)?;
        let plain = Style::of(Attribute((word >> ATTRIBUTE_SHIFT) as u8));
        Some((word, self.styles.get(index).copied().map_or(plain, Style::from_words)))
    }

    #[inline]
    pub fn set(&mut self, index: usize, (word, style): (u32, Style)) {
        if let Some(place) = self.words.get_mut(index) {
            *place = word;
        }
        if let Some(place) = self.styles.get_mut(index) {
            *place = style.to_words();
        }
    }

    /// Sets every cell to `blank`, and then the glyphs of the first ones to `glyphs`.
    pub fn fill(&mut self, blank: RgbCell, glyphs: &[u16]) {
        self.words.fill(word(blank));
        self.styles.fill(blank.style().to_words());
        for (place, &glyph) in self.words.iter_mut().zip(glyphs) {
            *place = word(blank.with_glyph(glyph));
        }
    }

    pub fn copy_within(&mut self, from: usize, to: usize, len: usize) {
        copy_within(self.words, from, to, len);
        copy_within(self.styles, from, to, len);
    }
}

/// Cuts or pads the first `rows` printed rows from `old` cells each to `new`, and blanks all other
/// cells of both halves. `counts` holds the number of cells on the old screen and on the new.
pub(super) fn reshape(
    words: &mut [u32],
    rows: usize,
    [old, new]: [usize; 2],
    counts: [usize; 2],
    blank: RgbCell,
) {
    // The styles are kept only if both screens have room for them.
    let [printed, _] = halves(words, counts[0].max(counts[1]));
    let keeps_styles = !printed.styles.is_empty();
    change_row_length(printed.words, rows, old, new, word(blank));
    change_row_length(printed.styles, rows, old, new, blank.style().to_words());

    let [printed, mut shown] = halves(words, counts[1]);
    if !keeps_styles {
        for (style, word) in printed.styles.iter_mut().zip(printed.words) {
            *style = Style::of(Attribute((*word >> ATTRIBUTE_SHIFT) as u8)).to_words();
        }
    }
    shown.fill(blank, &[]);
}

fn word(cell: RgbCell) -> u32 {
    u32::from(cell.glyph) | u32::from(cell.style().attribute().0) << ATTRIBUTE_SHIFT
}

/// A cell's word with another glyph, and no cursor.
pub(super) fn with_glyph(word: u32, glyph: u16) -> u32 {
    word & !(CURSOR | u32::from(u16::MAX)) | u32::from(glyph)
}
