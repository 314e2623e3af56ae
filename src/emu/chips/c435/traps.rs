//! The 82C435's emulation traps. A write that needs help from software sets a *tag* bit in CRF7 or
//! CRF8, which requests an NMI. See the datasheet's "Emulation Mode Register (CRFF)", bits 4 and 5,
//! whose conditions are lettered a to k.

use super::extended::{EMULATION_MODE, Extended, TAGS_0, TAGS_1};
use crate::{
    bus::Port,
    emu::blocks::{
        legacy::ModeControl,
        port,
        registers::{Bank, Registers},
    },
};

/// The bit of CRFF that only the chip sets.
pub const WANTS_HERCULES: u8 = 0x10;

// The tags in CRF8's high nibble. Its low nibble tags the 6845's R8 to R11, and CRF7 tags R0 to R7.
const TAG_MODE_CONTROL: u8 = 0x10;
const TAG_HERCULES_CONFIG: u8 = 0x20;
const TAG_EGA_ONLY: u8 = 0x40;
const TAG_COLOR_SELECT: u8 = 0x80;

/// The Hercules mode control bits whose change counts as a mode switch: condition d.
const HERCULES_MODE_BITS: u8 = 0x02;
/// The CGA mode control bits whose change counts as a mode switch: condition g.
const CGA_MODE_BITS: u8 = 0x17;

/// Whether the chip is asking for an NMI.
pub fn is_trapped(regs: &Registers) -> bool {
    Extended::if_enabled(regs)
        .is_some_and(|it| it.traps_enabled() && it.tags_0() | it.tags_1() != 0)
}

/// Records whether the program expects a CGA or a Hercules card, judging by the mode control port
/// that it uses.
pub fn note_emulation_type(regs: &mut Registers, port: Port) {
    let Some(extended) = Extended::if_enabled(regs) else { return };
    let wanted = match port {
        port::MONO_MODE_CONTROL if extended.allows_hercules() => WANTS_HERCULES,
        port::MODE_CONTROL if extended.allows_cga() => 0,
        _ => return,
    };
    regs.merge(Bank::Cr, EMULATION_MODE, wanted, WANTS_HERCULES);
}

/// Sets the tag bit for a port write, following the datasheet's conditions a to k. `reversed` is
/// the quirk that reverses the order of the tags.
pub fn tag(regs: &mut Registers, port: Port, crtc_index: u8, value: u8, reversed: bool) {
    let Some(extended) = Extended::if_enabled(regs) else { return };
    let (cga, hercules) = (extended.allows_cga(), extended.allows_hercules());
    let switches_mode = |to_hercules: bool, mode_bits: u8| {
        let changes = (value ^ regs.legacy.mode.0) & mode_bits != 0;
        let other_card = !extended.emulating() || extended.wants_hercules() != to_hercules;
        other_card || changes && ModeControl(value).video_enable()
    };
    let (tags, tag) = match port {
        port::HERCULES_CONFIG if hercules => (TAGS_1, TAG_HERCULES_CONFIG),
        port::MONO_MODE_CONTROL if hercules && switches_mode(true, HERCULES_MODE_BITS) => {
            (TAGS_1, TAG_MODE_CONTROL)
        }
        port::MODE_CONTROL if cga && switches_mode(false, CGA_MODE_BITS) => {
            (TAGS_1, TAG_MODE_CONTROL)
        }
        port::COLOR_SELECT if cga && !extended.hardware_palette() => (TAGS_1, TAG_COLOR_SELECT),
        port::CRTC_DATA if extended.reaches_6845() => match crtc_index {
            0..8 if reversed => (TAGS_0, 0x80 >> crtc_index),
            10 | 11 if reversed => (TAGS_1, 1 << (13 - crtc_index)),
            0..8 => (TAGS_0, 1 << crtc_index),
            8..12 => (TAGS_1, 1 << (crtc_index - 8)),
            _ => return,
        },
        _ if port::is_3cx(port) && extended.emulating() => (TAGS_1, TAG_EGA_ONLY),
        _ => return,
    };
    regs.merge(Bank::Cr, tags, tag, tag);
}
