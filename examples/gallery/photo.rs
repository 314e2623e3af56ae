//! A 24-bit BMP file, drawn through tinybmp in the nearest colours of the palette.

use crate::Screen;
use alloc::vec::Vec;
use chips_vga::{
    color::{Color, Rgb8},
    font::CP437_8X8,
};
use embedded_graphics::{image::Image, pixelcolor::Rgb888, prelude::*};
use tinybmp::Bmp;

const WIDTH: i32 = 144;
const HEIGHT: i32 = 144;

pub fn draw(screen: &mut Screen<'_>) -> runtime::Result {
    let file = file();
    let bmp = Bmp::<Rgb888>::from_slice(&file).map_err(|_| "the BMP file is malformed")?;
    screen.text(
        Point::new(64, 6).into(),
        &CP437_8X8,
        "One BMP file, 24-bit RGB",
        Color::WHITE,
        None,
    );

    // In 256 colours the picture gets a palette of its own: six levels of each gun.
    if screen.colors() == 256 {
        let cube: [_; 216] = core::array::from_fn(|index| {
            let [red, green, blue] = [36, 6, 1].map(|step| (index / step % 6 * 51) as u8);
            Rgb8::new(red, green, blue).to_rgb6()
        });
        screen.card_mut().load_palette(Color(32), &cube)?;
    }
    Image::new(&bmp, Point::new(10, 26)).draw(&mut screen.rgb())?;

    // The adapter takes any colour type, so a filter is one conversion away.
    let gray = bmp.pixels().map(|Pixel(at, color)| Pixel(at + Point::new(166, 26), color.into()));
    screen.rgb::<embedded_graphics::pixelcolor::Gray8>().draw_iter(gray)?;
    screen.text(Point::new(54, 180).into(), &CP437_8X8, "Rgb888", Color::LIGHT_GRAY, None);
    screen.text(Point::new(218, 180).into(), &CP437_8X8, "Gray8", Color::LIGHT_GRAY, None);
    Ok(())
}

/// Stands in for `include_bytes!("photo.bmp")`.
fn file() -> Vec<u8> {
    let len = WIDTH * HEIGHT * 3;
    let header = [54 + len, 0, 54, 40, WIDTH, HEIGHT, 24 << 16 | 1, 0, len, 0, 0, 0, 0];
    let mut file = Vec::with_capacity(54 + len as usize);
    file.extend(b"BM");
    file.extend(header.map(i32::to_le_bytes).as_flattened());
    for y in (0..HEIGHT).rev() {
        for x in 0..WIDTH {
            let [red, green, blue] = sunset(x, y).map(|level| level.clamp(0, 255) as u8);
            file.extend([blue, green, red]);
        }
    }
    file
}

/// The sun going down over the sea.
fn sunset(x: i32, y: i32) -> [i32; 3] {
    const HORIZON: i32 = 92;
    if y > HORIZON {
        let depth = y - HORIZON;
        let ripple = (y * 7 % 5 - 2) * (2 + depth / 8);
        return sunset(x + ripple, HORIZON - depth).map(|level| level * (80 - depth / 2) / 100);
    }
    let distance = ((x - 72).pow(2) + (y - 70).pow(2)).isqrt();
    let glow = (70 - distance).max(0);
    if distance < 20 {
        [255, 290 - y, 110]
    } else {
        [30 + 2 * y + 2 * glow, y * y / 90 + 2 * glow, 130 - y]
    }
}
