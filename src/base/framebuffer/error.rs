//! The error for an invalid description of a framebuffer, or of something drawn on it.

use crate::{geometry::Rect, units::Size};

/// Why a framebuffer cannot be used.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// This number of bits per pixel is not supported.
    #[error("the framebuffer has {0} bits a pixel, but 15, 16, 24 or 32 are needed")]
    Depth(u8),
    /// A colour mask is empty, has gaps, overlaps another or lies outside the pixel.
    #[error("the framebuffer's red, green and blue are not three separate runs of a pixel's bits")]
    Channels,
    /// The framebuffer's address is null, or its end is beyond the last address.
    #[error("the framebuffer has no usable address")]
    Address,
    /// The width or the height is zero.
    #[error("the framebuffer is {0}, which has no pixels")]
    Empty(Size),
    /// The rows would overlap.
    #[error("the framebuffer's stride is {stride} bytes, but a row of its pixels takes {row}")]
    #[non_exhaustive]
    Stride {
        /// The distance between rows, in bytes.
        stride: usize,
        /// The bytes that a row's pixels take.
        row: usize,
    },
    /// The last row would end beyond the memory.
    #[error("the framebuffer is {len} bytes long, but its size and stride need {needed}")]
    #[non_exhaustive]
    Length {
        /// The bytes that were given.
        len: usize,
        /// The bytes up to the last pixel.
        needed: usize,
    },
    /// A part is empty, or reaches outside its framebuffer.
    #[error(
        "{}x{} pixels at ({}, {}) are no part of a framebuffer of {size}",
        part.width, part.height, part.x, part.y
    )]
    #[non_exhaustive]
    Outside {
        /// The part that was asked for.
        part: Rect,
        /// The size of the framebuffer.
        size: Size,
    },
    /// An image, a back buffer or a pointer's buffer must have at least this many bytes.
    #[error("the buffer is too small: {0} bytes are needed")]
    BufferTooSmall(usize),
    /// The framebuffer has a back buffer already.
    #[error("the framebuffer has a back buffer already")]
    SecondBackBuffer,
}
