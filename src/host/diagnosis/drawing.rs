//! Detects common mistakes in what a program wrote to video memory, such as text without
//! attributes, or a byte for each pixel in a planar mode.

use super::{
    ATTRIBUTE, Context, Finding, Kind, attributes,
    cursor::{BLINK, colors_of},
    overflow, planes,
};
use crate::{
    color::Color,
    emu::Cell,
    mode::{Layout, Mode},
    regs::{Register, ar, cr, gr},
    strict::{FONT_PLANE, GLYPH_BYTES, GlyphWriter, Memory, TextPage},
};
use std::{format, string::String, vec::Vec};

/// A suspect pattern must span this many cells. Shorter ones are often intended.
const MIN_RUN: usize = 4;

pub(super) fn notes(
    context: &Context<'_, impl Memory>,
    page: Option<&TextPage<'_>>,
    standard: Option<&Mode>,
) -> Vec<Finding> {
    // Checks that are joined by `or_else` can be set off by one mistake, so only the first is
    // reported.
    let notes = match page {
        _ if !context.card.has_mode() => [no_mode(context), None, None, None],
        Some(page) => [
            misplaced_bytes(page)
                .or_else(|| attributes::signed_char(context, page))
                .or_else(|| invisible(context, page)),
            line_ends(page).or_else(|| utf_8(page)).or_else(|| wide_cells(page)),
            blinking(context, page),
            overflow::below_last_row(context, page),
        ],
        None => [
            standard.and_then(|mode| byte_per_pixel(context, mode)),
            standard
                .and_then(|mode| planes::stale_map_mask(context, mode))
                .or_else(|| old_font(context)),
            planes::read_from_another(context),
            blinking_graphics(context),
        ],
    };
    notes.into_iter().flatten().collect()
}

fn no_mode(context: &Context<'_, impl Memory>) -> Option<Finding> {
    if !context.history.wrote_color_text {
        return None;
    }
    let cause = "text is written to a card that is fresh from reset, where on a PC a BIOS would \
                 have set mode 3";
    let cure = "start from testing::after_bios, or on the command line with --after-bios";
    Some(Finding::note(Kind::Drawing, "B8000h", cause, cure))
}

/// The first run of at least `len` cells that pass `test`, and its position as text.
fn first_run<'a>(
    page: &'a TextPage<'_>,
    len: usize,
    test: impl Fn(&Cell) -> bool,
) -> Option<(&'a [Cell], String)> {
    let at = page.cells.windows(len).position(|cells| cells.iter().all(&test))?;
    let rest = page.cells.get(at..)?;
    let run = rest.get(..rest.iter().take_while(|cell| test(cell)).count())?;
    Some((run, cell_position(page, at)))
}

pub(super) fn cell_position(page: &TextPage<'_>, cell: usize) -> String {
    let width = usize::from(page.size.width).max(1);
    format!("row {}, column {}", cell / width, cell % width)
}

fn is_text(byte: u8) -> bool {
    byte.is_ascii_graphic() || byte == b' '
}

/// Whether the bytes look like words: most are letters, and the difference from one byte to the next
/// varies widely. Real attributes are constant or rise in equal steps.
fn are_words(bytes: &[u8]) -> bool {
    let letters = bytes.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let steps = bytes.iter().zip(bytes.iter().skip(1)).map(|(a, b)| b.wrapping_sub(*a));
    let mut steps: Vec<u8> = steps.collect();
    steps.sort_unstable();
    steps.dedup();
    2 * letters > bytes.len() && 2 * steps.len() >= bytes.len().clamp(MIN_RUN, 16)
}

pub(super) fn quoted(bytes: &[u8]) -> String {
    const MAX_LEN: usize = 24;
    format!("\"{}\"", bytes.get(..MAX_LEN).unwrap_or(bytes).escape_ascii())
}

/// Detects text in the attribute bytes: swapped with its attributes, or written without any.
fn misplaced_bytes(page: &TextPage<'_>) -> Option<Finding> {
    let attributes = |run: &[Cell]| run.iter().map(|cell| cell.attribute).collect::<Vec<_>>();
    let swapped =
        first_run(page, MIN_RUN, |cell| is_text(cell.attribute) && (1..0x20).contains(&cell.code));
    if let Some((run, place)) = swapped.filter(|(run, _)| are_words(&attributes(run))) {
        let cause = format!(
            "the attributes from {place} on spell {}, so characters and attributes are swapped",
            quoted(&attributes(run))
        );
        let cure = "put the character at the even address, which is the low byte of a word";
        return Some(Finding::note(Kind::Drawing, ATTRIBUTE, cause, cure));
    }
    let (run, place) =
        first_run(page, MIN_RUN, |cell| is_text(cell.code) && is_text(cell.attribute))?;
    let bytes: Vec<u8> = run.iter().flat_map(|cell| [cell.code, cell.attribute]).collect();
    let letters = bytes.iter().filter(|byte| byte.is_ascii_alphabetic() || **byte == b' ').count();
    (4 * letters > 3 * bytes.len() && are_words(&attributes(run))).then(|| {
        let cause = format!(
            "the bytes from {place} on spell {}, so every other letter is taken for an attribute",
            quoted(&bytes)
        );
        Finding::note(Kind::Drawing, ATTRIBUTE, cause, "write an attribute after each character")
    })
}

