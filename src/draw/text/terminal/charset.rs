//! Which glyph a byte or a character shows.

use super::Encoding;
use crate::font::{Font, cp437};

/// The VT100's characters for the bytes from `_` on.
static LINES: &str = "\u{A0}◆▒␉␌␍␊°±░␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·";

/// What Linux shows for a character that the font lacks, where `Font::index_of` has no choice, or
/// another.
static LOOK_ALIKES: [(char, char); 14] = [
    ('¤', '☼'),
    ('¨', '"'),
    ('©', 'C'),
    ('\u{AD}', '-'),
    ('®', 'R'),
    ('¸', ','),
    ('Ð', 'D'),
    ('Ø', 'Φ'),
    ('ð', 'δ'),
    ('ø', 'φ'),
    ('\u{212A}', 'K'),
    ('\u{212B}', 'Å'),
    ('⎽', '_'),
    ('\u{F804}', '_'),
];

/// The characters that stand for the glyphs of the font, whatever those show.
const FIRST_DIRECT: u32 = 0xF000;
const DIRECT_GLYPHS: u32 = 0x200;

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Charset {
    Latin1,
    /// The VT100's line drawing.
    Lines,
    Cp437,
    /// A byte is the index of its glyph.
    Direct,
}

/// The sets G0 and G1, of which `SO` and `SI` choose one.
#[derive(Clone, Copy)]
pub(super) struct Charsets {
    sets: [Charset; 2],
    shifted: bool,
    /// The chosen set, unless `CSI 11 m` or `CSI 12 m` has come since.
    pub active: Charset,
}

impl Charsets {
    pub const fn of(encoding: Encoding) -> Self {
        let active = match encoding {
            Encoding::Utf8 => Charset::Latin1,
            Encoding::Cp437 => Charset::Cp437,
        };
        Self { sets: [active, Charset::Lines], shifted: false, active }
    }

    pub fn shift(&mut self, out: bool) {
        let [first, second] = self.sets;
        (self.shifted, self.active) = (out, if out { second } else { first });
    }

    /// Goes back to the chosen set.
    pub fn reactivate(&mut self) {
        self.shift(self.shifted);
    }

    /// Acts on `ESC (` or, for the `second` set, `ESC )`.
    pub fn designate(&mut self, second: bool, name: u8) {
        let [first_set, second_set] = &mut self.sets;
        let set = if second { second_set } else { first_set };
        *set = match name {
            b'B' => Charset::Latin1,
            b'0' => Charset::Lines,
            b'U' => Charset::Cp437,
            b'K' => Charset::Direct,
            _ => *set,
        };
        if second == self.shifted {
            self.reactivate();
        }
    }
}

impl Charset {
    pub fn character(self, byte: u8) -> char {
        let known = match (self, byte) {
            (Self::Cp437, _) => Some(cp437::to_char(byte)),
            (Self::Direct, _) => char::from_u32(FIRST_DIRECT + u32::from(byte)),
            (Self::Lines, b'+'..=b'.') => "→←↑↓".chars().nth((byte - b'+').into()),
            (Self::Lines, b'0') => Some('█'),
            (Self::Lines, b'_'..) => LINES.chars().nth((byte - b'_').into()),
            _ => None,
        };
        known.unwrap_or(byte.into())
    }
}

/// The glyph that shows `character`, or one like it.
pub(super) fn glyph(font: &Font<'_>, character: char) -> Option<u16> {
    if let Some(index @ ..DIRECT_GLYPHS) = u32::from(character).checked_sub(FIRST_DIRECT) {
        return Some(index as u16).filter(|&index| index < font.glyph_count());
    }
    let like = LOOK_ALIKES.iter().find(|(wanted, _)| *wanted == character);
    like.and_then(|&(_, like)| font.exact_index_of(character).or_else(|| font.exact_index_of(like)))
        .or_else(|| font.index_of(character))
}
