//! Helpers for testing a driver from `cargo test`.

mod animation;
mod difference;
mod expect;
mod image;
mod output;

pub use animation::Animation;
pub use difference::Difference;
pub use expect::{ACCEPT, assert_frame};
pub use image::{MAX_PNG_PIXELS, MAX_PNG_SIDE};
pub use output::OutputFile;

/// A fully fitted emulated card that owns its memory.
pub fn emulator(chip: crate::Chip) -> crate::emu::Emulator<std::vec::Vec<u8>> {
    crate::emu::Emulator::fully_fitted(chip)
}
