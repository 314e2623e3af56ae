//! The inner loops of drawing, for each size of pixel and each rotation.
//!
//! They take the coordinates that drawing uses, before rotation. They ignore the clip rectangle,
//! and the caller must end with [`Framebuffer::finish`].

use super::{Framebuffer, PixelFormat, Rotation, memory::Memory};
use crate::color::Rgb8;
use crate::geometry::{Area, Clip};

/// Calls a function that is generic over the bytes in a pixel of `$format`.
macro_rules! by_depth {
    ($format:expr, $($function:ident).+ ($($argument:expr),*)) => {
        match $format.bytes_per_pixel() {
            4 => $($function).+::<4>($($argument),*),
            3 => $($function).+::<3>($($argument),*),
            _ => $($function).+::<2>($($argument),*),
        }
    };
}

impl Framebuffer<'_> {
    /// Where `area` is in memory, after rotation.
    #[inline]
    pub(super) fn in_memory(&self, area: Area) -> Option<Area> {
        self.rotation.clip(area.into(), self.memory.size()).area()
    }

    /// Ends drawing in `area`: records it in a back buffer, or completes the stores to the screen.
    #[inline]
    pub(crate) fn finish(&mut self, area: Area) {
        let Some(area) = self.in_memory(area) else { return };
        match &mut self.screen {
            Some(screen) => screen.record(area),
            None => self.memory.complete_stores(area),
        }
    }

    /// Fills `area` with an encoded pixel, and finishes it.
    pub(crate) fn fill_area(&mut self, area: Area, pixel: u32) {
        fn fill<const N: usize>(memory: &mut Memory<'_>, area: Area, pixel: u32) {
            for y in area.rows() {
                memory
                    .row_mut(area.left, y, area.width())
                    .as_chunks_mut()
                    .0
                    .fill(pixel_to_bytes::<N>(pixel));
            }
        }
        if let Some(in_memory) = self.in_memory(area) {
            by_depth!(self.format(), fill(&mut self.memory, in_memory, pixel));
            self.finish(area);
        }
    }

    /// Sets every byte of every pixel to 0, whatever the clip rectangle.
    pub(crate) fn erase(&mut self) {
        if let Some(all) = Clip::from(self.size()).area() {
            self.fill_area(all, 0);
        }
    }

    /// Whether the rows of the picture are rows in memory.
    #[inline]
    pub(crate) fn is_upright(&self) -> bool {
        self.rotation == Rotation::None
    }

    /// The bytes of `len` pixels of a row, in a framebuffer that [is upright](Self::is_upright).
    #[inline]
    pub(crate) fn upright_row(&mut self, x: u32, y: u32, len: u32) -> &mut [u8] {
        self.memory.row_mut(x, y, len)
    }

    /// `len` pixels from (`x`, `y`) rightwards.
    #[inline]
    fn row_pixels<const N: usize>(
        &mut self,
        x: u32,
        y: u32,
        len: u32,
    ) -> impl Iterator<Item = &mut [u8; N]> {
        self.memory.walk(self.rotation.pixel(x, y, self.memory.size()), self.rotation, len)
    }

    /// One encoded pixel, or 0 outside.
    #[inline]
    pub(super) fn read_pixel(&self, x: u32, y: u32) -> u32 {
        let (x, y) = self.rotation.pixel(x, y, self.memory.size());
        pixel_from_bytes(self.memory.row(x, y, 1))
    }

    #[inline]
    pub(super) fn write_pixel(&mut self, x: u32, y: u32, pixel: u32) {
        let (x, y) = self.rotation.pixel(x, y, self.memory.size());
        match self.memory.row_mut(x, y, 1) {
            [a, b, c, d] => [*a, *b, *c, *d] = pixel_to_bytes(pixel),
            [a, b, c] => [*a, *b, *c] = pixel_to_bytes(pixel),
            [a, b] => [*a, *b] = pixel_to_bytes(pixel),
            _ => {}
        }
    }

    /// Writes encoded pixels from (`x`, `y`) rightwards.
    pub(crate) fn write_pixels(&mut self, x: u32, y: u32, pixels: &[u32]) {
        by_depth!(self.format(), self.write_pixels_as(x, y, pixels));
    }

    fn write_pixels_as<const N: usize>(&mut self, x: u32, y: u32, pixels: &[u32]) {
        let write = |(target, &pixel): (&mut [u8; N], &u32)| *target = pixel_to_bytes(pixel);
        let len = pixels.len() as u32;
        if self.is_upright() {
            self.upright_row(x, y, len).as_chunks_mut().0.iter_mut().zip(pixels).for_each(write);
        } else {
            self.row_pixels(x, y, len).zip(pixels).for_each(write);
        }
    }

    /// As [`write_pixels`](Self::write_pixels), for pixels that are packed as in memory.
    #[cfg(feature = "emu")]
    #[inline]
    pub(crate) fn write_bytes(&mut self, x: u32, y: u32, len: u32, pixels: &[u8]) {
        if self.is_upright() {
            copy_row(pixels, self.upright_row(x, y, len));
        } else {
            by_depth!(self.format(), self.write_bytes_as(x, y, len, pixels));
        }
    }

    #[cfg(feature = "emu")]
    fn write_bytes_as<const N: usize>(&mut self, x: u32, y: u32, len: u32, pixels: &[u8]) {
        let targets = self.row_pixels::<N>(x, y, len);
        targets.zip(pixels.as_chunks().0).for_each(|(target, pixel)| *target = *pixel);
    }

    /// Writes up to `len` of `colors` from (`x`, `y`) rightwards. Returns false if they ran out.
    #[inline]
    pub(super) fn write_colors(
        &mut self,
        x: u32,
        y: u32,
        len: u32,
        colors: &mut impl Iterator<Item = Rgb8>,
    ) -> bool {
        let format = self.format();
        // The usual formats have loops of their own, in which the shifts are constant.
        if self.is_upright() && matches!(format, PixelFormat::BGR32 | PixelFormat::RGB32) {
            let targets = self.upright_row(x, y, len).as_chunks_mut::<4>().0.iter_mut();
            return match format {
                PixelFormat::BGR32 => encode_into(targets, PixelFormat::BGR32, colors),
                _ => encode_into(targets, PixelFormat::RGB32, colors),
            };
        }
        match format.bytes_per_pixel() {
            4 => encode_into(self.row_pixels::<4>(x, y, len), format, colors),
            3 => encode_into(self.row_pixels::<3>(x, y, len), format, colors),
            _ => encode_into(self.row_pixels::<2>(x, y, len), format, colors),
        }
    }

    /// Lays pixels of red, green, blue and alpha over those from (`x`, `y`) rightwards. It reads
    /// only under pixels that are partly transparent.
    pub(super) fn blend_row(&mut self, x: u32, y: u32, pixels: &[[u8; 4]]) {
        let (format, len) = (self.format(), pixels.len() as u32);
        match format.bytes_per_pixel() {
            4 if format == PixelFormat::BGR32 => {
                blend_into(self.row_pixels::<4>(x, y, len), PixelFormat::BGR32, pixels);
            }
            4 => blend_into(self.row_pixels::<4>(x, y, len), format, pixels),
            3 => blend_into(self.row_pixels::<3>(x, y, len), format, pixels),
            _ => blend_into(self.row_pixels::<2>(x, y, len), format, pixels),
        }
    }
}

