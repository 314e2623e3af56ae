//! Detects a common C mistake in text output: a signed `char` from 80h up is sign-extended when it
//! is combined with its attribute, which corrupts the attribute.

use super::{ATTRIBUTE, Context, Finding, Kind, drawing::cell_position};
use crate::{
    emu::Cell,
    regs::ar,
    strict::{Memory, TextPage},
};
use std::{collections::BTreeSet, format};

/// A screen with more different attributes than this is a colour chart, or not text at all.
const MAX_ATTRIBUTES: usize = 64;
/// The high byte of a sign-extended code from 80h up.
const SIGN_EXTENSION: u8 = 0xFF;
/// Code page 437's `█`.
const FULL_BLOCK: u8 = 0xDB;

pub(super) fn signed_char(
    context: &Context<'_, impl Memory>,
    page: &TextPage<'_>,
) -> Option<Finding> {
    let (at, effect) = match ored(context, page) {
        Some(at) => (at, "ORed with its attribute, which then becomes FFh"),
        None => (added(page)?, "added to its attribute, which then comes out one too low"),
    };
    let attributes: BTreeSet<u8> = page.cells.iter().map(|cell| cell.attribute).collect();
    if attributes.len() > MAX_ATTRIBUTES {
        return None;
    }
    let Cell { code, attribute } = *page.cells.get(at)?;
    let cause = format!(
        "code {code:02X}h at {} has attribute {attribute:02X}h, as when a signed char from 80h on \
         is {effect}",
        cell_position(page, at)
    );
    let cure = "convert the character to an unsigned byte before you combine it with the attribute";
    Some(Finding::note(Kind::Drawing, ATTRIBUTE, cause, cure))
}

/// The first cell that looks like `attribute << 8 | code`.
fn ored(context: &Context<'_, impl Memory>, page: &TextPage<'_>) -> Option<usize> {
    // Code FFh is left out: a fill with FFh gives the same cell, and its glyph is empty.
    let is_high = |cell: &Cell| (0x80..0xFF).contains(&cell.code);
    let is_extended = |cell: &Cell| cell.attribute == SIGN_EXTENSION;
    if page.cells.iter().any(|cell| cell.code.is_ascii() && is_extended(cell)) {
        return None;
    }
    // Text art uses block characters in any two colours, including white on white.
    let all_extended = page.cells.iter().filter(|cell| is_high(cell)).all(is_extended);
    let blinks = context.card.register::<ar::ModeControl>().blink();
    let may_be_intended = |code| match code {
        FULL_BLOCK => !(all_extended && blinks),
        // The shades and the half blocks.
        0xB0..=0xB2 | 0xDC..=0xDF => !all_extended,
        _ => false,
    };
    page.cells
        .iter()
        .position(|cell| is_high(cell) && is_extended(cell) && !may_be_intended(cell.code))
}

/// The first cell that looks like `(attribute << 8) + code`. Only accented letters within a word
/// are examined, since only there can the attribute be expected to equal the previous cell's.
fn added(page: &TextPage<'_>) -> Option<usize> {
    // Code page 437's accented letters, and ß.
    let is_accented = |code| matches!(code, 0x80..=0x9A | 0xA0..=0xA5 | 0xE1);
    let pairs = page.cells.iter().zip(page.cells.iter().enumerate().skip(1));
    let mut in_words = pairs
        .filter(|(before, (_, cell))| before.code.is_ascii_alphabetic() && is_accented(cell.code))
        .map(|(before, (at, cell))| (at, cell.attribute == before.attribute.wrapping_sub(1)));
    let (first, is_low) = in_words.next()?;
    (is_low && in_words.all(|(_, is_low)| is_low)).then_some(first)
}
