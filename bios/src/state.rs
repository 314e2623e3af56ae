//! Saves and restores the card: functions 1Ch, 5F90h to 5F92h, and 4F04h.
//!
//! The registers always include the chip's own, since the standard ones mean other sync rates
//! without them. A state is signed with a hash, and one that this ROM did not write is refused.

use crate::{
    card::{self, Settings},
    data,
    layout::{FNV_PRIME, MAX_EXTENSIONS, directory, feature, registers},
    machine::{Far, Pc},
    palette,
    ports::*,
};

/// The parts of a state, as CX asks for them.
pub const HARDWARE: u8 = 0x01;
const DATA_AREA: u8 = 0x02;
const DAC: u8 = 0x04;

/// The subfunctions.
const GET_SIZE: u8 = 0;
const SAVE: u8 = 1;
const RESTORE: u8 = 2;

/// The offsets in the buffer. The hash comes first.
mod at {
    use super::registers;
    pub const PARTS: u16 = 4;
    pub const DATA_AREA: u16 = 5;
    pub const PEL_MASK: u16 = 54;
    pub const DAC_INDEX: u16 = 55;
    pub const SEQUENCER_INDEX: u16 = 56;
    pub const CRTC_INDEX: u16 = 57;
    pub const GRAPHICS_INDEX: u16 = 58;
    pub const COLOR_SELECT: u16 = 59;
    pub const REGISTERS: u16 = 60;
    pub const FEATURE_CONTROL: u16 = REGISTERS + registers::LEN;
    pub const EXTENSIONS: u16 = FEATURE_CONTROL + 1;
    pub const DAC: u16 = 192;
}
const _: () = assert!(at::EXTENSIONS as usize + MAX_EXTENSIONS <= at::DAC as usize);

const BLOCK_LEN: u16 = 64;
/// XR14, and its bits that select a CGA, MDA or Hercules emulation.
const EMULATION_MODE: (u8, u8) = (0x14, 0x03);

/// The size of a state in blocks.
fn blocks(pc: impl Pc, parts: u8) -> u16 {
    if parts & DAC != 0 {
        (at::DAC + 3 * 256) / BLOCK_LEN
    } else if parts & HARDWARE != 0 {
        2 + u16::from(pc.has_feature(feature::EXTENSION_REGISTERS))
    } else {
        1
    }
}

/// Runs a subfunction, and returns whether it worked. Only [`GET_SIZE`] sets `size`.
#[inline(never)]
pub fn call(pc: impl Pc, action: u8, parts: u8, buffer: Far, size: &mut crate::Register) -> bool {
    let stored = if action == RESTORE { pc.byte(buffer.plus(at::PARTS)) } else { parts };
    let len = blocks(pc, stored) * BLOCK_LEN;
    if action == GET_SIZE {
        size.set(len / BLOCK_LEN);
        return true;
    }
    // A buffer in video memory would change while the registers do, after its hash was checked.
    let (start, wraps) = (buffer.linear(), buffer.offset.checked_add(len - 1).is_none());
    if wraps || start < 0xC_0000 && start + u32::from(len) > 0xA_0000 {
        return false;
    }
    match action {
        SAVE if can_read_registers(pc) => {
            save(pc, parts, buffer);
            pc.write(buffer, hash(pc, buffer, len));
        }
        RESTORE if pc.read::<u32>(buffer) == hash(pc, buffer, len) => {
            restore(pc, parts & stored, buffer)
        }
        _ => return false,
    }
    true
}

/// A program may have started an emulation by itself, which hides the standard registers.
fn can_read_registers(pc: impl Pc) -> bool {
    card::open_extensions(pc);
    !pc.has_feature(feature::EXTENSION_REGISTERS)
        || card::read_extension(pc, EMULATION_MODE.0) & EMULATION_MODE.1 == 0
}

/// FNV-1a, started from the ROM's identity.
fn hash(pc: impl Pc, buffer: Far, len: u16) -> u32 {
    (at::PARTS..len).fold(pc.directory(directory::IDENTITY), |hash, at| {
        (hash ^ u32::from(pc.byte(buffer.plus(at)))).wrapping_mul(FNV_PRIME)
    })
}

/// Copies the video fields of the data area, and the two font vectors.
fn copy_data_area(pc: impl Pc, buffer: Far, saving: bool) {
    let mut stored = buffer.plus(at::DATA_AREA);
    let mut copy = |(address, len)| {
        let field = Far::new(0, address);
        let (to, from) = if saving { (stored, field) } else { (field, stored) };
        pc.copy_bytes(to, from, len);
        stored = stored.plus(len);
    };
    copy(data::MODE_FIELDS);
    copy(data::EGA_FIELDS);
    copy(data::SAVE_POINTERS.range());
    copy(data::UPPER_FONT.range());
    copy(data::FONT.range());
}

