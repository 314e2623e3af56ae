//! Scrollback: a ring of rows that holds the screen and what has left it.

use crate::text::{Cell, Position};
use crate::units::Size;

#[derive(Default)]
pub(super) struct History<'a> {
    /// A whole number of rows, or empty for no scrollback.
    cells: &'a mut [Cell],
    /// The cells of `cells` that are in use.
    len: usize,
    width: usize,
    /// Where the top row of the screen is.
    top: usize,
    /// How many rows there is room for above the screen.
    room: usize,
    /// How many rows there are above the screen.
    pub kept: usize,
}

impl<'a> History<'a> {
    /// An empty history, or one that keeps nothing if `cells` cannot hold a screen and a row.
    pub fn new(cells: &'a mut [Cell], screen: Size) -> Self {
        let width = usize::from(screen.width);
        let rows = cells.len().checked_div(width).unwrap_or(0);
        let room = rows.saturating_sub(screen.height.into());
        let len = if room == 0 { 0 } else { rows * width };
        Self { cells, len, width, top: 0, room, kept: 0 }
    }

    /// Starts afresh for a screen of another size.
    pub fn resize(&mut self, screen: Size) {
        *self = Self::new(core::mem::take(&mut self.cells), screen);
    }

    /// The cells from `at` to the end of its row, as the screen was `back` rows ago.
    pub fn cells(&mut self, at: Position, back: usize) -> &mut [Cell] {
        let ahead = self.top + self.len + usize::from(at.row) * self.width;
        let Some(row) = ahead.wrapping_sub(back * self.width).checked_rem(self.len) else {
            return &mut [];
        };
        self.cells.get_mut(row + usize::from(at.column)..row + self.width).unwrap_or_default()
    }

    /// The top row leaves the screen.
    pub fn advance(&mut self) {
        self.top = (self.top + self.width).checked_rem(self.len).unwrap_or(0);
        self.kept = self.room.min(self.kept + 1);
    }
}
