//! The standard palettes, worked out from their rules to keep kernels small.

use crate::color::Rgb6;

/// What the outputs of the attribute controller look like: the contents of a VGA's DAC, or the
/// way that a TTL monitor reads its pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Palette {
    /// The 64 colours of the Enhanced Color Display: two bits for each gun.
    Enhanced,
    /// The 16 colours of the Color Display: bits 2 to 0 and intensity in bit 4, with brown.
    Cga,
    /// The Monochrome Display: video in bit 3 and intensity in bit 4.
    Mono,
    /// The 256 colours of mode 13h: 16 as on a CGA, 16 greys, 216 in rings of hue, 8 black.
    Vga,
}

const GRAYS: [u8; 16] = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63];

/// The five levels that a gun passes through in each ring of 24 hues.
const RINGS: [[u8; 5]; 9] = [
    [0, 16, 31, 47, 63],
    [31, 39, 47, 55, 63],
    [45, 49, 54, 58, 63],
    [0, 7, 14, 21, 28],
    [14, 17, 21, 24, 28],
    [20, 22, 24, 26, 28],
    [0, 4, 8, 12, 16],
    [8, 10, 12, 14, 16],
    [11, 12, 13, 15, 16],
];

impl Palette {
    /// How many entries a mode set loads.
    pub const fn entries(self) -> u16 {
        if matches!(self, Self::Vga) { 256 } else { 64 }
    }

    /// The colour of an entry.
    pub fn color(self, entry: u8) -> Rgb6 {
        Rgb6::masked(self.levels()(entry))
    }

    /// The function behind [`color`](Self::color). A kernel holds only those of its own modes.
    #[inline]
    pub(crate) fn levels(self) -> Levels {
        match self {
            Self::Enhanced => two_bits_a_gun,
            Self::Cga => |entry| rgbi(entry & 7, entry & 0x10 != 0),
            Self::Mono => {
                |entry| [[0, 42, 42, 63].get(usize::from(entry >> 3 & 3)).map_or(0, |l| *l); 3]
            }
            Self::Vga => of_256,
        }
    }

    /// The first entry that is closest to `wanted`.
    pub fn nearest(self, wanted: Rgb6) -> u8 {
        let distance = |entry: &u8| {
            let pairs = self.color(*entry).channels().into_iter().zip(wanted.channels());
            pairs.map(|(have, want)| u16::from(have.abs_diff(want)).pow(2)).sum::<u16>()
        };
        // Intensity without video is black on some monochrome monitors, so it is never chosen.
        let entries =
            (0..=(self.entries() - 1) as u8).filter(|&e| self != Self::Mono || e & 0x18 != 0x10);
        entries.min_by_key(distance).unwrap_or(0)
    }
}

/// Gives red, green and blue for an entry.
pub(crate) type Levels = fn(u8) -> [u8; 3];

fn of_256(entry: u8) -> [u8; 3] {
    match entry {
        0..16 => rgbi(entry & 7, entry & 8 != 0),
        16..32 => [GRAYS.get(usize::from(entry & 15)).map_or(0, |l| *l); 3],
        _ => {
            let (ring, hue) = ((entry - 32) / 24, (entry - 32) % 24);
            let levels = RINGS.get(usize::from(ring)).unwrap_or(&[0; 5]);
            [gun(levels, hue), gun(levels, hue + 16), gun(levels, hue + 8)]
        }
    }
}

fn two_bits_a_gun(entry: u8) -> [u8; 3] {
    let gun = |bit: u8| (entry >> bit & 1) * 42 + (entry >> (bit + 3) & 1) * 21;
    [gun(2), gun(1), gun(0)]
}

fn rgbi(rgb: u8, intense: bool) -> [u8; 3] {
    two_bits_a_gun(match (rgb, intense) {
        (6, false) => 0x14,
        (_, false) => rgb,
        (_, true) => rgb | 0x38,
    })
}

/// A gun rises for four hues, stays for eight, falls for four and rests for eight.
fn gun(levels: &[u8; 5], hue: u8) -> u8 {
    let hue = hue % 24;
    let step = hue.min(16_u8.saturating_sub(hue)).min(4);
    levels.get(usize::from(step)).map_or(0, |level| *level)
}
