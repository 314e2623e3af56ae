//! Saves and restores the screen for the terminal's alternate screen. The copy survives a change of
//! screen size or font in between.

use super::history::draw_codes;
use super::{code, printer::Printer, viewport::Viewport};
use crate::text::surface::{Grid, Layout};
use crate::text::{Position, RgbCell, buffer::Buffer};
use crate::units::Size;
use core::ops::Range;

impl<G: Grid + ?Sized> Viewport<'_, G> {
    /// Forgets the rows that a smaller screen pushed out of view. Erase the screen afterwards.
    pub fn drop_pushed_up(&mut self) {
        self.history.drop_pushed_up(self.rows);
    }
}

impl<G: Grid + ?Sized> Printer<'_, G> {
    /// Copies the scrolling rows into `buffer`, with the hidden text beside and below them if there
    /// is room. Returns the size of the copy, or `None` if not even the screen fits.
    pub fn save_screen(&mut self, buffer: &mut Buffer<'_>) -> Option<Size> {
        let view = &mut self.view;
        let shown = Size::new(view.columns(), view.rows());
        let whole = Size::new(
            shown.width.max(view.history.width as u16),
            shown.height.saturating_add(view.history.below as u16),
        );
        let fits = |size: &Size| buffer.require_room(*size, 0).is_ok();
        let size = [whole, shown].into_iter().find(fits)?;
        for row in 0..size.height {
            let places = saved_row(size, row);
            let is_past_status = view.has_status() && row >= shown.height;
            let row = if is_past_status { row + 1 } else { row };
            for (column, index) in (0..size.width).zip(places) {
                let cell = view.coded_cell(Position::new(column, row)).unwrap_or_default();
                buffer
                    .set(index, cell.with_glyph(code::to_portable(&view.layout.font, cell.glyph)));
            }
        }
        Some(size)
    }

    /// Restores a copy of `size`, and returns the new position of its row `cursor_row`. If the
    /// screen's size has changed, the caller must erase it first.
    pub fn restore_screen(&mut self, buffer: &mut Buffer<'_>, size: Size, cursor_row: u16) -> u16 {
        let count = usize::from(size.width) * usize::from(size.height);
        buffer.recode(count, |portable| code::from_portable(&self.view.layout.font, portable));
        let with_status = Size::new(size.width, size.height + u16::from(self.view.has_status()));
        if with_status != self.view.layout.size && self.view.history.can_hold(with_status) {
            let row = self.restore_to_history(buffer, with_status, cursor_row);
            self.view.redraw();
            return row;
        }
        let rows_off_top = (cursor_row + 1).saturating_sub(self.view.rows());
        for row in 0..self.view.rows().min(size.height - rows_off_top) {
            let cells = saved_row(size, row + rows_off_top);
            self.store_row(row, buffer.iter(cells.clone()).take(self.view.columns().into()));
            let Viewport { grid, layout, window_top, .. } = &mut self.view;
            draw_codes(buffer, cells, layout, *window_top + row, &mut |run| grid.draw(layout, run));
        }
        cursor_row - rows_off_top
    }

    /// Loads the copy into the history as a screen of `size`, then refits it to the real screen.
    #[inline(never)] // Its copies of the layout must be off the stack before anything is drawn.
    fn restore_to_history(&mut self, buffer: &Buffer<'_>, size: Size, cursor_row: u16) -> u16 {
        let Self { cursor, wrap_pending, .. } = *self;
        let layout = self.view.layout;
        self.cursor.row = 0;
        self.refit(Layout { size, ..layout });
        (0..self.view.rows())
            .for_each(|row| self.store_row(row, buffer.iter(saved_row(size, row))));
        self.cursor.row = cursor_row;
        self.refit(layout);
        let row = self.cursor.row;
        self.cursor = cursor;
        self.wrap_pending = wrap_pending;
        row
    }

    fn store_row(&mut self, row: u16, cells: impl Iterator<Item = RgbCell>) {
        let history = &mut self.view.history;
        history.cells.store(history.row(row.into(), 0), cells);
    }
}

/// The indices of a row in a copy of `size`.
fn saved_row(size: Size, row: u16) -> Range<usize> {
    let start = usize::from(row) * usize::from(size.width);
    start..start + usize::from(size.width)
}
