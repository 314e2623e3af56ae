//! Scrolls a console, by mapping the rows of its screen to rows of video memory.
//!
//! The screen is a window that moves down through memory as the CRTC's start address changes. At
//! the end of memory its rows are copied back to the start. Below the line compare (a split screen)
//! the card always shows the start of memory, so a status line is stored there, and the window
//! stays clear of it.
//!
//! A surface with no spare memory keeps the window at row 0, and copies its rows on each scroll.
//! Its status line is simply the last row.

use super::{code, history::History};
use crate::text::surface::{Cursor, Grid, Layout, Run};
use crate::text::{CursorShape, Position, RgbCell, buffer::Buffer, style::Style};

/// The row of memory that shows first below a split.
const ROW_BELOW_SPLIT: u16 = 0;

pub(in crate::draw::text) struct Viewport<'a, G: ?Sized> {
    /// The row of memory at the top of the screen.
    pub(super) window_top: u16,
    /// The rows that scroll: all but a status line.
    pub(super) rows: u16,
    /// The cursor as the surface shows it now.
    pub(super) cursor: Option<Cursor>,
    /// How many rows the view is scrolled back.
    pub(super) scrolled_back: usize,
    /// The font came from `Console::set_font`, and is not the surface's default.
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

    /// The first row of memory that the window may use. The rows before it show below the split:
    /// the status line, and a partial row if there is one.
    fn first_window_row(&self) -> u16 {
        match (self.is_split(), self.layout.partial_row) {
            (false, _) => 0,
            (true, false) => 1,
            (true, true) => 2,
        }
    }

    /// The row of memory that shows a row of the screen, or the partial row after the last.
    fn row_in_memory(&self, row: u16) -> u16 {
        match row.checked_sub(self.rows) {
            Some(below) if self.is_split() => ROW_BELOW_SPLIT + below,
            _ => self.window_top + row,
        }
    }

    /// Erases the cursor, and returns the view from the scrollback. Call this before every change.
    pub fn begin_change(&mut self) {
        self.scroll_view_to(0);
    }

    /// Shows the cursor at `at`. Call this after every change.
    pub fn end_change(&mut self, at: Position, shape: CursorShape, shown: bool) {
        let at = Position::new(at.column, self.window_top + at.row);
        self.cursor = (shown && self.scrolled_back == 0).then_some(Cursor { at, shape });
        self.grid.place_cursor(&self.layout, self.cursor.as_ref());
    }

    /// Erases the cursor, and shows the screen scrolled `back` rows into the past.
    pub(super) fn scroll_view_to(&mut self, back: usize) {
        if let Some(cursor) = self.cursor.take() {
            self.grid.erase_cursor(&self.layout, cursor);
        }
        if back != self.scrolled_back {
            self.scrolled_back = back;
            (0..self.rows).for_each(|row| self.draw_from_history(row, back));
        }
    }

    /// Starts a history in `buffer`, with the text that is on the screen.
    pub(super) fn start_history(&mut self, buffer: Buffer<'a>) {
        let size = self.layout.size;
        let mut history = History::new(buffer, size.width.into(), size.height.into());
        let blank = RgbCell::new(self.layout.space, Style::NORMAL);
        for row in 0..size.height {
            for (index, column) in history.row(row.into(), 0).zip(0..size.width) {
                let cell = self.recover_cell(Position::new(column, row));
                history.cells.set(index, cell.unwrap_or(blank));
            }
        }
        self.history = history;
    }

    /// Draws a row of the screen, scrolled `back` rows into the past.
    fn draw_from_history(&mut self, row: u16, back: usize) {
        let in_memory = self.row_in_memory(row);
        let Self { history, grid, layout, .. } = self;
        history.draw_row(row, back, layout, in_memory, &mut |run| grid.draw(layout, run));
    }

    /// Redraws the whole live screen from the history, whatever the surface showed before.
    pub fn redraw(&mut self) {
        self.window_top = self.first_window_row();
        self.scrolled_back = 0;
        self.cursor = None;
        (0..self.layout.size.height).for_each(|row| self.draw_from_history(row, 0));
        self.show_window_and_status();
    }

    /// The cell that shows at `at`, if it can be read. `at` must be on the screen.
    pub fn cell(&mut self, at: Position) -> Option<RgbCell> {
        let cell = self.coded_cell(at)?;
        Some(cell.with_glyph(code::glyph(&self.layout.font, cell.glyph)))
    }

    /// As [`cell`](Self::cell), with a [code] in place of the glyph.
    pub fn coded_cell(&mut self, at: Position) -> Option<RgbCell> {
        if self.history.is_enabled() {
            let back = if at.row < self.rows { self.scrolled_back } else { 0 };
            return self.history.cells.iter(self.history.rest_of_row(at, back)).next();
        }
        self.grid.cell(Position { row: self.row_in_memory(at.row), ..at })
    }

    /// As [`coded_cell`](Self::coded_cell), but on a canvas it falls back to recognizing the
    /// pixels. The cursor must have been erased.
    pub fn recover_cell(&mut self, at: Position) -> Option<RgbCell> {
        let in_memory = Position { row: self.row_in_memory(at.row), ..at };
        self.coded_cell(at)
            .or_else(|| self.grid.cell_from_pixels(&self.layout, in_memory).map(RgbCell::from))
    }

    /// Draws a cell that has a [code] in place of the glyph.
    pub fn draw_coded_cell(&mut self, at: Position, cell: RgbCell) {
        self.draw(Run::new(at, &[code::glyph(&self.layout.font, cell.glyph)], cell.style()));
        if let Some(index) = self.history.rest_of_row(at, 0).next() {
            self.history.cells.set(index, cell);
        }
    }

    /// Draws a run whose row counts from the top of the screen.
    pub fn draw(&mut self, mut run: Run<'_>) {
        self.history.record(&run, &self.layout);
        run.at.row = self.row_in_memory(run.at.row);
        self.grid.draw(&self.layout, &run);
    }

    /// Erases from `from` up to the column `end`, exclusive. `end` must not be left of `from`.
    pub fn erase(&mut self, from: Position, end: u16, style: Style) {
        self.draw(Run::blank(from, end.min(self.columns()) - from.column, style));
    }

    pub(super) fn erase_row(&mut self, row: u16, style: Style) {
        self.erase(Position::new(0, row), self.columns(), style);
    }

    /// Clears the partial row below the last full one, if the screen has one.
    pub(super) fn erase_partial_row(&mut self) {
        if self.layout.partial_row {
            let at = Position::new(0, self.row_in_memory(self.layout.size.height));
            self.grid.draw(&self.layout, &Run::blank(at, self.columns(), Style::NORMAL));
        }
    }

    /// Moves everything up a row, and erases the last.
    pub fn scroll(&mut self, style: Style) {
        self.history.advance(self.rows);
        self.window_top += 1;
        let is_at_end = self.window_top + self.layout.size.height >= self.layout.memory_rows;
        if is_at_end || !self.scrolls_in_hardware() {
            self.move_window(self.first_window_row(), self.rows - 1);
        }
        self.erase_row(self.rows - 1, style);
        if !self.has_status() {
            self.erase_partial_row();
        }
        self.show_window();
    }

    /// Moves the window to row `top` of video memory, and copies its first `rows` rows there.
    fn move_window(&mut self, top: u16, rows: u16) {
        for step in 0..rows {
            // Copy in the order that reads each row before it is overwritten.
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
        self.erase_partial_row();
        if self.is_split() {
            self.grid.split_after(&self.layout, Some(self.rows));
        }
    }

    /// Reserves the last row for a status line, without drawing it. The screen needs two rows.
    pub(super) fn add_status(&mut self) {
        self.rows -= 1;
        if self.window_top < self.first_window_row() {
            self.move_window(self.first_window_row(), self.rows);
        }
        self.show_window_and_status();
    }

    /// Turns the last row and its text into a status line. The window must be at row 0.
    pub(super) fn make_last_row_status(&mut self) {
        self.rows -= 1;
        if self.is_split() {
            self.move_window(self.first_window_row(), self.rows + 1);
            self.grid.copy_row(&self.layout, self.window_top + self.rows, ROW_BELOW_SPLIT);
        }
        self.show_window_and_status();
    }

    /// Returns the status line's row to the window, with the text still in it.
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

    /// Moves the picture to the start of memory, and ends the split.
    #[inline(never)] // Saves stack in `Console::release`, which holds the console by value.
    pub(super) fn move_to_start_of_memory(&mut self) {
        self.remove_status();
        if self.window_top != 0 {
            self.move_window(0, self.rows);
            self.show_window_without_status();
        }
    }

    fn show_window_without_status(&mut self) {
        self.erase_partial_row();
        self.show_window();
    }
}
