//! Text, lines and the cursor show, whatever the font and whatever came before.

use crate::text::font_files::{debian, debian_names};
use crate::text::rig::{self, OnCard, Shown, card, cards, console, screen, vga_console};
use chips_vga::bus::{Address, Bus};
use chips_vga::font::{CP437_8X16, Font, cp437};
use chips_vga::text::{Attribute, Cell, Console, Position, RatatuiBackend, TextScreen};
use chips_vga::{Chip, color::Color, graphics::Canvas, units::Size};
use ratatui::symbols::Marker;
use ratatui::widgets::{Block, BorderType, canvas};
use std::fmt::Write;

/// A font of `count` glyphs, 16 high, which has `characters` from glyph `first` on. Lines are drawn
/// through row 7, `▌` is the left half, and any other glyph has its index in its first two rows.
fn font_with(width: u8, count: u16, first: u16, characters: &str) -> Font<'static> {
    let header = [0x864A_B572, 0, 32, 1, count.into(), 16, 16, u32::from(width)];
    let (mut file, mut table) = (header.map(u32::to_le_bytes).concat(), Vec::new());
    for index in 0..count {
        let own = index.checked_sub(first).and_then(|at| characters.chars().nth(at.into()));
        let mut glyph = [0; 16];
        match own {
            Some(' ') => {}
            Some('▌') => glyph = [0xF0; 16],
            Some('─'..='╿') => glyph[7] = 0xFF << (8 - width),
            _ => glyph[..2].copy_from_slice(&(index << 2).to_be_bytes()),
        }
        file.extend(glyph);
        table.extend(own.map(String::from).unwrap_or_default().bytes().chain([0xFF]));
    }
    Font::from_psf([file, table].concat().leak()).unwrap()
}

/// Prints `▌` in each of `styles`, and returns the styles whose two halves look the same.
fn invisible(mut console: Console<'_, impl Shown>, styles: &[String]) -> Vec<String> {
    styles.iter().for_each(|style| write!(console, "\x1b[0;{style}m▌").unwrap());
    let (frame, columns) = (console.frame(), console.size().width);
    let cell = Size::new(frame.size().width / columns, frame.size().height / console.size().height);
    let dot =
        |at: u16, x| frame.pixel(at % columns * cell.width + x, at / columns * cell.height + 4);
    let alike = (0..).zip(styles).filter(|&(at, _)| dot(at, 1) == dot(at, cell.width - 2));
    alike.map(|(_, style)| style.clone()).collect()
}

#[test]
fn a_foreground_that_differs_from_its_background_shows_in_any_mode_and_font() {
    let pairs =
        (0..16).flat_map(|foreground| (0..16).map(move |background| (foreground, background)));
    let pairs = pairs
        .chain((232..256).map(|grey| (grey, 0)))
        .chain((232..255).map(|grey| (grey, grey + 1)));
    let styles = pairs
        .filter(|(foreground, background)| foreground != background)
        .map(|(foreground, background)| format!("38;5;{foreground};48;5;{background}"));
    let styles: Vec<_> =
        styles.chain(["38;5;232", "1;30", "38;2;0;0;1"].map(String::from)).collect();
    for (large_font, blink) in [(false, false), (false, true), (true, false), (true, true)] {
        let mut console = vga_console();
        if large_font {
            console.set_font(&font_with(8, 512, 300, " ▌")).unwrap();
        }
        console.set_blink(blink);
        assert_eq!(invisible(console, &styles), [""; 0], "{large_font} {blink}");
    }
    for name in ["7h", "4h", "6h", "0Fh", "12h", "13h"] {
        let (card, mode) = (card(Chip::Vga), card(Chip::Vga).find_mode(name).unwrap());
        let lost = match mode.is_text() {
            true => invisible(Console::new(TextScreen::new(card, mode).unwrap()), &styles),
            false => invisible(Console::new(Canvas::new(card, mode).unwrap()), &styles),
        };
        assert_eq!(lost, [""; 0], "{name}");
    }
}

