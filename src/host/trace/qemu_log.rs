//! Parses the log that QEMU writes with `-trace`, and turns its VGA events into trace commands.
//!
//! The `memory_region_ops_*` events cover every device, so they are filtered by address. The
//! `vga_std_*_io` and `vga_cirrus_*_io` events report the VGA's port accesses a second time, a byte
//! at a time. Reads are replayed for their effect on the latches and the attribute flip-flop. Their
//! values are not checked, because a real card need not answer as QEMU did.

use super::{
    Cause, Excerpt,
    command::{Command, Unit},
    extended::{self, ExtendedMode, VBE_DATA, VBE_INDEX},
    parse::{Words, number},
};
use crate::bus::{Address, Port};
use crate::driver::ports::ATTRIBUTE;
use core::ops::Range;
use memchr::memmem;

/// Something that a QEMU log lacks, so that its replay may not match QEMU's picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[non_exhaustive]
pub enum Omission {
    /// The log has only the VGA's port events.
    #[error("this log holds no access to video memory: run QEMU with -trace 'memory_region_ops_*'")]
    Memory,
    /// Chain-4 was turned on, and QEMU's standard VGA then maps its memory as plain RAM.
    #[error("QEMU's standard VGA logs no access to memory in chain-4: run QEMU with -vga cirrus")]
    Chain4,
    /// The log has only writes.
    #[error(
        "this log holds writes but no reads, which reset the attribute flip-flop and load the \
         latches, so picture and findings may be wrong: run QEMU with -trace 'memory_region_ops_*'"
    )]
    Reads,
    /// The log has only reads.
    #[error("this log holds reads but no writes: run QEMU with -trace 'memory_region_ops_*'")]
    Writes,
    /// The guest ends in an [`ExtendedMode`].
    #[error(
        "the guest ends in a Bochs VBE or Cirrus mode: QEMU shows a framebuffer that is not in \
         the log, and not what the VGA's registers describe"
    )]
    Framebuffer,
}

/// The starts of the lines that QEMU's `-d` option writes before any event.
const DEBUG_PREFIXES: [&str; 7] = [
    "CPU Reset (CPU",
    "SMM: enter",
    "Servicing hardware INT=",
    "check_exception old:",
    "IN: ",
    "Trace 0:",
    "PROLOGUE: [",
];
/// The starts of QEMU's messages and of events that need no replay.
const IGNORED_PREFIXES: [&str; 5] =
    ["qemu-system", "qemu:", "vga_vbe_", "vga_cirrus_", "memory_region_"];
/// QEMU's standard VGA also maps the ports 3C0h to 3DFh into the memory of a PCI BAR.
const FIRST_MIRRORED_PORT: u64 = 0x3C0;
const MIRRORED_PORT_COUNT: u64 = 0x20;

/// The directions in which one family of events has been seen.
#[derive(Clone, Copy, Debug, Default)]
struct Seen {
    reads: bool,
    writes: bool,
}

impl Seen {
    fn of(&mut self, write: bool) -> &mut bool {
        if write { &mut self.writes } else { &mut self.reads }
    }
}

/// The parser's state: what the log has contained so far.
#[derive(Debug, Default)]
pub(super) struct Log {
    /// Whether a line that only QEMU writes has been seen, which proves that the input is a log.
    is_log: bool,
    /// The `vga_*_io` events.
    device_events: Seen,
    /// The `memory_region_ops_*` events.
    region_events: Seen,
    /// The ports of the last write replayed from a region event, which device events may repeat.
    last_written_ports: Range<u64>,
    is_standard_vga: bool,
    is_cirrus: bool,
    /// Whether a write has been replayed whose effect depends on earlier reads.
    needs_reads: bool,
    extended: extended::ModeTracker,
}

/// What a line holds.
pub(super) enum Entry {
    /// Not recognised as QEMU's output.
    Unknown,
    /// QEMU's output, but not an access to the card.
    Skipped,
    Access(Command),
}

impl Log {
    pub(super) fn is_log(&self) -> bool {
        self.is_log
    }

    pub(super) fn extended_mode(&self) -> Option<ExtendedMode> {
        self.extended.mode(self.is_cirrus)
    }

    pub(super) fn omissions(&self) -> impl Iterator<Item = Omission> + use<> {
        let (device_events, region_events) = (self.device_events, self.region_events);
        let any_reads = region_events.reads || device_events.reads;
        let any_writes = region_events.writes || device_events.writes;
        let framebuffer = self.extended_mode().is_some();
        // Device events cover only the ports, so they are not enough if memory writes are logged.
        let has_all_reads = region_events.reads || device_events.reads && !region_events.writes;
        [
            (self.is_log && !region_events.reads && !region_events.writes, Omission::Memory),
            (framebuffer, Omission::Framebuffer),
            (self.needs_reads && !has_all_reads, Omission::Reads),
            (any_reads && !any_writes, Omission::Writes),
            (self.is_standard_vga && self.extended.chain4_seen && !framebuffer, Omission::Chain4),
        ]
        .into_iter()
        .filter(|(applies, _)| *applies)
        .map(|(_, omission)| omission)
    }

    /// Passes a command, from the log or from a trace line, to the extended mode tracker.
    pub(super) fn track_mode(&mut self, command: Command) {
        if let Command::Out { port, unit, value } = command {
            let bytes = value.to_le_bytes();
            self.extended.port_written(port, bytes.get(..unit as usize).unwrap_or_default());
        }
    }

