//! A linear framebuffer, as a boot loader or UEFI hands it over, and drawing on it in full colour.
//!
//! In the manual: [On a framebuffer](crate::manual::framebuffer).
//!
//! ```
//! use chips_vga::framebuffer::{Framebuffer, PixelFormat};
//! use chips_vga::graphics::{Point, Rect};
//! use chips_vga::{color::Rgb8, font::CP437_8X16, units::Size};
//!
//! let mut pixels = vec![0; 640 * 480 * 4]; // a kernel has them from its boot loader
//! let mut screen = Framebuffer::new(&mut pixels, Size::new(640, 480), 2560, PixelFormat::BGR32)?;
//! screen.fill(Rect::new(20, 20, 200, 40), Rgb8::hex(0x3584E4));
//! screen.text(Point::new(32, 32), &CP437_8X16, "Grüße", Rgb8::WHITE, None);
//! assert_eq!(screen.pixel(Point::new(20, 20)), Some(Rgb8::new(0x35, 0x84, 0xE4)));
//! # Ok::<(), chips_vga::framebuffer::Error>(())
//! ```
//!
//! A console prints on one through [`FramebufferScreen`](crate::text::FramebufferScreen), and the
//! software-rendered card (`soft`, feature `emu`) shows its picture on one.

mod back_buffer;
mod barrier;
mod changes;
mod draw;
#[cfg(feature = "embedded-graphics")]
mod embedded;
mod error;
mod format;
mod image;
mod memory;
mod parts;
mod pointer;
mod rotation;
mod rows;
mod text;

pub use error::Error;
pub use format::PixelFormat;
pub use image::RgbImage;
pub use pointer::{Pointer, pointer_bytes};
pub use rotation::Rotation;
pub use text::Typeface;

use crate::geometry::{Clip, Point, Rect};
use crate::units::Size;
use back_buffer::Screen;
use core::fmt;
use memory::Memory;

/// Rows of pixels in memory, as a boot loader describes them, to draw on in full colour.
///
/// Drawing cannot fail: it is clipped for any coordinates. With the feature `embedded-graphics`, a
/// framebuffer is also a `DrawTarget` for `Rgb888`.
pub struct Framebuffer<'a> {
    /// What is drawn on: the back buffer if there is one, and otherwise the screen.
    memory: Memory<'a>,
    /// The screen, if `memory` is a back buffer.
    screen: Option<Screen<'a>>,
    rotation: Rotation,
    clip: Clip,
}

impl<'a> Framebuffer<'a> {
    /// Wraps memory whose rows start `stride` **bytes** apart. UEFI and the `bootloader` crate
    /// count their stride in pixels. Padding between rows is never written.
    ///
    /// # Errors
    /// If it has no pixels, its rows overlap, or `bytes` ends before the last pixel.
    pub fn new(
        bytes: &'a mut [u8],
        size: Size,
        stride: usize,
        format: PixelFormat,
    ) -> Result<Self, Error> {
        Memory::new(bytes, size, stride, format).map(Self::from_memory)
    }

    /// Like [`new`](Self::new), from the address of the first pixel.
    ///
    /// # Errors
    /// The errors of `new`, and [`Error::Address`] if `start` is null.
    ///
    /// # Safety
    /// The bytes from `start` to the last pixel must be initialised, as a display's always are,
    /// and mapped for reading and writing. Nothing else may use them during `'a`.
    pub unsafe fn from_raw(
        start: *mut u8,
        size: Size,
        stride: usize,
        format: PixelFormat,
    ) -> Result<Self, Error> {
        // SAFETY: the caller has promised the same.
        unsafe { Memory::from_raw(start, size, stride, format) }.map(Self::from_memory)
    }

    fn from_memory(memory: Memory<'a>) -> Self {
        Self { memory, screen: None, rotation: Rotation::None, clip: Clip::EVERYTHING }
    }

    /// Turns everything that is drawn from now on clockwise, for a display that stands on its side
    /// or upside down. A quarter turn exchanges width and height. It ends any clipping.
    #[must_use]
    pub fn rotated(self, by: Rotation) -> Self {
        Self { rotation: self.rotation.then(by), clip: Clip::EVERYTHING, ..self }
    }

    /// The width and height in pixels, after any [rotation](Self::rotated).
    #[inline]
    pub fn size(&self) -> Size {
        self.rotation.size(self.memory.size())
    }

    /// The whole framebuffer, as a rectangle.
    pub fn bounds(&self) -> Rect {
        Rect::at(Point::ORIGIN, self.size())
    }

    /// How a pixel is stored.
    #[inline]
    pub fn format(&self) -> PixelFormat {
        self.memory.format()
    }

    /// The distance between rows in [`bytes`](Self::bytes).
    pub fn stride(&self) -> usize {
        self.memory.stride()
    }

    /// The memory that is drawn on, which is the back buffer if there is one. Its rows are not
    /// rotated. It is empty for a [part](Self::part), because other parts' pixels lie between its
    /// rows.
    pub fn bytes(&self) -> &[u8] {
        self.memory.bytes()
    }

    /// The same [bytes](Self::bytes), to draw in. Call [`flush`](Self::flush) afterwards, or with a
    /// back buffer [`present`](Self::present), which then sends all of it.
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        if let (Some(screen), Some(all)) = (&mut self.screen, Clip::from(self.memory.size()).area())
        {
            screen.record(all);
        }
        self.memory.bytes_mut()
    }

    /// Makes sure that stores through [`bytes_mut`](Self::bytes_mut) have reached memory, where the
    /// display reads them. Without this, the compiler may delay or drop stores that the program
    /// never reads back.
    ///
    /// It costs nothing on a PC. All other drawing does it by itself.
    pub fn flush(&self) {
        if let Some(all) = Clip::from(self.memory.size()).area() {
            self.memory.complete_stores(all);
        }
    }

    /// The picture as its display would show it, to compare or to save as a PNG file. Needs the
    /// feature `std`.
    #[cfg(feature = "std")]
    pub fn to_frame(&self) -> crate::frame::Frame {
        let (size, format) = (self.memory.size(), self.format());
        let pixels = (0..size.height).flat_map(|y| {
            self.memory.row(0, y.into(), size.width.into()).chunks(format.bytes_per_pixel())
        });
        let mut frame = crate::frame::Frame::new(size);
        for (place, pixel) in frame.pixels_mut().iter_mut().zip(pixels) {
            *place = crate::frame::Pixel::new(format.decode(rows::pixel_from_bytes(pixel)));
        }
        frame
    }
}

impl fmt::Debug for Framebuffer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Framebuffer")
            .field("size", &self.size())
            .field("stride", &self.stride())
            .field("format", &self.format())
            .field("rotation", &self.rotation)
            .finish_non_exhaustive()
    }
}
