//! Describes what the screen shows, and why it may not be what the program intended.
//!
//! Needs the feature `std`. In the manual: [Why the picture is wrong](crate::manual::diagnosis).
//!
//! A [`Diagnosis`] is made from what [strict mode](crate::strict) records. Beside the certain
//! faults it has notes: findings that are legal but suspect, and fail no test.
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
//!
//! # What is checked
//! | Topic | Fault | Note |
//! | --- | --- | --- |
//! | Timing | Blanking within the picture, with the dots or lines that it hides; sync within the picture; a total that is too short | |
//! | Registers | Drawing with chain-4 but no doubleword addressing, or with text in one of GR06 and AR10 and graphics in the other | The same before any drawing; doubleword without chain-4; odd/even that differs between SR04, GR05, GR06 and CR17; 256 colours in one of GR05 and AR10; 9-dot graphics; a map mask left from a font load; blinking left on from text |
//! | Cursor | | Skew; a first line outside the cell or after the last; the same colour as the background. The summary also gives its position, or why it is not seen |
//! | Font | Glyphs on the screen that graphics overwrote | The same through plane 2 alone, which may have been a font load; glyphs 8, 14 or 16 bytes apart; a PSF header; a load with odd/even on; text that reached plane 2; the wrong slot; the wrong height; empty glyphs |
//! | Colours | | Colours in use that were never loaded into the DAC, or that hold another mode's palette; DAC entries 6 and 8 to 15 that the attribute palette skips |
//! | Text | | A string with no attributes, or with them swapped; foreground equal to background; line ends or UTF-8 in cells; cells four bytes apart; blinking meant as a bright background; a signed `char` ORed or added to its attribute; text below the last row; text written to a card that no BIOS has set up |
//! | Graphics | | A byte for each pixel in 16 colours; a screen that was not cleared; drawing under the map mask of text, even if SR02 was set later; a byte that is read from one plane, changed and written to others |
//!
//! The registers are compared with the built-in modes, including the extension registers that change
//! the picture. Writes that were lost still count when the nearest mode is chosen. In CGA, MDA and
//! Hercules emulation no mode is compared. A timing fault counts as a black screen only if the
//! monitor gets no sync, or a rate outside its range.

mod attributes;
mod blank;
mod colors;
mod compare;
mod cursor;
mod drawing;
mod effects;
mod font;
mod nearest;
mod overflow;
mod planes;
mod probe;
mod qemu;
mod signal;
mod summary;
mod timing;

pub use cursor::Cursor;
pub use nearest::{Difference, Impact, Nearest};

use crate::{
    Chip,
    emu::Timing,
    mode::Mode,
    regs::{Location, Register},
    strict::{
        Boot, Finding, History, Inspector, Kind, Memory, Severity, Strict, TextPage, contradiction,
        glyphs,
    },
    trace::ExtendedMode,
    units::Kib,
};
use std::{string::String, vec::Vec};

/// The [`Finding::register`] of notes on a text cell's attribute byte.
const ATTRIBUTE: &str = "attribute";
/// Faults that can explain a wrong picture but leave no trace in the registers.
const LOST_ACCESS_KINDS: [Kind; 8] = [
    Kind::OutsideWindow,
    Kind::PastMemory,
    Kind::StaleLatches,
    Kind::DacRange,
    Kind::DacHalfWritten,
    Kind::FlipFlop,
    Kind::PaletteLocked,
    Kind::Locked,
];

/// What a card shows, and what is wrong or suspect about it. `Display` gives the summary that
/// `chips-vga decode --summary` prints.
#[derive(Clone, Debug)]
#[non_exhaustive]
pub struct Diagnosis {
    /// The chip.
    pub chip: Chip,
    /// The mode in words, such as `80x25 text, in cells of 9x16`, or `None` if none is set.
    pub mode: Option<String>,
    /// The video timing.
    pub timing: Timing,
    /// The standard modes that the registers match. A register that programs adjust, such as the
    /// start address, matches if it has held the mode's value at any time since the mode set.
    pub like: Vec<&'static Mode>,
    /// The nearest standard mode, followed by any others that are as likely to have been intended.
    pub nearest: Vec<Nearest>,
    /// The cursor, in a text mode.
    pub cursor: Option<Cursor>,
    /// What certainly makes the picture wrong. Strict mode reports each of these too.
    pub faults: Vec<Finding>,
    /// What is legal, but suspect.
    pub notes: Vec<Finding>,
    /// The program's earlier faults in which an access did not have its intended effect.
    pub lost_accesses: Vec<Finding>,
    /// What there is to see.
    pub screen: Screen,
    /// Why there is no picture, if there is none.
    pub reasons: Vec<String>,
    /// Where the BIOS handed over to the program. Needs [`Strict::with_bios_detection`].
    pub boot: Option<Boot>,
    /// The non-VGA mode that QEMU is in: see [`with_extended_mode`](Self::with_extended_mode).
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

/// Everything that the diagnosis is made from.
struct Context<'a, M> {
    strict: &'a Strict<M>,
    card: Inspector<'a, M>,
    history: &'a History,
}

