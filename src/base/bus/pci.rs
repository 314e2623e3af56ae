//! Read access to PCI's configuration space, in which a display says where its memory is.

#![cfg_attr(
    not(any(target_arch = "x86", target_arch = "x86_64")),
    allow(dead_code, reason = "only a PC has these ports")
)]

use super::Port;

/// PCI's configuration mechanism 1: the first port selects a register, and the second accesses it.
pub(crate) const CONFIG_ADDRESS: Port = Port(0xCF8);
pub(crate) const CONFIG_DATA: Port = Port(0xCFC);

/// The value for [`CONFIG_ADDRESS`] that selects the 32 bits around `offset`.
#[inline]
pub(crate) fn config_address(function: PciFunction, offset: u8) -> u32 {
    const ENABLE: u32 = 1 << 31;
    ENABLE | u32::from(function.0) << 8 | u32::from(offset & !3)
}

/// One function of a PCI device: the bus in the top 8 bits, the device in the next 5, and the
/// function in the low 3.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PciFunction(pub u16);

/// A way to read PCI's configuration space. `Hardware` has one. If your kernel has a PCI driver of
/// its own, implement this with it.
pub trait Pci {
    /// The 32 bits at `offset`, which is a multiple of 4. Where no device answers, they are all
    /// ones.
    fn read_config(&mut self, function: PciFunction, offset: u8) -> u32;
}

impl<P: Pci + ?Sized> Pci for &mut P {
    fn read_config(&mut self, function: PciFunction, offset: u8) -> u32 {
        (**self).read_config(function, offset)
    }
}
