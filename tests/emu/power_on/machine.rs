//! A card just switched on, and the routines that every video BIOS has.

use crate::common::{board_with, emulator_on};
use crate::power_on::tables::{Table, bytes};
use chips_vga::{
    Chip,
    board::Monitor,
    bus::{Address, Bus, Port},
    emu::Emulator,
    units::Kib,
};
use std::time::Duration;

pub const SEQUENCER: u16 = 0x3C4;
pub const GRAPHICS: u16 = 0x3CE;
pub const EXTENSIONS: u16 = 0x3D6;

/// Bits of Input Status 1.
pub const IDLE: u8 = 0x01;
pub const RETRACE: u8 = 0x08;
pub const VIDEO: u8 = 0x30;

/// A BIOS counts its polls in a 16-bit register.
const POLLS: u32 = 0x1_0000;

pub struct Machine {
    pub card: Emulator<Vec<u8>>,
    /// 3D4h or 3B4h.
    pub crtc: u16,
}

impl Machine {
    port_methods!();

    pub fn cold(chip: Chip, monitor: Monitor, kib: usize) -> Self {
        let board = board_with(chip, |board| board.monitor = monitor);
        let mut card = emulator_on(chip, board, Kib(kib as u16));
        card.power_on();
        Self { card, crtc: 0x3B4 }
    }

    /// Writes attribute registers from `first` on, then shows the picture.
    pub fn attributes(&mut self, first: u8, values: &[u8]) {
        self.status();
        for (index, &value) in (first..).zip(values) {
            self.out(0x3C0, index);
            self.out(0x3C0, value);
        }
        self.out(0x3C0, 0x20);
    }

    /// The first status that `wanted` accepts.
    #[track_caller]
    pub fn poll(&mut self, wanted: impl Fn(u8) -> bool) -> u8 {
        (0..POLLS).map(|_| self.status()).find(|status| wanted(*status)).expect("a poll ran out")
    }

    /// The pulses of display enable, and the time, from one vertical retrace to the next.
    pub fn measure_frame(&mut self) -> (u16, Duration) {
        self.poll(|status| status & RETRACE == 0);
        self.poll(|status| status & RETRACE != 0);
        let start = self.card.elapsed();
        self.poll(|status| status & RETRACE == 0);
        for lines in 0..1024 {
            let status = self.poll(|status| status & (IDLE | RETRACE) != IDLE);
            if status & RETRACE != 0 {
                assert_eq!(status & IDLE, IDLE, "the picture runs into the retrace");
                return (lines, self.card.elapsed() - start);
            }
            self.poll(|status| status & IDLE != 0);
        }
        panic!("no second retrace");
    }

    /// Whether a CRT controller at `port` keeps a cursor address.
    pub fn finds_crtc(&mut self, port: u16) -> bool {
        self.set(port, 0x0E, &[0x7F]);
        self.get(port, 0x0E) == 0x7F
    }

    pub fn set_registers(&mut self, table: &Table) {
        self.set(SEQUENCER, 0, &[0x01]);
        self.set(SEQUENCER, 1, &bytes(table.sequencer));
        self.misc(table.misc);
        self.set(SEQUENCER, 0, &[0x03]);
        self.set(self.crtc, 0x11, &[0x00]);
        self.set(self.crtc, 0, &bytes(table.crtc));
        self.attributes(0, &[bytes(table.palette.registers), bytes(table.attributes)].concat());
        // The graphics positions of an EGA. A VGA's BIOS writes them too.
        self.out(0x3CC, 0);
        self.out(0x3CA, 1);
        self.set(GRAPHICS, 0, &[&[0; 5][..], &bytes(table.graphics), &[0xFF]].concat());
    }

    /// Makes the processor reach one plane alone.
    pub fn select_plane(&mut self, plane: u8) {
        self.set(SEQUENCER, 2, &[1 << plane]);
        self.set(GRAPHICS, 4, &[plane]);
    }

    /// The size of a plane in KiB: each 16 KiB must keep its first word. Aliases would count.
    pub fn size_plane(&mut self) -> u32 {
        let answers = |block: &u32| {
            let at = Address(0xA_0000 + block * 0x4000);
            self.card.write16(at, 0xAA55);
            self.card.read16(at) == 0xAA55
        };
        (0..4).take_while(answers).count() as u32 * 16
    }

    /// Fills a plane, then checks and changes each word going down, and again going up.
    pub fn march(&mut self, kib: u32) {
        let words = (0..kib * 512).map(|word| Address(0xA_0000 + 2 * word));
        words.clone().for_each(|at| self.card.write16(at, 0xAA55));
        let mut change = |at, old, new| {
            assert_eq!(self.card.read16(at), old, "at {at:?}");
            self.card.write16(at, new);
        };
        words.clone().rev().for_each(|at| change(at, 0xAA55, 0x55AA));
        words.for_each(|at| change(at, 0x55AA, 0x0000));
    }
}
