//! Shared set-up for the driver's tests: emulated cards and boards, picture checks, and a
//! scrambler.

use chips_vga::{
    Chip,
    board::Board,
    bus::{Address, Bus, Port},
    card::{Card, Contents},
    color::Rgb8,
    emu::{Quirk, Variant},
    frame::Frame,
    mode::Mode,
};
use fastrand::Rng;

pub use crate::common::*;

/// One of the 16 colours of a CGA, as 6-bit red, green and blue.
pub fn cga_color(number: u8) -> [u8; 3] {
    let [_, channels @ ..] = pixels::STANDARD_COLORS[usize::from(number)].to_be_bytes();
    channels.map(|level| level >> 2)
}

/// Saves into a buffer that is longer than needed.
pub fn save(card: &mut Card<Emulated>, contents: Contents) -> Vec<u8> {
    let mut buffer = vec![0; contents.bytes(card.memory_size()) + 7];
    card.save(contents, &mut buffer).unwrap().to_vec()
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
    let mut card = variant_on(chip, board, variant.with_seed(7), chip.max_memory());
    card.power_on();
    card
}

pub fn quirk(quirk: Quirk) -> Variant {
    Variant::default().with_quirk(quirk)
}

/// A card of this variant at power-on, whose driver is given the board's description.
pub fn described(chip: Chip, board: Board, variant: Variant) -> Card<Emulated> {
    driver_for(cold(chip, board, variant))
}
