//! The ports of IBM's EGA, and what the 82C435 adds: read-back, 6845 copies, tags and traps.

use super::{
    Bank, Emulation,
    fields::*,
    registers::{Field, Slot, cr},
    render::Row,
    state::State,
};
use crate::Chip;

const TAGS_0: Slot = cr(0xF7);
const TAGS_1: Slot = cr(0xF8);
const TAG_MODE_CONTROL: Field = TAGS_1.bit(4);
const TAG_HERCULES: Field = TAGS_1.bit(5);
const TAG_EGA_ONLY: Field = TAGS_1.bit(6);
const TAG_CGA_COLORS: Field = TAGS_1.bit(7);

const ALLOW_CGA: Field = C435_MODE.bit(0);
const ALLOW_HERCULES: Field = C435_MODE.bit(1);
pub(super) const EMULATING: Field = C435_MODE.bit(2);
pub(super) const HARDWARE_PALETTE: Field = C435_MODE.bit(3);
const WANTS_HERCULES: Field = C435_MODE.bit(4);
const TRAPS: Field = C435_MODE.bit(5);
const TO_CRTC: Field = C435_MODE.bit(6);
const TO_6845: Field = C435_MODE.bit(7);
pub(super) const NORMAL_READS: Field = LINE_400.bit(7);

/// The bits of the 82C435's copy of a 6845 register. R9 has none: it is CR09.
pub(super) fn mc6845_bits(index: u8) -> Option<u8> {
    match index {
        0 | 1 | 4 | 6 | 7 | 10 => Some(0x7F),
        2 | 5 | 11 => Some(0x1F),
        3 => Some(0xFF),
        8 => Some(0x33),
        _ => None,
    }
}

impl State {
    /// Whether this is an 82C435 whose extended registers are in force.
    pub fn c435_extended(&self) -> bool {
        self.chip == Chip::C435 && self.regs.is(C435_EXTENDED)
    }

    /// Whether an 82C435 is asking for an NMI.
    pub fn c435_trap(&self) -> bool {
        let tagged = self.regs.is(TAGS_0) || self.regs.is(TAGS_1);
        self.c435_extended() && self.regs.is(TRAPS) && tagged
    }

    pub fn decode_ega(&self, port: u16, live: Option<u16>) -> Option<u16> {
        let hercules = self.emulation() == Some(Emulation::Hercules);
        match (port, live) {
            (0x3C0 | 0x3C1, _) => Some(0x3C0),
            (0x3C2 | 0x3C4 | 0x3C5 | 0x3CA | 0x3CC | 0x3CE | 0x3CF, _) => Some(port),
            (_, Some(0x3D0..=0x3D7)) => Some(0x3D4 | port & 1),
            (_, Some(0x3DA)) => live,
            (0x3DB | 0x3DC, _) if !hercules => Some(port),
            _ if self.chip != Chip::C435 => None,
            (0x3BB, _) if hercules => Some(0x3DB),
            (0x3B9, _) if hercules => Some(0x3DC),
            (0x3BF | 0x3D9, _) | (0x3B8 | 0x3D8, Some(_)) => Some(port),
            (0x3B8, _) if self.regs.is(ALLOW_HERCULES) => Some(port),
            (0x3D8, _) if self.regs.is(ALLOW_CGA) => Some(port),
            _ => None,
        }
    }

    pub fn read_ega(&mut self, port: u16) -> Option<u8> {
        let regs = &self.regs;
        if self.chip != Chip::C435 {
            return match (port, self.index(Bank::Cr)) {
                (0x3D5, 0x0C..=0x0F) => Some(self.read_data(Bank::Cr)),
                (0x3D5, 0x10) => Some(regs.get(PEN_HIGH)),
                (0x3D5, 0x11) => Some(regs.get(PEN_LOW)),
                _ => None,
            };
        }
        let (gr_index, cr_index) = (regs.get(GR_INDEX), regs.get(CR_INDEX));
        Some(match port {
            0x3B8 | 0x3D8 => {
                self.note_emulation_type(port);
                self.regs.get(MODE_CONTROL)
            }
            0x3C0 if regs.is(AR_DATA_NEXT) => self.read_data(Bank::Ar) | 0x80,
            0x3C0 => regs.get(AR_INDEX),
            0x3C4 => regs.get(SR_INDEX) | regs.get(COLOR_PORTS) << 5 | regs.get(HERCULES) << 6,
            0x3C5 => self.read_data(Bank::Sr),
            0x3CA => regs.get(POSITION_B),
            0x3CC => regs.get(POSITION_A),
            0x3CE => 0xE0 | u8::from(gr_index >= 0xE0) << 4 | gr_index & 0x0F,
            0x3CF => self.read_data(Bank::Gr),
            0x3D4 => 0xC0 | u8::from(cr_index >= 0xC0) << 5 | cr_index & 0x1F,
            0x3D5 => self.read_c435_crtc(),
            0x3D9 => regs.get(CGA_COLORS),
            0x3DB | 0x3DC if self.emulation() == Some(Emulation::Cga) => {
                self.write_ega(port, 0);
                return None;
            }
            _ => return None,
        })
    }

