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
//!     let mut card = runtime::card()?;
//!     card.set_mode(card.text_mode())?;
//!     runtime::checkpoint("done");
//!     Ok(())
//! }
//! ```
//!
//! On a PC the kernel runs with interrupts off and memory mapped one to one. It has a heap for
//! `alloc`, which costs nothing until it is used.
#![cfg_attr(target_os = "none", no_std)]

extern crate alloc;

#[cfg(any(feature = "soft", not(target_os = "none")))]
mod emulated;
mod error;
#[cfg_attr(target_os = "none", path = "metal/mod.rs")]
#[cfg_attr(not(target_os = "none"), path = "host/mod.rs")]
mod machine;

// These are the shell starter's.
#[path = "../../../kernels/shell/src/editor.rs"]
mod editor;
#[path = "../../../kernels/shell/src/keyboard.rs"]
mod keyboard;
#[path = "../../../kernels/shell/src/mouse.rs"]
#[cfg_attr(not(target_os = "none"), expect(dead_code, reason = "the host has no mouse"))]
mod mouse;

use chips_vga::card::Card;
pub use editor::{Editor, Line};
pub use error::Error;
pub use keyboard::Key;
#[doc(hidden)]
pub use machine::start;
pub use machine::{Serial, Stopwatch, VideoBus, board, bus, checkpoint, key, show, unattended};
pub use machine::{framebuffer, mouse, present};
pub use mouse::Motion;

/// What an example ends with. `?` accepts any error that can be displayed.
pub type Result<T = ()> = core::result::Result<T, Error>;

/// Detects the card, ready for a mode set.
pub fn card() -> Result<Card<VideoBus>> {
    let mut card = Card::detect(bus())?;
    if let Some(board) = board() {
        card.set_board(board);
    }
    #[cfg(all(feature = "defmt", target_os = "none"))]
    {
        let chip = card.chip();
        card.bus_mut().observer_mut().set_chip(chip);
    }
    // An i386 image may meet an ISA card that has registers of its own at VBE's ports.
    if cfg!(all(target_os = "none", target_arch = "x86_64")) {
        card.leave_bochs_vbe();
    }
    Ok(card)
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
            $crate::start(option_env!("CARGO_BIN_NAME").unwrap_or("example"), $run)
        }
    };
}
