//! The character generator, in the cases that QEMU draws differently or not at all.

use crate::rig::*;
use chips_vga::{Chip, emu::Cell, units::Size};

/// Writes rows of a glyph at an offset of plane 2.
pub fn glyph(card: &mut impl Raw, offset: u32, rows: &[u8]) {
    let set = |card: &mut dyn Raw, [mask, memory, mode, map]: [u8; 4]| {
        card.sr(2, mask);
        card.sr(4, memory);
        card.gr(5, mode);
        card.gr(6, map);
    };
    set(card, [0x04, 0x06, 0x00, 0x04]);
    card.put(0xA_0000 + offset, rows);
    set(card, [0x03, 0x02, 0x10, 0x0E]);
}

#[test]
fn only_codes_c0_to_df_get_a_ninth_dot() {
    let mut card = card(Chip::Vga, &TEXT);
    for code in [0xBF, 0xC0, 0xDF, 0xE0] {
        glyph(&mut card, u32::from(code) * 32, &[0x01]);
        card.put(0xB_8000, &[code, 0x12]);
        let ninth = if (0xC0..=0xDF).contains(&code) { 2 } else { 1 };
        assert_eq!(numbers(&card.frame(), 6, 0), [1, 2, ninth], "code {code:02X}");
    }
}

#[test]
fn nine_dot_panning_counts_from_8() {
    let mut card = card(Chip::Vga, &TEXT);
    glyph(&mut card, 32, &[0x80]);
    card.put(0xB_8002, &[1, 0x07]);
    card.put(0xB_8000 + 160, &[1, 0x05]);
    for (pan, shift) in [(8, 0), (0, 1), (3, 4), (7, 8)] {
        card.ar(0x13, pan);
        assert_eq!(numbers(&card.frame(), 8 - shift, 0), [0, 7, 0]);
    }
    assert_eq!(numbers(&card.frame(), 711, 0), [0, 5, 0], "the 81st cell comes in at the right");
}

#[test]
fn preset_row_scan_shortens_the_first_row() {
    let mut card = card(Chip::Vga, &TEXT);
    glyph(&mut card, 32, &[0x80, 0, 0, 0, 0, 0x40]);
    card.put(0xB_8000, &[1, 0x07]);
    card.put(0xB_8000 + 160, &[1, 0x03]);
    card.cr(0x08, 5);
    let frame = card.frame();
    assert_eq!((numbers(&frame, 0, 0), numbers(&frame, 0, 11)), ([0, 7], [3, 0]));
    // A preset past the row's height runs on to 31 and round again.
    card.cr(0x08, 30);
    assert_eq!(numbers(&card.frame(), 0, 18), [3, 0]);
}

#[test]
fn the_underline_needs_foreground_1_on_background_0() {
    let mut card = card(Chip::Vga, &TEXT);
    card.cr(0x14, 13);
    card.put(0xB_8000, &[0, 0x01, 0, 0x09, 0, 0x02, 0, 0x21]);
    let frame = card.frame();
    assert_eq!([0, 9, 18, 27].map(|x| numbers::<1>(&frame, x, 13)[0]), [1, 9, 0, 2]);
    assert_eq!((numbers(&frame, 0, 12), numbers(&frame, 0, 14)), ([0], [0]));
}

#[test]
fn the_cursor_has_its_lines_and_its_skew() {
    let mut card = card(Chip::Vga, &TEXT);
    card.put(0xB_8000, &[0, 1, 0, 2, 0, 3, 0, 4]);
    card.cr(0x0F, 1);
    card.cr(0x0A, 3);
    card.cr(0x0B, 0x44);
    let frame = card.frame();
    assert_eq!([2, 3, 4, 5].map(|y| numbers::<1>(&frame, 35, y)[0]), [0, 4, 4, 0]);
    assert_eq!((numbers(&frame, 9, 3), card.cursor()), ([0], Some((1, 0))));
    card.cr(0x0A, 5);
    assert_eq!((numbers(&card.frame(), 35, 5), card.cursor()), ([0], None));
}

