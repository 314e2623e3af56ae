//! A console's scrollback and its copy of the screen: a ring of rows in the user's buffer.
//!
//! From the oldest row on, the ring holds the scrollback, the rows that scroll, the status line,
//! and any rows that fell below the screen when it shrank. The rows are longer than the screen's if
//! they hold text from a wider screen. The cells hold [codes](super::code).

use super::code;
use super::refit::{self, Resize};
use crate::text::surface::{Layout, Run};
use crate::text::{Cell, Error, Position};
use crate::units::Size;

#[derive(Default)]
pub(in crate::draw::text) struct History<'a> {
    pub(super) cells: &'a mut [Cell],
    /// The cells in a row, and the rows in the ring. Both are 0 without a buffer.
    pub(super) width: usize,
    pub(super) ring_rows: usize,
    /// The row of the ring that is the top of the screen.
    pub(super) top: usize,
    /// The rows of the screen, the status line included.
    pub(super) screen_rows: usize,
    /// The rows of scrollback.
    pub scrollback: usize,
    /// How many scrollback rows a smaller screen pushed out of view. A larger one gets them back.
    pub(super) pushed_up: usize,
    /// How many scrollback rows a larger screen shows, because the ring has no other room for them.
    pub(super) pulled_down: usize,
    /// The rows below the screen.
    pub(super) below: usize,
    /// `None` without a buffer.
    operations: Option<&'static Operations>,
}

/// Function pointers, so that only kernels that supply a buffer link this code.
struct Operations {
    record: fn(&mut History<'_>, &Run<'_>, &Layout<'_>),
    advance: fn(&mut History<'_>, u16),
    draw_codes: fn(&[Cell], &Layout<'_>, u16, &mut Draw<'_>),
    refit: fn(&mut History<'_>, &Resize<'_>) -> u16,
}

static OPERATIONS: Operations = Operations { record, advance, draw_codes, refit: refit::refit };

type Draw<'d> = dyn FnMut(&Run<'_>) + 'd;

impl<'a> History<'a> {
    /// Fails unless `cells` cells hold a screen and `spare` more rows.
    pub fn require_room(cells: usize, screen: Size, spare: usize) -> Result<(), Error> {
        let needed = usize::from(screen.width).saturating_mul(usize::from(screen.height) + spare);
        let bytes = needed.saturating_mul(size_of::<Cell>());
        if cells < needed { Err(Error::BufferTooSmall(bytes)) } else { Ok(()) }
    }

    /// A history with rows of `width` cells and no scrollback yet. `cells` must hold the screen.
    pub(super) fn new(cells: &'a mut [Cell], width: usize, screen_rows: usize) -> Self {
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
        Self::require_room(self.cells.len(), screen, 0).is_ok()
    }

    /// How many rows of scrollback there is room for.
    pub fn scrollback_room(&self) -> usize {
        self.ring_rows.saturating_sub(self.screen_rows + self.below)
    }

    /// Moves to a new buffer, which must hold the screen and one more row. The oldest rows are
    /// dropped if they do not fit.
    pub(super) fn move_to(&mut self, cells: &'a mut [Cell]) {
        let width = self.width.min(cells.len() / self.screen_rows.saturating_add(1));
        let mut new = Self::new(cells, width, self.screen_rows);
        new.below = self.below.min(new.scrollback_room().saturating_sub(1));
        new.scrollback = self.scrollback.min(new.scrollback_room());
        new.top = new.scrollback;
        new.pushed_up = self.pushed_up;
        new.pulled_down = self.pulled_down;
        for row in 0..new.scrollback + new.screen_rows + new.below {
            let (from, to) = (self.row_mut(row, new.scrollback), new.row_mut(row, new.scrollback));
            to.iter_mut().zip(from).for_each(|(to, from)| *to = *from);
        }
        *self = new;
    }

    /// Converts the cells to another screen size or font, and returns the cursor's new row.
    pub(super) fn refit(&mut self, resize: &Resize<'_>) -> u16 {
        self.operations.map_or(0, |operations| (operations.refit)(self, resize))
    }

    /// Records a run that is drawn on the live screen. An erase that reaches the right edge also
    /// erases the hidden cells beyond it.
    pub(super) fn record(&mut self, run: &Run<'_>, layout: &Layout<'_>) {
        if let Some(operations) = self.operations {
            (operations.record)(self, run, layout);
        }
    }

