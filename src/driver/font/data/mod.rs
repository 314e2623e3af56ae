//! The glyphs of the built-in fonts. In the source each glyph is one number, with a byte for each
//! row from the top. This file converts them to their stored form at compile time.

mod cp437_8x14;
mod cp437_8x16;
mod cp437_8x8;

use super::packed::{pack, packed_len};

// Statics, not constants, so that a binary holds each font at most once.
pub(super) static ROWS_8: [[u8; 8]; 256] = rows(&cp437_8x8::GLYPHS);
pub(super) static PACKED_14: [u8; packed_len(&cp437_8x14::GLYPHS, 14)] =
    pack(&cp437_8x14::GLYPHS, 14);
pub(super) static PACKED_16: [u8; packed_len(&cp437_8x16::GLYPHS, 16)] =
    pack(&cp437_8x16::GLYPHS, 16);

/// The 8x8 font is stored unpacked, because too few of its rows repeat for packing to pay.
#[expect(clippy::indexing_slicing, reason = "runs only at compile time")]
const fn rows(glyphs: &[u128; 256]) -> [[u8; 8]; 256] {
    let mut rows = [[0; 8]; 256];
    let mut index = 0;
    while index < 256 {
        rows[index] = (glyphs[index] as u64).to_be_bytes();
        index += 1;
    }
    rows
}
