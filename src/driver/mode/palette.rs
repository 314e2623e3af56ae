//! The standard palettes that a mode set loads. They are computed rather than stored, to keep
//! kernels small.

use crate::color::Rgb6;

/// The colours that the attribute controller's output values produce. On a VGA this is the contents
/// of the DAC. On a TTL monitor it is fixed by the monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Palette {
    /// The 64 colours of the Enhanced Color Display: two bits each for red, green and blue.
    Enhanced,
    /// The 16 colours of the Color Display: bits 2 to 0 and intensity in bit 4, with brown.
    Cga,
    /// The Monochrome Display: video in bit 3 and intensity in bit 4.
    Mono,
    /// The 256 colours of mode 13h: 16 as on a CGA, 16 greys, 216 in rings of hue, 8 black.
    Vga,
}

const MONO_VIDEO: u8 = 0x08;
const TTL_INTENSITY: u8 = 0x10;

const GRAYS: [u8; 16] = [0, 5, 8, 11, 14, 17, 20, 24, 28, 32, 36, 40, 45, 50, 56, 63];

/// The five levels that a colour channel steps through, for each ring of 24 hues in mode 13h.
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

    /// The function that computes this palette. Callers keep the pointer, so that a kernel links
    /// only the palettes of the modes that it uses.
    #[inline]
    pub(crate) fn levels(self) -> Levels {
        match self {
            Self::Enhanced => enhanced_color,
            Self::Cga => |entry| cga_color(entry % 8, entry & TTL_INTENSITY != 0),
            Self::Mono => |entry| match (entry & MONO_VIDEO != 0, entry & TTL_INTENSITY != 0) {
                (false, false) => [0; 3],
                (true, true) => [63; 3],
                _ => [42; 3],
            },
            Self::Vga => vga_color,
        }
    }

    /// The first entry that is closest to `wanted`.
    pub fn nearest(self, wanted: Rgb6) -> u8 {
        let distance = |entry: &u8| {
            let pairs = self.color(*entry).channels().into_iter().zip(wanted.channels());
            pairs.map(|(have, want)| u16::from(have.abs_diff(want)).pow(2)).sum::<u16>()
        };
        // Intensity without video is black on some monochrome monitors, so it is never chosen.
        let is_usable = |entry: &u8| {
            self != Self::Mono || entry & (MONO_VIDEO | TTL_INTENSITY) != TTL_INTENSITY
        };
        (0..=(self.entries() - 1) as u8).filter(is_usable).min_by_key(distance).unwrap_or(0)
    }
}

/// A function that returns the red, green and blue levels of a palette entry.
pub(crate) type Levels = fn(u8) -> [u8; 3];

fn vga_color(entry: u8) -> [u8; 3] {
    match entry {
        0..16 => cga_color(entry % 8, entry >= 8),
        16..32 => [GRAYS.get(usize::from(entry - 16)).map_or(0, |level| *level); 3],
        _ => {
            let (ring, hue) = ((entry - 32) / 24, (entry - 32) % 24);
            let levels = RINGS.get(usize::from(ring)).unwrap_or(&[0; 5]);
            [ring_level(levels, hue), ring_level(levels, hue + 16), ring_level(levels, hue + 8)]
        }
    }
}

/// Bits 2 to 0 add two thirds of red, green and blue, and bits 5 to 3 add one third.
fn enhanced_color(entry: u8) -> [u8; 3] {
    let level = |bit: u8| (entry >> bit & 1) * 42 + (entry >> (bit + 3) & 1) * 21;
    [level(2), level(1), level(0)]
}

fn cga_color(rgb: u8, intense: bool) -> [u8; 3] {
    const BROWN: u8 = 0x14;
    const ONE_THIRD_WHITE: u8 = 0x38;
    enhanced_color(match (rgb, intense) {
        (6, false) => BROWN,
        (_, false) => rgb,
        (_, true) => rgb | ONE_THIRD_WHITE,
    })
}

/// Around a ring, a channel rises for four hues, stays high for eight, falls for four and stays low
/// for eight.
fn ring_level(levels: &[u8; 5], hue: u8) -> u8 {
    let hue = hue % 24;
    let step = hue.min(16_u8.saturating_sub(hue)).min(4);
    levels.get(usize::from(step)).map_or(0, |level| *level)
}
