//! Turning pixels of a frame into the bytes of a framebuffer's row.

use super::PixelFormat;
use crate::frame::Pixel;

/// The copies of a pixel that are stored at once.
const AT_ONCE: usize = 4;
/// The most bytes that [`stretch`] may spoil past those that it is asked for.
pub(super) const SPILL: usize = 4 * AT_ONCE;

/// Stores each pixel `scale` times, as far as `row` reaches. Above a scale of 1, it needs
/// [`SPILL`] more bytes than it fills.
pub(super) fn stretch(format: PixelFormat, pixels: &[Pixel], scale: usize, row: &mut [u8]) {
    match format.bytes_per_pixel() {
        // With the shifts known, the usual format is several times as fast.
        _ if format == PixelFormat::BGR32 => stretch_as::<4>(bgr32, pixels, scale, row),
        4 => stretch_as::<4>(|pixel| format.encode(pixel.rgb()), pixels, scale, row),
        3 => stretch_as::<3>(|pixel| format.encode(pixel.rgb()), pixels, scale, row),
        _ => stretch_as::<2>(|pixel| format.encode(pixel.rgb()), pixels, scale, row),
    }
}

#[inline(always)]
fn bgr32(pixel: Pixel) -> u32 {
    let rgba = u32::from_le(pixel.0);
    (rgba & 0x00FF_00FF).rotate_left(16) | rgba & 0xFF00
}

#[inline(always)]
fn stretch_as<const N: usize>(
    encode: impl Fn(Pixel) -> u32,
    pixels: &[Pixel],
    scale: usize,
    row: &mut [u8],
) {
    let bytes =
        |pixel: &Pixel| encode(*pixel).to_le_bytes().first_chunk().copied().unwrap_or([0; N]);
    let (places, _) = row.as_chunks_mut::<N>();
    match scale {
        ..=1 => places.iter_mut().zip(pixels).for_each(|(place, pixel)| *place = bytes(pixel)),
        2 => repeat::<N, 2>(places, pixels.iter().map(bytes)),
        4 => repeat::<N, 4>(places, pixels.iter().map(bytes)),
        _ => {
            for (index, pixel) in pixels.iter().enumerate() {
                // What overshoots is covered by the next pixel.
                let (pixel, mut at) = (bytes(pixel), index * scale);
                while at < (index + 1) * scale {
                    let Some(run) = places.get_mut(at..).and_then(<[_]>::first_chunk_mut) else {
                        return;
                    };
                    (*run, at) = ([pixel, pixel, pixel, pixel], at + AT_ONCE);
                }
            }
        }
    }
}

#[inline(always)]
fn repeat<const N: usize, const SCALE: usize>(
    places: &mut [[u8; N]],
    pixels: impl Iterator<Item = [u8; N]>,
) {
    for (run, pixel) in places.as_chunks_mut::<SCALE>().0.iter_mut().zip(pixels) {
        *run = [pixel; SCALE];
    }
}
