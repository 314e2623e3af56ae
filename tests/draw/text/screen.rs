//! `TextScreen`: cells, the cursor, fonts and taking over.

use crate::text::font_files::{debian, psf2};
use crate::text::rig::{self, OnCard, Shown, card, cards, cell_size, dots, screen, vga_console};
use chips_vga::card::{Card, Error, FontSlot};
use chips_vga::font::{CP437_8X8, Font};
use chips_vga::text::{Attribute, Cell, Console, CursorShape, Position, TextScreen};
use chips_vga::{Chip, bus::Counting, color::Color, mode, regs::cr, testing, units::Size};
use std::{collections::HashSet, fmt::Write};

const ORIGIN: Position = Position::new(0, 0);

#[test]
fn cells_read_back_and_nothing_lands_outside_the_screen() {
    for mut screen in cards().map(screen) {
        let (last, cell) = (Position::new(79, 24), Cell::new(0xDB, Attribute(0x9E)));
        screen.set(last, cell);
        assert_eq!(screen.get(last), Some(cell));
        screen.put_str(Position::new(78, 0), "é─cut", Attribute::NORMAL);
        assert_eq!(rig::rows(screen.emulator())[..2], [format!("{:>80}", "é─"), String::new()]);

        let before = screen.emulator().memory().to_vec();
        for (column, row) in [(80, 0), (0, 25), (u16::MAX, u16::MAX), (0, 820)] {
            let at = Position::new(column, row);
            screen.set(at, cell);
            screen.put_str(at, "outside", Attribute::NORMAL);
            screen.set_cursor(Some(at));
            assert_eq!((screen.get(at), screen.cursor()), (None, None));
            assert_eq!(screen.emulator().cursor(), None);
        }
        assert!(screen.emulator().memory() == before);
    }
}

#[test]
fn the_cursor_covers_the_lines_of_its_shape() {
    use CursorShape::{Block, HalfBlock, Lines, Underline};
    let cases = [
        (Underline, 13..15, 11..13),
        (HalfBlock, 8..16, 7..13),
        (Block, 0..16, 0..13),
        (Lines { first: 2, last: 4 }, 2..5, 2..5),
        (Lines { first: 200, last: 100 }, 15..16, 12..13),
    ];
    for mut screen in cards().map(screen) {
        screen.set_cursor(Some(Position::new(5, 7)));
        assert_eq!(screen.cursor(), Some(Position::new(5, 7)));
        for (shape, on_vga, on_ega) in cases.clone() {
            screen.set_cursor_shape(shape);
            let (frame, chip) = (screen.emulator().frame(), screen.card().chip());
            let lines = dots(&frame, cell_size(&frame), (5, 7), 7);
            let lit: Vec<_> = (0..lines.len()).filter(|&line| lines[line] == 0xFF).collect();
            assert_eq!(lit, Vec::from_iter(if chip.is_ega() { on_ega } else { on_vga }), "{chip}");
        }
    }
}

#[test]
fn attribute_f0_is_steady_with_blink_off_and_alternates_with_it_on() {
    for mut screen in [Chip::Vga, Chip::Ega].map(card).map(screen) {
        screen.set_cursor(None);
        screen.put_str(ORIGIN, "█ ", Attribute::new(Color::BLACK, Color::WHITE));
        let seen = |screen: &mut rig::Screen| -> HashSet<_> {
            let frames = (0..64).map(|_| screen.card_mut().bus_mut().next_frame());
            frames.map(|frame| [3, 12].map(|x| frame.pixel(x, 3).unwrap())).collect()
        };
        assert_eq!(seen(&mut screen), [[0, 15].map(rig::standard)].into());
        screen.set_blink(true);
        assert_eq!(seen(&mut screen), [[0, 7], [7, 7]].map(|pair| pair.map(rig::standard)).into());
    }
}

