//! Computes the 82C457's panel clocks and data format, which do not show in the picture, for
//! [`Emulator::panel`](crate::emu::Emulator::panel).

use super::shade::Depth;
use crate::{
    emu::{
        chips::flat_panel::{DataFormat, FlatPanel, Technology},
        scan::raster::Raster,
    },
    units::{Hertz, Millihertz, Size},
};

/// The signals that drive a flat panel. The syncs are in [`Timing`](crate::emu::Timing).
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
    /// The number of shades of each colour channel, with the current PWM, FRC and dither settings.
    pub shades: u8,
    /// The layout of the data pins.
    pub format: DataFormat,
    /// The rate of the shift clock, SHFCLK, before a packed format drops any pulse.
    pub shift_clock: Hertz,
    /// Whether SHFCLK stops outside display enable.
    pub shift_clock_masked: bool,
    /// The rate of the line pulse, LP.
    pub line_rate: Hertz,
    /// The frequency of ACDCLK, which reverses the bias of an LCD.
    pub bias_clock: Millihertz,
    /// Whether ACDCLK is also inverted every 16 frames.
    pub bias_inverts: bool,
    /// The delay that the chip allows for the palette look-up, in dot clocks.
    pub palette_delay: u8,
    /// Whether the data is one clock later than the syncs.
    pub data_delayed: bool,
}

pub fn output(panel: FlatPanel<'_>, raster: &Raster) -> PanelOutput {
    let timing = &raster.timing;
    let line_rate = Hertz(timing.hsync().0 >> u8::from(panel.dual()));
    // The LCD's bias clock toggles after a number of lines, or of frames. Datasheet: "ACDCLK
    // Control Register (XR5E)".
    let bias_inverts = panel.bias_by_frames() && panel.bias_inverts();
    let toggles = if !panel.bias_by_frames() {
        line_rate.0.saturating_mul(1000) / (u32::from(panel.bias_lines()) + 2)
    } else if panel.bias_every_other_frame() && !bias_inverts {
        timing.vsync().0 / 2
    } else {
        timing.vsync().0
    };
    PanelOutput {
        size: panel.size(),
        technology: panel.technology(),
        dual: panel.dual(),
        shades: Depth::new(panel, raster.content).shades(),
        format: panel.data_format(),
        shift_clock: Hertz(timing.dot_clock.0 >> panel.clock_divide().min(2)),
        shift_clock_masked: panel.shift_clock_masked(),
        line_rate,
        bias_clock: Millihertz(toggles / 2),
        bias_inverts,
        palette_delay: panel.palette_skew() + 1,
        data_delayed: panel.data_delayed(),
    }
}
