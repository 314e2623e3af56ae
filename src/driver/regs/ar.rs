//! The VGA's attribute controller (AR): from pixel and attribute values to DAC indices.

use super::{Bits, Planes, declare::registers};

registers! {
    /// What colour 0 is turned into. Writable only while the display is not reading the palette.
    Palette0 "AR00" at Attribute(0x00), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 1 is turned into. Writable only while the display is not reading the palette.
    Palette1 "AR01" at Attribute(0x01), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 2 is turned into. Writable only while the display is not reading the palette.
    Palette2 "AR02" at Attribute(0x02), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 3 is turned into. Writable only while the display is not reading the palette.
    Palette3 "AR03" at Attribute(0x03), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 4 is turned into. Writable only while the display is not reading the palette.
    Palette4 "AR04" at Attribute(0x04), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 5 is turned into. Writable only while the display is not reading the palette.
    Palette5 "AR05" at Attribute(0x05), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 6 is turned into. Writable only while the display is not reading the palette.
    Palette6 "AR06" at Attribute(0x06), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 7 is turned into. Writable only while the display is not reading the palette.
    Palette7 "AR07" at Attribute(0x07), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 8 is turned into. Writable only while the display is not reading the palette.
    Palette8 "AR08" at Attribute(0x08), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 9 is turned into. Writable only while the display is not reading the palette.
    Palette9 "AR09" at Attribute(0x09), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 10 is turned into. Writable only while the display is not reading the palette.
    Palette10 "AR0A" at Attribute(0x0A), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 11 is turned into. Writable only while the display is not reading the palette.
    Palette11 "AR0B" at Attribute(0x0B), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 12 is turned into. Writable only while the display is not reading the palette.
    Palette12 "AR0C" at Attribute(0x0C), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 13 is turned into. Writable only while the display is not reading the palette.
    Palette13 "AR0D" at Attribute(0x0D), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 14 is turned into. Writable only while the display is not reading the palette.
    Palette14 "AR0E" at Attribute(0x0E), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// What colour 15 is turned into. Writable only while the display is not reading the palette.
    Palette15 "AR0F" at Attribute(0x0F), rw [AnyVga], shadowed [Ega], rw [C435] {
        /// The low six bits of the DAC index; on an EGA, the six video outputs.
        0..=5 entry: Bits<6>,
    }

    /// How attributes and pixels are understood.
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
        /// Dots to shift by. In 9-dot text, 8 is no shift and 0 to 7 are one dot more.
        0..=3 dots: Bits<4>,
    }

    /// The high bits of the DAC index in 16-colour modes.
    ColorSelect "AR14" at Attribute(0x14), rw [AnyVga] {
        /// Bits 5 and 4, used while AR10 asks for them.
        0..=1 bits_5_4: Bits<2>,
        /// Bits 7 and 6.
        2..=3 bits_7_6: Bits<2>,
    }
}
