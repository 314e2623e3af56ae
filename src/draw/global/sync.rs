//! The operations whose order matters between processors. The model check in `xtask/model` builds
//! this library with `--cfg chips_vga_model`, and so gets each of them under its control.

#[cfg(not(any(chips_vga_model, feature = "std")))]
pub(super) use core::hint::spin_loop;
#[cfg(not(chips_vga_model))]
pub(super) use core::sync::atomic;
#[cfg(chips_vga_model)]
pub(super) use model::{atomic, spin_loop};
