//! [`RgbImage`]: a picture in full colour, for a framebuffer to draw.

use super::Error;
use crate::{geometry::arrow, units::Size};
use core::fmt;

/// Borrowed pixels in full colour, row by row from the top, as an image decoder gives them.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct RgbImage<'a> {
    size: Size,
    pub(super) pixels: Pixels<'a>,
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) enum Pixels<'a> {
    Rgb(&'a [[u8; 3]]),
    Rgba(&'a [[u8; 4]]),
}

impl<'a> RgbImage<'a> {
    /// A white arrow with a black outline, 11 by 17 pixels, whose tip is its top left pixel.
    pub const ARROW: Self = Self {
        size: arrow::SIZE,
        pixels: Pixels::Rgba(&arrow::pixels([0, 0, 0, 255], [255; 4], [0; 4])),
    };

    /// An opaque image, with bytes of red, green and blue for each pixel.
    ///
    /// # Errors
    /// If `bytes` ends before the last pixel.
    pub const fn new(size: Size, bytes: &'a [u8]) -> Result<Self, Error> {
        match whole_image(size, bytes) {
            Ok(pixels) => Ok(Self { size, pixels: Pixels::Rgb(pixels) }),
            Err(error) => Err(error),
        }
    }

    /// An image with bytes of red, green, blue and alpha for each pixel. An alpha of 0 is
    /// transparent, and 255 opaque. The colours are not premultiplied, as in a PNG file.
    ///
    /// # Errors
    /// If `bytes` ends before the last pixel.
    pub const fn with_alpha(size: Size, bytes: &'a [u8]) -> Result<Self, Error> {
        match whole_image(size, bytes) {
            Ok(pixels) => Ok(Self { size, pixels: Pixels::Rgba(pixels) }),
            Err(error) => Err(error),
        }
    }

    /// The width and height in pixels.
    pub const fn size(&self) -> Size {
        self.size
    }
}

/// Splits `bytes` into pixels of `N` bytes each, if there are enough for `size`.
const fn whole_image<const N: usize>(size: Size, bytes: &[u8]) -> Result<&[[u8; N]], Error> {
    let needed = (size.width as usize * N).saturating_mul(size.height as usize);
    if bytes.len() < needed { Err(Error::BufferTooSmall(needed)) } else { Ok(bytes.as_chunks().0) }
}

impl fmt::Debug for RgbImage<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RgbImage({})", self.size)
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for RgbImage<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "RgbImage({})", self.size);
    }
}
