//! Inserting and deleting rows and cells, for the terminal, ratatui and the panic screen.

use super::viewport::Viewport;
use crate::text::surface::{Grid, Layout};
use crate::text::{Position, style::Style};
use core::ops::Range;

/// Which way rows or cells move.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::draw::text) enum Toward {
    /// Up, or left.
    Start,
    /// Down, or right.
    End,
}

impl<G: Grid + ?Sized> Viewport<'_, G> {
    /// Moves the text in `rows` by `count` rows, and erases the gap. Nothing goes to the
    /// scrollback. `copy_row` copies one row on the surface.
    pub fn shift_rows_with(
        &mut self,
        rows: Range<u16>,
        direction: Toward,
        count: u16,
        style: Style,
        copy_row: fn(&mut G, &Layout<'_>, u16, u16),
    ) {
        let len = rows.len() as u16;
        let row = |step| match direction {
            Toward::Start => rows.start + step,
            Toward::End => rows.end - 1 - step,
        };
        let moved = len.saturating_sub(count);
        for step in 0..moved {
            let (from, to) = (row(step + count), row(step));
            self.history.copy_row(from.into(), to.into());
            copy_row(&mut self.grid, &self.layout, self.window_top + from, self.window_top + to);
        }
        (moved..len).for_each(|step| self.erase_row(row(step), style));
    }
}

impl<G: Grid> Viewport<'_, G> {
    /// [`shift_rows_with`](Self::shift_rows_with) with [`Grid::copy_cells`], which is faster than
    /// [`Grid::copy_row`] but adds more code to a kernel.
    pub fn shift_rows(&mut self, rows: Range<u16>, direction: Toward, count: u16, style: Style) {
        self.shift_rows_with(rows, direction, count, style, |grid, layout, from, to| {
            let (from, to) = (Position::new(0, from), Position::new(0, to));
            grid.copy_cells(layout, from, to, layout.size.width);
        });
    }

    /// Shifts the rest of the row, starting at `at`, by `count` cells, which it must have. Returns
    /// the start of the gap, which the caller must fill.
    pub fn shift_cells(&mut self, at: Position, direction: Toward, count: u16) -> Position {
        let len = self.columns() - at.column - count;
        let (from, to, gap) = match direction {
            Toward::Start => (count, 0, len),
            Toward::End => (0, count, 0),
        };
        let rows_scrolled_back = 0;
        let start = self.history.rest_of_row(at, rows_scrolled_back).start;
        self.history.cells.copy_within(
            start + usize::from(from),
            start + usize::from(to),
            len.into(),
        );
        let source = Position::new(at.column + from, self.window_top + at.row);
        let target = Position { column: at.column + to, ..source };
        self.grid.copy_cells(&self.layout, source, target, len);
        Position { column: at.column + gap, ..at }
    }
}
