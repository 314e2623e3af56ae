//! A console's history, which is its scrollback and a copy of its screen: a ring of rows in the
//! user's buffer.
//!
//! From the oldest row on, the ring holds the scrollback, the rows that scroll, the status line,
//! and any rows that fell below the screen when it shrank. The rows are longer than the screen's if
//! they hold text from a wider screen. The cells hold [codes](super::code).

use super::code;
use super::refit::{self, Resize};
use crate::text::surface::{Layout, Run};
use crate::text::{Position, RgbCell, buffer::Buffer};
use crate::units::Size;
use core::ops::Range;

#[derive(Default)]
pub(in crate::draw::text) struct History<'a> {
    pub(super) cells: Buffer<'a>,
    /// The cells in a row, and the rows in the ring. Both are 0 without a buffer.
    pub(super) width: usize,
    pub(super) ring_rows: usize,
    /// The row of the ring that is the top of the screen.
    pub(super) top: usize,
    /// The rows of the screen, the status line included.
    pub(super) screen_rows: usize,
    /// The rows of scrollback.
    pub scrollback: usize,
    /// How many rows went into the scrollback only because the screen shrank. They return when it
    /// grows.
    pub(super) pushed_up: usize,
    /// How many scrollback rows were moved onto the screen when it grew, because the ring had no
    /// other room for them.
    pub(super) pulled_down: usize,
    /// How many rows fell below the screen when it shrank.
    pub(super) below: usize,
    /// `None` without a buffer.
    operations: Option<&'static Operations>,
}

