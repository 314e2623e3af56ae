//! A ROM while it is being filled: the compiled code, called its core, and tables that are added behind it.

use super::{Error, MAX_LEN, layout::Field};
use alloc::vec::Vec;
use core::ops::Range;

/// The length in an option ROM's header, and its unit.
const HEADER_BLOCKS: Field<u8, 2> = Field(core::marker::PhantomData);
const BLOCK_LEN: usize = 512;
/// Erased EPROM cells.
const PADDING: u8 = 0xFF;

/// Stores a field in a table.
pub fn put<T: Into<u32>, const AT: u16>(table: &mut [u8], field: Field<T, AT>, value: T) {
    let (at, len) = field.range();
    let bytes = table.iter_mut().skip(at.into()).take(len.into());
    bytes.zip(value.into().to_le_bytes()).for_each(|(byte, value)| *byte = value);
}

pub fn word_bytes(words: &[u16]) -> Vec<u8> {
    words.iter().flat_map(|word| word.to_le_bytes()).collect()
}

pub struct Image {
    pub bytes: Vec<u8>,
    /// The tables so far.
    tables: Vec<Range<usize>>,
    /// Unused parts of tables.
    gaps: Vec<Range<usize>>,
}

impl Image {
    pub fn new(core: &[u8]) -> Self {
        Self { bytes: core.into(), tables: Vec::new(), gaps: Vec::new() }
    }

    pub fn set<T: Into<u32>, const AT: u16>(&mut self, field: Field<T, AT>, value: T) {
        put(&mut self.bytes, field, value);
    }

    /// The offset of the next table that is [appended](Self::append).
    pub fn end(&self) -> u16 {
        self.bytes.len() as u16
    }

    /// Adds a table at the end.
    pub fn append(&mut self, table: &[u8]) -> u16 {
        let start = self.bytes.len();
        self.bytes.extend(table);
        self.tables.push(start..self.bytes.len());
        start as u16
    }

    /// Reserves the first gap that has room for a table, or else room at the end.
    pub fn reserve(&mut self, len: usize) -> Range<usize> {
        let Some(gap) = self.gaps.iter_mut().find(|gap| gap.len() >= len) else {
            self.bytes.resize(self.bytes.len() + len, 0);
            return self.bytes.len() - len..self.bytes.len();
        };
        gap.start += len;
        gap.start - len..gap.start
    }

    /// Fills reserved room, and returns its offset.
    pub fn fill(&mut self, place: Range<usize>, table: &[u8]) -> u16 {
        self.bytes.splice(place.clone(), table.iter().copied());
        self.tables.push(place.clone());
        place.start as u16
    }

    /// Adds room at the end, which later tables may fill.
    pub fn append_gap(&mut self, len: usize) {
        let start = self.bytes.len();
        self.bytes.resize(start + len, 0);
        match self.gaps.last_mut() {
            Some(gap) if gap.end == start => gap.end += len,
            _ => self.gaps.push(start..start + len),
        }
    }

    /// Adds a table, unless an earlier one ends with the same bytes. Returns its offset.
    pub fn add(&mut self, table: &[u8]) -> u16 {
        let ends_with_table = |known: &&Range<usize>| {
            self.bytes.get((*known).clone()).is_some_and(|it| it.ends_with(table))
        };
        if let Some(known) = self.tables.iter().find(ends_with_table) {
            return (known.end - table.len()) as u16;
        }
        let place = self.reserve(table.len());
        self.fill(place, table)
    }

    pub fn add_words(&mut self, words: &[u16]) -> u16 {
        self.add(&word_bytes(words))
    }

    /// Pads the ROM to the size of an EPROM, and gives it its length and checksum. Also returns
    /// how much of it is used.
    pub fn finish(mut self) -> Result<(Vec<u8>, usize), Error> {
        let used = self.bytes.len() + 1;
        if used > MAX_LEN {
            return Err(Error::TooLarge(used));
        }
        let len = if used > MAX_LEN / 2 { MAX_LEN } else { MAX_LEN / 2 };
        self.bytes.resize(len - 1, PADDING);
        self.set(HEADER_BLOCKS, (len / BLOCK_LEN) as u8);
        let sum = self.bytes.iter().fold(0, |sum: u8, byte| sum.wrapping_add(*byte));
        self.bytes.push(sum.wrapping_neg());
        Ok((self.bytes, used))
    }
}
