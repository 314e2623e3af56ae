//! The 82C435's traps. When a program writes to an older card's registers, the chip raises an NMI,
//! and the handler sets the matching EGA mode. The program's timings never reach the monitor.
//!
//! See "Emulation Mode Register (CRFF)" in the datasheet.

use crate::{
    card::{self, read_crtc, write_crtc},
    data,
    layout::{Emulation, Family, HERCULES_GRAPHICS, directory, kind, record, setup},
    machine::{Far, Machine, Pc, all_if},
    mode::{self, CGA_320, CGA_640, COLOR_TEXT, COLOR_TEXT_40, MONO_TEXT, Mode},
    mode_set,
    ports::*,
};

/// CRF7 and CRF8 say which writes were trapped. A read clears them.
const TAGS: u8 = 0xF7;
const TAG_MODE_CONTROL: u16 = 0x10;
const TAG_EGA_REGISTER: u16 = 0x40;
/// The datasheet's "400 Line Register", and one of its bits.
const LINE_400: u8 = 0xF9;
const BORDER_FROM_AR11: u8 = 0x10;
/// CRFA to CRFE are for software. They hold the old NMI vector, and the mode being emulated.
const OLD_SEGMENT: u8 = 0xFA;
const OLD_OFFSET: u8 = 0xFC;
const EMULATED_MODE: u8 = 0xFE;
const NO_MODE: u8 = 0;

/// The Emulation Mode Register, and its bits.
const EMULATION: u8 = 0xFF;
const ALLOW_CGA: u8 = 0x01;
const ALLOW_HERCULES: u8 = 0x02;
const EMULATING: u8 = 0x04;
const CGA_PALETTE: u8 = 0x08;
/// Read-only: of the two mode ports, the program last used 3B8h.
const WANTS_HERCULES: u8 = 0x10;
const TRAPS: u8 = 0x20;
/// These two route the CRT controller's data port to the EGA's registers and to the 6845's.
const CRTC_REGISTERS: u8 = 0x40;
const MC6845_REGISTERS: u8 = 0x80;

/// Bits of other registers that a read of the sequencer's index port returns above the index.
const SHOWS_COLOR_PORTS: u8 = 0x20;
const SHOWS_HERCULES_GRAPHICS: u8 = 0x40;
const SEQUENCER_INDEX_BITS: u8 = 0x07;

const HERCULES_CONFIGURATION: u16 = 0x3BF;
const ALLOW_GRAPHICS_AND_SECOND_PAGE: u8 = 0x03;

/// The CRT controller's index port. A program may have moved it without updating the data area.
pub fn crtc(pc: impl Pc) -> u16 {
    if pc.input(SEQUENCER) & SHOWS_COLOR_PORTS != 0 { COLOR_CRTC } else { MONO_CRTC }
}

/// Makes the chip a plain EGA, with no traps.
pub fn unlock(pc: impl Pc) {
    write_crtc(pc, EMULATION, CRTC_REGISTERS);
    write_crtc(pc, EMULATED_MODE, NO_MODE);
}

/// Installs the NMI handler, and saves the old vector to chain to.
pub fn hook_nmi(pc: impl Pc) {
    let old = Far::unpack(pc.bda(data::NMI_VECTOR));
    card::write_crtc_pair(pc, OLD_SEGMENT, old.segment);
    card::write_crtc_pair(pc, OLD_OFFSET, old.offset);
    pc.set_bda(data::NMI_VECTOR, Far::rom(pc.directory(directory::NMI_ENTRY)).pack());
}

/// Enables the traps, as the last step of a mode set during an emulation.
pub fn start_traps(pc: impl Pc, mode: Mode) {
    /// The system BIOS lies above this, and its handler never chains to ours.
    const SYSTEM_BIOS: u16 = 0xE000;
    if Far::unpack(pc.bda(data::NMI_VECTOR)).segment >= SYSTEM_BIOS {
        hook_nmi(pc);
    }
    let graphics = all_if(data::emulation(pc) == Emulation::Hercules);
    pc.output(HERCULES_CONFIGURATION, graphics & ALLOW_GRAPHICS_AND_SECOND_PAGE);
    if data::has_6845(pc) {
        resume(pc, mode);
    } else {
        // Automatic emulation allows only the older cards whose text the monitor can show.
        let shows = |number| all_if(mode::find(pc, number, Emulation::CgaOrMda).is_some());
        enable_traps(
            pc,
            CRTC_REGISTERS | shows(COLOR_TEXT) & ALLOW_CGA | shows(MONO_TEXT) & ALLOW_HERCULES,
        );
    }
}

fn enable_traps(pc: impl Pc, emulation: u8) {
    // The read clears old tags, which would trap at once.
    card::read_crtc_pair(pc, TAGS);
    write_crtc(pc, EMULATION, emulation & !WANTS_HERCULES | TRAPS);
}

/// Lets the program run in an emulated mode, whose script has been played.
fn resume(pc: impl Pc, mode: Mode) {
    write_crtc(pc, EMULATED_MODE, mode.get(pc, record::NUMBER));
    enable_traps(pc, read_crtc(pc, EMULATION));
}

