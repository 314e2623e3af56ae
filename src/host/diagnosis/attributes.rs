//! Attributes that the sign of a `char` has spoilt.

use super::{ATTRIBUTE, Case, Note, Topic, drawing::place};
use crate::{
    emu::Cell,
    regs::ar,
    strict::{glyphs::Page, inspector::Memory},
};
use std::{collections::BTreeSet, format};

/// A screen with more attributes than this is a chart of them, or no text at all.
const MAX_ATTRIBUTES: usize = 64;
/// What the sign of a code from 80h on extends to.
const SIGN_EXTENSION: u8 = 0xFF;
const FULL_BLOCK: u8 = 0xDB;

pub(super) fn signed_char(case: &Case<'_, impl Memory>, page: &Page<'_>) -> Option<Note> {
    let (at, effect) = match ored(case, page) {
        Some(at) => (at, "ORed with its attribute, which then becomes FFh"),
        None => (added(page)?, "added to its attribute, which then comes out one too low"),
    };
    let attributes: BTreeSet<u8> = page.cells.iter().map(|cell| cell.attribute).collect();
    let Cell { code, attribute } =
        *page.cells.get(at).filter(|_| attributes.len() <= MAX_ATTRIBUTES)?;
    let cause = format!(
        "code {code:02X}h at {} has attribute {attribute:02X}h, as when a signed char from 80h on \
         is {effect}",
        place(page, at)
    );
    let cure = "convert the character to an unsigned byte before you combine it with the attribute";
    Some(Note::new(Topic::Drawing, ATTRIBUTE, cause, cure))
}

/// The first cell that looks like `attribute << 8 | code`.
fn ored(case: &Case<'_, impl Memory>, page: &Page<'_>) -> Option<usize> {
    // FFFFh is also what a fill leaves, and a glyph with no dots.
    let is_high = |cell: &Cell| (0x80..0xFF).contains(&cell.code);
    let is_extended = |cell: &Cell| cell.attribute == SIGN_EXTENSION;
    if page.cells.iter().any(|cell| cell.code.is_ascii() && is_extended(cell)) {
        return None;
    }
    // Pictures are made of blocks in any two colours, white on white among them.
    let all_extended = page.cells.iter().filter(|cell| is_high(cell)).all(is_extended);
    let blinks = case.card.register::<ar::ModeControl>().blink();
    let may_be_meant = |code| match code {
        FULL_BLOCK => !(all_extended && blinks),
        0xB0..=0xB2 | 0xDC..=0xDF => !all_extended,
        _ => false,
    };
    page.cells
        .iter()
        .position(|cell| is_high(cell) && is_extended(cell) && !may_be_meant(cell.code))
}

/// The first cell that looks like `(attribute << 8) + code`. Only within a word is it sure that
/// two cells were to have one attribute.
fn added(page: &Page<'_>) -> Option<usize> {
    let is_accented = |code| matches!(code, 0x80..=0x9A | 0xA0..=0xA5 | 0xE1);
    let pairs = page.cells.iter().zip(page.cells.iter().enumerate().skip(1));
    let mut in_words = pairs
        .filter(|(before, (_, cell))| before.code.is_ascii_alphabetic() && is_accented(cell.code))
        .map(|(before, (at, cell))| (at, cell.attribute == before.attribute.wrapping_sub(1)));
    let (first, is_low) = in_words.next()?;
    (is_low && in_words.all(|(_, is_low)| is_low)).then_some(first)
}
