//! The error types of the global console.

use crate::card;

/// A global console is already installed. [`take`](super::take) removes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[error("a global console is already installed")]
pub struct AlreadyInstalled;

/// Lets one function set up a card and install a console on it, with `?` after both calls.
impl From<AlreadyInstalled> for card::Error {
    fn from(_: AlreadyInstalled) -> Self {
        Self::OutOfRange("the number of global consoles")
    }
}

/// Why the global console or its queue could not be accessed. Nothing has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// No console is installed, or it has been taken.
    #[error("there is no global console")]
    NoConsole,
    /// The console's surface is not of the requested type.
    #[error("the global console is on another type of surface")]
    OtherSurface,
    /// The caller has interrupted a print, or the console's holder is stuck.
    #[error("the global console is in use")]
    Busy,
    /// A panic screen is being shown.
    #[error("a panic has ended the global console")]
    Panicked,
    /// [`set_queue`](super::set_queue) has been called before.
    #[error("the queue has a buffer already")]
    QueueAlreadySet,
    /// The buffer is not larger than the built-in one.
    #[error("the queue's buffer must be larger than its own 1 KiB")]
    QueueTooSmall,
}
