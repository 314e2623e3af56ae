//! Common mistakes in VGA drawing code, which the canvas must not make.

use crate::graphics::rig;
use chips_vga::{
    Chip,
    card::{Error, MonitorPower},
    color::Color,
    font::CP437_8X16,
    graphics::{Blend, Canvas, Image, Point, Rect},
    mode::{self, Mode},
    units::Size,
};

const PLANAR: &Mode = &mode::G640X480X16;

#[test]
fn a_clear_in_mode_13h_takes_a_cycle_a_word() {
    let mut canvas = rig::canvas(Chip::Vga, &mode::G320X200X256);
    canvas.card_mut().bus_mut().take_cycles();
    canvas.clear(Color(200));
    assert!(canvas.card_mut().bus_mut().take_cycles().total() <= 32_020);
    rig::assert_shows(&canvas, "clear", |_, _| 200);
}

#[test]
fn a_planar_pixel_leaves_its_neighbours() {
    let mut canvas = rig::canvas(Chip::Vga, PLANAR);
    canvas.clear(Color::CYAN);
    for x in 0..16 {
        canvas.set_pixel(Point::new(x, 2 * x), Color::LIGHT_RED);
    }
    rig::assert_shows(&canvas, "pixels", |x, y| if x < 16 && y == 2 * x { 12 } else { 3 });
}

#[test]
fn a_rectangle_off_the_byte_grid_changes_its_own_pixels_only() {
    let mut canvas = rig::canvas(Chip::Vga, PLANAR);
    canvas.clear(Color::BLUE);
    canvas.fill(Rect::new(13, 7, 100, 100), Color::YELLOW);
    let inside = |x, y| (13..113).contains(&x) && (7..107).contains(&y);
    rig::assert_shows(&canvas, "rectangle", |x, y| if inside(x, y) { 14 } else { 1 });
}

#[test]
fn a_glyph_at_the_edge_does_not_wrap() {
    let mut canvas = rig::canvas(Chip::Vga, PLANAR);
    let endless = std::iter::repeat(0xDB);
    canvas.glyphs(Point::new(637, 470), &CP437_8X16, endless, Color::WHITE, Some(Color::RED));
    rig::assert_shows(&canvas, "glyph", |x, y| if x >= 637 && y >= 470 { 15 } else { 0 });
    let lit =
        rig::emulator(canvas.card()).memory().iter().map(|byte| byte.count_ones()).sum::<u32>();
    assert_eq!(lit, 3 * 10 * 4, "memory beyond the screen changed");
}

#[test]
fn shapes_at_any_i32_stay_on_the_screen() {
    let far = [i32::MIN, -1, 0, 319, 100_000, i32::MAX];
    let points = far.map(|x| far.map(|y| Point::new(x, y)));
    let image = Image::new(Size::new(2, 2), &[15; 4]).unwrap();
    for mode in [&mode::G320X200X16, &mode::G320X200X256_Y] {
        let mut canvas = rig::canvas(Chip::Vga, mode);
        for &at in points.as_flattened() {
            let endless = Rect::new(at.x, at.y, u32::MAX, u32::MAX);
            canvas.fill(endless, Color::WHITE);
            canvas.fill_with(endless, std::iter::repeat(Color::WHITE));
            canvas.copy(endless, Point::new(at.y, at.x));
            canvas.image(at, &image);
            canvas.text(at, &CP437_8X16, "far", Color::WHITE, Some(Color::RED));
            points.as_flattened().iter().for_each(|&end| canvas.line(at, end, Color::WHITE));
        }
        canvas.clear(Color::BLACK);
        assert!(rig::emulator(canvas.card()).memory().iter().all(|&byte| byte == 0), "{mode}");
    }
}

#[test]
fn xor_twice_undoes_itself() {
    let mut canvas = rig::canvas(Chip::Vga, PLANAR);
    canvas.clear(Color::BROWN);
    canvas.set_blend(Blend::Xor);
    canvas.pixels([(Point::new(5, 5), Color::BLUE); 2]);
    canvas.pixels([(Point::new(6, 5), Color::BLUE); 3]);
    rig::assert_shows(&canvas, "XOR", |x, y| if (x, y) == (6, 5) { 7 } else { 6 });
}

#[test]
fn a_canvas_is_refused_in_a_mode_that_does_not_suit() {
    let mut card = rig::card(Chip::Vga, PLANAR);
    let error = Canvas::new(&mut card, &mode::TEXT_80X25).unwrap_err();
    assert_eq!(error, Error::WrongMode("graphics"));
    let error = Canvas::new(&mut card, &mode::extended::G640X480X256).unwrap_err();
    assert!(matches!(error, Error::Mode(_)));

    card.set_mode(&mode::G320X200X256).unwrap();
    for other in [PLANAR, &mode::G320X200X256_Y, &mode::G320X200X4, &mode::extended::G640X400X256] {
        assert!(matches!(Canvas::resume(&mut card, other).unwrap_err(), Error::WrongMode(_)));
    }
    card.set_mode(PLANAR).unwrap();
    for other in [&mode::G320X200X16, &mode::G640X350X16] {
        assert!(matches!(Canvas::resume(&mut card, other).unwrap_err(), Error::WrongMode(_)));
    }
}

#[test]
fn a_resumed_canvas_keeps_the_picture_and_its_width() {
    let mut canvas = rig::canvas(Chip::Vga, PLANAR);
    canvas.arrange(Size::new(800, 480), 0).unwrap();
    canvas.clear(Color::GREEN);
    let mut canvas = Canvas::resume(canvas.release(), PLANAR).unwrap();
    canvas.span(Point::new(0, 100), 640, Color::RED);
    rig::assert_shows(&canvas, "resumed", |_, y| if y == 100 { 4 } else { 2 });
}

#[test]
fn a_short_buffer_is_refused() {
    assert_eq!(Image::new(Size::new(3, 3), &[0; 8]), Err(Error::BufferTooSmall(9)));
    let mut canvas = rig::canvas(Chip::Vga, PLANAR);
    assert_eq!(canvas.read(Rect::new(0, 0, 3, 3), &mut [0; 8]), Err(Error::BufferTooSmall(9)));
    assert!(canvas.read(Rect::new(0, 0, u32::MAX, u32::MAX), &mut []).is_err());
}

#[test]
fn an_arrangement_that_fails_changes_nothing() {
    let mut canvas = rig::canvas(Chip::Vga, PLANAR);
    canvas.clear(Color::GREEN);
    canvas.card_mut().set_monitor_power(MonitorPower::Off).unwrap();
    assert_eq!(canvas.arrange(Size::new(800, 500), 20), Err(Error::NoRetrace));
    canvas.card_mut().set_monitor_power(MonitorPower::On).unwrap();
    assert_eq!(
        canvas.arrange(Size::new(808, 500), 20),
        Err(Error::OutOfRange("the virtual width"))
    );
    assert_eq!(canvas.size(), PLANAR.size());
    canvas.span(Point::new(0, 470), 640, Color::RED);
    rig::assert_shows(&canvas, "not arranged", |_, y| if y == 470 { 4 } else { 2 });
}
