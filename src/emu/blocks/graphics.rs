//! The graphics controller's registers (GR00 to GR08) and latches. `memory/alu.rs` applies them to
//! reads and writes of video memory.

use super::fields::{byte_at, indexed};

/// The four planes' bytes at one offset.
pub type Word = [u8; 4];

#[derive(Clone, Default)]
pub struct Graphics {
    pub index: u8,
    pub data: [u8; 9],
    /// An EGA's Graphics A Position and Graphics B Position, which say which pair of planes each
    /// half of its graphics controller serves.
    pub positions: [u8; 2],
    pub latches: Word,
}

indexed! { Graphics:
    SET_RESET = 0x00 { set_reset @ 3:0 }
    ENABLE_SET_RESET = 0x01 { enable_set_reset @ 3:0 }
    COLOR_COMPARE = 0x02 { color_compare @ 3:0 }
    DATA_ROTATE = 0x03 { rotate @ 2:0, function @ 4:3 }
    READ_MAP = 0x04 {
        read_map @ 1:0,
        /// EGA only. Read Map Select's top two bits are compared with the position registers.
        read_map_high @ 2,
    }
    MODE = 0x05 {
        write_mode @ 1:0,
        read_compare @ 3,
        read_odd_even @ 4,
        shift_interleaved @ 5,
        shift_packed @ 6,
    }
    /// `small_window` is the top bit of `memory_map`: the window has 32 KiB.
    MISCELLANEOUS = 0x06 { chain_odd_even @ 1, memory_map @ 3:2, small_window @ 3 }
    COLOR_CARE = 0x07 { color_care @ 3:0 }
    BIT_MASK = 0x08 { bit_mask @ 7:0 }
}

impl Graphics {
    /// The bits of a position register.
    pub const POSITION_BITS: u8 = 0x03;
    /// The bits of GR05 that the picture depends on.
    pub const SHIFT_BITS: u8 = 0x60;

    #[inline]
    pub fn byte(&self, index: u8) -> u8 {
        byte_at(&self.data, index)
    }

    pub fn latch(&self, plane: u8) -> u8 {
        byte_at(&self.latches, plane % 4)
    }

    /// An EGA's position registers, or `None` if they have the usual values 0 and 1, or were never
    /// set.
    #[inline]
    pub fn unusual_positions(&self) -> Option<[u8; 2]> {
        (!matches!(self.positions, [0, 0 | 1])).then_some(self.positions)
    }
}
