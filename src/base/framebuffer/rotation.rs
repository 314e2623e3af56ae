//! Maps the coordinates that drawing uses to those in memory, for a display that stands on its
//! side.

use crate::geometry::Clip;
use crate::units::Size;

/// How far a picture is turned clockwise on its display.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum Rotation {
    /// Not at all.
    #[default]
    None,
    /// A quarter turn: the top of the picture is at the display's right edge.
    By90,
    /// Upside down.
    By180,
    /// Three quarters: the top of the picture is at the display's left edge.
    By270,
}

impl Rotation {
    /// This turn, followed by `other`.
    pub(super) fn then(self, other: Self) -> Self {
        match (self as u8 + other as u8) % 4 {
            0 => Self::None,
            1 => Self::By90,
            2 => Self::By180,
            _ => Self::By270,
        }
    }

    /// The size of the picture on a display of `size`.
    #[inline]
    pub(super) fn size(self, size: Size) -> Size {
        match self {
            Self::None | Self::By180 => size,
            Self::By90 | Self::By270 => Size::new(size.height, size.width),
        }
    }

    /// Where a pixel of the picture is on a display of `size`. One outside stays outside.
    #[inline]
    pub(super) fn pixel(self, x: u32, y: u32, size: Size) -> (u32, u32) {
        let from_right = |pixels| u32::from(size.width).wrapping_sub(pixels).wrapping_sub(1);
        let from_bottom = |pixels| u32::from(size.height).wrapping_sub(pixels).wrapping_sub(1);
        match self {
            Self::None => (x, y),
            Self::By90 => (from_right(y), x),
            Self::By180 => (from_right(x), from_bottom(y)),
            Self::By270 => (y, from_bottom(x)),
        }
    }

    /// Where a rectangle of the picture is on a display of `size`. What lies outside is cut off.
    #[inline]
    pub(super) fn clip(self, clip: Clip, size: Size) -> Clip {
        let Clip { left, top, right, bottom } = clip.within(self.size(size));
        let from_right = |pixels| size.width.saturating_sub(pixels);
        let from_bottom = |pixels| size.height.saturating_sub(pixels);
        let [left, top, right, bottom] = match self {
            Self::None => [left, top, right, bottom],
            Self::By90 => [from_right(bottom), left, from_right(top), right],
            Self::By180 => {
                [from_right(right), from_bottom(bottom), from_right(left), from_bottom(top)]
            }
            Self::By270 => [top, from_bottom(right), bottom, from_bottom(left)],
        };
        Clip { left, top, right, bottom }
    }
}
