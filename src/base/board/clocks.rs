//! The dot clocks that a [`Board`](super::Board) has, and how they are wired to the chip.

use crate::units::Hertz;

/// The dot clocks that are installed, and how software chooses one. `None` is an empty socket.
///
/// "Select" below is the clock select field of Miscellaneous Output, bits 3 and 2.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Clocks {
    /// One oscillator for each value of select. On an 82C453 the fourth is on the IOCLK pin.
    Crystals([Option<Hertz>; 4]),
    /// Selects 0 and 1 are the two VGA clocks. With select 2, Feature Control bits 1 and 0
    /// choose among these four.
    ByFeatureControl([Option<Hertz>; 4]),
    /// A multiplexer or synthesiser, driven by the clock select outputs of an 82C453 or 82C457.
    /// XR05 turns those outputs on.
    ///
    /// The index is the level of the pins CLKSEL2 to CLKSEL0. Only an 82C453 on an ISA bus has
    /// CLKSEL2, which is the inverse of Feature Control bit 0. Without it, only the first four
    /// clocks can be selected.
    Multiplexer([Option<Hertz>; 8]),
    /// The wiring of a VGA chip that drives a TTL monitor. Selects 0 and 1 are the EGA's two
    /// clocks. With select 2, Feature Control bits 1 and 0 choose among these four.
    Ttl([Option<Hertz>; 4]),
}

impl Clocks {
    /// The VGA's clock for 640 dots.
    pub const VGA_25_MHZ: Hertz = Hertz(25_175_000);
    /// The VGA's clock for 720 dots.
    pub const VGA_28_MHZ: Hertz = Hertz(28_322_000);
    /// The EGA's clock for 200 lines.
    pub const EGA_14_MHZ: Hertz = Hertz(14_318_180);
    /// The EGA's clock for 350 lines.
    pub const EGA_16_MHZ: Hertz = Hertz(16_257_000);

    /// What detection reports when it knows none of the board's clocks.
    pub(crate) const UNKNOWN: Self = Self::Crystals([None; 4]);

    /// The two crystals of every VGA.
    pub const VGA: Self =
        Self::Crystals([Some(Self::VGA_25_MHZ), Some(Self::VGA_28_MHZ), None, None]);

    /// The two VGA crystals, and 40 MHz for 800x600 and 132 columns.
    pub const VGA_AND_40_MHZ: Self = Self::Crystals([
        Some(Self::VGA_25_MHZ),
        Some(Self::VGA_28_MHZ),
        Some(Hertz(40_000_000)),
        None,
    ]);

    /// The two VGA crystals, and 32 MHz: the fastest clock at which the 82C457 drives a panel.
    pub const VGA_AND_32_MHZ: Self = Self::Crystals([
        Some(Self::VGA_25_MHZ),
        Some(Self::VGA_28_MHZ),
        Some(Hertz(32_000_000)),
        None,
    ]);

    /// The two clocks of every EGA.
    pub const EGA: Self =
        Self::Crystals([Some(Self::EGA_14_MHZ), Some(Self::EGA_16_MHZ), None, None]);

    /// The clocks of an 82C451 or 82C457 board for TTL monitors: the EGA's two, and 28.322 MHz
    /// where the chips' BIOS selects it for 132 columns. The 82C457 has no Feature Control outputs,
    /// so it cannot select the third.
    pub const TTL: Self = Self::Ttl([None, None, None, Some(Self::VGA_28_MHZ)]);

    /// A multiplexer of four oscillators: the VGA's two, 32 MHz for a panel, and 40 MHz.
    pub const MULTIPLEXER_OF_4: Self = Self::Multiplexer([
        Some(Self::VGA_25_MHZ),
        Some(Self::VGA_28_MHZ),
        Some(Hertz(32_000_000)),
        Some(Hertz(40_000_000)),
        None,
        None,
        None,
        None,
    ]);

    /// The 82C403 clock chip, made for the 82C453.
    pub const C403: Self = Self::Multiplexer([
        Some(Self::VGA_25_MHZ),
        Some(Self::VGA_28_MHZ),
        Some(Hertz(36_000_000)),
        Some(Hertz(44_900_000)),
        Some(Hertz(50_350_000)),
        Some(Hertz(75_000_000)),
        Some(Hertz(40_000_000)),
        Some(Hertz(65_000_000)),
    ]);
}
