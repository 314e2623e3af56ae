//! The built-in glyphs. Each is one number in the source: a byte a row, top row first.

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

/// Glyphs of 8 rows repeat too few of them to gain from packing.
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
