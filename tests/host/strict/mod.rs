//! Strict mode and the decoder.

mod decode;
mod driver;
mod findings;
mod random;

use crate::{
    common::{Emulated as Emulator, driver_for},
    play,
};
use chips_vga::{Chip, bus::Bus, testing};

fn set_mode(emulator: Emulator, mode: &str) -> Emulator {
    let mut card = driver_for(emulator);
    card.set_mode(card.find_mode(mode).unwrap()).unwrap();
    let mut emulator = card.release();
    emulator.in8(chips_vga::bus::Port(if mode.ends_with("mono") { 0x3BA } else { 0x3DA }));
    emulator
}

/// A card that our driver has put in a mode.
fn in_mode(chip: Chip, mode: &str) -> Emulator {
    set_mode(testing::emulator(chip), mode)
}
