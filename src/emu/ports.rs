//! The port decoder of the VGA.

use super::{
    Bank,
    fields::*,
    registers::{Slot, ar, cr, gr, sr, xr},
    state::{State, Word},
};

/// What a read gives when nothing drives the bus.
pub(super) const FLOATING: u8 = 0xFF;

impl State {
    /// Where an indexed register is kept and which bits it has, if the chip has it.
    pub fn find(&self, bank: Bank, index: u8) -> Option<(Slot, u8)> {
        const SR: [u8; 5] = [0x03, 0x3D, 0x0F, 0x3F, 0x0E];
        const GR: [u8; 9] = [0x0F, 0x0F, 0x0F, 0x1F, 0x03, 0x7B, 0x0F, 0x0F, 0xFF];
        const AR: [u8; 5] = [0xEF, 0xFF, 0x3F, 0x0F, 0x0F];
        let at = usize::from(index);
        Some(match bank {
            Bank::Sr => (sr(index), *SR.get(at)?),
            Bank::Gr => (gr(index), *GR.get(at)?),
            Bank::Ar if index < 0x10 => (ar(index), 0x3F),
            Bank::Ar => (ar(index), *AR.get(at - 0x10)?),
            Bank::Cr if index <= 0x18 => (cr(index), 0xFF),
            Bank::Xr if self.chip.has_extension_registers() => (xr(index), 0xFF),
            Bank::Cr | Bank::Xr => return None,
        })
    }

    pub fn index(&self, bank: Bank) -> u8 {
        match bank {
            Bank::Sr => self.regs.get(SR_INDEX),
            Bank::Cr => self.regs.get(CR_INDEX),
            Bank::Gr => self.regs.get(GR_INDEX),
            Bank::Ar => self.regs.get(AR_SELECTED),
            Bank::Xr => self.regs.get(XR_INDEX),
        }
    }

    /// The bits of an indexed register that a write cannot change at present.
    pub fn protected(&self, bank: Bank, index: u8) -> u8 {
        match (bank, index) {
            (Bank::Cr, 0..=6) if self.regs.is(PROTECT) => 0xFF,
            (Bank::Cr, 7) if self.regs.is(PROTECT) => 0xEF,
            (Bank::Ar, 0..=0xF) if self.regs.is(VIDEO_ENABLE) => 0xFF,
            _ => 0,
        }
    }

    fn read_data(&self, bank: Bank) -> u8 {
        self.find(bank, self.index(bank)).map_or(0, |(slot, _)| self.regs.get(slot))
    }

    fn write_data(&mut self, bank: Bank, value: u8) {
        let index = self.index(bank);
        let Some((slot, bits)) = self.find(bank, index) else { return };
        if matches!((bank, index), (Bank::Cr, _) | (Bank::Sr, 1)) {
            self.catch_up();
        }
        self.regs.merge(slot, value, bits & !self.protected(bank, index));
        self.counter.interrupt &= self.regs.is(INTERRUPT_ARMED);
    }

    /// Names the live one of 3Bx and 3Dx as 3Dx, and hides the other.
    fn decode(&self, port: u16) -> Option<u16> {
        match (port & 0xFFF0, self.regs.is(COLOR_PORTS)) {
            (0x3B0, false) => Some(port + 0x20),
            (0x3C0, _) | (0x3D0, true) => Some(port),
            _ => None,
        }
    }

    pub fn read_port(&mut self, port: u16, memory: &[Word]) -> u8 {
        let Some(port) = self.decode(port) else { return FLOATING };
        match port {
            0x3C0 => self.regs.get(AR_INDEX),
            0x3C1 => self.read_data(Bank::Ar),
            0x3C2 => self.status_0(memory),
            0x3C4 => self.regs.get(SR_INDEX),
            0x3C5 => self.read_data(Bank::Sr),
            0x3C6 => self.regs.get(PEL_MASK),
            0x3C7 => self.regs.get(DAC_READING) * 3,
            0x3C8 => self.regs.get(DAC_ADDRESS),
            0x3C9 => self.read_dac_data(),
            0x3CA => self.regs.get(FEATURE),
            0x3CC => self.regs.get(MISC),
            0x3CE => self.regs.get(GR_INDEX),
            0x3CF => self.read_data(Bank::Gr),
            0x3D4 => self.regs.get(CR_INDEX),
            0x3D5 => self.read_data(Bank::Cr),
            0x3DA => {
                self.regs.set(AR_DATA_NEXT, 0);
                self.status_1(memory)
            }
            _ => FLOATING,
        }
    }

    pub fn write_port(&mut self, port: u16, value: u8) {
        let Some(port) = self.decode(port) else { return };
        match port {
            0x3C0 => {
                let data = self.regs.is(AR_DATA_NEXT);
                if data {
                    self.write_data(Bank::Ar, value);
                } else {
                    self.regs.set(AR_INDEX, value & 0x3F);
                }
                self.regs.set(AR_DATA_NEXT, (!data).into());
            }
            0x3C2 => {
                self.catch_up();
                self.regs.set(MISC, value & 0xEF);
            }
            0x3C4 => self.regs.set(SR_INDEX, value & 0x07),
            0x3C5 => self.write_data(Bank::Sr, value),
            0x3C6 => self.regs.set(PEL_MASK, value),
            0x3C7 => self.set_dac_address(value, true),
            0x3C8 => self.set_dac_address(value, false),
            0x3C9 => self.write_dac_data(value),
            0x3CE => self.regs.set(GR_INDEX, value & 0x0F),
            0x3CF => self.write_data(Bank::Gr, value),
            0x3D4 => self.regs.set(CR_INDEX, value),
            0x3D5 => self.write_data(Bank::Cr, value),
            0x3DA => {
                self.catch_up();
                self.regs.set(FEATURE, value & 0x0B);
            }
            _ => {}
        }
    }
}