/// Reads an attribute register. It takes the status port, since the data area's may be wrong.
fn read_attribute(pc: impl Pc, status_port: u16, index: u8) -> u8 {
    pc.input(status_port);
    pc.output(ATTRIBUTE, index);
    pc.input(ATTRIBUTE_READ)
}

#[inline(never)]
fn save(pc: impl Pc, parts: u8, buffer: Far) {
    /// The other bits of Feature Control are reserved.
    const FEATURE_CONTROL_BITS: u8 = 0x0B;
    let put = |offset: u16, value: u8| pc.write(buffer.plus(offset), value);
    put(at::PARTS, parts);
    if parts & DATA_AREA != 0 {
        copy_data_area(pc, buffer, true);
    }
    if parts & DAC != 0 {
        let index = pc.input(DAC_WRITE_INDEX);
        put(at::PEL_MASK, pc.input(PEL_MASK));
        put(at::DAC_INDEX, index);
        palette::get_colors(pc, buffer.plus(at::DAC), 0, 256);
        pc.output(DAC_WRITE_INDEX, index);
    }
    if parts & HARDWARE == 0 {
        return;
    }
    let flags = pc.disable_interrupts();
    let misc = pc.input(MISC_READ);
    let crtc = card::crtc_for(misc);
    put(at::SEQUENCER_INDEX, pc.input(SEQUENCER));
    put(at::CRTC_INDEX, pc.input(crtc));
    put(at::GRAPHICS_INDEX, pc.input(GRAPHICS));
    put(at::FEATURE_CONTROL, pc.input(FEATURE_READ) & FEATURE_CONTROL_BITS);
    put(at::COLOR_SELECT, read_attribute(pc, crtc + from_crtc::STATUS, ar::COLOR_SELECT));
    for offset in 0..registers::LEN {
        let index = |group: u16| (offset - group) as u8;
        let value = match offset {
            ..registers::MISC => card::read(pc, SEQUENCER, index(registers::SEQUENCER) + 1),
            registers::MISC => misc,
            registers::CRTC..registers::ATTRIBUTE => card::read(pc, crtc, index(registers::CRTC)),
            registers::ATTRIBUTE..registers::GRAPHICS => {
                read_attribute(pc, crtc + from_crtc::STATUS, index(registers::ATTRIBUTE))
            }
            _ => card::read(pc, GRAPHICS, index(registers::GRAPHICS)),
        };
        put(at::REGISTERS + offset, value);
    }
    finish(pc, buffer, crtc);
    let (indexes, mut step) = (pc.directory(directory::EXTENSIONS), 0);
    while let index @ 1.. = pc.rom_byte(indexes + step) {
        put(at::EXTENSIONS + step, card::read_extension(pc, index));
        step += 1;
    }
    pc.restore_interrupts(flags);
}

/// Turns the picture on, and puts the saved indexes back.
fn finish(pc: impl Pc, buffer: Far, crtc: u16) {
    card::unblank(pc, crtc + from_crtc::STATUS);
    pc.output(SEQUENCER, pc.byte(buffer.plus(at::SEQUENCER_INDEX)));
    pc.output(crtc, pc.byte(buffer.plus(at::CRTC_INDEX)));
    pc.output(GRAPHICS, pc.byte(buffer.plus(at::GRAPHICS_INDEX)));
}

#[inline(never)]
fn restore(pc: impl Pc, parts: u8, buffer: Far) {
    let get = |offset: u16| pc.byte(buffer.plus(offset));
    if parts & HARDWARE != 0 {
        let settings = Settings {
            registers: buffer.plus(at::REGISTERS),
            extensions: buffer.plus(at::EXTENSIONS).offset,
            feature_control: get(at::FEATURE_CONTROL),
            keep_palette: false,
        };
        let flags = pc.disable_interrupts();
        card::load(pc, &settings);
        pc.output(ATTRIBUTE, ar::COLOR_SELECT);
        pc.output(ATTRIBUTE, get(at::COLOR_SELECT));
        card::set_screen(pc, true);
        finish(pc, buffer, card::crtc_for(get(at::REGISTERS + registers::MISC)));
        pc.restore_interrupts(flags);
    }
    if parts & DATA_AREA != 0 {
        copy_data_area(pc, buffer, false);
        data::set_equipment(pc, data::is_mono(pc));
    }
    if parts & DAC != 0 {
        pc.output(PEL_MASK, get(at::PEL_MASK));
        for entry in 0..256 {
            palette::write_dac(
                pc,
                entry as u8,
                palette::rgb_at(pc, buffer.plus(at::DAC + 3 * entry)),
            );
        }
        pc.output(DAC_WRITE_INDEX, get(at::DAC_INDEX));
    }
}
