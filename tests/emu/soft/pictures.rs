//! What reaches the framebuffer, against the emulator's frame.

use crate::common::pixels::*;
use chips_vga::graphics::{Canvas, Rect};
use chips_vga::soft::{Error, Framebuffer, Memory, Software};
use chips_vga::text::{Position, TextScreen};
use chips_vga::{Chip, board::Board, card::Card, mode, panel, test_card, units::Size};
use chips_vga::{color::Color, color::Rgb8};
use std::time::Duration;

/// What the framebuffer holds at first, and between its rows for good.
const UNTOUCHED: u8 = 0xA5;
const PADDING: usize = 7;

fn card_on(chip: Chip, board: Board, size: Size, layout: Layout) -> Card<Software<'static>> {
    let stride = usize::from(size.width) * layout.bytes() + PADDING;
    let bytes = vec![UNTOUCHED; stride * usize::from(size.height)].leak();
    let screen = Framebuffer::new(bytes, size, stride, layout.format()).unwrap();
    let memory = Box::leak(Box::new(Memory::<256>::new()));
    let bus = Software::with_board(chip, board, memory, screen).unwrap();
    Card::with_board(bus, chip, board).unwrap()
}

fn vga(width: u16, height: u16, layout: Layout) -> Card<Software<'static>> {
    card_on(Chip::Vga, Board::typical(Chip::Vga), Size::new(width, height), layout)
}

/// The frame is at (`left`, `top`), `scale` times as large, with black all round it.
#[track_caller]
fn assert_shows(bus: &Software<'_>, layout: Layout, scale: u16, (left, top): (u16, u16)) {
    let (frame, screen) = (bus.emulator().frame(), bus.framebuffer());
    let size = screen.size();
    let rows = screen.bytes().chunks(screen.bytes().len() / usize::from(size.height));
    for (y, row) in (0u16..).zip(rows) {
        let color = |x: u16| frame.pixel(x.checked_sub(left)? / scale, y.checked_sub(top)? / scale);
        let pixels =
            (0..size.width).flat_map(|x| layout.bytes_of(color(x).unwrap_or(Rgb8::new(0, 0, 0))));
        assert!(pixels.chain([UNTOUCHED; PADDING]).eq(row.iter().copied()), "row {y} differs");
    }
}

#[test]
fn each_format_holds_the_frame() {
    for layout in [BGR32, RGB32, BGR24, RGB24, RGB565, BGR565, RGB555, TEN_BITS] {
        let mut card = vga(645, 403, layout);
        test_card::draw(&mut card, &mode::G320X200X256).unwrap();
        assert_eq!(card.bus_mut().redraw(), Ok(400));
        assert_shows(card.bus(), layout, 1, (2, 1));
    }
}

#[test]
fn each_mode_is_scaled_and_centred_with_nothing_left_of_the_last() {
    let mut card = vga(1400, 1050, BGR32);
    for (name, scale, corner) in
        [("640x480x16", 2, (60, 45)), ("80x25", 1, (340, 325)), ("640x350x16", 2, (60, 175))]
    {
        let mode = card.find_mode(name).unwrap();
        test_card::draw(&mut card, mode).unwrap();
        card.bus_mut().redraw().unwrap();
        assert_shows(card.bus(), BGR32, scale, corner);
    }
}

#[test]
fn a_flat_panel_is_shown_whole() {
    let mut board = Board::typical(Chip::C457);
    board.panel = Some(panel::SHARP_LQ10D01);
    let mut card = card_on(Chip::C457, board, Size::new(800, 600), BGR32);
    test_card::draw(&mut card, &mode::TEXT_80X25).unwrap();
    assert_eq!(card.bus_mut().redraw(), Ok(480));
    assert_shows(card.bus(), BGR32, 1, (80, 60));
}

#[test]
fn only_changed_lines_are_drawn() {
    let mut card = vga(640, 480, BGR32);
    let mut canvas = Canvas::new(&mut card, &mode::G640X480X16).unwrap();
    assert_eq!(canvas.card_mut().bus_mut().redraw(), Ok(480));
    assert_eq!(canvas.card_mut().bus_mut().redraw(), Ok(0));

    canvas.fill(Rect::new(100, 200, 50, 10), Color::RED);
    // Changes are kept by the block, so a neighbour above and below may be drawn too.
    let lines = card.bus_mut().redraw().unwrap();
    assert!((10..=12).contains(&lines), "{lines} lines");
    assert_shows(card.bus(), BGR32, 1, (0, 0));

    card.set_color(Color::BLACK, Rgb8::new(0, 0, 255)).unwrap();
    assert_eq!(card.bus_mut().redraw(), Ok(480));
    assert_shows(card.bus(), BGR32, 1, (0, 0));
}

#[test]
fn the_cursor_blinks_once_time_is_kept() {
    let mut card = vga(720, 400, BGR32);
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
    let mut card = vga(640, 480, BGR32);
    test_card::draw(&mut card, &mode::TEXT_80X25).unwrap();
    for _ in 0..2 {
        let error = card.bus_mut().redraw().unwrap_err();
        assert!(matches!(error, Error::Cropped { .. }));
        assert_eq!(error.to_string(), "the picture is 720x400, but there is room for only 640x480");
    }
    assert_shows(card.bus(), BGR32, 1, (0, 40));
    card.set_mode(&mode::G640X480X16).unwrap();
    assert_eq!(card.bus_mut().redraw(), Ok(480));
}
