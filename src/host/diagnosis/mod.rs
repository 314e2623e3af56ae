//! Says what the screen shows, and why it may not be what the program meant.
//!
//! Needs the feature `std`. In the manual: [Why the picture is wrong](crate::manual::diagnosis).
//!
//! [Strict mode](crate::strict) reports what is certainly a fault. A [`Diagnosis`] adds what is
//! legal but suspect, and fails no test.
//!
//! ```
//! use chips_vga::{Chip, bus::{Bus, Port}, strict::Strict, testing};
//!
//! let mut card = Strict::new(testing::after_bios(Chip::Vga));
//! card.out16(Port(0x3D4), 0x6F0B); // the cursor's last line, and by mistake a skew
//! let diagnosis = card.diagnosis();
//! assert_eq!(diagnosis.notes[0].register, "CR0B");
//! assert_eq!(diagnosis.cursor.unwrap().drawn_at, Some((3, 0)));
//! ```

mod attributes;
mod blank;
mod colors;
mod compare;
mod cursor;
mod drawing;
mod effects;
mod font;
mod nearest;
mod note;
mod overflow;
mod planes;
mod probe;
mod qemu;
mod signal;
mod summary;
mod timing;

pub use cursor::Cursor;
pub use nearest::{Bearing, Difference, Nearest};
pub use note::{Note, Topic};

use crate::{
    Chip,
    emu::Timing,
    mode::Mode,
    regs::{Location, Register},
    strict::{
        Boot, Finding, Kind, Strict, contradiction,
        finding::Fault,
        glyphs::{self, Page},
        history::History,
        inspector::{Inspector, Memory},
        route::mnemonic,
    },
    trace::ExtendedMode,
    units::Kib,
};
use std::{string::String, vec::Vec};

/// What notes call the second byte of a cell.
const ATTRIBUTE: &str = "attribute";
/// The kinds of finding that can explain a picture, and that the registers do not show afterwards.
const LOSSES: [Kind; 8] = [
    Kind::OutsideWindow,
    Kind::PastMemory,
    Kind::StaleLatches,
    Kind::DacRange,
    Kind::DacHalfWritten,
    Kind::FlipFlop,
    Kind::PaletteLocked,
    Kind::Locked,
];

/// What a card shows, and what is wrong or suspect about it. It displays as a summary.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The chip.
    pub chip: Chip,
    /// The mode in words, such as `80x25 text, in cells of 9x16`, or `None` if none is set.
    pub mode: Option<String>,
    /// The signal.
    pub timing: Timing,
    /// The standard modes that the card is in. Registers that a program may adjust, such as the
    /// start address, need only have held the mode's value since the mode was set.
    pub like: Vec<&'static Mode>,
    /// The nearest standard mode, and after it any other that is as likely to have been meant.
    pub nearest: Vec<Nearest>,
    /// The cursor, in a text mode.
    pub cursor: Option<Cursor>,
    /// What certainly spoils the picture. Strict mode has a finding for each.
    pub faults: Vec<Note>,
    /// What is legal, but suspect.
    pub notes: Vec<Note>,
    /// The program's findings so far that mean an access did not do what it was meant to.
    pub lost_accesses: Vec<Finding>,
    /// What there is to see.
    pub screen: Screen,
    /// Why there is no picture, if there is none.
    pub reasons: Vec<String>,
    /// Where the BIOS handed over, if [that was watched for](Strict::with_bios_apart).
    pub boot: Option<Boot>,
    /// What QEMU shows in place of all this: see [`with_extended_mode`](Self::with_extended_mode).
    pub extended_mode: Option<ExtendedMode>,
    memory_size: Kib,
    /// The screen is blank whatever is in video memory.
    blank_by_settings: bool,
    /// The lines of the summary on timing, panel and memory window.
    signal: Vec<String>,
}

/// What there is to see.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub enum Screen {
    /// Nothing.
    Black,
    /// Nothing but the cursor.
    CursorOnly,
    /// One colour all over, other than black.
    OneColor,
    /// A picture.
    Picture,
    /// Something that is not in QEMU's log: see [`Diagnosis::with_extended_mode`] and
    /// [`Diagnosis::with_omission`].
    Unknown,
}

