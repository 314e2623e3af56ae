//! What a canvas and a framebuffer share: [`Point`] and [`Rect`], clipping, lines and the shape of
//! the mouse pointer. Users find the public types in `graphics`.

pub(crate) mod arrow;
mod clip;
mod line;

pub(crate) use clip::{Clip, skip_hidden};
pub(crate) use line::ClippedLine;

use crate::units::Size;

/// One of the pictures that video memory has room for, counted from 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Page(pub u8);

/// A position in pixels from the top left corner. It may lie off the screen.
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

    /// The top left corner of an image whose pixel `hot_spot` is at this point.
    pub(crate) fn minus(self, hot_spot: Self) -> Self {
        Self::new(self.x.saturating_sub(hot_spot.x), self.y.saturating_sub(hot_spot.y))
    }
}

/// A rectangle of pixels. Any part of it may lie off the screen.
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
}

#[cfg(feature = "embedded-graphics")]
mod embedded_graphics {
    use super::{Point, Rect};
    use embedded_graphics_core::{geometry, primitives::Rectangle};

    impl From<geometry::Point> for Point {
        fn from(point: geometry::Point) -> Self {
            Self::new(point.x, point.y)
        }
    }

    impl From<Rectangle> for Rect {
        fn from(Rectangle { top_left, size }: Rectangle) -> Self {
            Self::new(top_left.x, top_left.y, size.width, size.height)
        }
    }
}

/// A rectangle that lies on the screen. `right` and `bottom` are exclusive.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Area {
    pub left: u32,
    pub top: u32,
    pub right: u32,
    pub bottom: u32,
}

impl Area {
    pub const fn new(left: u32, top: u32, width: u32, height: u32) -> Self {
        Self { left, top, right: left + width, bottom: top + height }
    }

    /// The area, grown to hold this pixel.
    #[inline]
    pub fn including(self, x: u32, y: u32) -> Self {
        let (left, top) = (self.left.min(x), self.top.min(y));
        Self { left, top, right: self.right.max(x + 1), bottom: self.bottom.max(y + 1) }
    }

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

    /// The start and end of the columns that cover whole video memory addresses, when an address
    /// holds `1 << shift` pixels.
    pub fn whole_columns(self, shift: u32) -> (u32, u32) {
        let spare = (1 << shift) - 1;
        let start = ((self.left + spare) & !spare).min(self.right);
        (start, (self.right & !spare).max(start))
    }

    /// Splits into a partial left edge, a middle of whole addresses, and a partial right edge.
    pub fn split_edges(self, shift: u32) -> [Option<Self>; 3] {
        let (start, end) = self.whole_columns(shift);
        [self.columns(self.left, start), self.columns(start, end), self.columns(end, self.right)]
    }
}
