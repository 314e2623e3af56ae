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
    pub fn select(&mut self, parameters: &[u16]) {
        let mut codes = parameters.iter().map(|&code| code.min(255) as u8);
        while let Some(code) = codes.next() {
            match code {
                0 => *self = Self::NORMAL,
                1 | 22 => self.bold = code == 1,
                5 | 25 => self.blink = code == 5,
                7 | 27 => self.reverse = code == 7,
                30..=37 => self.foreground = indexed(code - 30),
                40..=47 => self.background = indexed(code - 40),
                90..=97 => self.foreground = indexed(code - 82),
                100..=107 => self.background = indexed(code - 92),
                39 => self.foreground = Self::NORMAL.foreground,
                49 => self.background = Self::NORMAL.background,
                // 58 colours an underline, which has no effect but to use up parameters.
                38 | 48 | 58 => match (code, extended(&mut codes)) {
                    (_, None) => return,
                    (38, Some(color)) => self.foreground = color,
                    (48, Some(color)) => self.background = color,
                    _ => {}
                },
                _ => {}
            }
        }
    }
}

/// Reads `5;index` or `2;red;green;blue`.
fn extended(codes: &mut impl Iterator<Item = u8>) -> Option<Color> {
    match codes.next()? {
        5 => codes.next().map(indexed),
        2 => Some(nearest([codes.next()?, codes.next()?, codes.next()?])),
        _ => None,
    }
}

/// The nearest to one of a terminal's 256 colours.
pub(in crate::text) fn indexed(index: u8) -> Color {
    match index {
        // A terminal has red in bit 0, and a PC has blue there.
        0..16 => Color(index & 0b1010 | (index & 1) << 2 | index >> 2 & 1),
        16..232 => {
            let cube = index - 16;
            let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
            nearest([level(cube / 36), level(cube / 6 % 6), level(cube % 6)])
        }
        232.. => nearest([8 + 10 * (index - 232); 3]),
    }
}

/// The nearest of the 16 standard colours to red, green and blue of 8 bits.
pub(in crate::text) fn nearest(wanted: [u8; 3]) -> Color {
    let (mut best, mut least) = (0, i32::MAX);
    for color in 0..16 {
        let mut distance = 0;
        for (bit, level) in [4, 2, 1].into_iter().zip(wanted) {
            let on = if (Color(color), bit) == (Color::BROWN, 2) { 0x55 } else { 0xAA };
            let shown = if color & bit == 0 { 0 } else { on } + i32::from(color >> 3) * 0x55;
            distance += (shown - i32::from(level)).pow(2);
        }
        if distance < least {
            (best, least) = (color, distance);
        }
    }
    Color(best)
}
