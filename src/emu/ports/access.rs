//! A read or a write of one port.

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
        chips::logic::Write,
        circuit::Circuit,
        memory::planes::FLOATING,
        scan::{beam::Sweep, screen::Screen, status},
        variant::quirk::Quirk,
    },
};

/// What an access to a port can change.
pub struct Ports<'a> {
    pub circuit: &'a mut Circuit,
    pub sweep: &'a mut Sweep,
}

impl Ports<'_> {
    pub fn read(&mut self, port: Port, memory: &[Word]) -> u8 {
        if let Some(port) = setup_port(self.circuit, port) {
            return setup::read(self.circuit, port).unwrap_or(FLOATING);
        }
        let reached = display_port(self.circuit, port);
        if self.circuit.model.traps_reads && !self.circuit.has(Quirk::TrapsOnWritesOnly) {
            traps::spring(self.circuit, port, reached);
        }
        reached.and_then(|port| self.read_display(port, memory)).unwrap_or(FLOATING)
    }

    pub fn write(&mut self, port: Port, value: u8) {
        if let Some(port) = setup_port(self.circuit, port) {
            return setup::write(self.circuit, port, value);
        }
        let reached = display_port(self.circuit, port);
        traps::spring(self.circuit, port, reached);
        let Some(port) = reached else { return };
        let Circuit { model, regs, variant, .. } = self.circuit;
        match model.logic.write_port(regs, port, value, variant.quirks) {
            Write::Taken => {}
            Write::Passed if self.circuit.is_ega() => self.write_ega(port, value),
            Write::Passed => self.write_vga(port, value),
        }
    }

    fn read_display(&mut self, port: Port, memory: &[Word]) -> Option<u8> {
        let circuit = &mut *self.circuit;
        match port {
            STATUS_0 => Some(status::status_0(Screen { circuit, memory }, self.sweep)),
            STATUS_1 => {
                circuit.regs.attributes.data_next = false;
                Some(status::status_1(Screen { circuit, memory }, self.sweep))
            }
            _ => match circuit.model.logic.read_port(&mut circuit.regs, port) {
                None if circuit.is_ega() => self.read_ega(port),
                None => self.read_vga(port),
                own => own,
            },
        }
    }

    /// Whether the chip passes accesses on to the DAC.
    fn reaches_dac(&self) -> bool {
        let extensions = &self.circuit.regs.extensions;
        !extensions.protects(Group::Dac) && !extensions.video_floats()
    }

    fn read_vga(&mut self, port: Port) -> Option<u8> {
        let (circuit, regs) = (&*self.circuit, &self.circuit.regs);
        Some(match port {
            ATTRIBUTE => regs.attributes.index.0,
            ATTRIBUTE_DATA => banks::read(circuit, Bank::Ar),
            SEQUENCER_INDEX => regs.sequencer.index,
            SEQUENCER_DATA => banks::read(circuit, Bank::Sr),
            // The chip itself answers here.
            DAC_STATE => circuit.dac.state(),
            _ if is_dac(port) && !self.reaches_dac() => return None,
            PEL_MASK => circuit.dac.ports.pel_mask,
            DAC_WRITE_INDEX => circuit.dac.ports.address,
            DAC_DATA => self.circuit.dac.read_data(),
            FEATURE_READ => regs.feature.0,
            MISC_READ => regs.misc.0,
            GRAPHICS_INDEX => regs.graphics.index,
            GRAPHICS_DATA => banks::read(circuit, Bank::Gr),
            CRTC_INDEX => regs.crtc.index,
            CRTC_DATA => self.read_vga_crtc(),
            EXTENSION_INDEX => regs.extensions.index,
            EXTENSION_DATA => banks::read(circuit, Bank::Xr),
            MODE_CONTROL => regs.legacy.mode.0,
            COLOR_SELECT => regs.legacy.colors.0,
            _ => return None,
        })
    }

    /// "Lightpen High Register (CR10)".
    fn read_vga_crtc(&self) -> u8 {
        let (circuit, crtc) = (&*self.circuit, &self.circuit.regs.crtc);
        let mono = || matches!(circuit.emulation(), Some(Emulation::Mda | Emulation::Hercules));
        let pen =
            || circuit.model.simulates_light_pen && (!crtc.vertical_sync_readable() || mono());
        match crtc.index {
            crtc::PEN_HIGH if pen() => (status::last_address(circuit) >> 8) as u8,
            crtc::PEN_LOW if pen() => status::last_address(circuit) as u8,
            _ => banks::read(circuit, Bank::Cr),
        }
    }

    fn read_ega(&mut self, port: Port) -> Option<u8> {
        let regs = &self.circuit.regs;
        match (port, regs.crtc.index) {
            (CRTC_DATA, index @ crtc::START_HIGH..=crtc::CURSOR_LOW) => Some(regs.crtc.byte(index)),
            (CRTC_DATA, crtc::PEN_HIGH) => Some(regs.light_pen.high()),
            (CRTC_DATA, crtc::PEN_LOW) => Some(regs.light_pen.low()),
            // 82C435, "Set Light Pen Latch": a CGA takes a read for a write.
            (CLEAR_PEN | SET_PEN, _) if self.circuit.emulation() == Some(Emulation::Cga) => {
                self.write_ega(port, 0);
                None
            }
            _ => None,
        }
    }

    fn write_vga(&mut self, port: Port, value: u8) {
        let extensions = &self.circuit.regs.extensions;
        match (port, extensions.attribute_mapping()) {
            (ATTRIBUTE, AttributeMapping::Paired) => self.write_attribute_index(value),
            (ATTRIBUTE_DATA, AttributeMapping::Paired) => self.write_data(Bank::Ar, value),
            (ATTRIBUTE_DATA, AttributeMapping::Ega) => self.write_attribute(value),
            (MISC_OUTPUT | FEATURE_CONTROL, _) if extensions.protects(Group::General) => {}
            _ if is_dac(port) && !self.reaches_dac() => {}
            (PEL_MASK, _) => self.circuit.dac.ports.pel_mask = value,
            (DAC_READ_INDEX, _) => self.circuit.dac.start_reading(value),
            (DAC_WRITE_INDEX, _) => self.circuit.dac.start_writing(value),
            (DAC_DATA, _) => self.circuit.dac.write_data(value),
            _ => self.write_common(port, value),
        }
    }

    fn write_ega(&mut self, port: Port, value: u8) {
        let regs = &mut self.circuit.regs;
        match port {
            POSITION_A => regs.graphics.positions[0] = value & Graphics::POSITION_BITS,
            POSITION_B => regs.graphics.positions[1] = value & Graphics::POSITION_BITS,
            CLEAR_PEN => regs.light_pen.latched = false,
            SET_PEN => status::strobe_light_pen(self.circuit, self.sweep),
            MONO_MODE_CONTROL => self.write_common(port::MODE_CONTROL, value),
            _ => self.write_common(port, value),
        }
    }

    /// A write that is the same on both standards, and that nothing steers or stops.
    fn write_common(&mut self, port: Port, value: u8) {
        if matches!(port, HERCULES_CONFIG | MISC_OUTPUT | MODE_CONTROL | FEATURE_CONTROL) {
            self.sweep.catch_up(self.circuit);
        }
        let (regs, widths) = (&mut self.circuit.regs, &self.circuit.model.widths);
        match port {
            ATTRIBUTE => self.write_attribute(value),
            MISC_OUTPUT => regs.misc.0 = value & widths.misc,
            FEATURE_CONTROL => regs.feature.0 = value & widths.feature,
            SEQUENCER_INDEX => regs.sequencer.index = value & Sequencer::INDEX_BITS,
            SEQUENCER_DATA => self.write_data(Bank::Sr, value),
            GRAPHICS_INDEX => regs.graphics.index = value & widths.graphics_index,
            GRAPHICS_DATA => self.write_data(Bank::Gr, value),
            CRTC_INDEX => regs.crtc.index = value & widths.crtc_index,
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
        banks::write(self.circuit, self.sweep, bank, value);
    }

    fn write_attribute_index(&mut self, value: u8) {
        self.circuit.regs.attributes.index.0 = value & attributes::Index::BITS;
    }

    /// A write to the attribute controller that the flip-flop steers.
    fn write_attribute(&mut self, value: u8) {
        let data = self.circuit.regs.attributes.data_next;
        if data {
            self.write_data(Bank::Ar, value);
        } else {
            self.write_attribute_index(value);
        }
        self.circuit.regs.attributes.data_next = !data;
    }
}
