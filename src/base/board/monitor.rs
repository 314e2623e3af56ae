//! CRT monitors and the sync rates that they accept. The driver refuses any mode whose rates are
//! outside the ranges of the board's monitor.

use crate::units::{Hertz, Millihertz};

/// The kind of video signal that a monitor takes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Signal {
    /// Analogue red, green and blue from the DAC.
    Analog,
    /// The DAC's green alone, shown as grey.
    AnalogMono,
    /// TTL video and intensity, as from an MDA.
    TtlMono,
    /// TTL red, green, blue and intensity, as from a CGA: 16 colours.
    TtlColor,
    /// Two TTL bits for each of red, green and blue: 64 colours. Positive vertical sync signals a
    /// 200-line mode, in which the monitor acts as [`TtlColor`](Self::TtlColor).
    TtlEnhanced,
}

/// A range of frequencies, with both ends included.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Band<T> {
    /// The lowest frequency.
    pub min: T,
    /// The highest frequency.
    pub max: T,
}

/// A CRT's signal and stated sync ranges. Rates outside them can ruin a fixed-frequency monitor.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Monitor {
    /// The kind of signal.
    pub signal: Signal,
    /// The line rates that the monitor accepts.
    pub hsync: &'static [Band<Hertz>],
    /// The refresh rates that the monitor accepts. For an interlaced mode, the field rate counts.
    pub vsync: Band<Millihertz>,
}

const fn lines(min: u32, max: u32) -> Band<Hertz> {
    Band { min: Hertz(min), max: Hertz(max) }
}

const fn refresh(min: u32, max: u32) -> Band<Millihertz> {
    Band { min: Millihertz(min * 1000), max: Millihertz(max * 1000) }
}

const CGA_LINES: Band<Hertz> = lines(15_400, 16_000);
const VGA_LINES: Band<Hertz> = lines(31_000, 32_000);

impl Monitor {
    /// A plain VGA monitor: 31.5 kHz, 50 to 71 Hz.
    pub const VGA: Self = Self::new(Signal::Analog, &[VGA_LINES], refresh(50, 71));
    /// A plain VGA monitor that shows greys.
    pub const VGA_MONO: Self = Self { signal: Signal::AnalogMono, ..Self::VGA };
    /// The IBM 8514 and early Super VGA monitors: 31.5 and 35.5 kHz, 50 to 88 Hz.
    pub const IBM_8514: Self =
        Self::new(Signal::Analog, &[VGA_LINES, lines(35_000, 36_000)], refresh(50, 88));
    /// An analogue multisync monitor: 15 to 60 kHz, 45 to 90 Hz.
    pub const MULTISYNC: Self =
        Self::new(Signal::Analog, &[lines(15_000, 60_000)], refresh(45, 90));
    /// The IBM Monochrome Display: 18.4 kHz, 50 Hz.
    pub const MONO: Self = Self::new(Signal::TtlMono, &[lines(18_000, 18_800)], refresh(48, 52));
    /// The IBM Color Display: 15.7 kHz, 60 Hz.
    pub const COLOR: Self = Self::new(Signal::TtlColor, &[CGA_LINES], refresh(58, 62));
    /// The IBM Enhanced Color Display: 15.7 and 21.85 kHz, 60 Hz.
    pub const ENHANCED: Self =
        Self::new(Signal::TtlEnhanced, &[CGA_LINES, lines(21_500, 22_200)], refresh(58, 62));
    /// A multisync monitor on its TTL input: 15 to 38 kHz, 45 to 90 Hz.
    pub const MULTISYNC_TTL: Self =
        Self::new(Signal::TtlEnhanced, &[lines(15_000, 38_000)], refresh(45, 90));

    /// Those monitors, each with its name on the command line and in C.
    pub const NAMED: &[(&str, Self)] = &[
        ("multisync", Self::MULTISYNC),
        ("vga", Self::VGA),
        ("8514", Self::IBM_8514),
        ("vga-mono", Self::VGA_MONO),
        ("multisync-ttl", Self::MULTISYNC_TTL),
        ("enhanced", Self::ENHANCED),
        ("color", Self::COLOR),
        ("mono", Self::MONO),
    ];

    /// What detection reports when it cannot identify the monitor. It accepts no mode.
    pub(crate) const UNKNOWN: Self = Self::new(Signal::TtlEnhanced, &[], refresh(0, 0));

    /// A monitor with the ranges that its manual states.
    pub const fn new(
        signal: Signal,
        hsync: &'static [Band<Hertz>],
        vsync: Band<Millihertz>,
    ) -> Self {
        Self { signal, hsync, vsync }
    }

    /// Whether the monitor takes the DAC's analogue signal, and not a TTL one.
    pub const fn is_analog(&self) -> bool {
        matches!(self.signal, Signal::Analog | Signal::AnalogMono)
    }

    /// Whether the monitor accepts this line rate.
    pub const fn takes_hsync(&self, rate: Hertz) -> bool {
        let mut bands = self.hsync;
        while let [band, rest @ ..] = bands {
            if band.min.0 <= rate.0 && rate.0 <= band.max.0 {
                return true;
            }
            bands = rest;
        }
        false
    }

    /// Whether this is a TTL monitor built for one or two line rates, rather than a multisync.
    pub(crate) const fn is_fixed_frequency_ttl(&self) -> bool {
        const WIDEST_FIXED_BAND: Hertz = Hertz(2_000);
        let [band, ..] = self.hsync else { return false };
        !self.is_analog() && band.max.0.saturating_sub(band.min.0) <= WIDEST_FIXED_BAND.0
    }

    /// Whether the monitor accepts this refresh rate.
    pub const fn takes_vsync(&self, rate: Millihertz) -> bool {
        self.vsync.min.0 <= rate.0 && rate.0 <= self.vsync.max.0
    }
}
