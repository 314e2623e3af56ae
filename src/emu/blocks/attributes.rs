//! The attribute controller's registers (AR00 to AR14) and its index/data flip-flop.
//! `scan/color.rs` uses them to turn pixel values into colours.

use super::fields::{byte_at, indexed, register};

register! {
    /// The index register at port 3C0h. Datasheet: "Attribute Index Register (ARX)".
    Index {
        selected @ 4:0,
        /// Palette address source. While it is set, the display uses the palette and the CPU cannot
        /// write it.
        video_enable @ 5,
    }
}

impl Index {
    pub const BITS: u8 = 0x3F;
    pub const VIDEO_ENABLE: u8 = 0x20;
}

#[derive(Clone, Default)]
pub struct Attributes {
    pub index: Index,
    /// The flip-flop: whether the next write is data.
    pub data_next: bool,
    pub data: [u8; 21],
    /// The frame at which the blink counter was last cleared, within one [`BLINK_PERIOD`].
    pub blink_origin: u8,
}

/// The length of a character's blink cycle, in frames.
pub const BLINK_PERIOD: u8 = 32;

/// The bits of a palette register, AR00 to AR0F.
pub const PALETTE_BITS: u8 = 0x3F;

indexed! { Attributes:
    MODE_CONTROL = 0x10 {
        graphics @ 0,
        line_graphics @ 2,
        blink @ 3,
        /// Panning does not apply below the split screen line.
        split_unpanned @ 5,
        eight_bit_color @ 6,
        /// AR14 replaces bits 5 and 4 of each palette register.
        select_bits_5_4 @ 7,
    }
    OVERSCAN = 0x11 { overscan @ 7:0 }
    PLANE_ENABLE = 0x12 { plane_enable @ 3:0, status_mux @ 5:4 }
    PEL_PAN = 0x13 { pel_pan @ 3:0 }
    COLOR_SELECT = 0x14 { color_select_low @ 1:0, color_select_high @ 3:2 }
}

impl Attributes {
    #[inline]
    pub fn byte(&self, index: u8) -> u8 {
        byte_at(&self.data, index)
    }

    /// The palette's entry for a pixel value of four bits.
    #[inline]
    pub fn palette(&self, value: u8) -> u8 {
        self.byte(value % 16)
    }

    /// The flip-flop as bit 7, which is its position in every register that reports it.
    pub fn flip_flop_status(&self) -> u8 {
        u8::from(self.data_next) << 7
    }
}
