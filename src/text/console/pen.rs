//! The colours that text is printed in, and the sequence that sets them (SGR).

use crate::{color::Color, text::Attribute};

/// One of the 16 colours in the low byte. If that is only the nearest, what was asked for is above it.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::text) struct Shade(u32);

impl Shade {
    pub const fn of(color: Color) -> Self {
        Self(color.0 as u32 & 15)
    }

    #[cfg(feature = "ratatui")]
    pub const fn color(self) -> Color {
        Color(self.0 as u8)
    }

    /// Two colours that fall to the same one are kept apart by the ink's brightness.
    #[inline(never)]
    fn on(self, paper: Self, blinks: bool) -> Attribute {
        let (ink, shown) = (self.0 as u8, paper.0 as u8 & 15 >> u8::from(blinks));
        Attribute(if ink == shown && self != paper { ink ^ 8 } else { ink } | shown << 4)
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::text) struct Pen {
    pub foreground: Shade,
    pub background: Shade,
    /// A bit for each style, at the number of the parameter that starts it.
    pub styles: u8,
}

impl Pen {
    pub const BOLD: u8 = 1 << 1;
    pub const BLINK: u8 = 1 << 5;
    pub const REVERSE: u8 = 1 << 7;

    pub const NORMAL: Self = Self::new(Shade::of(Color::LIGHT_GRAY), Shade::of(Color::BLACK));

    pub const fn new(foreground: Shade, background: Shade) -> Self {
        Self { foreground, background, styles: 0 }
    }

    /// The attribute to print in. `blinks` says that the top bit means blink on this screen.
    pub fn attribute(&self, blinks: bool) -> Attribute {
        let (ink, paper) = match self.styles & Self::REVERSE != 0 {
            false => (self.foreground, self.background),
            true => (self.background, self.foreground),
        };
        let Attribute(colors) =
            Shade(ink.0 | u32::from(self.styles & Self::BOLD != 0) << 3).on(paper, blinks);
        Attribute(colors | u8::from(blinks & (self.styles & Self::BLINK != 0)) << 7)
    }

    /// The attribute to erase with: the colours alone.
    pub fn eraser(&self, blinks: bool) -> Attribute {
        self.foreground.on(self.background, blinks)
    }

    /// Acts on the parameters of `ESC [ m`.
    #[inline(never)]
    pub fn select(&mut self, mut parameters: &[u16]) {
        while let &[code, ref rest @ ..] = parameters {
            parameters = rest;
            let (kind, digit) = (code / 10, (code % 10) as u8);
            let color = match (kind, digit, rest) {
                (3 | 4 | 9 | 10, ..8, _) => indexed(digit | kind as u8 & 8),
                // Light grey, on black.
                (3 | 4, 9, _) => Shade(u32::from(kind % 2) * 7),
                (3..=5, 8, &[5, index, ref rest @ ..]) => {
                    parameters = rest;
                    indexed(index as u8)
                }
                (3..=5, 8, &[2, red, green, blue, ref rest @ ..]) => {
                    parameters = rest;
                    nearest([red as u8, green as u8, blue as u8])
                }
                (3..=5, 8, _) => return,
                _ => {
                    // 22 ends bold, though 1 starts it.
                    let style = (1_u16 << digit >> u8::from(kind == 2 && digit < 3)) as u8;
                    if code == 0 {
                        *self = Self::NORMAL;
                    } else if kind == 0 {
                        self.styles |= style;
                    } else if kind == 2 {
                        self.styles &= !style;
                    }
                    continue;
                }
            };
            // 58 colours an underline, which is not shown.
            if kind % 2 == 0 {
                self.background = color;
            } else if kind != 5 {
                self.foreground = color;
            }
        }
    }
}

/// One of a terminal's first 16 colours. It has red in bit 0, and a PC has blue there.
pub(in crate::text) const fn from_ansi(index: u8) -> Color {
    Color(index & 0b1010 | (index & 1) << 2 | index >> 2 & 1)
}

/// The nearest to one of a terminal's 256 colours.
pub(in crate::text) fn indexed(index: u8) -> Shade {
    if index < 16 {
        return Shade::of(from_ansi(index));
    }
    let (mut levels, mut cube) = ([0; 3], index - 16);
    for level in levels.iter_mut().rev() {
        *level = match (index, cube % 6) {
            (232.., _) => 8 + 10 * (index - 232),
            (_, 0) => 0,
            (_, step) => 55 + 40 * step,
        };
        cube /= 6;
    }
    nearest(levels)
}

/// The nearest of the 16 standard colours to red, green and blue of 8 bits.
pub(in crate::text) fn nearest(wanted: [u8; 3]) -> Shade {
    // The distance goes above the colour, so that the least of both can be kept as one number.
    let (mut least, mut asked) = (u32::MAX, 0);
    for color in 0..16 {
        let (mut distance, mut gun) = (0, 4);
        for &level in &wanted {
            let brown = color == 6 && gun == 2;
            let thirds = color / 8 + 2 * u32::from(color & gun != 0) - u32::from(brown);
            let error = (thirds * 0x55).abs_diff(level.into());
            (distance, gun) = (distance + error * error, gun / 2);
            asked = (asked | u32::from(level)) << 8;
        }
        least = least.min(distance << 8 | color);
    }
    Shade(if least < 16 { least } else { asked | least & 15 })
}
