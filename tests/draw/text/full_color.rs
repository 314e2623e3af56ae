//! Colours, styles and fonts that only a framebuffer shows.

use crate::text::rig::{self, framebuffer_console, framebuffer_screen};
use chips_vga::font::{self, CP437_8X8, CP437_8X16, Font, UNICODE_8X16};
use chips_vga::framebuffer::{Framebuffer, PixelFormat, Rotation, Typeface};
use chips_vga::graphics::Point;
use chips_vga::text::{
    Cell, Console, FramebufferScreen, Position, RatatuiBackend, RgbCell, Terminal,
};
use chips_vga::{color::Rgb8, frame::Frame, units::Size};
use std::fmt::Write;

type Direct = Console<'static, FramebufferScreen<'static>>;

const SIZE: Size = Size::new(160, 48);
const STYLED: &str =
    "\x1b[?25l\x1b[38;2;1;2;3;48;5;200ma\x1b[1;4mb\x1b[0;9;3mc\x1b[0;48;2;9;8;7m\x1b[K\x1b[m";

fn frame(console: &Direct) -> Frame {
    console.surface().framebuffer().to_frame()
}

/// The picture of `text`, which a terminal and `write!` must agree on.
fn picture(text: &str) -> Frame {
    let [mut written, mut fed] = [(); 2].map(|()| framebuffer_console(SIZE, 1));
    let text = format!("\x1b[?25l{text}");
    written.write_str(&text).unwrap();
    Terminal::new().write(&mut fed, text.as_bytes(), |_| {});
    assert_eq!(frame(&written), frame(&fed), "{text:?}");
    frame(&fed)
}

/// The foreground and the background after `ESC [ codes m`.
fn colors(codes: &str) -> [Rgb8; 2] {
    let frame = picture(&format!("\x1b[{codes}m▀"));
    [0, 15].map(|y| frame.pixel(0, y).unwrap())
}

#[test]
fn the_256_colors_are_xterms() {
    // From the table in xterm's 256colres.h.
    for (index, value) in
        [(16, 0), (17, 0x00005F), (67, 0x5F87AF), (130, 0xAF5F00), (208, 0xFF8700)]
            .into_iter()
            .chain([
                (218, 0xFFAFD7),
                (231, 0xFFFFFF),
                (232, 0x080808),
                (244, 0x808080),
                (255, 0xEEEEEE),
            ])
    {
        assert_eq!(colors(&format!("38;5;{index};48;5;{index}")), [Rgb8::hex(value); 2]);
    }
    assert_eq!(colors("38;5;9;48;5;12"), [12, 9].map(rig::standard));
}

#[test]
fn a_ramp_of_24_bit_colors_keeps_each_shade() {
    for level in (0..=255).step_by(5) {
        let expected = [Rgb8::new(level, 0, 0), Rgb8::new(level, level, 85)];
        let codes = format!("38;2;{level};0;0;48;2;{level};{level};85");
        assert_eq!(colors(&codes), expected);
        assert_eq!(colors(&format!("1;4;{codes};7")), [expected[1], expected[0]]);
    }
    assert_eq!(colors("1;31;104"), [12, 9].map(rig::standard));
    assert_eq!(colors("2;38;2;255;255;255"), [Rgb8::hex(0xA0A0A0), Rgb8::BLACK]);
    assert_eq!(colors("32;58;2;0;1;4"), [2, 0].map(rig::standard));
}

#[test]
fn styles_change_the_glyph_and_not_its_color() {
    let dots = |codes: &str| {
        rig::dots(&picture(&format!("\x1b[38;2;0;170;0;{codes}mn")), Size::new(8, 16), (0, 0), 2)
    };
    let plain = CP437_8X16.glyph(b'n'.into()).to_vec();
    let ruled = |line: usize| [&plain[..line], &[0xFF], &plain[line + 1..]].concat();
    assert_eq!(dots("4"), ruled(14));
    assert_eq!(dots("9"), ruled(8));
    assert_eq!((plain[9], dots("1")[9]), (0b1100_0110, 0b1110_0111));
    assert_eq!([dots("3")[6], dots("3")[9]], [plain[6] >> 1, plain[9]]);
    assert_eq!(dots("1;2;3;4;9;22;23;24;29"), plain);
}

