//! The innermost drawing loops, which read and write video memory.
//!
//! All other drawing code is compiled once, over `dyn Bus`. These few loops are compiled for each
//! type of bus, so that on real hardware an access is an instruction and not a call.

use super::{blocks::Block, groups::PixelGroup, merge};
use crate::{
    bus::{Address, Bus},
    card::{Card, Driver},
    graphics::Blend,
};

/// Which writes must be preceded by a read that loads the latches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::draw::graphics) enum LatchLoad {
    Never,
    /// Writes whose mask is not FFh.
    Partial,
    Always,
}

/// How far the address moves from byte to byte and from row to row in a copy through the latches.
/// Either may be negative.
#[derive(Clone, Copy)]
pub(in crate::draw::graphics) struct Steps {
    pub byte: i32,
    pub row: i32,
}

/// A card with its bus type erased. In each method, the rows of `bytes` are `stride` apart.
pub(in crate::draw::graphics) trait DynCard {
    fn driver(&mut self) -> Driver<'_>;

    fn fill(&mut self, block: &Block, value: u8);

    /// As `fill`, with a read of each byte before it is written.
    fn load_and_fill(&mut self, block: &Block, value: u8);

    fn write(&mut self, block: &Block, bytes: &[u8], stride: usize);

    fn read(&mut self, block: &Block, bytes: &mut [u8], stride: usize);

    /// As `write`, but skips the bytes that equal `key`.
    fn write_except(&mut self, block: &Block, bytes: &[u8], stride: usize, key: u8);

    /// As `write_except`, with the bytes XORed in by the processor.
    fn xor_except(&mut self, block: &Block, bytes: &[u8], stride: usize, key: u8);

    /// Changes the bits that are set in `masks` (laid out like `bytes`), without the card's ALU.
    fn merge_masked(
        &mut self,
        block: &Block,
        bytes: &[u8],
        stride: usize,
        masks: &[u8],
        blend: Blend,
    );

    /// Changes the bits of `mask` in a block that lies within one word, without the card's ALU.
    fn merge_word(&mut self, block: &Block, bytes: &[u8], stride: usize, mask: u16, blend: Blend);

    /// XORs whole 16-bit words into memory, using the processor.
    fn xor_words(&mut self, block: &Block, bytes: &[u8], stride: usize);

    /// Changes the bits of `mask` in each byte, without the card's ALU.
    fn merge_value(&mut self, block: &Block, value: u8, mask: u8, blend: Blend);

    /// Copies through the latches: reads each address from `from` on, and writes it in `block`.
    fn copy(&mut self, block: &Block, from: Address, steps: Steps);

    /// Writes each group's mask as the data byte, for write mode 3.
    fn write_masks(&mut self, origin: Address, groups: &[PixelGroup], loading: LatchLoad);

    /// Writes `color` to each pixel of each group, where a pixel is a byte.
    fn write_pixels(&mut self, origin: Address, groups: &[PixelGroup], color: u8);

    /// Writes `dots` four bits at a time to every fourth address, for the 82C453's colour
    /// expansion.
    fn write_nibbles(&mut self, block: &Block, dots: &[u8], stride: usize);
}

/// Runs `$body` for each row of `$block`, with `$at` as the row's address. The second form also
/// binds `$row` to that row's bytes in a buffer.
macro_rules! for_rows {
    ($block:ident, $at:ident, $body:expr) => {{
        let mut $at = $block.at;
        for _ in 0..$block.rows {
            $body;
            $at = $at.offset($block.pitch);
        }
    }};
    ($block:ident, $at:ident, $row:ident in $bytes:ident.$get:ident($len:expr, $stride:expr), $body:expr) => {{
        let mut start = 0_usize;
        for_rows!($block, $at, {
            let Some($row) = $bytes.$get(start..start.wrapping_add($len as usize)) else { break };
            $body;
            start = start.wrapping_add($stride);
        })
    }};
}

