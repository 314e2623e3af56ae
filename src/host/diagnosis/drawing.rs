//! Video memory that was filled as if it had another layout.

use super::{ATTRIBUTE, Case, Note, Topic, attributes, cursor::colors_of, overflow, planes};
use crate::{
    color::Color,
    emu::Cell,
    mode::{Layout, Mode},
    regs::{Register, ar, cr, gr},
    strict::{
        glyphs::Page,
        history::{FONT_PLANE, GLYPH_BYTES, GlyphWriter},
        inspector::Memory,
    },
};
use std::{format, string::String, vec::Vec};

/// Fewer cells than this in a row can come about by design.
const RUN: usize = 4;

pub(super) fn notes(
    case: &Case<'_, impl Memory>,
    page: Option<&Page<'_>>,
    standard: Option<&Mode>,
) -> Vec<Note> {
    let notes = match page {
        _ if !case.card.has_mode() => [no_mode(case), None, None, None],
        Some(page) => [
            misplaced_bytes(page)
                .or_else(|| attributes::signed_char(case, page))
                .or_else(|| invisible(case, page)),
            line_ends(page).or_else(|| utf_8(page)).or_else(|| wide_cells(page)),
            blinking(case, page),
            overflow::below_last_row(case, page),
        ],
        None => [
            standard.and_then(|mode| byte_per_pixel(case, mode)),
            standard.and_then(|mode| planes::stale_map_mask(case, mode)).or_else(|| old_font(case)),
            planes::read_from_another(case),
            blinking_graphics(case),
        ],
    };
    notes.into_iter().flatten().collect()
}

fn no_mode(case: &Case<'_, impl Memory>) -> Option<Note> {
    case.history.aimed_at_text.then(|| {
        Note::new(
            Topic::Drawing,
            "B8000h",
            "text is written to a card that is fresh from reset, where on a PC a BIOS would have \
             set mode 3",
            "start from testing::after_bios, or on the command line with --after-bios",
        )
    })
}

/// The first run of at least `len` cells that pass a test, and its row and column in words.
fn first_run<'a>(
    page: &'a Page<'_>,
    len: usize,
    test: impl Fn(&Cell) -> bool,
) -> Option<(&'a [Cell], String)> {
    let at = page.cells.windows(len).position(|cells| cells.iter().all(&test))?;
    let rest = page.cells.get(at..)?;
    let run = rest.get(..rest.iter().take_while(|cell| test(cell)).count())?;
    Some((run, place(page, at)))
}

pub(super) fn place(page: &Page<'_>, cell: usize) -> String {
    let width = usize::from(page.size.width).max(1);
    format!("row {}, column {}", cell / width, cell % width)
}

fn is_text(byte: u8) -> bool {
    byte.is_ascii_graphic() || byte == b' '
}

/// Whether the bytes read as words, and not as one attribute or a table of them.
fn are_words(bytes: &[u8]) -> bool {
    let letters = bytes.iter().filter(|byte| byte.is_ascii_alphabetic()).count();
    let steps = bytes.iter().zip(bytes.iter().skip(1)).map(|(a, b)| b.wrapping_sub(*a));
    let mut steps: Vec<u8> = steps.collect();
    steps.sort_unstable();
    steps.dedup();
    2 * letters > bytes.len() && 2 * steps.len() >= bytes.len().clamp(RUN, 16)
}

pub(super) fn quoted(bytes: &[u8]) -> String {
    format!("\"{}\"", bytes.get(..24).unwrap_or(bytes).escape_ascii())
}