#[test]
fn an_rgb_color_does_not_follow_the_palette() {
    let mut console = framebuffer_console(SIZE, 1);
    Terminal::new().write(&mut console, b"\x1b[41m \x1b[48;2;170;0;0m \x1b]P1123456", |_| {});
    assert_eq!(
        [0, 8].map(|x| rig::pixel(console.surface(), x, 0)),
        [0x123456, 0xAA0000].map(Rgb8::hex)
    );
}

#[test]
fn each_way_of_moving_cells_keeps_colors_and_styles() {
    let expected = picture(STYLED);
    let after = |bytes: &str, then: &dyn Fn(&mut Direct)| {
        let (mut console, mut terminal) = (framebuffer_console(SIZE, 1), Terminal::new());
        terminal.write(&mut console, STYLED.as_bytes(), |_| {});
        console.set_scrollback(vec![RgbCell::BLANK; 400].leak()).unwrap();
        terminal.set_alternate_screen(&mut console, vec![RgbCell::BLANK; 60].leak()).unwrap();
        terminal.write(&mut console, bytes.as_bytes(), |_| {});
        then(&mut console);
        assert_eq!(frame(&console), expected, "{bytes:?}");
    };
    after("\n\n\n\n\n\n", &|console| assert_eq!(console.scroll_back(9), 4));
    after("\x1b[?1049hgone\x1b[?1049l", &|_| {});
    after("\x1b[?5h\x1b[?5l\x1b[H\x1b[L\x1b[M", &|_| {});
    after("", &|console| {
        console.set_scrollback(vec![RgbCell::BLANK; 300].leak()).unwrap();
        console.set_font(&CP437_8X8).and_then(|()| console.set_font(&CP437_8X16)).unwrap();
    });

    let mut bare = framebuffer_console(SIZE, 1);
    bare.write_str(STYLED).unwrap();
    bare.set_font(&CP437_8X8).and_then(|()| bare.set_font(&CP437_8X16)).unwrap();
    assert_eq!(frame(&bare), expected);
}

#[test]
fn a_virtual_terminal_keeps_them_while_it_is_hidden() {
    let [mut first, mut second] = [(); 2]
        .map(|()| Console::in_memory(vec![RgbCell::BLANK; 99].leak(), Size::new(20, 3)).unwrap());
    first.show(framebuffer_screen(SIZE, 1)).unwrap();
    Terminal::new().write(&mut second, STYLED.as_bytes(), |_| {});
    first.switch_to(&mut second).unwrap();
    assert_eq!(second.surface().screen().unwrap().framebuffer().to_frame(), picture(STYLED));
}

#[test]
fn text_modes_keep_their_small_cells() {
    assert_eq!([size_of::<Cell>(), size_of::<RgbCell>()], [4, 10]);
}

#[test]
fn a_turned_console_draws_the_same_picture_in_any_font() {
    for (font, scale) in [(CP437_8X16, 1), (CP437_8X16, 3), (font::SMOOTH_9X20, 1)] {
        let open = |size: Size, rotation| {
            let (stride, bytes) = (usize::from(size.width) * 4, vec![0; 160 * 48 * 4].leak());
            let screen = Framebuffer::new(bytes, size, stride, PixelFormat::BGR32).unwrap();
            let screen =
                FramebufferScreen::new(screen.rotated(rotation), scale, vec![0; 360].leak());
            let mut console = Console::new(screen.unwrap());
            console.set_font(&font).unwrap();
            write!(console, "{STYLED}\x1b[?25hЖ").unwrap();
            frame(&console)
        };
        let (upright, turned) =
            (open(SIZE, Rotation::None), open(Size::new(48, 160), Rotation::By90));
        for (x, y) in (0..48).flat_map(|y| (0..160).map(move |x| (x, y))) {
            assert_eq!(turned.pixel(47 - y, x), upright.pixel(x, y), "{font:?} at {x},{y}");
        }
    }
}