impl<B: Bus> DynCard for Card<B> {
    fn driver(&mut self) -> Driver<'_> {
        Card::driver(self)
    }

    fn fill(&mut self, block: &Block, value: u8) {
        let (bus, block) = (self.bus_mut(), block.joined(block.len as usize));
        if block.len == 1 {
            for_rows!(block, at, bus.write8(at, value));
        } else {
            for_rows!(block, at, bus.fill(at, block.len, value));
        }
    }

    fn load_and_fill(&mut self, block: &Block, value: u8) {
        let bus = self.bus_mut();
        for byte in 0..block.len {
            let column = block.columns(byte, 1);
            for_rows!(column, at, {
                bus.read8(at);
                bus.write8(at, value);
            });
        }
    }

    fn write(&mut self, block: &Block, bytes: &[u8], stride: usize) {
        let (bus, block) = (self.bus_mut(), block.joined(stride));
        for_rows!(block, at, row in bytes.get(block.len, stride), bus.write_bytes(at, row));
    }

    fn read(&mut self, block: &Block, bytes: &mut [u8], stride: usize) {
        let (bus, block) = (self.bus_mut(), block.joined(stride));
        for_rows!(block, at, row in bytes.get_mut(block.len, stride), bus.read_bytes(at, row));
    }

    fn write_except(&mut self, block: &Block, bytes: &[u8], stride: usize, key: u8) {
        let bus = self.bus_mut();
        // An odd first or last byte is written on its own, and the rest as aligned words.
        let head = block.at.0 % 2;
        let words = block.len.saturating_sub(head) & !1;
        let from = |first: u32| bytes.get(first as usize..).unwrap_or_default();
        if head > 0 {
            column_except(bus, block, bytes, stride, key);
        }
        words_except(bus, &block.columns(head, words), from(head), stride, key);
        if head + words < block.len {
            column_except(bus, &block.columns(head + words, 1), from(head + words), stride, key);
        }
    }

    fn xor_except(&mut self, block: &Block, bytes: &[u8], stride: usize, key: u8) {
        let bus = self.bus_mut();
        let masked = |&byte: &u8| (byte, if byte == key { 0 } else { 0xFF });
        for_rows!(block, at, row in bytes.get(block.len, stride), {
            merge::row(bus, at, row.iter().map(masked), Blend::Xor);
        });
    }

    fn merge_masked(
        &mut self,
        block: &Block,
        bytes: &[u8],
        stride: usize,
        mut masks: &[u8],
        blend: Blend,
    ) {
        let bus = self.bus_mut();
        for_rows!(block, at, row in bytes.get(block.len, stride), {
            merge::row(bus, at, row.iter().copied().zip(masks.iter().copied()), blend);
            masks = masks.get(stride..).unwrap_or_default();
        });
    }

    fn merge_word(&mut self, block: &Block, bytes: &[u8], stride: usize, mask: u16, blend: Blend) {
        let bus = self.bus_mut();
        for_rows!(block, at, row in bytes.get(block.len, stride), {
            // A single byte goes into both halves of the word, and the mask picks one.
            let (Some(&low), Some(&high)) = (row.first(), row.last()) else { return };
            merge::word(bus, Address(at.0 & !1), u16::from_le_bytes([low, high]), mask, blend);
        });
    }

    fn xor_words(&mut self, block: &Block, bytes: &[u8], stride: usize) {
        let bus = self.bus_mut();
        for_rows!(block, start, row in bytes.get(block.len, stride), {
            let mut at = start;
            for &pair in row.as_chunks().0 {
                merge::word(bus, at, u16::from_le_bytes(pair), u16::MAX, Blend::Xor);
                at = at.offset(2);
            }
        });
    }

    fn merge_value(&mut self, block: &Block, value: u8, mask: u8, blend: Blend) {
        let bus = self.bus_mut();
        for_rows!(block, at, merge::row(bus, at, (0..block.len).map(|_| (value, mask)), blend));
    }

    fn copy(&mut self, block: &Block, from: Address, steps: Steps) {
        let bus = self.bus_mut();
        let distance = from.0.wrapping_sub(block.at.0);
        let block = Block { pitch: steps.row.cast_unsigned(), ..*block };
        for_rows!(block, start, {
            let mut at = start;
            for _ in 0..block.len {
                bus.read8(at.offset(distance));
                bus.write8(at, 0);
                at = at.offset(steps.byte.cast_unsigned());
            }
        });
    }

    fn write_masks(&mut self, origin: Address, groups: &[PixelGroup], loading: LatchLoad) {
        let bus = self.bus_mut();
        // A mask below this limit needs the read. One comparison serves all three cases, which
        // keeps a branch out of the loop.
        let read_below = match loading {
            LatchLoad::Never => 0,
            LatchLoad::Partial => 0xFF,
            LatchLoad::Always => 0x100,
        };
        for group in groups {
            let at = origin.offset(group.offset());
            if u32::from(group.mask()) < read_below {
                bus.read8(at);
            }
            bus.write8(at, group.mask());
        }
    }

    fn write_pixels(&mut self, origin: Address, groups: &[PixelGroup], color: u8) {
        let bus = self.bus_mut();
        for group in groups {
            let (mut at, mut mask) = (origin.offset(group.offset()), group.mask());
            while mask != 0 {
                // The top two bits of the mask are the pixels of the word at `at`.
                match mask {
                    0b1100_0000.. => bus.write16(at, u16::from_le_bytes([color; 2])),
                    0b1000_0000.. => bus.write8(at, color),
                    0b0100_0000.. => bus.write8(at.offset(1), color),
                    _ => {}
                }
                at = at.offset(2);
                mask <<= 2;
            }
        }
    }

    fn write_nibbles(&mut self, block: &Block, dots: &[u8], stride: usize) {
        let bus = self.bus_mut();
        for_rows!(block, start, row in dots.get(block.len / 8, stride), {
            let mut at = start;
            for byte in row {
                // The datasheet does not say which nibble the chip uses, so send both the same.
                bus.write8(at, (byte >> 4) * 0x11);
                bus.write8(at.offset(4), (byte & 0x0F) * 0x11);
                at = at.offset(8);
            }
        });
    }
}

// These two loops are not inlined, because each needs all of a 386's registers.

#[inline(never)]
fn column_except(bus: &mut impl Bus, block: &Block, bytes: &[u8], stride: usize, key: u8) {
    let mut index = 0_usize;
    for_rows!(block, at, {
        if let Some(&byte) = bytes.get(index).filter(|&&byte| byte != key) {
            bus.write8(at, byte);
        }
        index = index.wrapping_add(stride);
    });
}

#[inline(never)]
fn words_except(bus: &mut impl Bus, block: &Block, bytes: &[u8], stride: usize, key: u8) {
    for_rows!(block, start, row in bytes.get(block.len, stride), {
        let mut at = start;
        for &pair in row.as_chunks().0 {
            match pair {
                [low, high] if low != key && high != key => bus.write16(at, u16::from_le_bytes(pair)),
                [low, _] if low != key => bus.write8(at, low),
                [_, high] if high != key => bus.write8(at.offset(1), high),
                _ => {}
            }
            at = at.offset(2);
        }
    });
}
