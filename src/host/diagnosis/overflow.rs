//! Detects text that runs past the last row of the screen.
//!
//! Programs also write there on purpose: to another page, or to a row that they are about to scroll
//! into view. So this counts only cells written since the screen last moved, and skips other pages.

use super::{Context, Finding, Kind, drawing::quoted};
use crate::{
    regs::{Register, cr},
    strict::{Memory, TextPage},
};
use core::ops::Range;
use std::{format, vec::Vec};

/// A BIOS starts each page at a multiple of this many cells.
const PAGE_ALIGNMENT: usize = 1024;
/// Overflowing text may have blank rows on either side of the screen's end, but fewer than this.
const NEAR_ROWS: usize = 4;

pub(super) fn below_last_row(
    context: &Context<'_, impl Memory>,
    page: &TextPage<'_>,
) -> Option<Finding> {
    let pitch = usize::from(context.card.row_pitch());
    let start = usize::from(context.card.start_address());
    let rows = usize::from(page.size.height);
    let end = start + rows * pitch;
    let near = NEAR_ROWS * pitch;
    let next_page = start + (rows * pitch).next_multiple_of(PAGE_ALIGNMENT);
    if pitch == 0 || !is_plain_screen(context) || was_start_address(context, end) {
        return None;
    }
    let memory = context.card.planes_by_offset();
    let code = |cell: usize| memory.get(2 * cell).map_or(0, |[code, ..]| *code);
    let first_text = |mut cells: Range<usize>| {
        cells.find(|cell| context.history.cell_was_written(*cell) && code(*cell).is_ascii_graphic())
    };
    let first = first_text(end..next_page.max(end + near))?;
    let (row, column) = ((first - start) / pitch, (first - start) % pitch);
    let continues_screen =
        column == 0 && first_text(end.saturating_sub(near).max(start)..end).is_some();
    let is_fill = (first..end + near).all(|cell| code(cell) == code(first));
    let shown_before = next_page <= first && was_start_address(context, next_page);
    if is_fill || shown_before || next_page <= first && !continues_screen {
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
    Some(Finding::note(Kind::Drawing, "character", cause, cure))
}

/// Whether the rows are consecutive in memory, with no split screen and no partly scrolled row.
fn is_plain_screen(context: &Context<'_, impl Memory>) -> bool {
    let card = context.card;
    card.split_line().is_none()
        && card.register::<cr::PresetRowScan>().bits() == 0
        && !card.register::<cr::ModeControl>().byte_mode()
        && !card.register::<cr::UnderlineLocation>().doubleword_mode()
}

/// Whether the screen may have started at this cell since the mode set.
fn was_start_address(context: &Context<'_, impl Memory>, cell: usize) -> bool {
    let has_held = |location, byte| {
        let now = context.card.value_at(location);
        context.history.earlier_values(location).chain(now).any(|value| value == byte)
    };
    let [high, low] = (cell as u16).to_be_bytes();
    has_held(cr::StartAddressHigh::LOCATION, high) && has_held(cr::StartAddressLow::LOCATION, low)
}
