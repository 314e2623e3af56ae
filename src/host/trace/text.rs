//! Decompresses gzip and decodes UTF-16 while a text file is read, for traces and other text inputs.

use encoding_rs_io::{DecodeReaderBytes, DecodeReaderBytesBuilder};
use flate2::read::MultiGzDecoder;
use std::{
    boxed::Box,
    format,
    io::{self, Chain, Cursor, Read},
    vec::Vec,
};

/// The first bytes of a gzip file: the signature, and the code for deflate (RFC 1952).
const GZIP: &[u8] = b"\x1F\x8B\x08";

/// Reads a text file as UTF-8. It decompresses gzip, converts UTF-16 that has a byte order mark,
/// and drops the mark. All other bytes pass through unchanged.
///
/// ```
/// use chips_vga::trace::TextReader;
///
/// assert_eq!(std::io::read_to_string(TextReader::new(&b"\xFF\xFEO\0K\0"[..]))?, "OK");
/// # Ok::<(), std::io::Error>(())
/// ```
#[derive(Debug)]
pub struct TextReader<R>(DecodeReaderBytes<Decompressor<R>, Vec<u8>>);

impl<R: Read> TextReader<R> {
    /// A reader at the start of `input`.
    pub fn new(input: R) -> Self {
        let mut decoder = DecodeReaderBytesBuilder::new();
        Self(decoder.utf8_passthru(true).strip_bom(true).build(Decompressor::Unread(input)))
    }

    /// A reader for text in an 8-bit code page. It only decompresses, because there the bytes of a
    /// byte order mark are ordinary characters.
    pub fn code_page(input: R) -> Self {
        Self(DecodeReaderBytesBuilder::new().bom_sniffing(false).build(Decompressor::Unread(input)))
    }
}

impl<R: Read> Read for TextReader<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        self.0.read(into)
    }
}

/// The bytes that were read to look for the signature, and then the rest.
type Rejoined<R> = Chain<Cursor<Vec<u8>>, R>;

/// Decides at the first read whether the input is gzip, so that creating a reader cannot block or fail.
#[derive(Debug)]
enum Decompressor<R> {
    Unread(R),
    Plain(Rejoined<R>),
    Gzip(Box<MultiGzDecoder<Rejoined<R>>>),
    Failed,
}

impl<R: Read> Decompressor<R> {
    fn open(mut input: R) -> io::Result<Self> {
        let mut start = Vec::new();
        input.by_ref().take(GZIP.len() as u64).read_to_end(&mut start)?;
        let is_gzip = start == GZIP;
        let rejoined = Cursor::new(start).chain(input);
        Ok(if is_gzip {
            Self::Gzip(Box::new(MultiGzDecoder::new(rejoined)))
        } else {
            Self::Plain(rejoined)
        })
    }
}

impl<R: Read> Read for Decompressor<R> {
    fn read(&mut self, into: &mut [u8]) -> io::Result<usize> {
        match self {
            Self::Plain(rejoined) => rejoined.read(into),
            Self::Gzip(decoder) => decoder.read(into).map_err(damaged),
            Self::Failed => Ok(0),
            Self::Unread(_) => {
                if let Self::Unread(input) = core::mem::replace(self, Self::Failed) {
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
