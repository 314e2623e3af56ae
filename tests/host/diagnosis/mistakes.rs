//! Mistakes that people make, each from a card as the BIOS leaves it.

use crate::diagnosis::{
    CLOSE_FONT, Emulator, OPEN_FONT, glyphs, load_dac, play, print, write_table,
};
use chips_vga::{
    Chip,
    board::Board,
    bus::{Address, Bus},
    card::Card,
    diagnosis::Screen,
    emu::{Quirk, Variant},
    mode::{self, Mode},
    strict::{Kind, Strict},
    testing,
    trace::Omission,
};

pub fn in_text() -> Strict {
    let mut card = Strict::new(testing::after_bios(Chip::Vga));
    print(&mut card, "Hello, BDEF", 0x07);
    card
}

pub fn in_mode(mode: &Mode, left_out: &str) -> Strict {
    let mut card = in_text();
    write_table(&mut card, &mode.registers, left_out, false);
    card
}

/// The mistake gives these findings, and one fault or note, which has these words.
#[track_caller]
pub fn says(mut card: Strict, kinds: &[Kind], words: &str) {
    let found: Vec<Kind> = card.finish().iter().map(|finding| finding.kind).collect();
    let diagnosis = card.diagnosis();
    let said = if kinds.is_empty() { &diagnosis.notes } else { &diagnosis.faults };
    let fits = matches!(&said[..], [one] if one.cause.contains(words));
    assert!(
        fits && found == kinds && diagnosis.to_string().contains(words),
        "{found:?}\n{diagnosis}"
    );
}

#[track_caller]
fn notes(script: &str, words: &str) {
    let mut card = in_text();
    play(&mut card, script);
    says(card, &[], words);
}

#[test]
fn registers_that_certainly_contradict_each_other() {
    for (mode, left_out, words) in [
        (mode::G320X200X256, "CR14", "SR04 has chain-4 while CR14 bit 6 is clear"),
        (mode::G640X480X16, "AR10", "graphics controller in graphics, while AR10"),
    ] {
        let mut card = in_mode(&mode, left_out);
        card.clone().assert_clean();
        play(&mut card, "outw 3c4 0b02; memset a0000 100 0f");
        let blamed = card.clone().finish().remove(0).register;
        assert_eq!(blamed, left_out);
        says(card, &[Kind::Contradiction], words);
    }
}

#[test]
fn registers_that_seldom_disagree_on_purpose() {
    for (script, words) in [
        ("outw 3c4 0604", "SR04 has no chain-4"),
        ("outw 3ce 0005", "GR05 bit 6 is clear"),
        ("inb 3da; outb 3c0 30; outb 3c0 01", "AR10 bit 6 is clear"),
        ("outw 3c4 0604; outw 3d4 0014", "word addressing"),
    ] {
        let mut card = in_mode(&mode::G320X200X256, "");
        load_dac(&mut card, &mode::G320X200X256);
        play(&mut card, &format!("memset a0000 fa00 00; {script}"));
        says(card, &[], words);
    }
    notes("outw 3c4 0102", "attributes are not written");
    notes("outw 3ce 0005", "GR05 bit 4 and SR04 bit 2 disagree");
    notes("outw 3ce 0c06", "GR06 bit 1 does not chain");
}

#[test]
fn a_cursor_that_is_hidden_or_displaced() {
    notes("outw 3d4 6f0b", "skew 3 in bits 6 and 5, so a card draws the cursor at column 3");
    notes("outw 3d4 4f0f; outw 3d4 2f0b", "past the end of its row");
    notes("outw 3d4 100a; outw 3d4 110b", "line 16, outside the cell");
    notes("outw 3d4 0f0a; outw 3d4 000b", "after CR0B ends it at line 0");
    notes("writew b8000 0000", "ink 0 on paper 0");
    notes("writew b8000 1120", "ink 1 on paper 1");
    for (script, words) in [
        ("outw 3d4 a20f", "at row 2, column 2, lines 13 to 14\n"),
        ("outw 3d4 200a", "CR0A bit 5 turns it off"),
        ("outw 3d4 070e; outw 3d4 d00f", "one past the last"),
        ("outw 3d4 0f0e; outw 3d4 000f", "bytes may be swapped"),
        ("outw 3d4 0f0e; outw 3d4 9e0f", "counts cells, not bytes"),
        ("outw 3d4 500d", "must include the start address"),
    ] {
        let mut card = in_text();
        play(&mut card, script);
        let summary = card.diagnosis().to_string();
        assert!(summary.contains(words), "{script}: {summary}");
    }
}

