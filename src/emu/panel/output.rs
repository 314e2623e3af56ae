//! What the 82C457 sends to its panel, apart from the picture.

use super::{registers::Registers, shade::Depth};
use crate::{
    emu::Timing,
    units::{Hertz, Millihertz, Size},
};

/// The kind of flat panel that XR51 names.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Technology {
    /// Liquid crystal.
    Lcd,
    /// Plasma or electroluminescent. The datasheet's files for TFT panels use this too.
    Plasma,
}

/// How the colours of pixels are laid on the data pins.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum DataFormat {
    /// Whole pixels on each shift clock.
    ThreeBit,
    /// Colours in fours, so that one shift clock in four is dropped.
    Packed,
    /// The same, with two shift clocks that take turns.
    ExtendedPacked,
}

/// The signals that drive a flat panel. The syncs are in [`Timing`].
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct PanelOutput {
    /// The panel's size in pixels.
    pub size: Size,
    /// The kind of panel.
    pub technology: Technology,
    /// Whether the panel has two halves, which get one line each for every line pulse.
    pub dual: bool,
    /// The shades of each of red, green and blue, with PWM, FRC and dither as they are now.
    pub shades: u8,
    /// The layout of the data pins.
    pub format: DataFormat,
    /// The rate of SHFCLK, before a packed format drops any pulse.
    pub shift_clock: Hertz,
    /// Whether SHFCLK stops outside display enable.
    pub shift_clock_masked: bool,
    /// The rate of the line pulse, LP.
    pub line_rate: Hertz,
    /// The frequency of ACDCLK, which reverses the bias of an LCD.
    pub bias_clock: Millihertz,
    /// Whether ACDCLK is also inverted every 16 frames.
    pub bias_inverts: bool,
    /// The dot clocks that the chip allows for the way through the palette.
    pub palette_delay: u8,
    /// Whether the data is one clock later than the syncs.
    pub data_delayed: bool,
}

impl PanelOutput {
    pub(super) fn new(xr: Registers<'_>, depth: Depth, timing: &Timing) -> Option<Self> {
        let line_rate = Hertz(timing.hsync().0 >> u8::from(xr.dual()));
        let by_frames = xr.bit(0x5E, 7);
        let toggles = match xr.pair(0x5E, 0) {
            _ if !by_frames => {
                line_rate.0.saturating_mul(1000) / (u32::from(xr.get(0x5E) & 0x7F) + 2)
            }
            0b01 => timing.vsync().0 / 2,
            _ => timing.vsync().0,
        };
        Some(Self {
            size: xr.size(),
            technology: xr.technology()?,
            dual: xr.dual(),
            shades: depth.shades(),
            format: xr.data_format(),
            shift_clock: Hertz(timing.dot_clock.0 >> xr.pair(0x50, 4).min(2)),
            shift_clock_masked: xr.bit(0x50, 7),
            line_rate,
            bias_clock: Millihertz(toggles / 2),
            bias_inverts: by_frames && xr.bit(0x5E, 1),
            palette_delay: (xr.get(0x6D) & 7) + 1,
            data_delayed: xr.bit(0x54, 0),
        })
    }
}
