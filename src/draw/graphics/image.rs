//! [`Image`]: a picture in ordinary memory, for a canvas to draw or to convert to a sprite.

use crate::{card::Error, color::Color, units::Size};
use core::fmt;

/// Borrowed pixels, one byte of [`Color`] each, row by row from the top.
///
/// ```
/// use chips_vga::{color::Color, graphics::Image, units::Size};
///
/// let cross = Image::new(Size::new(3, 3), &[0, 4, 0, 4, 4, 4, 0, 4, 0])?;
/// let sprite = cross.with_transparent(Color::BLACK);
/// # Ok::<(), chips_vga::card::Error>(())
/// ```
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Image<'a> {
    pub(super) size: Size,
    pub(super) pixels: &'a [u8],
    pub(super) transparent: Option<Color>,
}

impl<'a> Image<'a> {
    /// An opaque image.
    ///
    /// # Errors
    /// If `pixels` has less than one byte for each pixel of `size`.
    pub const fn new(size: Size, pixels: &'a [u8]) -> Result<Self, Error> {
        let needed = size.width as usize * size.height as usize;
        if pixels.len() < needed {
            return Err(Error::BufferTooSmall(needed));
        }
        Ok(Self { size, pixels, transparent: None })
    }

    /// Makes pixels of this colour transparent. All 8 bits are compared, so a 16-colour image can
    /// use 255 and still have all its 16 colours.
    #[must_use]
    pub const fn with_transparent(self, color: Color) -> Self {
        Self { transparent: Some(color), ..self }
    }

    /// The width and height in pixels.
    pub const fn size(&self) -> Size {
        self.size
    }
}

impl fmt::Debug for Image<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Image({}, transparent: {:?})", self.size, self.transparent)
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Image<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Image({}, transparent: {})", self.size, self.transparent);
    }
}
