//! Finds a Bochs display's memory and registers in PCI's configuration space.

use crate::bus::{Pci, PciFunction};

/// Offsets in a function's header (PCI Local Bus Specification 3.0, section 6.1).
const IDS: u8 = 0x00;
const COMMAND: u8 = 0x04;
const CLASS: u8 = 0x08;
const HEADER_TYPE: u8 = 0x0C;
const FIRST_BAR: u8 = 0x10;
const BARS: u8 = 6;

const NO_VENDOR: u16 = 0xFFFF;
const DECODES_MEMORY: u32 = 1 << 1;
const HAS_MORE_FUNCTIONS: u32 = 1 << 23;
/// The class and subclass of a display that answers at the VGA's ports.
const VGA_CLASS: u32 = 0x0300;
/// Device 1111h of vendor 1234h: QEMU's `VGA`, `secondary-vga` and `bochs-display`.
const QEMU_IDS: u32 = 0x1111_1234;
const QEMU_REGISTERS_BAR: u8 = 2;

/// The flags in a base address register (section 6.2.5.1).
const BAR_IS_PORTS: u32 = 1 << 0;
const BAR_IS_64_BITS: u32 = 1 << 2;
const BAR_FLAGS: u32 = 0xF;

/// Where one of QEMU's PCI displays is. Both addresses are physical.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct MappedDevice {
    /// Its video memory.
    pub memory: u64,
    /// Its registers, for [`Display::mapped`](super::Display::mapped).
    pub registers: u64,
}

/// Each of QEMU's displays that has its registers in memory: `VGA`, `secondary-vga` and
/// `bochs-display`. The last two have no I/O ports, so only this function finds them.
pub fn find_mapped(pci: &mut impl Pci) -> impl Iterator<Item = MappedDevice> {
    search(pci, |pci, function| {
        if pci.read_config(function, IDS) != QEMU_IDS {
            return None;
        }
        let memory = memory_range(pci, function, 0)?;
        Some(MappedDevice { memory, registers: memory_range(pci, function, QEMU_REGISTERS_BAR)? })
    })
}

/// The address of the first memory range of the VGA on PCI. `None` if PCI has no VGA, and
/// `Some(None)` if the firmware has given that range no address.
pub(super) fn vga_memory(pci: &mut impl Pci) -> Option<Option<u64>> {
    let mut vgas = search(pci, |pci, function| {
        let is_vga = pci.read_config(function, CLASS) >> 16 == VGA_CLASS;
        is_vga.then(|| {
            let is_memory =
                |bar: &u8| pci.read_config(function, FIRST_BAR + 4 * bar) & BAR_IS_PORTS == 0;
            let bar = (0..BARS).find(is_memory)?;
            memory_range(pci, function, bar)
        })
    });
    vgas.next()
}

/// Calls `inspect` on each PCI function that exists, and yields the values that it returns.
fn search<P: Pci, T>(
    pci: &mut P,
    inspect: impl Fn(&mut P, PciFunction) -> Option<T>,
) -> impl Iterator<Item = T> {
    let mut has_more_functions = false;
    (0..=u16::MAX).map(PciFunction).filter_map(move |function| {
        let is_first_of_device = function.0 % 8 == 0;
        let exists = (is_first_of_device || has_more_functions)
            && pci.read_config(function, IDS) as u16 != NO_VENDOR;
        if is_first_of_device {
            has_more_functions =
                exists && pci.read_config(function, HEADER_TYPE) & HAS_MORE_FUNCTIONS != 0;
        }
        if exists { inspect(pci, function) } else { None }
    })
}

/// The address in a base address register. `None` if the range is of I/O ports or has no address,
/// or if the function's memory decoding is off.
fn memory_range(pci: &mut impl Pci, function: PciFunction, bar: u8) -> Option<u64> {
    let offset = FIRST_BAR + 4 * bar;
    let low = pci.read_config(function, offset);
    let high = if low & BAR_IS_64_BITS != 0 { pci.read_config(function, offset + 4) } else { 0 };
    let address = u64::from(high) << 32 | u64::from(low & !BAR_FLAGS);
    let is_on = pci.read_config(function, COMMAND) & DECODES_MEMORY != 0;
    (is_on && low & BAR_IS_PORTS == 0 && address != 0).then_some(address)
}
