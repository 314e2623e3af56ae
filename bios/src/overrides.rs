//! The overrides that a program can link into the save pointer table (40:A8h), so that each mode
//! set loads its fonts and palette. A program's own parameter table is not used: its timings could
//! harm the monitor.

use crate::{
    card, data,
    font::{self, Glyphs},
    layout::{Family, kind, registers},
    machine::{Far, Pc},
    mode::Mode,
    palette,
    ports::*,
};

/// The offsets of the pointers in the save pointer table.
/// The first is IBM's dynamic save area, in which the BIOS keeps a copy of the attribute palette.
const PALETTE_COPY: u16 = 0x04;
const TEXT_FONT: u16 = 0x08;
const GRAPHICS_FONT: u16 = 0x0C;
const SECOND_TABLE: u16 = 0x10;
/// The offsets of the pointers in the second table, which only a VGA has.
const SECOND_TEXT_FONT: u16 = 0x06;
const USER_PALETTE: u16 = 0x0A;

/// Ends a list of modes. As a number of rows, it asks for as many as fit.
const END: u8 = 0xFF;

/// Follows a pointer in a table. A missing table or pointer is a segment of 0.
fn follow(pc: impl Pc, table: Far, offset: u16) -> Far {
    if table.segment == 0 { table } else { pc.pointer(table.plus(offset)) }
}

fn primary(pc: impl Pc, offset: u16) -> Far {
    follow(pc, Far::unpack(pc.bda(data::SAVE_POINTERS)), offset)
}

fn secondary(pc: impl Pc, offset: u16) -> Far {
    follow(pc, primary(pc, SECOND_TABLE), offset)
}

/// Which overrides are installed. From bit 0: the palette's copy, the text font, the graphics font
/// and the user's palette.
pub fn in_use(pc: impl Pc) -> u8 {
    let mut bits = u8::from(secondary(pc, USER_PALETTE).segment != 0);
    for pointer in (1..GRAPHICS_FONT / 4 + 1).rev() {
        bits = bits << 1 | u8::from(primary(pc, 4 * pointer).segment != 0);
    }
    bits
}

/// Whether an override is installed, and its list of modes at `offset` names the current mode.
fn applies(pc: impl Pc, table: Far, offset: u16) -> bool {
    const LONGEST_LIST: u16 = 128;
    let numbers = (offset..offset + LONGEST_LIST).map(|at| pc.byte(table.plus(at)));
    table.segment != 0 && numbers.take_while(|it| *it != END).any(|it| it == pc.bda(data::MODE))
}

/// Updates the program's copy of the palette and the border, which an EGA cannot read back.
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
    // The ROM for IBM's EGA must fit 16 KiB, which leaves no room for the rest.
    if pc.family() == Family::Ega {
        return;
    }
    if mode.is(pc, kind::TEXT) {
        text_font(pc, mode);
        second_text_font(pc, mode);
    } else {
        // Its fields: 0 rows, 1 glyph height, 3 font pointer, 7 list of modes.
        let table = primary(pc, GRAPHICS_FONT);
        if applies(pc, table, 7) {
            font::set_graphics_font(
                pc,
                pc.pointer(table.plus(3)),
                pc.word(table.plus(1)),
                pc.byte(table),
            );
        }
    }
    if pc.is_vga() {
        user_palette(pc, mode);
    }
}

/// Its table's fields: 0 glyph height, 1 font block, 2 glyph count, 4 first code, 6 font pointer,
/// 10 rows, 11 list of modes.
fn text_font(pc: impl Pc, mode: Mode) {
    let table = primary(pc, TEXT_FONT);
    if !applies(pc, table, 11) || !font::fits_a_cell(pc.byte(table)) {
        return;
    }
    let glyphs = Glyphs {
        height: pc.byte(table),
        block: pc.byte(table.plus(1)),
        count: pc.word(table.plus(2)),
        first: pc.word(table.plus(4)),
        rows: pc.pointer(table.plus(6)),
    };
    font::load(pc, mode, &glyphs);
    font::set_cell_height(pc, mode, glyphs.height);
    let rows = pc.byte(table.plus(10));
    if rows != 0 && rows != END {
        pc.set_bda(data::LAST_ROW, rows - 1);
    }
}

/// The font that attribute bit 3 selects. Its table's fields: 0 glyph height, 1 font block, 3 font
/// pointer, 7 list of modes.
fn second_text_font(pc: impl Pc, mode: Mode) {
    if !pc.is_vga() {
        return;
    }
    let table = secondary(pc, SECOND_TEXT_FONT);
    if applies(pc, table, 7) && font::fits_a_cell(pc.byte(table)) {
        let (height, block) = (pc.byte(table), pc.byte(table.plus(1)));
        font::load(
            pc,
            mode,
            &Glyphs { rows: pc.pointer(table.plus(3)), height, block, first: 0, count: 256 },
        );
        pc.output_indexed(SEQUENCER, sr::FONT_SELECT, (block & 3) << 2 | (block & 4) << 3);
    }
}

/// Its table's fields: 0 underlining (1 on, -1 off, 0 unchanged); 4 count, 6 first index and
/// 8 pointer for the attribute palette; 12, 14 and 16 the same for the DAC; 20 list of modes.
fn user_palette(pc: impl Pc, mode: Mode) {
    let table = secondary(pc, USER_PALETTE);
    if !applies(pc, table, 20) {
        return;
    }
    let underlining = pc.byte(table) as i8;
    if underlining != 0 && mode.is(pc, kind::TEXT) {
        let line =
            if underlining > 0 { pc.bda(data::CELL_HEIGHT).wrapping_sub(1) } else { cr::LINE };
        card::write_crtc(pc, cr::UNDERLINE, line & cr::LINE);
    }
    let (first, values) = (pc.byte(table.plus(6)), pc.pointer(table.plus(8)));
    for step in 0..pc.byte(table.plus(4)) {
        if let index @ ..=ar::PALETTE_LEN = first.saturating_add(step) {
            palette::set_register(
                pc,
                palette::register_in_table(index),
                pc.byte(values.plus(step.into())),
            );
        }
    }
    palette::set_colors(
        pc,
        pc.pointer(table.plus(16)),
        pc.byte(table.plus(14)),
        pc.word(table.plus(12)),
    );
}
