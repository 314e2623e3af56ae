//! The innermost loops.
//!
//! All other drawing code is compiled once, over `dyn Bus`. These few loops are compiled for each
//! type of bus, so that on real hardware an access is an instruction and not a call.

use super::{blocks::Block, marks::Mark, merge};
use crate::{
    bus::{Address, Bus},
    card::{Card, Driver},
    graphics::Blend,
};

/// Which writes a read must come before, to load the latches.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::draw::graphics) enum Loading {
    Never,
    /// Those of a byte that is not FFh.
    Partial,
    Always,
}

/// The direction of a copy through the latches, in addresses.
#[derive(Clone, Copy)]
pub(in crate::draw::graphics) struct Steps {
    pub byte: i32,
    pub row: i32,
}

/// A card whose bus has lost its type, but for these loops.
pub(in crate::draw::graphics) trait Device {
    fn driver(&mut self) -> Driver<'_>;

    fn fill(&mut self, block: &Block, value: u8);

    /// As `fill`, with a read of each byte before it is written.
    fn load_and_fill(&mut self, block: &Block, value: u8);

    /// Writes rows that lie `stride` apart in `bytes`.
    fn write(&mut self, block: &Block, bytes: &[u8], stride: usize);

    /// Reads rows to lie `stride` apart in `bytes`.
    fn read(&mut self, block: &Block, bytes: &mut [u8], stride: usize);

    /// As `write`, but for the bytes that are `key`.
    fn write_except(&mut self, block: &Block, bytes: &[u8], stride: usize, key: u8);

    /// As `write_except`, with the bytes XORed in by the processor.
    fn xor_except(&mut self, block: &Block, bytes: &[u8], stride: usize, key: u8);

    /// Changes the bits that are set in `masks`, whose rows lie as those of `bytes` do, without
    /// the card's ALU.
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

    /// As `write` at whole words, with the bytes XORed in by the processor.
    fn xor_words(&mut self, block: &Block, bytes: &[u8], stride: usize);

    /// Changes the bits of `mask` in each byte, without the card's ALU.
    fn merge_value(&mut self, block: &Block, value: u8, mask: u8, blend: Blend);

    /// Reads each byte from `from` on, and writes its like from `block.at` on.
    fn copy(&mut self, block: &Block, from: Address, steps: Steps);

    /// Writes each mark's mask to its offset from `origin`.
    fn write_masks(&mut self, origin: Address, marks: &[Mark], loading: Loading);

    /// Writes `ink` to the bytes, of eight from each mark's offset, that its mask has.
    fn write_pixels(&mut self, origin: Address, marks: &[Mark], ink: u8);

    /// Writes each four bits of `dots` to every fourth address, for colour expansion.
    fn write_nibbles(&mut self, block: &Block, dots: &[u8], stride: usize);
}

/// Runs `$body` with `$at` at the start of each row, and `$row` its bytes in a buffer.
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

impl<B: Bus> Device for Card<B> {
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
        let (bus, head) = (self.bus_mut(), block.at.0 % 2);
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
        let (bus, masked) =
            (self.bus_mut(), |&byte: &u8| (byte, if byte == key { 0 } else { 0xFF }));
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
            // A single byte is offered to both halves.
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
        let (bus, distance) = (self.bus_mut(), from.0.wrapping_sub(block.at.0));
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

    fn write_masks(&mut self, origin: Address, marks: &[Mark], loading: Loading) {
        let bus = self.bus_mut();
        let read_below = match loading {
            Loading::Never => 0,
            Loading::Partial => 0xFF,
            Loading::Always => 0x100,
        };
        for mark in marks {
            let at = origin.offset(mark.offset());
            if u32::from(mark.mask()) < read_below {
                bus.read8(at);
            }
            bus.write8(at, mark.mask());
        }
    }

    fn write_pixels(&mut self, origin: Address, marks: &[Mark], ink: u8) {
        let bus = self.bus_mut();
        for mark in marks {
            let (mut at, mut mask) = (origin.offset(mark.offset()), mark.mask());
            while mask != 0 {
                match mask {
                    0xC0.. => bus.write16(at, u16::from_le_bytes([ink; 2])),
                    0x80.. => bus.write8(at, ink),
                    0x40.. => bus.write8(at.offset(1), ink),
                    _ => {}
                }
                (at, mask) = (at.offset(2), mask << 2);
            }
        }
    }

    fn write_nibbles(&mut self, block: &Block, dots: &[u8], stride: usize) {
        let bus = self.bus_mut();
        for_rows!(block, start, row in dots.get(block.len / 8, stride), {
            let mut at = start;
            for byte in row {
                // The datasheet does not say which half of the byte a write takes, so both agree.
                bus.write8(at, (byte >> 4) * 0x11);
                bus.write8(at.offset(4), (byte & 0x0F) * 0x11);
                at = at.offset(8);
            }
        });
    }
}

// A 386 has registers enough for these loops only if each has them all.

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
