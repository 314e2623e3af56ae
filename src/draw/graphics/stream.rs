//! Reads pixels and glyphs from the user's iterators, one buffer at a time.

use super::{
    Rect,
    geometry::{Area, skip_hidden},
    painter::BUFFER_PIXELS,
};

/// A type-erased call of [`take`], so that the drawing code is not compiled for each iterator.
pub(super) type Refill<'a, T> = &'a mut dyn FnMut(u64, &mut [T]) -> usize;

/// Skips `skip` items, then fills `buffer`. Returns how many items it stored.
#[inline]
pub(super) fn take<I: Iterator, T>(
    items: &mut I,
    skip: u64,
    buffer: &mut [T],
    mut convert: impl FnMut(I::Item) -> T,
) -> usize {
    if !skip_hidden(items, skip) {
        return 0;
    }
    for (done, slot) in buffer.iter_mut().enumerate() {
        let Some(item) = items.next() else { return done };
        *slot = convert(item);
    }
    buffer.len()
}

/// Reads a rectangle's pixels row by row, and yields the visible ones in blocks that fit a buffer.
pub(super) struct Stream {
    area: Area,
    /// Where the next block starts, and the pixels to skip before it.
    left: u16,
    top: u16,
    skip: u64,
    /// The pixels of each row that are clipped away.
    row_skip: u32,
    /// If the iterator ended within a row: that row's length, and its offset in the buffer.
    partial_row: Option<(u16, u16)>,
}

impl Stream {
    pub fn new(rect: Rect, area: Area) -> Self {
        let skip = rect.hidden_before(area);
        let row_skip = rect.width - area.width();
        Self {
            area,
            left: area.left as u16,
            top: area.top as u16,
            skip,
            row_skip,
            partial_row: None,
        }
    }

    /// The next block, which may be empty, and where in `buffer` its pixels start.
    #[inline(never)]
    pub fn next(
        &mut self,
        buffer: &mut [u8; BUFFER_PIXELS as usize],
        source: Refill<'_, u8>,
    ) -> Option<(Area, usize)> {
        let area = self.area;
        let (left, top) = (u32::from(self.left), u32::from(self.top));
        if let Some((len, start)) = self.partial_row.take() {
            self.top = area.bottom as u16;
            let row = Area { left, top, right: left + u32::from(len), bottom: top + 1 };
            return Some((row, start.into()));
        }
        if top >= area.bottom {
            return None;
        }
        // A narrow image goes several rows to a block, a wide one several blocks to a row.
        let rows = BUFFER_PIXELS.checked_div(area.width()).unwrap_or(0).min(area.bottom - top);
        let right =
            if rows > 0 { area.right } else { area.right.min((left & !15) + BUFFER_PIXELS) };
        let width = right - left;
        let mut full_rows = 0;
        while full_rows < rows.max(1) {
            let start = full_rows * width;
            let row = buffer.get_mut(start as usize..(start + width) as usize);
            let found = source(self.skip, row.unwrap_or_default()) as u32;
            if found < width {
                self.partial_row = Some((found as u16, start as u16));
                break;
            }
            self.skip = if right == area.right { self.row_skip.into() } else { 0 };
            full_rows += 1;
        }
        let (next_left, next_top) = match self.partial_row {
            Some(_) => (left, top + full_rows),
            None if right == area.right => (area.left, top + full_rows),
            None => (right, top),
        };
        (self.left, self.top) = (next_left as u16, next_top as u16);
        Some((Area { left, top, right, bottom: top + full_rows }, 0))
    }
}