    fn read_c435_crtc(&mut self) -> u8 {
        let index = self.index(Bank::Cr);
        let value = self.read_data(Bank::Cr);
        let alternate = self.c435_extended() && !self.regs.is(NORMAL_READS);
        let from_6845 = self.c435_extended() && !self.regs.is(TO_CRTC);
        match index {
            _ if from_6845 && mc6845_bits(index).is_some() => self.regs.get(mc6845(index)),
            0x0E if alternate => self.regs.get(FEATURE),
            0x0F if alternate => self.regs.get(MISC),
            0x10 if !alternate => self.regs.get(PEN_HIGH),
            0x11 if !alternate => self.regs.get(PEN_LOW),
            0xF7 | 0xF8 => {
                self.regs.set(cr(index), 0);
                value
            }
            _ => value,
        }
    }

    pub fn write_ega(&mut self, port: u16, value: u8) {
        if self.c435_extended() {
            self.tag(port, value);
        }
        match port {
            0x3B8 | 0x3D8 => {
                self.note_emulation_type(port);
                self.write_plain(0x3D8, value);
            }
            0x3C0 => self.write_attribute(value),
            0x3CA => self.regs.set(POSITION_B, value & 0x03),
            0x3CC => self.regs.set(POSITION_A, value & 0x03),
            0x3D5 if self.c435_extended() => self.write_c435_crtc(value),
            0x3DB => self.regs.set(PEN_LATCHED, 0),
            0x3DC => self.strobe_light_pen(),
            _ => self.write_plain(port, value),
        }
    }

    fn write_c435_crtc(&mut self, value: u8) {
        let index = self.index(Bank::Cr);
        let copy = mc6845_bits(index);
        if let Some(bits) = copy.filter(|_| self.regs.is(TO_6845)) {
            self.regs.set(mc6845(index), value & bits);
        }
        if copy.is_none() || self.regs.is(TO_CRTC) {
            self.write_data(Bank::Cr, value);
        }
    }

    fn note_emulation_type(&mut self, port: u16) {
        let hercules = port == 0x3B8;
        let allowed = self.regs.is(if hercules { ALLOW_HERCULES } else { ALLOW_CGA });
        if allowed && self.c435_extended() {
            self.regs.set(WANTS_HERCULES, hercules.into());
        }
    }

    /// Sets the tag of a write that needs the processor's help: the list under CRFF bit 5.
    fn tag(&mut self, port: u16, value: u8) {
        let regs = &self.regs;
        let emulating = regs.is(EMULATING);
        let switches = |hercules: bool, mode_bits: u8| {
            let changes = value & 0x08 != 0 && (value ^ regs.get(MODE_CONTROL)) & mode_bits != 0;
            !emulating || regs.is(WANTS_HERCULES) != hercules || changes
        };
        let tag = match (port, self.index(Bank::Cr)) {
            (0x3BF, _) if regs.is(ALLOW_HERCULES) => TAG_HERCULES,
            (0x3B8, _) if regs.is(ALLOW_HERCULES) && switches(true, 0x02) => TAG_MODE_CONTROL,
            (0x3D8, _) if regs.is(ALLOW_CGA) && switches(false, 0x17) => TAG_MODE_CONTROL,
            (0x3D9, _) if regs.is(ALLOW_CGA) && !regs.is(HARDWARE_PALETTE) => TAG_CGA_COLORS,
            (0x3C0..=0x3CF, _) if emulating => TAG_EGA_ONLY,
            (0x3D5, index @ ..=7) if regs.is(TO_6845) => TAGS_0.bit(index),
            (0x3D5, index @ 8..=11) if regs.is(TO_6845) => TAGS_1.bit(index - 8),
            _ => return,
        };
        self.regs.set(tag, 1);
    }

    /// Latches the address under the beam, unless one is already held.
    pub fn strobe_light_pen(&mut self) {
        if self.regs.is(PEN_LATCHED) {
            return;
        }
        let raster = self.raster();
        let counter = self.counter_now(&raster.timing);
        let row = Row::first(&raster, counter.start).down(&raster, counter.line);
        let column = counter.dot / (raster.dots.max(1) << u8::from(raster.half_clock));
        let address = row.address.wrapping_add(u32::from(column >> raster.fetch.count_shift));
        self.regs.set(PEN_HIGH, (address >> 8) as u8);
        self.regs.set(PEN_LOW, address as u8);
        self.regs.set(PEN_LATCHED, 1);
    }
}
