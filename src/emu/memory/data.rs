//! What the processor writes in one run.

use crate::emu::blocks::graphics::Word;
use core::{iter, ops::Range};

/// Bytes by their place in the run.
pub trait Data: Copy {
    fn len(self) -> u32;

    fn bytes(self, places: Range<u32>) -> impl Iterator<Item = u8>;

    /// The same, four at a time.
    fn words(self, places: Range<u32>) -> impl Iterator<Item = Word>;
}

impl Data for &[u8] {
    #[inline(always)]
    fn len(self) -> u32 {
        <[u8]>::len(self).try_into().unwrap_or(u32::MAX)
    }

    #[inline(always)]
    fn bytes(self, places: Range<u32>) -> impl Iterator<Item = u8> {
        part(self, places).iter().copied()
    }

    #[inline(always)]
    fn words(self, places: Range<u32>) -> impl Iterator<Item = Word> {
        part(self, places).as_chunks().0.iter().copied()
    }
}

#[inline(always)]
fn part(bytes: &[u8], places: Range<u32>) -> &[u8] {
    bytes.get(places.start as usize..places.end as usize).unwrap_or_default()
}

/// One value, `len` times.
#[derive(Clone, Copy)]
pub struct Fill {
    pub len: u32,
    pub value: u8,
}

impl Data for Fill {
    #[inline(always)]
    fn len(self) -> u32 {
        self.len
    }

    #[inline(always)]
    fn bytes(self, places: Range<u32>) -> impl Iterator<Item = u8> {
        places.map(move |_| self.value)
    }

    #[inline(always)]
    fn words(self, places: Range<u32>) -> impl Iterator<Item = Word> {
        iter::repeat_n([self.value; 4], places.len() / 4)
    }
}
