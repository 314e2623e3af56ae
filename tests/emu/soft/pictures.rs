//! What reaches the framebuffer, against the emulator's frame.

use chips_vga::graphics::{Canvas, Rect};
use chips_vga::soft::{Error, Framebuffer, Memory, PixelFormat, Software};
use chips_vga::text::{Position, TextScreen};
use chips_vga::{Chip, board::Board, card::Card, mode, panel, test_card, units::Size};
use chips_vga::{color::Color, color::Rgb8};
use std::time::Duration;

/// What the framebuffer holds at first, and between its rows for good.
const UNTOUCHED: u8 = 0xA5;
const PADDING: usize = 7;

type Encode = fn(Rgb8) -> Vec<u8>;
const BGR32: (PixelFormat, Encode) = (PixelFormat::BGR32, |c| vec![c.blue, c.green, c.red, 0]);

fn card_on(chip: Chip, board: Board, size: Size, format: PixelFormat) -> Card<Software<'static>> {
    let stride = usize::from(size.width) * format.bytes_per_pixel() + PADDING;
    let bytes = vec![UNTOUCHED; stride * usize::from(size.height)].leak();
    let screen = Framebuffer::new(bytes, size, stride, format).unwrap();
    let memory = Box::leak(Box::new(Memory::<256>::new()));
    let bus = Software::with_board(chip, board, memory, screen).unwrap();
    Card::with_board(bus, chip, board).unwrap()
}

fn vga(width: u16, height: u16, format: PixelFormat) -> Card<Software<'static>> {
    card_on(Chip::Vga, Board::typical(Chip::Vga), Size::new(width, height), format)
}

/// The frame is at (`left`, `top`), `scale` times as large, with black all round it.
#[track_caller]
fn assert_shows(bus: &Software<'_>, encode: Encode, scale: u16, (left, top): (u16, u16)) {
    let (frame, screen) = (bus.emulator().frame(), bus.framebuffer());
    let size = screen.size();
    let rows = screen.bytes().chunks(screen.bytes().len() / usize::from(size.height));
    for (y, row) in (0u16..).zip(rows) {
        let color = |x: u16| frame.pixel(x.checked_sub(left)? / scale, y.checked_sub(top)? / scale);
        let pixels = (0..size.width).flat_map(|x| encode(color(x).unwrap_or(Rgb8::new(0, 0, 0))));
        assert!(pixels.chain([UNTOUCHED; PADDING]).eq(row.iter().copied()), "row {y} differs");
    }
}

fn word(high: u8, green: u8, low: u8, green_bits: u16) -> Vec<u8> {
    let [high, green, low] = [high, green, low].map(u16::from);
    let green = green >> (8 - green_bits) << 5;
    (high >> 3 << (5 + green_bits) | green | low >> 3).to_le_bytes().into()
}

#[test]
fn each_format_holds_the_frame() {
    let rgb555 = PixelFormat::from_masks(15, 0x7C00, 0x3E0, 0x1F).unwrap();
    let deep = PixelFormat::from_masks(32, 0x3FF0_0000, 0xF_FC00, 0x3FF).unwrap();
    let formats: [(PixelFormat, Encode); 8] = [
        BGR32,
        (PixelFormat::RGB32, |c| vec![c.red, c.green, c.blue, 0]),
        (PixelFormat::BGR24, |c| vec![c.blue, c.green, c.red]),
        (PixelFormat::RGB24, |c| vec![c.red, c.green, c.blue]),
        (PixelFormat::RGB565, |c| word(c.red, c.green, c.blue, 6)),
        (PixelFormat::BGR565, |c| word(c.blue, c.green, c.red, 6)),
        (rgb555, |c| word(c.red, c.green, c.blue, 5)),
        (deep, |c| {
            let ten = |level: u8| u32::from(level) << 2 | u32::from(level) >> 6;
            (ten(c.red) << 20 | ten(c.green) << 10 | ten(c.blue)).to_le_bytes().into()
        }),
    ];
    for (format, encode) in formats {
        let mut card = vga(645, 403, format);
        test_card::draw(&mut card, &mode::G320X200X256).unwrap();
        assert_eq!(card.bus_mut().redraw(), Ok(400));
        assert_shows(card.bus(), encode, 1, (2, 1));
    }
}

#[test]
fn each_mode_is_scaled_and_centred_with_nothing_left_of_the_last() {
    let mut card = vga(1400, 1050, BGR32.0);
    for (name, scale, corner) in
        [("640x480x16", 2, (60, 45)), ("80x25", 1, (340, 325)), ("640x350x16", 2, (60, 175))]
    {
        let mode = card.find_mode(name).unwrap();
        test_card::draw(&mut card, mode).unwrap();
        card.bus_mut().redraw().unwrap();
        assert_shows(card.bus(), BGR32.1, scale, corner);
    }
}

#[test]
fn a_flat_panel_is_shown_whole() {
    let mut board = Board::typical(Chip::C457);
    board.panel = Some(panel::SHARP_LQ10D01);
    let mut card = card_on(Chip::C457, board, Size::new(800, 600), BGR32.0);
    test_card::draw(&mut card, &mode::TEXT_80X25).unwrap();
    assert_eq!(card.bus_mut().redraw(), Ok(480));
    assert_shows(card.bus(), BGR32.1, 1, (80, 60));
}

#[test]
fn only_changed_lines_are_drawn() {
    let mut card = vga(640, 480, BGR32.0);
    let mut canvas = Canvas::new(&mut card, &mode::G640X480X16).unwrap();
    assert_eq!(canvas.card_mut().bus_mut().redraw(), Ok(480));
    assert_eq!(canvas.card_mut().bus_mut().redraw(), Ok(0));

    canvas.fill(Rect::new(100, 200, 50, 10), Color::RED);
    // Changes are kept by the block, so a neighbour above and below may be drawn too.
    let lines = card.bus_mut().redraw().unwrap();
    assert!((10..=12).contains(&lines), "{lines} lines");
    assert_shows(card.bus(), BGR32.1, 1, (0, 0));

    card.set_color(Color::BLACK, Rgb8::new(0, 0, 255)).unwrap();
    assert_eq!(card.bus_mut().redraw(), Ok(480));
    assert_shows(card.bus(), BGR32.1, 1, (0, 0));
}

#[test]
fn the_cursor_blinks_once_time_is_kept() {
    let mut card = vga(720, 400, BGR32.0);
    let mut screen = TextScreen::new(&mut card, &mode::TEXT_80X25).unwrap();
    screen.set_cursor(Some(Position::new(3, 3)));
    let bus = card.bus_mut();
    let mut lit = 0;
    for _ in 0..16 {
        bus.advance(Duration::from_micros(14_268));
        bus.redraw().unwrap();
        lit += u32::from(bus.framebuffer().bytes().iter().any(|b| ![0, UNTOUCHED].contains(b)));
    }
    assert_eq!(lit, 8);
}

#[test]
fn a_picture_that_does_not_fit_is_cropped_and_reported() {
    let mut card = vga(640, 480, BGR32.0);
    test_card::draw(&mut card, &mode::TEXT_80X25).unwrap();
    for _ in 0..2 {
        let error = card.bus_mut().redraw().unwrap_err();
        assert!(matches!(error, Error::Cropped { .. }));
        assert_eq!(error.to_string(), "the picture is 720x400, but there is room for only 640x480");
    }
    assert_shows(card.bus(), BGR32.1, 1, (0, 40));
    card.set_mode(&mode::G640X480X16).unwrap();
    assert_eq!(card.bus_mut().redraw(), Ok(480));
}
