//! Reads a trace a command at a time.

use super::{
    Answers, Cause, Error, ExtendedMode, Step,
    command::Command,
    lines::Lines,
    parse,
    qemu_log::{Entry, Log, Omission},
};
use std::{collections::VecDeque, io::Read, vec::Vec};

/// How many unknown lines may come before the first that shows the input to be QEMU's log.
const MAX_DOUBTED: usize = 100_000;

/// Reads a trace, or a QEMU `-trace` log, as a stream. Memory use is bounded by the longest line.
///
/// It buffers the input itself, and takes UTF-8 or UTF-16 with any line ending, gzipped or not.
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
    answers: Answers,
    /// The sum of the clock steps so far, in nanoseconds.
    now: u64,
    /// A command of a trace has been seen, so an unknown line is a mistake and not QEMU's.
    is_trace: bool,
    /// The unknown lines at the start. They are errors, unless the input turns out to be a log.
    doubted: VecDeque<Error>,
    /// What was found after those lines, and waits until they have been reported.
    ahead: Option<Result<Option<Command>, Cause>>,
}

impl<R: Read> Reader<R> {
    /// A reader at the start of `input`.
    pub fn new(input: R) -> Self {
        Self { log: Some(Log::default()), ..Self::commands_only(input) }
    }

    /// A reader that does not take QEMU's log.
    pub(super) fn commands_only(input: R) -> Self {
        Self {
            lines: Lines::new(input),
            log: None,
            run: Vec::new(),
            answers: Answers::default(),
            now: 0,
            is_trace: false,
            doubted: VecDeque::new(),
            ahead: None,
        }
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

    /// The first of the [omissions](Self::omissions).
    pub fn omission(&self) -> Option<Omission> {
        self.omissions().next()
    }

    /// What QEMU is known to have left out, if what has been read so far is its log.
    pub fn omissions(&self) -> impl Iterator<Item = Omission> + use<R> {
        self.log.as_ref().map(Log::omissions).into_iter().flatten()
    }

    /// The mode outside the VGA's that QEMU's display is in after what has been read so far.
    pub fn extended_mode(&self) -> Option<ExtendedMode> {
        self.log.as_ref()?.extended_mode()
    }

    /// What the test disk has said so far of its card's quirks, if this is its report.
    pub fn answers(&self) -> &Answers {
        &self.answers
    }

    /// As [`next_step`](Self::next_step), with the commands that only a served card takes.
    pub(super) fn next_request(&mut self) -> Result<Option<Step<'_>>, Error> {
        if self.doubted.is_empty() {
            let found = self.ahead.take().unwrap_or_else(|| self.next_command());
            if self.doubted.is_empty() {
                return self.step(found);
            }
            (self.ahead, self.is_trace) = (Some(found), true);
        }
        self.doubted.pop_front().map_or(Ok(None), Err)
    }

    fn step(&mut self, found: Result<Option<Command>, Cause>) -> Result<Option<Step<'_>>, Error> {
        let line = self.lines.number();
        let command = found.map_err(|cause| Error { line, cause })?;
        if let Some(Command::Clock { to, .. }) = command {
            self.now = to;
        }
        if let (Some(log), Some(command)) = (&mut self.log, command) {
            log.watch(command);
        }
        Ok(command.map(|command| Step { line, command, run: &self.run }))
    }

    fn next_command(&mut self) -> Result<Option<Command>, Cause> {
        self.run.clear();
        while self.lines.advance()? {
            let line = self.lines.current();
            let (cause, log) = match (parse::line(line, self.now, &mut self.run), &mut self.log) {
                (Ok(None), _) => {
                    self.answers.note(line);
                    continue;
                }
                (Err(cause @ Cause::UnknownCommand(_)), Some(log)) => (cause, log),
                // A guest's own messages may start with a command's word, such as "read failed".
                (Err(cause @ Cause::NotANumber("address" | "port", _)), Some(log))
                    if log.has_begun() =>
                {
                    (cause, log)
                }
                (other, _) => {
                    self.is_trace = true;
                    return other;
                }
            };
            let entry = log.line(line);
            if log.has_begun() {
                self.doubted.clear();
            }
            match entry? {
                Entry::Access(command) => return Ok(Some(command)),
                Entry::Skipped => {}
                Entry::Foreign if self.is_trace || self.doubted.len() == MAX_DOUBTED => {
                    return Err(cause);
                }
                Entry::Foreign if log.has_begun() && is_mistyped(line) => return Err(cause),
                Entry::Foreign if log.has_begun() => {}
                Entry::Foreign => {
                    self.doubted.push_back(Error { line: self.lines.number(), cause })
                }
            }
        }
        Ok(None)
    }
}

/// Whether a line that was added to a log by hand has the form of a command: a word, and one of
/// the card's ports or addresses.
fn is_mistyped(line: &[u8]) -> bool {
    let mut words = parse::Words(line);
    words.next().is_some_and(|name| name.iter().all(u8::is_ascii_alphabetic))
        && matches!(words.number("address", u64::MAX), Ok(0x3B0..0x3E0 | 0xA_0000..0xC_0000))
}
