//! The code of the ROM for a VGA, an 82C451 or an 82C457.
#![cfg_attr(target_os = "none", no_std, no_main)]

#[cfg(target_os = "none")]
#[path = "../real_mode.rs"]
mod real_mode;

#[cfg(target_os = "none")]
const FAMILY: bios::layout::Family = bios::layout::Family::Vga;

#[cfg(not(target_os = "none"))]
fn main() {
    eprintln!("This is real-mode code: `cargo xtask bios` builds it.");
}
