//! Cuts rectangles, copies and streams of pixels down to what is visible.

use super::{Area, Point, Rect};
use crate::units::Size;

/// The pixels that may be drawn on. `right` and `bottom` are exclusive, and it may be empty.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(crate) struct Clip {
    pub left: u16,
    pub top: u16,
    pub right: u16,
    pub bottom: u16,
}

impl Clip {
    pub const EVERYTHING: Self = Self { left: 0, top: 0, right: u16::MAX, bottom: u16::MAX };
    pub const NOTHING: Self = Self { left: 0, top: 0, right: 0, bottom: 0 };

    /// What a user's clip rectangle lets through. `None` lets everything through.
    pub fn of(rect: Option<Rect>) -> Self {
        let Some(rect) = rect else { return Self::EVERYTHING };
        rect.clip(Self::EVERYTHING).map_or(Self::NOTHING, Self::from)
    }

    /// The part that lies on a picture of `size`.
    #[inline]
    pub fn within(self, size: Size) -> Self {
        Self { right: self.right.min(size.width), bottom: self.bottom.min(size.height), ..self }
    }

    /// The pixels that both let through.
    #[inline]
    pub fn intersection(self, other: Self) -> Self {
        Self {
            left: self.left.max(other.left),
            top: self.top.max(other.top),
            right: self.right.min(other.right),
            bottom: self.bottom.min(other.bottom),
        }
    }

    #[inline]
    pub fn size(self) -> Size {
        Size::new(self.right.saturating_sub(self.left), self.bottom.saturating_sub(self.top))
    }

    /// The same pixels as an [`Area`], which is never empty.
    #[inline]
    pub fn area(self) -> Option<Area> {
        let Self { left, top, right, bottom } = self;
        let [left, top, right, bottom] = [left.into(), top.into(), right.into(), bottom.into()];
        (left < right && top < bottom).then_some(Area { left, top, right, bottom })
    }

    /// The column and row of `point`, if it may be drawn on.
    #[inline]
    pub fn pixel(self, point: Point) -> Option<(u32, u32)> {
        let (x, y, size) = (point.x.cast_unsigned(), point.y.cast_unsigned(), self.size());
        let inside = x.wrapping_sub(self.left.into()) < size.width.into()
            && y.wrapping_sub(self.top.into()) < size.height.into();
        inside.then_some((x, y))
    }

    /// Clips a copy. The source `from` must lie in a picture of `size`, and the destination, whose
    /// corner is `to`, in `self`. Returns the source and destination areas, of equal size.
    pub fn copy(self, from: Rect, size: Size, to: Point) -> Option<(Area, Area)> {
        let source = from.clip(size)?;
        let x = to.x.checked_add_unsigned(from.x.abs_diff(source.left.cast_signed()))?;
        let y = to.y.checked_add_unsigned(from.y.abs_diff(source.top.cast_signed()))?;
        let target = Rect::new(x, y, source.width(), source.height()).clip(self)?;
        let left = source.left + x.abs_diff(target.left.cast_signed());
        let top = source.top + y.abs_diff(target.top.cast_signed());
        Some((Area::new(left, top, target.width(), target.height()), target))
    }
}

impl From<Size> for Clip {
    #[inline]
    fn from(size: Size) -> Self {
        Self { left: 0, top: 0, right: size.width, bottom: size.height }
    }
}

impl From<Area> for Clip {
    #[inline]
    fn from(Area { left, top, right, bottom }: Area) -> Self {
        Self { left: left as u16, top: top as u16, right: right as u16, bottom: bottom as u16 }
    }
}

impl Rect {
    /// The part that lies in a [`Clip`], or on a picture of a [`Size`], if there is one.
    #[inline]
    pub(crate) fn clip(self, to: impl Into<Clip>) -> Option<Area> {
        let clip = to.into();
        let (left, right) = clip_span(self.x, self.width, clip.left, clip.right)?;
        let (top, bottom) = clip_span(self.y, self.height, clip.top, clip.bottom)?;
        Some(Area { left, top, right, bottom })
    }

    /// How many of the rectangle's pixels, row by row, come before the first visible one in `area`.
    pub(crate) fn hidden_before(self, area: Area) -> u64 {
        let (columns, rows) = (self.x.abs_diff(area.left as i32), self.y.abs_diff(area.top as i32));
        u64::from(rows) * u64::from(self.width) + u64::from(columns)
    }
}

/// Clips `start..start + len` to `from..to`. Returns the new start and end, unless empty.
#[inline]
fn clip_span(start: i32, len: u32, from: u16, to: u16) -> Option<(u32, u32)> {
    let (start, end) = (start.max(from.into()), start.saturating_add_unsigned(len).min(to.into()));
    (start < end).then_some((start as u32, end as u32))
}

/// Drops `count` items that are clipped away. Returns false if the items ran out.
#[inline]
pub(crate) fn skip_hidden(items: &mut impl Iterator, mut count: u64) -> bool {
    while count > 0 {
        let step = usize::try_from(count).unwrap_or(usize::MAX);
        if items.nth(step - 1).is_none() {
            return false;
        }
        count -= step as u64;
    }
    true
}
