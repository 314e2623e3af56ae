//! The terminal's character sets, which map bytes to characters, and its choice of glyph for a
//! character.

use super::Encoding;
use crate::font::{Font, cp437};

/// The VT100's line-drawing set (DEC Special Graphics), for the bytes `_` to `~`.
static LINES: &str = "\u{A0}◆▒␉␌␍␊°±░␋┘┐┌└┼⎺⎻─⎼⎽├┤┴┬│≤≥π≠£·";

/// Linux's substitutes for missing characters, where `Font::index_of` has none or a different one.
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

/// As in Linux, the private-use characters from U+F000 on select glyphs by their index.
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
    /// `SO` (shift out) has selected G1.
    shifted: bool,
    /// The set in use: G0 or G1, unless `CSI 11 m` or `CSI 12 m` has selected code page 437 since.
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

    /// Acts on `SO` if `out`, and otherwise on `SI`.
    pub fn shift(&mut self, out: bool) {
        let [first, second] = self.sets;
        self.shifted = out;
        self.active = if out { second } else { first };
    }

    /// Returns to the set that `SO` or `SI` chose.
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

/// The glyph for `character`, or a similar glyph.
pub(super) fn glyph(font: &Font<'_>, character: char) -> Option<u16> {
    if let Some(index @ ..DIRECT_GLYPHS) = u32::from(character).checked_sub(FIRST_DIRECT) {
        return (index < font.glyph_count().into()).then_some(index as u16);
    }
    if let Some(&(_, similar)) = LOOK_ALIKES.iter().find(|(wanted, _)| *wanted == character)
        && let Some(glyph) = font.exact_index_of(character).or_else(|| font.exact_index_of(similar))
    {
        return Some(glyph);
    }
    font.index_of(character)
}
