//! The display modes of an emulated CGA, MDA or Hercules card, which override parts of the VGA or
//! EGA registers. See "Compatibility Mode Programming" in the datasheet.

use super::fetch::{Content, Fetch, Shift};
use crate::emu::{
    blocks::{legacy::Emulation, registers::Registers},
    chips::overrides::LegacyPalette,
    state::CardState,
};

/// The mode that port 3B8h or 3D8h selects.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum LegacyMode {
    CgaText40,
    CgaText80,
    Cga320,
    Cga640,
    MdaText,
    HerculesText,
    HerculesGraphics,
}

/// The size of a CGA's memory.
const CGA_MEMORY: u32 = 16 * 1024;
/// The size of one Hercules page.
const HERCULES_PAGE: u32 = 32 * 1024;

impl LegacyMode {
    #[inline]
    pub fn of(state: &CardState) -> Option<Self> {
        let (mode, config) = (state.regs.legacy.mode, state.regs.legacy.hercules);
        Some(match (state.emulation()?, mode.graphics()) {
            (Emulation::Cga, true) if mode.high_resolution() => Self::Cga640,
            (Emulation::Cga, true) => Self::Cga320,
            (Emulation::Cga, false) if mode.eighty_columns() => Self::CgaText80,
            (Emulation::Cga, false) => Self::CgaText40,
            (Emulation::Mda, _) => Self::MdaText,
            (Emulation::Hercules, true) if config.allows_graphics() => Self::HerculesGraphics,
            (Emulation::Hercules, _) => Self::HerculesText,
        })
    }

    /// Whether the dot clock is halved, if the mode overrides SR01.
    pub fn half_clock(self) -> Option<bool> {
        match self {
            Self::CgaText40 | Self::Cga320 => Some(true),
            Self::CgaText80 | Self::Cga640 => Some(false),
            _ => None,
        }
    }

    /// The character width in dots, if the mode overrides SR01.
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

    /// Whether the mode uses the second set of timing registers. Datasheet: "Alternate Register
    /// Sets".
    pub fn wants_alternate_set(self) -> bool {
        matches!(self, Self::CgaText40 | Self::Cga320 | Self::HerculesGraphics)
    }

    /// The last row scan value in a graphics mode. Each row scan has its own 8 KiB bank.
    pub fn last_bank(self) -> Option<u8> {
        match self {
            Self::Cga320 | Self::Cga640 => Some(1),
            Self::HerculesGraphics => Some(3),
            _ => None,
        }
    }

    /// Whether a word gives 16 dots of one bit: its even byte, then its odd byte.
    pub fn shifts_whole_words(self, fetch: &Fetch) -> bool {
        matches!(self, Self::Cga640 | Self::HerculesGraphics) && fetch.shift == 1
    }

    /// Changes `fetch` to address memory as a CGA, an MDA or a Hercules card does.
    pub fn override_addressing(self, fetch: &mut Fetch, regs: &Registers) {
        let cga = matches!(self, Self::CgaText40 | Self::CgaText80 | Self::Cga320 | Self::Cga640);
        fetch.mask = if cga { CGA_MEMORY } else { HERCULES_PAGE } - 1;
        fetch.from_row_scan = u32::from(self.last_bank().unwrap_or(0)) << 13;
        fetch.wrap_bit = 0;
        fetch.cursor_mask = (fetch.mask >> fetch.shift) as u16;
        if self.shifts_whole_words(fetch) {
            (fetch.count_shift, fetch.load_every) = (1, 2);
        }
        if self == Self::HerculesGraphics && regs.legacy.mode.page_1() {
            fetch.page = HERCULES_PAGE;
        }
    }

    /// The attribute controller's output for a graphics pixel. Datasheet: "CGA Color Select
    /// Register".
    pub fn output(self, state: &CardState, value: u8) -> Option<u8> {
        let Registers { legacy, attributes, .. } = &state.regs;
        let pixel = match self {
            Self::Cga320 => value & 3,
            Self::Cga640 | Self::HerculesGraphics => value & 1,
            _ => return None,
        };
        let select = legacy.colors;
        let color = match (self, pixel) {
            (Self::Cga320, 0) => select.color(),
            (Self::Cga320, _) => {
                let blue =
                    if legacy.mode.monochrome() { pixel & 1 != 0 } else { select.blue_set() };
                u8::from(select.intense()) << 3 | pixel << 1 | u8::from(blue)
            }
            _ => pixel * select.color(),
        };
        Some(match state.logic().legacy_palette(&state.regs) {
            LegacyPalette::ThroughAttributes => attributes.palette(color),
            LegacyPalette::AttributesOnly => attributes.palette(pixel),
            // Intensity goes to the secondary green pin.
            LegacyPalette::ToPins => color & 7 | (color & 8) << 1,
        })
    }
}