/// The NMI handler. If another device caused the NMI, returns the handler to chain to.
pub fn nmi(pc: impl Machine) -> Option<Far> {
    /// Set in a read of the index port if the index is F7h or above. If it is clear, only the low
    /// five bits are the index.
    const EXTENDED_INDEX: u8 = 0x20;
    /// Setting this bit of the system control port clears the AT's latch for the bus's NMI.
    const CLEAR_BUS_NMI: u8 = 0x08;
    if pc.family() != Family::C435 {
        return None;
    }
    let index = pc.input(crtc(pc));
    let (tags, before) = (card::read_crtc_pair(pc, TAGS), read_crtc(pc, EMULATION));
    let mut next = None;
    if before & TRAPS == 0 || tags == 0 {
        next = Some(Far::new(
            card::read_crtc_pair(pc, OLD_SEGMENT),
            card::read_crtc_pair(pc, OLD_OFFSET),
        ));
    } else {
        if before & EMULATING != 0 && tags & TAG_EGA_REGISTER != 0 {
            become_ega(pc, before);
        } else if before & EMULATING != 0 || tags & TAG_MODE_CONTROL != 0 {
            follow_program(pc, before);
        }
        let control = pc.input(SYSTEM_CONTROL) & 0x0F;
        pc.output(SYSTEM_CONTROL, control | CLEAR_BUS_NMI);
        pc.output(SYSTEM_CONTROL, control);
    }
    pc.output(crtc(pc), if index & EXTENDED_INDEX != 0 { index } else { index & 0x1F });
    next
}

/// Ends the emulation, because the program wrote to a register that only an EGA has. `before` is
/// CRFF as the trap found it.
fn become_ega(pc: impl Pc, before: u8) {
    unlock(pc);
    write_crtc(pc, LINE_400, read_crtc(pc, LINE_400) | BORDER_FROM_AR11);
    write_crtc(pc, cr::MODE, read_crtc(pc, cr::MODE) | cr::WRAP_AT_BIT_15);
    let index = pc.input(SEQUENCER) & SEQUENCER_INDEX_BITS;
    let memory_mode = card::read(pc, SEQUENCER, sr::MEMORY_MODE);
    pc.output_indexed(SEQUENCER, sr::MEMORY_MODE, memory_mode | sr::EXTENDED_MEMORY);
    pc.output(SEQUENCER, index);
    enable_traps(pc, before & (ALLOW_CGA | ALLOW_HERCULES) | CRTC_REGISTERS);
}

/// Sets the mode that matches the program's mode port, cell height and cursor.
fn follow_program(pc: impl Pc, before: u8) {
    let mono = before & ALLOW_CGA == 0 || before & WANTS_HERCULES != 0;
    // Allow neither card, or the chip would take our read of the mode port as a request to emulate.
    write_crtc(pc, EMULATION, EMULATING | MC6845_REGISTERS | before & CGA_PALETTE);
    let control = pc.input(crtc(pc) + from_crtc::MODE_CONTROL);
    let last_line = read_crtc(pc, cr::LAST_LINE) & cr::LINE;
    let [first, last] = card::read_crtc_pair(pc, cr::CURSOR_START).to_be_bytes();
    let number = match (mono, control & mode_port::GRAPHICS != 0) {
        (true, true) if pc.input(SEQUENCER) & SHOWS_HERCULES_GRAPHICS != 0 => HERCULES_GRAPHICS,
        (true, _) => MONO_TEXT,
        (false, true) if control & mode_port::DOTS_640 != 0 => CGA_640,
        (false, true) => CGA_320,
        (false, false) if control & mode_port::COLUMNS_80 != 0 => COLOR_TEXT,
        (false, false) => COLOR_TEXT_40,
    };
    let Some(mode) = mode::find(pc, number, Emulation::CgaOrMda) else {
        return enable_traps(pc, before);
    };
    write_crtc(pc, EMULATION, CRTC_REGISTERS);
    if read_crtc(pc, EMULATED_MODE) != number {
        let start = card::read_crtc_pair(pc, cr::START_ADDRESS);
        let cursor = card::read_crtc_pair(pc, cr::CURSOR_ADDRESS);
        mode_set::start(pc, mode, false);
        card::write_crtc_pair(pc, cr::START_ADDRESS, start);
        card::write_crtc_pair(pc, cr::CURSOR_ADDRESS, cursor);
        card::show(pc);
    }
    if mode.is(pc, kind::TEXT) {
        // An EGA's CR0B holds the line after the cursor. Starting below the cell hides it.
        let hidden = first & mc6845::CURSOR_MODE == mc6845::CURSOR_HIDDEN;
        let first = if hidden { cr::LINE } else { first & cr::LINE };
        let after = if first != cr::LINE && last & cr::LINE < last_line {
            (last & cr::LINE) + 1
        } else {
            0
        };
        write_crtc(pc, cr::LAST_LINE, last_line);
        card::write_crtc_pair(pc, cr::CURSOR_START, u16::from_be_bytes([first, after]));
    }
    card::play(pc, pc.rom(mode.setup(pc), setup::SCRIPT));
    resume(pc, mode);
}
