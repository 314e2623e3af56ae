//! Works out where the text cursor is drawn, or why it is hidden or displaced.

use super::{ATTRIBUTE, Context, Finding, Kind};
use crate::{
    regs::{ar, cr},
    strict::{Inspector, Memory, TextPage},
};
use core::fmt;
use std::{format, string::String, vec::Vec};

/// The attribute bit that means blinking or a bright background, as AR10 bit 3 chooses.
pub(super) const BLINK: u8 = 0x80;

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
    /// Its first and last scan lines. `None` on an EGA, which interprets the last line differently.
    lines: Option<(u8, u8)>,
    /// Where it is drawn, if it is invisible only because it has the background's colour. The last
    /// of the `reasons` then says so.
    invisible_at: Option<(u16, u16)>,
}

impl Cursor {
    /// Undoes the check of the cell's colours, for a log in which video memory is unknown.
    pub(super) fn forget_colors(&mut self) {
        if self.invisible_at.is_some() {
            self.drawn_at = self.invisible_at.take();
            self.reasons.pop();
        }
    }
}

impl fmt::Display for Cursor {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        match (self.drawn_at, self.cell) {
            (Some(_), Some((column, row))) => {
                write!(f, "at row {row}, column {column}")?;
                if let Some((first, last)) = self.lines {
                    write!(f, ", lines {first} to {last}")?;
                }
            }
            (None, Some((column, row))) => write!(f, "not seen at row {row}, column {column}")?,
            (_, None) => f.write_str("not seen")?,
        }
        self.reasons.iter().try_for_each(|reason| write!(f, "; {reason}"))
    }
}

/// Describes the cursor, and adds a note for each suspect setting.
pub(super) fn examine(
    context: &Context<'_, impl Memory>,
    page: &TextPage<'_>,
    notes: &mut Vec<Finding>,
) -> Cursor {
    let card = context.card;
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
        invisible_at: None,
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
        suspect.push(context.note::<cr::CursorStart>(Kind::Cursor, cause, cure));
    } else if first > last && cell.is_some() && shown.is_none() {
        let cause = format!(
            "CR0A starts the cursor at line {first}, after CR0B ends it at line {last}, so a VGA \
             draws none"
        );
        let cure = "put the first line in CR0A and the last in CR0B";
        suspect.push(context.note::<cr::CursorEnd>(Kind::Cursor, cause, cure));
    }
    if cell.is_none() {
        cursor.reasons.push(off_screen(context, page, address));
    }
    // An EGA needs one character of skew to draw the cursor at its address.
    let normal_skew = if card.chip().is_ega() { 1 } else { 0 };
    let skew = u16::from(end.skew().get()).saturating_sub(normal_skew);
    cursor.drawn_at = shown.map(|(column, row)| (column + skew, row));
    if let Some((column, _)) = cursor.drawn_at
        && skew > 0
    {
        let place = if column < page.size.width {
            format!("at column {column}")
        } else {
            cursor.drawn_at = None;
            "past the end of its row".into()
        };
        let cause = format!(
            "CR0B has skew {} in bits 6 and 5, so a card draws the cursor {place}; QEMU ignores skew",
            end.skew().get()
        );
        let cure = "write only the cursor's last line to CR0B";
        suspect.push(context.note::<cr::CursorEnd>(Kind::Cursor, cause, cure));
    }
    if let Some(under) = cursor.drawn_at.and_then(|(column, row)| card.cell(column, row)) {
        let (foreground, background) = colors_of(card, under.attribute);
        if card.color(page.solid(foreground)) == card.color(page.solid(background)) {
            let alike = if foreground == background { "" } else { ", which look the same" };
            let cause = format!(
                "the cell under the cursor has ink {foreground} on paper {background} (foreground \
                 on background){alike}, and the cursor is drawn in the foreground colour"
            );
            let cure = "erase with spaces and an attribute such as 07h, not with zero bytes";
            suspect.push(Finding::note(Kind::Cursor, ATTRIBUTE, cause, cure));
            cursor.invisible_at = cursor.drawn_at.take();
        }
    }
    cursor.reasons.extend(suspect.iter().map(|note| note.cause.clone()));
    notes.extend(suspect);
    cursor
}

/// The foreground and background colours of an attribute byte.
pub(super) fn colors_of(card: Inspector<'_, impl Memory>, attribute: u8) -> (u8, u8) {
    let blinks = card.register::<ar::ModeControl>().blink();
    let colors = if blinks { attribute & !BLINK } else { attribute };
    (colors & 0x0F, colors >> 4)
}

/// Explains a cursor address that is off the screen, with a guess at the mistake.
fn off_screen(context: &Context<'_, impl Memory>, page: &TextPage<'_>, address: u16) -> String {
    let start = context.card.start_address();
    let pitch = u32::from(context.card.row_pitch());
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
