//! The cells of a console in the caller's memory: a ring of rows that holds the screen and what
//! has left it.

use super::batch::MOST_GLYPHS;
use crate::text::surface::{Layout, Run};
use crate::text::{Cell, Error, Position};
use crate::units::Size;

#[derive(Default)]
pub(in crate::text) struct History<'a> {
    pub(super) cells: &'a mut [Cell],
    pub(super) rows: usize,
    /// 0 while nothing is kept.
    pub(super) width: usize,
    /// The row of the ring that is the top of the screen.
    pub(super) top: usize,
    /// How many rows there is room for above the screen.
    pub room: usize,
    /// How many rows there are above the screen.
    pub kept: usize,
    code: Option<&'static Code>,
}

/// Pointers, so that only a kernel that has scrollback holds the code for it.
struct Code {
    keep: fn(&mut History<'_>, &Run<'_>, &Layout<'_>),
    recall: fn(&mut History<'_>, u16, usize, &mut Draw<'_>),
    advance: fn(&mut History<'_>, u16),
}

type Draw<'d> = dyn FnMut(Run<'_>) + 'd;

static CODE: Code = Code {
    keep: |history, run, layout| {
        for (step, cell) in history.cells(run.at, 0).iter_mut().take(run.len.into()).enumerate() {
            *cell = Cell::new(run.glyph(step, layout), run.attribute);
        }
    },
    recall: |history, rows, back, draw| {
        (0..rows).for_each(|row| history.recall_row(row, back, draw));
    },
    advance: |history, rows| {
        history.top = if history.top + 1 < history.rows { history.top + 1 } else { 0 };
        history.kept = history.room.min(history.kept + 1);
        if usize::from(rows) < history.rows - history.room {
            // The status line stays below the rows that scroll.
            history.copy_row(rows - 1, rows);
        }
    },
};

impl<'a> History<'a> {
    /// Fails unless `cells` cells hold a screen and `spare` more rows.
    pub fn require_room(cells: usize, screen: Size, spare: usize) -> Result<(), Error> {
        let needed = usize::from(screen.width).saturating_mul(usize::from(screen.height) + spare);
        let bytes = needed.saturating_mul(size_of::<Cell>());
        if cells < needed { Err(Error::BufferTooSmall(bytes)) } else { Ok(()) }
    }

    /// A history with nothing above the screen. `cells` has room for the screen.
    pub fn new(cells: &'a mut [Cell], screen: Size) -> Self {
        let width = usize::from(screen.width);
        let rows = cells.len().checked_div(width).unwrap_or(0);
        let room = rows.saturating_sub(screen.height.into());
        Self { cells, rows, width, top: 0, room, kept: 0, code: Some(&CODE) }
    }

    /// Whether the console has been lent memory.
    pub fn is_on(&self) -> bool {
        self.code.is_some()
    }

    /// Starts afresh for a screen of another size.
    pub fn restart(&mut self, screen: Size) {
        if self.is_on() {
            *self = Self::new(core::mem::take(&mut self.cells), screen);
        }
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

    /// The top row leaves the screen, of which `rows` scroll.
    pub fn advance(&mut self, rows: u16) {
        if let Some(code) = self.code {
            (code.advance)(self, rows);
        }
    }

    /// Draws one row of the screen as it was `back` rows ago.
    pub fn recall_row(&mut self, row: u16, back: usize, draw: &mut Draw<'_>) {
        Run::split::<{ MOST_GLYPHS / 4 }>(self.cells(Position::new(0, row), back), row, draw);
    }

    fn start(&self, row: u16, back: usize) -> usize {
        let row = self.top + self.rows + usize::from(row) - back;
        row.checked_rem(self.rows).map_or(0, |row| row * self.width)
    }

    /// The cells from `at` to the end of its row, as the screen was `back` rows ago.
    pub fn cells(&mut self, at: Position, back: usize) -> &mut [Cell] {
        let start = self.start(at.row, back);
        self.cells.get_mut(start + usize::from(at.column)..start + self.width).unwrap_or_default()
    }

    /// Copies one row of the live screen to another.
    pub fn copy_row(&mut self, from: u16, to: u16) {
        let (from, to) = (self.start(from, 0), self.start(to, 0));
        copy_within(self.cells, from, to, self.width);
    }
}

/// As the slice's own method, but it does nothing unless both ranges are inside.
pub(in crate::text) fn copy_within<T: Copy>(items: &mut [T], from: usize, to: usize, len: usize) {
    if items.len().checked_sub(len).is_some_and(|last| from.max(to) <= last) {
        let start = items.as_mut_ptr();
        // SAFETY: both ranges end inside the slice, and `copy` lets them overlap.
        unsafe { core::ptr::copy(start.add(from), start.add(to), len) };
    }
}
