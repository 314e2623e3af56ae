//! Makes pixels of eight bits from dots of four, in the modes that have no loop of their own.

use crate::{
    emu::scan::{
        color::{Colors, pick},
        fetch::Content,
    },
    frame::Pixel,
};

/// The dots that are assembled at a time. It is small for the sake of a kernel's stack.
const RUN: usize = 32;

#[derive(Clone, Copy)]
pub(super) struct Assembler<'a> {
    colors: &'a Colors,
    /// Whether each pixel is held for two dots. If not, a new one starts at every dot.
    holds: bool,
}

impl<'a> Assembler<'a> {
    /// `None` if the content needs none.
    pub fn of(content: Content, colors: &'a Colors) -> Option<Self> {
        match content {
            Content::EightBitText => Some(Self { colors, holds: true }),
            Content::HalfShifted => Some(Self { colors, holds: false }),
            _ => None,
        }
    }

    /// Draws the dots from `x` on. `values` gives the 4-bit values from any dot on. The left dot
    /// of each two is the high nibble.
    #[inline(never)]
    pub fn draw(&self, mut x: u16, out: &mut [Pixel], values: &dyn Fn(u16, &mut [Pixel])) {
        let start_of = |dot: u16| if self.holds { dot & !1 } else { dot };
        for run in out.chunks_mut(RUN) {
            let (first, mut nibbles) = (start_of(x), [Pixel(0); RUN + 2]);
            values(first, &mut nibbles);
            for dot in run {
                let from = nibbles.get(usize::from(start_of(x).wrapping_sub(first))..);
                if let Some([high, low, ..]) = from {
                    *dot = pick(self.colors, (high.0 << 4 | low.0) as u8);
                }
                x = x.wrapping_add(1);
            }
        }
    }
}
