//! Names the dot clock circuits that the datasheets show, so that tests and the command line can
//! choose a board by name.

use crate::{board::Clocks, units::Hertz};

named_enum! {
    /// A board's dot clock circuit. [`of`](Self::of) lists the circuits that a chip can have.
    pub enum Wiring {
        /// The two oscillators of every VGA.
        TwoOscillators = "two-oscillators",
        /// The two VGA oscillators, and 40 MHz on CLK2.
        ThreeOscillators = "three-oscillators",
        /// The two VGA oscillators, and 32 MHz on CLK2 for a flat panel.
        PanelOscillator = "panel-oscillator",
        /// The two VGA oscillators, and four more on CLK2 that Feature Control selects from.
        FeatureControl = "feature-control",
        /// A multiplexer of four oscillators on the chip's select outputs.
        Multiplexer = "multiplexer",
        /// The 82C403 clock chip.
        C403 = "82c403",
        /// A VGA chip's board for a TTL monitor: the EGA's clocks, and its four switches.
        Ttl = "ttl",
        /// The two oscillators of every EGA.
        Ega = "ega",
        /// The two EGA oscillators, and two faster ones for a multisync monitor.
        EgaFourOscillators = "ega-four-oscillators",
    }
}

impl Wiring {
    /// The clocks, for [`Board::clocks`](crate::board::Board::clocks).
    pub const fn clocks(self) -> Clocks {
        const fn khz(kilohertz: u32) -> Option<Hertz> {
            Some(Hertz(kilohertz * 1000))
        }
        match self {
            Self::TwoOscillators => Clocks::VGA,
            Self::ThreeOscillators => Clocks::VGA_AND_40_MHZ,
            Self::PanelOscillator => Clocks::VGA_AND_32_MHZ,
            // The order is up to the board. The BIOS expects the 800x600 clock first.
            Self::FeatureControl => {
                Clocks::ByFeatureControl([khz(40_000), khz(36_000), khz(32_500), None])
            }
            Self::Multiplexer => Clocks::MULTIPLEXER_OF_4,
            Self::C403 => Clocks::C403,
            Self::Ttl => Clocks::TTL,
            Self::Ega => Clocks::EGA,
            Self::EgaFourOscillators => {
                let [slow, usual] = [Clocks::EGA_14_MHZ, Clocks::EGA_16_MHZ];
                Clocks::Crystals([Some(slow), Some(usual), khz(38_000), khz(25_000)])
            }
        }
    }

    /// Whether it is for TTL monitors, and not for analogue ones.
    pub const fn is_ttl(self) -> bool {
        matches!(self, Self::Ttl | Self::Ega | Self::EgaFourOscillators)
    }
}
