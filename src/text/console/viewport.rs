//! Which rows of video memory are on the screen: scrolling, the status line and scrollback.
//!
//! The screen is a window that moves down through memory by the start address. At the end of
//! memory its rows are copied back to the start. The part of the screen below the line compare
//! always shows the start of memory, so a status line lives there, and the window stays clear of it.

use super::history::History;
use crate::font::Font;
use crate::text::surface::{Cursor, Grid, Layout, Run};
use crate::text::{Attribute, Cell, CursorShape, Error, Position};

/// The fields are in the order of their use, since the first 128 bytes take the shortest code.
#[repr(C)]
pub(in crate::text) struct Viewport<'a, G: ?Sized> {
    /// The row of memory at the top of the screen.
    pub(super) top: u16,
    /// The rows that scroll: all but a status line.
    pub(super) rows: u16,
    /// The first row of memory that the window may use.
    pub(super) floor: u16,
    pub(super) cursor: Option<Cursor>,
    /// How many rows back the screen is showing.
    pub(super) back: usize,
    pub layout: Layout<'a>,
    pub history: History<'a>,
    pub grid: G,
}

impl<'a, G: Grid> Viewport<'a, G> {
    pub(super) fn new(grid: G, layout: Layout<'a>) -> Self {
        let (history, rows) = (History::default(), layout.size.height);
        Self { layout, history, back: 0, top: 0, rows, floor: 0, cursor: None, grid }
    }

    /// Starts afresh in `font`, at the start of memory. After an error nothing has changed.
    pub(super) fn use_font(&mut self, font: Font<'a>) -> Result<(), Error> {
        self.look_back(self.back);
        if self.history.is_on() {
            // Scrollback must not end in silence.
            let spare = self.history.room.min(1);
            let size = self.grid.size_in(&self.layout, &font)?;
            History::require_room(self.history.cells.len(), size, spare)?;
        }
        self.layout = self.grid.use_font(&self.layout, font)?;
        self.history.restart(self.layout.size);
        (self.back, self.top, self.rows, self.floor) = (0, 0, self.layout.size.height, 0);
        Ok(())
    }
}

impl<'a, G: Grid + ?Sized> Viewport<'a, G> {
    pub fn columns(&self) -> u16 {
        self.layout.size.width
    }

    /// The rows that scroll.
    pub fn rows(&self) -> u16 {
        self.rows
    }

    pub(super) fn has_status(&self) -> bool {
        self.rows < self.layout.size.height
    }

    /// Whether there is memory to move the window in.
    pub(super) fn pans(&self) -> bool {
        self.layout.memory_rows > self.layout.size.height + 1
    }

    /// Comes before any change: takes the cursor away and returns from scrollback.
    pub fn begin(&mut self) {
        self.look_back(0);
    }

    /// Comes after any change.
    pub fn end(&mut self, at: Position, shape: &CursorShape, shown: bool) {
        self.cursor = None;
        if shown && self.back == 0 {
            let at = Position::new(at.column, self.top + at.row);
            self.cursor = Some(Cursor { at, shape: *shape });
        }
        self.grid.place_cursor(&self.layout, self.cursor.as_ref());
    }

    /// Takes the cursor away, and shows the screen as it was `back` rows ago.
    #[inline(never)]
    pub(super) fn look_back(&mut self, back: usize) {
        if let Some(cursor) = self.cursor.take() {
            self.grid.lift_cursor(&self.layout, cursor);
        }
        if back != core::mem::replace(&mut self.back, back) {
            self.history.recall(self.rows, back, &mut |mut run| {
                run.at.row += self.top;
                self.grid.draw(&self.layout, &run);
            });
        }
    }

    /// Starts to keep `history`, from what is on the screen.
    pub(super) fn start_history(&mut self, mut history: History<'a>) {
        let blank = Cell::new(self.layout.space, Attribute::NORMAL);
        for row in 0..self.layout.size.height {
            let cells = history.cells(Position::new(0, row), 0);
            for (cell, column) in cells.iter_mut().zip(0..self.layout.size.width) {
                *cell = self.cell(Position::new(column, row)).unwrap_or(blank);
            }
        }
        self.history = history;
    }

    /// The cell that shows at `at`, which is on the screen, if that can be told.
    pub fn cell(&mut self, at: Position) -> Option<Cell> {
        if self.history.is_on() {
            let back = if at.row < self.rows { self.back } else { 0 };
            return self.history.cells(at, back).first().copied();
        }
        self.grid.cell(Position { row: self.row_in_memory(at.row), ..at })
    }

