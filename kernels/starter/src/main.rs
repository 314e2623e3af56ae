//! Built for the PC, this is the kernel. Built for your own machine, as by `cargo run`, it builds
//! the kernel and boots it in QEMU.
#![cfg_attr(target_os = "none", no_std, no_main)]

#[cfg(target_os = "none")]
mod boot;
#[cfg(not(target_os = "none"))]
mod launch;

#[cfg(not(target_os = "none"))]
fn main() -> std::process::ExitCode {
    launch::in_qemu()
}
