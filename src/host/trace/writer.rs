//! [`Writer`], which records a driver's bus accesses as a trace that can be replayed later.

use super::{
    MAX_ACCESS, MAX_CLOCK_STEP, Step,
    command::{Command, Unit},
};
use crate::bus::{Access, Address, Observer};
use std::io::{self, Write};

/// Writes a trace of the accesses on a [`Recording`](crate::bus::Recording) bus.
///
/// By default the trace has no `= V` and no clock steps, so QEMU accepts it unchanged. Each line
/// takes several small writes, so wrap a file in a [`BufWriter`](std::io::BufWriter).
///
/// ```
/// use chips_vga::{Chip, bus::{Bus, Port, Recording}, testing, trace::Writer};
///
/// let writer = Writer::new(Vec::new()).with_expected_reads();
/// let mut bus = Recording::new(testing::emulator(Chip::Vga), writer);
/// bus.out8(Port(0x3C2), 0x63);
/// bus.in8(Port(0x3CC));
/// let (_card, writer) = bus.release();
/// assert_eq!(writer.finish()?, b"outb 0x3c2 0x63\ninb 0x3cc = 0x63\n");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct Writer<W> {
    output: W,
    /// Bus accesses cannot return errors, so the first write error is kept for `finish`.
    status: io::Result<()>,
    expected_reads: bool,
    delays: bool,
}

impl<W: Write> Writer<W> {
    /// A writer onto `output`.
    pub fn new(output: W) -> Self {
        Self { output, status: Ok(()), expected_reads: false, delays: false }
    }

    /// Ends each read with `= V`, so that a replay checks it.
    #[must_use]
    pub fn with_expected_reads(self) -> Self {
        Self { expected_reads: true, ..self }
    }

    /// Records each delay as a `clock_step`, so that a replay keeps the beam's position.
    #[must_use]
    pub fn with_delays(self) -> Self {
        Self { delays: true, ..self }
    }

    /// Adds a comment, of one line or more.
    pub fn comment(&mut self, text: &str) {
        for line in text.split(['\n', '\r']) {
            self.line(format_args!("# {line}"));
        }
    }

    /// Flushes the output and returns it.
    ///
    /// # Errors
    /// The first write error. Nothing was written after it.
    pub fn finish(mut self) -> io::Result<W> {
        self.status?;
        self.output.flush()?;
        Ok(self.output)
    }

    fn line(&mut self, text: core::fmt::Arguments<'_>) {
        if self.status.is_ok() {
            self.status = writeln!(self.output, "{text}");
        }
    }

    fn command(&mut self, command: Command, data: &[u8]) {
        self.line(format_args!("{}", Step { line: 0, command, data }));
    }
}

/// Splits a block at each multiple of [`MAX_ACCESS`]. Aligned splits keep its bus cycles unchanged.
fn split_block(mut at: Address, mut left: u64) -> impl Iterator<Item = (Address, u32)> {
    core::iter::from_fn(move || {
        let (start, len) = (at, left.min((MAX_ACCESS - at.0 % MAX_ACCESS).into()) as u32);
        at = at.offset(len);
        left -= u64::from(len);
        (len > 0).then_some((start, len))
    })
}

impl<W: Write> Observer for Writer<W> {
    fn observe(&mut self, access: Access<'_>) {
        let expect = |value: u32| self.expected_reads.then_some(value.into());
        let command = match access {
            Access::In { port, width, value } => {
                Command::In { port, unit: Unit::from(width), expected: expect(value.into()) }
            }
            Access::Out { port, width, value } => {
                Command::Out { port, unit: width.into(), value: value.into() }
            }
            Access::Read { at, width, value } => {
                Command::Read { at, unit: width.into(), expected: expect(value) }
            }
            Access::Write { at, width, value } => {
                Command::Write { at, unit: width.into(), value: value.into() }
            }
            Access::WriteBytes { at, mut bytes } => {
                return split_block(at, bytes.len() as u64).for_each(|(at, len)| {
                    let data = bytes.split_off(..len as usize).unwrap_or_default();
                    self.command(Command::WriteBytes { at }, data);
                });
            }
            Access::Fill { at, len, value } => {
                return split_block(at, len.into())
                    .for_each(|(at, len)| self.command(Command::Fill { at, len, value }, &[]));
            }
            Access::Delay(_) if !self.delays => return,
            Access::Delay(time) => {
                let (mut left, max) = (u64::from(time.0) * 1000, MAX_CLOCK_STEP.as_nanos() as u64);
                while left > max {
                    self.command(Command::Clock { from: 0, to: max }, &[]);
                    left -= max;
                }
                Command::Clock { from: 0, to: left }
            }
        };
        self.command(command, &[]);
    }
}
