//! A map of the memory that has been written.

/// Each bit of the map stands for this many plane offsets.
const BLOCK: u32 = 64;

#[derive(Clone, Copy, Default)]
pub struct Written {
    /// Blocks 64 K apart share a bit.
    blocks: [u32; 32],
    /// A bit for each plane that was open to a write.
    pub planes: u8,
    /// The lowest offset, inverted so that all starts as zeros, and the highest.
    not_first: u32,
    last: u32,
}

impl Written {
    #[inline]
    pub fn mark(&mut self, first: u32, last: u32, planes: u8) {
        self.planes |= planes;
        (self.not_first, self.last) = (self.not_first.max(!first), self.last.max(last));
        for block in first / BLOCK..=last / BLOCK {
            if let Some(bits) = self.blocks.get_mut(block as usize / 32 % 32) {
                *bits |= 1 << (block % 32);
            }
        }
    }

    /// The lowest and the highest offset, if any was written.
    pub fn offsets(&self) -> Option<(u32, u32)> {
        (self.planes != 0).then_some((!self.not_first, self.last))
    }

    pub fn has(&self, offset: u32) -> bool {
        let block = offset / BLOCK;
        self.blocks.get(block as usize / 32 % 32).is_some_and(|bits| bits >> (block % 32) & 1 != 0)
    }
}
