//! Function 11h: the character generator's fonts, and those of the graphics modes.

use crate::{
    card, cursor, data,
    layout::{directory, kind, record, registers},
    machine::{Far, Pc, Registers},
    mode::Mode,
    ports::*,
};

/// The bytes that a glyph has in the character generator.
const GLYPH_BYTES: u8 = 32;
const FONT_PLANE: u8 = 2;

/// The ROM's fonts, by their numbers in function 1130h.
#[derive(Clone, Copy)]
pub enum Name {
    Lines14 = 2,
    Lines8 = 3,
    /// The glyphs from 128 on, of the 8-line font.
    Upper8 = 4,
    Lines16 = 6,
}

fn by_number(pc: impl Pc, number: u8) -> u16 {
    pc.rom_word(pc.directory(directory::FONTS) + 2 * u16::from(number - Name::Lines14 as u8))
}

pub fn in_rom(pc: impl Pc, name: Name) -> u16 {
    by_number(pc, name as u8)
}

/// A run of glyphs, and its place in the character generator.
pub struct Glyphs {
    /// The bitmaps: `height` bytes for each glyph.
    pub rows: Far,
    pub height: u8,
    pub block: u8,
    pub first: u16,
    pub count: u16,
}

impl Glyphs {
    pub fn of(pc: impl Pc, mode: Mode) -> Self {
        let (font, height) = (mode.get(pc, record::FONT), mode.get(pc, record::CELL_HEIGHT));
        Self { rows: Far::rom(font), height, block: 0, first: 0, count: 256 }
    }
}

/// Maps the font's plane alone at A0000h.
pub fn map_plane(pc: impl Pc) {
    // Bit 0 is an EGA's text mode bit.
    let memory_mode = sr::EXTENDED_MEMORY | sr::SEQUENTIAL | u8::from(!pc.is_vga());
    pc.output_indexed(SEQUENCER, sr::MAP_MASK, 1 << FONT_PLANE);
    pc.output_indexed(SEQUENCER, sr::MEMORY_MODE, memory_mode);
    pc.output_indexed(GRAPHICS, gr::READ_PLANE, FONT_PLANE);
    pc.output_indexed(GRAPHICS, gr::MODE, 0);
    pc.output_indexed(GRAPHICS, gr::MISC, gr::MAP_AT_A0000);
}

/// Loads glyphs in a text mode.
#[inline(never)]
pub fn load(pc: impl Pc, mode: Mode, glyphs: &Glyphs) {
    // A handler that printed now would write into the font.
    let flags = pc.disable_interrupts();
    map_plane(pc);
    // The VGA's blocks 4 to 7 lie between the EGA's four.
    let half = if pc.is_vga() { u16::from(glyphs.block & 4) << 11 } else { 0 };
    let block = Far::new(0xA000, u16::from(glyphs.block & 3) << 14 | half);
    let (mut from, height) = (glyphs.rows, u16::from(glyphs.height));
    for code in glyphs.first..glyphs.first.saturating_add(glyphs.count).min(256) {
        pc.copy_bytes(block.plus(code * u16::from(GLYPH_BYTES)), from, height);
        from = from.plus(height);
    }
    for index in [sr::MAP_MASK, sr::MEMORY_MODE] {
        pc.output_indexed(SEQUENCER, index, mode.register(pc, registers::SEQUENCER, index - 1));
    }
    for index in gr::READ_PLANE..gr::MISC + 1 {
        pc.output_indexed(GRAPHICS, index, mode.register(pc, registers::GRAPHICS, index));
    }
    pc.restore_interrupts(flags);
}

pub fn fits_a_cell(height: u8) -> bool {
    (1..=GLYPH_BYTES).contains(&height)
}

