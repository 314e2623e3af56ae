//! Finds the guest code behind each strict mode finding: the instruction's address and, given an
//! ELF file, its function, source line and callers.

mod origins;
mod sampler;
mod symbols;
mod unwind;

pub use origins::{Origin, OriginLog, is_bios};
pub use sampler::BiosSampler;
pub use symbols::Symbols;

use crate::{strict, testing::printable};
use core::fmt;
use std::{string::String, vec::Vec};

/// A fault that strict mode found, and where in the guest it was made.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct LocatedFinding {
    /// The fault. If it is [`from_bios`](strict::Finding::from_bios), it does not fail a test.
    pub fault: strict::Finding,
    /// The linear address of the instruction that made the access. It is `None` if no access is to
    /// blame, or if several processors were running.
    pub instruction: Option<u64>,
    /// The function that contains the instruction, then its callers, as far as the symbols cover them.
    pub calls: Vec<Source>,
}

/// A location in the guest's source code.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
pub struct Source {
    /// The function.
    pub function: Option<String>,
    /// The source file, if the guest was compiled with debug information.
    pub file: Option<String>,
    /// The line in that file.
    pub line: Option<u32>,
}

impl LocatedFinding {
    /// The finding's location as text: one line for the instruction, and one for each caller.
    pub fn place(&self) -> Vec<String> {
        let Some(instruction) = self.instruction else { return Vec::new() };
        let within = self.calls.first().map(|source| std::format!(" in {source}"));
        let first = std::format!("at {instruction:#x}{}", within.unwrap_or_default());
        let callers = self.calls.iter().skip(1).map(|source| std::format!("called by {source}"));
        [first].into_iter().chain(callers).collect()
    }
}

impl fmt::Display for LocatedFinding {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        self.fault.fmt(f)?;
        self.place().iter().try_for_each(|line| write!(f, "\n    {line}"))
    }
}

impl fmt::Display for Source {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(&printable(self.function.as_deref().unwrap_or("a function with no name")))?;
        match (self.file.as_deref().map(printable), self.line) {
            (Some(file), Some(line)) => write!(f, " ({file}:{line})"),
            (Some(file), None) => write!(f, " ({file})"),
            (None, _) => Ok(()),
        }
    }
}
