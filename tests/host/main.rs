//! The `host` wing, and the rule that keeps the wings apart.

mod bios;
#[path = "../common/mod.rs"]
mod common;
mod diagnosis;
mod in_qemu;
mod strict;
mod trace;
mod wings;

use chips_vga::bus::Bus;

/// Plays trace commands that are separated by `;`, with hexadecimal numbers that have no prefix.
fn play(bus: &mut impl Bus, script: &str) {
    let line = |command: &str| command.split_whitespace().collect::<Vec<_>>().join(" 0x") + "\n";
    let trace: String = script.split(';').map(line).collect();
    let _ = chips_vga::trace::play(trace.as_bytes(), bus).unwrap();
}
