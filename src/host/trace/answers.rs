//! Collects the quirk results from a report of the test disk, the bootable program that probes a
//! real card. The report is a trace with the results in comments.

use crate::emu::{Quirk, Quirks};
use core::fmt;
use std::{string::String, vec::Vec};

const PREFIX: &[u8] = b"# Quirk ";
const UNTESTED: &str = "not tested";
const MAX_ANSWER_LEN: usize = 100;

/// Whether a real card has each [`Quirk`], parsed from comments such as `# Quirk cursor-ends-later:
/// no`. `Display` prints a table.
///
/// A later answer replaces an earlier one, but "not tested" never replaces a result. Unknown quirk
/// names are ignored.
///
/// ```
/// use chips_vga::{emu::Quirk, trace::Reader};
///
/// let mut reader = Reader::new("# Quirk chain-4-rotated: yes\n".as_bytes());
/// while reader.next_step()?.is_some() {}
/// assert_eq!(reader.answers().has(Quirk::Chain4Rotated), Some(true));
/// # Ok::<(), chips_vga::trace::Error>(())
/// ```
#[derive(Clone, Debug, Default, PartialEq, Eq)]
pub struct Answers(Vec<(Quirk, String)>);

impl Answers {
    /// Records the answer in a comment line, if the line has one.
    pub(super) fn parse_comment(&mut self, line: &[u8]) {
        let Some(text) = line.trim_ascii().strip_prefix(PREFIX) else { return };
        let text = String::from_utf8_lossy(text);
        let Some((name, answer)) = text.split_once(": ") else { return };
        let Some(quirk) = Quirk::ALL.iter().find(|quirk| quirk.name() == name) else { return };
        // Reports arrive over a serial line, which can corrupt any byte.
        let printable =
            |letter: char| if letter == ' ' || letter.is_ascii_graphic() { letter } else { '?' };
        let answer: String = answer.chars().take(MAX_ANSWER_LEN).map(printable).collect();
        match self.0.iter_mut().find(|(known, _)| known == quirk) {
            Some((_, earlier))
                if answer.starts_with(UNTESTED) && !earlier.starts_with(UNTESTED) => {}
            Some((_, earlier)) => *earlier = answer,
            None => self.0.push((*quirk, answer)),
        }
    }

    /// Whether the trace had no quirk comments.
    pub fn is_empty(&self) -> bool {
        self.0.is_empty()
    }

    /// Whether the card has this quirk. `None` if it was not tested, or the result was neither yes
    /// nor no.
    pub fn has(&self, quirk: Quirk) -> Option<bool> {
        match self.0.iter().find(|(known, _)| *known == quirk)?.1.as_str() {
            "yes" => Some(true),
            "no" => Some(false),
            _ => None,
        }
    }

    /// The quirks that make the emulator act as the card did.
    pub fn quirks(&self) -> Quirks {
        Quirk::ALL.iter().copied().filter(|quirk| self.has(*quirk) == Some(true)).collect()
    }
}

impl fmt::Display for Answers {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let width = self.0.iter().map(|(quirk, _)| quirk.name().len()).max().unwrap_or(0);
        writeln!(f, "{:width$}  {:10}  MEANING OF YES, OR REMARK", "QUIRK", "THIS CARD")?;
        for (quirk, answer) in &self.0 {
            let remark = answer.strip_suffix(')').and_then(|answer| answer.split_once(" ("));
            let (answer, remark) = remark.unwrap_or((answer, quirk.description()));
            writeln!(f, "{:width$}  {answer:10}  {remark}", quirk.name())?;
        }
        if self.quirks() != Quirks::NONE {
            f.write_str("The emulator acts so with:")?;
            self.quirks().iter().try_for_each(|quirk| write!(f, " --quirk {quirk}"))?;
            writeln!(f)?;
        }
        Ok(())
    }
}
