//! Boards, emulated cards on them, and the driver on those cards.

use chips_vga::{
    Chip,
    board::{Board, Monitor},
    bus::{Bus, Port},
    card::Card,
    emu::{Bank, Emulator, Quirk, Register, Variant},
    mode::Mode,
    panel,
    units::Kib,
};

pub type Emulated = Emulator<Vec<u8>>;

pub const VGAS: [Chip; 4] = [Chip::Vga, Chip::C451, Chip::C453, Chip::C457];
/// The VGAs that have extension registers.
pub const EXTENDED: [Chip; 3] = [Chip::C451, Chip::C453, Chip::C457];

/// A fully fitted board, with a change.
pub fn board_with(chip: Chip, change: impl FnOnce(&mut Board)) -> Board {
    let mut board = Board::fully_fitted(chip);
    change(&mut board);
    board
}

/// A typical board with another monitor.
pub fn with_monitor(chip: Chip, monitor: Monitor) -> Board {
    let mut board = Board::typical(chip);
    board.monitor = monitor;
    board
}

/// An 82C457 board with a 640x480 panel.
pub fn laptop() -> Board {
    Board::typical(Chip::C457).with_panel(panel::SHARP_LQ10D01)
}

/// A fully fitted 82C457 with this panel.
pub fn emulator_with_panel(panel: panel::Panel) -> Emulated {
    emulator_on(Chip::C457, Board::fully_fitted(Chip::C457).with_panel(panel), Kib(256))
}

pub fn emulator_on(chip: Chip, board: Board, memory: Kib) -> Emulated {
    variant_on(chip, board, Variant::default(), memory)
}

pub fn variant_on(chip: Chip, board: Board, variant: Variant, memory: Kib) -> Emulated {
    Emulator::with_variant(chip, board, variant, vec![0; memory.bytes() as usize]).unwrap()
}

/// A card for tests that compare every line of a picture.
///
/// The 82C435's datasheet does not say whether the first line below a split is scanned twice, so
/// the driver does not make up for that, as it does on IBM's EGA. This one scans it once.
pub fn with_exact_split(chip: Chip, board: Board, memory: Kib) -> Emulated {
    let variant = match chip == Chip::C435 {
        true => Variant::default().with_quirk(Quirk::SplitStartsAtOnce),
        false => Variant::default(),
    };
    variant_on(chip, board, variant, memory)
}

/// The driver on `emulator`, which is told its chip and its board.
pub fn driver_for(emulator: Emulated) -> Card<Emulated> {
    let (chip, board) = (emulator.chip(), *emulator.board());
    Card::with_board(emulator, chip, board).unwrap()
}

pub fn card_with_memory(chip: Chip, board: Board, memory: Kib) -> Card<Emulated> {
    driver_for(emulator_on(chip, board, memory))
}

pub fn card_on(chip: Chip, board: Board) -> Card<Emulated> {
    card_with_memory(chip, board, chip.max_memory())
}

/// A card on a fully fitted board, with no mode set.
pub fn card(chip: Chip) -> Card<Emulated> {
    card_on(chip, Board::fully_fitted(chip))
}

/// A card on a fully fitted board, which the driver has put in `mode`.
pub fn card_in(chip: Chip, mode: &Mode) -> Emulated {
    let mut card = card(chip);
    card.set_mode(mode).unwrap();
    card.release()
}

/// The indexed registers of a plain VGA.
pub fn standard_registers() -> impl Iterator<Item = Register> {
    let banks = [(Bank::Sr, 5), (Bank::Cr, 25), (Bank::Gr, 9), (Bank::Ar, 21)];
    let indexed = |(bank, count)| (0..count).map(move |index| Register::Indexed(bank, index));
    banks.into_iter().flat_map(indexed)
}

pub fn peek(card: &Emulated, bank: Bank, index: u8) -> u8 {
    card.peek(Register::Indexed(bank, index)).unwrap()
}

pub fn write_pair(bus: &mut impl Bus, port: u16, index: u8, value: u8) {
    bus.out16(Port(port), u16::from_le_bytes([index, value]));
}
