//! Setup mode and the extension registers of the 82C451, 82C453 and 82C457.

use super::{Bank, fields::*, registers::xr, state::State};
use crate::{Chip, board::Slot, units::Kib};

const GLOBAL_ID: u8 = 0xA5;

impl State {
    /// The bits of an extension register that a write sets, if the chip has the register.
    pub fn extension_bits(&self, index: u8) -> Option<u8> {
        use Chip::{C451, C453, C457};
        Some(match (self.chip, index) {
            (Chip::Vga | Chip::Ega | Chip::C435, _) => return None,
            (_, 0x00 | 0x01 | 0x17) => 0x00,
            (_, 0x0D) => 0x03,
            (_, 0x14) => 0xF3,
            (_, 0x15) => 0x7F,
            (_, 0x16 | 0x7E) => 0x3F,
            (_, 0x18..=0x1E) => 0xFF,

            (C451 | C457, 0x03) => 0x01,
            (C451 | C457, 0x09 | 0x0B) => 0x03,
            (C451 | C457, 0x28) => 0x0F,
            (C451 | C457, 0x2B) => 0xFF,

            (C451, 0x02) => 0x7D,
            (C451, 0x04) => 0x04,
            (C451, 0x08) => 0x03,
            (C451, 0x7F) => 0x7F,

            (C453, 0x02) => 0x7F,
            (C453, 0x03) => 0xCD,
            (C453, 0x05) => 0xF1,
            (C453, 0x0B | 0x25 | 0x26) => 0x07,
            (C453, 0x0C | 0x7F) => 0x03,
            (C453, 0x10 | 0x11 | 0x24 | 0x29 | 0x44 | 0x45) => 0xFF,
            (C453, 0x20) => 0x0A,
            (C453, 0x23) => 0x0F,
            (C453, 0x28) => 0x3B,
            (C453, 0x41) => 0x8F,

            (C457, 0x02) => 0x39,
            (C457, 0x04) => 0x0C,
            (C457, 0x05) => 0x04,
            (C457, 0x08) => 0x07,
            (C457, 0x50) => 0xBF,
            (C457, 0x51) => 0xFE,
            (C457, 0x52) => 0x7B,
            (C457, 0x53) => 0x03,
            (C457, 0x54) => 0xCD,
            (C457, 0x55..=0x57) => 0x1F,
            (C457, 0x58 | 0x59) => 0x7F,
            (C457, 0x65) => 0xE7,
            (C457, 0x67) => 0x0F,
            (C457, 0x5A | 0x5B | 0x5E..=0x60 | 0x64 | 0x66 | 0x68..=0x6B | 0x6D | 0x6E) => 0xFF,
            (C457, 0x7F) => 0x3F,
            _ => return None,
        })
    }

    /// Sets the registers whose reset value is not 0.
    pub fn reset_extensions(&mut self, memory: Kib) {
        let isa = self.board.slot == Slot::Isa;
        let switches = self.board.switches;
        let straps = match memory.0 {
            512 => 0b010,
            1024 => 0b100,
            _ => 0b110,
        } | u8::from(isa);
        let values: &[(u8, u8)] = match self.chip {
            Chip::C451 => &[(0x00, 0x04), (0x01, switches & 0x7F), (0x03, (!isa).into())],
            Chip::C453 => &[(0x00, 0x30), (0x01, switches & 0x07), (0x26, straps)],
            Chip::C457 => &[
                (0x00, 0x60),
                (0x01, switches & 0x7F),
                (0x51, 0x04),
                (0x54, 0x08),
                (0x55, 0x10),
                (0x56, 0x10),
                (0x57, 0x10),
                (0x5E, 0x80),
                (0x60, 0x83),
                (0x6D, 0x43),
                (0x6E, 0xBD),
            ],
            Chip::Vga | Chip::Ega | Chip::C435 => return,
        };
        for (index, value) in values {
            self.regs.set(xr(*index), *value);
        }
        self.regs.set(xr(0x28), 0x02);
        self.regs.set(SYSTEM_SETUP, 0xFF);
    }

    /// Does what a BIOS does to make the chip answer.
    pub fn wake(&mut self) {
        if self.chip.has_extension_registers() {
            self.regs.set(GLOBAL_ENABLE, 0x01);
            match self.board.slot {
                Slot::Isa => self.regs.set(ADAPTER_ENABLE, 0x08),
                Slot::MicroChannel => self.regs.set(SUBSYSTEM_ENABLE, 0x01),
            }
        }
    }

    pub fn in_setup(&self) -> bool {
        self.chip.has_extension_registers()
            && match self.board.slot {
                Slot::Isa => self.regs.is(ADAPTER_ENABLE.bit(4)),
                Slot::MicroChannel => !self.regs.is(SYSTEM_SETUP.bit(5)),
            }
    }

