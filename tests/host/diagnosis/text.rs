//! Printing that goes wrong: a signed `char`, and no scrolling.

use crate::common::card_in;
use crate::diagnosis::{mistakes::says, play};
use chips_vga::{
    Chip,
    bus::Bus,
    card::Card,
    mode::{self},
    strict::Strict,
    testing,
    text::{Console, TextScreen},
};
use std::fmt::Write;

fn put(card: &mut Strict, cell: u32, words: impl IntoIterator<Item = u16>) {
    let base = card.emulator().window().start;
    (cell..).zip(words).for_each(|(cell, word)| card.write16(base.offset(2 * cell), word));
}

fn grey(text: &str) -> Vec<u16> {
    text.bytes().map(|code| 0x0700 | u16::from(code)).collect()
}

#[track_caller]
fn has_no_note(card: &Strict) {
    let diagnosis = card.diagnosis();
    assert!(diagnosis.notes.is_empty(), "{diagnosis}");
}

#[test]
fn a_signed_char_that_is_ored_or_added() {
    type Combine = fn(u16, u16) -> u16;
    let (or, add): (Combine, Combine) = (|a, b| a | b, u16::wrapping_add);
    for (chip, at, text, attribute, combine, words) in [
        (Chip::Vga, 0, &b"Caf\x82"[..], 0x0F, or, "82h at row 0, column 3 has attribute FFh"),
        (Chip::Ega, 170, b"\xC9\xCD\xCD\xBB", 0x1E, or, "C9h at row 2, column 10"),
        (Chip::C451, 1990, b"[\xDB\xDB\xB1]", 0x02, or, "DBh at row 24, column 71"),
        (Chip::C453, 80, b"gr\x81n und sch\x94n", 0x07, add, "one too low"),
    ] {
        let [mut right, mut wrong] = [(); 2].map(|()| Strict::new(testing::after_bios(chip)));
        put(&mut right, at, text.iter().map(|code| combine(attribute << 8, u16::from(*code))));
        put(&mut wrong, at, text.iter().map(|code| combine(attribute << 8, *code as i8 as u16)));
        has_no_note(&right);
        assert!(wrong.diagnosis().to_string().contains("signed char"));
        says(wrong, &[], words);
    }
}

#[test]
fn attribute_ff_on_purpose() {
    for cells in [
        vec![0xFF43, 0xFF82, 0x0741, 0x0742, 0x0743],
        vec![0xF0DF, 0xFFDF, 0xFFDB, 0x1FDC],
        vec![0x0741, 0xFFFF, 0xFFFF],
        vec![0x0EBA, 0x0F41, 0x0EBA],
        (0..=255).map(|attribute| attribute << 8 | 0xFE).collect(),
    ] {
        let mut card = Strict::new(testing::after_bios(Chip::Vga));
        put(&mut card, 80, cells);
        has_no_note(&card);
    }
}

#[test]
fn printing_that_runs_on_below_the_screen() {
    for (chip, mode, start, step) in [
        (Chip::Vga, &mode::TEXT_80X25, 0, 1),
        (Chip::Vga, &mode::TEXT_80X25, 0, 2),
        (Chip::Vga, &mode::TEXT_80X25, 0x800, 1),
        (Chip::C451, &mode::TEXT_80X50, 0, 1),
        (Chip::C453, &mode::TEXT_40X25, 0, 3),
        (Chip::Vga, &mode::TEXT_80X25_MONO, 0, 1),
        (Chip::Ega, &mode::ega::TEXT_80X43, 0, 1),
    ] {
        let mut card = Strict::new(card_in(chip, mode));
        if start != 0 {
            play(&mut card, "outw 3d4 080c");
        }
        let (columns, rows) = (u32::from(mode.size().width), u32::from(mode.size().height));
        let print = |card: &mut Strict, row: u32| {
            put(card, start + row * columns, grey(&format!("line {row}")))
        };
        (0..rows).step_by(step).for_each(|row| print(&mut card, row));
        let has_note = |card: &Strict, words: &str| {
            card.diagnosis().notes.iter().any(|note| note.cause.contains(words))
        };
        assert!(!has_note(&card, "past the last row"), "{mode}");
        let row = rows.next_multiple_of(step as u32);
        print(&mut card, row);
        let words = format!("past the last row: \"line {row}\" is at row {row}, column 0");
        assert!(has_note(&card, &words), "{mode}: {}", card.diagnosis());
    }
}

#[test]
fn text_off_the_screen_on_purpose() {
    let line = || grey("some text");
    for (before, cell, after) in [
        ("", 0x800, ""),
        ("", 0x1000, ""),
        ("", 2000, "outw 3d4 500d"),
        ("", 2000, "outw 3d4 500d; outw 3d4 000d"),
        ("outw 3d4 070c; outw 3d4 d00d; outw 3d4 000c; outw 3d4 000d", 2000, ""),
        ("outw 3d4 0408", 2000, ""),
    ] {
        let mut card = Strict::new(testing::after_bios(Chip::Vga));
        play(&mut card, before);
        [1920, cell].into_iter().for_each(|cell| put(&mut card, cell, line()));
        play(&mut card, after);
        has_no_note(&card);
    }
    let mut card = Strict::new(testing::after_bios(Chip::Vga));
    put(&mut card, 0, [0x072E; 0x4000]);
    has_no_note(&card);
}

#[test]
fn our_console_scrolls_with_no_note() {
    let card = Card::detect(Strict::new(testing::after_bios(Chip::Vga))).unwrap();
    let mut console = Console::new(TextScreen::new(card, &mode::TEXT_80X25).unwrap());
    for line in 0..450 {
        writeln!(console, "Grüße ┌─┐ {line}").unwrap();
        if line % 7 == 0 {
            has_no_note(console.surface().card().bus());
        }
    }
}
