//! A card in the state in which a PC's BIOS hands it to a boot loader.

use crate::{
    Chip,
    bus::{Address, Bus, Port},
    card::{Card, Error},
    emu::Emulator,
};
use std::vec::Vec;

/// A space, light grey on black, and how many of them fill the window of a text mode.
const BLANK_CELL: [u8; 2] = [b' ', 0x07];
const CELLS: usize = 0x4000;
/// Input Status 1, a read of which resets the attribute controller's flip-flop.
const MONO_STATUS: Port = Port(0x3BA);
const COLOR_STATUS: Port = Port(0x3DA);

/// As [`emulator`](super::emulator), but as a BIOS leaves it: see [`run_bios`].
///
/// ```
/// use chips_vga::{Chip, bus::{Address, Bus}, testing};
///
/// let mut card = testing::after_bios(Chip::Vga);
/// card.write_bytes(Address::COLOR, b"H\x07i\x07");
/// assert_eq!(testing::screen_text(&card).unwrap(), "Hi");
/// ```
pub fn after_bios(chip: Chip) -> Emulator<Vec<u8>> {
    let mut emulator = super::emulator(chip);
    let board = *emulator.board();
    let result = Card::with_board(&mut emulator, chip, board).and_then(|mut it| run_bios(&mut it));
    debug_assert!(result.is_ok(), "the default board shows 80x25 text");
    emulator
}

/// Does to a card what its BIOS does at power-on.
///
/// It is then in 80x25 text (mode 3, or mode 7 on a monochrome TTL monitor), with a font, the
/// standard colours, every page blank and the cursor at the top left. CR11 protects the timings,
/// extension registers are locked, and the attribute controller waits for an index.
///
/// # Errors
/// If the card's display can show no 80x25 text.
pub fn run_bios<B: Bus>(card: &mut Card<B>) -> Result<(), Error> {
    let mode = card.text_mode();
    card.set_mode(mode)?;
    card.driver().lock_extensions();
    let bus = card.bus_mut();
    bus.write_bytes(mode.base(), &BLANK_CELL.repeat(CELLS));
    bus.in8(if mode.base() == Address::MONO { MONO_STATUS } else { COLOR_STATUS });
    Ok(())
}
