//! Turns video memory into the pixels of one scan line. `line.rs` is the entry point.

#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx2;
mod graphics;
mod joiner;
pub mod line;
pub mod text;

use crate::emu::blocks::graphics::Word;

/// Yields every `step`th word of `memory`, starting at index `at`.
#[derive(Clone, Copy)]
struct Words<'a> {
    memory: &'a [Word],
    at: usize,
    step: usize,
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a Word;

    #[inline]
    fn next(&mut self) -> Option<&'a Word> {
        let word = self.memory.get(self.at)?;
        self.at = self.at.wrapping_add(self.step);
        Some(word)
    }
}
