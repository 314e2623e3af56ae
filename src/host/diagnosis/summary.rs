//! Formats a [`Diagnosis`] as the text that `chips-vga decode --summary` prints.

use super::{Diagnosis, Difference, Finding, Impact, Kind, Nearest, Screen, nearest::Weight};
use crate::strict::Boot;
use core::fmt::{self, Formatter};
use std::{
    format,
    string::{String, ToString},
    vec::Vec,
};

impl fmt::Display for Diagnosis {
    fn fmt(&self, f: &mut Formatter<'_>) -> fmt::Result {
        writeln!(f, "Chip: {} with {}", self.chip, self.memory_size)?;
        if let Some(boot) = self.boot {
            write_boot(f, boot)?;
        }
        match &self.mode {
            Some(mode) => writeln!(f, "Mode: {mode}{}", self.likeness())?,
            None => writeln!(f, "Mode: none, the CRT controller has no timing")?,
        }
        self.signal.iter().try_for_each(|line| writeln!(f, "{line}"))?;
        for (position, nearest) in self.nearest.iter().enumerate() {
            write_nearest(f, nearest, position == 0, !self.like.is_empty())?;
        }
        if let Some(cursor) = &self.cursor {
            writeln!(f, "Cursor: {cursor}")?;
        }
        write_list(f, "Faults:", self.faults.iter(), Finding::brief)?;
        // The cursor's line already has the cursor's notes.
        let notes = self.notes.iter().filter(|note| note.kind != Kind::Cursor);
        write_list(f, "Notes:", notes, Finding::brief)?;
        write_list(f, "Accesses that went wrong:", self.lost_accesses.iter(), Finding::to_string)?;
        self.write_screen(f)
    }
}

impl Diagnosis {
    /// The clause that names the standard modes that the card matches.
    fn likeness(&self) -> String {
        let numbers = self.like.iter().filter_map(|mode| mode.bios);
        let mut numbers: Vec<_> = numbers.map(|number| format!("{number:02X}h")).collect();
        numbers.dedup();
        match self.like.first() {
            Some(_) if !numbers.is_empty() => format!(", like BIOS mode {}", numbers.join(" or ")),
            Some(mode) => format!(", the standard mode {mode}"),
            None => String::new(),
        }
    }

    fn write_screen(&self, f: &mut Formatter<'_>) -> fmt::Result {
        let has_suspects = !self.notes.is_empty()
            || !self.lost_accesses.is_empty()
            || self.like.is_empty() && !self.nearest.is_empty();
        let screen = match self.screen {
            Screen::Black => None,
            Screen::CursorOnly => Some("holds only the cursor"),
            Screen::OneColor => Some("is one colour all over"),
            Screen::Picture if !self.faults.is_empty() => {
                Some("is wrong because of the faults above")
            }
            Screen::Picture if has_suspects => Some("shows a picture; if it is wrong, see above"),
            Screen::Picture => Some("shows a picture"),
            Screen::Unknown if self.extended_mode.is_none() => {
                Some("not known, since the log lacks accesses that made it")
            }
            Screen::Unknown => Some(
                "QEMU shows a framebuffer, which is not in the log. Text written to B8000h and \
                 the VGA's modes do not show until that mode is turned off",
            ),
        };
        if let Some(screen) = screen {
            writeln!(f, "Screen: {screen}")?;
        }
        if !self.reasons.is_empty() {
            let black = if self.screen == Screen::OneColor { "blank" } else { "black" };
            writeln!(f, "Why is the screen {black}?")?;
        }
        self.reasons.iter().try_for_each(|reason| writeln!(f, "  - {reason}"))
    }
}

fn write_boot(f: &mut Formatter<'_>, boot: Boot) -> fmt::Result {
    match boot.line {
        Some(line) => write!(f, "BIOS: ends at line {line}")?,
        None => write!(f, "BIOS: ends at access {}", boot.access)?,
    }
    match boot.restarts {
        0 => writeln!(f),
        resets => writeln!(
            f,
            ", after the machine was reset {resets} time{}, as by a triple fault; \
             QEMU's -no-reboot keeps the screen from before",
            if resets == 1 { "" } else { "s" }
        ),
    }
}

/// Lists the differences from a mode. `first` is true for the nearest of all modes.
fn write_nearest(
    f: &mut Formatter<'_>,
    nearest: &Nearest,
    first: bool,
    matches_a_mode: bool,
) -> fmt::Result {
    let (harmless, others): (Vec<&Difference>, Vec<_>) =
        nearest.differences.iter().partition(|difference| difference.impact == Impact::None);
    match (first, matches_a_mode) {
        (true, true) if others.is_empty() => {}
        (true, true) => writeln!(f, "Changed since the mode set:")?,
        (true, false) => writeln!(f, "Nearest standard mode: {nearest}, which differs in:")?,
        (false, _) => writeln!(f, "If {nearest} was meant, it differs in:")?,
    }
    // More than three palette registers share one line.
    let (colors, rest): (Vec<&Difference>, Vec<_>) =
        others.iter().partition(|difference| difference.weight == Weight::Palette);
    let (listed, together) = if colors.len() > 3 { (rest, colors) } else { (others, Vec::new()) };
    listed.iter().try_for_each(|difference| writeln!(f, "  - {difference}"))?;
    if !together.is_empty() {
        writeln!(f, "  - {}: those colours show as others.", names(&together))?;
    }
    if first && !harmless.is_empty() {
        writeln!(f, "Differs with no effect on the picture: {}", names(&harmless))?;
    }
    Ok(())
}

fn names(differences: &[&Difference]) -> String {
    differences.iter().map(|it| it.register.as_str()).collect::<Vec<_>>().join(", ")
}

/// Lists findings under a heading. An empty list prints nothing.
fn write_list<'a>(
    f: &mut Formatter<'_>,
    heading: &str,
    findings: impl Iterator<Item = &'a Finding>,
    describe: fn(&Finding) -> String,
) -> fmt::Result {
    for (position, finding) in findings.enumerate() {
        if position == 0 {
            writeln!(f, "{heading}")?;
        }
        match finding.line {
            Some(line) => writeln!(f, "  - line {line}: {}", describe(finding))?,
            None => writeln!(f, "  - {}", describe(finding))?,
        }
    }
    Ok(())
}
