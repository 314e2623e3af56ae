//! Which rows of video memory are on the screen: scrolling, the status line and scrollback.
//!
//! The screen is a window that moves down through memory by the start address. At the end of
//! memory its rows are copied back to the start. The part of the screen below the line compare
//! always shows the start of memory, so a status line lives there, and the window stays clear of it.
//!
//! A surface with no memory to spare keeps the window at row 0, and copies its rows on each scroll.
//! Its status line is simply the last row.

use super::{code, history::History};
use crate::text::surface::{Cursor, Grid, Layout, Run};
use crate::text::{Attribute, Cell, CursorShape, Position};

/// The row of memory that shows first below a split.
const ROW_BELOW_SPLIT: u16 = 0;

pub(in crate::draw::text) struct Viewport<'a, G: ?Sized> {
    /// The row of memory at the top of the screen.
    pub(super) window_top: u16,
    /// The rows that scroll: all but a status line.
    pub(super) rows: u16,
    /// The cursor as the surface shows it now.
    pub(super) cursor: Option<Cursor>,
    /// How many rows into the scrollback the screen is looking.
    pub(super) scrolled_back: usize,
    /// The font is one that was set on the console, and not the surface's own.
    pub(super) has_own_font: bool,
    pub layout: Layout<'a>,
    pub history: History<'a>,
    pub grid: G,
}

