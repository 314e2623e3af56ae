//! The card's PCI configuration space. QEMU's proxy device must be a PCI device, so the card gets
//! base address registers (BARs) that cover the legacy VGA ports and memory.

use crate::{
    board::Slot,
    bus::{Address, PciFunction, Port, pci},
};
use std::vec::Vec;

/// Chips & Technologies, and a device number that none of its PCI parts has.
const VENDOR: u16 = 0x102C;
const DEVICE: u16 = 0x0453;
/// The offset and value of the base class. FFh is "no class", so that no BIOS or driver treats the
/// device as a PCI display.
const BASE_CLASS: (u32, u8) = (0x0B, 0xFF);
pub const COMMAND: u8 = 0x04;
/// The bits of the command register that turn on ports and memory.
pub const DECODE_ALL: u8 = 0x03;
pub const DECODE_MEMORY: u8 = 0x02;
pub const FIRST_BAR: u8 = 0x10;
const BAR_COUNT: u8 = 6;
/// Bit 0 of a BAR is set for I/O space. The low four bits are flags, not part of the address.
const BAR_IO_SPACE: u32 = 0x1;
const BAR_FLAGS: u32 = 0xF;

/// An unused port inside the BARs. It reads 0 once after hot-plugging, which ends the loop in
/// `hotplug::waiting_rom`.
pub const PRESENCE: Port = Port(0x10F);
/// System Control Port A. The BAR for Micro Channel's setup port hides it from QEMU.
pub const SYSTEM_CONTROL: Port = Port(0x92);
/// The value that the card returns for that port: address line A20 is enabled.
pub const A20_ENABLED: u8 = 0x02;

/// The value for port CF8h that selects the 32 bits around a register on bus 0.
pub fn config_address(slot: u8, function: u8, register: u8) -> u32 {
    pci::config_address(PciFunction(u16::from(slot) << 3 | u16::from(function)), register)
}

/// The range of one BAR: its start and its length, which is at least 16.
#[derive(Clone, Copy, Debug)]
pub enum Bar {
    Ports(Port, u32),
    Memory(Address, u32),
}

impl Bar {
    pub fn all(slot: Slot) -> Vec<Self> {
        // The range that has the setup port: 94h on Micro Channel, and 46E8h on ISA.
        let setup = if slot == Slot::MicroChannel { Port(0x90) } else { Port(0x46E0) };
        let ports = [(Port(0x3C0), 32), (Port(0x3B0), 16), (Port(0x100), 16), (setup, 16)];
        let ports = ports.into_iter().map(|(first, len)| Self::Ports(first, len));
        ports.chain([Self::Memory(Address::GRAPHICS, 128 << 10)]).collect()
    }

    /// The register's value.
    pub fn value(self) -> u32 {
        match self {
            Self::Ports(first, _) => u32::from(first.0) | BAR_IO_SPACE,
            Self::Memory(first, _) => first.0,
        }
    }

    /// The register's value after a write of all ones, which is how PCI reports a BAR's size.
    fn size_mask(self) -> u32 {
        let (Self::Ports(_, len) | Self::Memory(_, len)) = self;
        len.wrapping_neg() | (self.value() & BAR_IO_SPACE)
    }
}

/// The configuration space.
pub struct Config {
    bars: Vec<Bar>,
    command: u8,
    /// The BAR that was last written with all ones.
    sized: Option<usize>,
    /// Whether BARs report their sizes. QEMU needs them while it creates the device. The guest
    /// reads 0 instead, so that it does not move the ranges.
    pub reports_sizes: bool,
}

impl Config {
    pub fn new(bars: Vec<Bar>) -> Self {
        Self { bars, command: 0, sized: None, reports_sizes: true }
    }

    pub fn write(&mut self, offset: u32, value: u32) {
        if offset == COMMAND.into() {
            self.command = value as u8 & DECODE_ALL;
        } else if let Some(bar) = bar_at(offset) {
            self.sized = if value | BAR_FLAGS == u32::MAX { Some(bar) } else { None };
        }
    }

    pub fn read(&self, offset: u32, len: u32) -> u32 {
        let dword = match bar_at(offset).and_then(|at| Some((at, self.bars.get(at)?))) {
            Some((at, bar)) if self.sized != Some(at) => bar.value(),
            Some((_, bar)) if self.reports_sizes => bar.size_mask(),
            _ if offset < COMMAND.into() => u32::from(DEVICE) << 16 | u32::from(VENDOR),
            _ if offset / 4 == u32::from(COMMAND) / 4 => self.command.into(),
            _ if offset / 4 == BASE_CLASS.0 / 4 => u32::from(BASE_CLASS.1) << 24,
            _ => 0,
        };
        let len_mask = u32::MAX >> (32 - 8 * len.clamp(1, 4));
        (dword >> (8 * (offset % 4))) & len_mask
    }
}

fn bar_at(offset: u32) -> Option<usize> {
    let index = offset.checked_sub(FIRST_BAR.into())? / 4;
    (index < BAR_COUNT.into()).then_some(index as usize)
}
