//! The report: a trace of the tests, with what they found in its comments.

use super::fault::Fault;
use chips_vga::bus::{Access, Observer, Width};
use core::fmt::{self, Display, Write};

/// The faults that there is room for on the screen.
const KEPT: usize = 4;
/// Room for the trace of a mode set, up to where its timing is complete.
const BUFFER_BYTES: usize = 6 * 1024;

/// What goes into the trace.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Detail {
    /// No access: there are too many, or they depend on the beam or the monitor.
    Nothing,
    /// Each access, but not what a read gave, since that depends on what the BIOS left.
    Accesses,
    /// Each access, and `= V` after each read.
    Values,
}

/// The faults that were found.
#[derive(Clone, Copy, Default)]
pub struct Faults {
    pub first: [Option<Fault>; KEPT],
    pub count: usize,
}

/// The serial port, with a buffer for text that has to wait.
struct Serial<'a> {
    port: &'a mut dyn Write,
    buffer: [u8; BUFFER_BYTES],
    buffered: usize,
    is_buffering: bool,
}

impl Serial<'_> {
    fn flush(&mut self) -> fmt::Result {
        let text = &self.buffer[..core::mem::take(&mut self.buffered)];
        self.port.write_str(core::str::from_utf8(text).map_err(|_| fmt::Error)?)
    }
}

impl Write for Serial<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        match self.buffer.get_mut(self.buffered..self.buffered + text.len()) {
            Some(room) if self.is_buffering => {
                room.copy_from_slice(text.as_bytes());
                self.buffered += text.len();
                Ok(())
            }
            _ => self.flush().and_then(|()| self.port.write_str(text)),
        }
    }
}

pub struct Report<'a> {
    serial: Serial<'a>,
    pub detail: Detail,
    pub faults: Faults,
}

impl<'a> Report<'a> {
    pub fn new(port: &'a mut dyn Write) -> Self {
        let serial = Serial { port, buffer: [0; BUFFER_BYTES], buffered: 0, is_buffering: false };
        Self { serial, detail: Detail::Nothing, faults: Faults::default() }
    }

    /// Keeps text back, or sends it. A line takes over a millisecond on the serial port, and the
    /// display cannot wait that long in the middle of a mode set.
    pub fn set_buffering(&mut self, is_buffering: bool) {
        self.serial.is_buffering = is_buffering;
        let _ = self.serial.flush();
    }

    pub fn comment(&mut self, text: impl Display) {
        // The screen shows the results too, so a port that fails stops nothing.
        let _ = writeln!(self.serial, "# {text}");
    }

    pub fn fault(&mut self, fault: Fault) {
        self.comment(format_args!("FAULT: {fault}"));
        if let Some(place) = self.faults.first.get_mut(self.faults.count) {
            *place = Some(fault);
        }
        self.faults.count += 1;
    }

    fn command(&mut self, access: Access<'_>) -> fmt::Result {
        let (name, place, width, value) = match access {
            Access::In { port, width, value } => ("in", port.0.into(), width, value.into()),
            Access::Out { port, width, value } => ("out", port.0.into(), width, value.into()),
            Access::Read { at, width, value } => ("read", at.0, width, value),
            Access::Write { at, width, value } => ("write", at.0, width, value),
            Access::Fill { at, len, value } => {
                return writeln!(self.serial, "memset {:#x} {len:#x} {value:#04x}", at.0);
            }
            Access::WriteBytes { at, bytes } if !bytes.is_empty() => {
                write!(self.serial, "write {:#x} {} 0x", at.0, bytes.len())?;
                bytes.iter().try_for_each(|byte| write!(self.serial, "{byte:02x}"))?;
                return writeln!(self.serial);
            }
            _ => return Ok(()),
        };
        let (suffix, digits) = match width {
            Width::Byte => ('b', 2),
            Width::Word => ('w', 4),
            Width::Dword => ('l', 8),
        };
        write!(self.serial, "{name}{suffix} {place:#x}")?;
        match (access, self.detail) {
            (Access::Out { .. } | Access::Write { .. }, _) => {
                writeln!(self.serial, " 0x{value:0digits$x}")
            }
            (_, Detail::Values) => writeln!(self.serial, " = 0x{value:0digits$x}"),
            _ => writeln!(self.serial, "  # was 0x{value:0digits$x}"),
        }
    }
}

impl Observer for Report<'_> {
    fn observe(&mut self, access: Access<'_>) {
        if self.detail != Detail::Nothing {
            let _ = self.command(access);
        }
    }
}
