//! A software mouse pointer for a framebuffer.

use super::{Error, Framebuffer, PixelFormat, RgbImage};
use crate::geometry::{Clip, Point, Rect};
use crate::units::Size;
use core::fmt;

/// The bytes that a [`Pointer`] of `size` needs, in any pixel format.
pub const fn pointer_bytes(size: Size) -> usize {
    Framebuffer::back_buffer_bytes(size, PixelFormat::BGR32)
}

/// A mouse pointer. It saves the pixels under it, and restores them when it moves or is hidden.
///
/// It is part of the picture: hide it while you draw under it, or it will restore stale pixels.
/// With a [back buffer](Framebuffer::set_back_buffer), that causes no flicker. It ignores the clip
/// rectangle. Use each pointer on one framebuffer.
///
/// `B` holds its [bytes](pointer_bytes): an array, a mutable slice or a vector.
#[derive(Clone)]
pub struct Pointer<'a, B> {
    image: RgbImage<'a>,
    hot_spot: Point,
    /// Where its hot spot is, and the format of the pixels in `under`.
    shown: Option<(Point, PixelFormat)>,
    under: B,
}

impl<'a, B: AsMut<[u8]>> Pointer<'a, B> {
    /// A hidden pointer that looks like `image`. `hot_spot` is the pixel of the image that points.
    ///
    /// # Errors
    /// If `buffer` is shorter than [`pointer_bytes`].
    pub fn new(image: &RgbImage<'a>, hot_spot: Point, mut buffer: B) -> Result<Self, Error> {
        let needed = pointer_bytes(image.size());
        if buffer.as_mut().len() < needed {
            return Err(Error::BufferTooSmall(needed));
        }
        Ok(Self { image: *image, hot_spot, shown: None, under: buffer })
    }

    /// Shows the pointer with its hot spot at `at`, and erases it from its old position.
    pub fn show(&mut self, framebuffer: &mut Framebuffer<'_>, at: Point) {
        self.hide(framebuffer);
        self.shown = Some((at, framebuffer.format()));
        let (image, corner) = (self.image, at.minus(self.hot_spot));
        if let Some(mut under) = self.under(framebuffer.format()) {
            under.copy_from(framebuffer, Rect::at(corner, image.size()), Point::ORIGIN);
            without_clip(framebuffer, |framebuffer| framebuffer.image(corner, &image));
        }
    }

    /// Restores the pixels under the pointer, if it is shown.
    pub fn hide(&mut self, framebuffer: &mut Framebuffer<'_>) {
        let Some((at, format)) = self.shown.take() else { return };
        let corner = at.minus(self.hot_spot);
        if let Some(under) = self.under(format) {
            without_clip(framebuffer, |it| it.copy_from(&under, under.bounds(), corner));
        }
    }

    /// The pixels saved from under the pointer, as a framebuffer. `None` if the image is empty.
    fn under(&mut self, format: PixelFormat) -> Option<Framebuffer<'_>> {
        let size = self.image.size();
        let stride = usize::from(size.width) * format.bytes_per_pixel();
        Framebuffer::new(self.under.as_mut(), size, stride, format).ok()
    }
}

impl<B> Pointer<'_, B> {
    /// Where its hot spot is, or `None` while it is hidden.
    pub fn position(&self) -> Option<Point> {
        self.shown.map(|(at, _)| at)
    }
}

fn without_clip(framebuffer: &mut Framebuffer<'_>, draw: impl FnOnce(&mut Framebuffer<'_>)) {
    let clip = core::mem::replace(&mut framebuffer.clip, Clip::EVERYTHING);
    draw(framebuffer);
    framebuffer.clip = clip;
}

impl<B> fmt::Debug for Pointer<'_, B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pointer({}, at {:?})", self.image.size(), self.position())
    }
}

#[cfg(feature = "defmt")]
impl<B> defmt::Format for Pointer<'_, B> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Pointer({}, at {})", self.image.size(), self.position());
    }
}
