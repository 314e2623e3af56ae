//! Describes how the pixels of a graphics mode are laid out in video memory. The painter chooses
//! its methods and computes its addresses from this.

pub(super) use crate::chip::Paging;

use crate::{
    bus::Address,
    card::CardState,
    color::Color,
    mode::{Layout, Mode},
    units::Size,
};

/// The size of the window through which the processor sees video memory.
pub(super) const WINDOW: u32 = 0x1_0000;

/// CGA and Hercules modes deal their rows out to two or four banks of this many bytes. These are
/// unrelated to the banks of bank switching.
const BANK_BYTES: u32 = 0x2000;

/// What one address of video memory holds.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Format {
    /// Eight pixels, a bit of each in each plane.
    Planar,
    /// Four pixels, one in each plane, as in Mode X.
    Unchained,
    /// Eight pixels in one byte.
    OneBit,
    /// Four pixels in one byte.
    TwoBit,
    /// One pixel.
    Packed,
}

impl Format {
    /// The format and the [interleave](Surface::interleave) of `layout`, or `None` for text.
    pub const fn of(layout: Layout) -> Option<(Self, u8)> {
        Some(match layout {
            Layout::Text => return None,
            Layout::Mono | Layout::Planar | Layout::Chained => (Self::Planar, 0),
            Layout::Cga2 => (Self::OneBit, 1),
            Layout::Cga4 => (Self::TwoBit, 1),
            Layout::Hercules => (Self::OneBit, 2),
            Layout::Packed | Layout::Banked => (Self::Packed, 0),
            Layout::Unchained => (Self::Unchained, 0),
        })
    }

    /// Whether a byte holds bits of several pixels.
    pub const fn shares_bytes(self) -> bool {
        matches!(self, Self::Planar | Self::OneBit | Self::TwoBit)
    }

    /// How many planes an image must be drawn to, in a mode with this many colours.
    pub const fn plane_count(self, colors: u16) -> u8 {
        match colors {
            _ if !self.has_planes() => 1,
            ..=2 => 1,
            4 => 2,
            _ => 4,
        }
    }

    /// A byte whose pixels all have the colour `value`.
    pub const fn repeated(self, value: u8) -> u8 {
        match self {
            Self::OneBit => value.wrapping_mul(0xFF),
            Self::TwoBit => value.wrapping_mul(0x55),
            _ => value,
        }
    }

    /// An address holds `1 << shift` pixels.
    pub const fn shift(self) -> u32 {
        match self {
            Self::Planar | Self::OneBit => 3,
            Self::Unchained | Self::TwoBit => 2,
            Self::Packed => 0,
        }
    }

    /// Whether drawing uses the map mask, the latches and the ALU. It avoids them in layouts where
    /// the address selects the plane, because clones and emulators behave differently there.
    pub const fn has_planes(self) -> bool {
        matches!(self, Self::Planar | Self::Unchained)
    }
}

/// The part of video memory that a canvas draws on. It is unrelated to the trait `text::Surface`.
#[derive(Clone, Copy, Debug)]
pub(super) struct Surface {
    pub format: Format,
    pub paging: Paging,
    pub base: Address,
    /// The addresses from one row to the next in the same bank.
    pub pitch: u32,
    /// Consecutive rows rotate through `1 << interleave` banks.
    pub interleave: u8,
    /// The bits of a colour that are stored.
    pub color_mask: u8,
    /// Each colour bit is stored in a pair of planes, which hold alternate bytes, as on an EGA with
    /// 64 KB ([`Layout::Chained`]). The latches then hold two different bytes, so they cannot be
    /// used for copying.
    pub paired_planes: bool,
    /// The row of memory that is row 0 of the canvas.
    pub top: u32,
    pub size: Size,
}

impl Surface {
    /// The first screenful of `mode`, or `None` for a text mode.
    pub fn of(mode: &Mode, driver: &CardState) -> Option<Self> {
        let (format, interleave) = Format::of(mode.layout)?;
        let paging = match driver.chip().paging() {
            Paging::Sliding if interleave == 0 && driver.window_slides() => Paging::Sliding,
            Paging::Quad if mode.layout == Layout::Banked => Paging::Quad,
            _ => Paging::None,
        };
        Some(Self {
            format,
            paging,
            base: mode.base(),
            pitch: mode.stride().into(),
            interleave,
            color_mask: (mode.colors() - 1) as u8,
            paired_planes: mode.layout == Layout::Chained,
            top: 0,
            size: mode.size(),
        })
    }

    /// How many rows of `pitch` addresses can be both drawn on and shown.
    pub fn rows(&self, pitch: u32, driver: &CardState) -> u16 {
        let all_memory = self.paging == Paging::Sliding && driver.shows_all_memory();
        let plane =
            if all_memory { driver.plane_bytes() } else { driver.plane_bytes().min(WINDOW) };
        let addresses = match (self.format, self.paging) {
            (Format::OneBit | Format::TwoBit, _) => BANK_BYTES,
            (Format::Packed, Paging::Quad | Paging::Sliding) => plane * 4,
            _ if self.paired_planes => plane * 2,
            _ => plane,
        };
        let rows = addresses.checked_div(pitch).unwrap_or(0) << self.interleave;
        u16::try_from(rows).unwrap_or(u16::MAX)
    }

    /// The offset of the address that holds a pixel.
    pub fn offset(&self, x: u32, y: u32) -> u32 {
        self.row_offset(y) + (x >> self.format.shift())
    }

    #[inline]
    pub fn row_offset(&self, y: u32) -> u32 {
        let row = self.top + y;
        if self.interleave == 0 {
            return row * self.pitch;
        }
        (row & ((1 << self.interleave) - 1)) * BANK_BYTES + (row >> self.interleave) * self.pitch
    }

    /// The planes that hold these bits of a colour.
    pub fn planes_of(&self, bits: u8) -> u8 {
        if self.paired_planes { ((bits & 1) * 0b0011) | ((bits & 2) * 0b0110) } else { bits }
    }

    /// `color`, cut to the bits that the mode stores.
    pub fn stored_bits(&self, color: Color) -> u8 {
        color.0 & self.color_mask
    }

    /// How many planes an image must be drawn to.
    pub fn plane_count(&self) -> u8 {
        self.format.plane_count(u16::from(self.color_mask) + 1)
    }

    /// The 82C453's sliding window moves in steps of `1 << window_step_shift()` addresses: 4 KB if
    /// packed, and otherwise 1 KB.
    pub fn window_step_shift(&self) -> u32 {
        if self.format == Format::Packed { 12 } else { 10 }
    }
}
