//! The grammar of the log that QEMU writes with `-trace`.
//!
//! `memory_region_ops_*` report every device's ports and memory, so the address tells which are
//! the card's. `vga_std_*_io` and `vga_cirrus_*_io` report its ports again, a byte at a time.
//! A read is played for its effect on the latches and the flip-flop. Its value is QEMU's answer,
//! which a real card need not give, so it is not checked.

use super::{
    Cause, Excerpt,
    command::{Command, Unit},
    parse::{Words, number},
};
use crate::{
    bus::{Address, Port},
    regs::sr::MemoryMode,
};
use core::ops::Range;

/// What QEMU left out of a log, so that its replay may not give QEMU's picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Omission {
    /// The log has the device's port events alone.
    #[error("this log holds no access to video memory: run QEMU with -trace 'memory_region_ops_*'")]
    Memory,
    /// Chain-4 was turned on, and QEMU's standard VGA then maps its memory as plain RAM.
    #[error("QEMU's standard VGA logs no access to memory in chain-4: run QEMU with -vga cirrus")]
    Chain4,
}

/// What the log has shown so far.
#[derive(Debug, Default)]
pub(super) struct Log {
    /// An event has been seen, so this is a log.
    begun: bool,
    /// Whether the device itself reports port reads, and port writes.
    device_reports: [bool; 2],
    /// The ports of a write that was played from its region event, and that the device may repeat.
    played: Range<u64>,
    region_reports: bool,
    /// The device is QEMU's standard VGA.
    standard: bool,
    sequencer_index: u8,
    /// Chain-4 has been on.
    chained: bool,
}

/// What a line holds.
pub(super) enum Entry {
    /// It is no line of a log.
    Foreign,
    /// It does not concern the card.
    Skipped,
    Access(Command),
}

impl Log {
    pub(super) fn omission(&self) -> Option<Omission> {
        if self.begun && !self.region_reports {
            return Some(Omission::Memory);
        }
        (self.standard && self.chained).then_some(Omission::Chain4)
    }

    pub(super) fn line(&mut self, line: &[u8]) -> Result<Entry, Cause> {
        let mut words = Words(line);
        let Some(event) = event(&mut words) else { return Ok(Entry::Foreign) };
        let is = |name: &str| event.eq_ignore_ascii_case(name.as_bytes());
        let command = if is("memory_region_ops_write") {
            self.region(words, true)?
        } else if is("memory_region_ops_read") {
            self.region(words, false)?
        } else if is("vga_std_write_io") || is("vga_cirrus_write_io") {
            self.device(words, true)?
        } else if is("vga_std_read_io") || is("vga_cirrus_read_io") {
            self.device(words, false)?
        } else {
            // Another event, or a message from QEMU itself on the same stream.
            let ours = ["qemu-system", "qemu:", "vga_vbe_", "vga_cirrus_", "memory_region_"];
            let skipped = ours.iter().any(|start| event.starts_with(start.as_bytes()))
                || self.begun && event.contains(&b'_');
            return Ok(if skipped { Entry::Skipped } else { Entry::Foreign });
        };
        self.begun = true;
        if let Some(Command::Out { port, unit, value }) = command {
            self.watch_sequencer(port, unit, value);
        }
        Ok(command.map_or(Entry::Skipped, Entry::Access))
    }

    fn watch_sequencer(&mut self, port: Port, unit: Unit, value: u64) {
        let bytes = value.to_le_bytes().into_iter().take(unit as usize);
        for (port, byte) in (u32::from(port.0)..).zip(bytes) {
            match (port, self.sequencer_index) {
                (0x3C4, _) => self.sequencer_index = byte,
                (0x3C5, 4) => self.chained |= MemoryMode::from_bits(byte).chain4(),
                _ => {}
            }
        }
    }

    fn region(&mut self, mut words: Words<'_>, write: bool) -> Result<Option<Command>, Cause> {
        let address = field(&mut words, "addr", u64::MAX)?;
        let value = field(&mut words, "value", u64::MAX)?;
        let unit = match field(&mut words, "size", 8)? {
            1 => Unit::Byte,
            2 => Unit::Word,
            4 => Unit::Long,
            8 => Unit::Quad,
            size => {
                return Err(Cause::Unexpected(Excerpt::of(std::format!("size {size}").as_ref())));
            }
        };
        self.region_reports = true;
        self.standard |= words.any(|word| word == b"'vga'");
        let (at, value) = (Address(address as u32), value & unit.max());
        let [reads, writes] = self.device_reports;
        Ok(match address {
            0xA_0000..0xC_0000 if write => Some(Command::Write { at, unit, value }),
            0xA_0000..0xC_0000 => Some(Command::Read { at, unit, expected: None }),
            _ if unit == Unit::Quad => None,
            // These reach QEMU's VGA, which has reported them or is about to.
            0x3B4 | 0x3B5 | 0x3BA | 0x3C0..=0x3CF | 0x3D4 | 0x3D5 | 0x3DA
                if (write && writes) || (!write && reads) =>
            {
                None
            }
            0x94 | 0x102..=0x104 | 0x3B0..=0x3BB | 0x3BF..=0x3DF | 0x46E8 => {
                if write {
                    self.played = address..address + unit as u64;
                }
                Some(port(address, unit, write.then_some(value)))
            }
            _ => None,
        })
    }

    fn device(&mut self, mut words: Words<'_>, write: bool) -> Result<Option<Command>, Cause> {
        let address = field(&mut words, "addr", u16::MAX.into())?;
        let value = field(&mut words, "val", u32::MAX.into())? & Unit::Byte.max();
        let [reads, writes] = &mut self.device_reports;
        *(if write { writes } else { reads }) = true;
        if write && self.played.next() == Some(address) {
            return Ok(None);
        }
        self.played = 0..0;
        Ok(Some(port(address, Unit::Byte, write.then_some(value))))
    }
}

fn port(address: u64, unit: Unit, written: Option<u64>) -> Command {
    let port = Port(address as u16);
    match written {
        Some(value) => Command::Out { port, unit, value },
        None => Command::In { port, unit, expected: None },
    }
}

/// The event's name, after any `pid@seconds:` or ISO 8601 time stamp.
fn event<'a>(words: &mut Words<'a>) -> Option<&'a [u8]> {
    let first = words.next()?;
    if !first.first()?.is_ascii_digit() {
        Some(first)
    } else if first.contains(&b'@') {
        first.rsplit(|byte| *byte == b':').next()
    } else if first.contains(&b':') {
        words.next()
    } else {
        None
    }
}

/// The number after the word `name`.
fn field(words: &mut Words<'_>, name: &'static str, max: u64) -> Result<u64, Cause> {
    words.find(|word| word.eq_ignore_ascii_case(name.as_bytes()));
    let word = words.next().ok_or(Cause::Missing(name))?;
    number(word.strip_suffix(b",").unwrap_or(word), name, max)
}
