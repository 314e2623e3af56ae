//! Functions 0Bh and 10h: the attribute palette and the DAC.

use crate::{
    card,
    data::{self, option},
    layout::{kind, record, registers},
    machine::{Far, Pc, Registers, all_if},
    mode::Mode,
    overrides,
    ports::*,
};

/// The bits of a CGA's colour port. Function 0Bh sets `INTENSE` along with the background.
const BACKGROUND: u8 = 0x1F;
const INTENSE: u8 = 0x10;
const CYAN_PALETTE: u8 = 0x20;
const MAX_LEVEL: u8 = 0x3F;

/// Red, green and blue, of six bits each.
#[derive(Clone, Copy)]
#[repr(C, align(4))]
pub struct Rgb(pub u8, pub u8, pub u8);

impl Rgb {
    /// 30% red, 59% green and 11% blue.
    fn gray(self) -> Self {
        // The weights are in 32768ths.
        let part = |level: u8, weight: u32| u32::from(level & MAX_LEVEL) * weight;
        let level =
            ((part(self.0, 9830) + part(self.1, 19333) + part(self.2, 3604) + 16384) >> 15) as u8;
        Self(level, level, level)
    }
}

pub fn write_dac(pc: impl Pc, entry: u8, rgb: Rgb) {
    let flags = pc.disable_interrupts();
    pc.output(DAC_WRITE_INDEX, entry);
    pc.output(DAC_DATA, rgb.0 & MAX_LEVEL);
    pc.output(DAC_DATA, rgb.1 & MAX_LEVEL);
    pc.output(DAC_DATA, rgb.2 & MAX_LEVEL);
    pc.restore_interrupts(flags);
}

pub fn read_dac(pc: impl Pc, entry: u8) -> Rgb {
    let flags = pc.disable_interrupts();
    pc.output(DAC_READ_INDEX, entry);
    let level = || pc.input(DAC_DATA) & MAX_LEVEL;
    let rgb = Rgb(level(), level(), level());
    pc.restore_interrupts(flags);
    rgb
}

/// Writes an entry, as a grey if that option is on.
pub fn set_color(pc: impl Pc, entry: u8, rgb: Rgb) {
    write_dac(pc, entry, if data::has_option(pc, option::GRAYS) { rgb.gray() } else { rgb });
}

pub fn rgb_at(pc: impl Pc, at: Far) -> Rgb {
    Rgb(pc.byte(at), pc.byte(at.plus(1)), pc.byte(at.plus(2)))
}

pub fn set_colors(pc: impl Pc, from: Far, first: u8, count: u16) {
    for step in 0..count.min(256) {
        set_color(pc, first.wrapping_add(step as u8), rgb_at(pc, from.plus(3 * step)));
    }
}

pub fn get_colors(pc: impl Pc, to: Far, first: u8, count: u16) {
    for step in 0..count.min(256) {
        let (rgb, at) = (read_dac(pc, first.wrapping_add(step as u8)), to.plus(3 * step));
        pc.write(at, rgb.0);
        pc.write(at.plus(1), rgb.1);
        pc.write(at.plus(2), rgb.2);
    }
}

#[inline(never)]
pub fn load_standard_dac(pc: impl Pc, mode: Mode) {
    let palette = mode.get(pc, record::PALETTE);
    if palette == 0 || data::has_option(pc, option::KEEP_PALETTE) {
        return;
    }
    pc.output(PEL_MASK, u8::MAX);
    let last = pc.rom_byte(palette);
    for entry in 0..u16::from(last) + 1 {
        set_color(pc, entry as u8, standard_color(pc, palette + 1, entry as u8, last == u8::MAX));
    }
}

/// Decodes an entry of a [`palette`](crate::layout::palette) in the ROM.
fn standard_color(pc: impl Pc, table: u16, entry: u8, has_256: bool) -> Rgb {
    use crate::layout::palette::*;
    let byte = |at: u8| pc.rom_byte(table + u16::from(at));
    if !has_256 && data::has_option(pc, option::GRAYS) {
        let level = byte(AS_GRAYS + entry);
        Rgb(level, level, level)
    } else if !has_256 || entry < GRAYS {
        let level = |shift: u8| (byte(entry) >> shift & 3) * THIRD;
        Rgb(level(4), level(2), level(0))
    } else if entry < RINGS {
        Rgb(byte(entry), byte(entry), byte(entry))
    } else {
        let (ring, hue) = ((entry - RINGS) / HUES, (entry - RINGS) % HUES);
        let level = |turn: u8| byte(RING_LEVELS + ring * STEPS + byte(RINGS + hue + turn));
        Rgb(level(0), level(2 * HUES / 3), level(HUES / 3))
    }
}

/// Writes an attribute register that the card has, and keeps a program's copy of the palette.
pub fn set_register(pc: impl Pc, index: u8, value: u8) {
    if index < ar::COUNT + u8::from(pc.is_vga()) {
        card::write_attribute(pc, index, value);
        overrides::note_palette(pc, index, value);
    }
}

