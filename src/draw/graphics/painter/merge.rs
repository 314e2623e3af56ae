//! Masked writes in software, for the layouts in which the card's ALU is not used. They work on
//! 16-bit words, and read a word only if the result depends on the old value.

use crate::{
    bus::{Address, Bus},
    graphics::Blend,
};

/// A byte's value, and the mask of the bits to change.
type Masked = (u8, u8);

const UNTOUCHED: Masked = (0, 0);

/// Merges `bytes` into memory from `start`, which may be odd.
#[inline]
pub(super) fn row(
    bus: &mut impl Bus,
    start: Address,
    mut bytes: impl Iterator<Item = Masked>,
    blend: Blend,
) {
    let mut at = Address(start.0 & !1);
    let mut next = if at == start { bytes.next() } else { Some(UNTOUCHED) };
    while let Some(low) = next {
        let high = bytes.next().unwrap_or(UNTOUCHED);
        let mask = u16::from_le_bytes([low.1, high.1]);
        let value = u16::from_le_bytes([low.0, high.0]);
        word(bus, at, value, mask, blend);
        at = at.offset(2);
        next = bytes.next();
    }
}

/// Changes the bits of `mask` in the aligned word at `at`.
#[inline]
pub(super) fn word<B: Bus + ?Sized>(bus: &mut B, at: Address, value: u16, mask: u16, blend: Blend) {
    match (blend, mask) {
        (_, 0) => {}
        (Blend::Replace, 0xFFFF) => bus.write16(at, value),
        (Blend::Replace, 0x00FF) => bus.write8(at, value as u8),
        (Blend::Replace, 0xFF00) => bus.write8(at.offset(1), (value >> 8) as u8),
        _ => {
            let old = bus.read16(at);
            let change = if blend == Blend::Xor { value } else { value ^ old };
            bus.write16(at, old ^ change & mask);
        }
    }
}
