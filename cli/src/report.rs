//! What goes to standard error, and the verdict that follows from it.

use chips_vga::trace::Mismatch;
use indicatif::ProgressBar;
use std::{
    fmt::Display,
    io::{self, Write},
};

/// The most faults that are shown. The rest are counted.
const SHOWN: u64 = 100;

/// How a command that ran to its end came out.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Verdict {
    Fine,
    /// An expected read differed, or strict mode found something.
    Faulty,
}

/// Escapes whatever could steer a terminal. File names are as little to be trusted as contents.
pub fn printable(text: &str) -> String {
    let steers =
        |c: char| c.is_control() || matches!(c, '\u{202A}'..='\u{202E}' | '\u{2066}'..='\u{2069}');
    let mut safe = String::with_capacity(text.len());
    for character in text.chars() {
        if steers(character) {
            safe.extend(character.escape_default())
        } else {
            safe.push(character)
        }
    }
    safe
}

/// Writes a line to standard error.
pub fn say(line: impl Display) {
    // If standard error is closed, there is nowhere to say so.
    let _ = writeln!(io::stderr(), "{}", printable(&line.to_string()));
}

/// Shows and counts the faults of one run.
pub struct Faults {
    source: String,
    progress: ProgressBar,
    count: u64,
}

impl Faults {
    pub fn new(source: &str, progress: ProgressBar) -> Self {
        Self { source: source.to_owned(), progress, count: 0 }
    }

    /// Reports a fault at a line, or one that was judged at the end.
    pub fn add(&mut self, line: Option<u64>, fault: impl Display) {
        self.count += 1;
        if self.count <= SHOWN {
            let place = line.map_or(String::new(), |line| format!(":{line}"));
            let text = format!("{place}: {fault}");
            let mut source = self.source.as_str();
            self.progress.suspend(|| {
                for part in text.lines() {
                    say(format_args!("{}{part}", std::mem::take(&mut source)));
                }
            });
        }
    }

    /// Reports a read that differed from its `= V`.
    pub fn check(&mut self, played: Result<(), Mismatch>) {
        if let Err(mismatch) = played {
            self.add(Some(mismatch.line), mismatch.message);
        }
    }

    pub fn verdict(self) -> Verdict {
        if self.count > SHOWN {
            say(format_args!("{}: and {} more", self.source, self.count - SHOWN));
        }
        if self.count == 0 { Verdict::Fine } else { Verdict::Faulty }
    }
}
