//! The source of a bulk write to video memory: a byte slice, or one repeated value. The trait lets
//! `path.rs` use the same loops for both.

use crate::emu::blocks::graphics::Word;
use core::{iter, ops::Range};

/// The bytes of a write. Each `range` counts bytes from the start of the write.
pub trait Data: Copy {
    fn len(self) -> u32;

    fn bytes(self, range: Range<u32>) -> impl Iterator<Item = u8>;

    /// Like `bytes`, in groups of four.
    fn words(self, range: Range<u32>) -> impl Iterator<Item = Word>;
}

impl Data for &[u8] {
    #[inline]
    fn len(self) -> u32 {
        <[u8]>::len(self).try_into().unwrap_or(u32::MAX)
    }

    #[inline]
    fn bytes(self, range: Range<u32>) -> impl Iterator<Item = u8> {
        part(self, range).iter().copied()
    }

    #[inline]
    fn words(self, range: Range<u32>) -> impl Iterator<Item = Word> {
        part(self, range).as_chunks().0.iter().copied()
    }
}

#[inline]
fn part(bytes: &[u8], range: Range<u32>) -> &[u8] {
    bytes.get(range.start as usize..range.end as usize).unwrap_or_default()
}

/// One value, `len` times.
#[derive(Clone, Copy)]
pub struct Fill {
    pub len: u32,
    pub value: u8,
}

impl Data for Fill {
    #[inline]
    fn len(self) -> u32 {
        self.len
    }

    #[inline]
    fn bytes(self, range: Range<u32>) -> impl Iterator<Item = u8> {
        range.map(move |_| self.value)
    }

    #[inline]
    fn words(self, range: Range<u32>) -> impl Iterator<Item = Word> {
        iter::repeat_n([self.value; 4], range.len() / 4)
    }
}
