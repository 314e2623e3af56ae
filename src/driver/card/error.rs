//! What can go wrong with a card.

use super::SavedStateError;
use crate::{Chip, mode};

/// Why the driver could not do what was asked. Unless its text says otherwise, nothing changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// Nothing answers at the ports of a VGA or an EGA.
    #[error("no VGA or EGA answers on the bus")]
    NoCard,
    /// The card does not have this chip.
    #[error("the card does not answer as the {0}")]
    WrongChip(Chip),
    /// The mode cannot be shown.
    #[error(transparent)]
    Mode(#[from] mode::Error),
    /// The card is IBM's EGA, and this driver has set no mode on it yet.
    #[error("IBM's EGA cannot be read back: set a mode first")]
    Unreadable,
    /// The chip is emulating an older card, whose program owns the registers.
    #[error("the chip is emulating an older card: leave the emulation first")]
    Emulating,
    /// The card lacks what is named here.
    #[error("this card has no {0}")]
    Unsupported(&'static str),
    /// The card is in a kind of mode that does not suit, and this is the kind that is needed.
    #[error("the card is not in a {0} mode")]
    WrongMode(&'static str),
    /// The argument named here is too large or too small.
    #[error("{0} is out of range")]
    OutOfRange(&'static str),
    /// A buffer is shorter than this many bytes.
    #[error("the buffer is too small: {0} bytes are needed")]
    BufferTooSmall(usize),
    /// The bytes cannot be restored.
    #[error(transparent)]
    SavedState(#[from] SavedStateError),
    /// The status register showed no retrace in the time of many frames.
    #[error("no vertical retrace came: the card's sync is off, or its clock has stopped")]
    NoRetrace,
}
