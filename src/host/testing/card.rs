//! Creates an emulated card for a test, reads the text on its screen, and checks its timing against
//! its monitor.

use crate::{
    Chip,
    emu::Emulator,
    font::cp437,
    regs::Register,
    strict::{Inspector, Kind, Strict},
};
use std::{format, string::String, vec::Vec};

/// A card with all the memory and every clock that its chip can use, and a multisync monitor.
pub fn emulator(chip: Chip) -> Emulator<Vec<u8>> {
    Emulator::fully_fitted(chip)
}

/// The characters on a text screen, read as code page 437, or `None` in a graphics mode.
///
/// Scrolling and the split screen are taken into account. Spaces at the end of each row and blank
/// rows at the bottom are left out. The cells are read even while the screen is
/// [blank](Emulator::blank).
pub fn screen_text<M: AsRef<[u8]> + AsMut<[u8]>>(card: &Emulator<M>) -> Option<String> {
    let (size, mut text) = (card.text_size()?, String::new());
    for row in 0..size.height {
        let cells = (0..size.width).filter_map(|column| card.cell(column, row));
        text.extend(cells.map(|cell| if cell.code == 0 { ' ' } else { cp437::to_char(cell.code) }));
        text.truncate(text.trim_end_matches(' ').len());
        text.push('\n');
    }
    text.truncate(text.trim_end_matches('\n').len());
    Some(text)
}

/// The value of a register, read without a bus access. It is all zeros if the card has no register
/// at that place.
pub fn register<R: Register>(card: &Emulator<Vec<u8>>) -> R {
    Inspector(card).register()
}

/// Explains why the card's monitor could not show the current picture, or returns `None` if it
/// could. [`Emulator::frame`] does not reveal this, because it renders at any timing.
pub fn monitor_warning(card: &Emulator<Vec<u8>>) -> Option<String> {
    let findings = Strict::new(card.clone()).finish().into_iter();
    let causes: Vec<_> = findings
        .filter(|finding| matches!(finding.kind, Kind::MonitorRange | Kind::ImpossibleTiming))
        .map(|finding| finding.cause)
        .collect();
    (!causes.is_empty()).then(|| {
        format!("a real monitor would not show the picture like this: {}", causes.join("; "))
    })
}
