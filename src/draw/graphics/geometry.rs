//! The public [`Point`] and [`Rect`], and the clipped `Area` that the drawing code works on.

use crate::units::Size;

/// A position in pixels from the top left corner. It may lie off the canvas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Point {
    /// Pixels to the right.
    pub x: i32,
    /// Pixels down.
    pub y: i32,
}

impl Point {
    /// The top left corner.
    pub const ORIGIN: Self = Self::new(0, 0);

    /// The point `x` pixels to the right and `y` down.
    pub const fn new(x: i32, y: i32) -> Self {
        Self { x, y }
    }
}

/// A rectangle of pixels. Any part of it may lie off the canvas.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Rect {
    /// The leftmost column.
    pub x: i32,
    /// The top row.
    pub y: i32,
    /// The number of columns.
    pub width: u32,
    /// The number of rows.
    pub height: u32,
}

impl Rect {
    /// The rectangle with its top left corner at (`x`, `y`).
    pub const fn new(x: i32, y: i32, width: u32, height: u32) -> Self {
        Self { x, y, width, height }
    }

    /// The rectangle of `size` with its top left corner at `corner`.
    pub const fn at(corner: Point, size: Size) -> Self {
        Self::new(corner.x, corner.y, size.width as u32, size.height as u32)
    }

    /// How many of the rectangle's pixels, row by row, come before the first visible one in `area`.
    pub(super) fn hidden_before(self, area: Area) -> u64 {
        let (columns, rows) = (self.x.abs_diff(area.left as i32), self.y.abs_diff(area.top as i32));
        u64::from(rows) * u64::from(self.width) + u64::from(columns)
    }

    /// The part that lies on a canvas of `size`, if there is one.
    pub(super) fn clip(self, size: Size) -> Option<Area> {
        let (left, right) = clip_span(self.x, self.width, size.width)?;
        let (top, bottom) = clip_span(self.y, self.height, size.height)?;
        Some(Area { left, top, right, bottom })
    }
}

/// Clips `start..start + len` to `0..limit`. Returns the new start and end, unless empty.
pub(super) fn clip_span(start: i32, len: u32, limit: u16) -> Option<(u32, u32)> {
    let (start, end) = (start.max(0), start.saturating_add_unsigned(len).min(limit.into()));
    (start < end).then_some((start as u32, end as u32))
}

/// A rectangle that lies on the canvas. `right` and `bottom` are exclusive.
#[derive(Clone, Copy, Debug)]
pub(super) struct Area {
    pub left: u32,
    pub top: u32,
    pub right: u32,
    pub bottom: u32,
}

impl Area {
    pub const fn width(self) -> u32 {
        self.right - self.left
    }

    pub const fn height(self) -> u32 {
        self.bottom - self.top
    }

    pub const fn rows(self) -> core::ops::Range<u32> {
        self.top..self.bottom
    }

    /// The same rows with other left and right edges, or `None` if that is empty.
    pub fn columns(self, left: u32, right: u32) -> Option<Self> {
        (left < right).then_some(Self { left, right, ..self })
    }

    /// The start and end of the columns that fill whole addresses of `1 << shift` pixels.
    pub fn whole_columns(self, shift: u32) -> (u32, u32) {
        let spare = (1 << shift) - 1;
        let start = ((self.left + spare) & !spare).min(self.right);
        (start, (self.right & !spare).max(start))
    }

    /// Splits into a partial left edge, a middle of whole addresses, and a partial right edge.
    pub fn strips(self, shift: u32) -> [Option<Self>; 3] {
        let (start, end) = self.whole_columns(shift);
        [self.columns(self.left, start), self.columns(start, end), self.columns(end, self.right)]
    }
}