#[test]
fn a_font_of_any_height_shows_and_reads_back() {
    for mut screen in [Chip::Vga, Chip::Ega].map(card).map(screen) {
        let raster = screen.emulator().frame().size();
        for height in 2..=32 {
            let file = psf2(8, height.into(), 256, " A");
            let font = Font::from_psf(&file).unwrap();
            screen.set_font(&font).unwrap();
            screen.set_cursor(None);
            let rows = raster.height / height;
            assert_eq!(screen.size(), Size::new(80, rows));
            screen.set(Position::new(79, rows - 1), Cell::new(200, Attribute(0x1E)));
            let (frame, cell) = (screen.emulator().frame(), Size::new(raster.width / 80, height));
            assert_eq!(dots(&frame, cell, (79, rows - 1), 14), *font.glyph(200), "{height}");

            let buffer = &mut [0; 8192];
            let back = screen.card_mut().read_font(FontSlot::FIRST, height as u8, buffer).unwrap();
            assert!((0..256).all(|index| back.glyph(index) == font.glyph(index)));
        }
    }
}

#[test]
fn a_font_of_one_line_shows_where_memory_holds_its_rows() {
    let file = psf2(8, 1, 256, " A");
    let font = Font::from_psf(&file).unwrap();
    let mut screen = TextScreen::new(card(Chip::Vga), &mode::TEXT_40X25).unwrap();
    screen.set_font(&font).unwrap();
    assert_eq!(screen.size(), Size::new(40, 400));
    screen.set(Position::new(0, 399), Cell::new(9, Attribute::NORMAL));
    let frame = screen.emulator().frame();
    let lit = |dot: u16| u8::from(frame.pixel(dot * 2, 399) == Some(rig::standard(7)));
    assert_eq!([(0..8).fold(0, |bits, dot| bits << 1 | lit(dot))], *font.glyph(9));
}

#[test]
fn all_512_glyphs_show_at_once_in_one_colour() {
    let file = psf2(8, 14, 512, " ");
    let font = Font::from_psf(&file).unwrap();
    for mut screen in Chip::ALL.iter().map(|&chip| screen(card(chip))) {
        screen.set_font(&font).unwrap();
        screen.set_cursor(None);
        let place = |glyph| Position::new(glyph % 80, glyph / 80);
        (0..512).for_each(|glyph| screen.set(place(glyph), Cell::new(glyph, Attribute(0x12))));
        let frame = screen.emulator().frame();
        let cell = Size::new(frame.size().width / 80, 14);
        for glyph in 0..512 {
            assert_eq!(dots(&frame, cell, (glyph % 80, glyph / 80), 2), *font.glyph(glyph));
            assert_eq!(screen.get(place(glyph)), Some(Cell::new(glyph, Attribute(0x12))));
        }

        screen.set_font(&CP437_8X8).unwrap();
        screen.put_str(ORIGIN, "█", Attribute(0x0A));
        assert_eq!(screen.emulator().frame().pixel(0, 0), Some(rig::standard(10)));
    }
}

#[test]
#[ignore = "needs Debian's console-setup-linux"]
fn a_console_prints_cyrillic_in_a_debian_font() {
    let file = debian("Uni2-Terminus16");
    let font = Font::from_psf(&file).unwrap();
    let mut console = vga_console();
    console.set_font(&font).unwrap();
    write!(console, "AЖλř").unwrap();
    let frame = console.frame();
    let glyphs = ['A', 'Ж', 'λ', 'ř'].map(|character| font.index_of(character).unwrap());
    assert!(glyphs.iter().any(|&glyph| glyph > 255));
    for (column, glyph) in (0..).zip(glyphs) {
        assert_eq!(dots(&frame, Size::new(9, 16), (column, 0), 7), *font.glyph(glyph));
    }
}

#[test]
fn a_character_beyond_glyph_511_gets_the_stand_in() {
    let far: String = " ?".chars().chain(('\u{4E00}'..).take(598)).collect();
    let file = psf2(8, 16, 600, &far);
    let mut console = vga_console();
    console.set_font(&Font::from_psf(&file).unwrap()).unwrap();
    write!(console, "{}", far.chars().skip(511).take(2).collect::<String>()).unwrap();
    let glyphs = [0, 1].map(|x| console.surface_mut().get(Position::new(x, 0)).unwrap().glyph);
    assert_eq!(glyphs, [511, 1]);
}