fn misplaced_bytes(page: &Page<'_>) -> Option<Note> {
    let attributes = |run: &[Cell]| run.iter().map(|cell| cell.attribute).collect::<Vec<_>>();
    let swapped =
        first_run(page, RUN, |cell| is_text(cell.attribute) && (1..0x20).contains(&cell.code));
    if let Some((run, place)) = swapped.filter(|(run, _)| are_words(&attributes(run))) {
        let cause = format!(
            "the attributes from {place} on spell {}, so characters and attributes are swapped",
            quoted(&attributes(run))
        );
        let cure = "put the character at the even address, which is the low byte of a word";
        return Some(Note::new(Topic::Drawing, ATTRIBUTE, cause, cure));
    }
    let (run, place) = first_run(page, RUN, |cell| is_text(cell.code) && is_text(cell.attribute))?;
    let bytes: Vec<u8> = run.iter().flat_map(|cell| [cell.code, cell.attribute]).collect();
    let letters = bytes.iter().filter(|byte| byte.is_ascii_alphabetic() || **byte == b' ').count();
    (4 * letters > 3 * bytes.len() && are_words(&attributes(run))).then(|| {
        let cause = format!(
            "the bytes from {place} on spell {}, so every other letter is taken for an attribute",
            quoted(&bytes)
        );
        Note::new(Topic::Drawing, ATTRIBUTE, cause, "write an attribute after each character")
    })
}

fn invisible(case: &Case<'_, impl Memory>, page: &Page<'_>) -> Option<Note> {
    // A cell then has four colours, and the note on the DAC tells of those that are missing.
    if page.joins_dots {
        return None;
    }
    let colors: Vec<_> = (0..16).map(|value| case.card.color(Color(value))).collect();
    let unseen = |cell: &Cell| {
        let (ink, paper) = colors_of(case, cell.attribute);
        cell.code.is_ascii_graphic()
            && colors.get(usize::from(ink)) == colors.get(usize::from(paper))
    };
    let written = page.cells.iter().filter(|cell| cell.code.is_ascii_graphic());
    let len = if written.clone().all(unseen) { 1 } else { RUN };
    let (run, place) = first_run(page, len, unseen)?;
    let attribute = run.first()?.attribute;
    // A table of all attributes has such cells too, but no two alike in a row.
    run.iter().all(|cell| cell.attribute == attribute).then(|| {
        let (ink, paper) = colors_of(case, attribute);
        let codes: Vec<u8> = run.iter().map(|cell| cell.code).collect();
        let cause = format!(
            "{} at {place} has ink {ink} on paper {paper}, which look the same",
            quoted(&codes)
        );
        let cure = "write an attribute such as 07h after each character, and load the palette";
        Note::new(Topic::Drawing, ATTRIBUTE, cause, cure)
    })
}

fn line_ends(page: &Page<'_>) -> Option<Note> {
    let ends_a_word = |cells: &[Cell]| match cells {
        [a, b, end] => {
            is_text(a.code) && b.code.is_ascii_graphic() && matches!(end.code, b'\n' | b'\r')
        }
        _ => false,
    };
    let at = page.cells.windows(3).position(ends_a_word)? + 2;
    let cause = format!(
        "{} holds the code of a line end, which the card shows as a symbol",
        place(page, at)
    );
    Some(Note::new(Topic::Drawing, "character", cause, "move to the next row in software"))
}

/// The accented letters and the box lines of UTF-8, which start with codes that are lines or Greek.
fn utf_8(page: &Page<'_>) -> Option<Note> {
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
        place(page, at)
    );
    Some(Note::new(Topic::Drawing, "character", cause, "convert text to code page 437"))
}

fn wide_cells(page: &Page<'_>) -> Option<Note> {
    let is_spread = |pair: &[Cell]| matches!(pair, [letter, gap] if letter.code.is_ascii_alphabetic() && *gap == Cell::default());
    let at = page.cells.windows(2 * RUN).position(|cells| cells.chunks(2).all(is_spread))?;
    let cause = format!(
        "from {} on, a cell of zeros follows each letter, as if a cell had four bytes",
        place(page, at)
    );
    Some(Note::new(Topic::Drawing, "character", cause, "write cells through a 16-bit pointer"))
}

