//! The canvas as an embedded-graphics draw target.

use crate::graphics::{model::Model, rig};
use chips_vga::{
    Chip,
    color::{Color, Rgb8},
    graphics::{Blend, Canvas},
    mode,
};
use embedded_graphics::{
    image::{Image, ImageRaw},
    mono_font::{MonoTextStyleBuilder, ascii::FONT_9X15},
    pixelcolor::{Rgb565, Rgb888},
    prelude::*,
    primitives::{Circle, Line, PrimitiveStyle, PrimitiveStyleBuilder, Rectangle, Triangle},
    text::Text,
};
use std::convert::Infallible;
use tinybmp::Bmp;

/// The model has none of the bulk methods, so it gets the library's own defaults.
impl DrawTarget for Model {
    type Color = Color;
    type Error = Infallible;

    fn draw_iter<I: IntoIterator<Item = Pixel<Color>>>(
        &mut self,
        pixels: I,
    ) -> Result<(), Infallible> {
        pixels.into_iter().for_each(|Pixel(at, color)| self.set(at.x.into(), at.y.into(), color.0));
        Ok(())
    }
}

impl OriginDimensions for Model {
    fn size(&self) -> Size {
        Size::new(self.width as u32, self.height as u32)
    }
}

fn scene<T: DrawTarget<Color = Color>>(target: &mut T) -> Result<(), T::Error> {
    let style = PrimitiveStyleBuilder::new()
        .fill_color(Color::RED)
        .stroke_color(Color::WHITE)
        .stroke_width(3)
        .build();
    let text = MonoTextStyleBuilder::new()
        .font(&FONT_9X15)
        .text_color(Color::YELLOW)
        .background_color(Color::CYAN)
        .build();
    let pixels: Vec<u8> = (0..=250).cycle().take(77 * 50).collect();
    target.clear(Color::BLUE)?;
    Circle::new(Point::new(-20, -30), 131).into_styled(style).draw(target)?;
    Rectangle::new(Point::new(251, 150), Size::new(900, 31)).into_styled(style).draw(target)?;
    Triangle::new(Point::new(69, 190), Point::new(160, 120), Point::new(150, 215))
        .into_styled(style)
        .draw(target)?;
    Text::new("off the edge", Point::new(-5, 100), text).draw(target)?;
    for corner in [Point::new(-13, 170), Point::new(290, -7)] {
        Image::new(&ImageRaw::<Color>::new(&pixels, 77), corner).draw(target)?;
    }
    Ok(())
}

#[test]
fn the_bulk_methods_equal_the_defaults() {
    for mode in [&mode::G640X350X16, &mode::G320X240X256, &mode::G320X200X256, &mode::G320X200X4] {
        let mut canvas = rig::canvas(Chip::Vga, mode);
        let mut model = Model::new(mode.size(), mode.colors());
        scene(&mut canvas).unwrap();
        scene(&mut model).unwrap();
        rig::assert_shows(&canvas, &mode.to_string(), |x, y| model.get(x, y).unwrap());
    }
}

#[test]
fn native_lines_equal_the_library_s() {
    let mode = &mode::G320X200X256;
    let (mut canvas, mut model) = (rig::canvas(Chip::Vga, mode), Model::new(mode.size(), 256));
    let mut rng = fastrand::Rng::with_seed(1);
    for color in (1..=255).map(Color) {
        let [start, end] = [(); 2].map(|()| Point::new(rng.i32(-50..370), rng.i32(-50..250)));
        canvas.line(start.into(), end.into(), color);
        Line::new(start, end)
            .into_styled(PrimitiveStyle::with_stroke(color, 1))
            .draw(&mut model)
            .unwrap();
    }
    rig::assert_shows(&canvas, "lines", |x, y| model.get(x, y).unwrap());
}

/// A 24-bit BMP file of one row.
fn bmp(pixels: &[[u8; 3]]) -> Vec<u8> {
    let mut row: Vec<u8> =
        pixels.iter().flat_map(|&[red, green, blue]| [blue, green, red]).collect();
    row.resize(row.len().next_multiple_of(4), 0);
    let len = row.len() as u32;
    let header = [54 + len, 0, 54, 40, pixels.len() as u32, 1, 24 << 16 | 1, 0, len, 0, 0, 0, 0];
    [b"BM", header.map(u32::to_le_bytes).as_flattened(), &row].concat()
}

