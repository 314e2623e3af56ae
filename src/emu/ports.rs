//! The port decoder. Each port that a chip answers is folded to its usual colour address.

use super::{
    Bank, Emulation,
    fields::*,
    registers::{cr, xr},
    state::{State, Word},
};
use crate::Chip;

/// What a read gives when nothing drives the bus.
pub(super) const FLOATING: u8 = 0xFF;

impl State {
    /// The usual name of the port that an access reaches, if any.
    pub fn decode(&self, port: u16) -> Option<u16> {
        if !self.answers() {
            return None;
        }
        let port = self.fold_alias(port);
        // On the 82C457 alone, an emulation overrides Miscellaneous Output.
        let color = match (self.chip == Chip::C457).then(|| self.emulation()).flatten() {
            Some(emulation) => emulation == Emulation::Cga,
            None => self.regs.is(COLOR_PORTS),
        };
        let home = if color { 0x3D0 } else { 0x3B0 };
        let live = (port & 0xFFF0 == home).then_some(port & 0xF | 0x3D0);
        if self.chip.is_ega() { self.decode_ega(port, live) } else { self.decode_vga(port, live) }
    }

    /// `live` is the port's 3Dxh name, if it is on the side that Miscellaneous Output selects.
    fn decode_vga(&self, port: u16, live: Option<u16>) -> Option<u16> {
        let open = self.regs.is(EXTENSIONS_OPEN);
        let extensions = if self.regs.is(EXTENSIONS_AT_3B6) { 0x3B6 } else { 0x3D6 };
        let emulation = self.emulation();
        let cga = emulation == Some(Emulation::Cga);
        match (port, live) {
            (0x3C0..=0x3C2 | 0x3C4..=0x3CA | 0x3CC | 0x3CE | 0x3CF, _) => Some(port),
            (_, Some(0x3D4 | 0x3D5 | 0x3DA)) => live,
            _ if open && port & !1 == extensions => Some(0x3D6 | port & 1),
            (_, Some(0x3D8)) if open => live,
            (0x3D9 | 0x3BF, _) if open => Some(port),
            _ if open || emulation.is_none() => None,
            (_, Some(0x3D0..=0x3D7)) => Some(0x3D4 | port & 1),
            (0x3D8 | 0x3D9, _) if cga => Some(port),
            (0x3B8, _) if !cga => Some(0x3D8),
            (0x3BF, _) if emulation == Some(Emulation::Hercules) => Some(port),
            _ => None,
        }
    }

    pub fn read_port(&mut self, port: u16, memory: &[Word]) -> u8 {
        if let Some(port) = self.setup_port(port) {
            return self.read_setup(port).unwrap_or(FLOATING);
        }
        let value = match self.reach(port) {
            None => None,
            Some(0x3C2) => Some(self.status_0(memory)),
            Some(0x3DA) => {
                self.regs.set(AR_DATA_NEXT, 0);
                Some(self.status_1(memory))
            }
            Some(name) if self.chip.is_ega() => self.read_ega(name),
            Some(name) => self.read_vga(name),
        };
        value.unwrap_or(FLOATING)
    }

    pub fn write_port(&mut self, port: u16, value: u8) {
        if let Some(port) = self.setup_port(port) {
            return self.write_setup(port, value);
        }
        match self.reach(port) {
            None => {}
            Some(name) if self.chip.is_ega() => self.write_ega(name, value),
            Some(name) => self.write_vga(name, value),
        }
    }

    /// Decodes an access, and springs its traps.
    fn reach(&mut self, port: u16) -> Option<u16> {
        let name = self.decode(port);
        if self.regs.is(TRAP_ENABLE) && self.answers() {
            self.trap(self.fold_alias(port), name == Some(0x3D5));
        }
        name
    }

    /// Whether the chip passes accesses on to the DAC.
    pub fn reaches_dac(&self) -> bool {
        !self.group_protected(6) && !self.regs.is(FLOAT_VIDEO)
    }