/// Detects text whose foreground looks the same as its background.
fn invisible(context: &Context<'_, impl Memory>, page: &TextPage<'_>) -> Option<Finding> {
    // With AR10 bit 6, pairs of dots form pixels, so a cell has four colours. `colors::note` reports
    // any that are missing.
    if page.joins_dots {
        return None;
    }
    let colors: Vec<_> = (0..16).map(|value| context.card.color(Color(value))).collect();
    let is_invisible = |cell: &Cell| {
        let (foreground, background) = colors_of(context.card, cell.attribute);
        cell.code.is_ascii_graphic()
            && colors.get(usize::from(foreground)) == colors.get(usize::from(background))
    };
    let written = page.cells.iter().filter(|cell| cell.code.is_ascii_graphic());
    let len = if written.clone().all(is_invisible) { 1 } else { MIN_RUN };
    let (run, place) = first_run(page, len, is_invisible)?;
    let attribute = run.first()?.attribute;
    // A chart of all attributes has invisible cells too, but each with a different attribute.
    run.iter().all(|cell| cell.attribute == attribute).then(|| {
        let (foreground, background) = colors_of(context.card, attribute);
        let codes: Vec<u8> = run.iter().map(|cell| cell.code).collect();
        let cause = format!(
            "{} at {place} has foreground {foreground} on background {background}, which look the same",
            quoted(&codes)
        );
        let cure = "write an attribute such as 07h after each character, and load the palette";
        Finding::note(Kind::Drawing, ATTRIBUTE, cause, cure)
    })
}

/// Detects CR or LF that was stored in a cell after a word.
fn line_ends(page: &TextPage<'_>) -> Option<Finding> {
    let ends_a_word = |cells: &[Cell]| match cells {
        [a, b, end] => {
            is_text(a.code) && b.code.is_ascii_graphic() && matches!(end.code, b'\n' | b'\r')
        }
        _ => false,
    };
    let at = page.cells.windows(3).position(ends_a_word)? + 2;
    let cause = format!(
        "{} holds the code of a line end, which the card shows as a symbol",
        cell_position(page, at)
    );
    Some(Finding::note(Kind::Drawing, "character", cause, "move to the next row in software"))
}

/// Detects UTF-8 sequences: C3h and one more byte for an accented letter, or E2h, 94h to 96h and one
/// more byte for a box-drawing or block character.
fn utf_8(page: &TextPage<'_>) -> Option<Finding> {
    let (at, text) = page.cells.windows(3).enumerate().find_map(|(at, cells)| {
        let bytes = match *cells {
            [a, b, c] if a.code == 0xC3 && c.code.is_ascii_alphabetic() => {
                std::vec![a.code, b.code]
            }
            [a, b, c] if a.code == 0xE2 && matches!(b.code, 0x94..=0x96) => {
                std::vec![a.code, b.code, c.code]
            }
            _ => return None,
        };
        Some((at, String::from_utf8(bytes).ok()?))
    })?;
    let code = u32::from(text.chars().next()?);
    let cause = format!(
        "the cells from {} on hold U+{code:04X} in UTF-8, and the card shows a symbol for each byte",
        cell_position(page, at)
    );
    Some(Finding::note(Kind::Drawing, "character", cause, "convert text to code page 437"))
}

/// Detects text that was written through a 32-bit pointer.
fn wide_cells(page: &TextPage<'_>) -> Option<Finding> {
    let is_spread = |pair: &[Cell]| match pair {
        [letter, gap] => letter.code.is_ascii_alphabetic() && *gap == Cell::default(),
        _ => false,
    };
    let at = page.cells.windows(2 * MIN_RUN).position(|cells| cells.chunks(2).all(is_spread))?;
    let cause = format!(
        "from {} on, a cell of zeros follows each letter, as if a cell had four bytes",
        cell_position(page, at)
    );
    Some(Finding::note(Kind::Drawing, "character", cause, "write cells through a 16-bit pointer"))
}

