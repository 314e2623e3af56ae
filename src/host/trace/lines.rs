//! Splits a trace into lines with bounded memory, and removes the invisible characters that editors
//! add.

use super::{Cause, MAX_LINE, TextReader};
use core::ops::Range;
use std::{
    io::{BufRead, BufReader, ErrorKind, Read},
    vec::Vec,
};

const READ_SIZE: usize = 64 << 10;

/// Reads lines that end in LF, CRLF or CR.
#[derive(Debug)]
pub(super) struct Lines<R> {
    input: BufReader<TextReader<R>>,
    text: Vec<u8>,
    current: Range<usize>,
    /// Where the next line starts in `text`.
    next: usize,
    number: u64,
    after_cr: bool,
    /// Whether the rest of an overlong line, already reported, still has to be skipped.
    skipping_long_line: bool,
    ended: bool,
    /// Whether any NUL has been read. Most input has none, which saves a search of each line.
    has_nuls: bool,
}

impl<R: Read> Lines<R> {
    pub(super) fn new(input: R) -> Self {
        Self {
            input: BufReader::with_capacity(READ_SIZE, TextReader::new(input)),
            text: Vec::new(),
            current: 0..0,
            next: 0,
            number: 0,
            after_cr: false,
            skipping_long_line: false,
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
            self.next = end + 1;
            searched = self.next;
            if self.has_nuls {
                self.drop_nuls();
            }
            let is_lf_of_crlf = self.after_cr && ending == Some(b'\n') && self.current.is_empty();
            self.after_cr = ending == Some(b'\r');
            if core::mem::take(&mut self.skipping_long_line) || is_lf_of_crlf {
                continue;
            }
            if self.current.len() > MAX_LINE {
                return Err(Cause::LineTooLong);
            }
            self.blank_invisible();
            return Ok(true);
        }
    }

    /// Discards the finished lines and reads more input. Returns the offset of the new text.
    fn refill(&mut self) -> Result<usize, Cause> {
        self.text.drain(..self.next);
        self.next = 0;
        if self.text.len() > MAX_LINE {
            self.text.clear();
            self.after_cr = false;
            if !core::mem::replace(&mut self.skipping_long_line, true) {
                return Err(Cause::LineTooLong);
            }
        }
        let start = self.text.len();
        // Read only once, so that this never waits on a pipe that has already delivered a line.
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

    /// Removes single NULs, so that ASCII saved as UTF-16 without a byte order mark still parses. A
    /// line with consecutive NULs is left unchanged, for the parser to reject.
    fn drop_nuls(&mut self) {
        let line = self.text.get_mut(self.current.clone()).unwrap_or_default();
        if memchr::memchr(0, line).is_none() || line.windows(2).any(|pair| pair == [0, 0]) {
            return;
        }
        let kept: Vec<u8> = line.iter().copied().filter(|byte| *byte != 0).collect();
        line.iter_mut().zip(&kept).for_each(|(to, from)| *to = *from);
        self.current.end = self.current.start + kept.len();
    }

    /// Replaces byte order marks, and the no-break and zero-width spaces of pasted text, with spaces.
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
