//! The indexed registers: which exist, which bits they have, and what protects them.

use super::{
    Bank,
    fields::*,
    registers::{Slot, ar, cr, gr, sr, xr},
    state::State,
};
use crate::Chip;

/// The bits that each standard register has.
struct Widths {
    sr: [u8; 5],
    gr: [u8; 9],
    /// From AR10 on.
    ar: &'static [u8],
    cr: [u8; 25],
}

const VGA: Widths = Widths {
    sr: [0x03, 0x3D, 0x0F, 0x3F, 0x0E],
    gr: [0x0F, 0x0F, 0x0F, 0x1F, 0x03, 0x7B, 0x0F, 0x0F, 0xFF],
    ar: &[0xEF, 0xFF, 0x3F, 0x0F, 0x0F],
    cr: [0xFF; 25],
};

const CHIPS_VGA: Widths = Widths {
    cr: [
        0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0xFF, 0x3F, 0x7F, 0xFF, 0xFF, 0xFF,
        0xFF, 0xFF, 0xFF, 0xFF, 0xFF, 0x7F, 0xFF, 0xFF, 0xEF, 0xFF,
    ],
    ..VGA
};

const EGA: Widths = Widths {
    sr: [0x03, 0x1F, 0x0F, 0x0F, 0x07],
    gr: [0x0F, 0x0F, 0x0F, 0x1F, 0x07, 0x3F, 0x0F, 0x0F, 0xFF],
    ar: &[0x0F, 0x3F, 0x3F, 0x0F],
    cr: [
        0xFF, 0xFF, 0xFF, 0x7F, 0xFF, 0xFF, 0xFF, 0x1F, 0x1F, 0x1F, 0x1F, 0x7F, 0xFF, 0xFF, 0xFF,
        0xFF, 0xFF, 0x7F, 0xFF, 0xFF, 0x1F, 0xFF, 0x1F, 0xFF, 0xFF,
    ],
};

impl State {
    /// Where an indexed register is kept and which bits a write sets, if the chip stores it.
    pub fn find(&self, bank: Bank, index: u8) -> Option<(Slot, u8)> {
        let widths = match self.chip {
            Chip::Vga => &VGA,
            Chip::C451 | Chip::C453 | Chip::C457 => &CHIPS_VGA,
            Chip::Ega | Chip::C435 => &EGA,
        };
        let at = usize::from(index);
        Some(match (bank, index) {
            (Bank::Sr, _) => (sr(index), *widths.sr.get(at)?),
            (Bank::Gr, _) => (gr(index), *widths.gr.get(at)?),
            (Bank::Ar, ..0x10) => (ar(index), 0x3F),
            (Bank::Ar, _) => (ar(index), *widths.ar.get(at - 0x10)?),
            (Bank::Cr, 0xF7 | 0xF8) if self.chip == Chip::C435 => (cr(index), 0x00),
            (Bank::Cr, 0xF9..=0xFE) if self.chip == Chip::C435 => (cr(index), 0xFF),
            (Bank::Cr, 0xFF) if self.chip == Chip::C435 => (cr(index), 0xEF),
            (Bank::Cr, _) => (cr(index), *widths.cr.get(at)?),
            (Bank::Xr, _) => (xr(index), self.extension_bits(index)?),
        })
    }

    /// The register that a bank's data port reaches.
    pub fn index(&self, bank: Bank) -> u8 {
        match bank {
            Bank::Sr => self.regs.get(SR_INDEX),
            Bank::Ar => self.regs.get(AR_SELECTED),
            Bank::Xr => self.regs.get(XR_INDEX),
            // The 82C435 keeps only whether the top bits of an index were all set.
            Bank::Cr => match self.regs.get(CR_INDEX) {
                index if self.chip != Chip::C435 => index,
                index if index >= 0xC0 && index | 0xE0 >= 0xF7 => index | 0xE0,
                index => index & 0x1F,
            },
            Bank::Gr => match self.regs.get(GR_INDEX) {
                index if index >= 0xE0 && index & 0x0C == 0x08 => index | 0xF0,
                index => index & 0x0F,
            },
        }
    }

