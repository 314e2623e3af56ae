//! The colour types: a palette index, and RGB values with 6 or 8 bits for each channel.

/// A colour as video memory holds it: an index into the palette.
///
/// The named constants are the first 16 entries of the standard palettes.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Color(pub u8);

impl Color {
    /// Index 0.
    pub const BLACK: Self = Self(0);
    /// Index 1.
    pub const BLUE: Self = Self(1);
    /// Index 2.
    pub const GREEN: Self = Self(2);
    /// Index 3.
    pub const CYAN: Self = Self(3);
    /// Index 4.
    pub const RED: Self = Self(4);
    /// Index 5.
    pub const MAGENTA: Self = Self(5);
    /// Index 6.
    pub const BROWN: Self = Self(6);
    /// Index 7.
    pub const LIGHT_GRAY: Self = Self(7);
    /// Index 8.
    pub const DARK_GRAY: Self = Self(8);
    /// Index 9.
    pub const LIGHT_BLUE: Self = Self(9);
    /// Index 10.
    pub const LIGHT_GREEN: Self = Self(10);
    /// Index 11.
    pub const LIGHT_CYAN: Self = Self(11);
    /// Index 12.
    pub const LIGHT_RED: Self = Self(12);
    /// Index 13.
    pub const LIGHT_MAGENTA: Self = Self(13);
    /// Index 14.
    pub const YELLOW: Self = Self(14);
    /// Index 15.
    pub const WHITE: Self = Self(15);
}

#[cfg(feature = "embedded-graphics")]
mod embedded_graphics {
    use super::{Color, Rgb8};
    use embedded_graphics_core::pixelcolor::{
        PixelColor, Rgb888, RgbColor,
        raw::{RawData, RawU8},
    };

    impl PixelColor for Color {
        type Raw = RawU8;
    }

    impl From<RawU8> for Color {
        fn from(raw: RawU8) -> Self {
            Self(raw.into_inner())
        }
    }

    impl From<Color> for RawU8 {
        fn from(color: Color) -> Self {
            Self::new(color.0)
        }
    }

    impl From<Rgb888> for Rgb8 {
        #[inline]
        fn from(color: Rgb888) -> Self {
            Self::new(color.r(), color.g(), color.b())
        }
    }

    impl From<Rgb8> for Rgb888 {
        #[inline]
        fn from(color: Rgb8) -> Self {
            Self::new(color.red, color.green, color.blue)
        }
    }
}

/// A colour as the DAC holds it, with 6 bits (0 to 63) for each channel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Rgb6([u8; 3]);

impl Rgb6 {
    /// All channels at 0.
    pub const BLACK: Self = Self([0; 3]);
    /// All channels at 63.
    pub const WHITE: Self = Self([63; 3]);

    /// The colour, or `None` if a channel is above 63. Use [`Rgb8`] for values up to 255.
    pub const fn new(red: u8, green: u8, blue: u8) -> Option<Self> {
        if red < 64 && green < 64 && blue < 64 { Some(Self([red, green, blue])) } else { None }
    }

    /// Keeps the low 6 bits of each channel, as the DAC does.
    pub(crate) const fn masked([red, green, blue]: [u8; 3]) -> Self {
        Self([red & 63, green & 63, blue & 63])
    }

    /// Red, green and blue, in the order that the DAC takes them.
    pub const fn channels(self) -> [u8; 3] {
        self.0
    }

    /// The same colour on a scale of 0 to 255.
    pub const fn to_rgb8(self) -> Rgb8 {
        const fn widen(level: u8) -> u8 {
            level << 2 | level >> 4
        }
        let [red, green, blue] = self.0;
        Rgb8::new(widen(red), widen(green), widen(blue))
    }
}

/// A colour with 8 bits for each channel, as image files hold it.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Rgb8 {
    /// Red, 0 to 255.
    pub red: u8,
    /// Green, 0 to 255.
    pub green: u8,
    /// Blue, 0 to 255.
    pub blue: u8,
}

impl Rgb8 {
    /// All channels at 0.
    pub const BLACK: Self = Self::new(0, 0, 0);
    /// All channels at 255.
    pub const WHITE: Self = Self::new(255, 255, 255);

    /// The colour with these channels.
    pub const fn new(red: u8, green: u8, blue: u8) -> Self {
        Self { red, green, blue }
    }

    /// The colour `0xRRGGBB`, as style sheets write it. Higher bits are ignored.
    pub const fn hex(value: u32) -> Self {
        Self::new((value >> 16) as u8, (value >> 8) as u8, value as u8)
    }

    /// This colour laid over `under`. An `alpha` of 0 gives `under`, and 255 gives this colour.
    #[inline]
    #[must_use]
    pub const fn over(self, under: Self, alpha: u8) -> Self {
        const fn mix(over: u8, under: u8, alpha: u8) -> u8 {
            ((over as u32 * alpha as u32 + under as u32 * !alpha as u32 + 127) / 255) as u8
        }
        Self::new(
            mix(self.red, under.red, alpha),
            mix(self.green, under.green, alpha),
            mix(self.blue, under.blue, alpha),
        )
    }

    /// The top 6 bits of each channel.
    pub const fn to_rgb6(self) -> Rgb6 {
        Rgb6([self.red >> 2, self.green >> 2, self.blue >> 2])
    }
}

impl From<Rgb6> for Rgb8 {
    fn from(color: Rgb6) -> Self {
        color.to_rgb8()
    }
}

impl From<Rgb8> for Rgb6 {
    fn from(color: Rgb8) -> Self {
        color.to_rgb6()
    }
}
