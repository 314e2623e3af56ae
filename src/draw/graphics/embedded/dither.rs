//! Ordered dithering with any palette: shows a colour as a fine pattern of up to three palette
//! entries.
//!
//! The mix starts as the nearest entry. Twice, it then adds a share of the entry that best moves
//! its average colour towards the wanted one. An 8x8 Bayer matrix decides which pixels get which
//! entry.

use crate::color::{Color, Rgb6, Rgb8};
use crate::geometry::Point;

/// The matrix gives each of its pixels a rank below this.
const RANKS: i32 = 64;
/// A share of 100%.
const FULL_SHARE: i32 = 256;

/// Red, green and blue, or a difference between two colours.
type Levels = [i32; 3];

/// The palette entries that together show one colour.
#[derive(Clone, Copy)]
pub(super) struct Mix {
    nearest: Color,
    /// Each added entry, and the rank below which a pixel gets it. If both apply, the second wins.
    added: [(Color, u8); 2],
}

impl Mix {
    /// The mix for `wanted`, whose nearest entry in `palette` is `nearest`.
    pub fn of(wanted: Rgb8, nearest: Color, palette: &[Rgb6]) -> Self {
        let mut mix = Self { nearest, added: [(nearest, 0); 2] };
        let start = palette.get(usize::from(nearest.0)).filter(|&&it| it != wanted.to_rgb6());
        let Some(start) = start else { return mix };
        let mut average = levels(start.to_rgb8());
        let mut shares = [0; 2];
        for ((color, _), share) in mix.added.iter_mut().zip(&mut shares) {
            let Some(addition) = best_addition(average, levels(wanted), palette) else { break };
            (*color, *share) = (addition.color, addition.share);
            for (level, step) in average.iter_mut().zip(addition.direction) {
                *level += step * addition.share / FULL_SHARE;
            }
        }
        // The second entry displaces the first and the nearest in proportion to their shares.
        let [first, second] = shares;
        let ranks = |share: i32| ((share * RANKS + FULL_SHARE / 2) / FULL_SHARE) as u8;
        mix.added[0].1 = ranks(second + first * (FULL_SHARE - second) / FULL_SHARE);
        mix.added[1].1 = ranks(second);
        mix
    }

    /// The nearest entry, if the mix uses no other.
    pub fn solid(self) -> Option<Color> {
        (self.added[0].1 == 0).then_some(self.nearest)
    }

    /// The entry for a pixel.
    pub fn at(self, Point { x, y }: Point) -> Color {
        // A pixel's rank in a Bayer matrix is the bits of `x ^ y` and `y`, interleaved and
        // reversed.
        let rank = (0..3).fold(0, |rank, bit| rank << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1);
        let taken = self.added.iter().rfind(|&&(_, end)| rank < end.into());
        taken.map_or(self.nearest, |&(color, _)| color)
    }
}

/// An entry to add to a mix: its share, and the vector from the mix's average colour to the entry.
struct Addition {
    color: Color,
    share: i32,
    direction: Levels,
}

/// The entry that lies most nearly in the direction of `wanted`. Near entries are preferred, since
/// they make a calmer pattern.
fn best_addition(average: Levels, wanted: Levels, palette: &[Rgb6]) -> Option<Addition> {
    let error = difference(wanted, average);
    let (mut best, mut best_score) = (None, 0);
    for (index, entry) in palette.iter().enumerate() {
        let direction = difference(levels(entry.to_rgb8()), average);
        let along = dot(error, direction);
        if along <= 0 {
            continue;
        }
        let length_squared = dot(direction, direction).cast_unsigned();
        let share = (along * FULL_SHARE)
            .cast_unsigned()
            .checked_div(length_squared)?
            .cast_signed()
            .min(FULL_SHARE);
        // The squared error falls in proportion to `share * along`. A near entry has a larger
        // share, so a second factor of `share` favours it.
        let score = i64::from(share * share) * i64::from(along);
        if score > best_score {
            (best, best_score) =
                (Some(Addition { color: Color(index as u8), share, direction }), score);
        }
    }
    best
}

fn levels(color: Rgb8) -> Levels {
    [color.red.into(), color.green.into(), color.blue.into()]
}

fn difference(to: Levels, from: Levels) -> Levels {
    [to[0] - from[0], to[1] - from[1], to[2] - from[2]]
}

/// The dot product, with the channel weights of `rgb::distance`.
fn dot(a: Levels, b: Levels) -> i32 {
    3 * a[0] * b[0] + 4 * a[1] * b[1] + 2 * a[2] * b[2]
}
