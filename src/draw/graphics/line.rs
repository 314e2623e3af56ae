//! Steps along a clipped line as `ClippedLine::pixels` does, but gives [`PixelGroup`]s for the
//! painter.

use super::{
    geometry::ClippedLine,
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
    /// The rest are as in [`ClippedLine`].
    steep: bool,
    run: u32,
    rise: u32,
    slack: u32,
}

impl Line {
    pub fn new(line: ClippedLine, grid: &Grid) -> Self {
        let ClippedLine { first, last, descends, steep, run, rise, slack } = line;
        Self {
            place: grid.place(first.0, first.1),
            bit: 0x100 >> (first.0 % 8),
            last: PixelGroup(grid.place(last.0, last.1) | 0xFF80 >> (last.0 % 8) & 0xFF),
            across: grid.across,
            down: if descends { grid.down } else { grid.down.wrapping_neg() },
            steep,
            run,
            rise,
            slack,
        }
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
