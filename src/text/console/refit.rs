//! Carries the cells in memory over to a screen of another size or font.

use super::history::{History, copy_within};
use super::printer::Printer;
use crate::text::surface::{Grid, Layout};
use crate::text::{Attribute, Cell};
use crate::units::Size;

impl<'a, G: Grid> Printer<'a, G> {
    /// Takes `layout`, for which the history has room. Nothing is drawn.
    pub(super) fn refit(&mut self, layout: Layout<'a>) {
        let view = &mut self.view;
        let old = core::mem::replace(&mut view.layout, layout);
        if !old.font.has_order_of(&layout.font) {
            let mut known = None;
            for Cell { glyph, .. } in view.history.cells.iter_mut() {
                // Most cells repeat the one before, and a font's table is slow to search.
                let (_, new) = *match known.filter(|&(seen, _)| seen == *glyph) {
                    Some(pair) => known.insert(pair),
                    None => {
                        let character = old.font.char_of(*glyph);
                        let character = character.unwrap_or(char::REPLACEMENT_CHARACTER);
                        known.insert((*glyph, layout.font.index_or_stand_in(character)))
                    }
                };
                *glyph = new;
            }
        }
        if old.size != layout.size {
            let leaving = (self.cursor.row + 1).saturating_sub(layout.size.height);
            let blank = Cell::new(layout.space, Attribute::NORMAL);
            view.history.reshape(view.rows, leaving, layout.size, blank);
            view.rows = layout.size.height;
            self.move_to(self.cursor.column.into(), (self.cursor.row - leaving).into());
        }
        self.last = None;
    }
}

impl History<'_> {
    /// Keeps the scrollback and the first `rows` of the screen, of which `leaving` join the
    /// scrollback. Rows are cut or padded, and the oldest go if there is no room for them.
    fn reshape(&mut self, rows: u16, leaving: u16, screen: Size, blank: Cell) {
        let (old_width, above) = (self.width, self.kept + usize::from(leaving));
        let (ring, top) = (self.rows, self.top + usize::from(leaving));
        *self = Self::new(core::mem::take(&mut self.cells), screen);
        let (width, kept) = (self.width, above.min(self.room));
        (self.top, self.kept) = (kept, kept);

        // Three reversals turn the ring until the oldest row to be kept is its first.
        let oldest = (top + ring - kept).checked_rem(ring).unwrap_or(0) * old_width;
        for part in [0..oldest, oldest..ring * old_width, 0..ring * old_width] {
            self.cells.get_mut(part).unwrap_or_default().reverse();
        }
        let count = kept + usize::from((rows - leaving).min(screen.height));
        for step in 0..count {
            let row = if width < old_width { step } else { count - 1 - step };
            copy_within(self.cells, row * old_width, row * width, width.min(old_width));
            let padding = row * width + old_width..(row + 1) * width;
            self.cells.get_mut(padding).unwrap_or_default().fill(blank);
        }
        self.cells.get_mut(count * width..).unwrap_or_default().fill(blank);
    }
}