    fn read_vga(&mut self, port: u16) -> Option<u8> {
        let regs = &self.regs;
        Some(match port {
            0x3BF if self.chip == Chip::C453 && regs.is(xr(0x03).bit(7)) => regs.get(HERCULES),
            0x3C0 => regs.get(AR_INDEX),
            0x3C1 => self.read_data(Bank::Ar),
            0x3C4 => regs.get(SR_INDEX),
            0x3C5 => self.read_data(Bank::Sr),
            0x3C6 | 0x3C8 | 0x3C9 if !self.reaches_dac() => return None,
            0x3C6 => regs.get(PEL_MASK),
            0x3C7 => regs.get(DAC_READING) * 3,
            0x3C8 => regs.get(DAC_ADDRESS),
            0x3C9 => self.read_dac_data(),
            0x3CA => regs.get(FEATURE),
            0x3CC => regs.get(MISC),
            0x3CE => regs.get(GR_INDEX),
            0x3CF => self.read_data(Bank::Gr),
            0x3D4 => regs.get(CR_INDEX),
            0x3D5 => self.read_vga_crtc(),
            0x3D6 => regs.get(XR_INDEX),
            0x3D7 => self.read_data(Bank::Xr),
            0x3D8 => regs.get(MODE_CONTROL),
            0x3D9 => regs.get(CGA_COLORS),
            _ => return None,
        })
    }

    fn read_vga_crtc(&self) -> u8 {
        let mono = matches!(self.emulation(), Some(Emulation::Mda | Emulation::Hercules));
        let light_pen =
            self.chip.has_extension_registers() && (mono || !self.regs.is(cr(3).bit(7)));
        match self.index(Bank::Cr) {
            0x10 if light_pen => (self.last_address() >> 8) as u8,
            0x11 if light_pen => self.last_address() as u8,
            _ => self.read_data(Bank::Cr),
        }
    }

    fn write_vga(&mut self, port: u16, value: u8) {
        match (port, self.regs.get(AR_MAPPING)) {
            (0x3C0, 1) => self.regs.set(AR_INDEX, value & 0x3F),
            (0x3C1, 1) => self.write_data(Bank::Ar, value),
            (0x3C0, _) | (0x3C1, 2) => self.write_attribute(value),
            (0x3C2 | 0x3DA, _) if self.group_protected(5) => {}
            (0x3C6..=0x3C9, _) if !self.reaches_dac() => {}
            _ => self.write_plain(port, value),
        }
    }

    /// A write that nothing steers or stops. An EGA shares those that its decoder lets through.
    pub fn write_plain(&mut self, port: u16, value: u8) {
        let (misc, feature, gr_index, cr_index) = match self.chip {
            Chip::Vga => (0xEF, 0x0B, 0x0F, 0xFF),
            Chip::C451 => (0xEF, 0x0B, 0x0F, 0x3F),
            Chip::C453 => (0xEF, 0x09, 0x0F, 0x3F),
            Chip::C457 => (0xEF, 0x08, 0x0F, 0x3F),
            Chip::Ega => (0xFF, 0x03, 0x0F, 0x1F),
            Chip::C435 => (0xFF, 0x03, 0xFF, 0xFF),
        };
        if matches!(port, 0x3BF | 0x3C2 | 0x3D8 | 0x3DA) {
            self.catch_up();
        }
        match port {
            0x3BF => self.regs.set(HERCULES, value & 0x03),
            0x3C2 => self.regs.set(MISC, value & misc),
            0x3C4 => self.regs.set(SR_INDEX, value & 0x07),
            0x3C5 => self.write_data(Bank::Sr, value),
            0x3C6 => self.regs.set(PEL_MASK, value),
            0x3C7 => self.set_dac_address(value, true),
            0x3C8 => self.set_dac_address(value, false),
            0x3C9 => self.write_dac_data(value),
            0x3CE => self.regs.set(GR_INDEX, value & gr_index),
            0x3CF => self.write_data(Bank::Gr, value),
            0x3D4 => self.regs.set(CR_INDEX, value & cr_index),
            0x3D5 => self.write_data(Bank::Cr, value),
            0x3D6 => self.regs.set(XR_INDEX, value & 0x7F),
            0x3D7 => self.write_data(Bank::Xr, value),
            0x3D8 => {
                let page = self.regs.get(HERCULES_PAGE_1) << 7;
                self.regs.set(MODE_CONTROL, value & (0x3F | page));
            }
            0x3D9 => self.regs.set(CGA_COLORS, value & 0x3F),
            0x3DA => self.regs.set(FEATURE, value & feature),
            _ => {}
        }
    }
}
