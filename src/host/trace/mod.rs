//! Reads, plays, writes and serves bus traces: text files that list port and memory accesses.
//!
//! Needs the feature `std`. In the manual: [Formats](crate::manual::formats).
//!
//! A trace is the text of QEMU's qtest protocol, so one file plays on QEMU and on any [`Bus`].
//! A read may end in `= V`, the value that it must return. The reader also takes the log that
//! QEMU writes with `-trace`, and either may be gzipped.
//!
//! ```
//! use chips_vga::{Chip, testing, trace};
//!
//! let text = "outb 0x3c2 0x63  # colour ports, memory on
//!             inb 0x3cc = 0x63";
//! let report = trace::play(text.as_bytes(), &mut testing::emulator(Chip::Vga))?;
//! assert_eq!((report.commands, report.mismatch_count), (2, 0));
//! # Ok::<(), trace::Error>(())
//! ```

mod answers;
mod command;
mod error;
mod extended;
mod lines;
mod parse;
mod qemu_log;
mod reader;
mod serve;
mod text;
mod writer;

pub use answers::Answers;
pub use command::{Mismatch, Step};
pub use error::Error;
pub use extended::ExtendedMode;
pub use qemu_log::Omission;
pub use reader::Reader;
pub use serve::serve;
pub use text::TextReader;
pub use writer::Writer;

use crate::bus::Bus;
use core::time::Duration;
use error::{Cause, Excerpt};
use std::{io::Read, vec::Vec};

/// The newest version of the trace format that this release reads.
const VERSION: u32 = 1;
/// The longest line, in bytes of UTF-8. The largest `write` fits.
pub const MAX_LINE: usize = 4 << 20;
/// The most bytes that one command moves: eight times the whole video window.
pub const MAX_ACCESS: u32 = 1 << 20;
/// How many mismatches a [`Report`] lists.
const MAX_MISMATCHES: usize = 100;
/// The longest time that one command can advance the clock.
const MAX_CLOCK_STEP: Duration = Duration::from_secs(3600);

/// The start of the comment that opens a trace recorded in QEMU.
pub(crate) const QEMU_HEADING: &str = "A run in QEMU.";

/// Whether a file that begins with these bytes is a trace.
pub(crate) fn is_trace(start: &[u8]) -> bool {
    // A guest that never uses the card leaves a trace with no command.
    start.strip_prefix(b"# ").is_some_and(|comment| comment.starts_with(QEMU_HEADING.as_bytes()))
        || matches!(Reader::commands_only(start).next_request(), Ok(Some(_)))
}

/// The result of [playing](play) a trace.
#[derive(Clone, Debug, Default, PartialEq, Eq)]
#[non_exhaustive]
#[must_use = "an expected read may have differed"]
pub struct Report {
    /// How many commands were played.
    pub commands: u64,
    /// How many reads differed from their expected value.
    pub mismatch_count: u64,
    /// The first hundred of those reads.
    pub mismatches: Vec<Mismatch>,
    /// If the input was a QEMU log, the first thing that the log is known to lack.
    pub omission: Option<Omission>,
}

/// Plays a whole trace on `bus`. Use a [`Reader`] to go a command at a time.
///
/// # Errors
/// Stops at the first malformed line. The commands before it have been played.
pub fn play(input: impl Read, bus: &mut (impl Bus + ?Sized)) -> Result<Report, Error> {
    let (mut reader, mut report) = (Reader::new(input), Report::default());
    while let Some(step) = reader.next_step()? {
        report.commands += 1;
        if let Err(mismatch) = step.play(bus) {
            report.mismatch_count += 1;
            if report.mismatches.len() < MAX_MISMATCHES {
                report.mismatches.push(mismatch);
            }
        }
    }
    Ok(Report { omission: reader.omissions().next(), ..report })
}
