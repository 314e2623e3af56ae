//! Why the global console cannot be had.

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
    /// The caller has interrupted code that is using the console, or its user is stuck.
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