#[test]
fn the_cursor_is_where_the_frame_has_it() {
    for (chip, script) in [(Chip::Vga, "outw 3d4 4f0b"), (Chip::Vga, ""), (Chip::Ega, "")] {
        let mut card = Strict::new(testing::after_bios(chip));
        play(&mut card, &format!("outw 3d4 a50f; {script}"));
        let (frame, diagnosis) = (card.emulator().frame(), card.diagnosis());
        let lit = frame.pixels().iter().position(|it| *it != frame.pixels()[0]).unwrap() as u32;
        let (width, height) = (u32::from(frame.size().width), u32::from(frame.size().height));
        let cell = ((lit % width / (width / 80)) as u16, (lit / width / (height / 25)) as u16);
        assert_eq!(diagnosis.screen, Screen::CursorOnly);
        assert_eq!(diagnosis.cursor.unwrap().drawn_at, Some(cell));
    }
}

#[test]
fn a_card_with_quirks_is_examined_as_it_is() {
    let variant = Variant::default().with_quirk(Quirk::Chain4Rotated).with_seed(3);
    let board = Board::fully_fitted(Chip::Vga);
    let emulator = Emulator::with_variant(Chip::Vga, board, variant, vec![0; 256 << 10]).unwrap();
    let mut card = Card::new(Strict::new(emulator), Chip::Vga).unwrap();
    testing::run_bios(&mut card).unwrap();
    assert_eq!(card.bus().diagnosis().screen, Screen::CursorOnly);
}

#[test]
fn a_font_that_graphics_overwrote() {
    let overwritten = [Kind::FontOverwritten];
    for (mode, drawing, kinds) in [
        (mode::G640X480X16, "memset a0000 9600 11", &overwritten[..]),
        (mode::G640X480X16, "memset a0000 9600 00", &overwritten),
        (mode::G320X200X256, "memset a0000 fa00 00", &overwritten),
        (mode::G320X240X256, "memset a0000 4b00 2a", &overwritten),
        // One plane at a time is also how a font is loaded.
        (mode::G640X480X16, "outw 3c4 0402; memset a0000 9600 f0", &[]),
    ] {
        let mut card = in_mode(&mode, "");
        play(&mut card, drawing);
        // A second visit to graphics and back does not bring the font back either.
        for mode in [mode::TEXT_80X25, mode, mode::TEXT_80X25] {
            write_table(&mut card, &mode.registers, "", false);
        }
        print(&mut card, &format!("{:2000}", "Back in text"), 0x07);
        says(
            card,
            kinds,
            "plane 2 was written in a graphics mode, and no font has been loaded since",
        );
    }
}

#[test]
fn a_font_that_was_loaded_wrongly() {
    let (tall, short) = (&mode::TEXT_80X25, &mode::TEXT_80X50);
    let with_header = [&[0x36, 0x04, 0x00, 0x10][..], &glyphs(tall, 32)].concat();
    let mut no_capitals = glyphs(tall, 32);
    no_capitals[0x41 * 32..0x5B * 32].fill(0);
    for (opening, font, words) in [
        ("", glyphs(tall, 16), "16 bytes apart"),
        ("", glyphs(&mode::G640X350X16, 14), "14 bytes apart"),
        ("", glyphs(short, 8)[..1024].to_vec(), "8 bytes apart"),
        ("", glyphs(short, 32), "the font has 8"),
        ("", with_header, "header of a PSF file"),
        ("", no_capitals, "'B', 'D' to 'F', 'H', whose glyphs have no dots"),
        ("outw 3c4 0204", glyphs(tall, 32), "odd/even addressing on"),
    ] {
        let mut card = in_text();
        play(&mut card, &format!("{OPEN_FONT}; {opening}"));
        card.write_bytes(Address::GRAPHICS, &font);
        play(&mut card, CLOSE_FONT);
        says(card, &[], words);
    }
    notes("outw 3c4 0503", "the glyphs are at 0h");
    notes("outw 3c4 0f02; writew b8820 0741; outw 3c4 0302", "it has overwritten glyphs");
    notes("outw 3d4 4709; outw 3d4 060a; outw 3d4 070b", "the font is taller");
}

