//! The two pictures that windows show.

use super::wallpaper::gradient;
use super::window::{BODY, Contents, SUBPIXELS, coverage, distance};
use super::{Error, in_memory};
use alloc::{boxed::Box, vec::Vec};
use chips_vga::framebuffer::{PixelFormat, RgbImage};
use chips_vga::{color::Rgb8, graphics, units};
use embedded_graphics::{
    pixelcolor::Rgb888,
    prelude::*,
    primitives::{Circle, Line, Polyline, PrimitiveStyle, Rectangle},
};

/// Three translucent discs, each an image with alpha.
pub fn discs(format: PixelFormat) -> Result<Contents, Error> {
    const RADIUS: i32 = 58;
    const SIDE: i32 = 2 * RADIUS + 1;
    let mut picture = in_memory(units::Size::new(232, 182), format)?;
    picture.clear(BODY);
    for (color, x, y) in [(0xFF4F81, 58, 0), (0x29B6F6, 22, 64), (0xFFD54F, 94, 64)] {
        let Rgb8 { red, green, blue } = Rgb8::hex(color);
        let disc = Vec::from_iter((0..SIDE * SIDE).map(|at| {
            let beyond =
                distance(at % SIDE - RADIUS, at / SIDE - RADIUS) - (RADIUS - 1) * SUBPIXELS;
            [red, green, blue, coverage(beyond) / 3 * 2]
        }));
        let size = units::Size::new(SIDE as u16, SIDE as u16);
        picture
            .image(graphics::Point::new(x, y), &RgbImage::with_alpha(size, disc.as_flattened())?);
    }
    Ok(Contents::Picture(Box::new(picture)))
}

/// A chart that embedded-graphics draws.
pub fn chart(format: PixelFormat) -> Result<Contents, Error> {
    const VALUES: [i32; 12] = [34, 52, 45, 70, 62, 88, 74, 96, 84, 108, 99, 118];
    const SIZE: units::Size = units::Size::new(280, 150);
    let mut picture = in_memory(SIZE, format)?;
    picture.clear(BODY);
    let (right, bottom) = (i32::from(SIZE.width), i32::from(SIZE.height));
    let grid = PrimitiveStyle::with_stroke(Rgb888::new(0x30, 0x33, 0x4D), 1);
    for y in (0..bottom).rev().step_by(36) {
        let Ok(()) =
            Line::new(Point::new(0, y), Point::new(right, y)).into_styled(grid).draw(&mut picture);
    }
    let mut tops = Vec::new();
    for (value, x) in VALUES.into_iter().zip((6..).step_by(23)) {
        let bar = Rectangle::new(Point::new(x, bottom - value), Size::new(15, value as u32));
        let shade =
            |point: Point| gradient(&[0x5EEAD4, 0x60A5FA, 0x7C5CE0], point.y, bottom).into();
        let Ok(()) = picture.fill_contiguous(&bar, bar.points().map(shade));
        tops.push(Point::new(x + 7, bottom - value - 18));
    }
    let orange = Rgb888::new(0xFF, 0xB2, 0x7A);
    let Ok(()) =
        Polyline::new(&tops).into_styled(PrimitiveStyle::with_stroke(orange, 1)).draw(&mut picture);
    for top in tops {
        let Ok(()) = Circle::with_center(top, 7)
            .into_styled(PrimitiveStyle::with_fill(orange))
            .draw(&mut picture);
    }
    Ok(Contents::Picture(Box::new(picture)))
}
