//! The terminal's colours and text styles (SGR), and the attribute bytes that Linux gives them on a
//! colour VGA.

use crate::color::Color;
use crate::text::Attribute;
use crate::text::cell::{BLINK, BRIGHT};
use crate::text::console::pen::Pen;
use crate::text::escape::sgr::{Sgr, SgrColor, Weight};

/// The colours for normal, underlined and dim text. A reset does not change them.
pub(super) struct Scheme {
    pub normal: Attribute,
    pub underline: Color,
    pub dim: Color,
}

impl Scheme {
    pub const NORMAL: Self =
        Self { normal: Attribute::NORMAL, underline: Color::CYAN, dim: Color::DARK_GRAY };
    const ITALIC: Color = Color::GREEN;

    /// The rendition after `CSI 0 m`.
    pub const fn plain(&self) -> Rendition {
        Rendition {
            foreground: self.normal.foreground(),
            background: self.normal.background(),
            weight: Weight::Normal,
            italic: false,
            underline: false,
            blink: false,
            reverse: false,
            pen: Pen::of(self.normal),
        }
    }
}

/// The state that `CSI … m` sets, as Linux keeps it.
#[derive(Clone, Copy)]
pub(super) struct Rendition {
    foreground: Color,
    background: Color,
    weight: Weight,
    italic: bool,
    underline: bool,
    pub blink: bool,
    reverse: bool,
    /// The same state for a surface with full colour. It is updated only on such a surface.
    pub pen: Pen,
}

/// Exchanges the hues of foreground and background. Brightness and blinking stay where they are.
pub(super) fn reversed(Attribute(bits): Attribute) -> Attribute {
    Attribute(bits & (BLINK | BRIGHT) | bits.rotate_left(4) & !(BLINK | BRIGHT))
}

impl Rendition {
    /// The attribute to print in.
    pub fn attribute(&self, scheme: &Scheme, reverse_screen: bool) -> Attribute {
        let foreground = match self {
            Self { italic: true, .. } => Scheme::ITALIC,
            Self { underline: true, .. } => scheme.underline,
            Self { weight: Weight::Dim, .. } => scheme.dim,
            _ => self.foreground,
        };
        let Attribute(bits) = self.attribute_with(foreground, self.reverse != reverse_screen);
        Attribute(if self.weight == Weight::Bold { bits ^ BRIGHT } else { bits })
    }

    /// The attribute to erase with.
    pub fn erase_attribute(&self, reverse_screen: bool) -> Attribute {
        self.attribute_with(self.foreground, reverse_screen)
    }

    fn attribute_with(&self, foreground: Color, reverse: bool) -> Attribute {
        let colors = Attribute::new(foreground, self.background);
        let Attribute(bits) = if reverse { reversed(colors) } else { colors };
        Attribute(if self.blink { bits ^ BLINK } else { bits })
    }

    /// Acts on one request of `ESC [ … m`.
    pub fn apply(&mut self, request: Sgr, scheme: &Scheme) {
        match request {
            Sgr::Reset => *self = scheme.plain(),
            Sgr::Weight(weight) => self.weight = weight,
            Sgr::Italic(on) => self.italic = on,
            Sgr::Underline(on) => self.underline = on,
            Sgr::Blink(on) => self.blink = on,
            Sgr::Reverse(on) => self.reverse = on,
            Sgr::Foreground(color) => match color {
                SgrColor::Default => self.foreground = scheme.normal.foreground(),
                SgrColor::Normal(hue) => self.foreground = hue,
                SgrColor::Bright(hue) => {
                    self.foreground = hue;
                    self.weight = Weight::Bold;
                }
                SgrColor::Indexed(index) => self.set_nearest_foreground(levels_of(index as i32)),
                SgrColor::Rgb(levels) => self.set_nearest_foreground(levels),
            },
            Sgr::Background(color) => {
                self.background = match color {
                    SgrColor::Default => scheme.normal.background(),
                    SgrColor::Normal(hue) | SgrColor::Bright(hue) => hue,
                    SgrColor::Indexed(index) => channels_above(127, levels_of(index as i32)),
                    SgrColor::Rgb(levels) => channels_above(127, levels),
                }
            }
            // Linux treats 98 and 99 as bright colours too, although they name none.
            Sgr::Unknown(98 | 99) => self.weight = Weight::Bold,
            _ => {}
        }
    }

    /// Approximates an RGB colour as Linux does. The hue has the channels above half the strongest
    /// level, and that level decides the weight. The darkest greys become dark grey.
    fn set_nearest_foreground(&mut self, levels: [u8; 3]) {
        let strongest = levels.into_iter().fold(0, u8::max);
        (self.foreground, self.weight) = match (channels_above(strongest / 2, levels), strongest) {
            (Color::LIGHT_GRAY, ..=0x55) => (Color::BLACK, Weight::Bold),
            (hue, ..=0xAA) => (hue, Weight::Normal),
            (hue, _) => (hue, Weight::Bold),
        };
    }
}

/// The colour that has each of red, green and blue whose level is above `limit`.
fn channels_above(limit: u8, levels: [u8; 3]) -> Color {
    let [red, green, blue] = levels.map(|level| u8::from(level > limit));
    Color(red << 2 | green << 1 | blue)
}

/// The RGB levels that Linux gives one of the 256 colours: the VGA's 16, a 6x6x6 cube, and 24
/// greys.
fn levels_of(index: i32) -> [u8; 3] {
    let rgbi = |floor: u8| [1, 2, 4].map(|bit| floor + if index & bit != 0 { 0xAA } else { 0 });
    match index {
        ..8 => rgbi(0),
        8..16 => rgbi(0x55),
        16..232 => {
            let cube = index - 16;
            [cube / 36, cube / 6 % 6, cube % 6].map(|step| (step * 85 / 2) as u8)
        }
        _ => [((index - 232) as u8).wrapping_mul(10).wrapping_add(8); 3],
    }
}
