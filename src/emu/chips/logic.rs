//! [`Logic`] is the set of hooks through which a chip changes the behaviour of a standard VGA or
//! EGA.

use super::{
    flat_panel::FlatPanel,
    overrides::{
        Blanking, BlinkRate, ChipPins, ClockPins, LegacyPalette, Level, Paging, ScanOverrides,
        WriteFeatures,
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

/// Whether a chip's own logic has consumed a port write.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WriteOutcome {
    /// The write continues to the standard registers.
    PassOn,
    Handled,
}

/// Chip-specific behaviour. Each default is that of a card without extensions. `RefUnwindSafe` lets
/// a test move an emulator into `catch_unwind`.
pub trait Logic: Sync + RefUnwindSafe {
    /// Latches the board's switches and straps at the end of a reset.
    fn read_straps(&self, _: &mut Registers, _: &Board, _memory: Kib) {}

    /// The older card (CGA, MDA or Hercules) that the chip is emulating, if any.
    fn emulation(&self, regs: &Registers) -> Option<Emulation> {
        regs.extensions.emulation()
    }

    // The ports.

    /// Whether the chip answers at 3Dxh, and not at 3Bxh.
    fn color_ports(&self, regs: &Registers) -> bool {
        regs.misc.color_ports()
    }

    /// Whether the DAC answers at 83C6h to 83C9h too.
    fn dac_at_83c6(&self, _: &Registers) -> bool {
        false
    }

    /// Whether port 3C3h can be read.
    fn subsystem_enable_readable(&self, _: &Registers) -> bool {
        true
    }

    /// Decodes a non-standard port. Returns its standard address if the chip responds there.
    fn decode(&self, _: &Registers, _: Port) -> Option<Port> {
        None
    }

    /// The index of the register that a bank's data port reaches.
    fn selected(&self, regs: &Registers, bank: Bank) -> u8 {
        regs.index(bank)
    }

    /// Reads an indexed register that mirrors state stored elsewhere.
    fn mirrored(&self, _: &Registers, _: Bank, _index: u8) -> Option<u8> {
        None
    }

    /// Handles a port read. `None` leaves it to the standard registers.
    fn read_port(&self, _: &mut Registers, _: Port) -> Option<u8> {
        None
    }

    fn write_port(&self, _: &mut Registers, _: Port, _value: u8, _: Quirks) -> WriteOutcome {
        WriteOutcome::PassOn
    }

    /// Four register bits that imitate an EGA's DIP switches, if Input Status 0 shows them in place
    /// of the SENSE pin.
    fn switches_from_register(&self, _: &Registers) -> Option<u8> {
        None
    }

    // The memory path.

    /// Whether a 16-bit memory access takes a single bus cycle.
    fn memory_is_16_bit(&self, _: &Registers) -> bool {
        false
    }

    fn paging(&self, _: &Registers) -> Paging {
        Paging::None
    }

    fn write_features(&self, _: &Registers) -> WriteFeatures {
        WriteFeatures::default()
    }

    /// Whether memory is refreshed while the PWRDN pin is high.
    fn refreshes_powered_down(&self, _: &Registers) -> bool {
        true
    }

    // Scan-out.

    fn clock_pins(&self, _: &Registers) -> ClockPins {
        ClockPins::default()
    }

    fn scan_overrides(&self, _: &Registers) -> ScanOverrides {
        ScanOverrides::default()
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

    /// The flat panel registers, if the picture currently goes to a panel.
    fn flat_panel<'a>(&self, _: &'a Registers) -> Option<FlatPanel<'a>> {
        None
    }

    fn pins(&self, regs: &Registers) -> ChipPins {
        standard_pins(regs)
    }
}

/// The pins of a chip that adds none of its own.
pub fn standard_pins(regs: &Registers) -> ChipPins {
    ChipPins {
        trap: Level::Floating,
        trap_is_plain_output: false,
        ermen: Level::Floating,
        gpout: Level::Floating,
        feature: [regs.feature.output_0(), regs.feature.output_1()].map(Level::of),
        rom_decode: false,
        display_enable: regs.extensions.blank_pin_select(),
        irq_floats: regs.extensions.video_floats(),
    }
}
