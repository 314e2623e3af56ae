//! What can be wrong with a card, each in one line of the screen.

use super::refresh::Refresh;
use chips_vga::{mode::Mode, regs::Info};
use core::fmt;

#[derive(Clone, Copy)]
pub enum Fault {
    /// A register does not read back what was written.
    Register(&'static Info, Damage),
    /// A register does not do to a memory access what it should.
    DataPath(&'static Info),
    /// Some entries of the DAC do not read back.
    Dac { first: u8, entries: u16 },
    /// Some bytes of a plane do not read back.
    Memory { plane: u8, first: u32, bytes: u32, damage: Damage },
    /// The refresh rate is not the mode's.
    Refresh(&'static Mode, Refresh),
}

/// The bits of a byte that fail.
#[derive(Clone, Copy)]
pub enum Damage {
    /// All of them: it always reads as this.
    Dead(u8),
    StuckHigh(u8),
    StuckLow(u8),
    /// They follow other bits or other places, or fade.
    Unreliable(u8),
}

impl Damage {
    /// Judges the bits in `mask`, from two writes that are opposite there and what was read back.
    pub fn of(mask: u8, written: [u8; 2], read: [u8; 2]) -> Option<Self> {
        let wrong = (written[0] ^ read[0] | written[1] ^ read[1]) & mask;
        let (high, low) = (read[0] & read[1], !read[0] & !read[1]);
        Some(match wrong {
            0 => return None,
            _ if (read[0] ^ read[1]) & mask == 0 => Self::Dead(read[0]),
            _ if wrong & !high == 0 => Self::StuckHigh(wrong),
            _ if wrong & !low == 0 => Self::StuckLow(wrong),
            _ => Self::Unreliable(wrong),
        })
    }
}

impl fmt::Display for Damage {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (bits, how) = match *self {
            Self::Dead(value) => return write!(f, "dead, always {value:02X}h"),
            Self::StuckHigh(bits) => (bits, "stuck at 1"),
            Self::StuckLow(bits) => (bits, "stuck at 0"),
            Self::Unreliable(bits) => (bits, "unreliable"),
        };
        match bits.count_ones() {
            1 => write!(f, "bit {} {how}", bits.trailing_zeros()),
            _ => write!(f, "bits {bits:02X}h {how}"),
        }
    }
}

impl fmt::Display for Fault {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match self {
            Self::Register(info, damage) => write!(f, "{} {}: {damage}", info.mnemonic, info.name),
            Self::DataPath(info) => {
                write!(f, "{} {}: wrong effect on video memory", info.mnemonic, info.name)
            }
            Self::Dac { first, entries } => {
                write!(f, "DAC entry {first}: does not read back ({entries} in all)")
            }
            Self::Memory { plane, first, bytes, damage } => {
                write!(f, "memory plane {plane}, offset {first:05X}h: {damage} ({bytes} in all)")
            }
            Self::Refresh(mode, refresh) => {
                write!(f, "refresh of {mode}: {refresh}, not {}", mode.vsync())
            }
        }
    }
}
