//! The messages of QEMU's proxy device (`hw/remote` in its source).
//!
//! Each is a 32-bit command, padding, a 64-bit length and that much data, in the host's byte order.

use crate::{
    bus::{Address, Bus, Port},
    qemu::host::system::Socket,
};
use core::time::Duration;
use std::{
    format,
    io::{self, BufRead, BufReader, ErrorKind, Read, Write},
};

const MEMORY_MAP: u32 = 0;
const ANSWER: u32 = 1;
const CONFIG_WRITE: u32 = 2;
const CONFIG_READ: u32 = 3;
const BAR_WRITE: u32 = 4;
const BAR_READ: u32 = 5;
const INTERRUPT_DESCRIPTORS: u32 = 6;
const RESET: u32 = 7;
/// The memory map, which is the longest message, has 192 bytes.
const LONGEST: usize = 256;

pub enum Request {
    /// A pause, or a message that the card has no use for.
    Nothing,
    /// QEMU has begun to make the device. It wants no answer.
    Made,
    Reset,
    ConfigWrite {
        offset: u32,
        value: u32,
    },
    ConfigRead {
        offset: u32,
        len: u32,
    },
    Access(GuestAccess),
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Target {
    Port(Port),
    Memory(Address),
}

/// One access of the guest, of 1 to 8 bytes.
#[derive(Clone, Copy, Debug)]
pub struct GuestAccess {
    pub target: Target,
    pub len: u32,
    pub written: Option<u64>,
}

impl GuestAccess {
    pub fn reads(self, port: Port) -> bool {
        self.target == Target::Port(port) && self.written.is_none()
    }

    pub fn writes_port(self) -> bool {
        matches!(self.target, Target::Port(_)) && self.written.is_some()
    }

    /// How many bytes go over the bus at once.
    fn piece(self) -> u32 {
        self.len.clamp(1, if matches!(self.target, Target::Port(_)) { 2 } else { 4 })
    }

    /// How many accesses of the bus it takes.
    pub fn pieces(self) -> u32 {
        self.len.min(8).div_ceil(self.piece())
    }

    /// Makes the access, and gives what was read.
    pub fn play(self, bus: &mut dyn Bus) -> u64 {
        let piece = self.piece();
        (0..self.len.min(8)).step_by(piece as usize).fold(0, |read, skip| {
            let written = self.written.map(|value| (value >> (8 * skip)) as u32);
            let value = match self.target {
                Target::Port(port) => {
                    at_port(bus, Port(port.0.wrapping_add(skip as u16)), piece, written)
                }
                Target::Memory(at) => in_memory(bus, at.offset(skip), piece, written),
            };
            read | u64::from(value) << (8 * skip)
        })
    }
}

fn at_port(bus: &mut dyn Bus, port: Port, len: u32, written: Option<u32>) -> u32 {
    match (written, len) {
        (None, 1) => return bus.in8(port).into(),
        (None, _) => return bus.in16(port).into(),
        (Some(value), 1) => bus.out8(port, value as u8),
        (Some(value), _) => bus.out16(port, value as u16),
    }
    0
}

fn in_memory(bus: &mut dyn Bus, at: Address, len: u32, written: Option<u32>) -> u32 {
    match (written, len) {
        (None, 1) => return bus.read8(at).into(),
        (None, 2) => return bus.read16(at).into(),
        (None, _) => return bus.read32(at),
        (Some(value), 1) => bus.write8(at, value as u8),
        (Some(value), 2) => bus.write16(at, value as u16),
        (Some(value), _) => bus.write32(at, value),
    }
    0
}

/// Our end of the device's socket. Descriptors that come with a message are closed by reading it.
pub struct Link(BufReader<Socket>);

impl Link {
    /// A wait for a request lasts at most `patience`.
    pub fn new(socket: Socket, patience: Duration) -> io::Result<Self> {
        socket.set_read_timeout(Some(patience))?;
        Ok(Self(BufReader::new(socket)))
    }

    /// QEMU writes each message at once, so only its start is waited for.
    pub fn receive(&mut self) -> io::Result<Request> {
        if let Err(error) = self.0.fill_buf() {
            let is_pause = matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted);
            return if is_pause { Ok(Request::Nothing) } else { Err(error) };
        }
        let (mut header, mut data) = ([0; 16], [0; LONGEST]);
        self.0.read_exact(&mut header)?;
        let (command, len) = (word(&header, 0), long(&header, 8));
        let unknown = || {
            let cause = format!("its proxy device sent command {command} with {len} bytes");
            io::Error::new(ErrorKind::InvalidData, cause)
        };
        self.0.read_exact(data.get_mut(..len as usize).ok_or_else(unknown)?)?;
        Ok(match (command, len) {
            (MEMORY_MAP, _) => Request::Nothing,
            (INTERRUPT_DESCRIPTORS, _) => Request::Made,
            (RESET, _) => Request::Reset,
            (CONFIG_WRITE, 12) => {
                Request::ConfigWrite { offset: word(&data, 0), value: word(&data, 4) }
            }
            (CONFIG_READ, 12) => {
                Request::ConfigRead { offset: word(&data, 0), len: word(&data, 8) }
            }
            (BAR_WRITE | BAR_READ, 24) => Request::Access(GuestAccess {
                target: match (long(&data, 0), data[20]) {
                    (port, 0) => Target::Port(Port(port as u16)),
                    (address, _) => Target::Memory(Address(address as u32)),
                },
                len: word(&data, 16),
                written: (command == BAR_WRITE).then(|| long(&data, 8)),
            }),
            _ => return Err(unknown()),
        })
    }

    pub fn answer(&mut self, value: u64) -> io::Result<()> {
        let mut message = [0; 24];
        message[..4].copy_from_slice(&ANSWER.to_ne_bytes());
        message[8..16].copy_from_slice(&(size_of_val(&value) as u64).to_ne_bytes());
        message[16..].copy_from_slice(&value.to_ne_bytes());
        self.0.get_mut().write_all(&message)
    }
}

fn word(bytes: &[u8], at: usize) -> u32 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u32::from_ne_bytes(*bytes))
}

fn long(bytes: &[u8], at: usize) -> u64 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u64::from_ne_bytes(*bytes))
}
