//! Unpacks gzip as it streams in, and names the other packings.

use core::panic::AssertUnwindSafe;
use flate2::read::MultiGzDecoder;
use std::{
    boxed::Box,
    format,
    io::{self, Chain, Cursor, Read},
    vec::Vec,
};

const GZIP: &[u8] = b"\x1F\x8B";
/// How each packed file starts, and the program that unpacks it to a pipe.
const OTHERS: [(&[u8], &str, &str); 4] = [
    (b"\xFD7zXZ", "xz", "xzcat"),
    (b"\x28\xB5\x2F\xFD", "zstd", "zstdcat"),
    (b"BZh", "bzip2", "bzcat"),
    (b"PK\x03\x04", "zip", "unzip -p"),
];

/// The bytes that were read to tell the packing, and then the rest.
type Whole<R> = Chain<Cursor<Vec<u8>>, R>;

#[derive(Debug)]
pub(super) enum Unpacker<R> {
    Unread(R),
    Plain(Whole<R>),
    /// The decoder may keep an `io::Error`, which no panic can leave half changed.
    Gzip(Box<AssertUnwindSafe<MultiGzDecoder<Whole<R>>>>),
    Refused,
}

impl<R: Read> Unpacker<R> {
    /// Reads on only while the bytes could start a packed file, so a pipe is not waited on.
    fn open(mut input: R) -> io::Result<Self> {
        let marks = || OTHERS.iter().map(|(mark, ..)| *mark).chain([GZIP]);
        let mut start = Vec::new();
        while marks().any(|mark| mark.len() > start.len() && mark.starts_with(&start))
            && input.by_ref().take(1).read_to_end(&mut start)? > 0
        {}
        if let Some((_, name, tool)) = OTHERS.iter().find(|(mark, ..)| *mark == start) {
            let cause = format!("this is packed with {name}: use gzip, or pipe it in with {tool}");
            return Err(io::Error::new(io::ErrorKind::InvalidData, cause));
        }
        let gzip = start == GZIP;
        let whole = Cursor::new(start).chain(input);
        Ok(if gzip {
            Self::Gzip(Box::new(AssertUnwindSafe(MultiGzDecoder::new(whole))))
        } else {
            Self::Plain(whole)
        })
    }
}

impl<R: Read> Read for Unpacker<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(whole) => whole.read(into),
            Self::Gzip(decoder) => decoder.read(into).map_err(damaged),
            Self::Refused => Ok(0),
            Self::Unread(_) => {
                if let Self::Unread(input) = core::mem::replace(self, Self::Refused) {
                    *self = Self::open(input)?;
                }
                self.read(into)
            }
        }
    }
}

fn damaged(error: io::Error) -> io::Error {
    use io::ErrorKind::{InvalidData, InvalidInput, UnexpectedEof};
    match error.kind() {
        UnexpectedEof => io::Error::new(UnexpectedEof, "the gzip data is cut short"),
        InvalidData | InvalidInput => {
            io::Error::new(InvalidData, format!("the gzip data is damaged: {error}"))
        }
        _ => error,
    }
}
