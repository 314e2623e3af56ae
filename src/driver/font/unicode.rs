//! The built-in font with Latin, Greek and Cyrillic, which is put together at compile time.
//!
//! It starts with code page 437. Then come the glyphs of `data/extra_8x16.rs`, and those of Spleen
//! in the `spleen-font` crate. Each character has a glyph of its own, so copied text keeps its
//! alphabet.
#![expect(clippy::indexing_slicing, reason = "runs only at compile time")]

use super::data::{EXTRA, ROWS_16};
use super::{Font, cp437, psf::Table};
use core::ops::RangeInclusive;

/// [`CP437_8X16`](super::CP437_8X16), followed by the rest of Latin-1, Latin Extended-A, Greek and
/// Cyrillic. It adds about 13 KiB to a kernel. Needs the feature `fonts`.
///
/// A text mode shows only its first 512 glyphs, in 8 colours.
pub const UNICODE_8X16: Font<'static> = Font {
    glyphs: GLYPHS.as_flattened(),
    packed: false,
    table: Table::built_in(TABLE.as_flattened()),
    count: COUNT as u16,
    width: 8,
    height: 16,
};

/// The characters that are taken from Spleen. Its table also maps other characters to glyphs that
/// only resemble them. For those, the look-alikes of [`cp437::from_char`] are better.
const FROM_SPLEEN: [RangeInclusive<u16>; 4] =
    [0x00A0..=0x017F, 0x0386..=0x04FF, 0x2010..=0x203A, 0x20AC..=0x20AC];

const BUILT: Builder = Builder::build();
const COUNT: usize = BUILT.count;

static GLYPHS: [[u8; 16]; COUNT] = *BUILT.glyphs.first_chunk().unwrap();
/// A PSF1 Unicode table: each glyph's character, and the mark that ends its entry.
pub(super) static TABLE: [[u8; 4]; COUNT] = *BUILT.table.first_chunk().unwrap();

const END_OF_ENTRY: u16 = 0xFFFF;
const MAX_GLYPHS: usize = 1024;

struct Builder {
    glyphs: [[u8; 16]; MAX_GLYPHS],
    table: [[u8; 4]; MAX_GLYPHS],
    count: usize,
    /// A bit for each character that has a glyph.
    known: [u64; 1024],
}

impl Builder {
    const fn build() -> Self {
        let mut font = Self {
            glyphs: [[0; 16]; MAX_GLYPHS],
            table: [[0; 4]; MAX_GLYPHS],
            count: 0,
            known: [0; 1024],
        };
        let mut code = 0;
        while code < 256 {
            font.add(cp437::to_utf16(code as u8), ROWS_16[code]);
            code += 1;
        }
        let mut extra = EXTRA;
        while let [(character, rows), rest @ ..] = extra {
            font.add(*character as u16, rows.to_be_bytes());
            extra = rest;
        }
        font.add_spleen(spleen_font::FONT_8X16);
        font
    }

    /// Reads a PSF1 file of 512 glyphs.
    const fn add_spleen(&mut self, file: &[u8]) {
        let (header, body) = file.split_at(4);
        assert!(matches!(header, [0x36, 0x04, 0x03, 16]), "spleen-font has changed its format");
        let (glyphs, table) = body.split_at(512 * 16);
        let (mut glyphs, mut table) = (glyphs.as_chunks().0, table.as_chunks().0);
        while let ([rows, later_glyphs @ ..], [unit, later_units @ ..]) = (glyphs, table) {
            match u16::from_le_bytes(*unit) {
                END_OF_ENTRY => glyphs = later_glyphs,
                character if is_from_spleen(character) => self.add(character, *rows),
                _ => {}
            }
            table = later_units;
        }
    }

    /// Adds a glyph, unless its character has one.
    const fn add(&mut self, character: u16, rows: [u8; 16]) {
        let (word, bit) = (character as usize / 64, 1 << (character % 64));
        if self.known[word] & bit == 0 {
            self.known[word] |= bit;
            self.glyphs[self.count] = rows;
            self.table[self.count] = (character as u32 | (END_OF_ENTRY as u32) << 16).to_le_bytes();
            self.count += 1;
        }
    }
}

const fn is_from_spleen(character: u16) -> bool {
    let mut ranges = FROM_SPLEEN.as_slice();
    while let [range, rest @ ..] = ranges {
        if *range.start() <= character && character <= *range.end() {
            return true;
        }
        ranges = rest;
    }
    false
}
