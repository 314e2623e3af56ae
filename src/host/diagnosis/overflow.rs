//! Text that is written below the screen.
//!
//! A program may write there on purpose: to another page, or to a row that it is about to scroll
//! into view. So only what was written since the screen last moved counts, and no page's own text.

use super::{Case, Note, Topic, drawing::quoted};
use crate::{
    regs::{Register, cr},
    strict::{glyphs::Page, inspector::Memory},
};
use core::ops::Range;
use std::{format, vec::Vec};

/// A BIOS starts each page at a multiple of this many cells.
const PAGE_ALIGNMENT: usize = 1024;
/// Printing that runs on may leave empty rows on either side of the screen's end, but not this many.
const NEAR_ROWS: usize = 4;

pub(super) fn below_last_row(case: &Case<'_, impl Memory>, page: &Page<'_>) -> Option<Note> {
    let pitch = 2 * usize::from(case.card.register::<cr::Offset>().character_pairs());
    let start = usize::from(u16::from_be_bytes([
        case.card.register::<cr::StartAddressHigh>().address(),
        case.card.register::<cr::StartAddressLow>().address(),
    ]));
    let rows = usize::from(page.size.height);
    let (end, near) = (start + rows * pitch, NEAR_ROWS * pitch);
    let next_page = start + (rows * pitch).next_multiple_of(PAGE_ALIGNMENT);
    if pitch == 0 || !is_plain_screen(case) || was_start_address(case, end) {
        return None;
    }
    let words = case.card.memory().as_chunks::<4>().0;
    let code = |cell: usize| words.get(2 * cell).map_or(0, |[code, ..]| *code);
    let first_text = |mut cells: Range<usize>| {
        cells
            .find(|cell| case.history.text_writes.contains(*cell) && code(*cell).is_ascii_graphic())
    };
    let first = first_text(end..next_page.max(end + near))?;
    let (row, column) = ((first - start) / pitch, (first - start) % pitch);
    let runs_on = column == 0 && first_text(end.saturating_sub(near).max(start)..end).is_some();
    let is_fill = (first..end + near).all(|cell| code(cell) == code(first));
    let shown_before = next_page <= first && was_start_address(case, next_page);
    if is_fill || shown_before || next_page <= first && !runs_on {
        return None;
    }
    let text: Vec<u8> =
        (first..first + pitch - column).map(code).take_while(|code| *code != 0).collect();
    let cause = format!(
        "text runs on past the last row: {} is at row {row}, column {column}, and the screen shows \
         rows 0 to {}",
        quoted(text.trim_ascii_end()),
        rows.checked_sub(1)?
    );
    let cure = "scroll when the last row is full: move the rows up, or the start address down";
    Some(Note::new(Topic::Drawing, "character", cause, cure))
}

/// Whether the rows follow each other in memory, with no split and no row that is partly scrolled in.
fn is_plain_screen(case: &Case<'_, impl Memory>) -> bool {
    let card = case.card;
    card.split_line().is_none()
        && card.register::<cr::PresetRowScan>().bits() == 0
        && !card.register::<cr::ModeControl>().byte_mode()
        && !card.register::<cr::UnderlineLocation>().doubleword_mode()
}

/// Whether the screen may have started at this cell since the mode set.
fn was_start_address(case: &Case<'_, impl Memory>, cell: usize) -> bool {
    let held = |location, byte| {
        let now = case.card.value_at(location);
        case.history.earlier_values(location).chain(now).any(|value| value == byte)
    };
    let [high, low] = (cell as u16).to_be_bytes();
    held(cr::StartAddressHigh::LOCATION, high) && held(cr::StartAddressLow::LOCATION, low)
}
