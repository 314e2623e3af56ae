//! The ways in which the datasheets wire a board's dot clocks.

use crate::{board::Clocks, units::Hertz};
use core::fmt;

/// A clock circuit by name. [`of`](Self::of) gives those that a chip can have.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Wiring {
    /// The two oscillators of every VGA.
    TwoOscillators,
    /// Those, and 40 MHz on CLK2.
    ThreeOscillators,
    /// Those two, and 32 MHz on CLK2 for a flat panel.
    PanelOscillator,
    /// Those two, and four more on CLK2 that Feature Control chooses among.
    FeatureControl,
    /// A multiplexer of four oscillators on the chip's select outputs.
    Multiplexer,
    /// The 82C403 clock chip.
    C403,
    /// A VGA chip's board for a TTL monitor: the EGA's clocks, and its four switches.
    Ttl,
    /// The two oscillators of every EGA.
    Ega,
    /// Those, and two faster ones for a multisync monitor.
    EgaFourOscillators,
}

impl Wiring {
    /// Every wiring that this version knows.
    pub const ALL: &[Self] = &[
        Self::TwoOscillators,
        Self::ThreeOscillators,
        Self::PanelOscillator,
        Self::FeatureControl,
        Self::Multiplexer,
        Self::C403,
        Self::Ttl,
        Self::Ega,
        Self::EgaFourOscillators,
    ];

    /// Its name on the command line.
    pub const fn name(self) -> &'static str {
        match self {
            Self::TwoOscillators => "two-oscillators",
            Self::ThreeOscillators => "three-oscillators",
            Self::PanelOscillator => "panel-oscillator",
            Self::FeatureControl => "feature-control",
            Self::Multiplexer => "multiplexer",
            Self::C403 => "82c403",
            Self::Ttl => "ttl",
            Self::Ega => "ega",
            Self::EgaFourOscillators => "ega-four-oscillators",
        }
    }

    /// The clocks, for [`Board::clocks`](crate::board::Board::clocks).
    pub const fn clocks(self) -> Clocks {
        const fn megahertz(tenths: u32) -> Option<Hertz> {
            Some(Hertz(tenths * 100_000))
        }
        match self {
            Self::TwoOscillators => Clocks::VGA,
            Self::ThreeOscillators => Clocks::VGA_AND_40_MHZ,
            Self::PanelOscillator => Clocks::VGA_AND_32_MHZ,
            // Which clock goes where is the board's own choice. The BIOS has 800x600 on the first.
            Self::FeatureControl => {
                Clocks::ByFeatureControl([megahertz(400), megahertz(360), megahertz(325), None])
            }
            Self::Multiplexer => Clocks::MULTIPLEXER_OF_4,
            Self::C403 => Clocks::C403,
            Self::Ttl => Clocks::TTL,
            Self::Ega => Clocks::EGA,
            Self::EgaFourOscillators => {
                let [slow, usual] = [Clocks::EGA_14_MHZ, Clocks::EGA_16_MHZ];
                Clocks::Crystals([Some(slow), Some(usual), megahertz(380), megahertz(250)])
            }
        }
    }

    /// Whether it is for TTL monitors, and not for analogue ones.
    pub const fn is_ttl(self) -> bool {
        matches!(self, Self::Ttl | Self::Ega | Self::EgaFourOscillators)
    }
}

impl fmt::Display for Wiring {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.name())
    }
}
