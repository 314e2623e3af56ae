//! The registers of the VGA's attribute controller (AR), which turns pixel and attribute values
//! into DAC indices.

use super::{Bits, Planes, declare::registers};

/// The value of AR13 that does not shift 9-dot text. There, 0 to 7 shift by 1 to 8 dots.
pub(crate) const NO_PANNING_9_DOTS: u8 = 8;

registers! {
    /// The palette entry for colour 0.
    Palette0 "AR00" at Attribute(0x00),
    /// The palette entry for colour 1.
    Palette1 "AR01" at Attribute(0x01),
    /// The palette entry for colour 2.
    Palette2 "AR02" at Attribute(0x02),
    /// The palette entry for colour 3.
    Palette3 "AR03" at Attribute(0x03),
    /// The palette entry for colour 4.
    Palette4 "AR04" at Attribute(0x04),
    /// The palette entry for colour 5.
    Palette5 "AR05" at Attribute(0x05),
    /// The palette entry for colour 6.
    Palette6 "AR06" at Attribute(0x06),
    /// The palette entry for colour 7.
    Palette7 "AR07" at Attribute(0x07),
    /// The palette entry for colour 8.
    Palette8 "AR08" at Attribute(0x08),
    /// The palette entry for colour 9.
    Palette9 "AR09" at Attribute(0x09),
    /// The palette entry for colour 10.
    Palette10 "AR0A" at Attribute(0x0A),
    /// The palette entry for colour 11.
    Palette11 "AR0B" at Attribute(0x0B),
    /// The palette entry for colour 12.
    Palette12 "AR0C" at Attribute(0x0C),
    /// The palette entry for colour 13.
    Palette13 "AR0D" at Attribute(0x0D),
    /// The palette entry for colour 14.
    Palette14 "AR0E" at Attribute(0x0E),
    /// The palette entry for colour 15.
    Palette15 "AR0F" at Attribute(0x0F), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs. Writable only while
        /// the display is not reading the palette.
        0..=5 entry: Bits<6>,
    }

    /// How attributes and pixels are interpreted.
    ModeControl "AR10" at Attribute(0x10), rw [AnyVga] {
        /// Graphics, not text.
        0 graphics: bool,
        /// Attributes are those of a monochrome display.
        1 mono: bool,
        /// In 9-dot text, codes C0h to DFh repeat their eighth dot in the ninth.
        2 line_graphics: bool,
        /// The top attribute bit means blink, not a bright background.
        3 blink: bool,
        /// The part of the screen below the line compare is not panned.
        5 fixed_split: bool,
        /// Two 4-bit dots make one 8-bit pixel.
        6 eight_bit_pixels: bool,
        /// Bits 5 and 4 of the DAC index come from AR14, not from the palette.
        7 select_bits_5_4: bool,
    }

    /// The colour of the border.
    Overscan "AR11" at Attribute(0x11), rw [AnyVga] {
        /// A DAC index.
        0..=7 entry: u8,
    }

    /// Which planes are shown.
    ColorPlaneEnable "AR12" at Attribute(0x12), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The planes that are shown. The others read as 0.
        0..=3 planes: Planes,
        /// Which two bits of the video output Input Status 1 shows.
        4..=5 status_mux: Bits<2>,
    }

    /// Shifts the picture to the left by less than a character.
    PelPanning "AR13" at Attribute(0x13), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The shift in dots. In 9-dot text, 8 means no shift, and 0 to 7 shift by 1 to 8 dots.
        0..=3 dots: Bits<4>,
    }

    /// The high bits of the DAC index in 16-colour modes.
    ColorSelect "AR14" at Attribute(0x14), rw [AnyVga] {
        /// Bits 5 and 4, used while AR10's `select_bits_5_4` is set.
        0..=1 bits_5_4: Bits<2>,
        /// Bits 7 and 6.
        2..=3 bits_7_6: Bits<2>,
    }
}
