//! The colours that text is printed in, and the sequence that sets them (SGR).

use crate::{color::Color, text::Attribute};

#[derive(Clone, Copy, Debug)]
pub(in crate::text) struct Pen {
    pub foreground: Color,
    pub background: Color,
    pub bold: bool,
    pub reverse: bool,
    pub blink: bool,
}

impl Pen {
    pub const NORMAL: Self = Self::new(Color::LIGHT_GRAY, Color::BLACK);

    pub const fn new(foreground: Color, background: Color) -> Self {
        Self { foreground, background, bold: false, reverse: false, blink: false }
    }

    /// The attribute to print in. `blinks` says that the top bit means blink on this screen.
    pub fn attribute(self, blinks: bool) -> Attribute {
        let (ink, paper) = match self.reverse {
            false => (self.foreground, self.background),
            true => (self.background, self.foreground),
        };
        let attribute = Attribute::new(Color(ink.0 | u8::from(self.bold) << 3), paper);
        if blinks { attribute.with_blink(self.blink) } else { attribute }
    }

    /// The pen that erases: the colours alone.
    pub const fn plain(self) -> Self {
        Self::new(self.foreground, self.background)
    }

    /// Acts on the parameters of `ESC [ m`.
    #[inline(never)]
    pub fn select(&mut self, mut parameters: &[u16]) {
        while let &[code, ref rest @ ..] = parameters {
            parameters = rest;
            let (kind, digit) = (code / 10, (code % 10) as u8);
            let color = match (kind, digit, rest) {
                (3 | 4, ..8, _) => indexed(digit),
                (9 | 10, ..8, _) => indexed(digit + 8),
                (3, 9, _) => Self::NORMAL.foreground,
                (4, 9, _) => Self::NORMAL.background,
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
                    match code {
                        0 => *self = Self::NORMAL,
                        1 | 22 => self.bold = kind == 0,
                        5 | 25 => self.blink = kind == 0,
                        7 | 27 => self.reverse = kind == 0,
                        _ => {}
                    }
                    continue;
                }
            };
            match kind {
                3 | 9 => self.foreground = color,
                4 | 10 => self.background = color,
                // 58 colours an underline, which is not shown.
                _ => {}
            }
        }
    }
}

/// The nearest to one of a terminal's 256 colours.
pub(in crate::text) fn indexed(index: u8) -> Color {
    if index < 16 {
        // A terminal has red in bit 0, and a PC has blue there.
        return Color(index & 0b1010 | (index & 1) << 2 | index >> 2 & 1);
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
pub(in crate::text) fn nearest(wanted: [u8; 3]) -> Color {
    // The distance goes above the colour, so that the least of both can be kept as one number.
    let mut least = u32::MAX;
    for color in 0..16 {
        let (mut distance, mut gun) = (0, 4);
        for &level in &wanted {
            let brown = color == 6 && gun == 2;
            let thirds = color / 8 + 2 * u32::from(color & gun != 0) - u32::from(brown);
            let error = (thirds * 0x55).abs_diff(level.into());
            (distance, gun) = (distance + error * error, gun / 2);
        }
        least = least.min(distance << 8 | color);
    }
    Color(least as u8)
}
