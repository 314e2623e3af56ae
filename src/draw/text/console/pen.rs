//! A console's current colours and text styles, and how they become an attribute byte or a
//! full-colour style.

use crate::color::{Color, Rgb8};
use crate::text::escape::sgr::{Requests, Sgr, SgrColor, Weight, from_ansi};
use crate::text::style::{Effects, FullColor, Style};
use crate::text::{Attribute, cell::BRIGHT, surface::standard_color};

/// One of the 16 colours, possibly as an approximation of an RGB colour.
#[derive(Clone, Copy, Debug, Eq)]
pub(in crate::draw::text) struct PenColor {
    pub color: Color,
    /// The requested colour, if `color` only approximates it.
    wanted: Option<Rgb8>,
    /// It was requested as RGB, so in full colour it does not follow the palette.
    is_rgb: bool,
}

/// Whether two colours look the same with the standard palette.
impl PartialEq for PenColor {
    fn eq(&self, other: &Self) -> bool {
        self.color == other.color && self.wanted == other.wanted
    }
}

impl PenColor {
    pub const fn of(color: Color) -> Self {
        Self { color: Color(color.0 & 15), wanted: None, is_rgb: false }
    }

    /// The nearest match for one of xterm's 256 colours: 16 standard ones, a 6x6x6 cube, and 24
    /// greys.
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
        Self { color, wanted: (standard_color(color) != wanted).then_some(wanted), is_rgb: true }
    }

    fn from_sgr(color: SgrColor, default: Self) -> Self {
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

    fn to_full(self) -> FullColor {
        match self.is_rgb {
            true => FullColor::Rgb(self.wanted.unwrap_or_else(|| standard_color(self.color))),
            false => FullColor::Palette(self.color),
        }
    }

    /// The attribute for this colour on `background`. A blinking screen has no bright backgrounds.
    /// If two different colours would become the same one, the foreground's brightness is flipped.
    fn attribute_on(self, background: Self, screen_blinks: bool) -> Attribute {
        let behind =
            if screen_blinks { Color(background.color.0 & !BRIGHT) } else { background.color };
        let would_vanish = self.color == behind && self != background;
        Attribute::new(if would_vanish { Color(self.color.0 ^ BRIGHT) } else { self.color }, behind)
    }
}

/// The state that `ESC [ … m` sets.
#[derive(Clone, Copy, Debug)]
pub(in crate::draw::text) struct Pen {
    pub foreground: PenColor,
    pub background: PenColor,
    pub bold: bool,
    pub blink: bool,
    pub reverse: bool,
    /// Kept only for a surface with full colour.
    pub effects: Effects,
}

impl Pen {
    pub const NORMAL: Self = Self::of(Attribute::NORMAL);

    pub const fn new(foreground: PenColor, background: PenColor) -> Self {
        Self {
            foreground,
            background,
            bold: false,
            blink: false,
            reverse: false,
            effects: Effects::NONE,
        }
    }

    /// The plain pen with the colours of `attribute`.
    pub const fn of(attribute: Attribute) -> Self {
        Self::new(PenColor::of(attribute.foreground()), PenColor::of(attribute.background()))
    }

    /// The attribute to print with. `screen_blinks` says whether the top bit means blink.
    pub fn attribute(&self, screen_blinks: bool) -> Attribute {
        let (mut foreground, mut background) = (self.foreground, self.background);
        if self.reverse {
            core::mem::swap(&mut foreground, &mut background);
        }
        if self.bold {
            foreground = foreground.bright();
        }
        let colors = foreground.attribute_on(background, screen_blinks);
        if screen_blinks { colors.with_blink(self.blink) } else { colors }
    }

    /// The attribute to erase with: the colours alone.
    pub fn erase_attribute(&self, screen_blinks: bool) -> Attribute {
        self.foreground.attribute_on(self.background, screen_blinks)
    }

    /// The style to print with in full colour. `attribute` is its 16-colour equivalent. As in
    /// xterm, bold also brightens a palette colour. Blinking brightens the background.
    pub fn style(&self, attribute: Attribute) -> Style {
        let (foreground, background) = (self.foreground.to_full(), self.background.to_full());
        let foreground = if self.bold { foreground.bright() } else { foreground };
        let background = if self.blink { background.bright() } else { background };
        let style = Style::new(attribute, foreground, background, self.effects);
        if self.reverse { style.reversed(attribute) } else { style }
    }

    /// The style to erase with in full colour.
    pub fn erase_style(&self, attribute: Attribute) -> Style {
        Style::new(attribute, self.foreground.to_full(), self.background.to_full(), Effects::NONE)
    }

    /// Updates `effects` from the parameters of `ESC [ … m`. This is separate from
    /// [`apply_sgr`](Self::apply_sgr) so that a kernel in a text mode does not link it.
    pub fn apply_sgr_effects(&mut self, parameters: &[u32]) {
        let mut requests = Requests(parameters);
        while let Some(request) = requests.next() {
            match request {
                Sgr::UnderlineColor => _ = requests.take_color(),
                _ => self.effects = self.effects.after(request),
            }
        }
    }

    /// Acts on the parameters of `ESC [ … m`. `normal` has the default colours.
    pub fn apply_sgr(&mut self, parameters: &[u32], normal: Attribute) {
        let normal = Self::of(normal);
        let mut requests = Requests(parameters);
        while let Some(request) = requests.next() {
            match request {
                Sgr::Reset => *self = normal,
                Sgr::Weight(Weight::Bold) => self.bold = true,
                Sgr::Weight(Weight::Normal) => self.bold = false,
                Sgr::Blink(on) => self.blink = on,
                Sgr::Reverse(on) => self.reverse = on,
                Sgr::Foreground(color) => {
                    self.foreground = PenColor::from_sgr(color, normal.foreground);
                }
                Sgr::Background(color) => {
                    self.background = PenColor::from_sgr(color, normal.background);
                }
                // An underline always has the text's colour, so skip the colour's parameters.
                Sgr::UnderlineColor => _ = requests.take_color(),
                _ => {}
            }
        }
    }
}
