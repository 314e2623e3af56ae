//! Carries out an 8-bit port read or write. The chip's own logic sees the access first; what it
//! does not handle goes to the standard VGA or EGA registers.

use super::{
    banks,
    decode::{display_port, setup_port},
    setup, traps,
};
use crate::{
    bus::Port,
    emu::{
        blocks::{
            attributes, crtc,
            extensions::{AttributeMapping, Extensions, Group},
            graphics::{Graphics, Word},
            legacy::{ColorSelect, Emulation, HerculesConfig},
            port::{self, *},
            registers::Bank,
            sequencer::Sequencer,
        },
        chips::logic::WriteOutcome,
        memory::planes::FLOATING,
        scan::{beam::Timebase, screen::Screen, status},
        state::CardState,
        variant::quirk::Quirk,
    },
};

/// The parts of the card that a port access can change.
pub struct Ports<'a> {
    pub state: &'a mut CardState,
    pub timebase: &'a mut Timebase,
}

impl Ports<'_> {
    pub fn read(&mut self, port: Port, memory: &[Word]) -> u8 {
        if let Some(port) = setup_port(self.state, port) {
            return setup::read(self.state, port).unwrap_or(FLOATING);
        }
        let decoded = display_port(self.state, port);
        if self.state.model.traps_reads && !self.state.has(Quirk::TrapsOnWritesOnly) {
            traps::record_access(self.state, port, decoded);
        }
        decoded.and_then(|port| self.read_display(port, memory)).unwrap_or(FLOATING)
    }

    pub fn write(&mut self, port: Port, value: u8) {
        if let Some(port) = setup_port(self.state, port) {
            return setup::write(self.state, port, value);
        }
        let decoded = display_port(self.state, port);
        traps::record_access(self.state, port, decoded);
        let Some(port) = decoded else { return };
        let CardState { model, regs, variant, .. } = self.state;
        match model.logic.write_port(regs, port, value, variant.quirks) {
            WriteOutcome::Handled => {}
            WriteOutcome::PassOn if self.state.is_ega() => self.write_ega(port, value),
            WriteOutcome::PassOn => self.write_vga(port, value),
        }
    }

    fn read_display(&mut self, port: Port, memory: &[Word]) -> Option<u8> {
        let state = &mut *self.state;
        match port {
            STATUS_0 => Some(status::status_0(Screen { state, memory }, self.timebase)),
            STATUS_1 => {
                state.regs.attributes.data_next = false;
                Some(status::status_1(Screen { state, memory }, self.timebase))
            }
            _ => match state.model.logic.read_port(&mut state.regs, port) {
                None if state.is_ega() => self.read_ega(port),
                None => self.read_vga(port),
                own => own,
            },
        }
    }

    /// Whether the chip passes accesses on to the DAC.
    fn reaches_dac(&self) -> bool {
        let extensions = &self.state.regs.extensions;
        !extensions.protects(Group::Dac) && !extensions.video_floats()
    }

    fn read_vga(&mut self, port: Port) -> Option<u8> {
        let (state, regs) = (&*self.state, &self.state.regs);
        Some(match port {
            ATTRIBUTE => regs.attributes.index.0,
            ATTRIBUTE_DATA => banks::read(state, Bank::Ar),
            SEQUENCER_INDEX => regs.sequencer.index,
            SEQUENCER_DATA => banks::read(state, Bank::Sr),
            // The VGA chip, not the DAC, drives this port.
            DAC_STATE => state.dac.state(),
            _ if is_dac(port) && !self.reaches_dac() => return None,
            PEL_MASK => state.dac.ports.pel_mask,
            DAC_WRITE_INDEX => state.dac.ports.address,
            DAC_DATA => self.state.dac.read_data(),
            FEATURE_READ => regs.feature.0,
            MISC_READ => regs.misc.0,
            GRAPHICS_INDEX => regs.graphics.index,
            GRAPHICS_DATA => banks::read(state, Bank::Gr),
            CRTC_INDEX => regs.crtc.index,
            CRTC_DATA => self.read_vga_crtc(),
            EXTENSION_INDEX => regs.extensions.index,
            EXTENSION_DATA => banks::read(state, Bank::Xr),
            MODE_CONTROL => regs.legacy.mode.0,
            COLOR_SELECT => regs.legacy.colors.0,
            _ => return None,
        })
    }

    /// Reads CRT controller data. CR10 and CR11 can show a light pen address instead. Datasheet:
    /// "Lightpen High Register (CR10)".
    fn read_vga_crtc(&self) -> u8 {
        let (state, crtc) = (&*self.state, &self.state.regs.crtc);
        let mono = || matches!(state.emulation(), Some(Emulation::Mda | Emulation::Hercules));
        let pen = || state.model.simulates_light_pen && (!crtc.vertical_sync_readable() || mono());
        match crtc.index {
            crtc::PEN_HIGH if pen() => (status::last_address(state) >> 8) as u8,
            crtc::PEN_LOW if pen() => status::last_address(state) as u8,
            _ => banks::read(state, Bank::Cr),
        }
    }

    fn read_ega(&mut self, port: Port) -> Option<u8> {
        let regs = &self.state.regs;
        match (port, regs.crtc.index) {
            (CRTC_DATA, index @ crtc::START_HIGH..=crtc::CURSOR_LOW) => Some(regs.crtc.byte(index)),
            (CRTC_DATA, crtc::PEN_HIGH) => Some(regs.light_pen.high()),
            (CRTC_DATA, crtc::PEN_LOW) => Some(regs.light_pen.low()),
            // On a CGA, a read has the same effect as a write. 82C435 datasheet: "Set Light Pen
            // Latch".
            (CLEAR_PEN | SET_PEN, _) if self.state.emulation() == Some(Emulation::Cga) => {
                self.write_ega(port, 0);
                None
            }
            _ => None,
        }
    }

    fn write_vga(&mut self, port: Port, value: u8) {
        let extensions = &self.state.regs.extensions;
        match (port, extensions.attribute_mapping()) {
            (ATTRIBUTE, AttributeMapping::Paired) => self.write_attribute_index(value),
            (ATTRIBUTE_DATA, AttributeMapping::Paired) => self.write_data(Bank::Ar, value),
            (ATTRIBUTE_DATA, AttributeMapping::Ega) => self.write_attribute(value),
            (MISC_OUTPUT | FEATURE_CONTROL, _) if extensions.protects(Group::General) => {}
            _ if is_dac(port) && !self.reaches_dac() => {}
            (PEL_MASK, _) => self.state.dac.ports.pel_mask = value,
            (DAC_READ_INDEX, _) => self.state.dac.start_reading(value),
            (DAC_WRITE_INDEX, _) => self.state.dac.start_writing(value),
            (DAC_DATA, _) => self.state.dac.write_data(value),
            _ => self.write_common(port, value),
        }
    }

    fn write_ega(&mut self, port: Port, value: u8) {
        let regs = &mut self.state.regs;
        match port {
            POSITION_A => regs.graphics.positions[0] = value & Graphics::POSITION_BITS,
            POSITION_B => regs.graphics.positions[1] = value & Graphics::POSITION_BITS,
            CLEAR_PEN => regs.light_pen.latched = false,
            SET_PEN => status::strobe_light_pen(self.state, self.timebase),
            MONO_MODE_CONTROL => self.write_common(port::MODE_CONTROL, value),
            _ => self.write_common(port, value),
        }
    }

    /// Handles the writes that a VGA and an EGA treat alike.
    fn write_common(&mut self, port: Port, value: u8) {
        if matches!(port, HERCULES_CONFIG | MISC_OUTPUT | MODE_CONTROL | FEATURE_CONTROL) {
            self.timebase.catch_up(self.state);
        }
        let (regs, masks) = (&mut self.state.regs, &self.state.model.masks);
        match port {
            ATTRIBUTE => self.write_attribute(value),
            MISC_OUTPUT => regs.misc.0 = value & masks.misc,
            FEATURE_CONTROL => regs.feature.0 = value & masks.feature,
            SEQUENCER_INDEX => regs.sequencer.index = value & Sequencer::INDEX_BITS,
            SEQUENCER_DATA => self.write_data(Bank::Sr, value),
            GRAPHICS_INDEX => regs.graphics.index = value & masks.graphics_index,
            GRAPHICS_DATA => self.write_data(Bank::Gr, value),
            CRTC_INDEX => regs.crtc.index = value & masks.crtc_index,
            CRTC_DATA => self.write_data(Bank::Cr, value),
            EXTENSION_INDEX => regs.extensions.index = value & Extensions::INDEX_BITS,
            EXTENSION_DATA => self.write_data(Bank::Xr, value),
            MODE_CONTROL => regs.legacy.write_mode(value),
            COLOR_SELECT => regs.legacy.colors.0 = value & ColorSelect::BITS,
            HERCULES_CONFIG => regs.legacy.hercules.0 = value & HerculesConfig::BITS,
            _ => {}
        }
    }

    fn write_data(&mut self, bank: Bank, value: u8) {
        banks::write(self.state, self.timebase, bank, value);
    }

    fn write_attribute_index(&mut self, value: u8) {
        self.state.regs.attributes.index.0 = value & attributes::Index::BITS;
    }

    /// Writes the attribute controller's index or data, depending on the flip-flop, and toggles the
    /// flip-flop.
    fn write_attribute(&mut self, value: u8) {
        let data = self.state.regs.attributes.data_next;
        if data {
            self.write_data(Bank::Ar, value);
        } else {
            self.write_attribute_index(value);
        }
        self.state.regs.attributes.data_next = !data;
    }
}
