//! The atomics and the spin hint that the global console uses. The loom model in `xtask/model`
//! builds this library with `--cfg chips_vga_model`, which swaps in instrumented versions.

#[cfg(not(any(chips_vga_model, feature = "std")))]
pub(super) use core::hint::spin_loop;
#[cfg(not(chips_vga_model))]
pub(super) use core::sync::atomic;
#[cfg(chips_vga_model)]
pub(super) use model::{atomic, spin_loop};
