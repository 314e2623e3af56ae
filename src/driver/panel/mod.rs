//! Flat panels on the 82C457.
//!
//! In the manual: [Chips](crate::manual::chips).
//!
//! A [`Panel`] is built in ([`BUILT_IN`]), read from a display file ([`Panel::parse`]) or built
//! from its timings ([`Design`]). Name it in the [`Board`](crate::board::Board):
//!
//! ```
//! use chips_vga::{Chip, board::Board, panel};
//!
//! let board = Board::typical(Chip::C457).with_panel(panel::SHARP_LQ10D01.stretched());
//! ```

mod built_in;
mod design;
mod file;
mod fit;
mod parse;
mod review;

pub use crate::board::panel::Panel;
pub use built_in::*;
pub use design::{Design, DesignError};
pub use parse::{Cause, ParseError};
pub use review::Warning;

use crate::{
    Chip,
    mode::{Span, registers::ten_bits},
    regs::{
        self, Info, Location, Register,
        flat_panel::{self, Dither, FrameRateControl, PulseWidthModulation},
        general::ClockSelect,
        xr,
    },
    units::Size,
};

/// The width of a character clock on a panel.
const DOTS: u16 = 8;

/// The kinds of mode that need settings of their own when a CRT and a panel show one picture.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Simultaneous {
    /// Modes of 640 or 720 dots.
    Dots640,
    /// Modes of 320 dots and 40 columns, which halve the dot clock.
    Dots320,
    /// Modes of 256 colours.
    Colors256,
}

impl Panel {
    /// The value that the panel gives to the register `R`, if it sets that one.
    pub fn get<R: Register>(&self) -> Option<R> {
        let Location::Extension(index) = R::LOCATION else { return None };
        self.value(index).map(R::from_bits)
    }

    /// The same panel with one register changed, or `None` if a panel does not set that register.
    #[must_use]
    pub fn with<R: regs::Writable<regs::C457>>(mut self, register: R) -> Option<Self> {
        self.store(register).then_some(self)
    }

    /// The panel's size in pixels, as XR18 and XR68 give it.
    pub fn size(&self) -> Size {
        let overflow = self.or_zero::<flat_panel::AltOverflow>();
        let last_line = ten_bits(
            self.or_zero::<flat_panel::AltVerticalDisplayEnd>().line(),
            overflow.display_end_bit8(),
            overflow.display_end_bit9(),
        );
        let last_character = self.or_zero::<xr::AltHorizontalDisplayEnd>().character();
        Size::new((u16::from(last_character) + 1) * DOTS, last_line + 1)
    }

    /// The horizontal timing, in pixels.
    pub fn horizontal(&self) -> Span {
        let start = self.or_zero::<xr::AltHorizontalSyncStart>().character();
        let end = self.or_zero::<xr::AltHorizontalSyncEnd>().character().get();
        let sync = u16::from(end.wrapping_sub(start) & 0x1F);
        let total = u16::from(self.or_zero::<xr::AltHorizontalTotal>().characters()) + 5;
        span(self.size().width, u16::from(start) * DOTS, sync * DOTS, total * DOTS)
    }

    /// The vertical timing, in lines.
    pub fn vertical(&self) -> Span {
        let overflow = self.or_zero::<flat_panel::AltOverflow>();
        let low = self.or_zero::<flat_panel::AltVerticalSyncStart>().line();
        let start = ten_bits(low, overflow.sync_start_bit8(), overflow.sync_start_bit9());
        let sync =
            self.or_zero::<flat_panel::AltVerticalSyncEnd>().line().get().wrapping_sub(low) & 0x0F;
        span(self.size().height, start, sync.into(), self.frame_lines())
    }

    fn frame_lines(&self) -> u16 {
        let overflow = self.or_zero::<flat_panel::AltOverflow>();
        let total = self.or_zero::<flat_panel::AltVerticalTotal>().lines();
        ten_bits(total, overflow.total_bit8(), overflow.total_bit9()) + 2
    }

