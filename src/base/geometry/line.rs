//! Clips a straight line, and steps along it with Bresenham's algorithm.

use super::{Clip, Point};

/// The visible part of a line, to be walked from left to right.
pub(crate) struct ClippedLine {
    /// The column and row of its left end, and of its right.
    pub first: (u32, u32),
    pub last: (u32, u32),
    /// The line goes down from left to right.
    pub descends: bool,
    /// The longer axis is the vertical one.
    pub steep: bool,
    /// The whole line's extent along its longer axis, and along its shorter.
    pub run: u32,
    pub rise: u32,
    /// The error term. Each step subtracts `rise`, and an underflow steps along the shorter axis.
    pub slack: u32,
}

/// One coordinate of a line.
struct Axis {
    start: i32,
    extent: u32,
    forward: bool,
}

impl Axis {
    fn new(start: i32, end: i32) -> Self {
        Self { start, extent: start.abs_diff(end), forward: start <= end }
    }

    /// The first and the last step that lie within `from..to`.
    fn clip(&self, from: u16, to: u16) -> Option<(u32, u32)> {
        let start = i64::from(self.start);
        let (first, last) = (i64::from(from) - start, i64::from(to) - 1 - start);
        let (low, high) = if self.forward { (first, last) } else { (-last, -first) };
        let (low, high) = (low.max(0), high.min(self.extent.into()));
        (low <= high).then_some((low as u32, high as u32))
    }

    /// The coordinate after `steps` steps. The caller knows that it is visible.
    fn after(&self, steps: u32) -> u32 {
        let start = self.start.cast_unsigned();
        if self.forward { start.wrapping_add(steps) } else { start.wrapping_sub(steps) }
    }
}

impl ClippedLine {
    /// The line from `start` to `end` inclusive, or `None` if no pixel of it is in `clip`. It takes
    /// constant time, however far away the ends are.
    #[inline]
    pub fn new(start: Point, end: Point, clip: Clip) -> Option<Self> {
        let (x, y) = (Axis::new(start.x, end.x), Axis::new(start.y, end.y));
        let (columns, rows) = (x.clip(clip.left, clip.right)?, y.clip(clip.top, clip.bottom)?);
        let steep = y.extent >= x.extent;
        let (run, rise) = if steep { (y.extent, x.extent) } else { (x.extent, y.extent) };
        // The visible steps along the longer axis, and along the shorter.
        let ((mut first, mut last), (low, high)) =
            if steep { (rows, columns) } else { (columns, rows) };

        // After n steps the line has risen (n * rise + bias) / run. That fits in 64 bits.
        let bias = run.saturating_sub(1) / 2;
        // The first step at which the line has risen by `risen`: that formula solved for n, and
        // rounded up.
        let first_step_at = |risen: u32| {
            let dividend = u64::from(risen) * u64::from(run) - u64::from(bias) - 1;
            dividend.checked_div(rise.into()).unwrap_or(0) as u32 + 1
        };
        if low > 0 {
            first = first.max(first_step_at(low));
        }
        if high < rise {
            last = last.min(first_step_at(high + 1) - 1);
        }
        if last < first {
            return None;
        }

        // The column, the row and the division's remainder after a number of steps.
        let after = |steps: u32| {
            let (risen, error) = match steps {
                0 => (0, bias),
                _ if steps == run => (rise, bias),
                _ => {
                    let progress = u64::from(steps) * u64::from(rise) + u64::from(bias);
                    let risen = progress.checked_div(run.into()).unwrap_or(0) as u32;
                    (risen, (progress as u32).wrapping_sub(risen.wrapping_mul(run)))
                }
            };
            let (across, down) = if steep { (risen, steps) } else { (steps, risen) };
            (x.after(across), y.after(down), error)
        };
        let (left, right) = if x.forward { (first, last) } else { (last, first) };
        let ((column, row, error), (last_column, last_row, _)) = (after(left), after(right));
        Some(Self {
            first: (column, row),
            last: (last_column, last_row),
            descends: x.forward == y.forward,
            steep,
            run,
            rise,
            slack: if x.forward { run.saturating_sub(1) - error } else { error },
        })
    }

    /// The column and row of each pixel.
    pub fn pixels(self) -> impl Iterator<Item = (u32, u32)> {
        let Self { first: (mut x, mut y), last, descends, steep, run, rise, mut slack } = self;
        let steps = if steep { y.abs_diff(last.1) } else { x.abs_diff(last.0) };
        (0..steps + 1).map(move |_| {
            let (pixel, rises) = ((x, y), slack < rise);
            slack = slack.wrapping_sub(rise).wrapping_add(if rises { run } else { 0 });
            if rises || !steep {
                x += 1;
            }
            if rises || steep {
                y = y.wrapping_add_signed(if descends { 1 } else { -1 });
            }
            pixel
        })
    }
}