/// Detects attribute bit 7 that was meant as a bright background.
fn blinking(context: &Context<'_, impl Memory>, page: &TextPage<'_>) -> Option<Finding> {
    let written = || page.cells.iter().filter(|cell| cell.code.is_ascii_graphic());
    let blinking = written().filter(|cell| cell.attribute & BLINK != 0).count();
    if 2 * blinking <= written().count() || !context.card.register::<ar::ModeControl>().blink() {
        return None;
    }
    let cause = "most characters have attribute bit 7, which blinks while AR10 bit 3 is set; QEMU \
                 shows a bright background instead";
    let cure = "clear AR10 bit 3 for bright backgrounds";
    Some(context.note::<ar::ModeControl>(Kind::Drawing, cause, cure))
}

/// Detects the blink bit, AR10 bit 3, left on from text by a mode set that only sets bit 0.
fn blinking_graphics(context: &Context<'_, impl Memory>) -> Option<Finding> {
    const PLANE_3: u8 = 1 << 3;
    let card = context.card;
    let control: ar::ModeControl = card.register();
    let has_plane_3 = card.register::<ar::ColorPlaneEnable>().planes().get() & PLANE_3 != 0;
    let was_steady = |value| {
        let earlier = ar::ModeControl::from_bits(value);
        earlier.graphics() && !earlier.blink()
    };
    let inherited = context.history.came_from_text
        && !context.history.earlier_values(ar::ModeControl::LOCATION).any(was_steady);
    let blinks = control.blink() && !control.eight_bit_pixels() && card.emulation().is_none();
    if !(blinks && has_plane_3 && inherited) {
        return None;
    }
    let cause = "AR10 bit 3 is set, as in text, so colours 8 to 15 blink, and 0 to 7 show as 8 to \
                 15 or blink too; QEMU ignores it";
    let cure = "clear AR10 bit 3 in graphics modes";
    Some(context.note::<ar::ModeControl>(Kind::Contradiction, cause, cure))
}

/// Detects a graphics screen that was not cleared, by the text font that is still in plane 2.
fn old_font(context: &Context<'_, impl Memory>) -> Option<Finding> {
    let card = context.card;
    let shown = card.register::<ar::ColorPlaneEnable>().planes().get() & FONT_PLANE != 0
        && card.register::<cr::StartAddressHigh>().address() == 0;
    let memory = card.planes_by_offset();
    let remains = |code: u8| {
        let offset = usize::from(code) * GLYPH_BYTES;
        let rows = memory.get(offset..offset + GLYPH_BYTES).unwrap_or_default();
        matches!(context.history.glyph_writer(offset), GlyphWriter::Unknown | GlyphWriter::FontLoad)
            && rows.iter().any(|[_, _, font, _]| *font != 0)
    };
    if !(context.history.came_from_text && shown && (b'A'..=b'Z').all(remains)) {
        return None;
    }
    let cause = "the screen was not cleared after the mode set, so the text and the font from \
                 before show as specks at its top";
    let cure = "clear video memory after setting a graphics mode";
    Some(Finding::note(Kind::Drawing, "A0000h", cause, cure))
}

/// Detects a planar mode that is drawn like mode 13h, with a colour number in each byte.
fn byte_per_pixel(context: &Context<'_, impl Memory>, mode: &Mode) -> Option<Finding> {
    let mut earlier_masks = context.history.earlier_values(gr::BitMask::LOCATION);
    let uses_bit_mask = context.card.register::<gr::BitMask>().mask() != u8::MAX
        || earlier_masks.any(|mask| mask != 0 && mask != u8::MAX);
    if mode.layout != Layout::Planar || uses_bit_mask {
        return None;
    }
    let screen = context.card.planes_by_offset().get(..mode.screen_bytes() as usize)?;
    let is_color = |[a, b, c, d]: &[u8; 4]| *a < 16 && a == b && a == c && a == d;
    let is_span = |run: &[[u8; 4]]| run.len() >= 2 * MIN_RUN && run.first() != Some(&[0; 4]);
    if !screen.iter().all(is_color) || !screen.chunk_by(PartialEq::eq).any(is_span) {
        return None;
    }
    let cause = "all four planes hold the same bytes, each below 16, as if a byte were a pixel's \
                 colour; it is eight pixels of one plane, so they show as white stripes";
    let cure = "choose the colour with write mode 2 or set/reset, and the pixel with GR08";
    Some(Finding::note(Kind::Drawing, "A0000h", cause, cure))
}