#[test]
fn the_cursor_of_an_emulated_cga_wraps_at_16_kib() {
    let mut card = card(Chip::C451, &TEXT);
    card.put(0xB_8002, &[0, 0x05]);
    card.cr(0x0A, 0);
    card.cr(0x0E, 0x20);
    card.cr(0x0F, 0x01);
    assert_eq!((numbers(&card.frame(), 9, 0), card.cursor()), ([0], None));
    card.xr(0x14, 0x01);
    card.out(0x3D8, 0x29);
    assert_eq!((numbers(&card.frame(), 9, 0), card.cursor()), ([5], Some((1, 0))));
}

#[test]
fn characters_blink_every_16_frames_and_the_cursor_every_8() {
    let mut card = card(Chip::Vga, &TEXT);
    glyph(&mut card, 32, &[0xFF]);
    card.put(0xB_8000, &[0, 0x02, 1, 0x9E]);
    card.cr(0x0A, 0);
    for _ in 0..40 {
        let (frame, count) = (card.next_frame(), card.beam().frame);
        assert_eq!(numbers(&frame, 0, 0), [if count % 16 < 8 { 2 } else { 0 }]);
        assert_eq!(numbers(&frame, 9, 0), [if count % 32 < 16 { 14 } else { 1 }]);
        assert_eq!(numbers(&card.frame(), 9, 0), [14], "a still picture shows the visible phase");
    }
}

#[test]
fn attribute_bit_3_chooses_between_two_fonts() {
    let mut card = card(Chip::Vga, &TEXT);
    glyph(&mut card, 0x4000, &[0x80]);
    glyph(&mut card, 0xA000, &[0x40]);
    card.put(0xB_8000, &[0, 0x07, 0, 0x0F]);
    card.sr(3, 0b10_10_01);
    let frame = card.frame();
    assert_eq!((numbers(&frame, 0, 0), numbers(&frame, 9, 0)), ([7, 0], [0, 15]));
}

#[test]
fn double_scan_and_the_half_clock_double_each_dot() {
    let mut card = card(Chip::Vga, &TEXT);
    glyph(&mut card, 32, &[0xA0, 0x40]);
    card.put(0xB_8000, &[1, 0x07]);
    card.cr(0x01, 39);
    card.sr(1, 0x08);
    card.cr(0x09, 0xC7);
    let frame = card.frame();
    assert_eq!((frame.size(), card.text_size()), (Size::new(720, 400), Some(Size::new(40, 25))));
    assert_eq!(numbers(&frame, 0, 1), [7, 7, 0, 0, 7, 7, 0]);
    assert_eq!(numbers(&frame, 0, 2), [0, 0, 7, 7, 0, 0, 0]);
}

#[test]
fn cells_are_read_as_the_screen_shows_them() {
    let mut card = card(Chip::Vga, &TEXT);
    card.put(0xB_8000, b"A\x01");
    card.put(0xB_8000 + 164, b"B\x02");
    card.cr(0x0D, 80);
    card.cr(0x09, 0x0F);
    card.cr(0x18, (24 * 16 - 1) as u8);
    assert_eq!(card.cell(2, 0), Some(Cell { code: b'B', attribute: 2 }));
    assert_eq!(card.cell(0, 24), Some(Cell { code: b'A', attribute: 1 }));
    assert_eq!((card.cell(80, 0), card.cell(0, 25)), (None, None));
    card.load(&PLANAR);
    assert_eq!((card.text_size(), card.cell(0, 0)), (None, None));
}

/// Abrash's Black Book, chapter 30: a panning of 0 is one dot in 9-dot text.
#[test]
fn an_unpanned_split_moves_nine_dot_text_one_dot_left() {
    let mut card = card(Chip::Vga, &TEXT);
    card.put(0xB_8002, &[0, 0x10]);
    for (index, value) in [(0x18, 15), (0x07, 0x0F), (0x09, 0x0F)] {
        card.cr(index, value);
    }
    for (mode, expected) in [(0x0C, [9, 9]), (0x2C, [9, 8])] {
        card.ar(0x10, mode);
        let frame = card.frame();
        let starts = [0, 16].map(|y| numbers::<20>(&frame, 0, y).iter().position(|dot| *dot == 1));
        assert_eq!(starts, expected.map(Some));
    }
}
