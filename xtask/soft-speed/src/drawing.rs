//! Drawing on a 1280x800 framebuffer, against the loops that one would write by hand.

use super::{Result, SCREEN, STRIDE, race};
use chips_vga::color::Rgb8;
use chips_vga::framebuffer::{Framebuffer, PixelFormat, Pointer, RgbImage, pointer_bytes};
use chips_vga::graphics::{Point, Rect};
use embedded_graphics_core::{pixelcolor::Rgb888, prelude::*, primitives::Rectangle};
use std::hint::black_box;

const WIDTH: usize = 600;
const HEIGHT: usize = 400;
const AREA: Rect = Rect::new(20, 30, WIDTH as u32, HEIGHT as u32);
/// Where a copy goes.
const ASIDE: Point = Point::new(660, 30);

fn bytes() -> &'static mut [u8] {
    vec![0; STRIDE * usize::from(SCREEN.height)].leak()
}

fn framebuffer() -> Result<Framebuffer<'static>> {
    Ok(Framebuffer::new(bytes(), SCREEN, STRIDE, PixelFormat::BGR32)?)
}

/// The rows of [`AREA`], each from its left edge to the end of the screen's row.
fn rows(pixels: &mut [u32]) -> impl Iterator<Item = &mut [u32]> {
    let rows = black_box(pixels).chunks_exact_mut(SCREEN.width.into());
    rows.skip(AREA.y as usize).take(HEIGHT).map(|row| &mut row[AREA.x as usize..])
}

pub fn run() -> Result {
    let (mut ours, mut plain) = (framebuffer()?, vec![0_u32; bytes().len() / 4]);
    race(
        "a fill of 600x400",
        1.2,
        |round| {
            ours.fill(black_box(AREA), Rgb8::hex(round as u32));
            Ok(())
        },
        |round| rows(&mut plain).for_each(|row| row[..WIDTH].fill(round as u32)),
    )?;

    let colors = Vec::from_iter((0..WIDTH * HEIGHT).map(|at| Rgb8::hex(at as u32 * 69).into()));
    let area = Rectangle::new((AREA.x, AREA.y).into(), Size::new(AREA.width, AREA.height));
    let encode = |it: &Rgb888| u32::from(it.r()) << 16 | u32::from(it.g()) << 8 | u32::from(it.b());
    race(
        "an image, by fill_contiguous",
        1.5,
        |_| Ok(ours.fill_contiguous(black_box(&area), colors.iter().copied())?),
        |_| {
            for (row, colors) in rows(&mut plain).zip(colors.chunks_exact(WIDTH)) {
                row.iter_mut().zip(colors).for_each(|(pixel, color)| *pixel = encode(color));
            }
        },
    )?;

    race(
        "a copy of 600x400",
        1.2,
        |_| {
            ours.copy(black_box(AREA), ASIDE);
            Ok(())
        },
        |_| {
            for row in rows(&mut plain) {
                let (from, to) = row.split_at_mut((ASIDE.x - AREA.x) as usize);
                to[..WIDTH].copy_from_slice(&from[..WIDTH]);
            }
        },
    )?;
    if !plain.iter().flat_map(|pixel| pixel.to_le_bytes()).eq(ours.bytes().iter().copied()) {
        return Err("the picture differs from the plain loops'".into());
    }

    let mut whole = framebuffer()?;
    ours.set_back_buffer(bytes())?;
    whole.set_back_buffer(bytes())?;
    let buffer = [0; pointer_bytes(RgbImage::ARROW.size())];
    let mut pointer = Pointer::new(&RgbImage::ARROW, Point::ORIGIN, buffer)?;
    race(
        "the pointer, against a screen",
        0.01,
        |round| {
            pointer.show(&mut ours, Point::new(2 * round as i32, round as i32));
            ours.present();
            Ok(())
        },
        |_| {
            black_box(whole.bytes_mut());
            whole.present();
        },
    )
}
