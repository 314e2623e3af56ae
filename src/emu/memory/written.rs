//! A map of the memory that has been written.

/// Each bit of the map stands for this many plane offsets.
const BLOCK: u32 = 64;

#[derive(Clone, Copy, Default)]
pub struct Written {
    /// Blocks 64 K apart share a bit.
    blocks: [u32; 32],
    /// A bit for each plane that was open to a write.
    pub planes: u8,
}

impl Written {
    #[inline]
    pub fn mark(&mut self, first: u32, last: u32, planes: u8) {
        self.planes |= planes;
        for block in first / BLOCK..=last / BLOCK {
            if let Some(bits) = self.blocks.get_mut(block as usize / 32 % 32) {
                *bits |= 1 << (block % 32);
            }
        }
    }

    pub fn has(&self, offset: u32) -> bool {
        let block = offset / BLOCK;
        self.blocks.get(block as usize / 32 % 32).is_some_and(|bits| bits >> (block % 32) & 1 != 0)
    }
}
