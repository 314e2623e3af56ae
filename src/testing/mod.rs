//! Helpers for testing a driver from `cargo test`.

mod difference;
mod image;
mod output;

pub use difference::Difference;
pub use image::{MAX_PNG_PIXELS, MAX_PNG_SIDE};
pub use output::OutputFile;
