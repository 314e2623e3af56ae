//! What the host and the software-rendered card have in common: one emulator, many handles.

use crate::machine::with_card;
use chips_vga::{
    Chip,
    board::Board,
    bus::{Bus, Pacing, Port, forward_bus},
    panel,
    units::Micros,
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
    forward_bus!(except flush, pace_frame; |_, call| with_card(call));

    /// The emulated beam takes no real time, so a PC waits for its timer first.
    #[cfg_attr(not(target_os = "none"), allow(unused_variables))]
    fn pace_frame(&mut self, status: Port, period: Micros) -> Pacing {
        #[cfg(target_os = "none")]
        crate::machine::pace_frame(status, period);
        Pacing::ByRetrace
    }
}
