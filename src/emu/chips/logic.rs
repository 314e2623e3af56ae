//! A chip's own code.

use super::{
    flat_panel::FlatPanel,
    requests::{
        Blanking, BlinkRate, ClockPins, DrawingAids, LegacyPalette, Level, OwnPins, Paging,
        Scanning,
    },
};
use crate::{
    board::Board,
    bus::Port,
    emu::{
        blocks::{
            legacy::Emulation,
            registers::{Bank, Registers},
        },
        variant::quirk::Quirks,
    },
    units::Kib,
};
use core::panic::RefUnwindSafe;

/// What becomes of a write that a chip's own logic has seen.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Write {
    /// It goes on to the standard registers.
    Passed,
    Taken,
}

/// The questions that the rest of the card asks a chip. Each default is the standard card's answer.
pub trait Logic: Sync + RefUnwindSafe {
    /// Latches the board's switches and straps at the end of a reset.
    fn read_straps(&self, _: &mut Registers, _: &Board, _memory: Kib) {}

    fn emulation(&self, regs: &Registers) -> Option<Emulation> {
        regs.extensions.emulation()
    }

    // The ports.

    /// Whether the chip answers at 3Dxh, and not at 3Bxh.
    fn color_ports(&self, regs: &Registers) -> bool {
        regs.misc.color_ports()
    }

    /// Whether the DAC answers at 83C6h to 83C9h too.
    fn high_palette(&self, _: &Registers) -> bool {
        false
    }

    /// Whether port 3C3h can be read.
    fn shows_subsystem_enable(&self, _: &Registers) -> bool {
        true
    }

    /// The name of a port that the standard lacks, if the chip answers there.
    fn decode(&self, _: &Registers, _: Port) -> Option<Port> {
        None
    }

    /// The register that a bank's data port reaches.
    fn selected(&self, regs: &Registers, bank: Bank) -> u8 {
        regs.index(bank)
    }

    /// The value of an indexed register that shows something kept elsewhere.
    fn mirrored(&self, _: &Registers, _: Bank, _index: u8) -> Option<u8> {
        None
    }

    /// Answers a read that the standard would not answer, or not so.
    fn read_port(&self, _: &mut Registers, _: Port) -> Option<u8> {
        None
    }

    fn write_port(&self, _: &mut Registers, _: Port, _value: u8, _: Quirks) -> Write {
        Write::Passed
    }

    /// Four switches that Input Status 0 shows in place of the SENSE pin.
    fn virtual_switches(&self, _: &Registers) -> Option<u8> {
        None
    }

    // The memory path.

    /// Whether memory takes 16 bits in one cycle.
    fn wide_memory(&self, regs: &Registers) -> bool;

    fn paging(&self, _: &Registers) -> Paging {
        Paging::None
    }

    fn drawing_aids(&self, _: &Registers) -> DrawingAids {
        DrawingAids::default()
    }

    /// Whether memory is refreshed while the PWRDN pin is high.
    fn refreshes_powered_down(&self, _: &Registers) -> bool {
        true
    }

    // Scan-out.

    fn clock_pins(&self, _: &Registers) -> ClockPins {
        ClockPins::default()
    }

    fn scanning(&self, _: &Registers) -> Scanning {
        Scanning::default()
    }

    fn blanking(&self, _: &Registers) -> Blanking {
        Blanking::default()
    }

    fn blink_rate(&self, _: &Registers) -> BlinkRate {
        BlinkRate::default()
    }

    fn legacy_palette(&self, _: &Registers) -> LegacyPalette {
        LegacyPalette::default()
    }

    /// The flat panel interface, while it has the picture.
    fn flat_panel<'a>(&self, _: &'a Registers) -> Option<FlatPanel<'a>> {
        None
    }

    fn pins(&self, regs: &Registers) -> OwnPins {
        standard_pins(regs)
    }
}

pub fn standard_pins(regs: &Registers) -> OwnPins {
    OwnPins {
        trap: Level::Floating,
        ermen: Level::Floating,
        gpout: Level::Floating,
        feature: [regs.feature.output_0(), regs.feature.output_1()].map(Level::of),
        rom_decode: false,
        display_enable: regs.extensions.blank_pin_select(),
        irq_floats: regs.extensions.video_floats(),
    }
}
