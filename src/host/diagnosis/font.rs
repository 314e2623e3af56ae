//! Detects fonts that were loaded wrongly: with the wrong addressing or spacing, into the wrong
//! slot, or for another cell height.

use super::{Context, Finding, Kind, ranges};
use crate::{
    regs::{cr, sr},
    strict::{FONT_SLOT_BYTES, GLYPH_BYTES, Glyph, GlyphWriter, Memory, TextPage},
};
use std::{format, string::String, vec::Vec};

/// The [`Finding::register`] of notes on the fonts' memory.
pub(super) const PLANE: &str = "plane 2";
/// The usual font heights. Copying a font straight into plane 2 leaves its glyphs this far apart.
const HEIGHTS: [usize; 3] = [16, 14, 8];
/// A taller font fills most of its 32 bytes, so it would look valid at any spacing.
const MAX_HEIGHT_FOR_SPACING: usize = 24;
/// How many fonts plane 2 holds.
const FONT_SLOTS: usize = 8;
/// The magic numbers of PSF1 and PSF2 font files.
const PSF_MAGIC: [&[u8]; 2] = [b"\x36\x04", b"\x72\xB5\x4A\x86"];
/// Letters that span from the top of a line to the baseline in every font.
const TALL_LETTERS: &[u8] = b"BDEFHIKLMNPRT";

/// The most likely reason why the glyphs on the screen are wrong. One mistake sets off several of
/// these checks, so only the first is reported.
pub(super) fn note(context: &Context<'_, impl Memory>, page: &TextPage<'_>) -> Option<Finding> {
    let mut letters: Vec<Glyph> = page.glyphs_in_use().into_iter().collect();
    letters.retain(|glyph| glyph.code.is_ascii_graphic());
    let font = letters.first().map_or(page.glyph(*page.cells.first()?).font, |glyph| glyph.font);
    letters.retain(|glyph| glyph.font == font);
    wrong_addressing(context, font)
        .or_else(|| file_header(page, font))
        .or_else(|| spacing(page, font, &letters))
        .or_else(|| other_slot(context, page, font, &letters))
        .or_else(|| height(context, page, font))
        .or_else(|| missing(page, &letters))
}

fn plane_note(cause: impl Into<String>, cure: &'static str) -> Finding {
    Finding::note(Kind::Font, PLANE, cause, cure)
}

/// Detects glyphs that were written as text, or with odd/even addressing.
fn wrong_addressing(context: &Context<'_, impl Memory>, font: usize) -> Option<Finding> {
    let any = |writer| {
        (0..=u8::MAX)
            .any(|code| context.history.glyph_writer(Glyph { font, code }.offset()) == writer)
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

fn file_header(page: &TextPage<'_>, font: usize) -> Option<Finding> {
    let starts_with = |magic: &[u8]| (font..).zip(magic).all(|(at, byte)| page.row(at) == *byte);
    PSF_MAGIC.into_iter().any(starts_with).then(|| {
        plane_note(
            "the font starts with the header of a PSF file, so every glyph is displaced",
            "skip the header: 4 bytes in PSF1, and in PSF2 as many as it says",
        )
    })
}

/// Detects glyphs that are packed together instead of 32 bytes apart.
fn spacing(page: &TextPage<'_>, font: usize, letters: &[Glyph]) -> Option<Finding> {
    if page.height > MAX_HEIGHT_FOR_SPACING {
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

/// Detects a font that is in another slot than the one SR03 selects.
fn other_slot(
    context: &Context<'_, impl Memory>,
    page: &TextPage<'_>,
    font: usize,
    letters: &[Glyph],
) -> Option<Finding> {
    if letters.is_empty() || !letters.iter().all(|glyph| page.is_empty(*glyph)) {
        return None;
    }
    let has_letters =
        |font: &usize| letters.iter().all(|glyph| !page.is_empty(Glyph { font: *font, ..*glyph }));
    let other = (0..FONT_SLOTS).map(|slot| slot * FONT_SLOT_BYTES).find(has_letters)?;
    Some(context.note::<sr::CharacterMapSelect>(
        Kind::Font,
        format!(
            "it chooses the font at offset {font:X}h of plane 2, and the glyphs are at {other:X}h"
        ),
        "load the font at offset 0 and write SR03 = 00h",
    ))
}

/// Detects a font that is taller than the cells, or only half as tall.
fn height(context: &Context<'_, impl Memory>, page: &TextPage<'_>, font: usize) -> Option<Finding> {
    let offsets = || TALL_LETTERS.iter().map(|&code| Glyph { font, code }.offset());
    let drawn = || offsets().filter(|offset| page.has_dots(*offset, page.height));
    let all_have = |row: usize| drawn().all(|offset| page.row(offset + row) != 0);
    let none_has = |row: usize| drawn().all(|offset| page.row(offset + row) == 0);
    // With no tall letter to measure, nothing can be said.
    drawn().next()?;
    let lines = page.height;
    let cause = if lines < GLYPH_BYTES && all_have(lines - 1) && all_have(lines) {
        format!(
            "cells are {lines} lines high and the font is taller, so letters lose their lower part"
        )
    } else if lines >= 14 && none_has(7) && all_have(2) {
        // The letters of an 8-line font cover row 2, and end above row 7.
        format!(
            "cells are {lines} lines high and the font has 8, so letters fill only their top half"
        )
    } else {
        return None;
    };
    let cure = "load a font as high as the cells, or set CR09 to the font's height less 1";
    Some(context.note::<cr::MaximumScanLine>(Kind::Font, cause, cure))
}

/// Detects characters on the screen whose glyphs are empty.
fn missing(page: &TextPage<'_>, letters: &[Glyph]) -> Option<Finding> {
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
