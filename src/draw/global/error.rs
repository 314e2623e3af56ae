//! Why the global console cannot be had.

use crate::card;

/// There is a global console already, and it stays. [`take`](super::take) removes it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[error("a global console is already installed")]
pub struct AlreadyInstalled;

/// So that one function can set up a card and install a console on it, with `?` after each.
impl From<AlreadyInstalled> for card::Error {
    fn from(_: AlreadyInstalled) -> Self {
        Self::OutOfRange("the number of global consoles")
    }
}

/// Why the global console or its queue could not be reached. Nothing has changed.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// No console is installed, or it has been taken.
    #[error("there is no global console")]
    NoConsole,
    /// The console is on another type of surface than the one named.
    #[error("the global console is on another type of surface")]
    OtherSurface,
    /// The caller has interrupted a print, or the console's user is stuck.
    #[error("the global console is in use")]
    Busy,
    /// A panic screen is up.
    #[error("a panic has ended the global console")]
    Panicked,
    /// The queue has been given a buffer before.
    #[error("the queue has a buffer already")]
    QueueAlreadySet,
    /// The buffer is no larger than the queue's own.
    #[error("the queue's buffer must be larger than its own 1 KiB")]
    QueueTooSmall,
}
