//! What there is to see, and why there is nothing.

use super::{Screen, probe, timing};
use crate::{
    bus::Address,
    color::Rgb8,
    frame::Pixel,
    regs::{gr, sr},
    strict::{
        self,
        glyphs::Page,
        inspector::{Inspector, Memory},
    },
};
use std::{format, string::String, vec, vec::Vec};

/// A cursor of 32 lines, each scanned twice, above and below a split.
const MOST_RUNS_OF_A_CURSOR: usize = 2 * 32 * 2 * 2 + 1;

/// What a card shows whose [`settings`] do not blank it.
pub(super) fn examine(
    card: Inspector<'_, impl Memory>,
    page: Option<&Page<'_>>,
    timing: &timing::Faults,
) -> (Screen, Vec<String>) {
    let with_cursor = card.frame();
    // More changes of colour than a cursor makes, two on each of its lines, settle it.
    if with_cursor.pixels().chunk_by(PartialEq::eq).nth(MOST_RUNS_OF_A_CURSOR).is_some() {
        return (Screen::Picture, Vec::new());
    }
    let frame = probe::frame_without_cursor(card);
    let first = frame.pixels().first().copied().unwrap_or(Pixel::BLACK);
    if frame.pixels().iter().any(|pixel| *pixel != first) {
        return (Screen::Picture, Vec::new());
    }
    let screen = match first {
        _ if with_cursor != frame => Screen::CursorOnly,
        Pixel::BLACK => Screen::Black,
        _ => Screen::OneColor,
    };
    let has_text = |page: &Page<'_>| page.cells.iter().any(|cell| !matches!(cell.code, 0 | b' '));
    let reason = match page {
        _ if timing.blanks_picture && probe::is_lit_without_blanking(card) => {
            "Blanking hides all that is drawn. Cure: see the faults above.".into()
        }
        // A screen that was cleared to a colour is as the program meant it.
        _ if first != Pixel::BLACK && !page.is_some_and(has_text) => return (screen, Vec::new()),
        Some(page) => empty_text(card, page),
        None => empty_graphics(card).into(),
    };
    (screen, vec![reason])
}

/// Every setting with which a monitor shows nothing, whatever is in video memory.
pub(super) fn settings(card: Inspector<'_, impl Memory>, timing: &timing::Faults) -> Vec<String> {
    let mut reasons = Vec::new();
    if !card.answers() && !card.in_setup() && !card.has_mode() {
        reasons
            .push("The chip is asleep. Cure: write 46E8h = 16h, 102h = 01h, 46E8h = 0Eh.".into());
    }
    if !card.has_mode() {
        reasons.push("CR00 to CR18 hold no timing. Cure: set a mode.".into());
    }
    reasons.extend(
        strict::dark::faults(card)
            .iter()
            .chain(&timing.no_picture)
            .map(|fault| format!("{}: {}. Cure: {}.", fault.register(), fault.cause, fault.cure)),
    );
    reasons
}

/// What a card shows whose [`settings`] blank it: the border's colour or colour 0 need not be black.
pub(super) fn flat_screen(card: Inspector<'_, impl Memory>, timing: &timing::Faults) -> Screen {
    if !card.has_mode() || !timing.no_picture.is_empty() {
        return Screen::Black;
    }
    let frame = card.frame();
    let mut lit = frame.pixels().iter().filter(|pixel| **pixel != Pixel::BLACK);
    match lit.next() {
        Some(first) if lit.all(|pixel| pixel == first) => Screen::OneColor,
        _ => Screen::Black,
    }
}

fn is_empty(card: Inspector<'_, impl Memory>, plane: u8) -> bool {
    card.plane(plane).all(|byte| byte == 0)
}

fn empty_graphics(card: Inspector<'_, impl Memory>) -> &'static str {
    if probe::pixel_values(card).is_some_and(|values| values.last() > Some(&0)) {
        "Something is drawn, but its colours are black. Cure: check the palette and the DAC."
    } else if !(0..4).all(|plane| is_empty(card, plane)) {
        "No pixel on the screen has a colour: what memory holds lies off the screen, in planes \
         that are not shown, or is black. Cure: draw within the mapped window, and check the \
         start address (CR0C, CR0D) and the plane enable (AR12)."
    } else if card.register::<sr::MapMask>().planes().get() == 0 {
        "Video memory is empty, and the map mask lets no write reach it. Cure: write SR02 = 0Fh."
    } else if card.register::<gr::BitMask>().mask() == 0 {
        "Video memory is empty, and the bit mask lets no bit reach it. Cure: write GR08 = FFh."
    } else {
        "Video memory is empty. Cure: draw within the mapped window."
    }
}

fn empty_text(card: Inspector<'_, impl Memory>, page: &Page<'_>) -> String {
    let written = || page.cells.iter().filter(|cell| !matches!(cell.code, 0 | b' '));
    let black = |color: u8| card.color(page.solid(color)) == Rgb8::new(0, 0, 0);
    if written().next().is_none() {
        let cell = |at: Address| card.memory().get(4 * card.locate(at)?.offset as usize);
        let mut window = (card.window().start.0..card.window().end.0).step_by(2).map(Address);
        let stray = window.find(|at| cell(*at).is_some_and(u8::is_ascii_graphic));
        let stray =
            stray.map_or(String::new(), |at| format!("; the first in memory is at {:X}h", at.0));
        return format!(
            "No cell on the screen holds a character{stray}. Cure: write within the mapped \
             window, from the start address (CR0C, CR0D) on."
        );
    }
    String::from(if is_empty(card, 2) {
        "The font in plane 2 is empty. Cure: load a font; graphics modes overwrite it."
    } else if written().all(|cell| black(cell.attribute & 0x0F)) {
        "Every character's colour is black. Cure: check the attribute bytes, the palette and the DAC."
    } else if written().all(|cell| page.is_empty(page.glyph(*cell))) {
        "The glyphs in use are empty. Cure: load the font into the slot that SR03 chooses, with \
         32 bytes from each glyph to the next."
    } else {
        "Each character has the colour of its background. Cure: check the attribute bytes, the \
         palette and the DAC."
    })
}
