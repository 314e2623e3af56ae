//! The 82C435 EGA with its 82A436 bus interface. It adds register read-back, CGA and Hercules
//! emulation and 400-line modes to IBM's EGA.

mod extended;
mod read_back;
mod traps;

use super::{
    ega,
    logic::{Logic, WriteOutcome, standard_pins},
    model::{Emulates, Extension, MemoryDesign, Model, RegisterMasks},
    overrides::{Blanking, BlinkRate, ChipPins, LegacyPalette, Level, Paging, ScanOverrides},
};
use crate::{
    Chip,
    bus::Port,
    emu::{
        blocks::{
            legacy::Emulation,
            port,
            registers::{Bank, Registers},
            sequencer,
        },
        variant::{
            quirk::{Quirk, Quirks},
            wiring::Wiring,
        },
    },
};
use extended::{EMULATION_MODE, Extended, LINE_400, MC6845_BITS, TAGS_0, TAGS_1, TEMPORARY};

pub const MODEL: Model = Model {
    chip: Chip::C435,
    wirings: &[Wiring::EgaFourOscillators, Wiring::Ega],
    quirks: &[Quirk::VerticalTotalPlusOne, Quirk::SplitStartsAtOnce, Quirk::TagsReversed],
    masks: RegisterMasks {
        graphics_index: 0xFF,
        crtc_index: 0xFF,
        mc6845: MC6845_BITS,
        ..ega::MASKS
    },
    extensions: &[EXTENSIONS],
    memory: MemoryDesign::Aliased,
    emulates: Emulates::ByTraps,
    // Bits 7 and 6 read 1. Datasheet: "Input Status Register I".
    status_1_ones: 0xC0,
    // Phoenix's BIOS interprets the feature inputs this way.
    senses_multisync: true,
    logic: &C435,
    ..ega::MODEL
};

/// The number after a register's name is the mask of its writable bits. Datasheet: "CRTC Extended
/// Registers".
const EXTENSIONS: &[Extension] = &[
    Extension::new(Bank::Cr, TAGS_0, 0).set_by_chip(0xFF).never_reset(),
    Extension::new(Bank::Cr, TAGS_1, 0).set_by_chip(0xFF).never_reset(),
    Extension::new(Bank::Cr, LINE_400, 0xFF).reset_value(0x80).undefined_at_reset(0x7C),
    Extension::new(Bank::Cr, TEMPORARY, 0xFF).never_reset(),
    Extension::new(Bank::Cr, TEMPORARY + 1, 0xFF).never_reset(),
    Extension::new(Bank::Cr, TEMPORARY + 2, 0xFF).never_reset(),
    Extension::new(Bank::Cr, TEMPORARY + 3, 0xFF).never_reset(),
    Extension::new(Bank::Cr, TEMPORARY + 4, 0xFF).never_reset(),
    Extension::new(Bank::Cr, EMULATION_MODE, 0xEF)
        .set_by_chip(traps::WANTS_HERCULES)
        .undefined_at_reset(0xF8),
];

struct C435;

impl Logic for C435 {
    fn emulation(&self, regs: &Registers) -> Option<Emulation> {
        Extended(regs).emulation()
    }

    /// Datasheet: "Backward Compatibility Registers".
    fn decode(&self, regs: &Registers, port: Port) -> Option<Port> {
        let extended = Extended(regs);
        let hercules = extended.emulation() == Some(Emulation::Hercules);
        let color = regs.misc.color_ports();
        match port {
            port::HERCULES_CLEAR_PEN if hercules => Some(port::CLEAR_PEN),
            port::HERCULES_SET_PEN if hercules => Some(port::SET_PEN),
            port::HERCULES_CONFIG | port::COLOR_SELECT => Some(port),
            port::MONO_MODE_CONTROL if !color || extended.allows_hercules() => Some(port),
            port::MODE_CONTROL if color || extended.allows_cga() => Some(port),
            _ => None,
        }
    }

    fn selected(&self, regs: &Registers, bank: Bank) -> u8 {
        read_back::selected(regs, bank)
    }

    fn mirrored(&self, regs: &Registers, bank: Bank, index: u8) -> Option<u8> {
        if bank == Bank::Gr { read_back::latch(regs, index) } else { None }
    }

    fn read_port(&self, regs: &mut Registers, port: Port) -> Option<u8> {
        traps::note_emulation_type(regs, port);
        read_back::read(regs, port)
    }

    fn write_port(
        &self,
        regs: &mut Registers,
        port: Port,
        value: u8,
        quirks: Quirks,
    ) -> WriteOutcome {
        let index = read_back::selected(regs, Bank::Cr);
        traps::tag(regs, port, index, value, quirks.contains(Quirk::TagsReversed));
        traps::note_emulation_type(regs, port);
        match port {
            port::CRTC_DATA => return extended::steer_crtc_write(regs, index, value),
            // An asynchronous reset clears Character Map Select. Datasheet: "Reset Register (SR0)".
            port::SEQUENCER_DATA if regs.sequencer.index == sequencer::RESET && value & 1 == 0 => {
                regs.merge(Bank::Sr, sequencer::FONT_SELECT, 0, u8::MAX);
            }
            _ => {}
        }
        WriteOutcome::PassOn
    }

    /// Datasheet: "Hercules Configuration Register", bit 0.
    fn paging(&self, regs: &Registers) -> Paging {
        let hercules = self.emulation(regs) == Some(Emulation::Hercules);
        let text_only = hercules && !regs.legacy.hercules.allows_graphics();
        if text_only { Paging::MonoTextOnly } else { Paging::None }
    }

    /// Datasheet: "400 Line Register (CRF9)".
    fn scan_overrides(&self, regs: &Registers) -> ScanOverrides {
        Extended::if_enabled(regs).map_or(ScanOverrides::default(), |extended| ScanOverrides {
            double_scan: extended.divides_row_counter(),
            lines_by_2: extended.divides_vertical_counter(),
            half_step: !extended.even_buffer_width(),
            wide_cga_characters: !extended.no_horizontal_double(),
            ..ScanOverrides::default()
        })
    }

    /// AR12 bit 4 floats the outputs, and CRF9 bit 6 stops port 3B8h or 3D8h from blanking them.
    /// Datasheet: "Color Plane Enable Register (AR12)".
    fn blanking(&self, regs: &Registers) -> Blanking {
        Blanking {
            outputs_off: regs.attributes.status_mux() & 1 != 0,
            by_mode_control: !Extended(regs).ignores_mode_blanking(),
            ..Blanking::default()
        }
    }

    /// AR12 bit 4 also stops the blink counter. Datasheet: "Attributes Mode Control Register
    /// (AR10)", bit 3, and AR12 bit 4.
    fn blink_rate(&self, regs: &Registers) -> BlinkRate {
        BlinkRate {
            held: self.blanking(regs).outputs_off,
            inverts_graphics: true,
            ..BlinkRate::default()
        }
    }

    /// Datasheet: "Emulation Mode Register (CRFF)", bit 3.
    fn legacy_palette(&self, regs: &Registers) -> LegacyPalette {
        let extended = Extended(regs);
        match extended.emulation() {
            Some(Emulation::Cga) if extended.hardware_palette() => LegacyPalette::ToPins,
            _ => LegacyPalette::AttributesOnly,
        }
    }

    fn pins(&self, regs: &Registers) -> ChipPins {
        ChipPins { trap: Level::of(!traps::is_trapped(regs)), ..standard_pins(regs) }
    }
}
