//! Runs an unmodified QEMU with the emulated card as its display, so that any kernel, BIOS or DOS
//! program can use the card. It works only on Linux. Elsewhere [`Qemu::start`] returns an error.
//!
//! Needs the feature `qemu`. The manual has an example: [The card in QEMU](crate::manual::qemu).

// `card` serves the accesses that QEMU traps. `direct` maps real RAM over video memory while that
// behaves as RAM, so that accesses need no trap. `host` controls the QEMU process, `locate` finds the
// guest code behind an access, and `machine` is the user's handle on a running guest.
mod card;
mod direct;
mod error;
mod host;
mod locate;
mod machine;
mod start;

pub use card::{Clock, Counts};
pub use error::Error;
#[doc(hidden)]
pub use host::system::KillGuard;
pub use locate::{LocatedFinding, Source};
pub use machine::{Machine, Outcome};
pub use start::{Qemu, Rom};

use std::sync::{Mutex, MutexGuard, PoisonError};

/// Locks a mutex and ignores poisoning. Only a test's closure can panic while one of these locks is
/// held, and it never leaves the data half changed.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
