//! What can go wrong with a card.

use super::SavedStateError;
use crate::{Chip, mode};
use core::fmt;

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
    /// The status register did not move in the time of many frames.
    #[error("no vertical retrace came: the card's sync is off, or its clock has stopped")]
    NoRetrace,
}

/// An [`Error`] from a constructor, with the bus or the card that it was given.
///
/// `?` turns it into the error alone.
pub struct Refused<B> {
    pub(super) bus: B,
    pub(super) error: Error,
}

impl<B> Refused<B> {
    pub(crate) const fn new(bus: B, error: Error) -> Self {
        Self { bus, error }
    }

    /// Why the constructor failed.
    pub fn error(&self) -> Error {
        self.error
    }

    /// Gives back the bus or the card.
    pub fn release(self) -> B {
        self.bus
    }
}

impl<B> From<Refused<B>> for Error {
    fn from(refused: Refused<B>) -> Self {
        refused.error
    }
}

impl<B> fmt::Debug for Refused<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Debug::fmt(&self.error, f)
    }
}

impl<B> fmt::Display for Refused<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        fmt::Display::fmt(&self.error, f)
    }
}

impl<B> core::error::Error for Refused<B> {}

#[cfg(feature = "defmt")]
impl<B> defmt::Format for Refused<B> {
    fn format(&self, f: defmt::Formatter<'_>) {
        self.error.format(f);
    }
}