impl<'a, G: Grid> Viewport<'a, G> {
    pub(super) fn new(grid: G, layout: Layout<'a>) -> Self {
        Self {
            window_top: 0,
            rows: layout.size.height,
            cursor: None,
            scrolled_back: 0,
            has_own_font: false,
            layout,
            history: History::default(),
            grid,
        }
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
    pub(super) fn scrolls_in_hardware(&self) -> bool {
        self.layout.memory_rows > self.layout.size.height + 1
    }

    /// Whether the status line is below a split screen.
    fn is_split(&self) -> bool {
        self.has_status() && self.scrolls_in_hardware()
    }

    /// The first row of memory that the window may use. Before it are the rows below the split:
    /// the status line, and one more if part of that shows.
    fn first_window_row(&self) -> u16 {
        if self.is_split() { 1 + u16::from(self.layout.part_row) } else { 0 }
    }

    /// The row of memory that shows a row of the screen, or the partial row after the last.
    fn row_in_memory(&self, row: u16) -> u16 {
        match row.checked_sub(self.rows) {
            Some(below) if self.is_split() => ROW_BELOW_SPLIT + below,
            _ => self.window_top + row,
        }
    }

    /// Comes before any change: takes the cursor away and returns from scrollback.
    pub fn begin_change(&mut self) {
        self.look_back(0);
    }

    /// Comes after any change, and shows the cursor at `at`.
    pub fn end_change(&mut self, at: Position, shape: CursorShape, shown: bool) {
        let at = Position::new(at.column, self.window_top + at.row);
        self.cursor = (shown && self.scrolled_back == 0).then_some(Cursor { at, shape });
        self.grid.place_cursor(&self.layout, self.cursor.as_ref());
    }

    /// Takes the cursor away, and shows the screen as it was `back` rows ago.
    pub(super) fn look_back(&mut self, back: usize) {
        if let Some(cursor) = self.cursor.take() {
            self.grid.lift_cursor(&self.layout, cursor);
        }
        if back != self.scrolled_back {
            self.scrolled_back = back;
            (0..self.rows).for_each(|row| self.draw_from_history(row, back));
        }
    }

    /// Starts to keep the cells in `buffer`, from what is on the screen.
    pub(super) fn start_history(&mut self, buffer: &'a mut [Cell]) {
        let size = self.layout.size;
        let mut history = History::new(buffer, size.width.into(), size.height.into());
        let blank = Cell::new(self.layout.space, Attribute::NORMAL);
        for row in 0..size.height {
            for (cell, column) in history.row_mut(row.into(), 0).iter_mut().zip(0..size.width) {
                *cell = self.recover_cell(Position::new(column, row)).unwrap_or(blank);
            }
        }
        self.history = history;
    }

    /// Draws a row of the screen as it was `back` rows ago.
    fn draw_from_history(&mut self, row: u16, back: usize) {
        let in_memory = self.row_in_memory(row);
        let Self { history, grid, layout, .. } = self;
        history.draw_row(row, back, layout, in_memory, &mut |run| grid.draw(layout, run));
    }

    /// Draws the live screen from the history, on a surface that shows anything.
    pub fn redraw(&mut self) {
        (self.window_top, self.scrolled_back, self.cursor) = (self.first_window_row(), 0, None);
        (0..self.layout.size.height).for_each(|row| self.draw_from_history(row, 0));
        self.show_window_and_status();
    }

    /// The cell that shows at `at`, which is on the screen, if that can be told.
    pub fn cell(&mut self, at: Position) -> Option<Cell> {
        let cell = self.coded_cell(at)?;
        Some(Cell { glyph: code::glyph(&self.layout.font, cell.glyph), ..cell })
    }

    /// As [`cell`](Self::cell), with a [code] in place of the glyph.
    pub fn coded_cell(&mut self, at: Position) -> Option<Cell> {
        if self.history.is_on() {
            let back = if at.row < self.rows { self.scrolled_back } else { 0 };
            return self.history.cells(at, back).first().copied();
        }
        self.grid.cell(Position { row: self.row_in_memory(at.row), ..at })
    }

    /// As [`coded_cell`](Self::coded_cell), but on a canvas it is worked out from the pixels if
    /// need be. The cursor has been taken away.
    pub fn recover_cell(&mut self, at: Position) -> Option<Cell> {
        let in_memory = Position { row: self.row_in_memory(at.row), ..at };
        self.coded_cell(at).or_else(|| self.grid.cell_from_pixels(&self.layout, in_memory))
    }

    /// Draws a cell that has a [code] in place of the glyph.
    pub fn draw_coded_cell(&mut self, at: Position, cell: Cell) {
        self.draw(Run::new(at, &[code::glyph(&self.layout.font, cell.glyph)], cell.attribute));
        if let Some(kept) = self.history.cells(at, 0).first_mut() {
            *kept = cell;
        }
    }

    /// Draws a run whose row counts from the top of the screen.
    pub fn draw(&mut self, mut run: Run<'_>) {
        self.history.keep(&run, &self.layout);
        run.at.row = self.row_in_memory(run.at.row);
        self.grid.draw(&self.layout, &run);
    }

    /// Erases from `from` to just before the column `end`, which is no further left.
    pub fn erase(&mut self, from: Position, end: u16, like: Attribute) {
        self.draw(Run::blank(from, end.min(self.columns()) - from.column, like));
    }

    pub(super) fn erase_row(&mut self, row: u16, like: Attribute) {
        self.erase(Position::new(0, row), self.columns(), like);
    }

    /// Blackens what shows of the row below the last.
    pub(super) fn erase_part_row(&mut self) {
        if self.layout.part_row {
            let at = Position::new(0, self.row_in_memory(self.layout.size.height));
            self.grid.draw(&self.layout, &Run::blank(at, self.columns(), Attribute::NORMAL));
        }
    }

    /// Moves everything up a row, and erases the last.
    pub fn scroll(&mut self, like: Attribute) {
        self.history.advance(self.rows);
        self.window_top += 1;
        let is_at_end = self.window_top + self.layout.size.height >= self.layout.memory_rows;
        if is_at_end || !self.scrolls_in_hardware() {
            self.move_window(self.first_window_row(), self.rows - 1);
        }
        self.erase_row(self.rows - 1, like);
        if !self.has_status() {
            self.erase_part_row();
        }
        self.show_window();
    }

    /// Moves the window to the row `top` of memory, with its first `rows` rows.
    fn move_window(&mut self, top: u16, rows: u16) {
        for step in 0..rows {
            // Each row is read before it is overwritten.
            let row = if top <= self.window_top { step } else { rows - 1 - step };
            self.grid.copy_row(&self.layout, self.window_top + row, top + row);
        }
        self.window_top = top;
    }

    fn show_window(&mut self) {
        if self.scrolls_in_hardware() {
            self.grid.show_from(&self.layout, self.window_top);
        }
    }

    fn show_window_and_status(&mut self) {
        self.show_window();
        self.erase_part_row();
        if self.is_split() {
            self.grid.split_after(&self.layout, Some(self.rows));
        }
    }

    /// Takes the last row for a status line, which is still to be drawn. The screen has two or more.
    pub(super) fn add_status(&mut self) {
        self.rows -= 1;
        if self.window_top < self.first_window_row() {
            self.move_window(self.first_window_row(), self.rows);
        }
        self.show_window_and_status();
    }

    /// Makes the last row a status line, with its text. The window is at the start of memory.
    pub(super) fn make_last_row_status(&mut self) {
        self.rows -= 1;
        if self.is_split() {
            self.move_window(self.first_window_row(), self.rows + 1);
            self.grid.copy_row(&self.layout, self.window_top + self.rows, ROW_BELOW_SPLIT);
        }
        self.show_window_and_status();
    }

    /// Gives the status line's row back to the window, with the text still in it.
    pub(super) fn remove_status(&mut self) {
        if !self.is_split() {
            self.rows = self.layout.size.height;
            return;
        }
        // The window may end at the end of memory, with no room to grow.
        self.move_window(self.first_window_row(), self.rows);
        self.grid.copy_row(&self.layout, ROW_BELOW_SPLIT, self.window_top + self.rows);
        self.rows = self.layout.size.height;
        self.move_window(0, self.rows);
        self.show_window_without_status();
        self.grid.split_after(&self.layout, None);
    }

    /// Leaves the same picture at the start of memory, with no split.
    #[inline(never)] // Its caller has the whole console on the stack.
    pub(super) fn move_to_start_of_memory(&mut self) {
        self.remove_status();
        if self.window_top != 0 {
            self.move_window(0, self.rows);
            self.show_window_without_status();
        }
    }

    fn show_window_without_status(&mut self) {
        self.erase_part_row();
        self.show_window();
    }
}
