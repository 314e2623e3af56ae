//! Helpers for testing a driver from `cargo test`.
//!
//! Needs the feature `std`. In the manual: [Testing a driver](crate::manual::testing).

mod animation;
mod bios;
mod card;
mod cards;
mod difference;
mod expect;
mod image;
mod output;

pub use animation::Animation;
pub use bios::{after_bios, run_bios};
pub use card::{emulator, screen_text};
pub use cards::{SEED, TestCard, cards, on_every_card};
pub use difference::Difference;
pub use expect::{ACCEPT, assert_frame};
pub use image::{MAX_PNG_PIXELS, MAX_PNG_SIDE};
pub use output::OutputFile;
