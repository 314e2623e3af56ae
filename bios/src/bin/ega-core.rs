//! The code of the ROM for IBM's EGA.
#![cfg_attr(target_os = "none", no_std, no_main)]

#[cfg(target_os = "none")]
#[path = "../real_mode.rs"]
mod real_mode;

#[cfg(target_os = "none")]
const FAMILY: bios::layout::Family = bios::layout::Family::Ega;

#[cfg(not(target_os = "none"))]
fn main() {
    eprintln!("This is real-mode code: `cargo xtask bios` builds it.");
}
