//! A linear framebuffer, as a boot loader or UEFI hands it over.
//!
//! A console can print directly onto a framebuffer, and the software-rendered card (`soft`, feature
//! `emu`) shows its picture on one.

mod barrier;
mod error;
mod format;

pub use error::Error;
pub use format::PixelFormat;

use crate::units::Size;
use core::{fmt, slice};

/// Rows of pixels in memory, as a boot loader describes them.
pub struct Framebuffer<'a> {
    bytes: &'a mut [u8],
    size: Size,
    stride: usize,
    format: PixelFormat,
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
        let (len, needed) = (bytes.len(), extent(size, stride, format)?);
        if len < needed {
            return Err(Error::Length { len, needed });
        }
        Ok(Self { bytes, size, stride, format })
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
        let len = extent(size, stride, format)?;
        if start.is_null() || len > isize::MAX as usize || start.addr().checked_add(len).is_none() {
            return Err(Error::Address);
        }
        // SAFETY: the caller lends these bytes, and the rest that a slice needs is checked above.
        Ok(Self { bytes: unsafe { slice::from_raw_parts_mut(start, len) }, size, stride, format })
    }

    /// The width and height in pixels.
    pub fn size(&self) -> Size {
        self.size
    }

    /// How a pixel is stored.
    pub fn format(&self) -> PixelFormat {
        self.format
    }

    /// The underlying memory.
    pub fn bytes(&self) -> &[u8] {
        self.bytes
    }

    /// The underlying memory, to draw in. Call [`flush`](Self::flush) afterwards.
    pub fn bytes_mut(&mut self) -> &mut [u8] {
        self.bytes
    }

    /// Makes sure that everything drawn so far has reached memory, where the display reads it.
    /// Without this, the compiler may delay or drop stores that the program never reads back.
    ///
    /// It costs nothing on a PC. Consoles and the software-rendered card call it themselves.
    pub fn flush(&self) {
        barrier::complete_stores(self.bytes);
    }

    /// Returns the memory from pixel (`x`, `y`) to the end, and the stride.
    pub(crate) fn rest_from(&mut self, x: usize, y: usize) -> (&mut [u8], usize) {
        let start = y * self.stride + x * self.format.bytes_per_pixel();
        (self.bytes.get_mut(start..).unwrap_or_default(), self.stride)
    }

    /// The pixels of row `y` from column `x` on. It is empty outside the framebuffer.
    pub(crate) fn row(&mut self, x: usize, y: usize) -> &mut [u8] {
        let (width, depth) = (usize::from(self.size.width), self.format.bytes_per_pixel());
        if y >= self.size.height.into() || x >= width {
            return &mut [];
        }
        let start = y * self.stride;
        self.bytes.get_mut(start + x * depth..start + width * depth).unwrap_or_default()
    }
}

/// Validates the geometry, and returns the length in bytes up to the end of the last pixel.
fn extent(size: Size, stride: usize, format: PixelFormat) -> Result<usize, Error> {
    let row = usize::from(size.width) * format.bytes_per_pixel();
    match usize::from(size.height).checked_sub(1) {
        Some(_) if stride < row => Err(Error::Stride { stride, row }),
        Some(above) if row > 0 => Ok(above.saturating_mul(stride).saturating_add(row)),
        _ => Err(Error::Empty(size)),
    }
}

impl fmt::Debug for Framebuffer<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Framebuffer")
            .field("size", &self.size)
            .field("stride", &self.stride)
            .field("format", &self.format)
            .finish_non_exhaustive()
    }
}
