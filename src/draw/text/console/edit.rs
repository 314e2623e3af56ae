//! Moving parts of the screen: what a terminal needs beyond printing.

use super::{history::copy_within, viewport::Viewport};
use crate::text::surface::{Grid, Layout};
use crate::text::{Attribute, Position};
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
    /// Moves `rows` by `count`, and erases what that uncovers. Nothing goes to the scrollback.
    pub fn shift_rows(
        &mut self,
        rows: Range<u16>,
        way: Toward,
        count: u16,
        like: Attribute,
        copy_row: fn(&mut G, &Layout<'_>, u16, u16),
    ) {
        let len = rows.len() as u16;
        for step in 0..len {
            let row = |step| match way {
                Toward::Start => rows.start + step,
                Toward::End => rows.end - 1 - step,
            };
            match step.checked_add(count).filter(|&from| from < len).map(row) {
                Some(from) => {
                    self.history.copy_row(from.into(), row(step).into());
                    copy_row(
                        &mut self.grid,
                        &self.layout,
                        self.window_top + from,
                        self.window_top + row(step),
                    );
                }
                None => self.erase_row(row(step), like),
            }
        }
    }
}

impl<G: Grid> Viewport<'_, G> {
    /// As [`shift_rows`](Self::shift_rows), by the copy that is the faster and the larger.
    pub fn scroll_rows(&mut self, rows: Range<u16>, way: Toward, count: u16, like: Attribute) {
        self.shift_rows(rows, way, count, like, |grid, layout, from, to| {
            grid.copy_cells(
                layout,
                Position::new(0, from),
                Position::new(0, to),
                layout.size.width,
            );
        });
    }

    /// Moves the cells from `at` to the end of its row by `count`, and tells where the gap starts
    /// that this leaves. `count` is no more than those cells.
    pub fn shift_cells(&mut self, at: Position, way: Toward, count: u16) -> Position {
        let len = self.columns() - at.column - count;
        let (from, to, gap) = match way {
            Toward::Start => (count, 0, len),
            Toward::End => (0, count, 0),
        };
        copy_within(self.history.cells(at, 0), from.into(), to.into(), len.into());
        let source = Position::new(at.column + from, self.window_top + at.row);
        self.grid.copy_cells(
            &self.layout,
            source,
            Position { column: at.column + to, ..source },
            len,
        );
        Position { column: at.column + gap, ..at }
    }
}
