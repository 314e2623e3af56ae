//! A `no_std`, register-level driver toolkit for VGA, EGA and the Chips & Technologies 82C451,
//! 82C453, 82C457 and 82C435.
#![no_std]
#![warn(missing_debug_implementations, unnameable_types)]
#![warn(clippy::indexing_slicing, clippy::unwrap_used, clippy::expect_used, clippy::panic)]
#![warn(clippy::unreachable, clippy::todo, clippy::unimplemented, clippy::string_slice)]

#[cfg(any(test, feature = "std"))]
extern crate std;

// Layer 0: the bus, and plain shared words.
pub mod board;
pub mod bus;
mod chip;
pub mod color;
pub mod frame;
pub mod units;

// Layer 1: two independent readings of the datasheets.
#[cfg(feature = "emu")]
pub mod emu;
pub mod regs;

// Layer 2: tables, and the arithmetic that makes them.
pub mod font;
pub mod mode;
pub mod panel;

// Layer 3: the driver.
pub mod card;

// Layer 4: surfaces.
pub mod graphics;
pub mod text;

// Layer 5: built from the rest.
#[cfg(feature = "defmt")]
pub mod access_log;
#[cfg(feature = "std")]
pub mod decode;
#[cfg(feature = "global")]
pub mod global;
#[cfg(feature = "emu")]
pub mod soft;
#[cfg(feature = "std")]
pub mod strict;
#[cfg(feature = "test-card")]
pub mod test_card;
#[cfg(feature = "std")]
pub mod testing;
#[cfg(feature = "std")]
pub mod trace;

pub use chip::{Chip, UnknownChip};

#[cfg(all(doctest, feature = "std"))]
#[doc = include_str!("../docs/testing.md")]
struct TestingManual;
