//! AVX2 versions of the most used loops of `graphics.rs` and `text.rs`, which draw eight pixels at
//! a time. They are built only for x86-64 with `std`, and chosen at run time.

use super::{
    Words,
    text::{DOTS, GLYPH_STEP, LINE_GRAPHIC, Text},
};
use crate::{
    emu::{
        blocks::graphics::Word,
        scan::color::{Colors, lookup},
    },
    frame::Pixel,
};
use core::{arch::x86_64::*, mem::transmute};

/// The memory that holds one row of every glyph, from glyph 0 to glyph 255.
type FontRow = [Word; 255 * GLYPH_STEP + 1];

/// Proof that the processor has AVX2.
#[derive(Clone, Copy)]
pub(super) struct Avx2(());

impl Avx2 {
    #[inline]
    pub fn detect() -> Option<Self> {
        std::is_x86_feature_detected!("avx2").then_some(Self(()))
    }

    pub fn planar(self, out: &mut [[Pixel; 8]], words: Words<'_>, colors: &Colors) {
        // SAFETY: `self` exists only where AVX2 does.
        unsafe { planar(out, words, colors) }
    }

    pub fn packed(self, out: &mut [[Pixel; 8]], words: Words<'_>, colors: &Colors) {
        // SAFETY: `self` exists only where AVX2 does.
        unsafe { packed(out, words, colors) }
    }

    /// Draws one pixel for each byte of consecutive words.
    pub fn bytes(self, out: &mut [[Pixel; 4]], words: &[Word], colors: &Colors) {
        // SAFETY: `self` exists only where AVX2 does.
        unsafe { bytes(out, words, colors) }
    }

    /// Draws one scan line of text. Returns `false` without drawing if the line needs the portable
    /// loop: for two fonts, an underline, hidden characters, or any addressing but word mode.
    pub fn text<const N: usize>(
        self,
        text: &Text,
        out: &mut [[Pixel; N]],
        cells: Words<'_>,
        row_scan: u8,
        colors: &Colors,
        memory: &[Word],
    ) -> bool {
        let [font, other] = text.fonts;
        let plain =
            font == other && text.hidden == 0 && row_scan != text.underline && cells.step == 2;
        if !plain {
            return false;
        }
        let row = memory.get(font as usize + usize::from(row_scan)..);
        let Some(row) = row.and_then(<[Word]>::first_chunk) else { return false };
        let Some(cells) = cells.memory.get(cells.at..cells.at + 2 * out.len()) else {
            return false;
        };
        // SAFETY: `self` exists only where AVX2 does.
        unsafe { glyphs(text, out, cells.as_chunks().0, row, colors) };
        true
    }
}

#[inline]
fn vector(pixels: [Pixel; 8]) -> __m256i {
    // SAFETY: both types are 32 bytes in which every bit pattern is valid.
    unsafe { transmute(pixels) }
}

#[inline]
fn pixels(vector: __m256i) -> [Pixel; 8] {
    // SAFETY: both types are 32 bytes in which every bit pattern is valid.
    unsafe { transmute(vector) }
}

#[inline]
#[target_feature(enable = "avx2")]
fn broadcast(pixel: Pixel) -> __m256i {
    _mm256_set1_epi32(pixel.0.cast_signed())
}

/// `one` in the lanes where the top bit of `which` is set, and `zero` in the others.
#[inline]
#[target_feature(enable = "avx2")]
fn choose(zero: __m256i, one: __m256i, which: __m256i) -> __m256i {
    let (zero, one) = (_mm256_castsi256_ps(zero), _mm256_castsi256_ps(one));
    _mm256_castps_si256(_mm256_blendv_ps(zero, one, _mm256_castsi256_ps(which)))
}

/// Draws each word. In byte and doubleword mode the loop has no bounds to check.
#[inline]
fn for_each(out: &mut [[Pixel; 8]], words: Words<'_>, draw: impl Fn(&mut [Pixel; 8], &Word)) {
    let (out, rest) = (out.iter_mut(), words.memory.get(words.at..).unwrap_or_default());
    match (words.step, rest.as_chunks::<4>().0) {
        (1, _) => out.zip(rest).for_each(|(dots, word)| draw(dots, word)),
        (4, fours) if fours.len() >= out.len() => {
            out.zip(fours).for_each(|(dots, [word, ..])| draw(dots, word));
        }
        _ => out.zip(words).for_each(|(dots, word)| draw(dots, word)),
    }
}

