//! Helpers that work on all four planes at once, as a `u32` with one byte for each plane.

use crate::emu::blocks::graphics::Word;

/// What a read gives when nothing drives the bus.
pub const FLOATING: u8 = 0xFF;
/// Plane 2, which holds the fonts, as a mask of planes.
pub const FONT_PLANE: u8 = 0b0100;

/// Expands four bits to a mask with FFh in the byte of each selected plane. The first product moves
/// bit `n` to bit `8 * n`.
#[inline]
pub const fn plane_mask(bits: u8) -> u32 {
    (((bits as u32 & 15) * 0x0020_4081) & 0x0101_0101) * 0xFF
}

/// Copies a byte to all four planes.
#[inline]
pub const fn broadcast(byte: u8) -> u32 {
    byte as u32 * 0x0101_0101
}

/// `new` where `mask` is set, and `old` elsewhere.
#[inline]
pub const fn blend(old: u32, new: u32, mask: u32) -> u32 {
    old & !mask | new & mask
}

/// Writes the bits of `data` that `mask` selects.
#[inline]
pub fn store(word: &mut Word, data: u32, mask: u32) {
    *word = blend(u32::from_le_bytes(*word), data, mask).to_le_bytes();
}

/// Wraps an offset to the installed memory, whose size is a power of two.
#[inline]
pub fn wrap(offset: u32, memory: &[Word]) -> usize {
    offset as usize & memory.len().wrapping_sub(1)
}
