//! The picture that a card produces: [`Pixel`], the [`Sink`] that a renderer draws into, and, with
//! the feature `std`, `Frame`, a whole picture that can be compared and stored as a PNG.
//!
//! A frame is the active picture without its border: one pixel for each dot of the selected
//! clock and one row for each scan line. On a flat panel, the frame is the panel.

#[cfg(feature = "std")]
mod difference;
#[cfg(feature = "std")]
pub(crate) mod png_file;

#[cfg(feature = "std")]
pub use {difference::Difference, png_file::MAX_PNG_SIDE};

use crate::{color::Rgb8, units::Size};
#[cfg(feature = "std")]
use std::vec::Vec;

/// One opaque pixel of a frame. In memory it is four bytes: red, green, blue and 255.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[repr(transparent)]
pub struct Pixel(pub(crate) u32);

impl Pixel {
    /// Black.
    pub const BLACK: Self = Self::new(Rgb8::new(0, 0, 0));

    /// The pixel of this colour.
    pub const fn new(color: Rgb8) -> Self {
        Self(u32::from_ne_bytes([color.red, color.green, color.blue, 0xFF]))
    }

    /// The pixel's colour.
    pub const fn rgb(self) -> Rgb8 {
        let [red, green, blue, _] = self.0.to_ne_bytes();
        Rgb8::new(red, green, blue)
    }
}

/// Receives a frame from the renderer, one scan line at a time.
///
/// The sink provides the memory for each line, so the renderer needs no buffer of its own.
pub trait Sink {
    /// Called at the start of each frame.
    fn begin(&mut self, size: Size);

    /// Returns the memory for line `y`. A slice shorter than the frame's width receives the left
    /// part of the line, and an empty slice skips the line.
    fn line(&mut self, y: u16) -> &mut [Pixel];

    /// Called when line `y` has been drawn into the memory from [`line`](Sink::line).
    fn line_done(&mut self, y: u16) {
        let _ = y;
    }
}

/// A horizontal run of pixels that is the same on one or more scan lines.
#[cfg(feature = "emu")]
pub(crate) struct Patch {
    pub lines: core::ops::Range<u16>,
    /// The column of the first dot.
    pub x: u16,
    /// The number of pixels, each of which is `pixel_width` dots wide.
    pub len: usize,
    pub pixel_width: u16,
}

/// A sink that can also update parts of lines.
#[cfg(feature = "emu")]
pub(crate) trait Patches: Sink {
    /// Returns the memory for the next patch's pixels. Pixels that do not fit are dropped.
    fn room(&mut self) -> &mut [Pixel];

    /// Called when that memory holds the pixels of `patch`.
    fn put(&mut self, patch: Patch);
}

/// A whole frame in memory. Needs the feature `std`.
#[cfg(feature = "std")]
#[derive(Clone, Default, PartialEq, Eq, Hash)]
pub struct Frame {
    size: Size,
    pixels: Vec<Pixel>,
}

#[cfg(feature = "std")]
impl Frame {
    /// A black frame.
    pub fn new(size: Size) -> Self {
        let mut frame = Self::default();
        frame.begin(size);
        frame
    }

    /// The width and height in pixels.
    pub fn size(&self) -> Size {
        self.size
    }

    /// Every pixel, row after row.
    pub fn pixels(&self) -> &[Pixel] {
        &self.pixels
    }

    /// Every pixel, row after row, for writing.
    pub fn pixels_mut(&mut self) -> &mut [Pixel] {
        &mut self.pixels
    }

    /// The colour at (`x`, `y`), or `None` outside the frame.
    pub fn pixel(&self, x: u16, y: u16) -> Option<Rgb8> {
        let row = self.pixels.get(self.row(y))?;
        row.get(usize::from(x)).map(|pixel| pixel.rgb())
    }

    fn row(&self, y: u16) -> core::ops::Range<usize> {
        let width = usize::from(self.size.width);
        let start = usize::from(y) * width;
        start..start + width
    }
}

#[cfg(feature = "std")]
impl Sink for Frame {
    fn begin(&mut self, size: Size) {
        self.size = size;
        self.pixels.resize(usize::from(size.width) * usize::from(size.height), Pixel::BLACK);
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        let row = self.row(y);
        self.pixels.get_mut(row).unwrap_or_default()
    }
}

#[cfg(feature = "std")]
impl core::fmt::Debug for Frame {
    /// Shows a digest in place of the pixels, so that a failed `assert_eq!` stays readable.
    fn fmt(&self, f: &mut core::fmt::Formatter<'_>) -> core::fmt::Result {
        use core::hash::{Hash, Hasher};
        let mut digest = std::hash::DefaultHasher::new();
        self.pixels.hash(&mut digest);
        write!(f, "Frame({}, digest {:016x})", self.size, digest.finish())
    }
}
