//! The glyphs of the built-in fonts. In the source each glyph is one number, with a byte for each
//! row from the top. This file converts them to their stored form at compile time.

mod cp437_8x14;
mod cp437_8x16;
mod cp437_8x8;
#[cfg(feature = "fonts")]
mod extra_8x16;

#[cfg(feature = "fonts")]
pub(super) use extra_8x16::EXTRA;

use super::packed::{pack, packed_len};

// Statics, not constants, so that a binary holds each font at most once.
pub(super) static ROWS_8: [[u8; 8]; 256] = rows(&cp437_8x8::GLYPHS);
/// For a framebuffer console, which is short of time and not of memory.
pub(super) static ROWS_16: [[u8; 16]; 256] = rows(&cp437_8x16::GLYPHS);
pub(super) static PACKED_14: [u8; packed_len(&cp437_8x14::GLYPHS, 14)] =
    pack(&cp437_8x14::GLYPHS, 14);
pub(super) static PACKED_16: [u8; packed_len(&cp437_8x16::GLYPHS, 16)] =
    pack(&cp437_8x16::GLYPHS, 16);

/// A font unpacked. The 8x8 font has no other form: too few of its rows repeat for packing to pay.
#[expect(clippy::indexing_slicing, clippy::unwrap_used, reason = "runs only at compile time")]
const fn rows<const HEIGHT: usize>(glyphs: &[u128; 256]) -> [[u8; HEIGHT]; 256] {
    let mut rows = [[0; HEIGHT]; 256];
    let mut index = 0;
    while index < 256 {
        rows[index] = *glyphs[index].to_be_bytes().last_chunk().unwrap();
        index += 1;
    }
    rows
}
