//! Compares two frames, and draws a picture of where they differ.

use crate::{
    color::Rgb8,
    frame::{Frame, Pixel},
    units::Size,
};
use core::{fmt, ops::RangeInclusive};

/// How a frame differs from the one that was expected. See [`Frame::difference`].
#[derive(Clone, Debug, PartialEq, Eq)]
pub struct Difference {
    size: Size,
    expected_size: Size,
    /// How many pixels differ, including those that only one of the frames has.
    pub pixels: u64,
    /// The bounding box of those pixels.
    columns: RangeInclusive<u16>,
    rows: RangeInclusive<u16>,
    /// The expected frame in dim grey, with each pixel that differs in magenta.
    pub picture: Frame,
}

impl Frame {
    /// Whether this frame shows the same picture as `expected`.
    ///
    /// Only the top 6 bits of each channel are compared. A DAC holds no more, and emulators fill
    /// the other two bits in different ways.
    pub fn matches(&self, expected: &Self) -> bool {
        let same = |(a, b): (&Pixel, &Pixel)| a.rgb().to_rgb6() == b.rgb().to_rgb6();
        self.size() == expected.size() && self.pixels().iter().zip(expected.pixels()).all(same)
    }

    /// How this frame differs from `expected`, or `None` if it [matches](Self::matches).
    pub fn difference(&self, expected: &Self) -> Option<Difference> {
        if self.matches(expected) {
            return None;
        }
        let (size, expected_size) = (self.size(), expected.size());
        let width = size.width.max(expected_size.width);
        let height = size.height.max(expected_size.height);
        let mut picture = Self::new(Size::new(width, height));
        let mut pixels = 0;
        let (mut left, mut right) = (width, 0);
        let (mut top, mut bottom) = (height, 0);
        let positions = (0..height).flat_map(|y| (0..width).map(move |x| (x, y)));
        for (pixel, (x, y)) in picture.pixels_mut().iter_mut().zip(positions) {
            let wanted = expected.pixel(x, y).map(Rgb8::to_rgb6);
            *pixel = Pixel::new(if self.pixel(x, y).map(Rgb8::to_rgb6) == wanted {
                let gray = wanted.unwrap_or_default().channels().iter().sum::<u8>() / 2;
                Rgb8::new(gray, gray, gray)
            } else {
                pixels += 1;
                (left, right) = (left.min(x), right.max(x));
                (top, bottom) = (top.min(y), bottom.max(y));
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
