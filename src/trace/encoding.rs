//! Turns UTF-16, which Windows shells write, into UTF-8 as it streams in.

use crate::encoding::Encoding;
use std::{
    io::{self, Read},
    vec::Vec,
};

const CHUNK: usize = 64 * 1024;

#[derive(Debug)]
pub(super) struct Decoder<R> {
    input: R,
    encoding: Option<Encoding>,
    raw: Vec<u8>,
    /// How much of `raw` is read and not yet passed on.
    held: usize,
}

impl<R: Read> Decoder<R> {
    pub(super) fn new(input: R) -> Self {
        Self { input, encoding: None, raw: std::vec![0; CHUNK], held: 0 }
    }

    /// Appends what one read gives, so that a pipe is never waited on for more than it has.
    /// Returns `false` at the end of the input.
    pub(super) fn read_into(&mut self, text: &mut Vec<u8>) -> io::Result<bool> {
        let count = match self.input.read(self.raw.get_mut(self.held..).unwrap_or_default()) {
            Err(error) if error.kind() == io::ErrorKind::Interrupted => return Ok(true),
            result => result?,
        };
        let raw = self.raw.get(..self.held + count).unwrap_or_default();
        self.encoding = self.encoding.or(Encoding::of(raw));
        let rest = match self.encoding {
            // At the end, half a unit is passed on as it is, for the parser to refuse.
            _ if count == 0 => {
                text.extend_from_slice(raw);
                None
            }
            Some(Encoding::Bytes) => {
                text.extend_from_slice(raw);
                None
            }
            Some(Encoding::Utf16(unit)) => {
                let (units, rest) = raw.as_chunks();
                for decoded in char::decode_utf16(units.iter().map(|pair| unit(*pair))) {
                    let character = decoded.unwrap_or(char::REPLACEMENT_CHARACTER);
                    text.extend_from_slice(character.encode_utf8(&mut [0; 4]).as_bytes());
                }
                rest.first().copied()
            }
            None => raw.first().copied(),
        };
        self.held = usize::from(rest.is_some());
        if let (Some(byte), Some(first)) = (rest, self.raw.first_mut()) {
            *first = byte;
        }
        Ok(count > 0)
    }
}
