//! What an example needs from the machine that it runs on.
//!
//! One source file boots on a PC (`cargo xtask run NAME`) and also runs on the host, on the
//! emulated card (`cargo run --example NAME`):
//!
//! ```no_run
//! #![cfg_attr(target_os = "none", no_std, no_main)]
//!
//! runtime::main!(run);
//!
//! fn run() -> runtime::Result {
//!     let bus = runtime::bus();
//!     // Draw something.
//!     runtime::checkpoint("done");
//!     Ok(())
//! }
//! ```
//!
//! On a PC the kernel runs with interrupts off and memory mapped one to one. It has a heap for
//! `alloc`, which costs nothing until it is used.
#![cfg_attr(target_os = "none", no_std)]

#[cfg(not(target_os = "none"))]
mod emulated;
mod error;
#[cfg_attr(target_os = "none", path = "metal/mod.rs")]
#[cfg_attr(not(target_os = "none"), path = "host/mod.rs")]
mod machine;

pub use error::Error;
#[doc(hidden)]
pub use machine::start;
pub use machine::{Serial, Stopwatch, VideoBus, board, bus, checkpoint, key, show, unattended};

/// What an example ends with. `?` accepts any error that can be displayed.
pub type Result<T = ()> = core::result::Result<T, Error>;

/// A key that was pressed.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Key {
    /// A lower-case letter, a digit, a space or a sign, as on a US keyboard without Shift.
    Char(char),
    /// Enter.
    Enter,
    /// Escape.
    Escape,
    /// Tab.
    Tab,
    /// Backspace.
    Backspace,
    /// The arrow up.
    Up,
    /// The arrow down.
    Down,
    /// The arrow left.
    Left,
    /// The arrow right.
    Right,
}

/// Names the function, a `fn() -> runtime::Result`, that the example starts in.
#[macro_export]
macro_rules! main {
    ($run:path) => {
        #[cfg(target_os = "none")]
        // SAFETY: only the start-up code knows this name, and it calls it with this signature.
        #[unsafe(no_mangle)]
        extern "C" fn kernel_main() -> ! {
            $crate::start($run)
        }

        #[cfg(not(target_os = "none"))]
        fn main() -> std::process::ExitCode {
            $crate::start(env!("CARGO_BIN_NAME"), $run)
        }
    };
}