/// A card, and how it came to its state.
struct Case<'a, M> {
    card: Inspector<'a, M>,
    history: &'a History,
    boot: Option<Boot>,
}

impl<M: Memory> Case<'_, M> {
    /// A note on `R`, at the line of its last write.
    fn note<R: Register>(
        &self,
        topic: Topic,
        cause: impl Into<String>,
        cure: &'static str,
    ) -> Note {
        self.note_at(R::LOCATION, topic, cause.into(), cure)
    }

    fn note_at(&self, location: Location, topic: Topic, cause: String, cure: &'static str) -> Note {
        let line = self.history.last_write(location).and_then(|write| write.stamp.line);
        Note { line, ..Note::new(topic, &mnemonic(location), cause, cure) }
    }

    /// Whether the access of this number came before the program began.
    fn is_before_boot(&self, number: u64) -> bool {
        self.boot.is_some_and(|boot| number <= boot.access)
    }
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Strict<M> {
    /// What the card shows now, and what is wrong or suspect about it.
    pub fn diagnosis(&self) -> Diagnosis {
        let card = Inspector(self.emulator());
        let case = Case { card, history: self.history(), boot: self.boot() };
        let page = Page::of(card);
        let (like, nearest) = nearest::find(&case);
        let timing = timing::faults(&case);
        let (mut faults, mut notes) = (timing.spoiling.clone(), Vec::new());
        let mut sort = |note, certain| if certain { faults.push(note) } else { notes.push(note) };

        for found in contradiction::find(card, case.history) {
            let Fault { location, cause, cure, .. } = found.fault;
            sort(case.note_at(location, Topic::Registers, cause, cure), found.certain);
        }
        match page.as_ref().and_then(|page| glyphs::overwritten(page, case.history)) {
            Some(found) => {
                let note = Note::new(Topic::Font, font::PLANE, found.fault.cause, found.fault.cure);
                sort(Note { line: found.stamp.line, ..note }, found.certain);
            }
            None => notes.extend(page.as_ref().and_then(|page| font::note(&case, page))),
        }
        let cursor = page.as_ref().map(|page| cursor::examine(&case, page, &mut notes));
        let standard = nearest.first().map(|nearest| nearest.mode);
        notes.extend(colors::notes(&case, page.as_ref(), standard));
        notes.extend(drawing::notes(&case, page.as_ref(), standard));
        let settings = blank::settings(card, &timing);
        let blank_by_settings = !settings.is_empty();
        let (screen, reasons) = match blank_by_settings {
            true => (blank::flat_screen(card, &timing), settings),
            false => blank::examine(card, page.as_ref(), &timing),
        };
        let lost = self.findings_so_far().filter(|it| !it.from_bios && LOSSES.contains(&it.kind));

        Diagnosis {
            chip: card.chip(),
            mode: card.has_mode().then(|| signal::mode(card)),
            timing: card.timing(),
            like,
            nearest,
            cursor,
            faults,
            notes,
            lost_accesses: lost.cloned().collect(),
            screen,
            reasons,
            blank_by_settings,
            boot: case.boot,
            extended_mode: None,
            memory_size: card.memory_size(),
            signal: signal::lines(card),
        }
    }
}

/// Numbers in rising order, with runs closed up: `1, 4 to 7`. A long list is cut short.
fn ranges(numbers: impl IntoIterator<Item = u8>, show: impl Fn(u8) -> String) -> String {
    const SHOWN: usize = 8;
    let mut runs: Vec<(u8, u8)> = Vec::new();
    for number in numbers {
        match runs.last_mut() {
            Some((_, last)) if last.checked_add(1) == Some(number) => *last = number,
            _ => runs.push((number, number)),
        }
    }
    let words = runs.iter().take(SHOWN).map(|&(first, last)| match last - first {
        0 => show(first),
        1 => std::format!("{}, {}", show(first), show(last)),
        _ => std::format!("{} to {}", show(first), show(last)),
    });
    words.collect::<Vec<_>>().join(", ") + if runs.len() > SHOWN { " and more" } else { "" }
}
