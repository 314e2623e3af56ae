//! The register values of BIOS modes, and what each mode is known to show.

pub mod c451;
pub mod ega;

use crate::common::pixels::STANDARD_COLORS;

#[derive(Clone, Copy)]
pub struct Table {
    pub misc: u8,
    /// SR01 to SR04.
    pub sequencer: &'static str,
    /// CR00 to CR18.
    pub crtc: &'static str,
    /// AR10 to AR13.
    pub attributes: &'static str,
    /// GR05 to GR07.
    pub graphics: &'static str,
    pub palette: &'static Palette,
    pub layout: Layout,
    /// The frame.
    pub size: (u16, u16),
}

impl Table {
    pub fn is_mono(&self) -> bool {
        self.misc & 1 == 0
    }

    /// Where the picture starts in the processor's memory.
    pub fn base(&self) -> u32 {
        [0xA_0000, 0xA_0000, 0xB_0000, 0xB_8000][usize::from(bytes(self.graphics)[1] >> 2)]
    }
}

/// How a program sees the picture in memory.
#[derive(Clone, Copy)]
pub enum Layout {
    /// Cells of `lines` scan lines.
    Text { columns: u16, lines: u16 },
    /// Packed pixels, with lines dealt out to `count` banks of 8 KiB.
    Banks { bits: u16, count: u16 },
    /// Four planes.
    Planar { width: u16 },
    /// 640 pixels in two planes, each chained from a pair of the 64 KiB card's.
    Chained,
}

pub struct Palette {
    /// AR00 to AR0F.
    pub registers: &'static str,
    /// The colour of each pixel value, as RRGGBB. A short list repeats.
    pub shows: &'static [u32],
}

const GRAY: u32 = 0xAAAAAA;
const WHITE: u32 = 0xFFFFFF;

const LINES_200: Palette = Palette {
    registers: "00 01 02 03 04 05 06 07 10 11 12 13 14 15 16 17",
    shows: &STANDARD_COLORS,
};
const LINES_350: Palette = Palette {
    registers: "00 01 02 03 04 05 14 07 38 39 3A 3B 3C 3D 3E 3F",
    shows: &STANDARD_COLORS,
};
pub const CGA_4: Palette = Palette {
    registers: "00 13 15 17 02 04 06 07 10 11 12 13 14 15 16 17",
    shows: &[0, 0x55FFFF, 0xFF55FF, WHITE],
};
pub const CGA_2: Palette =
    Palette { registers: "00 17 17 17 17 17 17 17 17 17 17 17 17 17 17 17", shows: &[0, WHITE] };
const MONO_TEXT: Palette = Palette {
    registers: "00 08 08 08 08 08 08 08 10 18 18 18 18 18 18 18",
    shows: &[
        0, GRAY, GRAY, GRAY, GRAY, GRAY, GRAY, GRAY, 0x555555, WHITE, WHITE, WHITE, WHITE, WHITE,
        WHITE, WHITE,
    ],
};
const MONO_GRAPHICS: Palette = Palette {
    registers: "00 08 00 00 18 18 00 00 00 08 00 00 00 18 00 00",
    shows: &[0, GRAY, 0, GRAY, WHITE, WHITE, WHITE, WHITE],
};
const FOUR_COLORS: Palette = Palette {
    registers: "00 01 00 00 04 07 00 00 00 01 00 00 04 07 00 00",
    shows: &[0, 0x0000AA, 0, 0x0000AA, 0xAA0000, GRAY, 0xAA0000, GRAY],
};

pub fn bytes(hex: &str) -> Vec<u8> {
    hex.split(' ').map(|byte| u8::from_str_radix(byte, 16).unwrap()).collect()
}