/// Gives a text mode as many rows of this height as fit. No sync rate changes.
pub fn set_cell_height(pc: impl Pc, mode: Mode, height: u8) {
    let Some(rows) = mode.get(pc, record::LINES).checked_div(height.into()) else { return };
    let rows = rows.min(256);
    let (last_line, cr09) = (height - 1, mode.register(pc, registers::CRTC, cr::LAST_LINE));
    let other_bits = if pc.is_vga() { cr09 & !cr::LINE } else { 0 };
    card::write_crtc(pc, cr::LAST_LINE, other_bits | last_line);
    // Bit 7 is double scan.
    let doubled = other_bits >> 7;
    if rows < 256 {
        card::write_crtc(pc, cr::DISPLAY_END, (((rows * u16::from(height)) << doubled) - 1) as u8);
    }
    if data::is_mono(pc) {
        card::write_crtc(pc, cr::UNDERLINE, last_line);
    }
    pc.set_bda(data::CELL_HEIGHT_WORD, height.into());
    pc.set_bda(data::LAST_ROW, (rows - 1) as u8);
    // IBM leaves a gap of 256 bytes between pages.
    pc.set_bda(data::PAGE_SIZE, pc.bda(data::COLUMNS).wrapping_mul(rows * 2).wrapping_add(256));
    let end = cursor::underline_end(height);
    cursor::set_shape(pc, u16::from_be_bytes([end.saturating_sub(1), end]));
}

pub fn set_graphics_font(pc: impl Pc, font: Far, height: u16, rows: u8) {
    pc.set_bda(data::FONT, font.pack());
    pc.set_bda(data::CELL_HEIGHT_WORD, height);
    pc.set_bda(data::LAST_ROW, rows.wrapping_sub(1));
}

/// Function 11h.
#[inline(never)]
pub fn call(pc: impl Pc, mode: Mode, registers: &mut Registers) {
    const SET_HEIGHT: u8 = 0x10;
    const GRAPHICS_FONT: u8 = 0x20;
    let function = registers.ax.low;
    let mut glyphs = Glyphs {
        rows: Far::new(registers.es, registers.bp.get()),
        height: registers.bx.high,
        block: registers.bx.low,
        first: registers.dx.get(),
        count: registers.cx.get(),
    };
    match function {
        0x03 => {
            let blocks = registers.bx.low & if pc.is_vga() { 0x3F } else { 0x0F };
            return pc.output_indexed(SEQUENCER, sr::FONT_SELECT, blocks);
        }
        0x20 => return pc.set_bda(data::UPPER_FONT, glyphs.rows.pack()),
        0x30 => return information(pc, registers),
        // The caller's own font: 21h for graphics, and 00h or 10h for text.
        0x21 => glyphs.height = registers.cx.low,
        _ if function & !SET_HEIGHT == 0 => {}
        _ => {
            let (name, height) =
                match if function < GRAPHICS_FONT { function & !SET_HEIGHT } else { function } {
                    0x01 | 0x22 => (Name::Lines14, 14),
                    0x02 | 0x23 => (Name::Lines8, 8),
                    0x04 | 0x24 if pc.is_vga() => (Name::Lines16, 16),
                    _ => return,
                };
            glyphs =
                Glyphs { rows: Far::rom(in_rom(pc, name)), height, first: 0, count: 256, ..glyphs };
        }
    }
    if function & GRAPHICS_FONT != 0 {
        let rows = match registers.bx.low {
            0 => registers.dx.low,
            1 => 14,
            3 => 43,
            _ => 25,
        };
        set_graphics_font(pc, glyphs.rows, glyphs.height.into(), rows);
    } else if mode.is(pc, kind::TEXT) && fits_a_cell(glyphs.height) {
        load(pc, mode, &glyphs);
        if function & SET_HEIGHT != 0 {
            set_cell_height(pc, mode, glyphs.height);
        }
    }
}

/// Function 1130h.
fn information(pc: impl Pc, registers: &mut Registers) {
    registers.cx.set(pc.bda(data::CELL_HEIGHT_WORD));
    registers.dx.low = pc.bda(data::LAST_ROW);
    let font = match registers.bx.high {
        0 => Far::unpack(pc.bda(data::UPPER_FONT)),
        1 => Far::unpack(pc.bda(data::FONT)),
        number @ 2..=7 => Far::rom(by_number(pc, number)),
        _ => return,
    };
    registers.es = font.segment;
    registers.bp.set(font.offset);
}
