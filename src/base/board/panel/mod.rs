//! The [`Panel`] type: a flat panel on an 82C457, stored as the values of the extension registers
//! (XR) that drive it.
//!
//! It lives here because a `Board` holds one. The public module `panel`, in the driver, re-exports
//! it and adds the built-in panels and everything that needs the register maps.

mod fit;
mod parse;
mod xr;

pub use parse::{Cause, ParseError};

use crate::units::Size;
use core::fmt;

/// The pixels in one character clock on a panel.
pub(crate) const CHARACTER_DOTS: u16 = 8;

/// A flat panel on an 82C457: the values of the extension registers that drive it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Panel {
    /// One value for each index in `xr::FOR_PANELS`.
    values: [Option<u8>; xr::FOR_PANELS.len()],
}

/// The kinds of mode that need different settings when a CRT and a panel show the same picture.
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
    /// A panel that sets no register yet.
    pub(crate) const EMPTY: Self = Self { values: [None; xr::FOR_PANELS.len()] };

    /// The index and value of each extension register that the panel sets, lowest index first.
    pub fn registers(&self) -> impl Iterator<Item = (u8, u8)> {
        let all = xr::FOR_PANELS.iter().zip(&self.values);
        all.filter_map(|(index, value)| Some((*index, (*value)?)))
    }

    /// The panel's size in pixels, as XR18 and XR68 give it.
    pub fn size(&self) -> Size {
        let characters = u16::from(self.byte(xr::LAST_CHARACTER)) + 1;
        Size::new(
            characters * CHARACTER_DOTS,
            self.vertical_count(xr::LAST_LINE, xr::LAST_LINE_BITS) + 1,
        )
    }

    /// How many colours the panel shows without dithering, as XR50 gives it.
    pub fn colors(&self) -> u32 {
        xr::color_levels(self.byte(xr::FORMAT)).pow(3)
    }

    /// How many colours the panel shows in 256-colour modes, where XR6D may add dithering.
    pub fn dithered_colors(&self) -> u32 {
        match self.value(xr::FRC_AND_PALETTE) {
            Some(value) if value & xr::DITHER == 0 => self.colors(),
            // Dithering, which is on after a reset, adds three levels between each two.
            _ => (xr::color_levels(self.byte(xr::FORMAT)) * 4 - 3).pow(3),
        }
    }

    /// The same panel, set up so that a CRT shows the picture too, in one kind of mode.
    ///
    /// The datasheet gives these settings for the [`SHARP_LQ10D01`](crate::panel::SHARP_LQ10D01),
    /// on a board with the datasheet's delay logic.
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

    /// Which of the board's clocks drives the panel, 0 to 3.
    pub(crate) const fn clock_select(&self) -> u8 {
        (self.byte(xr::ALT_MISC_OUTPUT) & xr::CLOCK_SELECT) >> xr::CLOCK_SELECT.trailing_zeros()
    }

    /// The total lines of a frame, including blanking.
    pub(crate) fn frame_lines(&self) -> u16 {
        self.vertical_count(xr::VERTICAL_TOTAL, xr::VERTICAL_TOTAL_BITS) + 2
    }

    /// Whether the chip centres or scales pictures that have another height than the panel.
    fn compensates(&self) -> bool {
        self.byte(xr::DISPLAY_TYPE) & xr::COMPENSATE != 0
    }

    /// A ten-bit count: the register at `index`, and two bits of the overflow register.
    fn vertical_count(&self, index: u8, [bit8, bit9]: [u8; 2]) -> u16 {
        let overflow = self.byte(xr::VERTICAL_OVERFLOW);
        let if_set = |bit: u8, weight: u16| if overflow & bit != 0 { weight } else { 0 };
        u16::from(self.byte(index)) + if_set(bit8, 256) + if_set(bit9, 512)
    }

    /// The value of the register at `index`, or 0 if the panel does not set it.
    const fn byte(&self, index: u8) -> u8 {
        if let Some(value) = self.value(index) { value } else { 0 }
    }

    /// The value of the register at `index`, if the panel sets it.
    pub(crate) const fn value(&self, index: u8) -> Option<u8> {
        // Slice patterns, because iterators are not `const` and indexing has a panic path.
        let (mut indexes, mut values): (&[u8], &[_]) = (&xr::FOR_PANELS, &self.values);
        while let ([known, more_indexes @ ..], [value, more_values @ ..]) = (indexes, values) {
            if *known == index {
                return *value;
            }
            (indexes, values) = (more_indexes, more_values);
        }
        None
    }

    /// Sets the register at `index`. Returns `false` if a panel cannot set that register.
    pub(crate) const fn store_at(&mut self, index: u8, value: u8) -> bool {
        let (mut indexes, mut values): (&[u8], &mut [_]) = (&xr::FOR_PANELS, &mut self.values);
        while let ([known, more_indexes @ ..], [slot, more_values @ ..]) = (indexes, values) {
            if *known == index {
                *slot = Some(value);
                return true;
            }
            (indexes, values) = (more_indexes, more_values);
        }
        false
    }

    /// The same panel with these registers, given as (index, value), changed.
    pub(crate) const fn changed(mut self, mut values: &[(u8, u8)]) -> Self {
        while let [(index, value), rest @ ..] = values {
            self.store_at(*index, *value);
            values = rest;
        }
        self
    }
}

/// One line, such as `640x480 LCD, 4096 colours`.
impl fmt::Display for Panel {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let bits = self.byte(xr::DISPLAY_TYPE);
        let drive = if bits & xr::DUAL_PANEL != 0 { "dual " } else { "" };
        let is_lcd = bits & xr::DISPLAY_KIND == xr::KIND_LCD;
        let kind = if is_lcd { "LCD" } else { "TFT, plasma or EL" };
        write!(f, "{} {drive}{kind}, {} colours", self.size(), self.colors())
    }
}