#[test]
fn empty_glyphs_are_not_hidden_by_the_cursor() {
    let mut card = in_text();
    play(&mut card, &format!("{OPEN_FONT}; memset a0000 2000 00; writeb a0020 ff; {CLOSE_FONT}"));
    let diagnosis = card.diagnosis();
    assert_eq!(diagnosis.screen, Screen::CursorOnly);
    assert!(diagnosis.reasons[0].starts_with("The glyphs in use are empty"), "{diagnosis}");
}

#[test]
fn colours_that_the_dac_never_got() {
    let sixteen = "outb 3c8 00".to_owned() + &"; outb 3c9 11; outb 3c9 22; outb 3c9 33".repeat(16);
    let planar = "memset a0000 9600 00; memset a0000 50 ff";
    for (mode, script, words) in [
        (
            mode::G320X200X256,
            "memset a0000 fa00 01; writeb a0000 c8".into(),
            "for this mode: 200; their entries are black",
        ),
        (mode::G320X200X256, "memset a0000 fa00 0f".into(), "keep the 64 colours of text"),
        (
            mode::G320X200X256,
            format!("{sixteen}; memset a0000 fa00 03; writeb a0000 20"),
            "for this mode: 32;",
        ),
        (mode::G640X480X16, format!("{sixteen}; {planar}"), "sends them to other entries (63)"),
        (mode::G640X200X16, planar.into(), "entries (23) keep"),
    ] {
        let mut card = in_mode(&mode, "");
        play(&mut card, &script);
        says(card, &[], words);
    }
}

#[test]
fn memory_that_is_taken_for_another_layout() {
    let writes = |bytes: &[u8], words| {
        let mut card = in_text();
        card.write_bytes(Address::COLOR.offset(160), bytes);
        says(card, &[], words);
    };
    writes(b"Hello, world", "spell \"Hello, world\"");
    writes(b"\x07B\x07o\x07o\x07t\x07e\x07d", "characters and attributes are swapped");
    writes(b"B\0o\0o\0t\0", "\"Boot\" at row 1, column 0 has foreground 0 on background 0");
    writes(b"o\x07k\x07\n\x07", "row 1, column 2 holds the code of a line end");
    writes(b"G\x07\xC3\x07\xBC\x07t\x07", "row 1, column 1 on hold U+00FC in UTF-8");
    writes(b"B\x07\0\0o\x07\0\0o\x07\0\0t\x07\0\0", "as if a cell had four bytes");
    says(in_mode(&mode::G640X480X16, ""), &[], "not cleared after the mode set");
    writes(&b"x\xF0".repeat(40), "blinks while AR10 bit 3 is set");

    let mut card = in_mode(&mode::G640X480X16, "");
    play(&mut card, "memset a0000 9600 00; memset a0100 40 04");
    says(card, &[], "as if a byte were a pixel's colour");
}

#[test]
fn the_summary_recalls_accesses_that_went_wrong() {
    let mut card = Strict::new(testing::after_bios(Chip::Vga));
    play(&mut card, "writew b0000 0741; writew b8fa0 0741; outb 3c8 07; outb 3c9 c0");
    assert_eq!(card.take_findings().len(), 2);
    let summary = card.diagnosis().to_string();
    for words in ["B0000h is outside", "192 is above 63", "the first in memory is at B8FA0h"] {
        assert!(summary.contains(words), "{summary}");
    }
}

#[test]
fn nothing_is_made_of_memory_that_a_log_lacks() {
    let card = in_mode(&mode::G320X200X256, "CR14");
    assert_eq!(card.diagnosis().notes.len(), 3);
    let diagnosis = card.diagnosis().with_omission(Omission::Chain4);
    assert_eq!((diagnosis.notes.len(), diagnosis.screen), (1, Screen::Unknown));

    let mut card = in_text();
    play(&mut card, "writew b8000 0000; outw 3c4 2001");
    let diagnosis = card.diagnosis().with_omission(Omission::Memory);
    assert_eq!((diagnosis.notes.len(), diagnosis.screen), (0, Screen::Black));
    assert_eq!(diagnosis.cursor.unwrap().drawn_at, Some((0, 0)));
}

