//! The palette, drawing and page flips.
#![cfg(not(target_family = "wasm"))]

use crate::card::{Screen, cvga_card};
use crate::object::with;
use crate::pointers::{self, array};
use crate::status::{Result, cvga_status, cvga_status::*, in_range};
use chips_vga::color::{Color, Rgb6, Rgb8};
use chips_vga::graphics::{Image, Point, Rect};
use chips_vga::units::Size;
use core::ffi::c_char;

/// In place of a background or of an image's transparent colour: there is none.
pub const CVGA_NO_COLOR: i32 = -1;

fn index(color: i32) -> Result<Color> {
    in_range(color).map(Color)
}

fn optional(color: i32) -> Result<Option<Color>> {
    (color != CVGA_NO_COLOR).then(|| index(color)).transpose()
}

/// Sets `count` palette colours from `first` on, each as 0xRRGGBB. The top byte is ignored. A VGA
/// keeps 6 bits of each channel, and an EGA takes the nearest colour that its monitor has.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_set_palette(
    card: *mut cvga_card,
    first: i32,
    colors: *const u32,
    count: usize,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(card, |display| {
            let mut levels = [Rgb6::BLACK; 256];
            let levels = levels.get_mut(..count).ok_or(CVGA_ERROR_RANGE)?;
            for (level, color) in levels.iter_mut().zip(array(colors, count)?) {
                *level = Rgb8::hex(*color).to_rgb6();
            }
            let first = index(first)?;
            Ok(display.card_mut().load_palette(first, levels)?)
        })
    }
}

/// Fills a rectangle. All drawing needs a graphics mode, and is clipped to the screen. A colour is
/// a palette index from 0 to 255, and is cut to the mode's bits per pixel.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_fill(
    card: *mut cvga_card,
    x: i32,
    y: i32,
    width: i32,
    height: i32,
    color: i32,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(card, |display| {
            let rect = Rect::new(x, y, in_range(width)?, in_range(height)?);
            display.canvas()?.fill(rect, index(color)?);
            Ok(())
        })
    }
}

/// Draws an image of up to 65535 by 65535 pixels. `pixels` has `size` bytes: a colour for each
/// pixel, row after row. Those of the colour `transparent` are left out.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_image(
    card: *mut cvga_card,
    x: i32,
    y: i32,
    width: i32,
    height: i32,
    pixels: *const u8,
    size: usize,
    transparent: i32,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(card, |display| {
            let extent = Size::new(in_range(width)?, in_range(height)?);
            let image = Image::new(extent, array(pixels, size)?)?;
            let image = optional(transparent)?.map_or(image, |color| image.with_transparent(color));
            display.canvas()?.image(Point::new(x, y), &image);
            Ok(())
        })
    }
}

/// Draws UTF-8 text on one line, in the mode's font: code page 437, 8 pixels wide and 8, 14 or 16
/// high. For text modes, use a terminal.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_text(
    card: *mut cvga_card,
    x: i32,
    y: i32,
    text: *const c_char,
    foreground: i32,
    background: i32,
) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(card, |display| {
            let (canvas, text) = (display.canvas()?, pointers::text(text)?);
            let font = canvas.mode().font;
            canvas.text(Point::new(x, y), font, text, index(foreground)?, optional(background)?);
            Ok(())
        })
    }
}

/// Shows the page that you have drawn on, from the next frame, and directs drawing to the other.
/// A loop that flips runs at the refresh rate. A mode set clears only the first page.
///
/// "320x240x256" has two pages or more. "13h", "640x480x16" in 256 KiB and a terminal have one.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_flip(card: *mut cvga_card) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe {
        with(card, |display| match &mut display.screen {
            Screen::Graphics(canvas) => match canvas.pages() {
                0 | 1 => Err(CVGA_ERROR_ONE_PAGE),
                _ => Ok(canvas.flip()?),
            },
            Screen::GraphicsTerminal(_) => Err(CVGA_ERROR_ONE_PAGE),
            Screen::Plain(_) | Screen::TextTerminal(_) => Err(CVGA_ERROR_WRONG_MODE),
        })
    }
}

/// Waits for the next vertical retrace, to pace a mode that has one page.
#[unsafe(no_mangle)]
pub unsafe extern "C" fn cvga_wait_for_retrace(card: *mut cvga_card) -> cvga_status {
    // SAFETY: the header's rules.
    unsafe { with(card, |display| Ok(display.card_mut().wait_for_retrace()?)) }
}
