//! Where the text cursor is, or why it is hidden or displaced.

use super::{ATTRIBUTE, Case, Note, Topic};
use crate::{
    regs::{ar, cr},
    strict::{glyphs::Page, inspector::Memory},
};
use core::fmt;
use std::{format, string::String, vec::Vec};

/// The text cursor.
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Cursor {
    /// The cell's address, from CR0E and CR0F.
    pub address: u16,
    /// The column and row of that cell, if it is on the screen.
    pub cell: Option<(u16, u16)>,
    /// The column and row at which the cursor can be seen, if it can.
    pub drawn_at: Option<(u16, u16)>,
    /// Each reason why it is hidden or displaced.
    pub reasons: Vec<String>,
    /// Its first and last lines, on a VGA. An EGA has other rules for the last.
    lines: Option<(u8, u8)>,
    /// Where it is drawn, if the last reason is that it has the colour of its paper.
    unseen_at: Option<(u16, u16)>,
}

impl Cursor {
    /// Takes back what was made of the attribute under it.
    pub(super) fn forget_colors(&mut self) {
        if self.unseen_at.is_some() {
            self.drawn_at = self.unseen_at.take();
            self.reasons.pop();
        }
    }
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.drawn_at, self.cell) {
            (Some(_), Some((column, row))) => {
                write!(f, "at row {row}, column {column}")?;
                self.lines
                    .iter()
                    .try_for_each(|(first, last)| write!(f, ", lines {first} to {last}"))?;
            }
            (None, Some((column, row))) => write!(f, "not seen at row {row}, column {column}")?,
            (_, None) => f.write_str("not seen")?,
        }
        self.reasons.iter().try_for_each(|reason| write!(f, "; {reason}"))
    }
}

pub(super) fn examine(
    case: &Case<'_, impl Memory>,
    page: &Page<'_>,
    notes: &mut Vec<Note>,
) -> Cursor {
    let card = case.card;
    let (start, end) = (card.register::<cr::CursorStart>(), card.register::<cr::CursorEnd>());
    let (first, last) = (start.line().get(), end.line().get());
    let address = u16::from_be_bytes([
        card.register::<cr::CursorLocationHigh>().address(),
        card.register::<cr::CursorLocationLow>().address(),
    ]);
    let shown = card.cursor();
    let cell = shown.or_else(|| super::probe::cursor_cell(card));
    let mut cursor = Cursor {
        address,
        cell,
        drawn_at: None,
        reasons: Vec::new(),
        lines: (!card.chip().is_ega()).then_some((first, last)),
        unseen_at: None,
    };
    if start.hidden() && shown.is_none() {
        cursor.reasons.push("CR0A bit 5 turns it off".into());
        return cursor;
    }

    let mut suspect = Vec::new();
    if usize::from(first) >= page.height {
        let cause = format!(
            "CR0A starts the cursor at line {first}, outside the cell, to which CR09 gives lines \
             0 to {}",
            page.height - 1
        );
        let cure = "keep CR0A and CR0B within the cell; to hide the cursor, set CR0A bit 5";
        suspect.push(case.note::<cr::CursorStart>(Topic::Cursor, cause, cure));
    } else if first > last && cell.is_some() && shown.is_none() {
        let cause = format!(
            "CR0A starts the cursor at line {first}, after CR0B ends it at line {last}, so a VGA \
             draws none"
        );
        let cure = "put the first line in CR0A and the last in CR0B";
        suspect.push(case.note::<cr::CursorEnd>(Topic::Cursor, cause, cure));
    }
    if cell.is_none() {
        cursor.reasons.push(off_screen(case, page, address));
    }
    // An EGA's cursor needs one character of skew to come out where it was put.
    let skew = u16::from(end.skew().get()).saturating_sub(card.chip().is_ega().into());
    cursor.drawn_at = shown.map(|(column, row)| (column + skew, row));
    if let (Some((column, _)), 1..) = (cursor.drawn_at, skew) {
        cursor.drawn_at.take_if(|_| column >= page.size.width);
        let place = match cursor.drawn_at {
            Some(_) => format!("at column {column}"),
            None => "past the end of its row".into(),
        };
        let cause = format!(
            "CR0B has skew {} in bits 6 and 5, so a card draws the cursor {place}; QEMU ignores skew",
            end.skew().get()
        );
        let cure = "write only the cursor's last line to CR0B";
        suspect.push(case.note::<cr::CursorEnd>(Topic::Cursor, cause, cure));
    }
    if let Some(under) = cursor.drawn_at.and_then(|(column, row)| card.cell(column, row)) {
        let (ink, paper) = colors_of(case, under.attribute);
        if card.color(page.solid(ink)) == card.color(page.solid(paper)) {
            let alike = if ink == paper { "" } else { ", which look the same" };
            let cause = format!(
                "the cell under the cursor has ink {ink} on paper {paper}{alike}, and the cursor \
                 takes the colour of the ink"
            );
            let cure = "erase with spaces and an attribute such as 07h, not with zero bytes";
            suspect.push(Note::new(Topic::Cursor, ATTRIBUTE, cause, cure));
            cursor.unseen_at = cursor.drawn_at.take();
        }
    }
    cursor.reasons.extend(suspect.iter().map(|note| note.cause.clone()));
    notes.extend(suspect);
    cursor
}

/// The ink and the paper of an attribute.
pub(super) fn colors_of(case: &Case<'_, impl Memory>, attribute: u8) -> (u8, u8) {
    let blinks = case.card.register::<ar::ModeControl>().blink();
    (attribute & 0x0F, attribute >> 4 & if blinks { 0x07 } else { 0x0F })
}

fn off_screen(case: &Case<'_, impl Memory>, page: &Page<'_>, address: u16) -> String {
    let start = u16::from_be_bytes([
        case.card.register::<cr::StartAddressHigh>().address(),
        case.card.register::<cr::StartAddressLow>().address(),
    ]);
    let pitch = 2 * u32::from(case.card.register::<cr::Offset>().character_pairs());
    let rows = u32::from(page.size.height.saturating_sub(1));
    let cells = rows * pitch + u32::from(page.size.width);
    let fits = |address: u16| u32::from(address.wrapping_sub(start)) < cells;
    let guess = match address {
        _ if u32::from(address.wrapping_sub(start)) == cells => ": that is one past the last",
        _ if start != 0 && u32::from(address) < cells => ": it must include the start address",
        _ if fits(address.swap_bytes()) => ": its high and low bytes may be swapped",
        _ if address.is_multiple_of(2) && fits(address / 2) => ": it counts cells, not bytes",
        _ => "",
    };
    format!(
        "its address in CR0E and CR0F, {address}, is off the screen, which shows cells {start} to \
         {}{guess}",
        (u32::from(start) + cells).saturating_sub(1)
    )
}
