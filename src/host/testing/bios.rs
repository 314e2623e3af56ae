//! Puts a card in the state in which a PC's BIOS leaves it for the boot loader, which is the state
//! that most kernel code expects.

use crate::{
    Chip,
    bus::{Address, Bus},
    card::{Card, Error},
    driver::ports::{COLOR_STATUS, MONO_STATUS},
    emu::Emulator,
};
use std::vec::Vec;

/// A space, light grey on black.
const BLANK_CELL: [u8; 2] = [b' ', 0x07];
/// The number of cells in a text mode's 32 KiB memory window.
const CELLS: usize = 0x4000;

/// Like [`emulator`](super::emulator), but after [`run_bios`] has set the card up.
pub fn after_bios(chip: Chip) -> Emulator<Vec<u8>> {
    let mut emulator = super::emulator(chip);
    let board = *emulator.board();
    // This cannot fail, since each chip's default board shows 80x25 text.
    let _ = Card::with_board(&mut emulator, chip, board).and_then(|mut it| run_bios(&mut it));
    emulator
}

/// Sets a card up as its BIOS does at power-on.
///
/// The card ends in 80x25 text (mode 3, or mode 7 on a monochrome TTL monitor), with a font, the
/// standard colours, every page blank and the cursor at the top left. CR11 protects the timings,
/// extension registers are locked, and the attribute controller waits for an index.
///
/// # Errors
/// If the card's display cannot show 80x25 text.
pub fn run_bios<B: Bus>(card: &mut Card<B>) -> Result<(), Error> {
    let mode = card.text_mode();
    card.set_mode(mode)?;
    card.driver().lock_extensions();
    let bus = card.bus_mut();
    bus.write_bytes(mode.base(), &BLANK_CELL.repeat(CELLS));
    // The read resets the flip-flop.
    bus.in8(if mode.base() == Address::MONO { MONO_STATUS } else { COLOR_STATUS });
    Ok(())
}
