//! Standard register settings, and short ways to write and look.

use crate::common::{board_with, variant_on};
use chips_vga::{
    Chip,
    board::Board,
    bus::{Address, Bus, Port},
    color::Rgb8,
    emu::{Emulator, Variant},
    frame::Frame,
    testing,
};

pub type Card = Emulator<Vec<u8>>;

pub struct Settings {
    pub misc: u8,
    /// SR01 to SR04.
    pub sr: [u8; 4],
    pub cr: &'static str,
    /// GR05 and GR06.
    pub gr: [u8; 2],
    /// AR10 and AR13.
    pub ar: [u8; 2],
}

pub const TEXT: Settings = Settings {
    misc: 0x67,
    sr: [0x00, 0x03, 0x00, 0x02],
    cr: "5F 4F 50 82 55 81 BF 1F 00 4F 20 00 00 00 00 00 9C 0E 8F 28 1F 96 B9 A3 FF",
    gr: [0x10, 0x0E],
    ar: [0x0C, 0x08],
};

pub const PLANAR: Settings = Settings {
    misc: 0xE3,
    sr: [0x01, 0x0F, 0x00, 0x06],
    cr: "5F 4F 50 82 54 80 0B 3E 00 40 00 00 00 00 00 00 EA 0C DF 28 00 E7 04 E3 FF",
    gr: [0x00, 0x05],
    ar: [0x01, 0x00],
};

pub const PACKED: Settings = Settings {
    misc: 0x63,
    sr: [0x01, 0x0F, 0x00, 0x0E],
    cr: "5F 4F 50 82 54 80 BF 1F 00 41 00 00 00 00 00 00 9C 0E 8F 28 40 96 B9 A3 FF",
    gr: [0x40, 0x05],
    ar: [0x41, 0x00],
};

pub const EGA_350: Settings = Settings {
    misc: 0xA7,
    cr: "5B 4F 53 37 52 00 6C 1F 00 00 00 00 00 00 00 00 5E 2B 5D 28 0F 5F 0A E3 FF",
    ..PLANAR
};

pub const EGA_200: Settings = Settings {
    misc: 0x23,
    cr: "70 4F 59 2D 5E 06 04 11 00 00 00 00 00 00 00 00 E0 23 C7 28 00 DF EF E3 FF",
    ..PLANAR
};

pub fn card(chip: Chip, settings: &Settings) -> Card {
    let mut card = testing::emulator(chip);
    card.load(settings);
    card
}

/// A card on a changed board, in a variant.
pub fn special(chip: Chip, variant: Variant, change: impl FnOnce(&mut Board)) -> Card {
    variant_on(chip, board_with(chip, change), variant, chip.max_memory())
}

pub trait Raw: Bus {
    fn out(&mut self, port: u16, value: u8) {
        self.out8(Port(port), value);
    }

    fn inp(&mut self, port: u16) -> u8 {
        self.in8(Port(port))
    }

    fn indexed(&mut self, port: u16, index: u8, value: u8) {
        self.out16(Port(port), u16::from_le_bytes([index, value]));
    }

    fn sr(&mut self, index: u8, value: u8) {
        self.indexed(0x3C4, index, value);
    }

    fn gr(&mut self, index: u8, value: u8) {
        self.indexed(0x3CE, index, value);
    }

    fn cr(&mut self, index: u8, value: u8) {
        self.indexed(0x3D4, index, value);
    }

    fn xr(&mut self, index: u8, value: u8) {
        [(0x46E8, 0x18), (0x103, 0x80), (0x46E8, 0x08)]
            .into_iter()
            .for_each(|(port, value)| self.out(port, value));
        self.indexed(0x3D6, index, value);
    }

    fn ar(&mut self, index: u8, value: u8) {
        self.inp(0x3DA);
        for byte in [index, value, 0x20] {
            self.out(0x3C0, byte);
        }
    }

    fn dac(&mut self, index: u8, levels: [u8; 3]) {
        self.out(0x3C8, index);
        levels.into_iter().for_each(|level| self.out(0x3C9, level));
    }

    fn put(&mut self, address: u32, bytes: &[u8]) {
        self.write_bytes(Address(address), bytes);
    }

    fn get(&mut self, address: u32) -> u8 {
        self.read8(Address(address))
    }

    /// Loads the settings, with palettes that let [`numbers`] tell each DAC index from its colour.
    fn load(&mut self, settings: &Settings) {
        self.out(0x3C2, settings.misc);
        self.sr(0, 3);
        (1..).zip(settings.sr).for_each(|(index, value)| self.sr(index, value));
        for (index, value) in (0..).zip(settings.cr.split(' ')) {
            self.cr(index, u8::from_str_radix(value, 16).unwrap());
        }
        let [mode, map] = settings.gr;
        (5..).zip([mode, map, 0x0F, 0xFF]).for_each(|(index, value)| self.gr(index, value));
        (0..16).for_each(|index| self.ar(index, index));
        let [mode, pan] = settings.ar;
        (0x10..).zip([mode, 0, 0x0F, pan]).for_each(|(index, value)| self.ar(index, value));
        self.out(0x3C6, 0xFF);
        (0..=255).for_each(|index| self.dac(index, [index >> 4, index & 15, 0]));
    }

    /// The four switches of a board for TTL monitors, which the clock select scans.
    fn switches(&mut self) -> u8 {
        (0..4).fold(0, |switches, select| {
            self.out(0x3C2, 0x01 | select << 2);
            switches << 1 | self.inp(0x3C2) >> 4 & 1
        })
    }

    /// Polls until the bits of `mask` in the status register equal `want`.
    fn wait(&mut self, mask: u8, want: u8) {
        assert!((0..100_000).any(|_| self.inp(0x3DA) & mask == want), "the status never changed");
    }
}

impl<B: Bus> Raw for B {}

pub fn number(color: Rgb8) -> u8 {
    color.red >> 2 << 4 | color.green >> 2
}

/// The DAC indexes of `N` pixels from (`x`, `y`) on.
pub fn numbers<const N: usize>(frame: &Frame, x: u16, y: u16) -> [u8; N] {
    std::array::from_fn(|along| number(frame.pixel(x + along as u16, y).unwrap()))
}
