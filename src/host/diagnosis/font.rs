//! Fonts that were loaded in the wrong way, to the wrong place or for other cells.

use super::{Case, Note, Topic, ranges};
use crate::{
    regs::{cr, sr},
    strict::{
        glyphs::{FONT_SLOT_BYTES, Glyph, Page},
        history::{GLYPH_BYTES, GlyphWriter},
        inspector::Memory,
    },
};
use std::{format, string::String, vec::Vec};

/// What notes call the fonts' memory.
pub(super) const PLANE: &str = "plane 2";
/// The heights of the usual fonts, which are the steps that a straight copy leaves between glyphs.
const HEIGHTS: [usize; 3] = [16, 14, 8];
/// How a PSF file starts, in its two versions.
const PSF: [&[u8]; 2] = [b"\x36\x04", b"\x72\xB5\x4A\x86"];
/// Letters that reach from the top of a line to its base in every font.
const TALL_LETTERS: &[u8] = b"BDEFHIKLMNPRT";

/// The first cause that explains the glyphs on the screen. One mistake has several of the signs.
pub(super) fn note(case: &Case<'_, impl Memory>, page: &Page<'_>) -> Option<Note> {
    let mut letters: Vec<Glyph> = page.glyphs_in_use().into_iter().collect();
    letters.retain(|glyph| glyph.code.is_ascii_graphic());
    let font = letters.first().map_or(page.glyph(*page.cells.first()?).font, |glyph| glyph.font);
    letters.retain(|glyph| glyph.font == font);
    writers(case, font)
        .or_else(|| file_header(page, font))
        .or_else(|| spacing(page, font, &letters))
        .or_else(|| other_slot(case, page, font, &letters))
        .or_else(|| height(case, page, font))
        .or_else(|| missing(page, &letters))
}

fn plane_note(cause: impl Into<String>, cure: &'static str) -> Note {
    Note::new(Topic::Font, PLANE, cause, cure)
}

fn writers(case: &Case<'_, impl Memory>, font: usize) -> Option<Note> {
    let any = |writer| {
        (0..=u8::MAX).any(|code| case.history.glyph_writer(Glyph { font, code }.offset()) == writer)
    };
    if any(GlyphWriter::Text) {
        return Some(plane_note(
            "text was written while SR02 or SR04 let it reach plane 2, so it has overwritten glyphs",
            "in text, and again after loading a font, write SR02 = 03h and SR04 = 02h",
        ));
    }
    any(GlyphWriter::OddEvenFontLoad).then(|| {
        plane_note(
            "the font was written with odd/even addressing on (SR04 bit 2 clear), so only its even \
             rows reached plane 2",
            "for a font load, write SR02 = 04h, SR04 = 06h, GR05 = 00h and GR06 = 04h",
        )
    })
}

fn file_header(page: &Page<'_>, font: usize) -> Option<Note> {
    let starts_with = |mark: &[u8]| (font..).zip(mark).all(|(at, byte)| page.row(at) == *byte);
    PSF.into_iter().any(starts_with).then(|| {
        plane_note(
            "the font starts with the header of a PSF file, so every glyph is displaced",
            "skip the header: 4 bytes in PSF1, and in PSF2 as many as it says",
        )
    })
}

fn spacing(page: &Page<'_>, font: usize, letters: &[Glyph]) -> Option<Note> {
    // A tall font fills its 32 bytes, and so looks whole at any step.
    if page.height > 24 {
        return None;
    }
    let all_empty = !letters.is_empty() && letters.iter().all(|glyph| page.is_empty(*glyph));
    let steps = || [page.height].into_iter().chain(HEIGHTS).filter(|step| *step >= 8);
    let has_letters = |step: &usize| {
        let has_dots = |code: u8| page.has_dots(font + usize::from(code) * step, *step);
        all_empty && !has_dots(b' ') && letters.iter().all(|glyph| has_dots(glyph.code))
    };
    let step = steps().find(|step| page.looks_like_a_font(font, *step, *step));
    let step = step.or_else(|| steps().find(has_letters))?;
    Some(plane_note(
        format!(
            "the glyphs lie {step} bytes apart, and the card looks for them {GLYPH_BYTES} apart, \
             so characters show as others or as nothing"
        ),
        "start each glyph at 32 times its code, whatever its height",
    ))
}

fn other_slot(
    case: &Case<'_, impl Memory>,
    page: &Page<'_>,
    font: usize,
    letters: &[Glyph],
) -> Option<Note> {
    if letters.is_empty() || !letters.iter().all(|glyph| page.is_empty(*glyph)) {
        return None;
    }
    let has_letters =
        |font: &usize| letters.iter().all(|glyph| !page.is_empty(Glyph { font: *font, ..*glyph }));
    let other = (0..8).map(|slot| slot * FONT_SLOT_BYTES).find(has_letters)?;
    Some(case.note::<sr::CharacterMapSelect>(
        Topic::Font,
        format!(
            "it chooses the font at offset {font:X}h of plane 2, and the glyphs are at {other:X}h"
        ),
        "load the font at offset 0 and write SR03 = 00h",
    ))
}

fn height(case: &Case<'_, impl Memory>, page: &Page<'_>, font: usize) -> Option<Note> {
    let offsets = || TALL_LETTERS.iter().map(|&code| Glyph { font, code }.offset());
    let drawn = || offsets().filter(|offset| page.has_dots(*offset, page.height));
    let all_have = |row: usize| drawn().all(|offset| page.row(offset + row) != 0);
    let none_has = |row: usize| drawn().all(|offset| page.row(offset + row) == 0);
    drawn().next()?;
    let lines = page.height;
    let cause = if lines < GLYPH_BYTES && all_have(lines - 1) && all_have(lines) {
        format!(
            "cells are {lines} lines high and the font is taller, so letters lose their lower part"
        )
    } else if lines >= 14 && none_has(7) && all_have(2) {
        format!(
            "cells are {lines} lines high and the font has 8, so letters fill only their top half"
        )
    } else {
        return None;
    };
    let cure = "load a font as high as the cells, or set CR09 to the font's height less 1";
    Some(case.note::<cr::MaximumScanLine>(Topic::Font, cause, cure))
}

fn missing(page: &Page<'_>, letters: &[Glyph]) -> Option<Note> {
    let empty: Vec<u8> =
        letters.iter().filter(|it| page.is_empty(**it)).map(|it| it.code).collect();
    (!empty.is_empty()).then(|| {
        let codes = ranges(empty, |code| format!("'{}'", char::from(code)));
        plane_note(
            format!("the screen holds {codes}, whose glyphs have no dots"),
            "load a glyph for each character, with SR02 = 04h and odd/even addressing off",
        )
    })
}
