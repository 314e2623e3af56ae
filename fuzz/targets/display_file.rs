//! Any bytes as a display file. A panel that loads is written back the same, and can be driven.
#![no_main]

use chips_vga::{
    Chip,
    board::Board,
    card::Card,
    mode,
    panel::{self, Panel},
    testing,
};
use chips_vga_fuzz::{assert_printable, look_at};

libfuzzer_sys::fuzz_target!(|file: &[u8]| {
    let panel = match Panel::parse(file) {
        Ok(panel) => panel,
        Err(error) => return assert_printable(error),
    };
    assert_eq!(Panel::parse(panel::display_file(&panel).to_string().as_bytes()), Ok(panel));
    assert_printable(panel::explain(&panel));

    let mut board = Board::fully_fitted(Chip::C457);
    board.panel = Some(panel);
    let mut card = Card::with_board(testing::emulator(Chip::C457), Chip::C457, board).unwrap();
    if card.set_mode(&mode::TEXT_80X25).is_ok() {
        look_at(card.bus());
    }
});
