//! The PC's own card.

use chips_vga::{board::Board, bus::Hardware};

pub type VideoBus = Hardware;

pub(super) fn init() -> crate::Result {
    Ok(())
}

pub(super) fn bus() -> VideoBus {
    super::hardware()
}

/// The board of an emulated card. That of a real card is not known.
pub fn board() -> Option<Board> {
    None
}

/// Brings the display up to date. Only a software-rendered card needs it.
pub fn show() {}
