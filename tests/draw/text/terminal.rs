//! The terminal: what Linux's screens cannot show, and what holds for any bytes.

use crate::text::linux;
use crate::text::rig::{self, OnCard, canvas_console, card, cards, console, vga_console};
use chips_vga::card::Error;
use chips_vga::color::{Color, Rgb8};
use chips_vga::framebuffer::{Framebuffer, PixelFormat};
use chips_vga::text::FramebufferScreen;
use chips_vga::text::{Attribute, Cell, Console, Encoding, Event, MouseReports, Position};
use chips_vga::text::{Surface, Terminal};
use chips_vga::{Chip, graphics::Canvas, mode, units::Size};
use fastrand::Rng;
use std::fmt::Write;

/// Returns the replies, with `\x07` for each bell.
fn send(
    terminal: &mut Terminal<'_>,
    console: &mut Console<'_, impl Surface>,
    text: &str,
) -> String {
    let mut answers = Vec::new();
    terminal.write(console, text.as_bytes(), |event| match event {
        Event::Reply(bytes) => answers.extend(bytes),
        _ => answers.push(7),
    });
    String::from_utf8(answers).unwrap()
}

fn write_in_pieces(console: &mut Console<'_, impl Surface>, mut bytes: &[u8], random: &mut Rng) {
    let (mut terminal, longest) = (Terminal::new(), 1 << random.u8(..8));
    while !bytes.is_empty() {
        let piece;
        (piece, bytes) = bytes.split_at(random.usize(..=longest).min(bytes.len()));
        terminal.write(console, piece, |_| {});
    }
}

#[test]
fn any_split_of_the_bytes_gives_the_same_screen() {
    let mut random = Rng::with_seed(1);
    for case in linux::cases().iter().flat_map(|case| [case; 4]) {
        let mut console: rig::Virtual = rig::hidden_console(80 * 31, Size::new(80, 25));
        write_in_pieces(&mut console, &case.bytes, &mut random);
        case.assert_shown_by(&mut console);
    }
}

#[test]
fn each_kind_of_card_shows_the_same_cells() {
    let mut random = Rng::with_seed(2);
    for case in linux::cases().iter().step_by(5) {
        for mut console in cards().map(console) {
            write_in_pieces(&mut console, &case.bytes, &mut random);
            case.assert_shown_by(&mut console);
        }
    }
}

#[test]
fn a_canvas_and_a_framebuffer_show_the_same_cells_in_the_same_pixels() {
    let mut random = Rng::with_seed(3);
    // Both are 640x200, so they have 80x25 cells of 8x8.
    let font = chips_vga::font::CP437_8X8;
    for (case, chip) in linux::cases().iter().step_by(4).zip(Chip::ALL.iter().cycle()) {
        // An EGA has too few colours for a changed palette.
        let bytes = [&case.bytes[..], b"\x18\x1b]R\x1b[?25l"].concat();
        let (mut cells, card) = ([Cell::BLANK; 80 * 26], card(*chip));
        let mode = card.find_mode("640x200x16").unwrap();
        let mut canvas = Console::new(Canvas::new(card, mode).unwrap());
        canvas.set_scrollback(&mut cells).unwrap();
        write_in_pieces(&mut canvas, &bytes, &mut random);
        case.assert_shown_by(&mut canvas);

        // With two words for each cell, a framebuffer shows what a text mode would.
        let (mut pixels, mut words) = (vec![0; 640 * 200 * 4], vec![0; 2 * 80 * 25]);
        let pixels =
            Framebuffer::new(&mut pixels, Size::new(640, 200), 640 * 4, PixelFormat::RGB32);
        let mut direct =
            Console::new(FramebufferScreen::new(pixels.unwrap(), 1, &mut words).unwrap());
        direct.set_font(&font).unwrap();
        write_in_pieces(&mut direct, &bytes, &mut random);
        case.assert_shown_by(&mut direct);

        let frame = canvas.frame();
        for (x, y) in (0..200).flat_map(|y| (0..640).map(move |x| (x, y))) {
            let expected = frame.pixel(x, y * (frame.size().height / 200)).unwrap();
            assert_eq!(rig::pixel(direct.surface(), x, y), expected, "{} at {x},{y}", case.name);
        }
    }
}

