//! The PCI function whose address ranges lie over those of a VGA.

use crate::{
    board::Slot,
    bus::{Address, Port},
};
use std::vec::Vec;

/// Chips & Technologies, and a device number that none of its PCI parts has.
const VENDOR: u16 = 0x102C;
const DEVICE: u16 = 0x0453;
/// No class, so that no BIOS or driver takes it for a PCI display.
const BASE_CLASS: (u32, u8) = (0x0B, 0xFF);
pub const COMMAND: u8 = 0x04;
/// The bits of the command register that turn on ports and memory.
pub const DECODE_ALL: u8 = 0x03;
pub const FIRST_BAR: u8 = 0x10;
const BAR_COUNT: u8 = 6;

/// A port in one of the ranges that no card decodes. It reads 0 once after the card is plugged in.
pub const PRESENCE: Port = Port(0x10F);
/// System control port A, which the range for Micro Channel's setup port hides from QEMU.
pub const SYSTEM_CONTROL: Port = Port(0x92);
/// What it reads as: address line 20 is on.
pub const A20_ENABLED: u8 = 0x02;

/// A range of addresses. The smallest is 16.
#[derive(Clone, Copy, Debug)]
pub enum Bar {
    Ports(Port, u32),
    Memory(Address, u32),
}

impl Bar {
    pub fn all(slot: Slot) -> Vec<Self> {
        let setup = if slot == Slot::MicroChannel { Port(0x90) } else { Port(0x46E0) };
        let ports = [(Port(0x3C0), 32), (Port(0x3B0), 16), (Port(0x100), 16), (setup, 16)];
        let ports = ports.into_iter().map(|(first, len)| Self::Ports(first, len));
        ports.chain([Self::Memory(Address::GRAPHICS, 128 << 10)]).collect()
    }

    /// What its register holds. Bit 0 marks ports.
    pub fn value(self) -> u32 {
        match self {
            Self::Ports(first, _) => u32::from(first.0) | 1,
            Self::Memory(first, _) => first.0,
        }
    }

    /// What its register holds after a write of all ones.
    fn size_mask(self) -> u32 {
        let (Self::Ports(_, len) | Self::Memory(_, len)) = self;
        len.wrapping_neg() | self.value() & 1
    }
}

/// The configuration space.
pub struct Config {
    bars: Vec<Bar>,
    command: u8,
    /// The register that was last written all ones.
    sized: Option<usize>,
    /// QEMU learns the sizes while it makes the device. A guest is told 0, for then it leaves a
    /// range where it is.
    pub tells_sizes: bool,
}

impl Config {
    pub fn new(bars: Vec<Bar>) -> Self {
        Self { bars, command: 0, sized: None, tells_sizes: true }
    }

    pub fn write(&mut self, offset: u32, value: u32) {
        if offset == COMMAND.into() {
            self.command = value as u8 & DECODE_ALL;
        } else if let Some(bar) = bar_at(offset) {
            self.sized = (value | 0xF == u32::MAX).then_some(bar);
        }
    }

    pub fn read(&self, offset: u32, len: u32) -> u32 {
        let dword = match bar_at(offset).and_then(|at| Some((at, self.bars.get(at)?))) {
            Some((at, bar)) if self.sized != Some(at) => bar.value(),
            Some((_, bar)) if self.tells_sizes => bar.size_mask(),
            _ if offset < COMMAND.into() => u32::from(DEVICE) << 16 | u32::from(VENDOR),
            _ if offset & !3 == COMMAND.into() => self.command.into(),
            _ if offset | 3 == BASE_CLASS.0 => u32::from(BASE_CLASS.1) << 24,
            _ => 0,
        };
        dword >> (8 * (offset % 4)) & u32::MAX >> (32 - 8 * len.clamp(1, 4))
    }
}

fn bar_at(offset: u32) -> Option<usize> {
    let place = offset.checked_sub(FIRST_BAR.into())? / 4;
    (place < BAR_COUNT.into()).then_some(place as usize)
}
