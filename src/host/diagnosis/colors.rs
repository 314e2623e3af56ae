//! Detects colours on the screen that the program never loaded into the DAC, or loaded at the wrong
//! entry.

use super::{Context, Finding, Kind, cursor::colors_of, probe, ranges};
use crate::{
    color::Rgb6,
    mode::{Mode, Palette},
    regs::{Location, ar, dac},
    strict::{Memory, TextPage, mnemonic},
};
use std::{collections::BTreeSet, format, string::ToString, vec::Vec};

/// How many DAC entries the attribute palette's six bits reach. The palettes of text and 16-colour
/// modes fill only these.
const EGA_ENTRIES: u8 = 64;

/// A pixel value on the screen, and the DAC entry that it selects.
#[derive(Clone, Copy)]
struct UsedColor {
    value: u8,
    entry: u8,
}

pub(super) fn note(
    context: &Context<'_, impl Memory>,
    page: Option<&TextPage<'_>>,
    standard: Option<&Mode>,
) -> Option<Finding> {
    let card = context.card;
    // A PEL mask other than FFh is the likelier cause, and is listed as a difference from the mode.
    let is_masked = card.register::<dac::PelMask>().mask() != u8::MAX;
    if !card.uses_dac() || is_masked || card.blank().is_some() {
        return None;
    }
    let mode = standard?;
    let is_standard = |entry| card.dac_entry(entry) == mode.palette.color(entry);
    let uses_color_select = card.register::<ar::ColorSelect>().bits() != 0;
    let joins_dots = page.is_some_and(|page| page.joins_dots);
    if !uses_color_select
        && !joins_dots
        && (0..=(mode.palette.entries() - 1) as u8).all(is_standard)
    {
        return None;
    }
    let values = match page {
        Some(page) if !joins_dots => text_values(context, page),
        _ => probe::pixel_values(card)?,
    };
    let entries = probe::dac_entries(card)?;
    let used = |value: u8| Some(UsedColor { value, entry: *entries.get(usize::from(value))? });
    let used: Vec<UsedColor> = values.into_iter().filter_map(used).collect();
    wrong_entries(context, &used, &entries, mode).or_else(|| never_loaded(context, &used, mode))
}

/// The colour numbers that are visible on a text screen.
fn text_values(context: &Context<'_, impl Memory>, page: &TextPage<'_>) -> BTreeSet<u8> {
    let mut values = BTreeSet::new();
    for cell in page.cells.chunk_by(PartialEq::eq).filter_map(<[_]>::first) {
        let (foreground, background) = colors_of(context.card, cell.attribute);
        values.insert(background);
        if !page.is_empty(page.glyph(*cell)) {
            values.insert(foreground);
        }
    }
    values
}

/// The number of the access that last loaded a DAC entry, unless that was the BIOS's start-up.
fn last_load(context: &Context<'_, impl Memory>, entry: u8) -> Option<u64> {
    let number = context.history.dac_write(entry).map(|access| access.number);
    number.filter(|number| !context.is_before_boot(*number))
}

fn list(used: &[UsedColor], of: fn(&UsedColor) -> u8) -> std::string::String {
    ranges(used.iter().map(of).collect::<BTreeSet<_>>(), |number| number.to_string())
}

/// Detects that the program loaded DAC entry N for colour N, while the attribute palette maps that
/// colour to another entry.
fn wrong_entries(
    context: &Context<'_, impl Memory>,
    used: &[UsedColor],
    entries: &[u8],
    mode: &Mode,
) -> Option<Finding> {
    let ignored = |used: &UsedColor| {
        used.value < 16
            && !entries.contains(&used.value)
            && last_load(context, used.value) > last_load(context, used.entry)
            && context.card.dac_entry(used.value) != context.card.dac_entry(used.entry)
            && context.card.dac_entry(used.value) != mode.palette.color(used.value)
    };
    let ignored: Vec<UsedColor> = used.iter().copied().filter(ignored).collect();
    let first = ignored.first()?;
    let (values, entries) = (list(&ignored, |it| it.value), list(&ignored, |it| it.entry));
    let cause = format!(
        "colours were loaded at the DAC entries of their own numbers ({values}), but the \
         attribute palette sends them to other entries ({entries})"
    );
    let cure = "write 00h to 0Fh to AR00 to AR0F, or load the entries that they name";
    let register = mnemonic(Location::Attribute(first.value));
    let note = Finding::note(Kind::Colors, &register, cause, cure);
    Some(note.blame(context.history.dac_write(first.value)))
}

/// Detects colours in use whose DAC entries still hold something from before this mode.
fn never_loaded(
    context: &Context<'_, impl Memory>,
    used: &[UsedColor],
    mode: &Mode,
) -> Option<Finding> {
    let card = context.card;
    let holds = |palette: &Palette| {
        (0..EGA_ENTRIES).all(|entry| card.dac_entry(entry) == palette.color(entry))
    };
    let standard_palette =
        [Palette::Enhanced, Palette::Cga, Palette::Mono, Palette::Vga].into_iter().find(holds);
    let of_another_mode = standard_palette.filter(|palette| *palette != mode.palette);
    let is_stale = |used: &UsedColor| {
        let color = card.dac_entry(used.entry);
        let entry_in_mode = match mode.colors() {
            256 => Some(used.value),
            _ => mode.registers.at(Location::Attribute(used.value)).filter(|_| used.value < 16),
        };
        let in_mode = |entry: u8| {
            u16::from(entry) < mode.palette.entries() && mode.palette.color(entry) == color
        };
        // If the input starts after the mode set, it may have missed the load too. Only a black
        // entry is suspect then.
        let unloaded = last_load(context, used.entry).is_none()
            && (context.history.mode_was_set || color == Rgb6::BLACK);
        !in_mode(used.entry)
            && !entry_in_mode.is_some_and(in_mode)
            && (unloaded
                || of_another_mode.is_some() && (used.entry < EGA_ENTRIES || color == Rgb6::BLACK))
    };
    let stale: Vec<UsedColor> = used.iter().copied().filter(is_stale).collect();
    if stale.is_empty() {
        return None;
    }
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
    Some(Finding::note(Kind::Colors, "DAC", cause, "load each colour in use through 3C8h and 3C9h"))
}
