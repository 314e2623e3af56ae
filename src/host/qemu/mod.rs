//! The emulated card as the display of an unmodified QEMU, so that any kernel, BIOS or DOS program
//! runs on it. It works on Linux; elsewhere [`Qemu::start`] says so.
//!
//! Needs the feature `qemu`. In the manual: [The card in QEMU](crate::manual::qemu).
//!
//! ```no_run
//! use chips_vga::{Chip, qemu::Qemu, testing};
//! use std::time::Duration;
//!
//! let command = ["qemu-system-i386", "-kernel", "my.elf"];
//! let pc = Qemu::new(testing::emulator(Chip::C453), command).strict().start()?;
//! pc.wait_for_text("login:", Duration::from_secs(60))?;
//! pc.type_text("root\n")?;
//! pc.wait_for_text("Welcome", Duration::from_secs(60))?;
//! pc.finish()?.assert_clean();
//! # Ok::<(), chips_vga::qemu::Error>(())
//! ```

mod card;
mod error;
mod host;
mod machine;
mod place;
mod start;

pub use card::Clock;
pub use error::Error;
#[doc(hidden)]
pub use host::system::Lifeline;
pub use machine::{Machine, Outcome};
pub use place::{Finding, Source};
pub use start::{Qemu, Rom};

use std::sync::{Mutex, MutexGuard, PoisonError};

/// No holder of these locks panics halfway through a change: at most a test's closure does.
fn lock<T>(mutex: &Mutex<T>) -> MutexGuard<'_, T> {
    mutex.lock().unwrap_or_else(PoisonError::into_inner)
}
