//! The pixels of a straight line, as Bresenham's algorithm picks them.

use super::{
    Point,
    painter::{Grid, Mark},
};

/// The part of a line that is on the canvas, walked from left to right.
pub(super) struct Line {
    /// The next pixel: its mark without a mask, and twice its bit of the mask. That is 0 at the end.
    place: u32,
    bit: u32,
    /// The mark of the last pixel, with those to its left. No two marks of a line share a place.
    last: Mark,
    /// What eight pixels to the right add to `place`, and what a step up or down does.
    across: u32,
    down: u32,
    steep: bool,
    /// The line's extent along its longer axis, and along its shorter.
    run: u32,
    rise: u32,
    /// Each step takes `rise` from this. When it runs out, the line moves along its shorter axis.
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

    /// The coordinate after so many steps, which lies on the canvas.
    fn after(&self, steps: u32) -> u32 {
        self.start.cast_unsigned().wrapping_add(if self.forward {
            steps
        } else {
            steps.wrapping_neg()
        })
    }
}

impl Line {
    /// From `start` to `end`, both included, or `None` if no pixel is on the canvas. The time does
    /// not depend on how far off the ends are.
    pub fn new(start: Point, end: Point, grid: &Grid) -> Option<Self> {
        let (x, y) = (Axis::new(start.x, end.x), Axis::new(start.y, end.y));
        let (columns, rows) = (x.clip(grid.size.width)?, y.clip(grid.size.height)?);
        let steep = y.extent >= x.extent;
        let (run, rise) = if steep { (y.extent, x.extent) } else { (x.extent, y.extent) };
        let ((mut first, mut last), (low, high)) =
            if steep { (rows, columns) } else { (columns, rows) };

        // After n steps the line has risen (n * rise + bias) / run. That fits in 64 bits.
        let bias = run.saturating_sub(1) / 2;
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
        last.checked_sub(first)?;

        // The column and row after so many steps, and the remainder of that division.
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
            last: Mark(grid.place(last_column, last_row) | 0xFF80 >> (last_column % 8) & 0xFF),
            across: grid.across,
            down: if x.forward == y.forward { grid.down } else { grid.down.wrapping_neg() },
            steep,
            run,
            rise,
            slack: if x.forward { run.saturating_sub(1) - error } else { error },
        })
    }

    /// Puts the next pixels in `marks`, and says how many marks they took.
    pub fn next_marks(&mut self, marks: &mut [Mark]) -> usize {
        match (self.bit, self.steep) {
            (0, _) => 0,
            (_, true) => self.walk::<true>(marks),
            (_, false) => self.walk::<false>(marks),
        }
    }

    #[inline(never)]
    fn walk<const STEEP: bool>(&mut self, marks: &mut [Mark]) -> usize {
        let Self { mut place, mut bit, mut slack, last, across, down, run, rise, .. } = *self;
        let end = last.0 & !0xFF;
        for (index, mark) in marks.iter_mut().enumerate() {
            let (here, first) = (place, bit);
            let mut rises;
            if STEEP {
                *mark = Mark(here | (bit / 2));
                (slack, rises) = slack.overflowing_sub(rise);
                place = place.wrapping_add(down);
                if rises {
                    (slack, bit) = (slack.wrapping_add(run), bit / 2);
                }
            } else {
                loop {
                    ((slack, rises), bit) = (slack.overflowing_sub(rise), bit / 2);
                    if rises {
                        (slack, place) = (slack.wrapping_add(run), place.wrapping_add(down));
                        break;
                    }
                    if bit == 1 {
                        break;
                    }
                }
                *mark = Mark(here + first - bit);
            }
            if here == end {
                (mark.0, self.bit) = (mark.0 & last.0, 0);
                return index + 1;
            }
            if bit == 1 {
                (place, bit) = (place.wrapping_add(across), 0x100);
            }
        }
        (self.place, self.bit, self.slack) = (place, bit, slack);
        marks.len()
    }
}
