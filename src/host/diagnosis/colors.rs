//! Colours in use that the DAC never got, or got at the wrong entry.

use super::{Case, Note, Topic, cursor::colors_of, probe, ranges};
use crate::{
    color::Rgb6,
    mode::{Mode, Palette},
    regs::{Location, ar, dac},
    strict::{glyphs::Page, inspector::Memory},
};
use std::{collections::BTreeSet, format, string::ToString, vec::Vec};

/// A pixel value on the screen, and the DAC entry that it ends at.
#[derive(Clone, Copy)]
struct Used {
    value: u8,
    entry: u8,
}

pub(super) fn notes(
    case: &Case<'_, impl Memory>,
    page: Option<&Page<'_>>,
    standard: Option<&Mode>,
) -> Option<Note> {
    let card = case.card;
    let has_dac = !card.chip().is_ega() && !card.board().is_ttl();
    // With another PEL mask, that is the cause, and it is among the differences.
    let unmasked = card.register::<dac::PelMask>().mask() == u8::MAX;
    let mode = standard.filter(|_| has_dac && unmasked && card.blank().is_none())?;
    let is_standard = |entry| card.dac_entry(entry) == mode.palette.color(entry);
    let select_moves = card.register::<ar::ColorSelect>().bits() != 0;
    let joins_dots = page.is_some_and(|page| page.joins_dots);
    if !select_moves && !joins_dots && (0..=(mode.palette.entries() - 1) as u8).all(is_standard) {
        return None;
    }
    let values = match page {
        Some(page) if !joins_dots => text_values(case, page),
        _ => probe::pixel_values(card)?,
    };
    let entries = probe::dac_entries(card)?;
    let used = |value: u8| Some(Used { value, entry: *entries.get(usize::from(value))? });
    let used: Vec<Used> = values.into_iter().filter_map(used).collect();
    wrong_entries(case, &used, &entries, mode).or_else(|| never_loaded(case, &used, mode))
}

fn text_values(case: &Case<'_, impl Memory>, page: &Page<'_>) -> BTreeSet<u8> {
    let mut values = BTreeSet::new();
    for run in page.cells.chunk_by(PartialEq::eq).filter_map(<[_]>::first) {
        let (ink, paper) = colors_of(case, run.attribute);
        values.insert(paper);
        values.extend((!page.is_empty(page.glyph(*run))).then_some(ink));
    }
    values
}

/// When the program, not the BIOS before it, last loaded an entry.
fn loaded(case: &Case<'_, impl Memory>, entry: u8) -> Option<u64> {
    let number = case.history.dac_write(entry).map(|stamp| stamp.number);
    number.filter(|number| !case.is_before_boot(*number))
}

fn list(used: &[Used], of: fn(&Used) -> u8) -> std::string::String {
    ranges(used.iter().map(of).collect::<BTreeSet<_>>(), |number| number.to_string())
}

/// The program loaded entry N for colour N, and the attribute palette sends that colour elsewhere.
fn wrong_entries(
    case: &Case<'_, impl Memory>,
    used: &[Used],
    entries: &[u8],
    mode: &Mode,
) -> Option<Note> {
    let ignored = |used: &Used| {
        used.value < 16
            && !entries.contains(&used.value)
            && loaded(case, used.value) > loaded(case, used.entry)
            && case.card.dac_entry(used.value) != case.card.dac_entry(used.entry)
            && case.card.dac_entry(used.value) != mode.palette.color(used.value)
    };
    let ignored: Vec<Used> = used.iter().copied().filter(ignored).collect();
    let first = ignored.first()?;
    let (values, entries) = (list(&ignored, |it| it.value), list(&ignored, |it| it.entry));
    let cause = format!(
        "colours were loaded at the DAC entries of their own numbers ({values}), but the \
         attribute palette sends them to other entries ({entries})"
    );
    let cure = "write 00h to 0Fh to AR00 to AR0F, or load the entries that they name";
    let line = case.history.dac_write(first.value).and_then(|stamp| stamp.line);
    Some(Note {
        line,
        ..case.note_at(Location::Attribute(first.value), Topic::Colors, cause, cure)
    })
}

fn never_loaded(case: &Case<'_, impl Memory>, used: &[Used], mode: &Mode) -> Option<Note> {
    let card = case.card;
    let holds =
        |palette: &Palette| (0..64).all(|entry| card.dac_entry(entry) == palette.color(entry));
    let held =
        [Palette::Enhanced, Palette::Cga, Palette::Mono, Palette::Vga].into_iter().find(holds);
    let of_another_mode = held.filter(|palette| *palette != mode.palette);
    let is_stale = |used: &Used| {
        let color = card.dac_entry(used.entry);
        let entry_in_mode = match mode.colors() {
            256 => Some(used.value),
            _ => mode.registers.at(Location::Attribute(used.value)).filter(|_| used.value < 16),
        };
        let in_mode = |entry: u8| {
            u16::from(entry) < mode.palette.entries() && mode.palette.color(entry) == color
        };
        // Where the watch began after the mode set, only black is a sign of no load.
        let unloaded = loaded(case, used.entry).is_none()
            && (case.history.mode_was_set || color == Rgb6::BLACK);
        !in_mode(used.entry)
            && !entry_in_mode.is_some_and(in_mode)
            && (unloaded || of_another_mode.is_some() && (used.entry < 64 || color == Rgb6::BLACK))
    };
    let stale: Vec<Used> = used.iter().copied().filter(is_stale).collect();
    stale.first()?;
    let black = stale.iter().all(|used| card.dac_entry(used.entry) == Rgb6::BLACK);
    let shows = match of_another_mode {
        _ if black => "are black",
        Some(Palette::Enhanced) => {
            "keep the 64 colours of text and 16-colour modes, and black above"
        }
        Some(Palette::Cga) => "keep the colours of the 200-line modes",
        Some(Palette::Mono) => "keep the greys of the monochrome modes",
        Some(_) => "keep the colours of mode 13h",
        None => "keep what they held before",
    };
    let (values, entries) = (list(&stale, |it| it.value), list(&stale, |it| it.entry));
    let entries = if entries == values {
        "their entries".into()
    } else {
        format!("their entries ({entries})")
    };
    let cause = format!(
        "the DAC never got these colours in use for this mode: {values}; {entries} {shows}"
    );
    Some(Note::new(Topic::Colors, "DAC", cause, "load each colour in use through 3C8h and 3C9h"))
}