    /// Whether XR15 protects one of its groups, numbered 0 to 6 as in the datasheets.
    pub fn group_protected(&self, group: u8) -> bool {
        match group {
            0 => self.regs.is(PROTECT) || self.regs.is(xr(0x15).bit(6)),
            _ => self.regs.is(xr(0x15).bit(group - 1)),
        }
    }

    /// The bits of an indexed register that a write cannot change at present.
    pub fn protected(&self, bank: Bank, index: u8) -> u8 {
        let group = |group, bits| if self.group_protected(group) { bits } else { 0 };
        match (bank, index) {
            (Bank::Ar, ..0x10) if self.regs.is(VIDEO_ENABLE) => 0xFF,
            (Bank::Sr, ..=4) | (Bank::Gr | Bank::Ar, _) => group(1, 0xFF),
            (Bank::Cr, ..=6) => group(0, 0xFF),
            (Bank::Cr, 0x07) => group(0, 0xEF) | group(3, 0x10),
            (Bank::Cr, 0x09) => group(2, 0x1F) | group(4, 0xE0),
            (Bank::Cr, 0x0A | 0x0B) => group(2, 0xFF),
            (Bank::Cr, 0x08 | 0x13 | 0x14 | 0x18) => group(3, 0xFF),
            (Bank::Cr, 0x10 | 0x12 | 0x15 | 0x16) => group(4, 0xFF),
            (Bank::Cr, 0x11) => group(3, 0x30) | group(4, 0xCF),
            (Bank::Cr, 0x17) => group(3, 0xFB) | group(4, 0x04),
            _ => 0,
        }
    }

    /// What an indexed register holds.
    pub fn value(&self, bank: Bank, index: u8) -> Option<u8> {
        let latch = |plane: u8| self.latches.get(usize::from(plane % 4)).copied();
        let flip_flop = self.regs.get(AR_DATA_NEXT) << 7;
        let stored = self.find(bank, index).map(|(slot, _)| self.regs.get(slot));
        match (bank, index) {
            (Bank::Cr, 0x22) if !self.chip.is_ega() => latch(self.regs.get(READ_MAP)),
            (Bank::Cr, 0x24) if !self.chip.is_ega() => Some(flip_flop),
            (Bank::Gr, 0xF8..=0xFB) if self.chip == Chip::C435 => latch(index),
            (Bank::Xr, 0x02) => Some(stored? | flip_flop),
            (Bank::Xr, 0x14) => Some(stored? | self.regs.get(HERCULES) << 2),
            _ => stored,
        }
    }

    pub fn read_data(&self, bank: Bank) -> u8 {
        self.value(bank, self.index(bank)).unwrap_or(0)
    }

    pub fn write_data(&mut self, bank: Bank, value: u8) {
        let index = self.index(bank);
        let moves_beam = match bank {
            Bank::Sr => matches!(index, 1 | 7) || self.counter.held,
            Bank::Cr | Bank::Xr => true,
            Bank::Gr | Bank::Ar => false,
        };
        if moves_beam {
            self.catch_up();
        }
        match (bank, index) {
            (Bank::Sr, _) if !self.chip.is_ega() => self.counter.held = index == 7,
            (Bank::Cr, 0x30..=0x3F) => self.counter.cut_short |= value % 2 == 1,
            (Bank::Xr, 0x17) => self.regs.merge(TRAP_STATUS, 0, value),
            _ => {}
        }
        if let Some((slot, bits)) = self.find(bank, index) {
            self.regs.merge(slot, value, bits & !self.protected(bank, index));
        }
        self.counter.interrupt &= self.regs.is(INTERRUPT_ARMED);
        if self.regs.get(AR_MAPPING) == 1 {
            self.regs.set(AR_DATA_NEXT, 0);
        }
        if self.chip == Chip::C435 && (bank, index, value & 1) == (Bank::Sr, 0, 0) {
            self.regs.set(sr(3), 0);
        }
    }

    /// A write to the attribute controller that the flip-flop steers.
    pub fn write_attribute(&mut self, value: u8) {
        let data = self.regs.is(AR_DATA_NEXT);
        if data {
            self.write_data(Bank::Ar, value);
        } else {
            self.regs.set(AR_INDEX, value & 0x3F);
        }
        self.regs.set(AR_DATA_NEXT, (!data).into());
    }
}
