//! Reads and answers the messages of QEMU's PCI proxy device (`hw/remote` in QEMU's source), which
//! forwards the guest's accesses to this process over a socket.
//!
//! A message is a 32-bit command, 32 bits of padding, a 64-bit length and that many bytes of data,
//! all in the host's byte order.

use crate::{
    bus::{Address, Bus, Port},
    driver::ports,
    qemu::host::system::{self, Socket},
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
const MAX_DATA_LEN: usize = 256;
const HEADER_LEN: usize = 16;
/// A configuration access has an offset, a value and a length, of 32 bits each.
const CONFIG_DATA_LEN: u64 = 12;
/// A BAR access has a 64-bit address and value, a 32-bit size, and a flag for memory space.
const BAR_DATA_LEN: u64 = 24;

/// Input Status 0, and Input Status 1 at both of its addresses.
pub const STATUS_PORTS: [Port; 3] = [ports::STATUS_0, ports::MONO_STATUS, ports::COLOR_STATUS];

pub enum Request {
    /// The read timed out, or the message does not concern the card.
    Nothing,
    /// QEMU is creating the device. This message gets no answer.
    DeviceCreated,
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

/// One port or memory access by the guest, of 1 to 8 bytes.
#[derive(Clone, Copy, Debug)]
pub struct GuestAccess {
    pub target: Target,
    pub len: u32,
    /// The value for a write, or `None` for a read.
    pub written: Option<u64>,
}

impl GuestAccess {
    pub fn reads(self, port: Port) -> bool {
        self.target == Target::Port(port) && self.written.is_none()
    }

    pub fn reads_status(self) -> bool {
        STATUS_PORTS.into_iter().any(|port| self.reads(port))
    }

    pub fn writes_port(self) -> bool {
        matches!(self.target, Target::Port(_)) && self.written.is_some()
    }

    /// The bytes in one bus cycle: at most 2 for a port, and 4 for memory.
    fn cycle_width(self) -> u32 {
        self.len.clamp(1, if matches!(self.target, Target::Port(_)) { 2 } else { 4 })
    }

    /// The number of bus cycles that the access takes.
    pub fn cycles(self) -> u32 {
        self.len.min(8).div_ceil(self.cycle_width())
    }

    /// Performs the access on `bus`. Returns the value read, or 0 for a write.
    pub fn play(self, bus: &mut dyn Bus) -> u64 {
        let width = self.cycle_width();
        let mut read = 0;
        for offset in (0..self.len.min(8)).step_by(width as usize) {
            let written = self.written.map(|value| (value >> (8 * offset)) as u32);
            let value = match self.target {
                Target::Port(port) => {
                    access_port(bus, Port(port.0.wrapping_add(offset as u16)), width, written)
                }
                Target::Memory(at) => access_memory(bus, at.offset(offset), width, written),
            };
            read |= u64::from(value) << (8 * offset);
        }
        read
    }
}

fn access_port(bus: &mut dyn Bus, port: Port, len: u32, written: Option<u32>) -> u32 {
    match (written, len) {
        (None, 1) => return bus.in8(port).into(),
        (None, _) => return bus.in16(port).into(),
        (Some(value), 1) => bus.out8(port, value as u8),
        (Some(value), _) => bus.out16(port, value as u16),
    }
    0
}

fn access_memory(bus: &mut dyn Bus, at: Address, len: u32, written: Option<u32>) -> u32 {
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

/// Our end of the proxy device's socket. The card needs none of the file descriptors that QEMU
/// attaches to messages, and a plain read closes them.
pub struct Link(BufReader<Socket>);

impl Link {
    /// [`receive`](Self::receive) will wait at most `timeout` for a request.
    pub fn new(socket: Socket, timeout: Duration) -> io::Result<Self> {
        socket.set_read_timeout(Some(timeout))?;
        Ok(Self(BufReader::new(socket)))
    }

    /// Waits up to `time` for a request, and returns whether there is one.
    pub fn has_request(&self, time: Duration) -> bool {
        !self.0.buffer().is_empty() || system::readable(self.0.get_ref(), time)
    }

    /// Reads one request. QEMU writes each message whole, so only its first byte can time out.
    pub fn receive(&mut self) -> io::Result<Request> {
        if let Err(error) = self.0.fill_buf() {
            let timed_out = matches!(error.kind(), ErrorKind::WouldBlock | ErrorKind::Interrupted);
            return if timed_out { Ok(Request::Nothing) } else { Err(error) };
        }
        let (mut header, mut data) = ([0; HEADER_LEN], [0; MAX_DATA_LEN]);
        self.0.read_exact(&mut header)?;
        let (command, len) = (u32_at(&header, 0), u64_at(&header, 8));
        let unknown = || {
            let cause = format!("its proxy device sent command {command} with {len} bytes");
            io::Error::new(ErrorKind::InvalidData, cause)
        };
        self.0.read_exact(data.get_mut(..len as usize).ok_or_else(unknown)?)?;
        Ok(match (command, len) {
            (MEMORY_MAP, _) => Request::Nothing,
            (INTERRUPT_DESCRIPTORS, _) => Request::DeviceCreated,
            (RESET, _) => Request::Reset,
            (CONFIG_WRITE, CONFIG_DATA_LEN) => {
                Request::ConfigWrite { offset: u32_at(&data, 0), value: u32_at(&data, 4) }
            }
            (CONFIG_READ, CONFIG_DATA_LEN) => {
                Request::ConfigRead { offset: u32_at(&data, 0), len: u32_at(&data, 8) }
            }
            (BAR_WRITE | BAR_READ, BAR_DATA_LEN) => Request::Access(GuestAccess {
                target: match (u64_at(&data, 0), data[20]) {
                    (port, 0) => Target::Port(Port(port as u16)),
                    (address, _) => Target::Memory(Address(address as u32)),
                },
                len: u32_at(&data, 16),
                written: (command == BAR_WRITE).then(|| u64_at(&data, 8)),
            }),
            _ => return Err(unknown()),
        })
    }

    pub fn answer(&mut self, value: u64) -> io::Result<()> {
        let mut message = [0; HEADER_LEN + size_of::<u64>()];
        message[..4].copy_from_slice(&ANSWER.to_ne_bytes());
        message[8..HEADER_LEN].copy_from_slice(&(size_of_val(&value) as u64).to_ne_bytes());
        message[HEADER_LEN..].copy_from_slice(&value.to_ne_bytes());
        self.0.get_mut().write_all(&message)
    }
}

fn u32_at(bytes: &[u8], at: usize) -> u32 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u32::from_ne_bytes(*bytes))
}

fn u64_at(bytes: &[u8], at: usize) -> u64 {
    bytes.get(at..).and_then(<[u8]>::first_chunk).map_or(0, |bytes| u64::from_ne_bytes(*bytes))
}
