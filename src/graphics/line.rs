//! The pixels of a straight line.

use super::{Point, geometry::clip_span};
use crate::units::Size;

/// The pixels from `start` to `end`, both included, as Bresenham's algorithm picks them.
///
/// Only the steps whose longer coordinate lies within `size` are taken, so the time does not
/// depend on how far off the ends are.
pub(super) fn points(start: Point, end: Point, size: Size) -> impl Iterator<Item = Point> {
    let steep = start.y.abs_diff(end.y) >= start.x.abs_diff(end.x);
    let turn = move |point: Point| if steep { Point::new(point.y, point.x) } else { point };
    let (start, end) = (turn(start), turn(end));
    let limit = if steep { size.height } else { size.width };
    let (run, rise) = (u64::from(start.x.abs_diff(end.x)), u64::from(start.y.abs_diff(end.y)));

    let (low, high) = (start.x.min(end.x), start.x.max(end.x).min(limit.into()));
    let steps = if low <= high { low.abs_diff(high) + 1 } else { 0 };
    let (first, past) = clip_span(low.into(), steps, limit).unwrap_or_default();
    let forward = start.x <= end.x;
    let mut x = if forward { first as i32 } else { past as i32 - 1 };

    // After n steps the line has risen (n * rise + (run - 1) / 2) / run. That fits in 64 bits.
    let progress = u64::from(x.abs_diff(start.x)) * rise + run.saturating_sub(1) / 2;
    let mut risen = progress.checked_div(run).unwrap_or(0) as u32;
    let mut error = progress.checked_rem(run).unwrap_or(0);
    (first..past).map(move |_| {
        let y = if start.y <= end.y {
            start.y.wrapping_add_unsigned(risen)
        } else {
            start.y.wrapping_sub_unsigned(risen)
        };
        let point = turn(Point::new(x, y));
        x += if forward { 1 } else { -1 };
        error += rise;
        if error >= run {
            (error, risen) = (error - run, risen.wrapping_add(1));
        }
        point
    })
}
