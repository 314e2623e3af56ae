//! Strict mode and the decoder.

mod decode;
mod driver;
mod findings;
mod random;

use chips_vga::{Chip, bus::Bus, card::Card, testing};

type Emulator = chips_vga::emu::Emulator<Vec<u8>>;

/// Plays trace commands that are separated by `;`, with hexadecimal numbers that have no prefix.
fn play(bus: &mut impl Bus, script: &str) {
    let lines = script.split(';').map(|command| {
        let words = command.split_whitespace().enumerate();
        let words =
            words.map(|(place, word)| if place == 0 { word.into() } else { format!(" 0x{word}") });
        words.collect::<String>() + "\n"
    });
    let _ = chips_vga::trace::play(lines.collect::<String>().as_bytes(), bus).unwrap();
}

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
