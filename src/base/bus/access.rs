//! Describes one bus access as a value, and counts the ISA bus cycles that it takes. The adapters
//! and the tracing tools build on this.

use super::{Address, Port};
use crate::units::Micros;
use core::ops::AddAssign;

/// How many bytes one access moves.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Width {
    /// 8 bits.
    Byte,
    /// 16 bits.
    Word,
    /// 32 bits, for video memory only.
    Dword,
}

impl Width {
    /// The width in bytes.
    pub const fn bytes(self) -> u32 {
        match self {
            Self::Byte => 1,
            Self::Word => 2,
            Self::Dword => 4,
        }
    }
}

/// One finished call on a [`Bus`](super::Bus).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Access<'a> {
    /// A port was read.
    In {
        /// The first port.
        port: Port,
        /// A byte or a word.
        width: Width,
        /// The value that was read.
        value: u16,
    },
    /// A port was written.
    Out {
        /// The first port.
        port: Port,
        /// A byte or a word.
        width: Width,
        /// What was written.
        value: u16,
    },
    /// Video memory was read. A bulk read is reported as its single accesses.
    Read {
        /// The first byte's address.
        at: Address,
        /// How many bytes.
        width: Width,
        /// The value that was read.
        value: u32,
    },
    /// Video memory was written.
    Write {
        /// The first byte's address.
        at: Address,
        /// How many bytes.
        width: Width,
        /// What was written.
        value: u32,
    },
    /// A run of bytes was written.
    WriteBytes {
        /// The first byte's address.
        at: Address,
        /// The bytes, in address order.
        bytes: &'a [u8],
    },
    /// A run of bytes was set to one value.
    Fill {
        /// The first byte's address.
        at: Address,
        /// How many bytes.
        len: u32,
        /// The value written to each byte.
        value: u8,
    },
    /// The caller waited.
    Delay(Micros),
}

impl Access<'_> {
    /// The cost on a 16-bit ISA bus: one cycle for each aligned word that is touched.
    pub const fn cycles(&self) -> Cycles {
        const fn words(start: u32, len: u64) -> u64 {
            if len == 0 { 0 } else { (start as u64 % 2 + len).div_ceil(2) }
        }
        let (ports, memory) = match *self {
            Self::In { port, width, .. } | Self::Out { port, width, .. } => {
                (words(port.0 as u32, width.bytes() as u64), 0)
            }
            Self::Read { at, width, .. } | Self::Write { at, width, .. } => {
                (0, words(at.0, width.bytes() as u64))
            }
            Self::WriteBytes { at, bytes } => (0, words(at.0, bytes.len() as u64)),
            Self::Fill { at, len, .. } => (0, words(at.0, len as u64)),
            Self::Delay(_) => (0, 0),
        };
        Cycles { ports, memory }
    }
}

/// A count of cycles on a 16-bit ISA bus. Each takes about half a microsecond.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Cycles {
    /// Cycles spent on ports.
    pub ports: u64,
    /// Cycles spent on video memory.
    pub memory: u64,
}

impl Cycles {
    /// Port and memory cycles together.
    pub const fn total(self) -> u64 {
        self.ports.saturating_add(self.memory)
    }
}

impl AddAssign for Cycles {
    fn add_assign(&mut self, more: Self) {
        self.ports = self.ports.saturating_add(more.ports);
        self.memory = self.memory.saturating_add(more.memory);
    }
}
