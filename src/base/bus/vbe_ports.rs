//! The two ports of Bochs VBE, and the probe for it. `regs::vbe` describes its registers.

use super::{Bus, Port};

pub(crate) const INDEX: Port = Port(0x1CE);
pub(crate) const DATA: Port = Port(0x1CF);

/// The register that identifies the interface.
pub(crate) const ID_INDEX: u16 = 0;
/// That register reads B0Cxh, where x is the version.
pub(crate) const ID: u16 = 0xB0C0;
pub(crate) const VERSION_BITS: u16 = 0x000F;

#[inline]
pub(crate) fn read(bus: &mut impl Bus, index: u16) -> u16 {
    bus.out16(INDEX, index);
    bus.in16(DATA)
}

pub(crate) fn write(bus: &mut impl Bus, index: u16, value: u16) {
    bus.out16(INDEX, index);
    bus.out16(DATA, value);
}

/// Whether this value of the ID register identifies Bochs VBE, in any version.
#[inline]
pub(crate) const fn is_known_id(id: u16) -> bool {
    id & !VERSION_BITS == ID
}

#[inline]
pub(crate) fn is_present(bus: &mut impl Bus) -> bool {
    is_known_id(read(bus, ID_INDEX))
}
