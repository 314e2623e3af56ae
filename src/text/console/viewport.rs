//! Which rows of video memory are on the screen: scrolling, the status line and scrollback.
//!
//! The screen is a window that moves down through memory by the start address. At the end of
//! memory its rows are copied back to the start. The part of the screen below the line compare
//! always shows the start of memory, so a status line lives there, and the window stays clear of it.

use super::history::History;
use crate::text::surface::{Cursor, Grid, Layout};
use crate::text::{Attribute, Cell, CursorShape, Position};

pub(in crate::text) struct Viewport<'a> {
    pub layout: Layout<'a>,
    pub(super) history: History<'a>,
    /// How many rows back the screen is showing.
    pub(super) back: usize,
    /// The row of memory at the top of the screen.
    top: u16,
    status: bool,
    /// The font's glyph for a space.
    space: u16,
    cursor: Option<Cursor>,
}

impl<'a> Viewport<'a> {
    pub(super) fn new(layout: Layout<'a>, history: History<'a>) -> Self {
        let space = layout.font.index_or_stand_in(' ');
        Self { layout, history, back: 0, top: 0, status: false, space, cursor: None }
    }

    pub fn columns(&self) -> u16 {
        self.layout.size.width
    }

    /// The rows that scroll.
    pub fn rows(&self) -> u16 {
        self.layout.size.height - u16::from(self.status)
    }

    pub(super) fn has_status(&self) -> bool {
        self.status
    }

    /// Whether there is memory to move the window in.
    fn pans(&self) -> bool {
        self.layout.memory_rows > self.layout.size.height.saturating_add(1)
    }

    /// The first row of memory that the window may use.
    fn floor(&self) -> u16 {
        if self.status && self.pans() { 1 + u16::from(self.layout.part_row) } else { 0 }
    }

    fn in_memory(&self, at: Position) -> Position {
        Position::new(at.column, self.top + at.row)
    }

    /// Comes before any change: takes the cursor away and returns from scrollback.
    pub fn begin(&mut self, grid: &mut dyn Grid) {
        self.look_back(grid, 0);
    }

    /// Comes after any change.
    pub fn end(&mut self, grid: &mut dyn Grid, at: Position, shape: Option<CursorShape>) {
        let at = self.in_memory(at);
        self.cursor = shape.filter(|_| self.back == 0).map(|shape| Cursor { at, shape });
        grid.place_cursor(&self.layout, self.cursor);
    }

    /// Takes the cursor away, and shows the screen as it was `back` rows ago.
    pub(super) fn look_back(&mut self, grid: &mut dyn Grid, back: usize) {
        if let Some(cursor) = self.cursor.take() {
            grid.lift_cursor(&self.layout, cursor);
        }
        if back == core::mem::replace(&mut self.back, back) {
            return;
        }
        for row in 0..self.rows() {
            let cells = self.history.cells(Position::new(0, row), back);
            for (cell, column) in cells.iter().zip(0..self.layout.size.width) {
                let at = Position::new(column, self.top + row);
                grid.draw(&self.layout, at, &[cell.glyph], cell.attribute);
            }
        }
    }

    /// Starts to keep `history`, from what is on the screen.
    pub(super) fn start_history(&mut self, grid: &mut dyn Grid, history: History<'a>) {
        self.history = history;
        let blank = Cell::new(self.space, Attribute::NORMAL);
        for row in 0..self.rows() {
            let cells = self.history.cells(Position::new(0, row), 0);
            for (cell, column) in cells.iter_mut().zip(0..self.layout.size.width) {
                *cell = grid.cell(Position::new(column, self.top + row)).unwrap_or(blank);
            }
        }
    }

    pub fn draw(&mut self, grid: &mut dyn Grid, at: Position, glyphs: &[u16], like: Attribute) {
        for (cell, &glyph) in self.history.cells(at, 0).iter_mut().zip(glyphs) {
            *cell = Cell::new(glyph, like);
        }
        grid.draw(&self.layout, self.in_memory(at), glyphs, like);
    }

    /// Erases from `from` to just before the column `end`.
    pub fn erase(&mut self, grid: &mut dyn Grid, from: Position, end: u16, like: Attribute) {
        let count = end.min(self.columns()).saturating_sub(from.column);
        let blank = Cell::new(self.space, like);
        for cell in self.history.cells(from, 0).iter_mut().take(count.into()) {
            *cell = blank;
        }
        grid.erase(&self.layout, self.in_memory(from), count, blank);
    }

    pub(super) fn erase_row(&mut self, grid: &mut dyn Grid, row: u16, like: Attribute) {
        self.erase(grid, Position::new(0, row), u16::MAX, like);
    }

    /// Blackens what shows of the row below the last.
    pub(super) fn erase_part_row(&self, grid: &mut dyn Grid) {
        if self.layout.part_row {
            let row = if self.floor() > 0 { 1 } else { self.top + self.layout.size.height };
            let blank = Cell::new(self.space, Attribute::NORMAL);
            grid.erase(&self.layout, Position::new(0, row), self.columns(), blank);
        }
    }

    /// Moves everything up a row, and erases the last.
    pub fn scroll(&mut self, grid: &mut dyn Grid, like: Attribute) {
        self.history.advance();
        self.top += 1;
        let end = self.top.saturating_add(self.layout.size.height + 1);
        if !self.pans() || end > self.layout.memory_rows {
            self.move_to(grid, self.floor(), self.rows() - 1);
        }
        self.erase_row(grid, self.rows() - 1, like);
        if !self.status {
            self.erase_part_row(grid);
        }
        self.show(grid);
    }

    fn show(&self, grid: &mut dyn Grid) {
        if self.pans() {
            grid.show_from(&self.layout, self.top);
        }
    }

    /// Copies the first `rows` of the window to `top`, and moves the window there.
    fn move_to(&mut self, grid: &mut dyn Grid, top: u16, rows: u16) {
        if top != self.top {
            for step in 0..rows {
                let row = if top < self.top { step } else { rows - 1 - step };
                grid.copy_row(&self.layout, self.top + row, top + row);
            }
            self.top = top;
        }
    }

    /// Takes the last row for a status line. The screen has at least two.
    pub(super) fn add_status(&mut self, grid: &mut dyn Grid) {
        self.status = true;
        self.move_to(grid, self.top.max(self.floor()), self.rows());
        self.show(grid);
        if self.pans() {
            self.erase_part_row(grid);
            grid.split_after(&self.layout, Some(self.rows()));
        }
    }

    /// The row of memory that holds the status line.
    pub(super) fn status_row(&self) -> u16 {
        if self.pans() { 0 } else { self.rows() }
    }

    /// Gives the status line's row back to the window, with the text still in it.
    pub(super) fn remove_status(&mut self, grid: &mut dyn Grid) {
        if self.status && self.pans() {
            // The window may end at the end of memory, with no room to grow.
            self.move_to(grid, self.floor(), self.rows());
            grid.copy_row(&self.layout, 0, self.top + self.rows());
            self.status = false;
            self.move_to(grid, 0, self.rows());
            self.erase_part_row(grid);
            self.show(grid);
            grid.split_after(&self.layout, None);
        }
        self.status = false;
    }

    /// Leaves the same picture at the start of memory, with no split.
    pub(super) fn go_home(&mut self, grid: &mut dyn Grid) {
        self.remove_status(grid);
        if self.top != 0 {
            self.move_to(grid, 0, self.rows());
            self.erase_part_row(grid);
            self.show(grid);
        }
    }
}