#[test]
fn the_cursor_shows_in_its_place_after_a_loader_that_left_zeros_and_a_skew() {
    for chip in [Chip::Vga, Chip::C453, Chip::C435] {
        let mut loader = screen(card(chip));
        loader.set_cursor(Some(Position::new(3, 0)));
        let mut card = loader.release();
        card.bus_mut().fill(Address::COLOR, 4000, 0);
        card.bus_mut().write16(Address::COLOR.offset(20), 0x0078);
        // CR0B: the last line as it is, and a skew of 3.
        card.bus_mut().out16(chips_vga::bus::Port(0x3D4), 0x6C0B);
        card.reload().unwrap();
        let mut console = Console::new(TextScreen::resume(card).unwrap());
        for (text, column, row) in [("", 3, 0), ("\n\n\t", 8, 2)] {
            console.write_str(text).unwrap();
            let frame = console.frame();
            assert!(
                rig::dots(&frame, rig::cell_size(&frame), (column, row), 7).contains(&0xFF),
                "{chip}"
            );
        }
        assert_eq!(
            console.cell(Position::new(10, 0)),
            Some(Cell::new(0x78, Attribute(0))),
            "hidden text"
        );
    }
}

/// Whether some scan line of the first row is lit across its first `cells` cells.
fn has_rule(console: &Console<'_, rig::Screen>, cells: u16, height: u8) -> bool {
    let frame = console.frame();
    (0..height.into()).any(|y| (0..cells * 9).all(|x| frame.pixel(x, y) == Some(rig::standard(7))))
}

#[test]
fn a_rule_is_unbroken_wherever_the_font_keeps_its_lines() {
    for (width, count, first) in
        [(8, 256, 1), (8, 256, 0xDE), (6, 256, 0x80), (8, 512, 0x101), (7, 512, 9)]
    {
        let font = font_with(width, count, first, " ─═━┬╦╤");
        let mut console = vga_console();
        console.set_font(&font).unwrap();
        write!(console, "─═━┬╦╤─").unwrap();
        assert!(has_rule(&console, 7, 16), "{font:?} from {first}");
        assert_eq!(console.character(Position::new(1, 0)), Some('═'));
    }
}

#[test]
fn glyphs_keep_their_indices_when_lines_change_places_with_them() {
    let mut screen = screen(card(Chip::Vga));
    let place = |glyph: u16| Position::new(glyph % 80, glyph / 80);
    (0..256).for_each(|glyph| screen.set(place(glyph), Cell::new(glyph, Attribute::NORMAL)));
    for font in [font_with(8, 256, 1, " ─═┬"), font_with(8, 256, 99, " ╦─"), CP437_8X16] {
        screen.set_font(&font).unwrap();
        let frame = screen.emulator().frame();
        for glyph in 1..256 {
            assert_eq!(screen.get(place(glyph)).unwrap().glyph, glyph);
            assert_eq!(
                rig::dots(&frame, Size::new(9, 16), (glyph % 80, glyph / 80), 7),
                *font.glyph(glyph)
            );
        }
    }
}

#[test]
#[ignore = "needs Debian's console-setup-linux"]
fn a_rule_is_unbroken_in_each_debian_font() {
    let mut tried = 0;
    for name in debian_names() {
        let file = debian(&name);
        let font = Font::from_psf(&file).unwrap();
        // The table of Lat2-VGA14 gives letters for its lines.
        let is_rule =
            |glyph| font.glyph(glyph).iter().any(|row| row.count_ones() == font.width().into());
        if font.width() <= 8 && font.index_of('─').is_some_and(is_rule) {
            let mut console = vga_console();
            console.set_font(&font).unwrap();
            write!(console, "─┬─┼─┴─").unwrap();
            assert!(has_rule(&console, 7, font.height()), "{name}");
            tried += 1;
        }
    }
    assert!(tried > 100, "{tried}");
}

