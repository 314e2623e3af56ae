//! The tables that a program can hang on the save pointer, to have its own fonts and palette in
//! each mode set. A program's own parameter table is not used: its timings could harm the monitor.

use crate::{
    card, data,
    font::{self, Glyphs},
    layout::{kind, record, registers},
    machine::{Far, Pc},
    mode::Mode,
    palette,
    ports::*,
};

/// The offsets of the pointers in the save pointer table.
pub const PALETTE_COPY: u16 = 0x04;
pub const TEXT_FONT: u16 = 0x08;
pub const GRAPHICS_FONT: u16 = 0x0C;
pub const SECOND_TABLE: u16 = 0x10;
/// The offsets of the pointers in the second table, which only a VGA has.
pub const SECOND_TEXT_FONT: u16 = 0x06;
pub const USER_PALETTE: u16 = 0x0A;

/// Ends a list of modes. As a number of rows, it asks for as many as fit.
const END: u8 = 0xFF;

/// Follows a pointer in a table. A missing table or pointer is a segment of 0.
fn follow(pc: impl Pc, table: Far, offset: u16) -> Far {
    if table.segment == 0 { table } else { pc.pointer(table.plus(offset)) }
}

pub fn primary(pc: impl Pc, offset: u16) -> Far {
    follow(pc, Far::unpack(pc.get(data::SAVE_POINTERS)), offset)
}

pub fn secondary(pc: impl Pc, offset: u16) -> Far {
    follow(pc, primary(pc, SECOND_TABLE), offset)
}

/// Whether there is such a table, and its list at `offset` names the present mode.
fn applies(pc: impl Pc, table: Far, offset: u16) -> bool {
    const LONGEST_LIST: u16 = 128;
    let numbers = (offset..offset + LONGEST_LIST).map(|at| pc.byte(table.plus(at)));
    table.segment != 0 && numbers.take_while(|it| *it != END).any(|it| it == pc.get(data::MODE))
}

/// Keeps the program's copy of the palette and the border, which an EGA cannot read back.
pub fn note_palette(pc: impl Pc, index: u8, value: u8) {
    let copy = primary(pc, PALETTE_COPY);
    if copy.segment != 0 && (index < ar::PALETTE_LEN || index == ar::BORDER) {
        pc.write(copy.plus(index.min(ar::PALETTE_LEN).into()), value);
    }
}

/// Runs near the end of a mode set.
#[inline(never)]
pub fn apply(pc: impl Pc, mode: Mode) {
    if data::has_6845(pc) {
        return;
    }
    if !data::has_option(pc, data::option::KEEP_PALETTE) {
        for index in 0..ar::BORDER + 1 {
            note_palette(pc, index, mode.register(pc, registers::ATTRIBUTE, index));
        }
    }
    if mode.is(pc, kind::TEXT) {
        text_fonts(pc, mode);
    } else {
        // The rows, the height, the font and the modes.
        let table = primary(pc, GRAPHICS_FONT);
        if applies(pc, table, 7) {
            font::set_graphics_font(pc, pc.pointer(table.plus(3)), pc.word(table.plus(1)), pc.byte(table));
        }
    }
    if pc.is_vga() {
        user_palette(pc, mode);
    }
}

/// Both tables of text fonts start with the height and the block.
fn glyphs(pc: impl Pc, table: Far, font: u16) -> Glyphs {
    let (height, block) = (pc.byte(table), pc.byte(table.plus(1)));
    Glyphs { rows: pc.pointer(table.plus(font)), height, block, first: 0, count: 256 }
}

fn text_fonts(pc: impl Pc, mode: Mode) {
    // Then the count, the first code, the font, the rows and the modes.
    let table = primary(pc, TEXT_FONT);
    if applies(pc, table, 11) && font::fits_a_cell(pc.byte(table)) {
        let (count, first) = (pc.word(table.plus(2)), pc.word(table.plus(4)));
        font::load(pc, mode, &Glyphs { count, first, ..glyphs(pc, table, 6) });
        font::set_cell_height(pc, mode, pc.byte(table));
        let rows = pc.byte(table.plus(10));
        if rows != 0 && rows != END {
            pc.set(data::LAST_ROW, rows - 1);
        }
    }
    if !pc.is_vga() {
        return;
    }
    // Then a spare byte, the font and the modes. Attribute bit 3 selects this font.
    let table = secondary(pc, SECOND_TEXT_FONT);
    if applies(pc, table, 7) && font::fits_a_cell(pc.byte(table)) {
        let glyphs = glyphs(pc, table, 3);
        font::load(pc, mode, &glyphs);
        pc.output_indexed(SEQUENCER, sr::FONT_SELECT, (glyphs.block & 3) << 2 | (glyphs.block & 4) << 3);
    }
}

/// The table has the underlining, and then a count, a first index and a pointer for the attribute
/// palette at 4 and for the DAC at 12, and then the modes.
fn user_palette(pc: impl Pc, mode: Mode) {
    let table = secondary(pc, USER_PALETTE);
    if !applies(pc, table, 20) {
        return;
    }
    match pc.byte(table) as i8 {
        0 => {}
        1.. => card::write_crtc(pc, cr::UNDERLINE, underline(pc, mode, pc.get(data::CELL_HEIGHT).wrapping_sub(1))),
        ..0 => card::write_crtc(pc, cr::UNDERLINE, underline(pc, mode, cr::LINE)),
    }
    let (first, values) = (pc.byte(table.plus(6)), pc.pointer(table.plus(8)));
    for step in 0..pc.byte(table.plus(4)) {
        if let index @ ..=ar::PALETTE_LEN = first.saturating_add(step) {
            palette::set_register(pc, palette::register_in_table(index), pc.byte(values.plus(step.into())));
        }
    }
    palette::set_colors(pc, pc.pointer(table.plus(16)), pc.byte(table.plus(14)), pc.word(table.plus(12)));
}

/// CR14 with the underline on this line.
fn underline(pc: impl Pc, mode: Mode, line: u8) -> u8 {
    pc.rom_byte(mode.get(pc, record::REGISTERS) + registers::CRTC + u16::from(cr::UNDERLINE)) & !cr::LINE
        | line & cr::LINE
}
