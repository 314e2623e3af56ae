//! Ordered dithering with any palette: shows a colour as a fine pattern of up to three entries.
//!
//! The mix starts as the nearest entry. Each round then adds a share of the entry that best pulls
//! the mix's average towards the wanted colour. Bayer's matrix spreads the shares over the pixels.

use crate::color::{Color, Rgb6, Rgb8};
use crate::geometry::Point;

/// The pixels in the pattern, which is 8 by 8.
const PIXELS: i32 = 64;
/// A share is computed in 256ths.
const WHOLE: i32 = 256;

/// Red, green and blue, or a difference between two colours.
type Levels = [i32; 3];

#[derive(Clone, Copy)]
pub(super) struct Mix {
    nearest: Color,
    /// An entry, and the first place in the pattern's order that it does not take. The last one
    /// takes its places first.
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
            let Some(pull) = best_pull(average, levels(wanted), palette) else { break };
            (*color, *share) = (pull.color, pull.share);
            for (level, step) in average.iter_mut().zip(pull.direction) {
                *level += step * pull.share / WHOLE;
            }
        }
        // The second share comes out of the first one and the nearest entry alike.
        let [first, second] = shares;
        let places = |share: i32| ((share * PIXELS + WHOLE / 2) / WHOLE) as u8;
        mix.added[0].1 = places(second + first * (WHOLE - second) / WHOLE);
        mix.added[1].1 = places(second);
        mix
    }

    /// The one entry, if the mix has no others.
    pub fn solid(self) -> Option<Color> {
        (self.added[0].1 == 0).then_some(self.nearest)
    }

    /// The entry for a pixel.
    pub fn at(self, Point { x, y }: Point) -> Color {
        // Bayer's order interleaves the bits of `x ^ y` and `y`, lowest first.
        let place =
            (0..3).fold(0, |place, bit| place << 2 | ((x ^ y) >> bit & 1) << 1 | y >> bit & 1);
        let taken = self.added.iter().rfind(|&&(_, end)| place < end.into());
        taken.map_or(self.nearest, |&(color, _)| color)
    }
}

/// A share of one entry, and the way from the present average to that entry.
struct Pull {
    color: Color,
    share: i32,
    direction: Levels,
}

/// The entry that lies most nearly in the direction of `wanted`. Near entries are preferred, since
/// they make a calmer pattern.
fn best_pull(average: Levels, wanted: Levels, palette: &[Rgb6]) -> Option<Pull> {
    let error = difference(wanted, average);
    let (mut best, mut best_score) = (None, 0);
    for (index, entry) in palette.iter().enumerate() {
        let direction = difference(levels(entry.to_rgb8()), average);
        let along = dot(error, direction);
        if along <= 0 {
            continue;
        }
        let length = dot(direction, direction).cast_unsigned();
        let share = (along * WHOLE).cast_unsigned().checked_div(length)?.cast_signed().min(WHOLE);
        // The error falls by `share * along`. The further factor is the preference for near
        // entries.
        let score = i64::from(share * share) * i64::from(along);
        if score > best_score {
            (best, best_score) =
                (Some(Pull { color: Color(index as u8), share, direction }), score);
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

/// The scalar product, weighted as the distance to the nearest entry is.
fn dot(a: Levels, b: Levels) -> i32 {
    3 * a[0] * b[0] + 4 * a[1] * b[1] + 2 * a[2] * b[2]
}