    /// How many colours the chip makes for the panel without dither, as XR50 gives it.
    pub fn colors(&self) -> u32 {
        self.levels().pow(3)
    }

    /// How many colours it makes in 256-colour modes, where XR6D may add dither.
    pub fn dithered_colors(&self) -> u32 {
        match self.get::<flat_panel::FrcAndPalette>().map(flat_panel::FrcAndPalette::dither) {
            Some(Dither::Off) => self.colors(),
            // Dither, which is on after a reset, puts three levels between each two.
            _ => (self.levels() * 4 - 3).pow(3),
        }
    }

    /// The settings with which a CRT shows the same picture as the panel, for one kind of mode.
    ///
    /// The datasheet gives them for the [`SHARP_LQ10D01`], on a board that has its delay logic.
    #[must_use]
    pub const fn with_crt(self, mode: Simultaneous) -> Self {
        let [xr09, xr19, xr1a, xr54, xr6d] = match mode {
            Simultaneous::Dots640 => [0, 0x54, 0x1F, 0xC0, 0x79],
            Simultaneous::Dots320 => [1, 0x58, 0x00, 0xC1, 0x7C],
            Simultaneous::Colors256 => [1, 0x53, 0x1F, 0xC0, 0x78],
        };
        self.changed(&[(0x09, xr09), (0x19, xr19), (0x1A, xr1a), (0x54, xr54), (0x6D, xr6d)])
            .changed(&[(0x1C, 0x60), (0x1D, 0x50)])
    }

    /// Whether the panel has the settings of [`with_crt`](Self::with_crt) for some kind of mode.
    pub fn drives_crt(&self) -> bool {
        use Simultaneous::*;
        [Dots640, Dots320, Colors256].into_iter().any(|mode| self.with_crt(mode) == *self)
    }

    /// The levels of red, of green and of blue.
    fn levels(&self) -> u32 {
        let format = self.or_zero::<flat_panel::PanelFormat>();
        match (format.pulse_width_modulation(), format.frame_rate_control()) {
            (PulseWidthModulation::Levels4, _) => 4,
            (PulseWidthModulation::Levels8, _) => 8,
            (PulseWidthModulation::Levels16, _) => 16,
            (_, FrameRateControl::Levels3) => 3,
            (_, FrameRateControl::Levels4) => 4,
            (_, FrameRateControl::Levels16) => 16,
            (_, FrameRateControl::Off) => 2,
        }
    }

    const fn changed(mut self, mut values: &[(u8, u8)]) -> Self {
        while let [(index, value), rest @ ..] = values {
            self.store_at(*index, *value);
            values = rest;
        }
        self
    }

    /// Which of the board's clocks drives the panel.
    pub(crate) const fn clock_select(&self) -> ClockSelect {
        let bits = match flat_panel::AltMiscOutput::LOCATION {
            Location::Extension(index) => self.value(index),
            _ => None,
        };
        flat_panel::AltMiscOutput::from_bits(if let Some(bits) = bits { bits } else { 0 }).clock()
    }

    fn or_zero<R: Register>(&self) -> R {
        self.get().unwrap_or(R::from_bits(0))
    }

    fn store<R: Register>(&mut self, register: R) -> bool {
        matches!(R::LOCATION, Location::Extension(index) if self.store_at(index, register.bits()))
    }
}

/// Sync that would start inside the picture is moved after it, and the total grows to hold it.
fn span(active: u16, sync_start: u16, sync: u16, total: u16) -> Span {
    let sync_start = sync_start.max(active);
    let sync_end = sync_start.saturating_add(sync);
    Span { active, sync_start, sync_end, total: total.max(sync_end) }
}

/// The 82C457's register at `index`. Where it has two meanings, the panel's comes last.
fn info(index: u8) -> Option<&'static Info> {
    regs::all(Chip::FOR_PANELS).filter(|info| info.location == Location::Extension(index)).last()
}
