//! What a cell holds in a console's own memory, so that a change of font loses no character.
//!
//! A code is mostly the index of a glyph. Codes past the font's last glyph count through Unicode,
//! for characters that were printed in another font and have no glyph of their own in this one.

use crate::font::Font;

/// A text mode may show 512 glyphs, whichever font the console takes it to have.
const TEXT_MODE_GLYPHS: u16 = 512;
/// UTF-16's surrogates are no characters, so a portable code uses them for glyphs that show none.
const SURROGATES: core::ops::Range<u16> = 0xD800..0xE000;

fn first_unicode(font: &Font<'_>) -> u16 {
    font.glyph_count().max(TEXT_MODE_GLYPHS)
}

fn character(font: &Font<'_>, code: u16) -> Option<char> {
    match code.checked_sub(first_unicode(font)) {
        Some(unicode) => char::from_u32(unicode.into()),
        None => font.char_of(code),
    }
}

fn of(font: &Font<'_>, character: char) -> u16 {
    // A glyph may serve several characters, and tells only the first.
    let own =
        font.exact_index_of(character).filter(|&glyph| font.char_of(glyph) == Some(character));
    let unicode = || u16::try_from(u32::from(first_unicode(font)) + u32::from(character)).ok();
    own.or_else(unicode).unwrap_or_else(|| font.index_or_stand_in(character))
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
    /// The last code and its result. Most cells repeat the one before, and a font's table is slow
    /// to search.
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
                // What a loader cleared with zeros is blank.
                Some('\0') => self.to.index_or_stand_in(' '),
                found => of(self.to, found.unwrap_or(char::REPLACEMENT_CHARACTER)),
            },
        };
        self.last = Some((old, new));
        new
    }

    /// For a surface, which holds only glyphs.
    pub fn glyph(&mut self, old: u16) -> u16 {
        glyph(self.to, self.code(old))
    }
}

/// `code` in a form that needs no font: its character, or else its glyph among the surrogates.
pub(in crate::draw::text) fn to_portable(font: &Font<'_>, code: u16) -> u16 {
    let character = character(font, code).filter(|&character| of(font, character) == code);
    let unicode = character.and_then(|character| u16::try_from(u32::from(character)).ok());
    let glyph = || SURROGATES.start.checked_add(code).filter(|code| SURROGATES.contains(code));
    unicode.or_else(glyph).unwrap_or(char::REPLACEMENT_CHARACTER as u16)
}

/// The reverse of [`to_portable`], in any font.
pub(in crate::draw::text) fn from_portable(font: &Font<'_>, portable: u16) -> u16 {
    match char::from_u32(portable.into()) {
        Some(character) => of(font, character),
        None => portable.wrapping_sub(SURROGATES.start),
    }
}