fn blinking(case: &Case<'_, impl Memory>, page: &Page<'_>) -> Option<Note> {
    let written = || page.cells.iter().filter(|cell| cell.code.is_ascii_graphic());
    let most = 2 * written().filter(|cell| cell.attribute & 0x80 != 0).count() > written().count();
    (most && case.card.register::<ar::ModeControl>().blink()).then(|| {
        case.note::<ar::ModeControl>(
            Topic::Drawing,
            "most characters have attribute bit 7, which blinks while AR10 bit 3 is set; QEMU \
             shows a bright background instead",
            "clear AR10 bit 3 for bright backgrounds",
        )
    })
}

/// AR10 bit 3 is set in text modes, and a mode set that only sets bit 0 leaves it so.
fn blinking_graphics(case: &Case<'_, impl Memory>) -> Option<Note> {
    const PLANE_3: u8 = 1 << 3;
    let (card, control) = (case.card, case.card.register::<ar::ModeControl>());
    let has_plane_3 = card.register::<ar::ColorPlaneEnable>().planes().get() & PLANE_3 != 0;
    let was_steady = |value| {
        let earlier = ar::ModeControl::from_bits(value);
        earlier.graphics() && !earlier.blink()
    };
    let inherited = case.history.came_from_text
        && !case.history.earlier_values(ar::ModeControl::LOCATION).any(was_steady);
    let blinks = control.blink() && !control.eight_bit_pixels() && card.emulation().is_none();
    (blinks && has_plane_3 && inherited).then(|| {
        case.note::<ar::ModeControl>(
            Topic::Registers,
            "AR10 bit 3 is set, as in text, so colours 8 to 15 blink, and 0 to 7 show as 8 to 15 \
             or blink too; QEMU ignores it",
            "clear AR10 bit 3 in graphics modes",
        )
    })
}

/// A mode set by registers clears nothing, so plane 2 still has the font of the text before it.
fn old_font(case: &Case<'_, impl Memory>) -> Option<Note> {
    let card = case.card;
    let shown = card.register::<ar::ColorPlaneEnable>().planes().get() & FONT_PLANE != 0
        && card.register::<cr::StartAddressHigh>().address() == 0;
    let words = card.memory().as_chunks::<4>().0;
    let remains = |code: u8| {
        let offset = usize::from(code) * GLYPH_BYTES;
        let rows = words.get(offset..offset + GLYPH_BYTES).unwrap_or_default();
        matches!(case.history.glyph_writer(offset), GlyphWriter::Unknown | GlyphWriter::FontLoad)
            && rows.iter().any(|[_, _, font, _]| *font != 0)
    };
    (case.history.came_from_text && shown && (b'A'..=b'Z').all(remains)).then(|| {
        Note::new(
            Topic::Drawing,
            "A0000h",
            "the screen was not cleared after the mode set, so the text and the font from before \
             show as specks at its top",
            "clear video memory after setting a graphics mode",
        )
    })
}

fn byte_per_pixel(case: &Case<'_, impl Memory>, mode: &Mode) -> Option<Note> {
    let masked = case.card.register::<gr::BitMask>().mask() != u8::MAX
        || case
            .history
            .earlier_values(gr::BitMask::LOCATION)
            .any(|mask| mask != 0 && mask != u8::MAX);
    let words = case.card.memory().as_chunks::<4>().0;
    let words =
        words.get(..mode.screen_bytes() as usize).filter(|_| mode.layout == Layout::Planar)?;
    let is_a_color = |[a, b, c, d]: &[u8; 4]| *a < 16 && a == b && a == c && a == d;
    let is_a_span = |run: &[[u8; 4]]| run.len() >= 2 * RUN && run.first() != Some(&[0; 4]);
    (!masked && words.iter().all(is_a_color) && words.chunk_by(PartialEq::eq).any(is_a_span)).then(
        || {
            Note::new(
                Topic::Drawing,
                "A0000h",
                "all four planes hold the same bytes, each below 16, as if a byte were a pixel's \
             colour; it is eight pixels of one plane, so they show as white stripes",
                "choose the colour with write mode 2 or set/reset, and the pixel with GR08",
            )
        },
    )
}
