//! Describes a framebuffer's pixel layout, and encodes colours for it.

use super::Error;
use crate::color::Rgb8;

/// The size of a framebuffer's pixel, and where red, green and blue are in it.
///
/// The 32-bit and 24-bit constants are named by byte order in memory, as in UEFI. The 16-bit ones
/// are named from the highest bit of a little-endian word down.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct PixelFormat {
    bytes: u8,
    channels: [Channel; 3],
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
struct Channel {
    shift: u8,
    bits: u8,
}

impl Channel {
    const fn of(mask: u32) -> Self {
        Self { shift: mask.trailing_zeros() as u8, bits: mask.count_ones() as u8 }
    }

    /// Scales an 8-bit level to the channel. A wider channel repeats the bits, so white stays
    /// white.
    #[inline]
    fn encode(self, level: u8) -> u32 {
        let scaled = match self.bits {
            // The general formula is right for 8 bits too, but the compiler does not simplify it.
            8 => level.into(),
            bits => u32::from_ne_bytes([level; 4]).wrapping_shr(32 - u32::from(bits)),
        };
        scaled.wrapping_shl(self.shift.into())
    }

    /// The reverse of `encode`. A narrower channel repeats its bits, so white stays white.
    #[inline]
    fn decode(self, pixel: u32) -> u8 {
        let bits = u32::from(self.bits);
        let mut level = pixel.wrapping_shr(self.shift.into()).wrapping_shl(32 - bits);
        if bits < 8 {
            level |= level >> bits;
            level |= level >> (2 * bits);
            level |= level >> (4 * bits);
        }
        (level >> 24) as u8
    }
}

impl PixelFormat {
    /// Red, green, blue and an unused byte.
    pub const RGB32: Self = Self::of(4, 0xFF, 0xFF00, 0xFF_0000);
    /// Blue, green, red and an unused byte: the usual format on a PC.
    pub const BGR32: Self = Self::of(4, 0xFF_0000, 0xFF00, 0xFF);
    /// Red, green and blue bytes.
    pub const RGB24: Self = Self { bytes: 3, ..Self::RGB32 };
    /// Blue, green and red bytes.
    pub const BGR24: Self = Self { bytes: 3, ..Self::BGR32 };
    /// 5 bits of red, 6 of green and 5 of blue.
    pub const RGB565: Self = Self::of(2, 0xF800, 0x07E0, 0x001F);
    /// 5 bits of blue, 6 of green and 5 of red.
    pub const BGR565: Self = Self::of(2, 0x001F, 0x07E0, 0xF800);
    /// An unused bit, and 5 bits each of red, green and blue.
    pub const RGB555: Self = Self::of(2, 0x7C00, 0x03E0, 0x001F);

    const fn of(bytes: u8, red: u32, green: u32, blue: u32) -> Self {
        Self { bytes, channels: [Channel::of(red), Channel::of(green), Channel::of(blue)] }
    }

    /// Builds a format from each channel's bit mask within a little-endian pixel.
    ///
    /// # Errors
    /// A pixel must have 15, 16, 24 or 32 bits. Each mask must be contiguous, lie within the pixel
    /// and not overlap another.
    pub fn from_masks(bits_per_pixel: u8, red: u32, green: u32, blue: u32) -> Result<Self, Error> {
        if !matches!(bits_per_pixel, 15 | 16 | 24 | 32) {
            return Err(Error::Depth(bits_per_pixel));
        }
        let mut free = u32::MAX >> (32 - bits_per_pixel);
        for mask in [red, green, blue] {
            let span = 32u32.checked_sub(mask.leading_zeros() + mask.trailing_zeros());
            if span != Some(mask.count_ones()) || mask & !free != 0 {
                return Err(Error::Channels);
            }
            free &= !mask;
        }
        Ok(Self::of(bits_per_pixel.div_ceil(8), red, green, blue))
    }

    /// The bytes that a pixel takes.
    #[inline]
    pub const fn bytes_per_pixel(self) -> usize {
        self.bytes as usize
    }

    /// Encodes `color` as a pixel, in the low bytes of a little-endian word.
    #[inline]
    pub fn encode(self, color: Rgb8) -> u32 {
        let [red, green, blue] = self.channels;
        red.encode(color.red) | green.encode(color.green) | blue.encode(color.blue)
    }

    /// The colour of a pixel: the reverse of [`encode`](Self::encode).
    #[inline]
    pub fn decode(self, pixel: u32) -> Rgb8 {
        let [red, green, blue] = self.channels;
        Rgb8::new(red.decode(pixel), green.decode(pixel), blue.decode(pixel))
    }
}
