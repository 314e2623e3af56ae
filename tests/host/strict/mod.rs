//! Strict mode and the decoder.

mod decode;
mod driver;
mod findings;
mod random;

use crate::{common::Emulated as Emulator, play};
use chips_vga::{Chip, bus::Bus, card::Card, testing};

fn set_mode(mut emulator: Emulator, mode: &str) -> Emulator {
    let (chip, board) = (emulator.chip(), *emulator.board());
    let mut card = Card::with_board(&mut emulator, chip, board).unwrap();
    card.set_mode(card.find_mode(mode).unwrap()).unwrap();
    emulator.in8(chips_vga::bus::Port(if mode.ends_with("mono") { 0x3BA } else { 0x3DA }));
    emulator
}

/// A card that our driver has put in a mode.
fn in_mode(chip: Chip, mode: &str) -> Emulator {
    set_mode(testing::emulator(chip), mode)
}
