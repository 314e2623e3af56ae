//! The video BIOS: its services, compiled for the host, on the emulated card, and the ROM itself
//! in QEMU.

mod cases;
mod chips;
mod garbage;
mod ibm;
mod in_qemu;
mod pc;
mod sweep;
mod vbe;

use chips_vga::{Chip, testing};
use pc::Pc;

/// Set to run every card and more seeds, which takes minutes.
fn in_full() -> bool {
    std::env::var_os("CHIPS_VGA_FULL_SWEEP").is_some()
}

/// A PC with the chip's default card, after power-on.
fn pc(chip: Chip) -> Pc {
    Pc::start(testing::emulator(chip))
}

/// A font in which no two glyphs are alike, but for the blank 0 and 32.
fn made_up_font(height: usize) -> Vec<u8> {
    let byte = |code: usize, row: usize| match (code, row) {
        (0 | 32, _) => 0,
        (_, 0) => code as u8,
        _ => (code * 7 + row * 29) as u8,
    };
    (0..256 * height).map(|at| byte(at / height, at % height)).collect()
}