#[target_feature(enable = "avx2")]
fn planar(out: &mut [[Pixel; 8]], words: Words<'_>, colors: &Colors) {
    let [low, high, ..] = colors.as_chunks().0 else { return };
    let (low, high) = (vector(*low), vector(*high));
    let dot = _mm256_setr_epi32(0, 1, 2, 3, 4, 5, 6, 7);
    for_each(out, words, |dots, word| {
        // Each lane gets its dot at the top of each plane's byte.
        let bits = _mm256_sllv_epi32(_mm256_set1_epi32(i32::from_le_bytes(*word)), dot);
        // The multiplication gathers planes 0 to 2 into the top three bits of the lane.
        let three = _mm256_and_si256(bits, _mm256_set1_epi32(0x0080_8080));
        let index =
            _mm256_srli_epi32::<29>(_mm256_mullo_epi32(three, _mm256_set1_epi32(0x40_8100)));
        let dark = _mm256_permutevar8x32_epi32(low, index);
        *dots = pixels(choose(dark, _mm256_permutevar8x32_epi32(high, index), bits));
    });
}

#[target_feature(enable = "avx2")]
fn packed(out: &mut [[Pixel; 8]], words: Words<'_>, colors: &Colors) {
    for_each(out, words, |dots, word| {
        // One load and some shifts leave the load ports free for the look-ups.
        let values = u32::from_le_bytes(*word);
        let color = |shift: u32| lookup(colors, (values >> shift) as u8);
        let left = _mm256_blend_epi32::<0x0C>(broadcast(color(0)), broadcast(color(8)));
        let right = _mm256_blend_epi32::<0xC0>(broadcast(color(16)), broadcast(color(24)));
        *dots = pixels(_mm256_blend_epi32::<0xF0>(left, right));
    });
}

/// Draws one pixel for each byte. Inserting each colour into a vector from memory is quicker than a
/// gather, and than a store for each pixel.
#[target_feature(enable = "avx2")]
fn bytes(out: &mut [[Pixel; 4]], words: &[Word], colors: &Colors) {
    let look_up = |(dots, word): (&mut [Pixel; 4], &Word)| {
        let values = u32::from_le_bytes(*word);
        let color = |shift: u32| lookup(colors, (values >> shift) as u8).0.cast_signed();
        let four = _mm_setr_epi32(color(0), color(8), color(16), color(24));
        // SAFETY: both types are 16 bytes in which every bit pattern is valid.
        *dots = unsafe { transmute::<__m128i, [Pixel; 4]>(four) };
    };
    let (blocks, rest) = out.as_chunks_mut::<8>();
    for (dots, words) in blocks.iter_mut().zip(words.as_chunks::<8>().0) {
        // An area of one colour needs only one look-up.
        let (first, values) = (words[0][0], vector(words.map(u32::from_ne_bytes).map(Pixel)));
        let same = _mm256_cmpeq_epi8(values, _mm256_set1_epi8(first.cast_signed()));
        if _mm256_movemask_epi8(same) == -1 {
            *dots = [[lookup(colors, first); 4]; 8];
        } else {
            // Loading the words again is quicker than taking them out of the vector.
            dots.iter_mut().zip(core::hint::black_box(words)).for_each(look_up);
        }
    }
    rest.iter_mut().zip(words.iter().skip(8 * blocks.len())).for_each(look_up);
}

