//! Converts a console's history to a screen of another size or font, in place.
//!
//! Text that does not fit the new screen stays in the buffer, out of view. Text is dropped only
//! when the buffer is full, and then the oldest scrollback goes first.

use super::code::Recoder;
use super::history::History;
use super::printer::Printer;
use crate::text::surface::{Grid, Layout};
use crate::text::{Position, RgbCell, style::Style};

/// A change of layout. The history has room for the new screen.
pub(super) struct Resize<'l> {
    old: &'l Layout<'l>,
    new: &'l Layout<'l>,
    had_status: bool,
    cursor_row: u16,
}

/// The rows that scroll on a screen of `height` rows. A screen of one row has no status line.
pub(super) fn scrolling_rows(height: u16, with_status: bool) -> u16 {
    if with_status && height > 1 { height - 1 } else { height }
}

impl<'a, G: Grid + ?Sized> Printer<'a, G> {
    /// Switches to `layout`, which the history must have room for. Nothing is drawn.
    pub fn refit(&mut self, layout: Layout<'a>) {
        let view = &mut self.view;
        let had_status = view.has_status();
        let resize =
            Resize { old: &view.layout, new: &layout, had_status, cursor_row: self.cursor.row };
        let row = view.history.refit(&resize);
        view.layout = layout;
        view.rows = scrolling_rows(layout.size.height, had_status);
        self.move_to_row(row);
    }

    /// Puts the cursor in `row` after a change of width. If its column is now out of view, a wrap
    /// becomes pending, so that the next character overwrites nothing.
    pub(super) fn move_to_row(&mut self, row: u16) {
        let columns = self.view.columns();
        let past_cursor =
            if self.wrap_pending { self.columns_out_of_view.saturating_add(1) } else { 0 };
        let column = self.cursor.column.saturating_add(past_cursor);
        self.cursor = Position::new(column.min(columns - 1), row);
        self.wrap_pending = column >= columns;
        self.columns_out_of_view = column.saturating_sub(columns);
        self.last_glyph = None;
    }
}

/// Converts `history` to the new font and size, and returns the cursor's row on the new screen.
pub(super) fn refit(history: &mut History<'_>, resize: &Resize<'_>) -> u16 {
    let mut recoder = Recoder::new(&resize.old.font, &resize.new.font);
    history.cells.recode(usize::MAX, |code| recoder.code(code));
    if resize.old.size == resize.new.size { resize.cursor_row } else { history.reshape(resize) }
}

impl History<'_> {
    /// Rearranges the ring for a screen of another size, and returns the cursor's row on it.
    fn reshape(&mut self, resize: &Resize<'_>) -> u16 {
        let size = resize.new.size;
        let blank = RgbCell::new(resize.new.space, Style::NORMAL);
        let height = usize::from(size.height);
        let scrolling = usize::from(scrolling_rows(size.height, resize.had_status));
        let has_status = scrolling < height;

        // Measure the text. From here on, rows are numbered from the oldest.
        let status_row = self.unwrap_ring(resize.had_status);
        let cursor = self.scrollback + usize::from(resize.cursor_row);
        let used = |row| self.used_cells(row, |cell| cell != blank);
        let text_end = (cursor..status_row).rfind(|&row| used(row) > 0).unwrap_or(cursor) + 1;
        let mut longest = (0..text_end).map(used).max().unwrap_or(0);
        if has_status {
            longest = longest.max(self.used_cells(status_row, |cell| cell.glyph != blank.glyph));
        }

        let old_width = self.width;
        let max_width = self.cells.len().checked_div(height).unwrap_or(0);
        let width = longest.max(size.width.into()).min(max_width);
        let mut new = Self::new(core::mem::take(&mut self.cells), width, height);

        // Choose the top row. Rows that were pushed up return if they fit, and the cursor stays in
        // view.
        let blank_rows = |top: usize| scrolling.saturating_sub(text_end - top);
        let old_top = (self.scrollback + self.pulled_down).min(cursor);
        let returning = self.pushed_up.min(old_top).min(blank_rows(old_top));
        let best_top = (old_top - returning).max((cursor + 1).saturating_sub(scrolling));
        new.pushed_up = (self.pushed_up + best_top).saturating_sub(old_top);
        // If the larger screen leaves no room for some scrollback, show it in place of blank rows.
        new.pulled_down = best_top.saturating_sub(new.scrollback_room()).min(blank_rows(best_top));
        let top = best_top - new.pulled_down;
        new.below = text_end.saturating_sub(top + scrolling).min(new.scrollback_room());
        new.scrollback = top.min(new.scrollback_room());
        new.top = new.scrollback;
        *self = new;

        // Move the surviving rows to the start of the buffer, and give them the new width.
        let oldest = top - self.scrollback;
        let count = text_end.min(top + scrolling + self.below) - oldest;
        self.cells.copy_within(oldest * old_width, 0, count * old_width);
        if has_status {
            self.cells.copy_within(status_row * old_width, count * old_width, old_width);
        }
        self.cells.change_row_length(count + usize::from(has_status), old_width, width, blank);
        if has_status {
            self.move_row(count, self.scrollback + scrolling);
            self.pad_status(scrolling, old_width, blank.glyph);
        }
        (cursor - top) as u16
    }

    /// Rotates the ring so that the oldest row comes first, and moves the status line after all
    /// other rows. Returns the number of those other rows.
    fn unwrap_ring(&mut self, has_status: bool) -> usize {
        let oldest = self.start(0, self.scrollback);
        self.cells.rotate_left(0..self.ring_rows * self.width, oldest);
        let rows = self.scrollback + self.screen_rows + self.below - usize::from(has_status);
        if has_status {
            self.move_row(self.scrollback + self.screen_rows - 1, rows);
        }
        rows
    }

    /// The length of a row of the ring, up to its last cell that is in use.
    fn used_cells(&self, row: usize, is_used: impl Fn(RgbCell) -> bool) -> usize {
        let is_used =
            |column: &usize| self.cells.get(row * self.width + column).is_some_and(&is_used);
        (0..self.width).rfind(is_used).map_or(0, |last| last + 1)
    }

    /// Moves a row of the ring to another position. The rows in between close the gap.
    fn move_row(&mut self, from: usize, to: usize) {
        let rows = from.min(to) * self.width..(from.max(to) + 1) * self.width;
        let by = if from < to { self.width } else { (from - to) * self.width };
        self.cells.rotate_left(rows, by);
    }

    /// Extends the status line's colours from `column` to the end of its row.
    fn pad_status(&mut self, row: usize, column: usize, space: u16) {
        let row = self.row(row, 0);
        if let Some(last) = self.cells.get((row.start + column).wrapping_sub(1)) {
            self.cells.fill(row.start + column..row.end, last.with_glyph(space));
        }
    }
}
