//! UTF-8, a byte at a time.

/// What a byte completes.
pub(super) enum Decoded {
    Nothing,
    /// The replacement character, if its bytes were malformed.
    Character(char),
    /// The character before was cut short, and this byte is still to be decoded.
    CutShort,
}

/// As in Linux, a malformed character is one stand-in for all the bytes that its first announced.
pub(super) struct Decoder {
    code: u32,
    /// The bytes that the character has, and that are still to come.
    len: u8,
    left: u8,
}

impl Decoder {
    pub const NEW: Self = Self { code: 0, len: 0, left: 0 };

    pub fn advance(&mut self, byte: u8) -> Decoded {
        match (byte.leading_ones() as u8, self.left) {
            (0, 0) => return Decoded::Character(byte.into()),
            (len @ 2..=6, 0) => {
                *self = Self { code: (byte & 0x7F >> len).into(), len, left: len - 1 }
            }
            (_, 0) => return Decoded::Character(char::REPLACEMENT_CHARACTER),
            (1, _) => {
                (self.code, self.left) = (self.code << 6 | u32::from(byte & 0x3F), self.left - 1)
            }
            _ => {
                self.left = 0;
                return Decoded::CutShort;
            }
        }
        if self.left > 0 {
            return Decoded::Nothing;
        }
        let shortest =
            char::from_u32(self.code).filter(|found| found.len_utf8() == self.len.into());
        Decoded::Character(shortest.unwrap_or(char::REPLACEMENT_CHARACTER))
    }
}
