//! Clips a straight line to the canvas, and steps along it with Bresenham's algorithm. The pixels
//! come out as [`PixelGroup`]s for the painter.

use super::{
    Point,
    painter::{Grid, PixelGroup},
};

/// The visible part of a line, walked from left to right.
pub(super) struct Line {
    /// The next pixel's group, with an empty mask.
    place: u32,
    /// Twice the next pixel's bit in that mask, or 0 when the line is finished.
    bit: u32,
    /// The last pixel's group, masked to that pixel and those left of it.
    last: PixelGroup,
    /// What to add to `place` to move eight pixels right, and to move one row along the line.
    across: u32,
    down: u32,
    steep: bool,
    /// The line's extent along its longer axis, and along its shorter.
    run: u32,
    rise: u32,
    /// The error term. Each step subtracts `rise`, and an underflow steps along the shorter axis.
    slack: u32,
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

    /// The first and the last step that lie within `0..limit`.
    fn clip(&self, limit: u16) -> Option<(u32, u32)> {
        let (start, last) = (i64::from(self.start), i64::from(limit) - 1);
        let (low, high) = if self.forward { (-start, last - start) } else { (start - last, start) };
        let (low, high) = (low.max(0), high.min(self.extent.into()));
        (low <= high).then_some((low as u32, high as u32))
    }

    /// The coordinate after `steps` steps. The caller knows that it is on the canvas.
    fn after(&self, steps: u32) -> u32 {
        let start = self.start.cast_unsigned();
        if self.forward { start.wrapping_add(steps) } else { start.wrapping_sub(steps) }
    }
}

impl Line {
    /// The line from `start` to `end` inclusive, or `None` if no pixel of it is on the canvas. It
    /// takes constant time, however far off the canvas the ends are.
    pub fn new(start: Point, end: Point, grid: &Grid) -> Option<Self> {
        let (x, y) = (Axis::new(start.x, end.x), Axis::new(start.y, end.y));
        let (columns, rows) = (x.clip(grid.size.width)?, y.clip(grid.size.height)?);
        let steep = y.extent >= x.extent;
        let (run, rise) = if steep { (y.extent, x.extent) } else { (x.extent, y.extent) };
        let ((mut first, mut last), (low, high)) =
            if steep { (rows, columns) } else { (columns, rows) };

        // After n steps the line has risen (n * rise + bias) / run. That fits in 64 bits.
        let bias = run.saturating_sub(1) / 2;
        // The first step at which the line has risen by `risen`.
        let reaching = |risen: u32| {
            let short = u64::from(risen) * u64::from(run) - u64::from(bias) - 1;
            short.checked_div(rise.into()).unwrap_or(0) as u32 + 1
        };
        if low > 0 {
            first = first.max(reaching(low));
        }
        if high < rise {
            last = last.min(reaching(high + 1) - 1);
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
            place: grid.place(column, row),
            bit: 0x100 >> (column % 8),
            last: PixelGroup(
                grid.place(last_column, last_row) | 0xFF80 >> (last_column % 8) & 0xFF,
            ),
            across: grid.across,
            down: if x.forward == y.forward { grid.down } else { grid.down.wrapping_neg() },
            steep,
            run,
            rise,
            slack: if x.forward { run.saturating_sub(1) - error } else { error },
        })
    }

    /// Fills `groups` with the next pixels, and returns how many entries it used.
    pub fn next_groups(&mut self, groups: &mut [PixelGroup]) -> usize {
        match (self.bit, self.steep) {
            (0, _) => 0,
            (_, true) => self.walk::<true>(groups),
            (_, false) => self.walk::<false>(groups),
        }
    }

    /// A steep line has one pixel in each group. A shallow one collects the pixels of a row.
    #[inline(never)]
    fn walk<const STEEP: bool>(&mut self, groups: &mut [PixelGroup]) -> usize {
        let Self { mut place, mut bit, mut slack, last, across, down, run, rise, .. } = *self;
        let end = last.0 & !0xFF; // Without its mask. A line visits each group only once.
        for (index, group) in groups.iter_mut().enumerate() {
            let (here, first) = (place, bit);
            let mut rises;
            if STEEP {
                *group = PixelGroup(here | (bit / 2));
                (slack, rises) = slack.overflowing_sub(rise);
                place = place.wrapping_add(down);
                if rises {
                    slack = slack.wrapping_add(run);
                    bit /= 2;
                }
            } else {
                loop {
                    (slack, rises) = slack.overflowing_sub(rise);
                    bit /= 2;
                    if rises {
                        slack = slack.wrapping_add(run);
                        place = place.wrapping_add(down);
                        break;
                    }
                    if bit == 1 {
                        break;
                    }
                }
                // `first - bit` has a 1 for each pixel that the loop passed.
                *group = PixelGroup(here + first - bit);
            }
            if here == end {
                group.0 &= last.0;
                self.bit = 0;
                return index + 1;
            }
            if bit == 1 {
                place = place.wrapping_add(across);
                bit = 0x100;
            }
        }
        (self.place, self.bit, self.slack) = (place, bit, slack);
        groups.len()
    }
}