    /// Whether the chip answers at its display ports and its memory.
    #[inline]
    pub fn answers(&self) -> bool {
        if !self.chip.has_extension_registers() {
            return true;
        }
        let enabled = self.regs.is(ADAPTER_ENABLE.bit(3)) || self.regs.is(SUBSYSTEM_ENABLE);
        let awake = self.regs.is(GLOBAL_ENABLE) && !self.powered_down();
        enabled && awake && !self.in_setup() && self.addressed()
    }

    /// The highest set bit of the ID in port 103h says how many switches the rest must match.
    fn addressed(&self) -> bool {
        let id = self.regs.get(EXTENSION_ENABLE.bits(4, 0));
        let compared = (1 << id.checked_ilog2().unwrap_or(0)) - 1;
        let ignored = self.chip == Chip::C453 && self.board.slot != Slot::Isa;
        ignored || (id ^ self.board.switches) & compared == 0
    }

    /// The setup port that an access reaches at present, asleep or awake.
    pub fn setup_port(&self, port: u16) -> Option<u16> {
        if !self.chip.has_extension_registers() || self.powered_down() {
            return None;
        }
        match (port, self.board.slot) {
            (0x46E8, Slot::Isa) | (0x94 | 0x3C3, Slot::MicroChannel) => Some(port),
            _ if !self.in_setup() => None,
            // Like IBM's VGA, the 82C457 decodes only three address bits in setup mode.
            _ if self.chip == Chip::C457 => matches!(port & 7, 2..=4).then_some(0x100 | port & 7),
            _ => matches!(port, 0x102..=0x104).then_some(port),
        }
    }

    pub fn read_setup(&self, port: u16) -> Option<u8> {
        let hides_3c3 = self.chip == Chip::C453 && !self.regs.is(xr(0x03).bit(0));
        match port {
            0x94 => Some(self.regs.get(SYSTEM_SETUP)),
            0x102 => Some(self.regs.get(GLOBAL_ENABLE)),
            0x103 => Some(self.regs.get(EXTENSION_ENABLE)),
            0x104 => Some(GLOBAL_ID),
            0x3C3 if !hides_3c3 => Some(self.regs.get(SUBSYSTEM_ENABLE)),
            _ => None,
        }
    }

    pub fn write_setup(&mut self, port: u16, value: u8) {
        let (slot, bits) = match (port, self.chip) {
            (0x94, _) => (SYSTEM_SETUP, 0xFF),
            (0x102, _) => (GLOBAL_ENABLE, 0x01),
            (0x103, Chip::C451) => (EXTENSION_ENABLE, 0xDF),
            (0x103, Chip::C453) => (EXTENSION_ENABLE, 0xCF),
            (0x103, _) => (EXTENSION_ENABLE, 0xC0),
            (0x3C3, _) => (SUBSYSTEM_ENABLE, 0x01),
            (0x46E8, _) => (ADAPTER_ENABLE, 0x18),
            _ => return,
        };
        self.regs.merge(slot, value, bits);
    }

    /// Folds the aliases that XR02 and XR25 turn on.
    pub fn fold_alias(&self, port: u16) -> u16 {
        let high_palette = match self.chip {
            Chip::C451 => self.regs.is(xr(0x02).bit(6)),
            _ => self.regs.is(xr(0x25).bit(2)),
        };
        match port & 0x3FF {
            low @ 0x3C6..=0x3C9 if high_palette && port == low | 0x8000 => low,
            low @ (0x3B4 | 0x3B5 | 0x3B8 | 0x3BA | 0x3BF | 0x3C0..=0x3C2 | 0x3C4 | 0x3C5)
            | low @ (0x3CE | 0x3CF | 0x3D4 | 0x3D5 | 0x3D8 | 0x3DA)
                if self.regs.is(TEN_BIT_PORTS) =>
            {
                low
            }
            _ => port,
        }
    }

    /// Notes an access in XR17, if XR16 asks for that.
    pub fn trap(&mut self, port: u16, crtc_data: bool) {
        let by_port = match port {
            0x3B4 | 0x3B5 => 0x01,
            0x3B8 | 0x3BF => 0x02,
            0x3C0..=0x3CF => 0x04,
            0x3D4 | 0x3D5 => 0x08,
            0x3D8 | 0x3D9 => 0x10,
            _ => 0,
        };
        let timing = crtc_data && matches!(self.index(Bank::Cr), 0..=0x0B | 0x10..=0x18);
        let traps = (by_port | u8::from(timing) << 5) & self.regs.get(TRAP_ENABLE);
        self.regs.merge(TRAP_STATUS, 0xFF, traps);
    }
}
