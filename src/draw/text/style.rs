//! How a cell looks in full colour: [`Style`] inside a console, and [`RgbCell`] in the user's
//! buffers.

use super::escape::sgr::{Sgr, Weight};
use super::{Attribute, Cell, cell::BRIGHT};
use crate::color::{Color, Rgb8};

/// A foreground or a background on a surface that has every colour.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FullColor {
    /// One of the 16 colours, which a program may redefine.
    Palette(Color),
    Rgb(Rgb8),
}

impl FullColor {
    /// The bright form of a palette colour. An RGB colour stays as it is.
    pub fn bright(self) -> Self {
        match self {
            Self::Palette(color) => Self::Palette(Color(color.0 | BRIGHT)),
            rgb => rgb,
        }
    }
}

/// A set of changes to a glyph that an attribute byte cannot express.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Effects(u8);

impl Effects {
    pub const NONE: Self = Self(0);
    pub const BOLD: Self = Self(1);
    pub const DIM: Self = Self(1 << 1);
    pub const ITALIC: Self = Self(1 << 2);
    pub const UNDERLINE: Self = Self(1 << 3);
    pub const STRIKE: Self = Self(1 << 4);

    pub const fn has(self, effect: Self) -> bool {
        self.0 & effect.0 != 0
    }

    pub const fn with(self, effect: Self, on: bool) -> Self {
        Self(if on { self.0 | effect.0 } else { self.0 & !effect.0 })
    }

    /// The effects after one request of `ESC [ … m`.
    pub fn after(self, request: Sgr) -> Self {
        match request {
            Sgr::Reset => Self::NONE,
            Sgr::Weight(Weight::Bold) => self.with(Self::BOLD, true),
            Sgr::Weight(Weight::Dim) => self.with(Self::DIM, true),
            Sgr::Weight(Weight::Normal) => self.with(Self::BOLD, false).with(Self::DIM, false),
            Sgr::Italic(on) => self.with(Self::ITALIC, on),
            Sgr::Underline(on) => self.with(Self::UNDERLINE, on),
            Sgr::Strike(on) => self.with(Self::STRIKE, on),
            _ => self,
        }
    }
}

/// How a cell looks: an attribute for surfaces with 16 colours, plus the colours and effects that a
/// full-colour surface shows instead.
///
/// It is one `u64`, so that a console in a text mode passes it around as cheaply as the attribute
/// alone. A style that adds nothing to its attribute has 0 in all other bits, which is why palette
/// colours are stored XORed.
///
/// | Bits | Hold |
/// | --- | --- |
/// | 0 to 7 | The attribute |
/// | 8 to 31 | The foreground: RGB, or a palette colour XORed with the attribute's |
/// | 32 to 55 | The background, likewise |
/// | 56, 57 | Whether the foreground is RGB, and whether the background is |
/// | 58 to 62 | The effects |
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
pub(crate) struct Style(u64);

/// The position of the foreground or the background in a [`Style`], and the bit that marks it as
/// RGB.
struct Field {
    shift: u32,
    is_rgb: u64,
}

const FOREGROUND: Field = Field { shift: 8, is_rgb: 1 << 56 };
const BACKGROUND: Field = Field { shift: 32, is_rgb: 1 << 57 };
const EFFECTS_SHIFT: u32 = 58;

impl Field {
    #[inline]
    fn encode(self, color: FullColor, in_attribute: Color) -> u64 {
        match color {
            FullColor::Palette(color) => u64::from(color.0 ^ in_attribute.0) << self.shift,
            FullColor::Rgb(Rgb8 { red, green, blue }) => {
                u64::from(u32::from_le_bytes([blue, green, red, 0])) << self.shift | self.is_rgb
            }
        }
    }

    #[inline]
    fn decode(self, Style(bits): Style, in_attribute: Color) -> FullColor {
        let value = (bits >> self.shift) as u32;
        match bits & self.is_rgb {
            0 => FullColor::Palette(Color(value as u8 ^ in_attribute.0)),
            _ => FullColor::Rgb(Rgb8::hex(value)),
        }
    }
}

impl Style {
    pub(super) const NORMAL: Self = Self::of(Attribute::NORMAL);

    /// The style that shows what `attribute` says.
    pub(super) const fn of(attribute: Attribute) -> Self {
        Self(attribute.0 as u64)
    }

    pub(super) fn new(
        attribute: Attribute,
        foreground: FullColor,
        background: FullColor,
        effects: Effects,
    ) -> Self {
        let colors = FOREGROUND.encode(foreground, attribute.foreground())
            | BACKGROUND.encode(background, attribute.background());
        Self(u64::from(attribute.0) | colors | u64::from(effects.0) << EFFECTS_SHIFT)
    }

    pub(super) const fn attribute(self) -> Attribute {
        Attribute(self.0 as u8)
    }

    pub(super) fn foreground(self) -> FullColor {
        FOREGROUND.decode(self, self.attribute().foreground())
    }

    pub(super) fn background(self) -> FullColor {
        BACKGROUND.decode(self, self.attribute().background())
    }

    pub(super) fn effects(self) -> Effects {
        Effects((self.0 >> EFFECTS_SHIFT) as u8)
    }

    /// The style with its two full colours exchanged, and with `attribute`.
    pub(super) fn reversed(self, attribute: Attribute) -> Self {
        Self::new(attribute, self.background(), self.foreground(), self.effects())
    }

    pub(super) const fn to_words(self) -> [u32; 2] {
        [self.0 as u32, (self.0 >> 32) as u32]
    }

    pub(super) const fn from_words([low, high]: [u32; 2]) -> Self {
        Self(low as u64 | (high as u64) << 32)
    }
}

/// A [`Cell`] that also holds 24-bit colours, bold, underline and the other styles, in 10 bytes.
///
/// Use it in place of `Cell` for the scrollback, virtual terminals and alternate screen of a
/// console on a framebuffer. A buffer of `Cell`s keeps only what a text mode would show.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct RgbCell {
    pub(super) glyph: u16,
    /// A [`Style`], as bytes so that the cell needs no padding.
    style: [u8; 8],
}

impl RgbCell {
    /// A space, in light grey on black.
    pub const BLANK: Self = Self::new(Cell::BLANK.glyph, Style::NORMAL);

    pub(super) const fn new(glyph: u16, style: Style) -> Self {
        Self { glyph, style: style.0.to_ne_bytes() }
    }

    pub(super) const fn style(self) -> Style {
        Style(u64::from_ne_bytes(self.style))
    }

    pub(super) const fn with_glyph(self, glyph: u16) -> Self {
        Self { glyph, ..self }
    }
}

impl Default for RgbCell {
    fn default() -> Self {
        Self::BLANK
    }
}

impl From<Cell> for RgbCell {
    #[inline]
    fn from(cell: Cell) -> Self {
        Self::new(cell.glyph, Style::of(cell.attribute))
    }
}

impl From<RgbCell> for Cell {
    /// The cell as a text mode shows it.
    #[inline]
    fn from(cell: RgbCell) -> Self {
        Self::new(cell.glyph, cell.style().attribute())
    }
}