#[test]
fn no_picture_is_judged_from_a_log_without_reads_or_without_writes() {
    // With no read between them, the second index is taken for data.
    let mut card = in_text();
    play(&mut card, "outb 3c0 20; outb 3c0 10; outb 3c0 0c");
    assert_eq!(card.diagnosis().screen, Screen::Black);
    for (omission, has_signal) in [(Omission::Reads, true), (Omission::Writes, false)] {
        let diagnosis = card.diagnosis().with_omission(omission).with_omission(Omission::Memory);
        let summary = diagnosis.to_string();
        assert!(diagnosis.screen == Screen::Unknown && diagnosis.nearest.is_empty(), "{summary}");
        assert!(diagnosis.reasons.is_empty() && summary.contains("Mode: not known"), "{summary}");
        assert_eq!(summary.contains("70.09 Hz"), has_signal, "{summary}");
    }
}

#[test]
fn an_extension_register_that_a_mode_set_left_is_named() {
    let xr = |write: &str| format!("outb 46e8 1e; outb 103 80; outb 46e8 0e; outw 3d6 {write}");
    for (chip, write, named) in [
        (Chip::C451, "010d", "XR0D is 01h, not 00h"),
        (Chip::C457, "0404", "XR04 is 04h, not 00h"),
        (Chip::C453, "050b", "XR0B is 05h, not 00h"),
        (Chip::C453, "010c", "XR0C is 01h, not 00h"),
        (Chip::C453, "0202", "XR02 is 02h, not 00h"),
        (Chip::C453, "0123", "XR23 is 01h, not 00h"),
    ] {
        let (mut before, mode) = (Strict::new(testing::after_bios(chip)), &mode::G320X200X256);
        let mut after = before.clone();
        play(&mut before, &xr(write));
        [&mut before, &mut after]
            .into_iter()
            .for_each(|card| write_table(card, &mode.registers, "", false));
        play(&mut after, &xr(write));
        for (diagnosis, is_in_mode) in [(before.diagnosis(), false), (after.diagnosis(), true)] {
            assert!(diagnosis.to_string().contains(named), "{diagnosis}");
            assert_eq!(diagnosis.like.contains(&mode), is_in_mode, "{diagnosis}");
        }
    }
    let mut card = Strict::new(testing::after_bios(Chip::C435));
    play(&mut card, "outw 3d4 b8f9; outw 3d4 a317");
    assert!(!card.diagnosis().to_string().contains("CRF9"));
    play(&mut card, "outw 3d4 b317");
    assert!(card.diagnosis().to_string().contains("CRF9 is B8h, not BCh"));
}

#[test]
fn attribute_mode_control_that_is_left_from_the_mode_before() {
    let mut blinking = mode::G640X480X16;
    blinking.registers.attribute[0x10] = 0x0D;
    let mut card = in_mode(&blinking, "");
    play(&mut card, "memset a0000 9600 00");
    says(card, &[], "colours 8 to 15 blink");
    let mut card = in_mode(&mode::G640X480X16, "");
    play(&mut card, "memset a0000 9600 00; outb 3c0 30; outb 3c0 09");
    assert_eq!(card.diagnosis().notes, []);

    let joined = "inb 3da; outb 3c0 30; outb 3c0 4c";
    let mut card = in_text();
    play(&mut card, &format!("outw 3d4 200a; {joined}"));
    says(card, &[], "112, 119; their entries are black");
}

#[test]
fn a_difference_says_how_the_register_came_by_its_value() {
    let mut card = in_mode(&mode::G320X200X256, "CR13");
    play(&mut card, "outw 3d4 2701");
    let summary = |card: &Strict| card.diagnosis().to_string();
    assert!(summary(&card).contains("like BIOS mode 13h"), "protection kept the mode");
    play(&mut card, "outw 3d4 0e11; outw 3d4 2701; outw 3d4 8e11");
    card.set_line(70);
    play(&mut card, "outw 3d4 4f01");
    let lost = "CR01 is 27h, not 4Fh (the write of 4Fh at line 70 was lost to protection)";
    assert!(
        summary(&card).contains(lost) && !summary(&card).contains("like"),
        "{}",
        summary(&card)
    );
    assert!(summary(&in_mode(&mode::G320X200X16, "CR13")).contains("not 14h (never written)"));
}
