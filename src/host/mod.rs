//! Tools for testing a driver on a development machine. They need `std`, and may import every wing.

pub mod decode;
pub mod diagnosis;
#[cfg(any(feature = "qemu", feature = "window"))]
pub mod keyboard;
#[cfg(feature = "qemu")]
pub mod qemu;
pub mod strict;
pub mod testing;
pub mod trace;
#[cfg(feature = "window")]
pub mod window;
