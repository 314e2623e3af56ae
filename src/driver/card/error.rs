//! The error type of [`Card`](super::Card).

use super::SavedStateError;
use crate::{Chip, mode};

/// Why a call on a card failed. Unless the call's documentation says otherwise, nothing changed.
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
    /// The card lacks the named feature.
    #[error("this card has no {0}")]
    Unsupported(&'static str),
    /// The call needs the named kind of mode, such as text.
    #[error("the card is not in a {0} mode")]
    WrongMode(&'static str),
    /// The named argument is too large or too small.
    #[error("{0} is out of range")]
    OutOfRange(&'static str),
    /// The buffer must have at least this many bytes.
    #[error("the buffer is too small: {0} bytes are needed")]
    BufferTooSmall(usize),
    /// The saved state cannot be restored.
    #[error(transparent)]
    SavedState(#[from] SavedStateError),
    /// The status register showed no retrace for several frames.
    #[error("no vertical retrace came: the card's sync is off, or its clock has stopped")]
    NoRetrace,
}