// Inlined so that a constant `format` gives constant shifts.
#[inline(always)]
fn encode_into<'p, const N: usize>(
    targets: impl Iterator<Item = &'p mut [u8; N]>,
    format: PixelFormat,
    colors: &mut impl Iterator<Item = Rgb8>,
) -> bool {
    for target in targets {
        let Some(color) = colors.next() else { return false };
        *target = pixel_to_bytes(format.encode(color));
    }
    true
}

// Inlined as `encode_into` is.
#[inline(always)]
fn blend_into<'p, const N: usize>(
    targets: impl Iterator<Item = &'p mut [u8; N]>,
    format: PixelFormat,
    pixels: &[[u8; 4]],
) {
    for (target, &[red, green, blue, alpha]) in targets.zip(pixels) {
        let color = match alpha {
            0 => continue,
            u8::MAX => Rgb8::new(red, green, blue),
            _ => Rgb8::new(red, green, blue).over(format.decode(pixel_from_bytes(target)), alpha),
        };
        *target = pixel_to_bytes(format.encode(color));
    }
}

/// Copies `from` to `to`, which has the same size, between memories of one format.
pub(super) fn copy_area(source: &Memory<'_>, from: Area, target: &mut Memory<'_>, to: Area) {
    for (from_y, to_y) in from.rows().zip(to.rows()) {
        let row = source.row(from.left, from_y, from.width());
        copy_row(row, target.row_mut(to.left, to_y, from.width()));
    }
}

/// `copy_from_slice` without a panic path.
#[inline]
fn copy_row(source: &[u8], target: &mut [u8]) {
    if source.len() == target.len() {
        // SAFETY: the lengths are equal, and a mutable slice overlaps no other.
        unsafe { source.as_ptr().copy_to_nonoverlapping(target.as_mut_ptr(), source.len()) };
    }
}

/// The bytes of an encoded pixel.
#[inline(always)]
fn pixel_to_bytes<const N: usize>(pixel: u32) -> [u8; N] {
    pixel.to_le_bytes().first_chunk().copied().unwrap_or([0; N])
}

/// The reverse of [`pixel_to_bytes`].
#[inline(always)]
pub(super) fn pixel_from_bytes(bytes: &[u8]) -> u32 {
    match *bytes {
        [a, b, c, d] => u32::from_le_bytes([a, b, c, d]),
        [a, b, c] => u32::from_le_bytes([a, b, c, 0]),
        [a, b] => u32::from_le_bytes([a, b, 0, 0]),
        _ => 0,
    }
}
