//! What the host and the software-rendered card have in common: one emulator, many handles.

use crate::machine::with_card;
use chips_vga::{
    Chip,
    board::Board,
    bus::{Address, Bus, Port},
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

macro_rules! forward {
    ($($name:ident($($arg:ident: $type:ty),*) $(-> $result:ty)?;)*) => {$(
        fn $name(&mut self, $($arg: $type),*) $(-> $result)? {
            with_card(|card| card.$name($($arg),*))
        }
    )*};
}

impl Bus for Handle {
    forward! {
        in8(port: Port) -> u8;
        out8(port: Port, value: u8);
        in16(port: Port) -> u16;
        out16(port: Port, value: u16);
        read8(at: Address) -> u8;
        write8(at: Address, value: u8);
        read16(at: Address) -> u16;
        write16(at: Address, value: u16);
        read32(at: Address) -> u32;
        write32(at: Address, value: u32);
        read_bytes(at: Address, bytes: &mut [u8]);
        write_bytes(at: Address, bytes: &[u8]);
        fill(at: Address, len: u32, value: u8);
        delay(time: Micros);
    }
}
