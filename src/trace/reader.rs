//! Reads a trace a command at a time.

use super::{
    Cause, Error, Step,
    command::Command,
    lines::Lines,
    parse,
    qemu_log::{Entry, Log, Omission},
};
use std::{io::Read, vec::Vec};

/// Reads a trace, or a QEMU `-trace` log, as a stream. Memory use is bounded by the longest line.
///
/// It buffers the input itself, and takes UTF-8 or UTF-16 with any line ending.
///
/// ```
/// use chips_vga::trace::Reader;
///
/// let mut reader = Reader::new("# Map mask\r\nOUTW 964 0x0F02\r\n".as_bytes());
/// let step = reader.next_step()?.unwrap();
/// assert_eq!((step.line(), step.to_string().as_str()), (2, "outw 0x3c4 0x0f02"));
/// # Ok::<(), chips_vga::trace::Error>(())
/// ```
#[derive(Debug)]
pub struct Reader<R> {
    lines: Lines<R>,
    /// `None` when serving, where each line that is no command needs its answer.
    log: Option<Log>,
    run: Vec<u8>,
    /// The sum of the clock steps so far, in nanoseconds.
    now: u64,
}

impl<R: Read> Reader<R> {
    /// A reader at the start of `input`.
    pub fn new(input: R) -> Self {
        Self { log: Some(Log::default()), ..Self::commands_only(input) }
    }

    /// A reader that does not take QEMU's log.
    pub(super) fn commands_only(input: R) -> Self {
        Self { lines: Lines::new(input), log: None, run: Vec::new(), now: 0 }
    }

    /// The next command, or `None` at the end.
    ///
    /// # Errors
    /// If the line is malformed or past a limit. The next call goes on with the line after it.
    pub fn next_step(&mut self) -> Result<Option<Step<'_>>, Error> {
        match self.next_request()? {
            Some(Step { line, command: Command::Screendump, .. }) => {
                Err(Error { line, cause: Cause::Screendump })
            }
            step => Ok(step),
        }
    }

    /// What QEMU is known to have left out, if what has been read so far is its log.
    pub fn omission(&self) -> Option<Omission> {
        self.log.as_ref()?.omission()
    }

    /// As [`next_step`](Self::next_step), with the commands that only a served card takes.
    pub(super) fn next_request(&mut self) -> Result<Option<Step<'_>>, Error> {
        let (command, line) = (self.next_command(), self.lines.number());
        let command = command.map_err(|cause| Error { line, cause })?;
        if let Some(Command::Clock { to, .. }) = command {
            self.now = to;
        }
        Ok(command.map(|command| Step { line, command, run: &self.run }))
    }

    fn next_command(&mut self) -> Result<Option<Command>, Cause> {
        self.run.clear();
        while self.lines.advance()? {
            let line = self.lines.current();
            match (parse::line(line, self.now, &mut self.run), &mut self.log) {
                (Ok(None), _) => {}
                (Err(Cause::UnknownCommand(name)), Some(log)) => match log.line(line)? {
                    Entry::Foreign => return Err(Cause::UnknownCommand(name)),
                    Entry::Skipped => {}
                    Entry::Access(command) => return Ok(Some(command)),
                },
                (other, _) => return other,
            }
        }
        Ok(None)
    }
}