#[test]
fn a_font_that_does_not_suit_is_refused_and_changes_nothing() {
    let cases = [
        (card(Chip::Vga), psf2(12, 16, 256, ""), "12 dots wide"),
        (card(Chip::Vga), psf2(8, 33, 256, ""), "more than 32 lines"),
        (card(Chip::Vga), psf2(8, 1, 256, ""), "no room in text memory"),
        (rig::small_ega(), psf2(8, 3, 256, ""), "no room in text memory"),
        (rig::small_ega(), psf2(8, 14, 512, ""), "more than 256 glyphs"),
    ];
    for (card, file, cause) in cases {
        let mut console = rig::console(card);
        write!(console, "{}kept", "\n".repeat(30)).unwrap();
        console.set_status("status", Attribute(0x70));
        let state = |card: &rig::Emulated| (card.frame(), card.memory().to_vec());
        let before = state(console.emulator());
        let error = console.set_font(&Font::from_psf(&file).unwrap()).unwrap_err();
        assert!(error.to_string().contains(cause), "{error}");
        assert!(state(console.emulator()) == before, "{cause}");
    }
}

#[test]
fn a_takeover_keeps_the_picture_and_goes_on_from_the_cursor() {
    for chip in Chip::ALL.iter().copied().filter(|&chip| chip != Chip::Ega) {
        let mut loader = rig::console(card(chip));
        loader.set_font(&CP437_8X8).unwrap();
        let size = loader.size();
        write!(loader, "\x1b[33mLoading\nkernel").unwrap();
        let bus = loader.release().release().release();
        let before = bus.frame();

        let card = Card::detect(Counting::counting(bus)).unwrap();
        let mut screen = TextScreen::resume(card).unwrap();
        screen.card_mut().bus_mut().take_cycles();
        let mut console = Console::new(screen);
        assert_eq!(console.surface_mut().card_mut().bus_mut().take_cycles().total(), 0);
        assert_eq!(console.surface().card().bus().bus().frame(), before, "{chip}");
        assert_eq!(console.size(), size);
        write!(console, " ok").unwrap();
        assert_eq!(rig::rows(console.surface().card().bus().bus())[..2], ["Loading", "kernel ok"]);
    }
}

#[test]
fn a_takeover_follows_the_page_that_is_shown() {
    let mut loader = screen(card(Chip::Vga));
    loader.put_str(Position::new(48, 12), "second page", Attribute::NORMAL);
    loader.set_cursor(Some(Position::new(59, 12)));
    let mut card = loader.release();
    // 3F0h cells on: no whole number of rows.
    card.write(cr::StartAddressHigh::from_bits(0x03)).unwrap();
    card.write(cr::StartAddressLow::from_bits(0xF0)).unwrap();
    let before = card.bus().frame();

    let mut console = Console::new(TextScreen::resume(card).unwrap());
    assert_eq!(console.frame(), before);
    write!(console, "!").unwrap();
    assert_eq!(console.rows()[0], "second page!");
}

#[test]
fn only_a_text_mode_that_can_be_read_is_taken_over() {
    let ega = Card::new(screen(card(Chip::Ega)).release().release(), Chip::Ega).unwrap();
    assert_eq!(TextScreen::resume(ega).unwrap_err(), Error::Unreadable);
    assert!(TextScreen::resume(screen(card(Chip::Ega)).release()).is_ok());

    let mut vga = Card::new(testing::emulator(Chip::Vga), Chip::Vga).unwrap();
    assert!(TextScreen::resume(&mut vga).is_err(), "no mode at all");
    vga.set_mode(&mode::G640X480X16).unwrap();
    assert_eq!(TextScreen::resume(&mut vga).unwrap_err(), Error::WrongMode("text"));
    let error = TextScreen::new(&mut vga, &mode::G320X200X256).unwrap_err();
    assert_eq!(error, Error::WrongMode("text"));
    assert_eq!(vga.bus().frame().size(), Size::new(640, 480));
}