/// The register for each byte of a table of 17: the palette, and then the border.
pub fn register_in_table(step: u8) -> u8 {
    step + step / ar::PALETTE_LEN
}

/// Function 0Bh.
#[inline(never)]
pub fn cga_call(pc: impl Pc, mode: Mode, sets_palette: bool, value: u8) {
    let is_text = mode.is(pc, kind::TEXT);
    if data::is_mono(pc) || sets_palette && is_text {
        return;
    }
    let (mask, bits) = if sets_palette { (CYAN_PALETTE, value << 5) } else { (BACKGROUND, value) };
    pc.set_bda_bits(data::COLOR_SELECT, mask, bits);
    let select = pc.bda(data::COLOR_SELECT);
    if data::has_6845(pc) {
        return pc.output(COLOR_SELECT, select);
    }
    if !sets_palette {
        // A palette register has the intensity in bit 4.
        let color = value & 7 | (value & 8) << 1;
        // An enhanced monitor has no room for a border around 350 lines.
        if pc.is_vga() || mode.get(pc, record::LINES) == 200 {
            set_register(pc, ar::BORDER, color);
        }
        if is_text {
            return;
        }
        set_register(pc, 0, color);
    }
    for pixel in 1..4 {
        set_register(
            pc,
            pixel,
            select & INTENSE | pixel << 1 | u8::from(select & CYAN_PALETTE != 0),
        );
    }
}

/// Function 10h.
#[inline(never)]
pub fn call(pc: impl Pc, mode: Mode, registers: &mut Registers) {
    let (index, value) = (registers.bx.low, registers.bx.high);
    let table = Far::new(registers.es, registers.dx.get());
    match registers.ax.low {
        0x00 => set_register(pc, index, value),
        0x01 => set_register(pc, ar::BORDER, value),
        0x02 => {
            for step in 0..ar::PALETTE_LEN + 1 {
                set_register(pc, register_in_table(step), pc.byte(table.plus(step.into())));
            }
        }
        // Attribute bit 7 means a bright background (0) or blinking (1).
        0x03 if index <= 1 => {
            let control = if pc.is_vga() {
                card::read_attribute(pc, ar::MODE)
            } else {
                mode.register(pc, registers::ATTRIBUTE, ar::MODE)
            };
            card::write_attribute(
                pc,
                ar::MODE,
                control & !ar::BLINK | all_if(index == 1) & ar::BLINK,
            );
            pc.set_bda_bits(data::MODE_CONTROL, mode_port::BLINK, all_if(index == 1));
        }
        _ if pc.is_vga() => vga_call(pc, registers),
        _ => {}
    }
}

fn vga_call(pc: impl Pc, registers: &mut Registers) {
    let (index, value, count) = (registers.bx.low, registers.bx.high, registers.cx.get());
    let table = Far::new(registers.es, registers.dx.get());
    match registers.ax.low {
        0x07 if index <= ar::COLOR_SELECT => registers.bx.high = card::read_attribute(pc, index),
        0x08 => registers.bx.high = card::read_attribute(pc, ar::BORDER),
        0x09 => {
            for step in 0..ar::PALETTE_LEN + 1 {
                pc.write(
                    table.plus(step.into()),
                    card::read_attribute(pc, register_in_table(step)),
                );
            }
        }
        0x10 => set_color(pc, index, Rgb(registers.dx.high, registers.cx.high, registers.cx.low)),
        0x12 => set_colors(pc, table, index, count),
        // Set and get the DAC's colour paging.
        function @ (0x13 | 0x1A) => {
            let control = card::read_attribute(pc, ar::MODE);
            // With four pages of 64 colours, the page is in bits 3 and 2.
            let shift = if control & ar::PAGES_OF_16 != 0 { 0 } else { 2 };
            if function == 0x1A {
                registers.bx.low = control >> 7;
                registers.bx.high = (card::read_attribute(pc, ar::COLOR_SELECT) & 0x0F) >> shift;
            } else if index == 0 {
                card::write_attribute(pc, ar::MODE, control & !ar::PAGES_OF_16 | value << 7);
            } else {
                card::write_attribute(pc, ar::COLOR_SELECT, value << shift & 0x0F);
            }
        }
        0x15 => Rgb(registers.dx.high, registers.cx.high, registers.cx.low) = read_dac(pc, index),
        0x17 => get_colors(pc, table, index, count),
        0x18 => pc.output(PEL_MASK, index),
        0x19 => registers.bx.set(pc.input(PEL_MASK).into()),
        0x1B => {
            for step in 0..count.min(256) {
                let entry = index.wrapping_add(step as u8);
                write_dac(pc, entry, read_dac(pc, entry).gray());
            }
        }
        _ => {}
    }
}
