//! Register access: the protocols of the ports, setup mode, and loading a whole set of registers.

use crate::{
    c435, data,
    layout::{Family, directory, feature, registers, script},
    machine::{Far, Pc},
    ports::*,
};

const EXTENSION: u16 = 0x3D6;
const SETUP_CONTROL: u16 = 0x46E8;
/// The values for port 46E8h. The low bits select an 8514/A's ROM page, and its BIOS expects page
/// 6.
const IN_SETUP: u8 = 0x1E;
const ENABLED: u8 = 0x0E;
/// A Micro Channel machine has these two ports instead.
const SUBSYSTEM_ENABLE: u16 = 0x3C3;
const BOARD_SETUP: u16 = 0x94;
const BOARD_SETUP_BIT: u8 = 0x20;
/// These three ports answer only in setup mode.
const GLOBAL_ENABLE: u16 = 0x102;
const EXTENSION_ENABLE: u16 = 0x103;
const GLOBAL_ID: u16 = 0x104;
const CHIPS_ID: u8 = 0xA5;

/// The values for port 103h.
#[derive(Clone, Copy)]
pub enum Extensions {
    Locked = 0x00,
    Open = 0x80,
}

/// The CRT controller's index port, for a value of Miscellaneous Output.
pub fn crtc_for(misc: u8) -> u16 {
    if misc & misc::COLOR_PORTS != 0 { COLOR_CRTC } else { MONO_CRTC }
}

/// The CRT controller's index port. Whatever the data area holds, it is one of the card's two.
pub fn crtc(pc: impl Pc) -> u16 {
    if pc.family() == Family::C435 {
        return c435::crtc(pc);
    }
    // Bit 6 is set in 3D4h and clear in 3B4h, and the two are 20h apart.
    MONO_CRTC + ((pc.bda(data::CRTC) & 0x40) >> 1)
}

/// Reads Input Status 1, which also makes the attribute controller expect an index.
pub fn status(pc: impl Pc) -> u8 {
    pc.input(crtc(pc) + from_crtc::STATUS)
}

/// Reads an indexed register, given its index port.
#[inline(never)]
pub fn read(pc: impl Pc, port: u16, index: u8) -> u8 {
    let flags = pc.disable_interrupts();
    pc.output(port, index);
    let value = pc.input(port + 1);
    pc.restore_interrupts(flags);
    value
}

pub fn read_crtc(pc: impl Pc, index: u8) -> u8 {
    read(pc, crtc(pc), index)
}

pub fn write_crtc(pc: impl Pc, index: u8, value: u8) {
    pc.output_indexed(crtc(pc), index, value);
}

/// Reads two registers of the CRT controller that hold a word, high byte first.
pub fn read_crtc_pair(pc: impl Pc, index: u8) -> u16 {
    u16::from_be_bytes([read_crtc(pc, index), read_crtc(pc, index + 1)])
}

pub fn write_crtc_pair(pc: impl Pc, index: u8, value: u16) {
    let port = crtc(pc);
    pc.output_indexed(port, index, (value >> 8) as u8);
    pc.output_indexed(port, index + 1, value as u8);
}

pub fn read_extension(pc: impl Pc, index: u8) -> u8 {
    read(pc, EXTENSION, index)
}

pub fn write_extension(pc: impl Pc, index: u8, value: u8) {
    pc.output_indexed(EXTENSION, index, value);
}

/// Turns the picture on, and leaves the attribute controller expecting an index.
pub fn unblank(pc: impl Pc, status_port: u16) {
    pc.input(status_port);
    pc.output(ATTRIBUTE, ar::DISPLAY_ON);
    pc.input(status_port);
}

/// Selects an attribute register. Only the palette needs the screen to be blank.
fn select_attribute(pc: impl Pc, index: u8) {
    status(pc);
    pc.output(ATTRIBUTE, if index < ar::PALETTE_LEN { index } else { index | ar::DISPLAY_ON });
}

pub fn write_attribute(pc: impl Pc, index: u8, value: u8) {
    let flags = pc.disable_interrupts();
    select_attribute(pc, index);
    pc.output(ATTRIBUTE, value);
    unblank(pc, crtc(pc) + from_crtc::STATUS);
    pc.restore_interrupts(flags);
}

/// VGA only.
pub fn read_attribute(pc: impl Pc, index: u8) -> u8 {
    let flags = pc.disable_interrupts();
    select_attribute(pc, index);
    let value = pc.input(ATTRIBUTE_READ);
    unblank(pc, crtc(pc) + from_crtc::STATUS);
    pc.restore_interrupts(flags);
    value
}

/// VGA only.
pub fn set_screen(pc: impl Pc, on: bool) {
    let clocking = read(pc, SEQUENCER, sr::CLOCKING) & !sr::SCREEN_OFF;
    pc.output_indexed(
        SEQUENCER,
        sr::CLOCKING,
        if on { clocking } else { clocking | sr::SCREEN_OFF },
    );
}

/// Turns the picture on at the end of a mode set.
pub fn show(pc: impl Pc) {
    unblank(pc, crtc(pc) + from_crtc::STATUS);
    if pc.is_vga() {
        set_screen(pc, true);
    }
}