impl<M: Memory> Context<'_, M> {
    /// A note on the register `R`, blamed on its last write.
    fn note<R: Register>(
        &self,
        kind: Kind,
        cause: impl Into<String>,
        cure: &'static str,
    ) -> Finding {
        let finding = Finding::new(kind, R::LOCATION, cause, cure);
        self.blame_last_write(finding.with_severity(Severity::Note))
    }

    fn blame_last_write(&self, finding: Finding) -> Finding {
        // Only the history knows of writes that were lost, and only the log covers every register.
        let last_write = |location: Location| match self.history.last_write(location) {
            Some(write) => Some(write.access),
            None => self.strict.last_write(location),
        };
        let access = finding.location.and_then(last_write);
        finding.blame(access)
    }

    /// Whether the access with this number came before the BIOS handed over.
    fn is_before_boot(&self, number: u64) -> bool {
        self.strict.boot().is_some_and(|boot| number <= boot.access)
    }
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Strict<M> {
    /// What the card shows now, and what is wrong or suspect about it.
    pub fn diagnosis(&self) -> Diagnosis {
        let card = Inspector(self.emulator());
        let context = Context { strict: self, card, history: self.history() };
        let page = TextPage::of(card);
        let (like, nearest) = nearest::find(&context);
        let timing = timing::faults(&context);

        let mut findings = timing.partial_picture.clone();
        let contradictions = contradiction::find(card, context.history).into_iter();
        findings.extend(contradictions.map(|finding| context.blame_last_write(finding)));
        let mut cursor = None;
        if let Some(page) = &page {
            findings.extend(match glyphs::overwritten(page, context.history) {
                Some(found) => Some(Finding { register: font::PLANE.into(), field: None, ..found }),
                None => font::note(&context, page),
            });
            cursor = Some(cursor::examine(&context, page, &mut findings));
        }
        let standard = nearest.first().map(|nearest| nearest.mode);
        findings.extend(colors::note(&context, page.as_ref(), standard));
        findings.extend(drawing::notes(&context, page.as_ref(), standard));
        let (faults, notes) = findings.into_iter().partition(Finding::is_fault);

        let blanking_settings = blank::blanking_settings(card, &timing);
        let blank_by_settings = !blanking_settings.is_empty();
        let (screen, reasons) = if blank_by_settings {
            (blank::blanked_screen(card, &timing), blanking_settings)
        } else {
            blank::examine(card, page.as_ref(), &timing)
        };
        let lost = self
            .findings_so_far()
            .filter(|it| !it.from_bios && LOST_ACCESS_KINDS.contains(&it.kind));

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
            boot: self.boot(),
            extended_mode: None,
            memory_size: card.memory_size(),
            signal: signal::lines(card),
        }
    }
}

/// Formats ascending numbers with runs abbreviated, as in `1, 4 to 7`. A long list is cut short.
fn ranges(numbers: impl IntoIterator<Item = u8>, show: impl Fn(u8) -> String) -> String {
    const MAX_RUNS: usize = 8;
    let mut runs: Vec<(u8, u8)> = Vec::new();
    for number in numbers {
        match runs.last_mut() {
            Some((_, last)) if last.checked_add(1) == Some(number) => *last = number,
            _ => runs.push((number, number)),
        }
    }
    let words = runs.iter().take(MAX_RUNS).map(|&(first, last)| match last - first {
        0 => show(first),
        1 => std::format!("{}, {}", show(first), show(last)),
        _ => std::format!("{} to {}", show(first), show(last)),
    });
    words.collect::<Vec<_>>().join(", ") + if runs.len() > MAX_RUNS { " and more" } else { "" }
}
