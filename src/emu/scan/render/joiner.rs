//! Joins pairs of 4-bit dots into 8-bit pixels, for two rare cases: text with AR10 bit 6 set, and
//! GR05 bit 6 without it. Ordinary 256-colour modes have faster loops in `graphics.rs`.

use crate::{
    emu::scan::{
        color::{Colors, lookup},
        fetch::Content,
    },
    frame::Pixel,
};

/// How many dots are processed at a time. It is small to save kernel stack.
const RUN: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct NibbleJoiner<'a> {
    colors: &'a Colors,
    /// Whether each pixel is held for two dots. If not, a new one starts at every dot.
    holds: bool,
}

impl<'a> NibbleJoiner<'a> {
    /// Returns `None` if the mode does not need this step.
    pub fn of(content: Content, colors: &'a Colors) -> Option<Self> {
        match content {
            Content::EightBitText => Some(Self { colors, holds: true }),
            Content::HalfShifted => Some(Self { colors, holds: false }),
            _ => None,
        }
    }

    /// Draws the dots from `x` on. `values` fills a buffer with 4-bit values, starting at a given
    /// dot. The left dot of each pair is the high nibble.
    #[inline(never)]
    pub fn draw(&self, mut x: u16, out: &mut [Pixel], values: &dyn Fn(u16, &mut [Pixel])) {
        let start_of = |dot: u16| if self.holds { dot & !1 } else { dot };
        for run in out.chunks_mut(RUN) {
            let (first, mut nibbles) = (start_of(x), [Pixel(0); RUN + 2]);
            values(first, &mut nibbles);
            for dot in run {
                let from = nibbles.get(usize::from(start_of(x).wrapping_sub(first))..);
                if let Some([high, low, ..]) = from {
                    *dot = lookup(self.colors, (high.0 << 4 | low.0) as u8);
                }
                x = x.wrapping_add(1);
            }
        }
    }
}
