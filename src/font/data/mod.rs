//! The built-in glyphs. Each is one number in the source: a byte a row, top row first.

mod cp437_8x14;
mod cp437_8x16;
mod cp437_8x8;

// Statics, not constants, so that a binary holds each font at most once.
pub(super) static ROWS_8: [[u8; 8]; 256] = rows(cp437_8x8::GLYPHS);
pub(super) static ROWS_14: [[u8; 14]; 256] = rows(cp437_8x14::GLYPHS);
pub(super) static ROWS_16: [[u8; 16]; 256] = rows(cp437_8x16::GLYPHS);

#[expect(clippy::indexing_slicing, reason = "runs only at compile time")]
const fn rows<const HEIGHT: usize>(glyphs: [u128; 256]) -> [[u8; HEIGHT]; 256] {
    let mut rows = [[0; HEIGHT]; 256];
    let mut index = 0;
    while index < 256 {
        if let Some(glyph) = glyphs[index].to_be_bytes().last_chunk() {
            rows[index] = *glyph;
        }
        index += 1;
    }
    rows
}
