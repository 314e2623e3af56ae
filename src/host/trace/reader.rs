//! [`Reader`], which reads a trace or a QEMU log one command at a time, and works out which of the
//! two it has.

use super::{
    Answers, Cause, Error, ExtendedMode, Step,
    command::Command,
    lines::Lines,
    parse,
    qemu_log::{Entry, Log, Omission},
};
use std::{collections::VecDeque, io::Read, vec::Vec};

/// How many unknown lines may precede the first line that identifies the input as a QEMU log.
const MAX_UNKNOWN_LINES: usize = 100_000;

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
    /// The QEMU log parser. It is `None` when serving, where every unknown line needs an error reply.
    log: Option<Log>,
    data: Vec<u8>,
    answers: Answers,
    /// The sum of the clock steps so far, in nanoseconds.
    now: u64,
    /// Whether a trace command has been seen. After that, unknown lines are errors.
    is_trace: bool,
    /// Errors for the unknown lines at the start. They are dropped if the input turns out to be a log.
    pending_errors: VecDeque<Error>,
    /// The result that followed those lines. It is returned once their errors have been reported.
    lookahead: Option<Result<Option<Command>, Cause>>,
}

impl<R: Read> Reader<R> {
    /// A reader at the start of `input`.
    pub fn new(input: R) -> Self {
        Self { log: Some(Log::default()), ..Self::commands_only(input) }
    }

    /// A reader that accepts only trace commands, not a QEMU log.
    pub(super) fn commands_only(input: R) -> Self {
        Self {
            lines: Lines::new(input),
            log: None,
            data: Vec::new(),
            answers: Answers::default(),
            now: 0,
            is_trace: false,
            pending_errors: VecDeque::new(),
            lookahead: None,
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

    /// If the input so far is a QEMU log, what that log is known to lack.
    pub fn omissions(&self) -> impl Iterator<Item = Omission> + use<R> {
        self.log.as_ref().map(Log::omissions).into_iter().flatten()
    }

    /// The non-VGA mode that QEMU's display is in at this point of the input, if any.
    pub fn extended_mode(&self) -> Option<ExtendedMode> {
        self.log.as_ref()?.extended_mode()
    }

    /// If the input is a report of the test disk, the quirk results read so far.
    pub fn answers(&self) -> &Answers {
        &self.answers
    }

    /// Like [`next_step`](Self::next_step), but also accepts `screendump`, for `serve`.
    pub(super) fn next_request(&mut self) -> Result<Option<Step<'_>>, Error> {
        if self.pending_errors.is_empty() {
            let found = self.lookahead.take().unwrap_or_else(|| self.next_command());
            if self.pending_errors.is_empty() {
                return self.step(found);
            }
            self.lookahead = Some(found);
            self.is_trace = true;
        }
        self.pending_errors.pop_front().map_or(Ok(None), Err)
    }

    fn step(&mut self, found: Result<Option<Command>, Cause>) -> Result<Option<Step<'_>>, Error> {
        let line = self.lines.number();
        let command = found.map_err(|cause| Error { line, cause })?;
        if let Some(Command::Clock { to, .. }) = command {
            self.now = to;
        }
        if let (Some(log), Some(command)) = (&mut self.log, command) {
            log.track_mode(command);
        }
        Ok(command.map(|command| Step { line, command, data: &self.data }))
    }

    fn next_command(&mut self) -> Result<Option<Command>, Cause> {
        self.data.clear();
        while self.lines.advance()? {
            let line = self.lines.current();
            let (cause, log) = match (parse::line(line, self.now, &mut self.data), &mut self.log) {
                (Ok(None), _) => {
                    self.answers.parse_comment(line);
                    continue;
                }
                (Err(cause @ Cause::UnknownCommand(_)), Some(log)) => (cause, log),
                // A guest's own messages may start with a command's word, such as "read failed".
                (Err(cause @ Cause::NotANumber("address" | "port", _)), Some(log))
                    if log.is_log() =>
                {
                    (cause, log)
                }
                (other, _) => {
                    self.is_trace = true;
                    return other;
                }
            };
            let entry = log.line(line);
            if log.is_log() {
                self.pending_errors.clear();
            }
            match entry? {
                Entry::Access(command) => return Ok(Some(command)),
                Entry::Skipped => {}
                Entry::Unknown
                    if self.is_trace || self.pending_errors.len() == MAX_UNKNOWN_LINES =>
                {
                    return Err(cause);
                }
                Entry::Unknown if log.is_log() && is_mistyped(line) => return Err(cause),
                Entry::Unknown if log.is_log() => {}
                Entry::Unknown => {
                    self.pending_errors.push_back(Error { line: self.lines.number(), cause })
                }
            }
        }
        Ok(None)
    }
}

/// Whether a line looks like a mistyped command that someone added to a log: a word, followed by
/// one of the card's ports or addresses.
fn is_mistyped(line: &[u8]) -> bool {
    let mut words = parse::Words(line);
    words.next().is_some_and(|name| name.iter().all(u8::is_ascii_alphabetic))
        && matches!(words.number("address", u64::MAX), Ok(0x3B0..0x3E0 | 0xA_0000..0xC_0000))
}
