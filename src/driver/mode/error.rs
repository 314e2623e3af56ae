//! The errors from building, looking up and checking a mode.

use super::Family;
use crate::{
    Chip,
    units::{Hertz, Kib, Millihertz, Size},
};

/// Why a mode cannot be built, found or shown.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// No mode of the chip has that name or BIOS number.
    #[error("the {0} has no mode of that name or number")]
    Unknown(Chip),
    /// The mode is for an EGA and the chip is a VGA, or the reverse.
    #[error("the mode is written for {}", if *.0 == Family::Ega { "an EGA, not a VGA" } else { "a VGA, not an EGA" })]
    Family(Family),
    /// The mode needs a feature, named here, that the chip lacks.
    #[error("the {chip} has no {feature}")]
    #[non_exhaustive]
    Unsupported {
        /// The chip on the card.
        chip: Chip,
        /// What the mode needs.
        feature: &'static str,
    },
    /// The timings contradict each other, or do not fit the registers.
    #[error("impossible timings: {0}")]
    Timing(Flaw),
    /// The board has no such dot clock.
    #[error("the board has no {0} dot clock")]
    NoClock(Hertz),
    /// The dot clock is too fast for the chip with the board's memory.
    #[error("a dot clock of {needed} is above the {limit} that this chip and its memory allow")]
    #[non_exhaustive]
    ClockTooFast {
        /// The mode's dot clock.
        needed: Hertz,
        /// The fastest one allowed.
        limit: Hertz,
    },
    /// The line rate is outside the monitor's stated range.
    #[error("the monitor cannot take a line rate of {0}")]
    Hsync(Hertz),
    /// The refresh rate is outside the monitor's stated range.
    #[error("the monitor cannot take a refresh rate of {0}")]
    Vsync(Millihertz),
    /// A fixed-frequency TTL monitor needs other sync polarities.
    #[error(
        "the TTL monitor needs positive HSYNC, and VSYNC positive for 200 lines or else negative"
    )]
    SyncPolarity,
    /// Detection could not identify the monitor.
    #[error("the monitor could not be detected from switches or a BIOS: name it with `set_board`")]
    UnknownMonitor,
    /// The driver does not know the frequency of the clock that the mode would select. This happens
    /// on a Super VGA that was detected while in a vendor-specific mode.
    #[error("the card's dot clocks are not known: describe them with `set_board`")]
    UnknownClock,
    /// The register values are for a board with other clock wiring, or with another flat panel.
    #[error("the registers are set for other clock wiring or another flat panel than this board's")]
    OtherBoard,
    /// The picture does not fit video memory.
    #[error("the mode needs {needed} of video memory, and the card has {fitted}")]
    #[non_exhaustive]
    Memory {
        /// The memory that one screen needs.
        needed: Kib,
        /// The memory that the card has.
        fitted: Kib,
    },
    /// The picture does not fit the addresses that its layout can reach.
    #[error("the picture does not fit the memory window of its layout")]
    Window,
    /// The mode has 256 colours, and the display is not driven by a DAC.
    #[error("256 colours need a DAC and an analogue monitor")]
    NoDac,
    /// The picture is larger than the flat panel. The value is the panel's size.
    #[error("the picture is larger than the {0} flat panel")]
    LargerThanPanel(Size),
    /// The font of a text mode is this many dots wide.
    #[error("the font is {0} dots wide, and a text cell holds 8")]
    FontWidth(u8),
    /// The dot clock is too fast for the board's DAC.
    #[error("a dot clock of {needed} is above the {limit} that the DAC allows")]
    #[non_exhaustive]
    DacTooSlow {
        /// The mode's dot clock, or the flat panel's.
        needed: Hertz,
        /// The fastest one allowed.
        limit: Hertz,
    },
    /// The board has no clock at the clock select that the flat panel uses.
    #[error("the board has no clock at select {0}, which the flat panel needs")]
    NoPanelClock(u8),
    /// The clock that the flat panel asks for is too fast.
    #[error("the flat panel's clock of {found} is above the {limit} at which the chip drives one")]
    #[non_exhaustive]
    PanelClockTooFast {
        /// The board's clock at the panel's select.
        found: Hertz,
        /// The fastest one allowed.
        limit: Hertz,
    },
}

/// What is wrong with a set of timings.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Flaw {
    /// The horizontal values are out of order.
    #[error("horizontally, the picture must end, then sync start and end, within the total")]
    HorizontalOrder,
    /// The vertical values are out of order.
    #[error("vertically, the picture must end, then sync start and end, within the total")]
    VerticalOrder,
    /// A horizontal value is not a multiple of this many pixels, the width of a character.
    #[error("horizontal values must be multiples of {0} pixels")]
    PartCharacter(u8),
    /// A line has more or fewer characters than the CRT controller can count.
    #[error("a line has more or fewer characters than the CRT controller can count")]
    LineLength,
    /// A frame has more lines than the CRT controller can count.
    #[error("a frame has more lines than the CRT controller can count")]
    FrameLength,
    /// The horizontal sync pulse is too long.
    #[error("horizontal sync must be shorter than 32 characters")]
    HsyncLength,
    /// The vertical sync pulse is too long.
    #[error("vertical sync must be shorter than 16 lines")]
    VsyncLength,
    /// Sync is off, or a pulse starts after its counter has restarted.
    #[error("a sync pulse is missing, which can damage a TTL monitor")]
    NoSync,
    /// The picture holds no whole row.
    #[error("the picture is less than one row high")]
    NoRow,
}
