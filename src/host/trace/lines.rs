//! Splits a stream into lines, in bounded memory.

use super::{Cause, MAX_LINE, TextReader};
use core::ops::Range;
use std::{
    io::{BufRead, BufReader, ErrorKind, Read},
    vec::Vec,
};

const CHUNK: usize = 64 << 10;

/// Lines that end in LF, CRLF or CR.
#[derive(Debug)]
pub(super) struct Lines<R> {
    input: BufReader<TextReader<R>>,
    text: Vec<u8>,
    current: Range<usize>,
    /// Where the next line starts in `text`.
    next: usize,
    number: u64,
    after_cr: bool,
    /// The rest of a line that was refused as too long is still to come.
    overlong: bool,
    ended: bool,
    /// Whether a NUL has been read. Most input has none, and its lines need no search.
    has_nuls: bool,
}

impl<R: Read> Lines<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            input: BufReader::with_capacity(CHUNK, TextReader::new(input)),
            text: Vec::new(),
            current: 0..0,
            next: 0,
            number: 0,
            after_cr: false,
            overlong: false,
            ended: false,
            has_nuls: false,
        }
    }

    /// The number of the current line, counted from 1.
    pub(super) fn number(&self) -> u64 {
        self.number
    }

    /// The current line, without its ending.
    pub(super) fn current(&self) -> &[u8] {
        self.text.get(self.current.clone()).unwrap_or_default()
    }

    /// Moves to the next line. Returns `false` if there is none.
    pub(super) fn advance(&mut self) -> Result<bool, Cause> {
        self.number += 1;
        let mut searched = self.next;
        loop {
            let unsearched = self.text.get(searched..).unwrap_or_default();
            let end = match memchr::memchr2(b'\n', b'\r', unsearched) {
                Some(offset) => searched + offset,
                None if self.ended && self.next >= self.text.len() => return Ok(false),
                None if self.ended => self.text.len(),
                None => {
                    searched = self.refill()?;
                    continue;
                }
            };
            let ending = self.text.get(end).copied();
            self.current = self.next..end;
            (self.next, searched) = (end + 1, end + 1);
            if self.has_nuls {
                self.drop_nuls();
            }
            let second_half = self.after_cr && ending == Some(b'\n') && self.current.is_empty();
            self.after_cr = ending == Some(b'\r');
            if core::mem::take(&mut self.overlong) || second_half {
                continue;
            }
            if self.current.len() > MAX_LINE {
                return Err(Cause::LineTooLong);
            }
            self.blank_invisible();
            return Ok(true);
        }
    }

    /// Drops what is done with and reads more. Returns where the new text starts.
    fn refill(&mut self) -> Result<usize, Cause> {
        self.text.drain(..self.next);
        self.next = 0;
        if self.text.len() > MAX_LINE {
            self.text.clear();
            self.after_cr = false;
            if !core::mem::replace(&mut self.overlong, true) {
                return Err(Cause::LineTooLong);
            }
        }
        let start = self.text.len();
        // One read, so that a pipe is never waited on for more than it has.
        match self.input.fill_buf() {
            Ok(more) => {
                self.ended = more.is_empty();
                self.has_nuls |= memchr::memchr(0, more).is_some();
                self.text.extend_from_slice(more);
                self.input.consume(self.text.len() - start);
            }
            Err(error) if error.kind() == ErrorKind::Interrupted => {}
            Err(error) => {
                self.ended = true;
                return Err(Cause::Io(error));
            }
        }
        Ok(start)
    }

    /// Passes over single NULs, so ASCII that was saved as UTF-16 needs no byte order mark. A line
    /// with a run of them is left for the parser to refuse.
    fn drop_nuls(&mut self) {
        let line = self.text.get_mut(self.current.clone()).unwrap_or_default();
        if memchr::memchr(0, line).is_none() || line.windows(2).any(|pair| pair == [0, 0]) {
            return;
        }
        let kept: Vec<u8> = line.iter().copied().filter(|byte| *byte != 0).collect();
        line.iter_mut().zip(&kept).for_each(|(to, from)| *to = *from);
        self.current.end = self.current.start + kept.len();
    }

    /// Makes spaces of byte order marks, and of the invisible characters that pasting brings.
    fn blank_invisible(&mut self) {
        let mut rest = self.text.get_mut(self.current.clone()).unwrap_or_default();
        if rest.is_ascii() {
            return;
        }
        while !rest.is_empty() {
            let marks = ["\u{FEFF}", "\u{A0}", "\u{200B}", "\u{202F}"];
            let mark = marks.iter().find(|mark| rest.starts_with(mark.as_bytes()));
            let (start, tail) = rest.split_at_mut(mark.map_or(1, |mark| mark.len()));
            if mark.is_some() {
                start.fill(b' ');
            }
            rest = tail;
        }
    }
}
