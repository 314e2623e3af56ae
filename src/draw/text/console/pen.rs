//! The colours that `write!` prints in.

use crate::color::{Color, Rgb8};
use crate::text::escape::sgr::{Requests, Sgr, SgrColor, Weight, from_ansi};
use crate::text::{Attribute, surface::standard_color};

/// The bit that makes one of the first eight colours bright.
const BRIGHT: u8 = 0x08;

/// One of the 16 colours, which may be only the nearest to what was asked for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(in crate::draw::text) struct Shade {
    pub color: Color,
    /// What was asked for, if `color` is not exactly that.
    wanted: Option<Rgb8>,
}

impl Shade {
    pub const fn of(color: Color) -> Self {
        Self { color: Color(color.0 & 15), wanted: None }
    }

    /// The nearest to one of xterm's 256 colours: the 16, a cube of 6 levels a side, and 24 greys.
    pub fn indexed(index: u8) -> Self {
        match index {
            0..16 => Self::of(from_ansi(index)),
            16..232 => {
                let cube = index - 16;
                let level = |step: u8| if step == 0 { 0 } else { 55 + 40 * step };
                Self::nearest(Rgb8::new(level(cube / 36), level(cube / 6 % 6), level(cube % 6)))
            }
            232.. => {
                let grey = 8 + 10 * (index - 232);
                Self::nearest(Rgb8::new(grey, grey, grey))
            }
        }
    }

    /// The nearest of the 16 standard colours.
    pub fn nearest(wanted: Rgb8) -> Self {
        let distance = |color: &Color| {
            let Rgb8 { red, green, blue } = standard_color(*color);
            let squared = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
            squared(red, wanted.red) + squared(green, wanted.green) + squared(blue, wanted.blue)
        };
        let color = (0..16).map(Color).min_by_key(distance).unwrap_or(Color::BLACK);
        Self { color, wanted: (standard_color(color) != wanted).then_some(wanted) }
    }

    fn named(color: SgrColor, default: Self) -> Self {
        match color {
            SgrColor::Default => default,
            SgrColor::Normal(color) => Self::of(color),
            SgrColor::Bright(color) => Self::of(color).bright(),
            SgrColor::Indexed(index) => Self::indexed(index as u8),
            SgrColor::Rgb([red, green, blue]) => Self::nearest(Rgb8::new(red, green, blue)),
        }
    }

    fn bright(self) -> Self {
        Self { color: Color(self.color.0 | BRIGHT), ..self }
    }

    /// The attribute for this on `background`. A screen that blinks has no bright backgrounds.
    /// If two different shades fall to one colour, the foreground's brightness keeps them apart.
    fn on(self, background: Self, screen_blinks: bool) -> Attribute {
        let behind =
            if screen_blinks { Color(background.color.0 & !BRIGHT) } else { background.color };
        let would_vanish = self.color == behind && self != background;
        Attribute::new(if would_vanish { Color(self.color.0 ^ BRIGHT) } else { self.color }, behind)
    }
}

#[derive(Clone, Copy, Debug)]
pub(in crate::draw::text) struct Pen {
    pub foreground: Shade,
    pub background: Shade,
    pub bold: bool,
    pub blink: bool,
    pub reverse: bool,
}

impl Pen {
    pub const NORMAL: Self = Self::new(Shade::of(Color::LIGHT_GRAY), Shade::of(Color::BLACK));

    pub const fn new(foreground: Shade, background: Shade) -> Self {
        Self { foreground, background, bold: false, blink: false, reverse: false }
    }

    /// The attribute to print in. `screen_blinks` says that its top bit means blink.
    pub fn attribute(&self, screen_blinks: bool) -> Attribute {
        let (mut foreground, mut background) = (self.foreground, self.background);
        if self.reverse {
            core::mem::swap(&mut foreground, &mut background);
        }
        if self.bold {
            foreground = foreground.bright();
        }
        let colors = foreground.on(background, screen_blinks);
        if screen_blinks { colors.with_blink(self.blink) } else { colors }
    }

    /// The attribute to erase with: the colours alone.
    pub fn eraser(&self, screen_blinks: bool) -> Attribute {
        self.foreground.on(self.background, screen_blinks)
    }

    /// Acts on the parameters of `ESC [ … m`.
    pub fn select(&mut self, parameters: &[u32]) {
        let mut requests = Requests(parameters);
        while let Some(request) = requests.next() {
            match request {
                Sgr::Reset => *self = Self::NORMAL,
                Sgr::Weight(Weight::Bold) => self.bold = true,
                Sgr::Weight(Weight::Normal) => self.bold = false,
                Sgr::Blink(on) => self.blink = on,
                Sgr::Reverse(on) => self.reverse = on,
                Sgr::Foreground(color) => {
                    self.foreground = Shade::named(color, Self::NORMAL.foreground);
                }
                Sgr::Background(color) => {
                    self.background = Shade::named(color, Self::NORMAL.background);
                }
                // No underline is shown, so its colour is skipped.
                Sgr::UnderlineColor => _ = requests.take_color(),
                _ => {}
            }
        }
    }
}
