//! What can be wrong with a framebuffer or its picture.

use crate::units::Size;

/// Why a framebuffer cannot be used, or a card cannot be shown on it.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// Pixels of this many bits cannot be drawn.
    #[error("the framebuffer has {0} bits a pixel, but 15, 16, 24 or 32 are needed")]
    Depth(u8),
    /// The masks do not describe three channels.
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
        /// The bytes from the start of one row to that of the next.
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
    /// The picture is larger than the framebuffer, or than 2048 pixels across.
    #[error("the picture is {frame}, but there is room for only {room}")]
    #[non_exhaustive]
    Cropped {
        /// The size of the card's picture.
        frame: Size,
        /// The largest picture that can be shown.
        room: Size,
    },
    /// The card could not be made.
    #[cfg(feature = "emu")]
    #[error(transparent)]
    Card(#[from] crate::emu::Error),
}
