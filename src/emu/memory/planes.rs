//! Four planes side by side, a byte of each in one number.

use crate::emu::blocks::graphics::Word;

/// What a read gives when nothing drives the bus.
pub const FLOATING: u8 = 0xFF;
/// The bit of the plane that holds fonts.
pub const FONT_PLANE: u8 = 0b0100;

/// All ones in the byte of each plane whose bit is set.
#[inline(always)]
pub const fn planes(bits: u8) -> u32 {
    (((bits as u32 & 15) * 0x0020_4081) & 0x0101_0101) * 0xFF
}

/// The byte, once for each plane.
#[inline(always)]
pub const fn each(byte: u8) -> u32 {
    byte as u32 * 0x0101_0101
}

/// `new` where `mask` is set, and `old` elsewhere.
#[inline(always)]
pub const fn blend(old: u32, new: u32, mask: u32) -> u32 {
    old & !mask | new & mask
}

/// Changes the bits of `mask`.
#[inline(always)]
pub fn store(word: &mut Word, data: u32, mask: u32) {
    *word = blend(u32::from_le_bytes(*word), data, mask).to_le_bytes();
}

/// The index of an offset in a memory whose size is a power of two: what is missing aliases.
#[inline(always)]
pub fn wrap(offset: u32, memory: &[Word]) -> usize {
    offset as usize & memory.len().wrapping_sub(1)
}
