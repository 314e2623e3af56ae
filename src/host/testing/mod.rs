//! Helpers for testing a driver from `cargo test`.
//!
//! Needs the feature `std`. In the manual: [Testing a driver](crate::manual::testing).

mod animation;
mod bios;
mod card;
mod cards;
mod expect;
mod file_kind;
mod output;
mod printable;
mod stream;

pub use animation::Animation;
pub use bios::{after_bios, run_bios};
pub use card::{emulator, monitor_warning, register, screen_text};
pub use cards::{SEED, TestCard, cards, on_every_card};
pub use expect::{ACCEPT, assert_frame, save_png};
pub use file_kind::FileKind;
pub use output::OutputFile;
#[doc(hidden)]
pub use printable::printable;
