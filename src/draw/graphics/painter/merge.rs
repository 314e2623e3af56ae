//! Changing part of a row without the card's ALU, a word at a time. Only a byte that is partly
//! kept is read.

use crate::{
    bus::{Address, Bus},
    graphics::Blend,
};

/// A byte's value, and the mask of its bits that count.
type Masked = (u8, u8);

const UNTOUCHED: Masked = (0, 0);

#[inline(always)]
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
        (at, next) = (at.offset(2), bytes.next());
    }
}

#[inline(always)]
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
