//! The software-rendered card's inner loop: converts a line of pixels to the framebuffer's format,
//! and repeats each pixel horizontally.

use super::PixelFormat;
use crate::frame::Pixel;

/// How many copies of a pixel one store writes.
const COPIES_PER_STORE: usize = 4;
/// How many bytes [`stretch`] may overwrite past the end of its output.
pub(super) const SLACK_BYTES: usize = 4 * COPIES_PER_STORE;

/// Writes each pixel `scale` times, until `row` is full. If `scale` is above 1, `row` needs
/// [`SLACK_BYTES`] spare bytes at its end.
pub(super) fn stretch(format: PixelFormat, pixels: &[Pixel], scale: usize, row: &mut [u8]) {
    match format.bytes_per_pixel() {
        // The usual format has its own loop, because constant shifts are several times faster.
        _ if format == PixelFormat::BGR32 => stretch_as::<4>(bgr32, pixels, scale, row),
        4 => stretch_as::<4>(|pixel| format.encode(pixel.rgb()), pixels, scale, row),
        3 => stretch_as::<3>(|pixel| format.encode(pixel.rgb()), pixels, scale, row),
        _ => stretch_as::<2>(|pixel| format.encode(pixel.rgb()), pixels, scale, row),
    }
}

/// Swaps red and blue, and drops alpha.
#[inline]
fn bgr32(pixel: Pixel) -> u32 {
    let rgba = u32::from_le(pixel.0);
    (rgba & 0x00FF_00FF).rotate_left(16) | rgba & 0xFF00
}

#[inline]
fn stretch_as<const N: usize>(
    encode: impl Fn(Pixel) -> u32,
    pixels: &[Pixel],
    scale: usize,
    row: &mut [u8],
) {
    let bytes =
        |pixel: &Pixel| encode(*pixel).to_le_bytes().first_chunk().copied().unwrap_or([0; N]);
    let (out, _) = row.as_chunks_mut::<N>();
    match scale {
        ..=1 => out.iter_mut().zip(pixels).for_each(|(to, pixel)| *to = bytes(pixel)),
        2 => repeat::<N, 2>(out, pixels.iter().map(bytes)),
        4 => repeat::<N, 4>(out, pixels.iter().map(bytes)),
        _ => {
            for (index, pixel) in pixels.iter().enumerate() {
                // The next pixel overwrites any extra copies.
                let pixel = bytes(pixel);
                let mut at = index * scale;
                while at < (index + 1) * scale {
                    let Some(run) = out.get_mut(at..).and_then(<[_]>::first_chunk_mut) else {
                        return;
                    };
                    *run = [pixel, pixel, pixel, pixel];
                    at += COPIES_PER_STORE;
                }
            }
        }
    }
}

#[inline]
fn repeat<const N: usize, const SCALE: usize>(
    out: &mut [[u8; N]],
    pixels: impl Iterator<Item = [u8; N]>,
) {
    for (run, pixel) in out.as_chunks_mut::<SCALE>().0.iter_mut().zip(pixels) {
        *run = [pixel; SCALE];
    }
}
