//! A trace means the same however an editor or a shell saved it.

use crate::trace::commands;
use std::io::{self, Read};

const CLEAN: &str = "outw 0x3c4 0x0f02\ninb 0x3cc = 0x63\nwrite 0xb8000 2 0x48ae\n";

/// Gives a byte at a time, as a slow pipe may.
struct Drip<'a>(&'a [u8]);

impl Read for Drip<'_> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(&mut into[..1])
    }
}

#[test]
fn every_spelling_in_every_encoding() {
    let spellings = [
        CLEAN.to_owned(),
        CLEAN.to_uppercase(),
        CLEAN.trim_end().to_owned(),
        CLEAN.replace('\n', "\r\n"),
        CLEAN.replace('\n', "\r"),
        CLEAN.replace('\n', "  \n\n\t\n "),
        CLEAN.replace('\n', "# Grüße 🙂\n"),
        CLEAN.replace(' ', "\t"),
        CLEAN.replace(' ', "\u{A0}"),
        CLEAN.replace(" = ", "="),
        CLEAN.replace("0x3c4 0x0f02", "964 3842").replace("0xb8000", "753664"),
        format!("{CLEAN}\x1a"),
    ];
    for text in spellings.iter().flat_map(|text| [text.clone(), format!("\u{FEFF}{text}")]) {
        let utf16 = |order: fn(u16) -> [u8; 2]| text.encode_utf16().flat_map(order).collect();
        let files = [text.clone().into_bytes(), utf16(u16::to_le_bytes), utf16(u16::to_be_bytes)];
        // With no byte order mark, UTF-16 can hold other characters than ASCII only in comments.
        let is_unmarked = text.contains('\u{A0}') && !text.starts_with('\u{FEFF}');
        for bytes in files.iter().take(if is_unmarked { 1 } else { 3 }) {
            assert_eq!(commands(&bytes[..]).unwrap(), Vec::from_iter(CLEAN.lines()), "{text:?}");
            assert_eq!(commands(Drip(bytes)).unwrap(), Vec::from_iter(CLEAN.lines()), "{text:?}");
        }
    }
}

#[test]
fn lines_are_counted_alike_with_any_ending() {
    for ending in ["\n", "\r\n", "\r"] {
        let text = "inb 1\n\n# note\nbad".replace('\n', ending);
        assert_eq!(commands(Drip(text.as_bytes())).unwrap_err().line, 4);
        let utf16: Vec<_> = text.encode_utf16().flat_map(u16::to_le_bytes).collect();
        assert_eq!(commands(&utf16[..]).unwrap_err().line, 4);
    }
}
