//! The parsed form of a trace command: how it runs on a bus, and how it is printed as a line.

use crate::{
    bus::{Address, Bus, Port, Width},
    units::Micros,
};
use core::fmt;
use std::{
    string::{String, ToString},
    vec::Vec,
};

/// How many bytes a numeric command moves. Unlike a bus, qtest has 32-bit ports and 64-bit memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Unit {
    Byte = 1,
    Word = 2,
    Long = 4,
    Quad = 8,
}

impl Unit {
    pub(super) const fn max(self) -> u64 {
        u64::MAX >> (64 - 8 * self as u32)
    }

    const fn letter(self) -> char {
        match self {
            Self::Byte => 'b',
            Self::Word => 'w',
            Self::Long => 'l',
            Self::Quad => 'q',
        }
    }

    fn hex(self, value: u64) -> String {
        std::format!("{value:#0width$x}", width = 2 + 2 * self as usize)
    }
}

impl From<Width> for Unit {
    fn from(width: Width) -> Self {
        match width {
            Width::Byte => Self::Byte,
            Width::Word => Self::Word,
            Width::Dword => Self::Long,
        }
    }
}

/// How a command's data bytes are written in the text.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum DataFormat {
    Hex,
    Base64,
}

/// A command without its data bytes. Those are in [`Step`], so that all commands can share one buffer.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Command {
    In {
        port: Port,
        unit: Unit,
        expected: Option<u64>,
    },
    Out {
        port: Port,
        unit: Unit,
        value: u64,
    },
    Read {
        at: Address,
        unit: Unit,
        expected: Option<u64>,
    },
    Write {
        at: Address,
        unit: Unit,
        value: u64,
    },
    /// [`Step::data`], unless it is empty, is what the read must return.
    ReadBytes {
        at: Address,
        len: u32,
        format: DataFormat,
    },
    WriteBytes {
        at: Address,
    },
    Fill {
        at: Address,
        len: u32,
        value: u8,
    },
    /// Advances the clock from one time to another, both in nanoseconds.
    Clock {
        from: u64,
        to: u64,
    },
    Endianness,
    /// [`Step::data`] is the file's path.
    Screendump,
}

/// What a command read from the card.
#[derive(Debug)]
pub(super) enum Response {
    Nothing,
    Value(u64),
    Bytes(Vec<u8>),
}

/// One command from a [`Reader`](super::Reader). `Display` prints it as a line of a trace.
#[derive(Clone, Copy, Debug)]
pub struct Step<'a> {
    pub(super) line: u64,
    pub(super) command: Command,
    pub(super) data: &'a [u8],
}

