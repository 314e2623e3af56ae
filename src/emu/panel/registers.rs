//! The 82C457's panel registers, read as quantities.

use super::output::{DataFormat, Technology};
use crate::{
    emu::registers::{self, xr},
    units::Size,
};

/// A view of the extension registers, by index.
#[derive(Clone, Copy)]
pub(super) struct Registers<'a>(pub(super) &'a registers::Registers);

impl Registers<'_> {
    pub(super) fn get(self, index: u8) -> u8 {
        self.0.get(xr(index))
    }

    pub(super) fn bit(self, index: u8, bit: u8) -> bool {
        self.get(index) >> bit & 1 != 0
    }

    /// The two bits from `low` up.
    pub(super) fn pair(self, index: u8, low: u8) -> u8 {
        self.get(index) >> low & 3
    }

    /// The kind of panel, or `None` on a CRT. Type 11 is reserved, and is not the CRT.
    pub(super) fn technology(self) -> Option<Technology> {
        match self.pair(0x51, 2) {
            0b00 => Some(Technology::Lcd),
            0b01 => None,
            _ => Some(Technology::Plasma),
        }
    }

    pub(super) fn dual(self) -> bool {
        self.bit(0x51, 1)
    }

    /// CMEN: whether the picture is fitted to the panel.
    pub(super) fn compensated(self) -> bool {
        self.bit(0x51, 6)
    }

    pub(super) fn inverted(self) -> bool {
        self.bit(0x51, 7)
    }

    pub(super) fn data_format(self) -> DataFormat {
        match self.pair(0x51, 4) {
            0b01 => DataFormat::Packed,
            0b11 => DataFormat::ExtendedPacked,
            _ => DataFormat::ThreeBit,
        }
    }

    /// The characters of display enable.
    pub(super) fn columns(self) -> u16 {
        u16::from(self.get(0x18)) + 1
    }

    /// The characters between the end of blanking and the total, which lie left of the picture.
    pub(super) fn left_border(self) -> u16 {
        let (total, blank_end, blank_start) = (self.get(0x1B), self.get(0x1C), self.get(0x1D));
        // An end at or before the start is not reached until the next line.
        if blank_end > blank_start { total.saturating_sub(blank_end).into() } else { 0 }
    }

    /// The characters between the end of display enable and the start of blanking.
    pub(super) fn right_border(self) -> u16 {
        self.get(0x1D).saturating_sub(self.get(0x18)).into()
    }

    /// The width that XR52 names, unless its code is reserved.
    pub(super) fn named_width(self) -> Option<u16> {
        match self.pair(0x52, 0) {
            0b01 => Some(640),
            0b10 => Some(720),
            _ => None,
        }
    }

    /// The panel: what XR52 names, with no more lines than XR68 drives.
    pub(super) fn size(self) -> Size {
        let driven = self.driven_lines();
        let named = match self.get(0x52) >> 3 & 0x0F {
            0b0001 => 200,
            0b0010 => 350,
            0b0100 => 400,
            0b1000 => 480,
            _ => driven,
        };
        Size::new(self.named_width().unwrap_or(self.columns() * 8), named.min(driven))
    }

    pub(super) fn driven_lines(self) -> u16 {
        self.vertical(0x68, 1, 6) + 1
    }

    pub(super) fn total_lines(self) -> u16 {
        self.vertical(0x64, 0, 5) + 2
    }

    pub(super) fn vsync_start(self) -> u16 {
        self.vertical(0x66, 2, 7)
    }

    /// A vertical count whose bits 8 and 9 are in XR65.
    fn vertical(self, index: u8, bit_8: u8, bit_9: u8) -> u16 {
        let high = u8::from(self.bit(0x65, bit_8)) | u8::from(self.bit(0x65, bit_9)) << 1;
        u16::from_le_bytes([self.get(index), high])
    }

    /// A display start or end whose bits 9 and 8 are in XR6B, from bit `low` up.
    pub(super) fn edge(self, index: u8, low: u8) -> u16 {
        u16::from_le_bytes([self.get(index), self.pair(0x6B, low)])
    }
}
