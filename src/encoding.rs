//! How a text file is encoded. Windows shells and editors write UTF-16.

#[derive(Clone, Copy, Debug)]
pub(crate) enum Encoding {
    /// UTF-8, or any code page.
    Bytes,
    /// UTF-16, and how two bytes make a unit.
    Utf16(fn([u8; 2]) -> u16),
}

impl Encoding {
    /// The encoding of a file that starts with a byte order mark or with ASCII. It takes two bytes
    /// to tell.
    pub fn of(start: &[u8]) -> Option<Self> {
        match start {
            [0xFF, 0xFE, ..] | [1..=0x7F, 0, ..] => Some(Self::Utf16(u16::from_le_bytes)),
            [0xFE, 0xFF, ..] | [0, 1..=0x7F, ..] => Some(Self::Utf16(u16::from_be_bytes)),
            [_, _, ..] => Some(Self::Bytes),
            _ => None,
        }
    }
}
