//! Detects when a guest switches QEMU's display to a Bochs VBE or Cirrus mode. A replay of its log
//! on a VGA then cannot match what QEMU showed.

use crate::bus::{Port, vbe_ports};
use crate::regs::vbe::{self, Register};
use crate::{driver::ports::SEQUENCER, regs::sr::MemoryMode, units::Size};
use core::fmt;

pub(super) use vbe_ports::INDEX as VBE_INDEX;
/// The data port at 1CFh, and its alias at 1D0h for machines that cannot make unaligned accesses.
pub(super) const VBE_DATA: [Port; 2] = [vbe_ports::DATA, vbe_ports::DATA.next()];

const SEQUENCER_INDEX: u16 = SEQUENCER.0;
const SEQUENCER_DATA: u16 = SEQUENCER.next().0;
/// The index of SR04, which has the chain-4 bit.
const MEMORY_MODE: u8 = 4;
/// The index of a Cirrus's SR07, whose bit 0 turns on the packed high-resolution modes.
const CIRRUS_EXTENDED_MODE: u8 = 7;

/// A mode of QEMU's display that no VGA has. While it is on, QEMU does not show what the VGA's
/// registers describe.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum ExtendedMode {
    /// The framebuffer of `-vga std`, which boot loaders and UEFI firmware turn on.
    #[non_exhaustive]
    BochsVbe {
        /// The size in pixels.
        size: Size,
        /// The bits of one pixel.
        depth: u16,
    },
    /// A packed mode of `-vga cirrus`.
    Cirrus,
}

impl fmt::Display for ExtendedMode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::BochsVbe { size, depth } => {
                write!(f, "Bochs VBE, {size} with {depth} bits a pixel")
            }
            Self::Cirrus => f.write_str("a Cirrus VBE mode"),
        }
    }
}

/// The values last written to the registers that select an [`ExtendedMode`].
#[derive(Debug, Default)]
pub(super) struct ModeTracker {
    vbe_index: u16,
    vbe_size: Size,
    vbe_depth: u16,
    vbe_on: bool,
    sequencer_index: u8,
    cirrus_on: bool,
    /// Whether chain-4 has ever been enabled.
    pub chain4_seen: bool,
}

impl ModeTracker {
    pub fn port_written(&mut self, port: Port, bytes: &[u8]) {
        match *bytes {
            [low, high] if port == VBE_INDEX => self.vbe_index = u16::from_le_bytes([low, high]),
            [low, high] if VBE_DATA.contains(&port) => {
                self.vbe_written(self.vbe_index, u16::from_le_bytes([low, high]));
            }
            _ => {}
        }
        for (port, &byte) in (port.0..=u16::MAX).zip(bytes) {
            match (port, self.sequencer_index) {
                (SEQUENCER_INDEX, _) => self.sequencer_index = byte,
                (SEQUENCER_DATA, MEMORY_MODE) => {
                    self.chain4_seen |= MemoryMode::from_bits(byte).chain4()
                }
                (SEQUENCER_DATA, CIRRUS_EXTENDED_MODE) => self.cirrus_on = byte & 1 != 0,
                _ => {}
            }
        }
    }

    pub fn vbe_written(&mut self, index: u16, value: u16) {
        match index {
            vbe::Width::INDEX => self.vbe_size.width = value,
            vbe::Height::INDEX => self.vbe_size.height = value,
            vbe::BitsPerPixel::INDEX => self.vbe_depth = value,
            vbe::Enable::INDEX => self.vbe_on = vbe::Enable::from_bits(value).enabled(),
            _ => {}
        }
    }

    pub fn mode(&self, on_cirrus: bool) -> Option<ExtendedMode> {
        if on_cirrus {
            return self.cirrus_on.then_some(ExtendedMode::Cirrus);
        }
        self.vbe_on.then_some(ExtendedMode::BochsVbe { size: self.vbe_size, depth: self.vbe_depth })
    }
}