#[target_feature(enable = "avx2")]
fn glyphs<const N: usize>(
    text: &Text,
    out: &mut [[Pixel; N]],
    cells: &[[Word; 2]],
    font: &FontRow,
    colors: &Colors,
) {
    // How many codes from C0h on repeat their eighth dot as the ninth: 32, or none.
    let line_graphic_count = if text.line_graphics { !LINE_GRAPHIC.0 + 1 } else { 0 };
    let mut last = u32::MAX;
    let (mut background, mut foreground) = (Pixel::BLACK, Pixel::BLACK);
    let (mut backgrounds, mut foregrounds) = (broadcast(background), broadcast(foreground));
    let (mut eight, mut ninth) = (backgrounds, background);
    for (dots, [word, _]) in out.iter_mut().zip(cells) {
        // Neighbouring cells are often equal, so reuse the previous cell's pixels or colours.
        let cell = u32::from_le_bytes(*word) & 0xFFFF;
        if cell != last {
            let (code, attribute) = (cell as u8, (cell >> 8) as u8);
            // The attribute has changed too.
            if cell ^ last > 0xFF {
                (background, foreground) =
                    (lookup(&text.backgrounds, attribute >> 4), lookup(colors, attribute & 15));
                (backgrounds, foregrounds) = (broadcast(background), broadcast(foreground));
            }
            let glyph = font.get(usize::from(code) * GLYPH_STEP).map_or(0, |word| word[2]);
            eight = choose(backgrounds, foregrounds, vector(lookup(&DOTS, glyph).map(Pixel)));
            let joins = code.wrapping_sub(LINE_GRAPHIC.1) < line_graphic_count;
            ninth = if glyph & u8::from(joins) != 0 { foreground } else { background };
            last = cell;
        }
        if let Some((first, rest)) = dots.split_first_chunk_mut() {
            *first = pixels(eight);
            rest.fill(ninth);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::emu::scan::{
        fetch::Shift,
        render::graphics::{self, Shifter},
    };
    use std::vec::Vec;

    /// On most hosts the integration tests run only the AVX2 loops, while kernels run only the
    /// portable ones.
    #[test]
    #[ignore = "needs AVX2"]
    fn the_wide_loops_draw_what_the_portable_ones_do() {
        let avx2 = Avx2::detect().unwrap();
        let mut random = fastrand::Rng::with_seed(1);
        let mut memory: Vec<Word> = (0..0x4000).map(|_| random.u32(..).to_le_bytes()).collect();
        memory[100..120].fill([0xC4, 0x1E, 0xFF, 0]);
        let colors: Colors = core::array::from_fn(|_| Pixel(random.u32(..)));
        let words = Words { memory: &memory, at: 1, step: 2 };
        let (mut wide, mut portable) = ([[Pixel(0); 8]; 2000], [[Pixel(0); 8]; 2000]);

        // The last two runs meet the end of memory.
        for (at, step) in [(1, 1), (1, 2), (1, 4), (0x3F00, 1), (0x3F03, 4)] {
            let words = Words { at, step, ..words };
            avx2.planar(&mut wide, words, &colors);
            Shifter { shift: Shift::Planar, eight_bit: false }.draw(&mut portable, words, &colors);
            assert!(wide == portable, "planar, from {at} in steps of {step}");
            avx2.packed(&mut wide, words, &colors);
            Shifter { shift: Shift::Packed, eight_bit: true }.draw(&mut portable, words, &colors);
            assert!(wide == portable, "packed, from {at} in steps of {step}");
        }

        let mut areas = memory.clone();
        areas[5..40].fill([7; 4]);
        areas[31][3] = 8;
        let (mut fours, mut plain) = ([[Pixel(0); 4]; 203], [[Pixel(0); 4]; 203]);
        avx2.bytes(&mut fours, &areas, &colors);
        graphics::bytes(&mut plain, Words { memory: &areas, at: 0, step: 1 }, &colors);
        assert!(fours == plain, "bytes");

        for line_graphics in [false, true] {
            let text = Text {
                backgrounds: core::array::from_fn(|_| Pixel(random.u32(..))),
                hidden: 0,
                fonts: [0x2000; 2],
                line_graphics,
                underline: 0,
                cursor_address: 0,
                cursor_mask: 0,
                cursor_rows: 0,
            };
            assert!(avx2.text(&text, &mut wide, words, 31, &colors, &memory));
            text.glyphs(&mut portable, words, 31, &colors, &memory);
            assert!(wide == portable, "8-dot text");
            let (mut wide, mut portable) = ([[Pixel(0); 9]; 2000], [[Pixel(0); 9]; 2000]);
            assert!(avx2.text(&text, &mut wide, words, 5, &colors, &memory));
            text.glyphs(&mut portable, words, 5, &colors, &memory);
            assert!(wide == portable, "9-dot text");
        }
    }
}
