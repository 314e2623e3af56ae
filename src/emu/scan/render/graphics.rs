//! Draws graphics modes: turns the four planes' bytes into pixels, as the shift registers do. These
//! are the portable loops; `avx2.rs` has faster versions for the host.

use super::Words;
use crate::{
    emu::{
        blocks::graphics::Word,
        scan::{
            color::{Colors, lookup},
            fetch::Shift,
        },
    },
    frame::Pixel,
};

/// Moves bit `n` of a byte to bit `4 * n`.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
static SPREAD: [u32; 256] = {
    let mut table = [0; 256];
    let mut step = 0;
    while step < 256 * 8 {
        let (byte, bit) = (step / 8, step % 8);
        table[byte] |= (byte as u32 >> bit & 1) << (4 * bit);
        step += 1;
    }
    table
};

// The next three functions return eight dots as nibbles, with the leftmost dot in the top nibble.

fn planar([a, b, c, d]: Word) -> u32 {
    lookup(&SPREAD, a) | lookup(&SPREAD, b) << 1 | lookup(&SPREAD, c) << 2 | lookup(&SPREAD, d) << 3
}

fn interleaved([a, b, c, d]: Word) -> u32 {
    let pairs = |left: u8, right: u8| {
        let bits = u32::from(left) << 16 | u32::from(right);
        let bits = (bits | bits << 4) & 0x0F0F_0F0F;
        (bits | bits << 2) & 0x3333_3333
    };
    pairs(a, b) | pairs(c, d) << 2
}

fn packed([a, b, c, d]: Word) -> u32 {
    let [left, right] = [[a, b], [c, d]].map(|half| u32::from(u16::from_be_bytes(half)));
    // LLVM compiles a recognisable byte reversal to `bswap`, which a 386 lacks.
    let left = if cfg!(target_arch = "x86") { core::hint::black_box(left) } else { left };
    left << 16 | right
}

/// Draws four pixels for each word, on the 8-bit video path.
pub(super) fn bytes(out: &mut [[Pixel; 4]], words: Words<'_>, colors: &Colors) {
    let draw = |(dots, word): (&mut [Pixel; 4], &Word)| {
        let values = u32::from_le_bytes(*word);
        *dots = [0, 8, 16, 24].map(|shift| lookup(colors, (values >> shift) as u8));
    };
    if words.step == 1 {
        out.iter_mut().zip(words.memory).for_each(draw);
    } else {
        out.iter_mut().zip(words).for_each(draw);
    }
}

/// The graphics settings of one frame.
#[derive(Clone, Copy)]
pub(super) struct Shifter {
    pub shift: Shift,
    pub eight_bit: bool,
}

impl Shifter {
    /// Draws characters of `N` dots. A ninth dot has value 0, as the shift registers are empty.
    pub fn draw<const N: usize>(&self, out: &mut [[Pixel; N]], words: Words<'_>, colors: &Colors) {
        match self.shift {
            Shift::Planar => self.color(out, words.map(|word| planar(*word)), colors),
            Shift::Interleaved => self.color(out, words.map(|word| interleaved(*word)), colors),
            Shift::Packed => self.color(out, words.map(|word| packed(*word)), colors),
        }
    }

    fn color<const N: usize>(
        &self,
        out: &mut [[Pixel; N]],
        characters: impl Iterator<Item = u32>,
        colors: &Colors,
    ) {
        let characters = out.iter_mut().zip(characters);
        if self.eight_bit {
            for (dots, bits) in characters {
                let [d, c, b, a] = bits.to_le_bytes();
                for (dot, value) in dots.iter_mut().zip([a, a, b, b, c, c, d, d, 0]) {
                    *dot = lookup(colors, value);
                }
            }
        } else {
            for (dots, mut bits) in characters {
                for dot in dots {
                    *dot = lookup(colors, (bits >> 28) as u8);
                    bits <<= 4;
                }
            }
        }
    }
}

/// Doubles each pixel of the line's left half, for the halved dot clock. It works from right to
/// left so that it needs no second buffer.
pub(super) fn double(line: &mut [Pixel]) {
    let whole = line.len() / 16 * 16;
    for x in (whole..line.len()).rev() {
        if let (Some(color), Some(dot)) = (line.get(x / 2).copied(), line.get_mut(x)) {
            *dot = color;
        }
    }
    let (eights, _) = line.as_chunks_mut::<8>();
    for at in (0..whole / 16).rev() {
        if let Some([a, b, c, d, e, f, g, h]) = eights.get(at).copied()
            && let Some([left, right]) = eights.get_mut(2 * at..2 * at + 2)
        {
            (*left, *right) = ([a, a, b, b, c, c, d, d], [e, e, f, f, g, g, h, h]);
        }
    }
}