#[test]
fn requests_are_answered_and_the_bell_is_told_of() {
    let (mut terminal, mut console) = (Terminal::new(), vga_console());
    let mut ask = |text| send(&mut terminal, &mut console, text);
    assert_eq!(ask("\x1b[6n\x1b[99;99H\x1b[6n"), "\x1b[1;1R\x1b[25;80R");
    assert_eq!(ask("\x1b[c\x1bZ\x1b[5n\x1b[>c\x1b[?6n"), "\x1b[?6c\x1b[?6c\x1b[0n");
    assert_eq!(ask("a\x07\x1b]0;title\x07"), "\x07");
    assert_eq!(ask("\x1b[11;0]\x07"), "");
    assert_eq!(ask("\x1b[11]\x07\x1b[?1;1000h\x1b="), "\x07");
    let input = terminal.input_modes();
    assert!(input.application_cursor_keys && input.application_keypad && !input.new_line);
    assert_eq!(input.mouse, MouseReports::PressesAndReleases);
    send(&mut terminal, &mut console, "\x1bc");
    assert_eq!(terminal.input_modes(), Default::default());
}

#[test]
fn the_palette_the_cursor_and_blinking_reach_the_card() {
    let (mut terminal, mut console) = (Terminal::new(), vga_console());
    send(&mut terminal, &mut console, "\x1b]P3ff8200\x1b[?25l\x1b[?1c");
    let card = console.emulator();
    assert_eq!((card.color(Color::BROWN), card.cursor()), (Rgb8::new(255, 130, 0), None));

    send(&mut terminal, &mut console, "\x1b]R\x1b[5;44m \x1b[m\x1b[?25h\x1b[?8c");
    let (card, frame) = (console.emulator(), console.frame());
    assert!((0..16).all(|color| card.color(Color(color)) == rig::standard(color)));
    assert_eq!(rig::dots(&frame, Size::new(9, 16), (1, 0), 7), [0xFF; 16]);
    assert_eq!(frame.pixel(0, 0), Some(rig::standard(1)), "blinking is no bright background");
}

#[test]
fn the_alternate_screen_gives_back_the_text_and_adds_no_scrollback() {
    let (mut history, mut small) = ([Cell::BLANK; 80 * 40], [Cell::BLANK; 80 * 25 - 1]);
    let mut normal = [Cell::BLANK; 80 * 25];
    let (mut terminal, mut console) = (Terminal::new(), vga_console());
    console.set_scrollback(&mut history).unwrap();
    let refused = terminal.set_alternate_screen(&mut console, &mut small);
    assert_eq!(refused, Err(Error::BufferTooSmall(2000 * size_of::<Cell>())));
    terminal.set_alternate_screen(&mut console, &mut normal).unwrap();

    send(&mut terminal, &mut console, "\x1b[32m$ vim\r\n");
    let before = console.frame();
    send(&mut terminal, &mut console, "\x1b[?1049h\x1b[?1049h");
    assert_eq!(console.rows().concat(), "");
    send(&mut terminal, &mut console, &"\x1b[44m~\r\n".repeat(40));
    send(&mut terminal, &mut console, "\x1b[?1049l");
    assert_eq!((console.scroll_back(9), console.frame()), (0, before));
    send(&mut terminal, &mut console, "$");
    assert_eq!(console.cell(Position::new(0, 1)).unwrap().attribute, Attribute(2));

    let mut blind = canvas_console(&mode::G640X480X16);
    let refused =
        Terminal::new().set_alternate_screen(&mut blind, &mut [Cell::BLANK; 0]).unwrap_err();
    assert!(refused.to_string().contains("scrollback"), "{refused}");
}

