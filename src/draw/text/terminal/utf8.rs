//! The terminal's UTF-8 decoder. It takes one byte at a time, because a write may end in the middle
//! of a character.

/// The result of decoding one byte.
pub(super) enum Decoded {
    Nothing,
    /// A complete character, or the replacement character if the bytes were malformed.
    Character(char),
    /// The previous character was incomplete. Pass this byte in again.
    CutShort,
}

/// As in Linux, a malformed sequence gives one replacement character, however long it is.
pub(super) struct Decoder {
    code: u32,
    /// The length of the current character in bytes, and how many of those are still to come.
    len: u8,
    left: u8,
}

impl Decoder {
    pub const NEW: Self = Self { code: 0, len: 0, left: 0 };

    pub fn advance(&mut self, byte: u8) -> Decoded {
        // A first byte has as many leading ones as the character has bytes. Later bytes have one.
        match (byte.leading_ones() as u8, self.left) {
            (0, 0) => return Decoded::Character(byte.into()),
            (len @ 2..=6, 0) => {
                *self = Self { code: (byte & 0x7F >> len).into(), len, left: len - 1 }
            }
            (_, 0) => return Decoded::Character(char::REPLACEMENT_CHARACTER),
            (1, _) => {
                self.code = self.code << 6 | u32::from(byte & 0x3F);
                self.left -= 1;
            }
            _ => {
                self.left = 0;
                return Decoded::CutShort;
            }
        }
        if self.left > 0 {
            return Decoded::Nothing;
        }
        match char::from_u32(self.code) {
            // An overlong encoding is malformed.
            Some(character) if character.len_utf8() == self.len.into() => {
                Decoded::Character(character)
            }
            _ => Decoded::Character(char::REPLACEMENT_CHARACTER),
        }
    }
}