#[test]
fn ratatui_gets_its_exact_colors() {
    use ratatui::{style::Color, style::Style, widgets::Block};
    let mut terminal =
        ratatui::Terminal::new(RatatuiBackend::new(framebuffer_console(SIZE, 1))).unwrap();
    let block = Block::new()
        .style(Style::new().fg(Color::Indexed(208)).bg(Color::Rgb(1, 2, 3)).underlined());
    terminal.draw(|frame| frame.render_widget(block, frame.area())).unwrap();
    assert_eq!(terminal.size().unwrap(), ratatui::layout::Size::new(20, 3));
    let shown = [0, 14].map(|y| rig::pixel(terminal.backend().console().surface(), 0, y));
    assert_eq!(shown, [0x010203, 0xFF8700].map(Rgb8::hex));
}

#[test]
fn the_unicode_font_has_code_page_437_and_three_alphabets() {
    for code in 0..256 {
        assert_eq!(UNICODE_8X16.glyph(code), CP437_8X16.glyph(code));
        assert_eq!(UNICODE_8X16.char_of(code), CP437_8X16.char_of(code));
    }
    let greek = ('Ά'..='ώ').filter(|it| it.is_alphabetic());
    for letter in ('¡'..='ſ').chain('Ș'..='ț').chain(greek).chain('Ѐ'..='џ').chain(['Ґ', 'ґ', '€'])
    {
        let glyph = UNICODE_8X16.index_or_stand_in(letter);
        assert_eq!(UNICODE_8X16.char_of(glyph), Some(letter));
        assert!(UNICODE_8X16.glyph(glyph).iter().any(|&dots| dots != 0), "{letter}");
    }
    let mut console = framebuffer_console(SIZE, 1);
    console.set_font(&UNICODE_8X16).unwrap();
    write!(console, "łЖАAΑz\u{307}").unwrap();
    let mut text = String::new();
    console.copy_text(Position::new(0, 0), Position::new(19, 0), &mut text).unwrap();
    assert_eq!(text, "łЖАAΑż");
}

#[test]
fn a_smooth_font_has_soft_edges_and_lines_that_join() {
    let fonts: [Font<'_>; 4] =
        [font::SMOOTH_7X16, font::SMOOTH_9X20, font::SMOOTH_11X24, font::SMOOTH_14X32];
    for font in fonts {
        assert!(format!("{font:?}").ends_with(&format!(" {})", font.glyph_size())));
        let mut console = framebuffer_console(SIZE, 1);
        console.set_font(&font).unwrap();
        write!(console, "\x1b[?25l\x1b[97mł█─Ж").unwrap();
        let mut drawn =
            Framebuffer::new(vec![0; 160 * 48 * 4].leak(), SIZE, 640, PixelFormat::RGB32).unwrap();
        drawn.text(Point::ORIGIN, &font, "ł█─Ж", Rgb8::WHITE, None);
        assert_eq!(drawn.to_frame(), frame(&console));

        let (width, height) = (i32::from(font.width()), i32::from(font.height()));
        let level = |cell: i32, x, y| drawn.pixel(Point::new(cell * width + x, y)).unwrap().red;
        let cell = |cell| (0..width * height).map(move |at| level(cell, at % width, at / width));
        assert!(cell(0).any(|level| (1..255).contains(&level)) && cell(3).any(|level| level > 127));
        assert!(cell(1).all(|level| level == 255));
        assert!((0..height).any(|y| (0..width).all(|x| level(2, x, y) > 127)));
        // Other surfaces get the same shape with hard edges.
        let dots = font.glyph(font.index_or_stand_in('ł'));
        let is_set =
            |x: i32, y: i32| dots[(y * ((width + 7) / 8) + x / 8) as usize] << (x % 8) > 127;
        assert!(
            cell(0).zip(0..).all(|(level, at)| is_set(at % width, at / width) == (level >= 100))
        );
    }
}
