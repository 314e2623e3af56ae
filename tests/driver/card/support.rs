//! Shared set-up for the driver's tests: emulated cards and boards, picture checks, and a
//! scrambler.

use chips_vga::{
    Chip,
    board::{Board, Monitor},
    bus::{Address, Bus, Port},
    card::{Card, Contents},
    color::Rgb8,
    emu::{Bank, Emulator, Quirk, Register, Variant},
    frame::Frame,
    mode::Mode,
    panel, testing,
    units::Kib,
};
use fastrand::Rng;

pub use crate::common::{Emulated, VGAS};

pub const EXTENDED: [Chip; 3] = [Chip::C451, Chip::C453, Chip::C457];

/// The 16 colours of a CGA, as 6-bit red, green and blue.
pub const CGA_COLORS: [[u8; 3]; 16] = [
    [0, 0, 0],
    [0, 0, 42],
    [0, 42, 0],
    [0, 42, 42],
    [42, 0, 0],
    [42, 0, 42],
    [42, 21, 0],
    [42, 42, 42],
    [21, 21, 21],
    [21, 21, 63],
    [21, 63, 21],
    [21, 63, 63],
    [63, 21, 21],
    [63, 21, 63],
    [63, 63, 21],
    [63, 63, 63],
];

pub fn emulator_on(chip: Chip, board: Board, memory: Kib) -> Emulated {
    Emulator::with_board(chip, board, vec![0; memory.bytes() as usize]).unwrap()
}

pub fn card_with_memory(chip: Chip, board: Board, memory: Kib) -> Card<Emulated> {
    Card::with_board(emulator_on(chip, board, memory), chip, board).unwrap()
}

pub fn card_on(chip: Chip, board: Board) -> Card<Emulated> {
    card_with_memory(chip, board, chip.max_memory())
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

/// Saves into a buffer that is longer than needed.
pub fn save(card: &mut Card<Emulated>, contents: Contents) -> Vec<u8> {
    let mut buffer = vec![0; contents.bytes(card.memory_size()) + 7];
    card.save(contents, &mut buffer).unwrap().to_vec()
}

/// A card on a fully fitted board, with no mode set.
pub fn card(chip: Chip) -> Card<Emulated> {
    Card::with_board(testing::emulator(chip), chip, Board::fully_fitted(chip)).unwrap()
}

/// A card on a fully fitted board in the named mode, with noise on the screen.
pub fn showing(chip: Chip, name: &str) -> Card<Emulated> {
    let mut card = card(chip);
    let mode = card.find_mode(name).unwrap();
    card.set_mode(mode).unwrap();
    paint(card.bus_mut(), mode);
    card
}

/// Writes the same noise each time to the top of the screen, and leaves the rest as it is.
pub fn paint(bus: &mut impl Bus, mode: &Mode) {
    let mut noise =
        vec![0; (usize::from(mode.stride()) * usize::from(mode.size().height) / 4).min(0x4000)];
    Rng::with_seed(1).fill(&mut noise);
    bus.write_bytes(mode.base(), &noise);
}

pub fn peek(card: &Emulated, bank: Bank, index: u8) -> u8 {
    card.peek(Register::Indexed(bank, index)).unwrap()
}

pub fn levels(color: Rgb8) -> [u8; 3] {
    color.to_rgb6().channels()
}

pub fn dot(frame: &Frame, x: u16, y: u16) -> [u8; 3] {
    levels(frame.pixel(x, y).unwrap())
}

#[track_caller]
pub fn assert_same(frame: &Frame, expected: &Frame, what: impl std::fmt::Display) {
    if let Some(difference) = frame.difference(expected) {
        panic!("{what}: {difference}");
    }
}

/// Writes random values to every register and all over memory, and stops in mid-access.
///
/// The registers that describe the board are skipped: the 82C453's memory size, and the choice of
/// CRT or panel.
pub fn scramble(card: &mut Emulated, rng: &mut Rng) {
    let chip = card.chip();
    let mut pair = |card: &mut Emulated, port, index| {
        card.out16(Port(port), u16::from_le_bytes([index, rng.u8(..)]))
    };
    for index in 0..=0x18 {
        for port in [0x3B4, 0x3D4, 0x3C4, 0x3CE] {
            pair(card, port, index);
        }
    }
    for port in [0x3B4, 0x3D4].into_iter().filter(|_| chip == Chip::C435) {
        pair(card, port, 0xF9);
        pair(card, port, 0xFF);
    }
    for port in
        [0x3C0; 61].into_iter().chain([0x3C2, 0x3C6, 0x3C8, 0x3BA, 0x3DA]).chain([0x3C9; 770])
    {
        card.out8(Port(port), rng.u8(..));
    }
    let mut noise = vec![0; 0x2_0000];
    rng.fill(&mut noise);
    card.write_bytes(Address::GRAPHICS, &noise);
    card.read8(Address(rng.u32(0xA_0000..0xC_0000)));
    if chip.has_extension_registers() {
        for index in (0..0x80).rev().filter(|index| ![0x26, 0x51].contains(index)) {
            card.out16(Port(0x3D6), u16::from_le_bytes([index, rng.u8(..)]));
        }
        if rng.bool() {
            card.out8(Port(0x46E8), 0x1E);
            card.out8(Port(0x103), rng.u8(..) & 0xC0);
        }
    }
}

/// A card at power-on, with random values in every undefined register.
pub fn cold(chip: Chip, board: Board, variant: Variant) -> Emulated {
    let memory = vec![0; chip.max_memory().bytes() as usize];
    let mut card = Emulator::with_variant(chip, board, variant.with_seed(7), memory).unwrap();
    card.power_on();
    card
}

pub fn quirk(quirk: Quirk) -> Variant {
    Variant::default().with_quirk(quirk)
}

/// A fully fitted board, with a change.
pub fn board_with(chip: Chip, change: impl FnOnce(&mut Board)) -> Board {
    let mut board = Board::fully_fitted(chip);
    change(&mut board);
    board
}

/// A card of this variant at power-on, whose driver is given the board's description.
pub fn described(chip: Chip, board: Board, variant: Variant) -> Card<Emulated> {
    Card::with_board(cold(chip, board, variant), chip, board).unwrap()
}

pub fn write_pair(bus: &mut impl Bus, port: u16, index: u8, value: u8) {
    bus.out16(Port(port), u16::from_le_bytes([index, value]));
}
