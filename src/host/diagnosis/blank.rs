//! Decides whether the screen is black, one colour, only a cursor or a picture, and explains why
//! there is no picture.

use super::{Screen, cursor::colors_of, probe, timing};
use crate::{
    bus::Address,
    color::Rgb8,
    frame::Pixel,
    regs::gr,
    strict::{self, Inspector, Memory, SetupCures, TextPage},
};
use std::{format, string::String, vec, vec::Vec};

/// The most runs of equal pixels in a frame that shows only a cursor. A cursor has up to 32 lines,
/// each may be scanned twice and shown again below a split, and each line adds two runs.
const MAX_CURSOR_RUNS: usize = 2 * 32 * 2 * 2 + 1;

/// What the screen shows, and why it is empty if it is, when there are no [`blanking_settings`].
pub(super) fn examine(
    card: Inspector<'_, impl Memory>,
    page: Option<&TextPage<'_>>,
    timing: &timing::TimingFaults,
) -> (Screen, Vec<String>) {
    let with_cursor = card.frame();
    // More runs than a cursor can make prove that there is a picture, without a second rendering.
    if with_cursor.pixels().chunk_by(PartialEq::eq).nth(MAX_CURSOR_RUNS).is_some() {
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
    let has_text =
        |page: &TextPage<'_>| page.cells.iter().any(|cell| !matches!(cell.code, 0 | b' '));
    let reason = match page {
        _ if timing.blanks_picture && probe::is_lit_without_blanking(card) => {
            "Blanking hides all that is drawn. Cure: see the faults above.".into()
        }
        // A screen that was cleared to a colour is probably intended.
        _ if first != Pixel::BLACK && !page.is_some_and(has_text) => return (screen, Vec::new()),
        Some(page) => empty_text(card, page),
        None => empty_graphics(card).into(),
    };
    (screen, vec![reason])
}

/// Describes every setting that leaves the monitor blank, whatever is in video memory.
pub(super) fn blanking_settings(
    card: Inspector<'_, impl Memory>,
    timing: &timing::TimingFaults,
) -> Vec<String> {
    let mut reasons = Vec::new();
    if !card.answers() && !card.in_setup() && !card.has_mode() {
        reasons.push(format!("The chip is asleep. Cure: {}.", SetupCures::of(card).wake));
    }
    if !card.has_mode() {
        reasons.push("CR00 to CR18 hold no timing. Cure: set a mode.".into());
    }
    for fault in strict::blank_screen::faults(card).iter().chain(&timing.no_picture) {
        reasons.push(format!("{}: {}. Cure: {}.", fault.register, fault.cause, fault.cure));
    }
    reasons
}

/// What the screen shows when there are [`blanking_settings`]. It may be filled with the border
/// colour or colour 0, which need not be black.
pub(super) fn blanked_screen(
    card: Inspector<'_, impl Memory>,
    timing: &timing::TimingFaults,
) -> Screen {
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

/// Explains a graphics screen that shows nothing.
fn empty_graphics(card: Inspector<'_, impl Memory>) -> &'static str {
    if probe::pixel_values(card).is_some_and(|values| values.last() > Some(&0)) {
        "Something is drawn, but its colours are black. Cure: check the palette and the DAC."
    } else if !(0..4).all(|plane| is_empty(card, plane)) {
        "No pixel on the screen has a colour: what memory holds lies off the screen, in planes \
         that are not shown, or is black. Cure: draw within the mapped window, and check the \
         start address (CR0C, CR0D) and the plane enable (AR12)."
    } else if card.map_mask() == 0 {
        "Video memory is empty, and the map mask lets no write reach it. Cure: write SR02 = 0Fh."
    } else if card.register::<gr::BitMask>().mask() == 0 {
        "Video memory is empty, and the bit mask lets no bit reach it. Cure: write GR08 = FFh."
    } else {
        "Video memory is empty. Cure: draw within the mapped window."
    }
}

/// Explains a text screen that shows nothing.
fn empty_text(card: Inspector<'_, impl Memory>, page: &TextPage<'_>) -> String {
    let written = || page.cells.iter().filter(|cell| !matches!(cell.code, 0 | b' '));
    let black = |color: u8| card.color(page.solid(color)) == Rgb8::new(0, 0, 0);
    if written().next().is_none() {
        let code = |at| card.planes_by_offset().get(card.locate(at)?.offset as usize)?.first();
        let mut window = (card.window().start.0..card.window().end.0).step_by(2).map(Address);
        let first_text = window.find(|at| code(*at).is_some_and(u8::is_ascii_graphic));
        let first_text = first_text
            .map_or(String::new(), |at| format!("; the first in memory is at {:X}h", at.0));
        return format!(
            "No cell on the screen holds a character{first_text}. Cure: write within the mapped \
             window, from the start address (CR0C, CR0D) on."
        );
    }
    String::from(if is_empty(card, 2) {
        "The font in plane 2 is empty. Cure: load a font; graphics modes overwrite it."
    } else if written().all(|cell| black(colors_of(card, cell.attribute).0)) {
        "Every character's colour is black. Cure: check the attribute bytes, the palette and the DAC."
    } else if written().all(|cell| page.is_empty(page.glyph(*cell))) {
        "The glyphs in use are empty. Cure: load the font into the slot that SR03 chooses, with \
         32 bytes from each glyph to the next."
    } else {
        "Each character has the colour of its background. Cure: check the attribute bytes, the \
         palette and the DAC."
    })
}
