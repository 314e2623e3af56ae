//! How two frames differ.

use crate::{
    color::Rgb8,
    frame::{Frame, Pixel},
    units::Size,
};
use core::{fmt, ops::RangeInclusive};

/// How a frame differs from the one that was expected. See [`Frame::difference`].
#[derive(Clone, Debug, PartialEq, Eq)]
#[non_exhaustive]
pub struct Difference {
    /// The size of the frame.
    pub size: Size,
    /// The size of the expected frame.
    pub expected_size: Size,
    /// How many pixels differ. A pixel that only one frame has is counted.
    pub pixels: u64,
    /// The first and last columns in which a pixel differs.
    pub columns: RangeInclusive<u16>,
    /// The first and last rows in which a pixel differs.
    pub rows: RangeInclusive<u16>,
    /// The expected frame in dim grey, with each pixel that differs in magenta.
    pub picture: Frame,
}

impl Frame {
    /// How this frame differs from `expected`, or `None` if it does not.
    ///
    /// Only the top 6 bits of each channel count. They are all that a DAC holds, and emulators
    /// fill the other two in different ways.
    pub fn difference(&self, expected: &Self) -> Option<Difference> {
        let (size, expected_size) = (self.size(), expected.size());
        let same = |(a, b): (&Pixel, &Pixel)| a.rgb().to_rgb6() == b.rgb().to_rgb6();
        if size == expected_size && self.pixels().iter().zip(expected.pixels()).all(same) {
            return None;
        }
        let width = size.width.max(expected_size.width);
        let height = size.height.max(expected_size.height);
        let mut picture = Self::new(Size::new(width, height));
        let (mut pixels, mut left, mut right, mut top, mut bottom) = (0, width, 0, height, 0);
        let places = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        for (pixel, (x, y)) in picture.pixels_mut().iter_mut().zip(places) {
            let wanted = expected.pixel(x, y).map(Rgb8::to_rgb6);
            *pixel = Pixel::new(if self.pixel(x, y).map(Rgb8::to_rgb6) == wanted {
                let gray = wanted.unwrap_or_default().channels().iter().sum::<u8>() / 2;
                Rgb8::new(gray, gray, gray)
            } else {
                pixels += 1;
                (left, right, top, bottom) = (left.min(x), right.max(x), top.min(y), y);
                Rgb8::new(255, 0, 255)
            });
        }
        let (columns, rows) = (left..=right, top..=bottom);
        Some(Difference { size, expected_size, pixels, columns, rows, picture })
    }
}

impl fmt::Display for Difference {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self { size, expected_size, pixels, columns, rows, .. } = self;
        if size == expected_size {
            write!(f, "{pixels} pixels differ, within x {columns:?} and y {rows:?}")
        } else {
            write!(f, "the frame is {size}, but {expected_size} was expected")
        }
    }
}