/// The methods that every console calls, as function pointers, so that only kernels that supply a
/// buffer link their code.
struct Operations {
    record: fn(&mut History<'_>, &Run<'_>, &Layout<'_>),
    advance: fn(&mut History<'_>, u16),
    draw_row: fn(&History<'_>, u16, usize, &Layout<'_>, u16, &mut Draw<'_>),
    refit: fn(&mut History<'_>, &Resize<'_>) -> u16,
}

static OPERATIONS: Operations = Operations { record, advance, draw_row, refit: refit::refit };

type Draw<'d> = dyn FnMut(&Run<'_>) + 'd;

impl<'a> History<'a> {
    /// A history with rows of `width` cells and no scrollback yet. `cells` must hold the screen.
    pub(super) fn new(cells: Buffer<'a>, width: usize, screen_rows: usize) -> Self {
        let ring_rows = cells.len().checked_div(width).unwrap_or(0);
        let operations = Some(&OPERATIONS);
        Self { cells, width, ring_rows, screen_rows, operations, ..Self::default() }
    }

    /// Whether the console has a buffer.
    pub fn is_enabled(&self) -> bool {
        self.operations.is_some()
    }

    /// Whether the buffer can hold a screen of this size.
    pub fn can_hold(&self, screen: Size) -> bool {
        self.cells.require_room(screen, 0).is_ok()
    }

    /// How many rows of scrollback there is room for.
    pub fn scrollback_room(&self) -> usize {
        self.ring_rows.saturating_sub(self.screen_rows + self.below)
    }

    /// Moves to a new buffer, which must hold the screen and one more row. The oldest rows are
    /// dropped if they do not fit.
    pub(super) fn move_to(&mut self, cells: Buffer<'a>) {
        let width = self.width.min(cells.len() / self.screen_rows.saturating_add(1));
        let mut new = Self::new(cells, width, self.screen_rows);
        new.below = self.below.min(new.scrollback_room().saturating_sub(1));
        new.scrollback = self.scrollback.min(new.scrollback_room());
        new.top = new.scrollback;
        new.pushed_up = self.pushed_up;
        new.pulled_down = self.pulled_down;
        for row in 0..new.scrollback + new.screen_rows + new.below {
            let (from, to) = (self.row(row, new.scrollback), new.row(row, new.scrollback));
            new.cells.store(to, self.cells.iter(from));
        }
        *self = new;
    }

    /// Converts the cells to another screen size or font, and returns the cursor's new row.
    pub(super) fn refit(&mut self, resize: &Resize<'_>) -> u16 {
        self.operations.map_or(0, |operations| (operations.refit)(self, resize))
    }

    /// Records a run that is drawn on the screen. An erase that reaches the right edge also erases
    /// the hidden cells beyond it.
    pub(super) fn record(&mut self, run: &Run<'_>, layout: &Layout<'_>) {
        if let Some(operations) = self.operations {
            (operations.record)(self, run, layout);
        }
    }

    /// Scrolls by one row: the top row goes to the scrollback. Only the first `scrolling` rows move
    /// up, so the status line and the rows below it stay.
    pub(super) fn advance(&mut self, scrolling: u16) {
        if let Some(operations) = self.operations {
            (operations.advance)(self, scrolling);
        }
    }

    /// Draws `row` of the screen, scrolled `back` rows into the past, on row `to` of video memory.
    pub(super) fn draw_row(
        &self,
        row: u16,
        back: usize,
        layout: &Layout<'_>,
        to: u16,
        draw: &mut Draw<'_>,
    ) {
        if let Some(operations) = self.operations {
            (operations.draw_row)(self, row, back, layout, to, draw);
        }
    }

    /// Forgets the rows below the screen. Called when the screen is erased to its end.
    pub(super) fn erase_below(&mut self) {
        (self.below, self.pushed_up, self.pulled_down) = (0, 0, 0);
    }

    /// Removes the rows that a smaller screen pushed into the scrollback. The caller must then
    /// erase the first `scrolling` rows of the screen.
    pub(super) fn drop_pushed_up(&mut self, scrolling: u16) {
        for _ in 0..self.pushed_up.min(self.scrollback) {
            for row in usize::from(scrolling)..self.screen_rows {
                self.copy_row(row, row - 1);
            }
            self.top = self.top.checked_sub(1).unwrap_or(self.ring_rows - 1);
            self.scrollback -= 1;
        }
    }

    /// The index of the first cell of `row` of the screen, scrolled `back` rows into the past.
    pub(super) fn start(&self, row: usize, back: usize) -> usize {
        let row = self.top + self.ring_rows + row - back;
        row.checked_rem(self.ring_rows).map_or(0, |row| row * self.width)
    }

    /// The indices of the cells of that row.
    pub(super) fn row(&self, row: usize, back: usize) -> Range<usize> {
        let start = self.start(row, back);
        start..start + self.width
    }

    /// The indices from `at` to the end of its row, scrolled `back` rows into the past.
    pub(super) fn rest_of_row(&self, at: Position, back: usize) -> Range<usize> {
        let row = self.row(at.row.into(), back);
        row.start + usize::from(at.column)..row.end
    }

    /// Copies one row of the live screen to another.
    pub(super) fn copy_row(&mut self, from: usize, to: usize) {
        let (from, to) = (self.start(from, 0), self.start(to, 0));
        self.cells.copy_within(from, to, self.width);
    }
}

fn record(history: &mut History<'_>, run: &Run<'_>, layout: &Layout<'_>) {
    let erases_rest = run.glyphs.is_empty() && run.at.column + run.len == layout.size.width;
    let len = if erases_rest { usize::MAX } else { run.len.into() };
    let glyphs = run.glyphs.iter().copied().chain(core::iter::repeat(layout.space)).take(len);
    let places = history.rest_of_row(run.at, 0);
    history.cells.store(places, glyphs.map(|glyph| RgbCell::new(glyph, run.style)));
}

fn advance(history: &mut History<'_>, scrolling: u16) {
    history.top = if history.top + 1 < history.ring_rows { history.top + 1 } else { 0 };
    history.scrollback = history.scrollback_room().min(history.scrollback + 1);
    for row in (usize::from(scrolling)..history.screen_rows + history.below).rev() {
        history.copy_row(row - 1, row);
    }
}

fn draw_row(
    history: &History<'_>,
    row: u16,
    back: usize,
    layout: &Layout<'_>,
    to: u16,
    draw: &mut Draw<'_>,
) {
    draw_codes(&history.cells, history.row(row.into(), back), layout, to, draw);
}

/// Draws `cells` of a buffer that holds [codes](mod@code) on a row of memory, as far as they fit,
/// in runs of one style.
pub(super) fn draw_codes(
    buffer: &Buffer<'_>,
    cells: Range<usize>,
    layout: &Layout<'_>,
    row: u16,
    draw: &mut Draw<'_>,
) {
    /// Short, because a canvas needs much of the stack to draw a run.
    const MAX_RUN: usize = 20;
    let mut glyphs = [0; MAX_RUN];
    let (mut next, end) =
        (cells.start, cells.end.min(cells.start + usize::from(layout.size.width)));
    while let Some(style) = buffer.iter(next..end).next().map(RgbCell::style) {
        let alike = buffer.iter(next..end).take_while(|cell| cell.style() == style);
        let mut len = 0;
        for (glyph, cell) in glyphs.iter_mut().zip(alike) {
            *glyph = code::glyph(&layout.font, cell.glyph);
            len += 1;
        }
        let glyphs = glyphs.get(..len).unwrap_or_default();
        draw(&Run::new(Position::new((next - cells.start) as u16, row), glyphs, style));
        next += len;
    }
}
