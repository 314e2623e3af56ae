//! Single calls: embedded-graphics as a witness, the pointer's shape, and what is refused.

use chips_vga::framebuffer::{Error, Framebuffer, PixelFormat, Pointer, RgbImage, Rotation};
use chips_vga::graphics::{self, Rect};
use chips_vga::{color::Rgb8, units};
use embedded_graphics::{
    mock_display::MockDisplay,
    mono_font::{MonoTextStyleBuilder, ascii::FONT_6X10},
    pixelcolor::Rgb888,
    prelude::*,
    primitives::{Circle, Line, PrimitiveStyle},
    text::Text,
};

fn blank() -> Framebuffer<'static> {
    let bytes = vec![0; 64 * 64 * 3].leak();
    Framebuffer::new(bytes, units::Size::new(64, 64), 64 * 3, PixelFormat::BGR24).unwrap()
}

fn scene<T: DrawTarget<Color = Rgb888>>(target: &mut T) -> Result<(), T::Error> {
    let text = MonoTextStyleBuilder::new().font(&FONT_6X10).text_color(Rgb888::CSS_GOLD);
    target.clear(Rgb888::CSS_TEAL)?;
    Circle::new(Point::new(-20, 9), 61)
        .into_styled(PrimitiveStyle::with_fill(Rgb888::RED))
        .draw(target)?;
    Text::new("off both edges", Point::new(-3, 4), text.background_color(Rgb888::BLUE).build())
        .draw(target)?;
    Ok(())
}

#[test]
fn it_draws_what_embedded_graphics_own_display_does() {
    let (mut ours, mut theirs) = (blank().rotated(Rotation::By270), MockDisplay::new());
    theirs.set_allow_overdraw(true);
    theirs.set_allow_out_of_bounds_drawing(true);
    scene(&mut ours).unwrap();
    scene(&mut theirs).unwrap();
    let mut rng = fastrand::Rng::with_seed(1);
    for color in (0..40).map(|n| Rgb888::new(n, 9, 200)) {
        let [start, end] = [(); 2].map(|()| Point::new(rng.i32(-30..94), rng.i32(-30..94)));
        ours.line(start.into(), end.into(), color);
        Line::new(start, end)
            .into_styled(PrimitiveStyle::with_stroke(color, 1))
            .draw(&mut theirs)
            .unwrap();
    }
    for point in ours.bounding_box().points() {
        assert_eq!(ours.pixel(point.into()).map(Rgb888::from), theirs.get_pixel(point), "{point}");
    }
}

#[test]
fn turns_are_clockwise_and_add_up() {
    let corner = |turns: &[Rotation]| {
        let mut screen = turns.iter().fold(blank(), |screen, &by| screen.rotated(by));
        screen.set_pixel(graphics::Point::new(1, 0), Rgb8::WHITE);
        let at = screen.to_frame().pixels().iter().position(|it| it.rgb() == Rgb8::WHITE).unwrap();
        (at % 64, at / 64)
    };
    assert_eq!(corner(&[Rotation::By90]), (63, 1));
    assert_eq!(corner(&[Rotation::By90, Rotation::By90]), (62, 63));
    assert_eq!(corner(&[Rotation::By180, Rotation::By90]), (0, 62));
    assert_eq!(corner(&[Rotation::By270, Rotation::By90]), (1, 0));
}

#[test]
fn the_pointer_shows_at_its_hot_spot_whatever_the_clip() {
    let (mut screen, at) = (blank(), graphics::Point::new);
    screen.clear(Rgb8::hex(0x123456));
    screen.set_clip(Some(Rect::new(0, 0, 1, 1)));
    let mut pointer = Pointer::new(&RgbImage::ARROW, at(1, 2), [0; 748]).unwrap();
    pointer.show(&mut screen, at(30, 30));
    let row = [28, 29, 30, 31, 32].map(|x| screen.pixel(at(x, 30)).unwrap());
    assert_eq!(row, [0x123456, 0, 0xFFFFFF, 0, 0x123456].map(Rgb8::hex));
    assert_eq!(pointer.position(), Some(at(30, 30)));
}

#[test]
fn a_part_lends_no_bytes_and_may_be_empty_only_after_a_split() {
    let mut screen = blank();
    assert!(screen.part(Rect::new(1, 1, 9, 9)).unwrap().bytes_mut().is_empty());
    for outside in [Rect::new(-1, 0, 9, 9), Rect::new(60, 0, 5, 5), Rect::new(0, 0, 0, 5)] {
        assert!(matches!(screen.part(outside), Err(Error::Outside { .. })), "{outside:?}");
    }
    let message = screen.part(Rect::new(60, 0, 5, 6)).unwrap_err().to_string();
    assert_eq!(message, "5x6 pixels at (60, 0) are no part of a framebuffer of 64x64");
    let (all, mut none) = screen.rotated(Rotation::By90).split_at_row(u16::MAX);
    none.clear(Rgb8::WHITE);
    assert_eq!((all.size(), none.size().height), (units::Size::new(64, 64), 0));
    assert!(all.to_frame().pixels().iter().all(|pixel| pixel.rgb() == Rgb8::BLACK));
}

#[test]
fn short_buffers_are_refused() {
    let size = units::Size::new(2, 3);
    assert_eq!(RgbImage::new(size, &[0; 17]), Err(Error::BufferTooSmall(18)));
    assert_eq!(RgbImage::with_alpha(size, &[0; 23]), Err(Error::BufferTooSmall(24)));
    let pointer = Pointer::new(&RgbImage::ARROW, graphics::Point::ORIGIN, [0; 747]);
    assert_eq!(pointer.unwrap_err(), Error::BufferTooSmall(748));
}
