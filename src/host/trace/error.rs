//! The errors of reading a trace, each with its line number.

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
}

/// What is wrong with a line. A leading `&'static str` names the argument or format concerned.
#[derive(Debug, thiserror::Error)]
pub(super) enum Cause {
    #[error("cannot read: {0}")]
    Io(io::Error),
    #[error("the line is longer than the limit of {MAX_LINE} bytes")]
    LineTooLong,
    #[error("this is trace format {0}, and this release reads up to {VERSION}")]
    NewerVersion(u64),
    #[error("unknown command {0}{hint}", hint = .0.hint())]
    UnknownCommand(Excerpt),
    #[error("the {0} is missing")]
    Missing(&'static str),
    #[error("unexpected {0} after the command")]
    Unexpected(Excerpt),
    #[error("the {0} {1} is not a number: write it as 0x3c4 or 964")]
    NotANumber(&'static str, Excerpt),
    /// A leading zero means octal to QEMU, but not to most people.
    #[error("the {0} {1} could be octal, decimal or hex: drop the leading zero, or write 0x")]
    LeadingZero(&'static str, Excerpt),
    #[error("the {0} {1} is too large: the most is {2:#x}")]
    TooLarge(&'static str, Excerpt, u64),
    #[error("the size {0} is past the limit of {MAX_ACCESS} bytes for one access")]
    AccessTooLarge(Excerpt),
    #[error("the access runs past address 0xffffffff")]
    PastAddressSpace,
    #[error("the clock step is past the limit of {} ns", MAX_CLOCK_STEP.as_nanos())]
    StepTooLong,
    #[error("the data {1} is not {0}")]
    BadData(&'static str, Excerpt),
    #[error("the size is {0}, but the data has {1} bytes")]
    WrongLength(u32, usize),
    #[error("screendump is for a served card only: a trace cannot write files")]
    Screendump,
}

/// The start of a word from the input, for an error message. It prints in quotes, with everything
/// but printable ASCII escaped.
#[derive(Clone, Debug, PartialEq, Eq)]
pub(super) struct Excerpt(String);

impl Excerpt {
    pub(super) fn of(word: &[u8]) -> Self {
        const MAX_LEN: usize = 32;
        let (start, rest) = word.split_at_checked(MAX_LEN).unwrap_or((word, &[]));
        Self(std::format!("{}{}", start.escape_ascii(), if rest.is_empty() { "" } else { "..." }))
    }

    /// Advice to append if the word shows that the file is not plain text.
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
