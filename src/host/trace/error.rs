//! Why a trace was refused.

use super::{MAX_ACCESS, MAX_CLOCK_STEP, MAX_LINE, VERSION};
use core::fmt;
use std::{io, string::String};

/// A line that cannot be played.
#[derive(Debug, thiserror::Error)]
#[error("line {line}: {cause}")]
#[non_exhaustive]
pub struct Error {
    /// The line, counted from 1.
    pub line: u64,
    pub(super) cause: Cause,
}

impl Error {
    /// What is wrong, without the line's number. It is safe to show on a terminal.
    pub fn reason(&self) -> impl fmt::Display + '_ {
        &self.cause
    }

    /// The input's own error, if the line could not be read at all.
    pub fn io_error(&self) -> Option<&io::Error> {
        match &self.cause {
            Cause::Io(error) => Some(error),
            _ => None,
        }
    }
}

/// What is wrong with a line.
#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    /// The input itself failed.
    #[error("cannot read: {0}")]
    Io(io::Error),
    /// The line is longer than [`MAX_LINE`].
    #[error("the line is longer than the limit of {MAX_LINE} bytes")]
    LineTooLong,
    /// The trace declares a version above [`VERSION`].
    #[error("this is trace format {0}, and this release reads up to {VERSION}")]
    NewerVersion(u64),
    /// The first word is no command.
    #[error("unknown command {0}{hint}", hint = .0.hint())]
    UnknownCommand(Excerpt),
    /// The line ends before this argument.
    #[error("the {0} is missing")]
    Missing(&'static str),
    /// The line goes on after the command's last argument.
    #[error("unexpected {0} after the command")]
    Unexpected(Excerpt),
    /// This argument is not a number.
    #[error("the {0} {1} is not a number: write it as 0x3c4 or 964")]
    NotANumber(&'static str, Excerpt),
    /// This argument has a leading zero, which makes it octal to QEMU and decimal to most people.
    #[error("the {0} {1} could be octal, decimal or hex: drop the leading zero, or write 0x")]
    LeadingZero(&'static str, Excerpt),
    /// This argument is above the largest value that it can have.
    #[error("the {0} {1} is too large: the most is {2:#x}")]
    TooLarge(&'static str, Excerpt, u64),
    /// The size is above [`MAX_ACCESS`].
    #[error("the size {0} is past the limit of {MAX_ACCESS} bytes for one access")]
    AccessTooLarge(Excerpt),
    /// The access runs past the end of the 32-bit address space.
    #[error("the access runs past address 0xffffffff")]
    PastAddressSpace,
    /// The clock would move by more than [`MAX_CLOCK_STEP`].
    #[error("the clock step is past the limit of {} ns", MAX_CLOCK_STEP.as_nanos())]
    StepTooLong,
    /// The data is not in this encoding.
    #[error("the data {1} is not {0}")]
    BadData(&'static str, Excerpt),
    /// The size, given first, is not the length of the data.
    #[error("the size is {0}, but the data has {1} bytes")]
    WrongLength(u32, usize),
    /// A trace may not write files.
    #[error("screendump is for a served card only: a trace cannot write files")]
    Screendump,
}

/// The start of a word from a file. It shows in quotes with all but printable ASCII escaped, so
/// it is safe on a terminal.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt(String);

impl Excerpt {
    pub(super) fn of(word: &[u8]) -> Self {
        let (start, rest) = word.split_at_checked(32).unwrap_or((word, &[]));
        Self(std::format!("{}{}", start.escape_ascii(), if rest.is_empty() { "" } else { "..." }))
    }

    /// What the word suggests of the file, if it is not plain text.
    fn hint(&self) -> &'static str {
        if self.0.starts_with("\\x1b[") {
            "; take out the terminal's colour codes"
        } else if self.0.contains("\\x") {
            "; a trace is text, and of packed files only gzip is read"
        } else {
            ""
        }
    }
}

impl fmt::Display for Excerpt {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "'{}'", self.0)
    }
}