    /// Draws a run whose row counts from the top of the screen.
    pub fn draw(&mut self, mut run: Run<'_>) {
        self.history.keep(&run, &self.layout);
        run.at.row += self.top;
        self.grid.draw(&self.layout, &run);
    }

    /// Erases from `from` to just before the column `end`, which is further right.
    pub fn erase(&mut self, from: Position, end: u16, like: Attribute) {
        self.draw(Run::blank(from, end.min(self.columns()) - from.column, like));
    }

    pub(super) fn erase_row(&mut self, row: u16, like: Attribute) {
        self.erase(Position::new(0, row), u16::MAX, like);
    }

    /// Blackens what shows of the row below the last.
    pub(super) fn erase_part_row(&mut self) {
        if self.layout.part_row {
            let row = if self.floor > 0 { 1 } else { self.top + self.layout.size.height };
            let run = Run::blank(Position::new(0, row), self.columns(), Attribute::NORMAL);
            self.grid.draw(&self.layout, &run);
        }
    }

    /// Moves everything up a row, and erases the last.
    pub fn scroll(&mut self, like: Attribute) {
        self.history.advance(self.rows);
        self.top += 1;
        if !self.pans() || self.top + self.layout.size.height >= self.layout.memory_rows {
            self.move_back(self.floor, self.rows() - 1);
        }
        self.erase_row(self.rows() - 1, like);
        if !self.has_status() {
            self.erase_part_row();
        }
        self.show();
    }

    fn show(&mut self) {
        if self.pans() {
            self.grid.show_from(&self.layout, self.top);
        }
    }

    /// Copies the first `rows` of the window back to `top`, and moves the window there.
    fn move_back(&mut self, top: u16, rows: u16) {
        for row in 0..rows {
            self.grid.copy_row(&self.layout, self.top + row, top + row);
        }
        self.top = top;
    }

    /// Takes the last row for a status line. The screen has at least two.
    pub(super) fn add_status(&mut self) {
        self.rows -= 1;
        self.floor = self.floor_below_status();
        if self.top < self.floor {
            for row in (0..self.rows).rev() {
                self.grid.copy_row(&self.layout, self.top + row, self.floor + row);
            }
            self.top = self.floor;
        }
        self.show_with_split();
    }

    pub(super) fn floor_below_status(&self) -> u16 {
        if self.has_status() && self.pans() { 1 + u16::from(self.layout.part_row) } else { 0 }
    }

    /// Points the card at the window and the status line.
    pub(super) fn show_with_split(&mut self) {
        self.show();
        self.erase_part_row();
        if self.floor > 0 {
            self.grid.split_after(&self.layout, Some(self.rows()));
        }
    }

    /// Draws glyphs of the status line, or with none, erases it from `column` on.
    pub(super) fn draw_status(&mut self, column: u16, glyphs: &[u16], like: Attribute) {
        let at = Position::new(column, self.rows);
        let mut run = match glyphs {
            [] => Run::blank(at, self.columns() - column, like),
            _ => Run::new(at, glyphs, like),
        };
        self.history.keep(&run, &self.layout);
        run.at.row = self.row_in_memory(self.rows);
        self.grid.draw(&self.layout, &run);
    }

    /// The row of memory that shows a row of the screen.
    pub(super) fn row_in_memory(&self, row: u16) -> u16 {
        if row >= self.rows && self.pans() { 0 } else { self.top + row }
    }

    /// Gives the status line's row back to the window, with the text still in it.
    pub(super) fn remove_status(&mut self) {
        if self.floor > 0 {
            // The window may end at the end of memory, with no room to grow.
            self.move_back(self.floor, self.rows());
            self.grid.copy_row(&self.layout, 0, self.top + self.rows());
            (self.rows, self.floor) = (self.layout.size.height, 0);
            self.move_back(0, self.rows());
            self.erase_part_row();
            self.show();
            self.grid.split_after(&self.layout, None);
        }
        self.rows = self.layout.size.height;
    }

    /// Leaves the same picture at the start of memory, with no split.
    #[inline(never)] // Its caller has the whole console on the stack.
    pub(super) fn go_home(&mut self) {
        self.remove_status();
        if self.top != 0 {
            self.move_back(0, self.rows());
            self.erase_part_row();
            self.show();
        }
    }
}