/// Wakes a VGA through setup mode, and opens or locks its extension registers if it has any.
pub fn wake(pc: impl Pc, extensions: Extensions) {
    let flags = pc.disable_interrupts();
    let (mut port, mut after) = (SETUP_CONTROL, ENABLED);
    if pc.has_feature(feature::MICRO_CHANNEL) {
        pc.output(SUBSYSTEM_ENABLE, 1);
        (port, after) = (BOARD_SETUP, pc.input(BOARD_SETUP) | BOARD_SETUP_BIT);
        pc.output(port, after ^ BOARD_SETUP_BIT);
        // The datasheets give this bit the opposite sense from IBM's machines, so try both.
        if pc.has_feature(feature::EXTENSION_REGISTERS) && pc.input(GLOBAL_ID) != CHIPS_ID {
            pc.output(port, after);
            after ^= BOARD_SETUP_BIT;
        }
    } else {
        pc.output(port, IN_SETUP);
    }
    if pc.has_feature(feature::EXTENSION_REGISTERS) {
        pc.output(EXTENSION_ENABLE, extensions as u8);
    }
    pc.output(GLOBAL_ENABLE, 1);
    pc.output(port, after);
    pc.restore_interrupts(flags);
}

/// Opens the extension registers, if there are any. A program may have locked them.
pub fn open_extensions(pc: impl Pc) {
    if pc.has_feature(feature::EXTENSION_REGISTERS) {
        wake(pc, Extensions::Open);
    }
}

/// The installed video memory of a VGA, in units of 64 KB.
pub fn memory(pc: impl Pc) -> u8 {
    const STANDARD: u8 = 4;
    if pc.family() != Family::C453 {
        return STANDARD;
    }
    let sizes = pc.directory(directory::MEMORY_SIZES);
    open_extensions(pc);
    pc.rom_byte(sizes + 1 + u16::from(read_extension(pc, pc.rom_byte(sizes)) & 7))
}

/// Runs the [`script`] at this ROM offset, or nothing if that is 0.
pub fn play(pc: impl Pc, mut at: u16) {
    while at != 0 {
        let (code, first) = (pc.rom_byte(at), pc.rom_byte(at + 1));
        let port = 0x300 | u16::from(code | script::BYTE_WRITE);
        if code == 0 {
            return;
        } else if code & script::BYTE_WRITE != 0 {
            pc.output(port, first);
        } else {
            pc.output_indexed(port, first, pc.rom_byte(at + 2));
            at += 1;
        }
        at += 2;
    }
}

/// From any state, ends emulation, traps and write protection.
pub fn unlock(pc: impl Pc) {
    open_extensions(pc);
    if pc.family() == Family::C435 {
        c435::unlock(pc);
    }
    play(pc, pc.directory(directory::UNLOCK));
}

/// The values of all registers, in the ROM or in a saved state.
pub struct Settings {
    /// The standard [`registers`].
    pub registers: Far,
    /// The offset, in the same segment, of the values for the chip's own registers.
    pub extensions: u16,
    pub feature_control: u8,
    /// Leaves the attribute palette and the border as they are.
    pub keep_palette: bool,
}

/// Writes every register but the DAC's, in the driver's order, and leaves the screen blank.
#[inline(never)]
pub fn load(pc: impl Pc, settings: &Settings) {
    let value = |at: u16, index: u8| pc.byte(settings.registers.plus(at + u16::from(index)));
    // The sync rates are wrong until these writes finish, so no interrupt may delay them.
    let flags = pc.disable_interrupts();
    unlock(pc);
    pc.output_indexed(SEQUENCER, sr::RESET, sr::IN_RESET);
    for index in 0..4 {
        let screen_off = if pc.is_vga() && index == 0 { sr::SCREEN_OFF } else { 0 };
        pc.output_indexed(SEQUENCER, index + 1, value(registers::SEQUENCER, index) | screen_off);
    }
    let misc = value(registers::MISC, 0);
    pc.output(MISC, misc);
    let crtc = crtc_for(misc);
    pc.input(crtc + from_crtc::STATUS);
    pc.output(ATTRIBUTE, 0);
    pc.output(crtc + from_crtc::STATUS, settings.feature_control);
    if pc.family() != Family::Ega {
        let mut at = Far::new(settings.registers.segment, settings.extensions);
        let mut indexes = pc.directory(directory::EXTENSIONS);
        while let index @ 1.. = pc.rom_byte(indexes) {
            pc.output_indexed(if pc.is_vga() { EXTENSION } else { crtc }, index, pc.byte(at));
            (indexes, at) = (indexes + 1, at.plus(1));
        }
    }
    pc.output_indexed(SEQUENCER, sr::RESET, sr::RUNNING);

    if pc.is_vga() {
        pc.output_indexed(
            crtc,
            cr::VSYNC_END,
            value(registers::CRTC, cr::VSYNC_END) & !cr::PROTECT,
        );
    }
    for index in 0..cr::COUNT {
        pc.output_indexed(crtc, index, value(registers::CRTC, index));
    }
    for index in 0..gr::COUNT {
        pc.output_indexed(GRAPHICS, index, value(registers::GRAPHICS, index));
    }
    pc.input(crtc + from_crtc::STATUS);
    for index in 0..ar::COUNT + u8::from(pc.is_vga()) {
        let is_palette = index < ar::PALETTE_LEN || index == ar::BORDER;
        if !(pc.is_vga() && settings.keep_palette && is_palette) {
            pc.output(ATTRIBUTE, index);
            let is_stored = index < ar::COUNT;
            pc.output(ATTRIBUTE, if is_stored { value(registers::ATTRIBUTE, index) } else { 0 });
        }
    }
    pc.restore_interrupts(flags);
}