#[test]
fn plots_and_borders_fall_back_to_something_of_their_shape() {
    let like = |text: &str| {
        String::from_iter(text.chars().map(|each| cp437::to_char(cp437::from_char(each).unwrap())))
    };
    assert_eq!(like("\u{2800}⠁⠘⡀⠤⡇⣿▖▗▘▝▚▟╴╵"), " ''..::▄▄▀▀▒█─│");
    assert!(('─'..='▟').chain('\u{2800}'..='⣿').all(|each| CP437_8X16.index_of(each).is_some()));

    let borders = [BorderType::QuadrantInside, BorderType::QuadrantOutside, BorderType::Thick];
    let markers =
        [Marker::Braille, Marker::Quadrant, Marker::Sextant, Marker::Octant, Marker::HalfBlock];
    for (marker, border) in markers.into_iter().zip(borders.into_iter().cycle()) {
        let mut terminal = ratatui::Terminal::new(RatatuiBackend::new(vga_console())).unwrap();
        let circle =
            canvas::Circle { x: 0.0, y: 0.0, radius: 0.9, color: ratatui::style::Color::Green };
        let plot =
            canvas::Canvas::default().marker(marker).block(Block::bordered().border_type(border));
        let plot =
            plot.x_bounds([-1.0, 1.0]).y_bounds([-1.0, 1.0]).paint(|plot| plot.draw(&circle));
        terminal.draw(|frame| frame.render_widget(plot, frame.area())).unwrap();
        let rows = terminal.backend().console().rows();
        let marks = rows.concat().replace(' ', "").chars().count();
        assert!(marks > 206 + 100 && !rows.concat().contains('■'), "{marker}: {rows:#?}");
    }
}

#[test]
fn an_accent_joins_its_letter_wherever_text_is_printed() {
    for mut console in cards().map(console) {
        console.set_status(format_args!("{}{}!", "n", "\u{303}"), Attribute::NORMAL);
        write!(console, "\u{301}e\u{301}x\u{301}a")
            .and(write!(console, "\u{30A}\x1b[80Go"))
            .unwrap();
        write!(console, "\u{308}\n\u{301}C\u{327}").unwrap();
        let rows = console.rows();
        assert_eq!([&rows[0], &rows[1], &rows[24]], [&format!("{:79}ö", "éxå"), "Ç", "ñ!"]);
    }
    let mut screen = screen(card(Chip::Vga));
    let letters = "C\u{327}u\u{308}e\u{301}a\u{302}a\u{308}a\u{300}a\u{30A}c\u{327}e\u{302}e\u{308}e\u{300}\
        i\u{308}i\u{302}i\u{300}A\u{308}A\u{30A}E\u{301}o\u{302}o\u{308}o\u{300}u\u{302}u\u{300}y\u{308}\
        O\u{308}U\u{308}a\u{301}i\u{301}o\u{301}u\u{301}n\u{303}N\u{303}";
    screen.put_str(Position::new(0, 0), letters, Attribute::new(Color::WHITE, Color::BLUE));
    assert_eq!(rig::rows(screen.emulator())[0], "ÇüéâäàåçêëèïîìÄÅÉôöòûùÿÖÜáíóúñÑ");

    let mut console = Console::new(screen);
    console.set_font(&font_with(8, 256, 5, " rřийeêế")).unwrap();
    write!(console, "r\u{30C}и\u{306}e\u{302}\u{301}").unwrap();
    assert_eq!([0, 1, 2].map(|x| console.character(Position::new(x, 0)).unwrap()), ['ř', 'й', 'ế']);
}

#[test]
fn text_after_a_palette_sequence_is_shown() {
    let mut console = vga_console();
    write!(console, "\x1bc\x1b]Rone \x1b]P1aa0000face \x1b]0;Rest\x07two\x1b]P1\nthree").unwrap();
    assert_eq!(console.rows()[..2], ["one face two", "three"]);
}
