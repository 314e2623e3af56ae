//! Video memory, as the shift registers meet it.

use crate::emu::blocks::graphics::Word;

/// The words of a run of characters.
#[derive(Clone, Copy)]
pub(super) struct Words<'a> {
    pub memory: &'a [Word],
    pub at: usize,
    pub step: usize,
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a Word;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a Word> {
        let word = self.memory.get(self.at)?;
        self.at = self.at.wrapping_add(self.step);
        Some(word)
    }
}
