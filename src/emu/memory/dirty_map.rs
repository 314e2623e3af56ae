//! A coarse bitmap of the video memory written since the last redraw. It lets the software-rendered
//! card redraw only what changed.

/// Each bit of the map stands for this many plane offsets.
const BLOCK: u32 = 64;

#[derive(Clone, Copy, Default)]
pub struct DirtyMap {
    /// One bit for each block. Offsets that are 64 KiB apart share a bit.
    blocks: [u32; 32],
    /// A bit for each plane that may have been written.
    pub planes: u8,
    /// The lowest offset written, inverted so that the default of 0 means none. `last` is the
    /// highest.
    first_inverted: u32,
    last: u32,
}

impl DirtyMap {
    #[inline]
    pub fn mark(&mut self, first: u32, last: u32, planes: u8) {
        self.planes |= planes;
        self.first_inverted = self.first_inverted.max(!first);
        self.last = self.last.max(last);
        for block in first / BLOCK..=last / BLOCK {
            if let Some(bits) = self.blocks.get_mut(block as usize / 32 % 32) {
                *bits |= 1 << (block % 32);
            }
        }
    }

    /// The lowest and the highest offset, if any was written.
    pub fn offsets(&self) -> Option<(u32, u32)> {
        (self.planes != 0).then_some((!self.first_inverted, self.last))
    }

    pub fn has(&self, offset: u32) -> bool {
        let block = offset / BLOCK;
        self.blocks.get(block as usize / 32 % 32).is_some_and(|bits| bits >> (block % 32) & 1 != 0)
    }
}
