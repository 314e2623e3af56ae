//! How text looks (SGR), in the attributes that Linux gives it on a colour VGA.

use crate::color::Color;
use crate::text::{Attribute, console::pen::from_ansi};

const BRIGHT: u8 = 0x08;
const BLINK: u8 = 0x80;

/// The colours that stand for kinds of text. A reset leaves them as they are.
pub(super) struct Scheme {
    pub normal: Attribute,
    pub underline: Color,
    pub dim: Color,
}

impl Scheme {
    pub const NORMAL: Self =
        Self { normal: Attribute::NORMAL, underline: Color::CYAN, dim: Color::DARK_GRAY };
    const ITALIC: Color = Color::GREEN;

    pub const fn plain(&self) -> Rendition {
        Rendition {
            ink: self.normal.foreground(),
            paper: self.normal.background(),
            weight: Weight::Normal,
            italic: false,
            underline: false,
            blink: false,
            reverse: false,
        }
    }
}

#[derive(Clone, Copy, PartialEq, Eq)]
enum Weight {
    Dim,
    Normal,
    Bold,
}

#[derive(Clone, Copy)]
pub(super) struct Rendition {
    ink: Color,
    paper: Color,
    weight: Weight,
    italic: bool,
    underline: bool,
    pub blink: bool,
    reverse: bool,
}

/// Exchanges the hues of ink and paper. Brightness and blinking stay where they are.
pub(super) fn reversed(Attribute(bits): Attribute) -> Attribute {
    Attribute(bits & (BLINK | BRIGHT) | bits.rotate_left(4) & !(BLINK | BRIGHT))
}

impl Rendition {
    /// The attribute to print in.
    pub fn attribute(&self, scheme: &Scheme, reverse_screen: bool) -> Attribute {
        let ink = match self {
            Self { italic: true, .. } => Scheme::ITALIC,
            Self { underline: true, .. } => scheme.underline,
            Self { weight: Weight::Dim, .. } => scheme.dim,
            _ => self.ink,
        };
        let Attribute(bits) = self.in_ink(ink, self.reverse != reverse_screen);
        Attribute(if self.weight == Weight::Bold { bits ^ BRIGHT } else { bits })
    }

    /// The attribute to erase with.
    pub fn eraser(&self, reverse_screen: bool) -> Attribute {
        self.in_ink(self.ink, reverse_screen)
    }

    fn in_ink(&self, ink: Color, reverse: bool) -> Attribute {
        let colors = Attribute::new(ink, self.paper);
        let Attribute(bits) = if reverse { reversed(colors) } else { colors };
        Attribute(if self.blink { bits ^ BLINK } else { bits })
    }

    /// Acts on one parameter of `CSI m`, and takes from `rest` those that belong to it.
    pub fn select(&mut self, code: u32, rest: &mut &[u32], scheme: &Scheme) {
        let hue = from_ansi((code % 10) as u8);
        match code {
            0 => *self = scheme.plain(),
            1 => self.weight = Weight::Bold,
            2 => self.weight = Weight::Dim,
            22 => self.weight = Weight::Normal,
            3 | 23 => self.italic = code == 3,
            4 | 21 | 24 => self.underline = code != 24,
            5 | 25 => self.blink = code == 5,
            7 | 27 => self.reverse = code == 7,
            30..=37 => self.ink = hue,
            90..=97 => (self.ink, self.weight) = (hue, Weight::Bold),
            40..=47 | 100..=107 => self.paper = hue,
            39 => self.ink = scheme.normal.foreground(),
            49 => self.paper = scheme.normal.background(),
            38 => take_levels(rest).into_iter().for_each(|levels| self.ink_like(levels)),
            48 => take_levels(rest)
                .into_iter()
                .for_each(|levels| self.paper = guns_above(127, levels)),
            // Linux takes these for bright colours too, though they name none.
            98 | 99 => self.weight = Weight::Bold,
            _ => {}
        }
    }

    /// The hue comes from the guns with more than half the strongest's level, and the weight from
    /// that level. The darkest greys become dark grey.
    fn ink_like(&mut self, levels: [u8; 3]) {
        let strongest = levels.into_iter().fold(0, u8::max);
        (self.ink, self.weight) = match (guns_above(strongest / 2, levels), strongest) {
            (Color::LIGHT_GRAY, ..=0x55) => (Color::BLACK, Weight::Bold),
            (hue, ..=0xAA) => (hue, Weight::Normal),
            (hue, _) => (hue, Weight::Bold),
        };
    }
}

fn guns_above(limit: u8, levels: [u8; 3]) -> Color {
    Color(levels.into_iter().fold(0, |guns, level| guns << 1 | u8::from(level > limit)))
}

/// Red, green and blue from `5;`index or `2;`r`;`g`;`b. Of anything else, one parameter is taken.
fn take_levels(parameters: &mut &[u32]) -> Option<[u8; 3]> {
    let levels;
    (levels, *parameters) = match **parameters {
        [5, index, ref rest @ ..] => (Some(levels_of(index as i32)), rest),
        [2, red, green, blue, ref rest @ ..] => {
            (Some([red, green, blue].map(|each| each as u8)), rest)
        }
        [_, ref rest @ ..] => (None, rest),
        [] => return None,
    };
    levels
}

/// One of 256 colours, on Linux's scales: 16 as on a VGA, an even cube of 6 levels, and 24 greys.
fn levels_of(index: i32) -> [u8; 3] {
    let rgbi = |floor: u8| [1, 2, 4].map(|gun| floor + if index & gun != 0 { 0xAA } else { 0 });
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
