//! The driver: register maps, mode tables, fonts and the `Card` that programs them into a chip. It
//! imports `base`, and runs in a kernel.

#[cfg(feature = "defmt")]
pub mod access_log;
pub mod bochs;
pub mod card;
pub mod font;
pub mod mode;
pub mod panel;
pub(crate) mod ports;
pub mod regs;
#[cfg(any(feature = "std", feature = "defmt"))]
pub(crate) mod router;
