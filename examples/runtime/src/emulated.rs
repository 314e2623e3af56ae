//! What the host and the software-rendered card have in common: one emulator, many handles.

use crate::machine::with_card;
use chips_vga::{
    Chip,
    board::Board,
    bus::{Bus, forward_bus},
    panel,
};

/// The board for `chip`, with the built-in panel of that name.
pub fn board(chip: Chip, panel: Option<&str>) -> crate::Result<Board> {
    let mut board = Board::fully_fitted(chip);
    if let Some(name) = panel {
        if chip != Chip::C457 {
            return Err(format_args!("the {chip} drives no flat panel: choose the 82c457").into());
        }
        let Some(found) = panel::find(name) else {
            return Err(format_args!("no built-in panel is called '{name}'").into());
        };
        board = board.with_panel(found.panel);
    }
    Ok(board)
}

/// Leaves the card in text mode, as a BIOS would.
pub fn boot() -> crate::Result {
    let mut card = crate::card()?;
    Ok(card.set_mode(card.text_mode())?)
}

/// The bus that the card is on.
#[derive(Debug)]
pub struct Handle(pub(crate) ());

impl Bus for Handle {
    forward_bus!(except flush; |_, call| with_card(call));
}
