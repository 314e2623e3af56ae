//! The C interface. `include/chips_vga.h` is made from this source, so the comments on public items
//! are written for C programmers, and `cbindgen.toml` has the rules that hold for every call.
#![no_std]
#![allow(non_camel_case_types, reason = "types and constants have their C names")]
#![allow(clippy::missing_safety_doc, reason = "the top of the header has the rules for pointers")]

#[cfg(not(target_os = "none"))]
extern crate std;

// cbindgen follows these declarations, and would wrap a module in `#if` for a condition that it
// knows. So a module that some targets lack says so itself, in its first lines.
mod board;
mod object;
mod pointers;
mod status;

mod card;
mod draw;
mod terminal;

mod emulator;
mod picture;
mod test;
#[cfg(target_family = "wasm")]
mod wasm;

#[cfg(target_os = "none")]
#[panic_handler]
fn panic(_: &core::panic::PanicInfo<'_>) -> ! {
    // SAFETY: nothing defines it, and `cargo xtask dist` refuses a library that refers to it.
    unsafe extern "C" {
        /// cbindgen:ignore
        safe fn a_panic_is_reachable() -> !;
    }
    a_panic_is_reachable()
}