    pub(super) fn line(&mut self, line: &[u8]) -> Result<Entry, Cause> {
        let entry = self.event(line)?;
        if !matches!(entry, Entry::Unknown) {
            return Ok(entry);
        }
        self.is_log |= DEBUG_PREFIXES.iter().any(|start| line.starts_with(start.as_bytes()));
        // If the log shares a stream with the guest's serial port, an event can start mid-line.
        let within = ["memory_region_ops_", "vga_std_", "vga_cirrus_", "vga_vbe_"]
            .iter()
            .find_map(|name| line.get(memmem::find(line, name.as_bytes())?..));
        let entry = within.filter(|_| self.is_log).map_or(Ok(entry), |rest| self.event(rest))?;
        let other_event = event_name(&mut Words(line)).is_some_and(|name| name.contains(&b'_'));
        Ok(match entry {
            Entry::Unknown if self.is_log && other_event => Entry::Skipped,
            entry => entry,
        })
    }

    fn event(&mut self, line: &[u8]) -> Result<Entry, Cause> {
        let mut words = Words(line);
        let Some(event) = event_name(&mut words) else { return Ok(Entry::Unknown) };
        let is = |name: &str| event.eq_ignore_ascii_case(name.as_bytes());
        self.is_cirrus |= event.starts_with(b"vga_cirrus_");
        let command = if is("memory_region_ops_write") {
            self.parse_region_event(words, true)?
        } else if is("memory_region_ops_read") {
            self.parse_region_event(words, false)?
        } else if is("vga_std_write_io") || is("vga_cirrus_write_io") {
            self.parse_device_event(words, true)?
        } else if is("vga_std_read_io") || is("vga_cirrus_read_io") {
            self.parse_device_event(words, false)?
        } else if is("vga_vbe_write") {
            let index = field(&mut words, "index", u16::MAX.into())?;
            let value = field(&mut words, "val", u32::MAX.into())?;
            self.extended.vbe_written(index as u16, value as u16);
            None
        } else {
            let skipped = IGNORED_PREFIXES.iter().any(|start| event.starts_with(start.as_bytes()));
            return Ok(if skipped { Entry::Skipped } else { Entry::Unknown });
        };
        self.is_log = true;
        self.needs_reads |=
            matches!(command, Some(Command::Write { .. } | Command::Out { port: ATTRIBUTE, .. }));
        Ok(command.map_or(Entry::Skipped, Entry::Access))
    }

    fn parse_region_event(
        &mut self,
        mut words: Words<'_>,
        write: bool,
    ) -> Result<Option<Command>, Cause> {
        let mut address = field(&mut words, "addr", u64::MAX)?;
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
        *self.region_events.of(write) = true;
        let (at, value) = (Address(address as u32), value & unit.max());
        // The line ends with the region's name, in single quotes.
        match words.0.split(|byte| *byte == b'\'').nth(1).unwrap_or_default() {
            b"vga" => self.is_standard_vga = true,
            b"cirrus-io" => self.is_cirrus = true,
            b"vga ioports remapped" => {
                address = FIRST_MIRRORED_PORT + address % MIRRORED_PORT_COUNT
            }
            // The VBE registers, mapped into a PCI BAR at two bytes each.
            b"bochs dispi interface" if write => {
                self.extended.vbe_written(u16::from(address as u8) / 2, value as u16);
            }
            _ => {}
        }
        let is_vbe = |port: &Port| u64::from(port.0) == address;
        Ok(match address {
            0xA_0000..0xC_0000 if write => Some(Command::Write { at, unit, value }),
            0xA_0000..0xC_0000 => Some(Command::Read { at, unit, expected: None }),
            _ if unit == Unit::Quad => None,
            _ if write && (is_vbe(&VBE_INDEX) || VBE_DATA.iter().any(is_vbe)) => {
                self.track_mode(port_command(address, unit, Some(value)));
                None
            }
            // Device events report these ports too, so skip the duplicate.
            0x3B4 | 0x3B5 | 0x3BA | 0x3C0..=0x3CF | 0x3D4 | 0x3D5 | 0x3DA
                if *self.device_events.of(write) =>
            {
                None
            }
            // The setup ports, and the rest of the monochrome and colour ranges.
            0x94 | 0x102..=0x104 | 0x3B0..=0x3BB | 0x3BF..=0x3DF | 0x46E8 => {
                if write {
                    self.last_written_ports = address..address + unit as u64;
                }
                Some(port_command(address, unit, write.then_some(value)))
            }
            _ => None,
        })
    }

    fn parse_device_event(
        &mut self,
        mut words: Words<'_>,
        write: bool,
    ) -> Result<Option<Command>, Cause> {
        let address = field(&mut words, "addr", u16::MAX.into())?;
        let value = field(&mut words, "val", u32::MAX.into())? & Unit::Byte.max();
        *self.device_events.of(write) = true;
        if write && self.last_written_ports.next() == Some(address) {
            return Ok(None);
        }
        self.last_written_ports = 0..0;
        Ok(Some(port_command(address, Unit::Byte, write.then_some(value))))
    }
}

fn port_command(address: u64, unit: Unit, written: Option<u64>) -> Command {
    let port = Port(address as u16);
    match written {
        Some(value) => Command::Out { port, unit, value },
        None => Command::In { port, unit, expected: None },
    }
}

/// The event's name, after any `pid@seconds:` or ISO 8601 time stamp.
fn event_name<'a>(words: &mut Words<'a>) -> Option<&'a [u8]> {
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
