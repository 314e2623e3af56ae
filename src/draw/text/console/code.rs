//! How a console's history stores characters, so that a change of font loses none.
//!
//! A cell in the history holds a 16-bit *code*. Usually that is a glyph index. A character that was
//! printed in an earlier font, and that the current font lacks, is stored as its Unicode value plus
//! an offset that puts it past the last glyph.

use crate::{font::Font, text::generator::TEXT_MODE_GLYPHS};

/// UTF-16 surrogates are not characters, so [`to_portable`] uses them to store the index of a glyph
/// that has no character.
const SURROGATES: core::ops::Range<u16> = 0xD800..0xE000;

/// The code that stands for U+0000. All codes below it are glyph indices. A text mode can show 512
/// glyphs, even if the console believes that its font has fewer.
fn first_unicode(font: &Font<'_>) -> u16 {
    font.glyph_count().max(TEXT_MODE_GLYPHS)
}

/// The character that `code` stands for.
fn character(font: &Font<'_>, code: u16) -> Option<char> {
    match code.checked_sub(first_unicode(font)) {
        Some(unicode) => char::from_u32(unicode.into()),
        None => font.char_of(code),
    }
}

/// The code for `character`.
fn encode(font: &Font<'_>, character: char) -> u16 {
    // A glyph may serve several characters, but only its first can be recovered from it.
    if let Some(glyph) = font.exact_index_of(character)
        && font.char_of(glyph) == Some(character)
    {
        return glyph;
    }
    let code = u32::from(first_unicode(font)) + u32::from(character);
    u16::try_from(code).unwrap_or_else(|_| font.index_or_stand_in(character))
}

/// The glyph that shows `code`.
pub(in crate::draw::text) fn glyph(font: &Font<'_>, code: u16) -> u16 {
    match code.checked_sub(first_unicode(font)) {
        Some(unicode) => font.index_or_stand_in(char::from_u32(unicode.into()).unwrap_or('?')),
        None => code,
    }
}

/// Turns codes of one font into codes of another.
pub(in crate::draw::text) struct Recoder<'f> {
    from: &'f Font<'f>,
    to: &'f Font<'f>,
    same_order: bool,
    /// The last code and its result. Most cells repeat the one before, and font lookups are slow.
    last: Option<(u16, u16)>,
}

impl<'f> Recoder<'f> {
    pub fn new(from: &'f Font<'f>, to: &'f Font<'f>) -> Self {
        Self { from, to, same_order: from.has_order_of(to), last: None }
    }

    pub fn code(&mut self, old: u16) -> u16 {
        let new = match self.last {
            _ if self.same_order => old,
            Some((seen, new)) if seen == old => new,
            _ if self.from.index_of(' ') == Some(old) => self.to.index_or_stand_in(' '),
            _ => match character(self.from, old) {
                // A boot loader may clear the screen with zeros, which are blanks.
                Some('\0') => self.to.index_or_stand_in(' '),
                found => encode(self.to, found.unwrap_or(char::REPLACEMENT_CHARACTER)),
            },
        };
        self.last = Some((old, new));
        new
    }

    /// As [`code`](Self::code), for a surface, which can hold only glyph indices.
    pub fn glyph(&mut self, old: u16) -> u16 {
        glyph(self.to, self.code(old))
    }
}

/// Makes `code` independent of the font: its character, or else its glyph index as a surrogate.
pub(in crate::draw::text) fn to_portable(font: &Font<'_>, code: u16) -> u16 {
    if let Some(character) = character(font, code)
        && encode(font, character) == code
        && let Ok(unicode) = u16::try_from(u32::from(character))
    {
        return unicode;
    }
    match SURROGATES.start.checked_add(code) {
        Some(surrogate) if SURROGATES.contains(&surrogate) => surrogate,
        _ => char::REPLACEMENT_CHARACTER as u16,
    }
}

/// The reverse of [`to_portable`], in any font.
pub(in crate::draw::text) fn from_portable(font: &Font<'_>, portable: u16) -> u16 {
    match char::from_u32(portable.into()) {
        Some(character) => encode(font, character),
        None => portable.wrapping_sub(SURROGATES.start),
    }
}
