//! Carries the cells in memory over to a screen of another size or font.
//!
//! What the new screen has no room for stays in memory, out of view. Only when the memory is full
//! does anything go, and then the oldest scrollback goes first.

use super::code::Recoder;
use super::history::{History, change_row_length, copy_within};
use super::printer::Printer;
use crate::text::surface::{Grid, Layout};
use crate::text::{Attribute, Cell, Position};

/// A change of layout. The history has room for the new screen.
pub(super) struct Resize<'l> {
    old: &'l Layout<'l>,
    new: &'l Layout<'l>,
    had_status: bool,
    cursor_row: u16,
}

/// The rows that scroll on a screen of `height` rows. One of a single row has no status line.
pub(super) fn scrolling_rows(height: u16, with_status: bool) -> u16 {
    height - u16::from(with_status && height > 1)
}

impl<'a, G: Grid + ?Sized> Printer<'a, G> {
    /// Takes `layout`, for which the history has room. Nothing is drawn.
    pub fn refit(&mut self, layout: Layout<'a>) {
        let view = &mut self.view;
        let (had_status, cursor_row) = (view.has_status(), self.cursor.row);
        let resize = Resize { old: &view.layout, new: &layout, had_status, cursor_row };
        let row = view.history.refit(&resize);
        (view.layout, view.rows) = (layout, scrolling_rows(layout.size.height, had_status));
        self.keep_column_in(row);
    }

    /// Puts the cursor in `row` after the width has changed, so that it overwrites nothing. If its
    /// column is out of view, a wrap becomes due.
    pub(super) fn keep_column_in(&mut self, row: u16) {
        let columns = self.view.columns();
        let past_cursor =
            if self.wrap_due { self.columns_out_of_view.saturating_add(1) } else { 0 };
        let column = self.cursor.column.saturating_add(past_cursor);
        self.cursor = Position::new(column.min(columns - 1), row);
        self.wrap_due = column >= columns;
        self.columns_out_of_view = column.saturating_sub(columns);
        self.last = None;
    }
}

/// Tells in which row of the new screen the cursor is.
pub(super) fn refit(history: &mut History<'_>, resize: &Resize<'_>) -> u16 {
    let mut recoder = Recoder::new(&resize.old.font, &resize.new.font);
    history.cells.iter_mut().for_each(|cell| cell.glyph = recoder.code(cell.glyph));
    if resize.old.size == resize.new.size { resize.cursor_row } else { history.reshape(resize) }
}

impl History<'_> {
    fn reshape(&mut self, resize: &Resize<'_>) -> u16 {
        let (size, blank) = (resize.new.size, Cell::new(resize.new.space, Attribute::NORMAL));
        let height = usize::from(size.height);
        let scrolling = usize::from(scrolling_rows(size.height, resize.had_status));
        let has_status = scrolling < height;

        // From here on, rows count from the oldest.
        let status_row = self.straighten(resize.had_status);
        let cursor = self.kept + usize::from(resize.cursor_row);
        let used = |row| self.used_cells(row, |cell| *cell != blank);
        let end = (cursor..status_row).rfind(|&row| used(row) > 0).unwrap_or(cursor) + 1;
        let mut longest = (0..end).map(used).max().unwrap_or(0);
        if has_status {
            longest = longest.max(self.used_cells(status_row, |cell| cell.glyph != blank.glyph));
        }

        let old_width = self.width;
        let widest = self.cells.len().checked_div(height).unwrap_or(0);
        let width = longest.max(size.width.into()).min(widest);
        let mut new = Self::new(core::mem::take(&mut self.cells), width, height);

        // Rows that were pushed up return if there is room, and the cursor stays in view.
        let blank_rows = |top: usize| scrolling.saturating_sub(end - top);
        let old_top = (self.kept + self.pulled_down).min(cursor);
        let returning = self.pushed_up.min(old_top).min(blank_rows(old_top));
        let best_top = (old_top - returning).max((cursor + 1).saturating_sub(scrolling));
        new.pushed_up = (self.pushed_up + best_top).saturating_sub(old_top);
        // Scrollback for which a larger screen leaves no room takes the place of blank rows.
        new.pulled_down = best_top.saturating_sub(new.room()).min(blank_rows(best_top));
        let top = best_top - new.pulled_down;
        new.below = end.saturating_sub(top + scrolling).min(new.room());
        new.kept = top.min(new.room());
        new.top = new.kept;
        *self = new;

        let oldest = top - self.kept;
        let count = end.min(top + scrolling + self.below) - oldest;
        copy_within(self.cells, oldest * old_width, 0, count * old_width);
        if has_status {
            copy_within(self.cells, status_row * old_width, count * old_width, old_width);
        }
        change_row_length(self.cells, count + usize::from(has_status), old_width, width, blank);
        if has_status {
            self.move_row(count, self.kept + scrolling);
            self.pad_status(scrolling, old_width, blank.glyph);
        }
        (cursor - top) as u16
    }

    /// Turns the ring so that the oldest row is its first, and moves the status line after all
    /// other rows. Tells how many those are.
    fn straighten(&mut self, has_status: bool) -> usize {
        let oldest = self.start(0, self.kept);
        rotate_left(self.cells.get_mut(..self.ring_rows * self.width).unwrap_or_default(), oldest);
        let rows = self.kept + self.screen_rows + self.below - usize::from(has_status);
        if has_status {
            self.move_row(self.kept + self.screen_rows - 1, rows);
        }
        rows
    }

    /// The length of a row of the ring, up to its last cell that is in use.
    fn used_cells(&self, row: usize, is_used: impl Fn(&Cell) -> bool) -> usize {
        let cells = self.cells.get(row * self.width..(row + 1) * self.width).unwrap_or_default();
        cells.iter().rposition(is_used).map_or(0, |last| last + 1)
    }

    /// Moves a row of the ring to another place. The rows in between close the gap.
    fn move_row(&mut self, from: usize, to: usize) {
        let rows = from.min(to) * self.width..(from.max(to) + 1) * self.width;
        let by = if from < to { self.width } else { (from - to) * self.width };
        rotate_left(self.cells.get_mut(rows).unwrap_or_default(), by);
    }

    /// Carries the colours of the status line on from `column` to the end of its row.
    fn pad_status(&mut self, row: usize, column: usize, space: u16) {
        if let Some(([.., last], rest)) = self.row_mut(row, 0).split_at_mut_checked(column) {
            rest.fill(Cell::new(space, last.attribute));
        }
    }
}

/// As the slice's own method, which can panic and takes a buffer on the stack.
fn rotate_left(cells: &mut [Cell], by: usize) {
    if let Some((first, second)) = cells.split_at_mut_checked(by) {
        first.reverse();
        second.reverse();
        cells.reverse();
    }
}
