//! The 82C435's read-back of the registers that are write-only on IBM's EGA. See "Hardware Support
//! for Context Switching" in its datasheet.

use super::extended::{Extended, TAGS_0, TAGS_1, has_copy};
use crate::{
    bus::Port,
    emu::blocks::{
        crtc,
        fields::byte_at,
        port,
        registers::{Bank, Registers},
    },
};
use core::ops::RangeInclusive;

/// The indexes at which the four latches can be read. Datasheet: "Processor Latch Registers
/// (GRF8-GRFB)".
const LATCHES: RangeInclusive<u8> = 0xF8..=0xFB;

/// An index register that stores its low bits, plus one flag for whether all its top bits were set.
struct Index {
    /// The top bits, which read as ones.
    top: u8,
    /// The flag bit, which reads 1 if the top bits were all written as ones.
    all_set: u8,
}

/// Datasheet: "Graphics Address Register".
const GRAPHICS_INDEX: Index = Index { top: 0xE0, all_set: 0x10 };
/// Datasheet: the CRT controller's "Address Register".
const CRTC_INDEX: Index = Index { top: 0xC0, all_set: 0x20 };

impl Index {
    fn low(&self, written: u8) -> u8 {
        written & (self.all_set - 1)
    }

    fn read_back(&self, written: u8) -> u8 {
        self.top | if written >= self.top { self.all_set } else { 0 } | self.low(written)
    }
}

/// The index of the register that a bank's data port reaches.
pub fn selected(regs: &Registers, bank: Bank) -> u8 {
    let written = regs.index(bank);
    let (index, extended) = match bank {
        Bank::Gr => (GRAPHICS_INDEX, LATCHES),
        Bank::Cr => (CRTC_INDEX, crtc::FIRST_EXTENDED..=u8::MAX),
        _ => return written,
    };
    let read_back = index.read_back(written);
    if extended.contains(&read_back) { read_back } else { index.low(written) }
}

/// The latch at an index of the graphics controller.
pub fn latch(regs: &Registers, index: u8) -> Option<u8> {
    LATCHES.contains(&index).then(|| regs.graphics.latch(index))
}

/// Reads a port, or returns `None` if the 82C435 adds no read-back there.
pub fn read(regs: &mut Registers, port: Port) -> Option<u8> {
    let attributes = &regs.attributes;
    let stored = |bank| regs.byte(bank, selected(regs, bank));
    Some(match port {
        port::MONO_MODE_CONTROL | port::MODE_CONTROL => regs.legacy.mode.0,
        port::COLOR_SELECT => regs.legacy.colors.0,
        // Datasheet: "Attributes Address Register".
        port::ATTRIBUTE if attributes.data_next => stored(Bank::Ar) | attributes.flip_flop_status(),
        port::ATTRIBUTE => attributes.index.0,
        // This also shows bits of ports 3C2h and 3BFh. Datasheet: the sequencer's "Address
        // Register".
        port::SEQUENCER_INDEX => {
            let color = u8::from(regs.misc.color_ports());
            regs.sequencer.index | color << 5 | regs.legacy.hercules.0 << 6
        }
        port::SEQUENCER_DATA => stored(Bank::Sr),
        port::POSITION_A => regs.graphics.positions[0],
        port::POSITION_B => regs.graphics.positions[1],
        port::GRAPHICS_INDEX => GRAPHICS_INDEX.read_back(regs.graphics.index),
        port::GRAPHICS_DATA => latch(regs, selected(regs, Bank::Gr)).unwrap_or(stored(Bank::Gr)),
        port::CRTC_INDEX => CRTC_INDEX.read_back(regs.crtc.index),
        port::CRTC_DATA => read_crtc(regs),
        _ => return None,
    })
}

/// Reads the CRT controller's data port. Datasheet: "400 Line Register (CRF9)", bit 7, and
/// "Emulation Mode Register (CRFF)", bit 6.
fn read_crtc(regs: &mut Registers) -> u8 {
    let index = selected(regs, Bank::Cr);
    let stored = regs.crtc.byte(index);
    let extended = Extended::if_enabled(regs);
    let alternate = extended.is_some_and(|extended| !extended.normal_reads());
    let from_6845 = extended.is_some_and(|extended| !extended.reaches_crtc());
    match index {
        _ if from_6845 && has_copy(index) => byte_at(&regs.legacy.mc6845, index),
        crtc::CURSOR_HIGH if alternate => regs.feature.0,
        crtc::CURSOR_LOW if alternate => regs.misc.0,
        crtc::PEN_HIGH if !alternate => regs.light_pen.high(),
        crtc::PEN_LOW if !alternate => regs.light_pen.low(),
        // A read acknowledges the trap. Datasheet: "Tag Register 1 (CRF8)".
        TAGS_0 | TAGS_1 => {
            regs.merge(Bank::Cr, index, 0, u8::MAX);
            stored
        }
        _ => stored,
    }
}
