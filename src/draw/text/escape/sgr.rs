//! Decodes SGR (Select Graphic Rendition, `ESC [ … m`): the parameters that set colours and styles.

use crate::color::Color;

/// A colour as a sequence names it.
#[derive(Clone, Copy)]
pub(in crate::draw::text) enum SgrColor {
    Default,
    /// One of the first eight colours.
    Normal(Color),
    /// The bright form of one of the first eight colours.
    Bright(Color),
    /// One of xterm's 256 colours.
    Indexed(u32),
    /// Levels of red, green and blue.
    Rgb([u8; 3]),
}

#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::draw::text) enum Weight {
    Dim,
    Normal,
    Bold,
}

/// One request in an SGR sequence, such as the `1` or the `38;5;9` in `ESC [ 1;38;5;9 m`.
#[derive(Clone, Copy)]
pub(in crate::draw::text) enum Sgr {
    Reset,
    Weight(Weight),
    Italic(bool),
    Underline(bool),
    Blink(bool),
    Reverse(bool),
    Strike(bool),
    Foreground(SgrColor),
    Background(SgrColor),
    /// Follow this with [`Requests::take_color`]. Linux does not know this code, and reads the
    /// colour's parameters as further requests.
    UnderlineColor,
    /// Back to the character set that `SO` or `SI` chose.
    PrimaryFont,
    /// Code page 437, in which most controls are glyphs. With `upper_half`, each byte is printed as
    /// if its top bit were set.
    AlternateFont {
        upper_half: bool,
    },
    Unknown(u32),
}

/// Iterates over the [`Sgr`] requests in the parameters of one sequence.
pub(in crate::draw::text) struct Requests<'a>(pub &'a [u32]);

impl Requests<'_> {
    /// Consumes `5;`index or `2;`r`;`g`;`b. Otherwise it consumes one parameter, as Linux does.
    pub fn take_color(&mut self) -> Option<SgrColor> {
        let (color, rest) = match self.0 {
            [5, index, rest @ ..] => (Some(SgrColor::Indexed(*index)), rest),
            [2, red, green, blue, rest @ ..] => {
                (Some(SgrColor::Rgb([*red as u8, *green as u8, *blue as u8])), rest)
            }
            [_, rest @ ..] => (None, rest),
            [] => return None,
        };
        self.0 = rest;
        color
    }
}

impl Iterator for Requests<'_> {
    type Item = Sgr;

    fn next(&mut self) -> Option<Sgr> {
        let (&code, rest) = self.0.split_first()?;
        self.0 = rest;
        let ansi = |index: u32| from_ansi(index as u8);
        Some(match code {
            0 => Sgr::Reset,
            1 => Sgr::Weight(Weight::Bold),
            2 => Sgr::Weight(Weight::Dim),
            3 => Sgr::Italic(true),
            4 | 21 => Sgr::Underline(true),
            5 => Sgr::Blink(true),
            7 => Sgr::Reverse(true),
            9 => Sgr::Strike(true),
            10 => Sgr::PrimaryFont,
            11 => Sgr::AlternateFont { upper_half: false },
            12 => Sgr::AlternateFont { upper_half: true },
            22 => Sgr::Weight(Weight::Normal),
            23 => Sgr::Italic(false),
            24 => Sgr::Underline(false),
            25 => Sgr::Blink(false),
            27 => Sgr::Reverse(false),
            29 => Sgr::Strike(false),
            30..=37 => Sgr::Foreground(SgrColor::Normal(ansi(code - 30))),
            38 => self.take_color().map_or(Sgr::Unknown(code), Sgr::Foreground),
            39 => Sgr::Foreground(SgrColor::Default),
            40..=47 => Sgr::Background(SgrColor::Normal(ansi(code - 40))),
            48 => self.take_color().map_or(Sgr::Unknown(code), Sgr::Background),
            49 => Sgr::Background(SgrColor::Default),
            58 => Sgr::UnderlineColor,
            90..=97 => Sgr::Foreground(SgrColor::Bright(ansi(code - 90))),
            100..=107 => Sgr::Background(SgrColor::Bright(ansi(code - 100))),
            _ => Sgr::Unknown(code),
        })
    }
}

/// Converts one of the 16 ANSI colours, which have red in bit 0 and blue in bit 2, to a PC colour,
/// which has them the other way round.
pub(in crate::draw::text) const fn from_ansi(index: u8) -> Color {
    let (red, blue, bright_and_green) = (index & 1, index >> 2 & 1, index & 0b1010);
    Color(bright_and_green | red << 2 | blue)
}
