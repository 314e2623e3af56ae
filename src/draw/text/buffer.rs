//! The user's buffer of cells, which holds either [`Cell`]s or [`RgbCell`]s.

use super::{Cell, Error, RgbCell};
use crate::units::Size;
use core::ops::Range;

/// The cell type of a console's buffers: [`Cell`] for 16 colours, or [`RgbCell`] for 24-bit colour
/// and text styles.
pub trait AnyCell: Sealed {}

impl AnyCell for Cell {}
impl AnyCell for RgbCell {}

pub trait Sealed: Sized {
    fn buffer(cells: &mut [Self]) -> Buffer<'_>;
}

impl Sealed for Cell {
    fn buffer(cells: &mut [Self]) -> Buffer<'_> {
        Buffer::Plain(cells)
    }
}

impl Sealed for RgbCell {
    fn buffer(cells: &mut [Self]) -> Buffer<'_> {
        Buffer::Rgb(cells)
    }
}

/// A slice of either type of cell. No method can panic: an index out of bounds does nothing.
#[derive(Debug)]
pub enum Buffer<'a> {
    Plain(&'a mut [Cell]),
    Rgb(&'a mut [RgbCell]),
}

/// Evaluates `$work` with `$cells` as the slice of either kind.
macro_rules! either {
    ($buffer:expr, $cells:ident => $work:expr) => {
        match $buffer {
            Buffer::Plain($cells) => $work,
            Buffer::Rgb($cells) => $work,
        }
    };
}

impl Default for Buffer<'_> {
    fn default() -> Self {
        Self::Plain(&mut [])
    }
}

#[allow(clippy::useless_conversion, reason = "only one of the two kinds needs converting")]
impl<'a> Buffer<'a> {
    pub(super) fn of<C: AnyCell>(cells: &'a mut [C]) -> Self {
        C::buffer(cells)
    }

    pub(super) fn len(&self) -> usize {
        either!(self, cells => cells.len())
    }

    /// Fails unless the buffer can hold `screen` and `spare` more rows.
    #[inline]
    pub(super) fn require_room(&self, screen: Size, spare: usize) -> Result<(), Error> {
        let needed = usize::from(screen.width).saturating_mul(usize::from(screen.height) + spare);
        let each = if let Self::Plain(_) = self { size_of::<Cell>() } else { size_of::<RgbCell>() };
        let too_small = Error::BufferTooSmall(needed.saturating_mul(each));
        if self.len() < needed { Err(too_small) } else { Ok(()) }
    }

    #[inline]
    pub(super) fn get(&self, index: usize) -> Option<RgbCell> {
        either!(self, cells => cells.get(index).map(|&cell| cell.into()))
    }

    pub(super) fn iter(&self, range: Range<usize>) -> impl Iterator<Item = RgbCell> {
        range.map_while(|index| self.get(index))
    }

    pub(super) fn set(&mut self, index: usize, cell: RgbCell) {
        self.fill(index..index.saturating_add(1), cell);
    }

    pub(super) fn fill(&mut self, range: Range<usize>, cell: RgbCell) {
        either!(self, cells => cells.get_mut(range).unwrap_or_default().fill(cell.into()));
    }

    /// Stores `new` in `range`, until either ends.
    pub(super) fn store(&mut self, range: Range<usize>, new: impl Iterator<Item = RgbCell>) {
        either!(self, cells => {
            let places = cells.get_mut(range).unwrap_or_default().iter_mut();
            places.zip(new).for_each(|(place, cell)| *place = cell.into());
        });
    }

    /// Replaces the glyph of each of the first `count` cells.
    pub(super) fn recode(&mut self, count: usize, mut new: impl FnMut(u16) -> u16) {
        either!(self, cells => cells.iter_mut().take(count).for_each(|it| it.glyph = new(it.glyph)));
    }

    pub(super) fn copy_within(&mut self, from: usize, to: usize, len: usize) {
        either!(self, cells => copy_within(cells, from, to, len));
    }

    pub(super) fn rotate_left(&mut self, range: Range<usize>, by: usize) {
        either!(self, cells => rotate_left(cells.get_mut(range).unwrap_or_default(), by));
    }

    /// See [`change_row_length`].
    pub(super) fn change_row_length(
        &mut self,
        rows: usize,
        old: usize,
        new: usize,
        blank: RgbCell,
    ) {
        either!(self, cells => change_row_length(cells, rows, old, new, blank.into()));
    }
}

/// Replaces `slice::rotate_left`, which has a panic path and puts a buffer on the stack.
fn rotate_left<T>(items: &mut [T], by: usize) {
    if let Some((first, second)) = items.split_at_mut_checked(by) {
        first.reverse();
        second.reverse();
        items.reverse();
    }
}

/// `slice::copy_within` without a panic path: it does nothing if either range is out of bounds.
pub(super) fn copy_within<T: Copy>(items: &mut [T], from: usize, to: usize, len: usize) {
    if items.len().checked_sub(len).is_some_and(|last| from.max(to) <= last) {
        let start = items.as_mut_ptr();
        // SAFETY: both ranges end inside the slice, and `copy` lets them overlap.
        unsafe { core::ptr::copy(start.add(from), start.add(to), len) };
    }
}

/// Cuts or pads the first `rows` rows of `items`, in place, from `old` items each to `new`. Fills
/// the rest with `blank`.
pub(super) fn change_row_length<T: Copy>(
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
