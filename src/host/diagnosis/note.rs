//! One thing that spoils the picture, or may.

use core::fmt;
use std::string::String;

/// What a [`Note`] is about.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[non_exhaustive]
pub enum Topic {
    /// The mode's registers.
    Registers,
    /// The text cursor.
    Cursor,
    /// The font in plane 2.
    Font,
    /// The attribute palette and the DAC.
    Colors,
    /// What was written to video memory.
    Drawing,
}

impl fmt::Display for Topic {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&std::format!("{self:?}").to_lowercase())
    }
}

/// Something that spoils the picture, or may.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Note {
    /// What it is about.
    pub topic: Topic,
    /// The datasheet's name for the register, or a name for the memory, such as `plane 2`.
    pub register: String,
    /// The line of the write that led to it, if [`Strict::set_line`](crate::strict::Strict::set_line)
    /// was called.
    pub line: Option<u64>,
    /// What goes wrong.
    pub cause: String,
    /// What to do about it, if it is not meant.
    pub cure: &'static str,
}

impl Note {
    pub(super) fn new(
        topic: Topic,
        register: &str,
        cause: impl Into<String>,
        cure: &'static str,
    ) -> Self {
        Self { topic, register: register.into(), line: None, cause: cause.into(), cure }
    }
}

impl fmt::Display for Note {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        if !self.cause.starts_with(&self.register) {
            write!(f, "{}: ", self.register)?;
        }
        write!(f, "{}. Cure: {}.", self.cause, self.cure)
    }
}
