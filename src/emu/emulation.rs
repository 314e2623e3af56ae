//! CGA, MDA and Hercules emulation: the mode control register overrides the native ones.

use super::{
    crtc::{Content, Raster, Shift},
    ega::{EMULATING, HARDWARE_PALETTE},
    fields::*,
    registers::{ar, xr},
    state::State,
};
use crate::Chip;

/// An older card that a chip is acting as.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Emulation {
    /// The Color Graphics Adapter.
    Cga,
    /// The Monochrome Display Adapter.
    Mda,
    /// The Hercules Graphics Card. The 82C435 has no separate MDA.
    Hercules,
}

/// What the mode control register asks for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Legacy {
    CgaText40,
    CgaText80,
    Cga320,
    Cga640,
    MdaText,
    HerculesText,
    HerculesGraphics,
}

impl Legacy {
    pub fn half_clock(self) -> Option<bool> {
        match self {
            Self::CgaText40 | Self::Cga320 => Some(true),
            Self::CgaText80 | Self::Cga640 => Some(false),
            _ => None,
        }
    }

    /// Dots in a character, where SR01 does not decide.
    pub fn dots(self) -> Option<u16> {
        match self {
            Self::Cga320 | Self::Cga640 | Self::HerculesGraphics => Some(8),
            Self::HerculesText => Some(9),
            _ => None,
        }
    }

    pub fn content(self) -> Content {
        match self {
            Self::Cga320 => Content::FourBit(Shift::Interleaved),
            Self::Cga640 | Self::HerculesGraphics => Content::FourBit(Shift::Planar),
            _ => Content::Text,
        }
    }
}

impl State {
    #[inline]
    pub fn emulation(&self) -> Option<Emulation> {
        if self.c435_extended() && self.regs.is(EMULATING) {
            let cga = self.regs.is(COLOR_PORTS);
            return Some(if cga { Emulation::Cga } else { Emulation::Hercules });
        }
        match self.regs.get(EMULATION) {
            0 => None,
            1 => Some(Emulation::Cga),
            2 => Some(Emulation::Mda),
            _ => Some(Emulation::Hercules),
        }
    }

    pub fn legacy(&self) -> Option<Legacy> {
        let regs = &self.regs;
        Some(match (self.emulation()?, regs.is(MODE_GRAPHICS)) {
            (Emulation::Cga, true) if regs.is(MODE_640) => Legacy::Cga640,
            (Emulation::Cga, true) => Legacy::Cga320,
            (Emulation::Cga, false) if regs.is(MODE_80_COLUMNS) => Legacy::CgaText80,
            (Emulation::Cga, false) => Legacy::CgaText40,
            (Emulation::Mda, _) => Legacy::MdaText,
            (Emulation::Hercules, true) if regs.is(HERCULES_GRAPHICS) => Legacy::HerculesGraphics,
            (Emulation::Hercules, _) => Legacy::HerculesText,
        })
    }

    /// Whether XR18 to XR1E stand in for the horizontal registers and the offset.
    pub fn alternate_set(&self) -> bool {
        use Legacy::{Cga320, CgaText40, HerculesGraphics};
        !self.chip.is_ega() && matches!(self.legacy(), Some(CgaText40 | Cga320 | HerculesGraphics))
    }

    /// Makes the address logic that of the older card.
    pub fn emulate(&self, legacy: Legacy, raster: &mut Raster) {
        let fetch = &mut raster.fetch;
        let (row_scan_bits, mask) = match legacy {
            Legacy::CgaText40 | Legacy::CgaText80 => (0, 0x3FFF),
            Legacy::Cga320 | Legacy::Cga640 => (1, 0x3FFF),
            Legacy::MdaText | Legacy::HerculesText => (0, 0x7FFF),
            Legacy::HerculesGraphics => (3, 0x7FFF),
        };
        (fetch.from_row_scan, fetch.mask) = (u32::from(row_scan_bits) << 13, mask);
        (fetch.wrap_bit, fetch.cursor_mask) = (0, (mask >> fetch.shift) as u16);
        if row_scan_bits != 0 {
            raster.last_row_scan = row_scan_bits;
        }
        // One bit a pixel: the word's even byte, then its odd byte.
        if matches!(legacy, Legacy::Cga640 | Legacy::HerculesGraphics) && fetch.shift == 1 {
            (fetch.count_shift, fetch.load_every) = (1, 2);
            // The VGA chips share CR13 with 80-column text, whose rows are twice as long.
            if legacy == Legacy::Cga640 && self.chip != Chip::C435 {
                raster.pitch /= 2;
            }
        }
        if legacy == Legacy::HerculesGraphics {
            fetch.page = u32::from(self.regs.get(MODE_PAGE_1)) << 15;
            if self.chip != Chip::C435 {
                let lines = &mut raster.timing.vertical.active;
                *lines = lines.saturating_sub(2).max(1);
            }
        }
        if self.emulation() == Some(Emulation::Hercules) && self.regs.is(xr(0x1D).bit(7)) {
            raster.split = u16::MAX;
        }
    }

    /// Whether the mode control register blanks the screen.
    pub fn legacy_blank(&self) -> bool {
        let ignored = self.chip == Chip::C435 && self.regs.is(LINE_400.bit(6));
        self.emulation().is_some() && !self.regs.is(MODE_VIDEO) && !ignored
    }

    /// The attribute controller's output for a graphics pixel of the older card.
    pub fn legacy_output(&self, value: u8) -> Option<u8> {
        let regs = &self.regs;
        let legacy = self.legacy()?;
        let pixel = match legacy {
            Legacy::Cga320 => value & 3,
            Legacy::Cga640 | Legacy::HerculesGraphics => value & 1,
            _ => return None,
        };
        let c435 = self.chip == Chip::C435;
        if c435 && (legacy == Legacy::HerculesGraphics || !regs.is(HARDWARE_PALETTE)) {
            return Some(regs.get(ar(pixel)));
        }
        let chosen = regs.get(CGA_COLORS.bits(3, 0));
        let color = match (legacy, pixel) {
            (Legacy::Cga320, 0) => chosen,
            (Legacy::Cga320, _) => {
                let blue = if regs.is(MODE_MONO) { pixel & 1 } else { regs.get(CGA_COLORS.bit(5)) };
                regs.get(CGA_COLORS.bit(4)) << 3 | pixel << 1 | blue
            }
            _ => pixel * chosen,
        };
        // The 82C435 puts intensity straight on its secondary green pin.
        Some(if c435 { color & 7 | (color & 8) << 1 } else { regs.get(ar(color)) })
    }
}
