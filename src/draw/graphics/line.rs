//! Bresenham's algorithm, as in `ClippedLine::pixels`, but it yields [`PixelGroup`]s for the
//! painter.

use super::{
    geometry::ClippedLine,
    painter::{GroupMap, PixelGroup},
};

/// Values of [`Line::bit`]: at a group's first pixel, and after its last.
const LEFTMOST: u32 = 0x100;
const PAST_RIGHTMOST: u32 = 1;

/// The visible part of a line, walked from left to right.
pub(super) struct Line {
    /// The next pixel's group, with an empty mask.
    place: u32,
    /// The next pixel's bit in that mask, shifted left by one. It is 0 when the line is finished.
    bit: u32,
    /// The last pixel's group, masked to that pixel and those left of it.
    last: PixelGroup,
    /// What to add to `place` to move eight pixels right, and to move one row towards the line's
    /// end.
    across: u32,
    down: u32,
    /// Bresenham's terms, as in [`ClippedLine`].
    steep: bool,
    run: u32,
    rise: u32,
    slack: u32,
}

impl Line {
    pub fn new(line: ClippedLine, map: &GroupMap) -> Self {
        let ClippedLine { first, last, descends, steep, run, rise, slack } = line;
        Self {
            place: map.group_at(first.0, first.1),
            bit: LEFTMOST >> (first.0 % 8),
            last: PixelGroup(map.group_at(last.0, last.1) | 0xFF80 >> (last.0 % 8) & 0xFF),
            across: map.across,
            down: if descends { map.down } else { map.down.wrapping_neg() },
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
        // A line visits each group only once, so it ends on reaching the last pixel's group.
        let end = last.0 & !0xFF;
        for (index, group) in groups.iter_mut().enumerate() {
            let (here, first) = (place, bit);
            let mut steps_on_short_axis;
            if STEEP {
                *group = PixelGroup(here | (bit / 2));
                (slack, steps_on_short_axis) = slack.overflowing_sub(rise);
                place = place.wrapping_add(down);
                if steps_on_short_axis {
                    slack = slack.wrapping_add(run);
                    bit /= 2;
                }
            } else {
                loop {
                    (slack, steps_on_short_axis) = slack.overflowing_sub(rise);
                    bit /= 2;
                    if steps_on_short_axis {
                        slack = slack.wrapping_add(run);
                        place = place.wrapping_add(down);
                        break;
                    }
                    if bit == PAST_RIGHTMOST {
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
            if bit == PAST_RIGHTMOST {
                place = place.wrapping_add(across);
                bit = LEFTMOST;
            }
        }
        (self.place, self.bit, self.slack) = (place, bit, slack);
        groups.len()
    }
}