#[test]
fn an_accent_takes_no_cell_and_a_wide_character_two() {
    let text = "e\u{301}x\u{301}漢a🦀b\x1b[80Gu\u{308}\u{200D}c";
    for cut in 0..text.len() {
        let (mut terminal, mut console) = (Terminal::new(), vga_console());
        terminal.write(&mut console, &text.as_bytes()[..cut], |_| {});
        terminal.write(&mut console, &text.as_bytes()[cut..], |_| {});
        let expected = [format!("{:79}ü", "éx■ a■ b"), "c".into()];
        assert_eq!(console.rows()[..2], expected);
    }
}

#[test]
fn code_page_437_shows_each_upper_byte_as_its_glyph_even_after_a_reset() {
    let mut console = vga_console();
    let bytes: Vec<_> = b"\x1bc".iter().copied().chain(0x80..=0xFF).collect();
    Terminal::with_encoding(Encoding::Cp437).write(&mut console, &bytes, |_| {});
    let code = |at: u16| console.emulator().cell(at % 80, at / 80).unwrap().code;
    assert!((0..128).map(code).eq(0x80..=0xFF));
}

#[test]
fn a_terminal_follows_its_console_and_leaves_write_alone() {
    let (mut terminal, mut console) = (Terminal::new(), vga_console());
    send(&mut terminal, &mut console, "\x1b[31m\x1b[4h\x1b[20;25r");
    console.set_status("status", Attribute::NORMAL);
    send(&mut terminal, &mut console, "\x1b[99Hone\r\ntwo\r");
    writeln!(console, "T").unwrap();
    assert_eq!(console.rows()[21..], ["one", "Two", "", "status"]);
    assert_eq!(console.cell(Position::new(0, 22)).unwrap().attribute, Attribute::NORMAL);
}

#[test]
fn no_sequence_costs_more_than_a_few_screenfuls() {
    let mut console = Console::new(rig::counted_screen(Chip::Vga));
    let (mut terminal, mut normal) = (Terminal::new(), [Cell::BLANK; 2000]);
    terminal.set_alternate_screen(&mut console, &mut normal).unwrap();
    let numbers = ["", "1", "3", "24", "65535", "4294967295", "5;5;5;5;5", "47;1047;1049;5"];
    for (mark, last) in
        ["[", "[?"].into_iter().flat_map(|mark| ('@'..='~').map(move |last| (mark, last)))
    {
        for number in numbers {
            send(&mut terminal, &mut console, "\x18\x1b[H");
            rig::take_cycles(console.surface_mut());
            send(&mut terminal, &mut console, &format!("\x1b{mark}{number}{last}"));
            let cycles = rig::take_cycles(console.surface_mut()).total();
            assert!(cycles <= 4 * 2000 + 20, "{mark}{number}{last}: {cycles}");
        }
    }
}

#[test]
fn any_bytes_leave_a_terminal_of_any_size_that_works() {
    let (mut random, cases) = (Rng::with_seed(4), linux::cases());
    for (width, height) in [(1, 1), (2, 1), (1, 2), (3, 3), (200, 2), (1100, 4)] {
        let mut normal = vec![Cell::BLANK; 5000];
        let mut console: rig::Virtual = rig::hidden_console(5000, Size::new(width, height));
        let mut terminal = Terminal::new();
        terminal.set_alternate_screen(&mut console, &mut normal).unwrap();
        for case in &cases {
            let mut bytes = case.bytes.clone();
            (0..20).for_each(|_| bytes[random.usize(..case.bytes.len())] = random.u8(..));
            terminal.write(&mut console, &bytes, |_| {});
            write!(console, "\u{301}e\u{301}").unwrap();
            if random.bool() {
                console.set_status("s", Attribute::NORMAL)
            } else {
                console.remove_status()
            }
        }
        send(&mut terminal, &mut console, "\x18\x1bcx");
        assert_eq!(console.character(Position::new(0, 0)), Some('x'));
    }
}