impl Step<'_> {
    /// The line that the command is on, counted from 1.
    pub fn line(&self) -> u64 {
        self.line
    }

    /// Runs the command on `bus`.
    ///
    /// # Errors
    /// If a read returned something other than its expected value, the `= V` at the end of its line.
    pub fn play(&self, bus: &mut (impl Bus + ?Sized)) -> Result<(), Mismatch> {
        use Command::{In, Read, ReadBytes};
        let (command, wanted, found) = match (self.command, self.execute(bus)) {
            (In { port, unit, expected: Some(wanted) }, Response::Value(found))
                if wanted != found =>
            {
                (In { port, unit, expected: None }, unit.hex(wanted), unit.hex(found))
            }
            (Read { at, unit, expected: Some(wanted) }, Response::Value(found))
                if wanted != found =>
            {
                (Read { at, unit, expected: None }, unit.hex(wanted), unit.hex(found))
            }
            (ReadBytes { at, .. }, Response::Bytes(bytes)) => {
                let mut pairs = (0..).zip(self.data.iter().zip(bytes));
                let Some((offset, (wanted, found))) = pairs.find(|(_, (a, b))| *a != b) else {
                    return Ok(());
                };
                let (at, unit) = (at.offset(offset), Unit::Byte);
                let (wanted, found) = (unit.hex((*wanted).into()), unit.hex(found.into()));
                (Read { at, unit, expected: None }, wanted, found)
            }
            _ => return Ok(()),
        };
        let read = Step { command, ..*self }.to_string();
        let message = std::format!("{read}: expected {wanted}, but read {found}");
        Err(Mismatch { line: self.line, message })
    }

    pub(super) fn execute(&self, bus: &mut (impl Bus + ?Sized)) -> Response {
        let high_word_port = |port: Port| port.next().next();
        match self.command {
            Command::In { port, unit, .. } => {
                return Response::Value(match unit {
                    Unit::Byte => bus.in8(port).into(),
                    Unit::Word => bus.in16(port).into(),
                    _ => {
                        u64::from(bus.in16(port)) | u64::from(bus.in16(high_word_port(port))) << 16
                    }
                });
            }
            Command::Read { at, unit, .. } => {
                return Response::Value(match unit {
                    Unit::Byte => bus.read8(at).into(),
                    Unit::Word => bus.read16(at).into(),
                    Unit::Long => bus.read32(at).into(),
                    Unit::Quad => {
                        u64::from(bus.read32(at)) | u64::from(bus.read32(at.offset(4))) << 32
                    }
                });
            }
            Command::ReadBytes { at, len, .. } => {
                let mut bytes = std::vec![0; len as usize];
                bus.read_bytes(at, &mut bytes);
                return Response::Bytes(bytes);
            }
            Command::Out { port, unit: Unit::Byte, value } => bus.out8(port, value as u8),
            Command::Out { port, unit: Unit::Word, value } => bus.out16(port, value as u16),
            Command::Out { port, value, .. } => {
                bus.out16(port, value as u16);
                bus.out16(high_word_port(port), (value >> 16) as u16);
            }
            Command::Write { at, unit, value } => match unit {
                Unit::Byte => bus.write8(at, value as u8),
                Unit::Word => bus.write16(at, value as u16),
                Unit::Long => bus.write32(at, value as u32),
                Unit::Quad => {
                    bus.write32(at, value as u32);
                    bus.write32(at.offset(4), (value >> 32) as u32);
                }
            },
            Command::WriteBytes { at } => bus.write_bytes(at, self.data),
            Command::Fill { at, len, value } => bus.fill(at, len, value),
            // Round the two times rather than their difference, so that steps below 1 µs add up.
            Command::Clock { from, to } => bus.delay(Micros((to / 1000 - from / 1000) as u32)),
            Command::Endianness | Command::Screendump => {}
        }
        Response::Nothing
    }
}

impl fmt::Display for Step<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let mut numeric = |verb: &str, unit: Unit, place: u32, gap: &str, value: Option<u64>| {
            write!(f, "{verb}{} {place:#x}", unit.letter())?;
            let width = 2 + 2 * unit as usize;
            value.map_or(Ok(()), |value| write!(f, "{gap}{value:#0width$x}"))
        };
        match self.command {
            Command::In { port, unit, expected } => {
                numeric("in", unit, port.0.into(), " = ", expected)
            }
            Command::Out { port, unit, value } => {
                numeric("out", unit, port.0.into(), " ", Some(value))
            }
            Command::Read { at, unit, expected } => numeric("read", unit, at.0, " = ", expected),
            Command::Write { at, unit, value } => numeric("write", unit, at.0, " ", Some(value)),
            Command::ReadBytes { at, len, .. } if self.data.is_empty() => {
                write!(f, "read {:#x} {len}", at.0)
            }
            Command::ReadBytes { at, len, .. } => {
                write!(f, "read {:#x} {len} = {}", at.0, Hex(self.data))
            }
            Command::WriteBytes { at } => {
                write!(f, "write {:#x} {} {}", at.0, self.data.len(), Hex(self.data))
            }
            Command::Fill { at, len, value } => {
                write!(f, "memset {:#x} {len:#x} {value:#04x}", at.0)
            }
            Command::Clock { from, to } => write!(f, "clock_step {}", to - from),
            Command::Endianness => f.write_str("endianness"),
            Command::Screendump => write!(f, "screendump {}", self.data.escape_ascii()),
        }
    }
}

/// Prints bytes in qtest's hexadecimal format.
pub(super) struct Hex<'a>(pub(super) &'a [u8]);

impl fmt::Display for Hex<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("0x")?;
        self.0.iter().try_for_each(|byte| write!(f, "{byte:02x}"))
    }
}

/// A read that returned something other than its expected value, the `= V` at the end of its line.
#[derive(Clone, Debug, PartialEq, Eq, thiserror::Error)]
#[error("line {line}: {message}")]
#[non_exhaustive]
pub struct Mismatch {
    /// The line, counted from 1.
    pub line: u64,
    /// The read, with its expected and actual values. For a block read, the first byte that differed.
    pub message: String,
}
