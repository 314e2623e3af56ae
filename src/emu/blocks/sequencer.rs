//! The sequencer's registers (SR00 to SR07): reset, dot clock, plane write mask, font selection and
//! memory mode.

use super::fields::{byte_at, indexed};

#[derive(Clone, Default)]
pub struct Sequencer {
    pub index: u8,
    pub data: [u8; 5],
}

indexed! { Sequencer:
    RESET = 0x00 { no_async_reset @ 0, no_sync_reset @ 1 }
    CLOCKING_MODE = 0x01 {
        eight_dots @ 0,
        shift_load @ 2,
        half_clock @ 3,
        shift_four @ 4,
        screen_off @ 5,
    }
    MAP_MASK = 0x02 { map_mask @ 3:0 }
    FONT_SELECT = 0x03 {
        font_b_block @ 1:0,
        font_a_block @ 3:2,
        font_b_half @ 4,
        font_a_half @ 5,
    }
    /// `sequential` turns odd/even addressing off.
    MEMORY_MODE = 0x04 { extended_memory @ 1, sequential @ 2, chain_4 @ 3 }
    /// VGA only. A write has an effect, but no value is stored.
    COUNTER_RESET = 0x07 {}
}

impl Sequencer {
    /// The bits of the index register.
    pub const INDEX_BITS: u8 = 0x07;
    /// The bits of SR04 that affect only CPU accesses, and not the picture.
    pub const ADDRESSING_BITS: u8 = 0x0C;

    #[inline]
    pub fn byte(&self, index: u8) -> u8 {
        byte_at(&self.data, index)
    }

    pub fn is_running(&self) -> bool {
        self.no_async_reset() && self.no_sync_reset()
    }

    /// The plane offsets of the two fonts that attribute bit 3 selects. Datasheet: "Character Font
    /// Select Register (SR03)".
    pub fn fonts(&self) -> [u32; 2] {
        let font = |block: u8, half: bool| {
            let block = if self.extended_memory() { block } else { 0 };
            u32::from(block) << 14 | u32::from(half) << 13
        };
        [
            font(self.font_b_block(), self.font_b_half()),
            font(self.font_a_block(), self.font_a_half()),
        ]
    }
}
