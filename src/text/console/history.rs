//! Scrollback: a ring of rows that holds the screen and what has left it.

use crate::text::surface::{Layout, Run};
use crate::text::{Cell, Position};
use crate::units::Size;

#[derive(Default)]
pub(super) struct History<'a> {
    cells: &'a mut [Cell],
    rows: usize,
    /// 0 while nothing is kept.
    width: usize,
    /// The row of the ring that is the top of the screen.
    top: usize,
    /// How many rows there is room for above the screen.
    room: usize,
    /// How many rows there are above the screen.
    pub kept: usize,
    code: Option<&'static Code>,
}

/// Pointers, so that only a kernel that has scrollback holds the code for it.
struct Code {
    keep: fn(&mut History<'_>, &Run<'_>, &Layout<'_>),
    recall: fn(&mut History<'_>, u16, usize, &mut Draw<'_>),
}

type Draw<'d> = dyn FnMut(Run<'_>) + 'd;

static CODE: Code = Code {
    keep: |history, run, layout| {
        for (step, cell) in history.cells(run.at, 0).iter_mut().take(run.len.into()).enumerate() {
            *cell = Cell::new(run.glyph(step, layout), run.attribute);
        }
    },
    recall: |history, rows, back, draw| {
        for row in 0..rows {
            for (cell, column) in history.cells(Position::new(0, row), back).iter().zip(0..u16::MAX)
            {
                draw(Run::new(Position::new(column, row), &[cell.glyph], cell.attribute));
            }
        }
    },
};

impl<'a> History<'a> {
    /// An empty history, or one that keeps nothing if `cells` cannot hold a screen and a row.
    pub fn new(cells: &'a mut [Cell], screen: Size) -> Self {
        let width = usize::from(screen.width);
        let rows = cells.len().checked_div(width).unwrap_or(0);
        let room = rows.saturating_sub(screen.height.into());
        let width = if room == 0 { 0 } else { width };
        Self { cells, rows, width, top: 0, room, kept: 0, code: Some(&CODE) }
    }

    /// Starts afresh for a screen of another size.
    pub fn resize(&mut self, screen: Size) {
        *self = Self::new(core::mem::take(&mut self.cells), screen);
    }

    /// Notes a run that is drawn on the live screen.
    pub fn keep(&mut self, run: &Run<'_>, layout: &Layout<'_>) {
        if let Some(code) = self.code {
            (code.keep)(self, run, layout);
        }
    }

    /// Draws the first `rows` of the screen as it was `back` rows ago.
    pub fn recall(&mut self, rows: u16, back: usize, draw: &mut Draw<'_>) {
        if let Some(code) = self.code {
            (code.recall)(self, rows, back, draw);
        }
    }

    /// The cells from `at` to the end of its row, as the screen was `back` rows ago.
    pub fn cells(&mut self, at: Position, back: usize) -> &mut [Cell] {
        let row = self.top + self.rows + usize::from(at.row) - back;
        let start = row.checked_rem(self.rows).map_or(0, |row| row * self.width);
        self.cells.get_mut(start + usize::from(at.column)..start + self.width).unwrap_or_default()
    }

    /// The top row leaves the screen.
    pub fn advance(&mut self) {
        self.top = if self.top + 1 < self.rows { self.top + 1 } else { 0 };
        self.kept = self.room.min(self.kept + 1);
    }
}