#[test]
fn a_bmp_gets_the_nearest_colors() {
    let file = bmp(&[
        [250, 250, 240],
        [160, 90, 10],
        [9, 0, 180],
        [255, 255, 85],
        [0, 170, 160],
        [4, 4, 4],
    ]);
    let bmp = Bmp::<Rgb888>::from_slice(&file).unwrap();
    for (chip, mode, expected) in [
        (Chip::Vga, &mode::G640X480X16, [15, 6, 1, 14, 3, 0]),
        (Chip::Vga, &mode::G320X200X256, [15, 6, 1, 14, 3, 0]),
        (Chip::Vga, &mode::G640X480X2, [1, 0, 0, 1, 0, 0]),
        (Chip::Ega, &mode::ega::G640X350X16, [15, 6, 1, 14, 3, 0]),
        (Chip::Ega, &mode::ega::G320X200X16, [15, 6, 1, 14, 3, 0]),
    ] {
        let mut canvas = rig::canvas(chip, mode);
        Image::new(&bmp, Point::zero()).draw(&mut canvas.rgb()).unwrap();
        let wanted = |x, y| if y == 0 { *expected.get(x as usize).unwrap_or(&0) } else { 0 };
        rig::assert_shows(&canvas, &format!("{chip} {mode}"), wanted);
    }
}

#[test]
fn rgb_colors_follow_a_changed_palette() {
    let mut canvas = rig::canvas(Chip::Vga, &mode::G640X480X16);
    canvas.card_mut().set_color(Color::BLACK, Rgb8::new(255, 128, 0)).unwrap();
    canvas.card_mut().set_color(Color::BROWN, Rgb8::new(0, 0, 0)).unwrap();
    let mut rgb = Canvas::rgb::<Rgb565>(&mut canvas);
    assert_eq!(rgb.nearest(Rgb565::CSS_ORANGE), Color(0));
    rgb.clear(Rgb565::BLACK).unwrap();
    rgb.fill_solid(&Rectangle::new(Point::zero(), Size::new(9, 1)), Rgb565::WHITE).unwrap();
    Pixel(Point::new(9, 0), Rgb565::WHITE).draw(&mut rgb).unwrap();
    rig::assert_shows(&canvas, "changed", |x, y| if x < 10 && y == 0 { 15 } else { 6 });
}

#[test]
fn each_palette_entry_is_its_own_nearest() {
    let mut canvas = rig::canvas(Chip::Vga, &mode::G320X200X256);
    let entry = |n: u8| Rgb8::new(n, n.reverse_bits(), n.wrapping_mul(37));
    let palette: Vec<_> = (0..=255).map(|n| entry(n).to_rgb6()).collect();
    canvas.card_mut().load_palette(Color(0), &palette).unwrap();
    let mut rgb = canvas.rgb();
    for n in (0..=255).chain((0..=255).rev()) {
        let Rgb8 { red, green, blue } = entry(n);
        assert_eq!(rgb.nearest(Rgb888::new(red, green, blue)), Color(n));
    }
}

#[test]
fn a_dithered_clear_ignores_the_blend_and_leaves_it_set() {
    let orange = Rgb888::new(230, 130, 30);
    let [mut plain, mut xored] = [(); 2].map(|()| rig::canvas(Chip::Vga, &mode::G320X200X16));
    plain.rgb().dithered().clear(orange).unwrap();
    xored.clear(Color::BLUE);
    xored.set_blend(Blend::Xor);
    xored.rgb().dithered().clear(orange).unwrap();
    for at in (0..64).map(|index| Point::new(index % 8, index / 8).into()) {
        assert_eq!(xored.pixel(at), plain.pixel(at));
        xored.set_pixel(at, plain.pixel(at).unwrap());
        assert_eq!(xored.pixel(at), Some(Color::BLACK));
    }
}