    /// Moves the top row to the scrollback. The first `scrolling` rows move up, and the rest stay.
    pub(super) fn advance(&mut self, scrolling: u16) {
        if let Some(operations) = self.operations {
            (operations.advance)(self, scrolling);
        }
    }

    /// Draws `row` of the screen, scrolled `back` rows into the past, on row `to` of video memory.
    pub(super) fn draw_row(
        &mut self,
        row: u16,
        back: usize,
        layout: &Layout<'_>,
        to: u16,
        draw: &mut Draw<'_>,
    ) {
        if let Some(operations) = self.operations {
            let cells = self.row_mut(row.into(), back).get(..layout.size.width.into());
            (operations.draw_codes)(cells.unwrap_or_default(), layout, to, draw);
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

    pub(super) fn row_mut(&mut self, row: usize, back: usize) -> &mut [Cell] {
        let start = self.start(row, back);
        self.cells.get_mut(start..start + self.width).unwrap_or_default()
    }

    /// The cells from `at` to the end of its row, scrolled `back` rows into the past.
    pub(super) fn cells(&mut self, at: Position, back: usize) -> &mut [Cell] {
        self.row_mut(at.row.into(), back).get_mut(at.column.into()..).unwrap_or_default()
    }

    /// Copies one row of the live screen to another.
    pub(super) fn copy_row(&mut self, from: usize, to: usize) {
        let (from, to) = (self.start(from, 0), self.start(to, 0));
        copy_within(self.cells, from, to, self.width);
    }
}

fn record(history: &mut History<'_>, run: &Run<'_>, layout: &Layout<'_>) {
    let erases_rest = run.glyphs.is_empty() && run.at.column + run.len == layout.size.width;
    let len = if erases_rest { usize::MAX } else { run.len.into() };
    for (step, cell) in history.cells(run.at, 0).iter_mut().take(len).enumerate() {
        *cell = Cell::new(run.glyphs.get(step).copied().unwrap_or(layout.space), run.attribute);
    }
}

fn advance(history: &mut History<'_>, scrolling: u16) {
    history.top = if history.top + 1 < history.ring_rows { history.top + 1 } else { 0 };
    history.scrollback = history.scrollback_room().min(history.scrollback + 1);
    for row in (usize::from(scrolling)..history.screen_rows + history.below).rev() {
        history.copy_row(row - 1, row);
    }
}

/// Draws cells that hold [codes](mod@code) on a row of memory, in runs of one attribute.
pub(super) fn draw_codes(cells: &[Cell], layout: &Layout<'_>, row: u16, draw: &mut Draw<'_>) {
    /// Short, because a canvas needs much of the stack to draw a run.
    const MAX_RUN: usize = 20;
    let mut glyphs = [0; MAX_RUN];
    let mut column = 0;
    while let Some(rest @ [first, ..]) = cells.get(column..) {
        let alike = rest.iter().take_while(|cell| cell.attribute == first.attribute);
        let mut len = 0;
        for (glyph, cell) in glyphs.iter_mut().zip(alike) {
            *glyph = code::glyph(&layout.font, cell.glyph);
            len += 1;
        }
        let glyphs = glyphs.get(..len).unwrap_or_default();
        draw(&Run::new(Position::new(column as u16, row), glyphs, first.attribute));
        column += len;
    }
}

/// `slice::copy_within` without a panic path: it does nothing if either range is out of bounds.
pub(in crate::draw::text) fn copy_within<T: Copy>(
    items: &mut [T],
    from: usize,
    to: usize,
    len: usize,
) {
    if items.len().checked_sub(len).is_some_and(|last| from.max(to) <= last) {
        let start = items.as_mut_ptr();
        // SAFETY: both ranges end inside the slice, and `copy` lets them overlap.
        unsafe { core::ptr::copy(start.add(from), start.add(to), len) };
    }
}

/// Cuts or pads the first `rows` rows of `items`, in place, from `old` items each to `new`. Fills
/// the rest with `blank`.
pub(in crate::draw::text) fn change_row_length<T: Copy>(
    items: &mut [T],
    rows: usize,
    old: usize,
    new: usize,
    blank: T,
) {
    for step in 0..rows {
        // Rows that grow move towards the end, so the last goes first.
        let row = if new <= old { step } else { rows - 1 - step };
        copy_within(items, row * old, row * new, old.min(new));
        items.get_mut(row * new + old..(row + 1) * new).unwrap_or_default().fill(blank);
    }
    items.get_mut(rows * new..).unwrap_or_default().fill(blank);
}
