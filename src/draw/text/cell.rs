//! The basic types of a text screen: positions, attributes, cells and cursor shapes.

use crate::color::Color;

/// The attribute bit that makes the foreground bright.
pub(super) const BRIGHT: u8 = 0x08;
/// The attribute bit that means blink, or a bright background if blinking is off.
pub(super) const BLINK: u8 = 0x80;

/// A position on the screen, counted in cells from 0 at the top left.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Position {
    /// Cells from the left.
    pub column: u16,
    /// Cells from the top.
    pub row: u16,
}

impl Position {
    /// The cell at `column` of `row`.
    pub const fn new(column: u16, row: u16) -> Self {
        Self { column, row }
    }
}

/// The colours of a cell, as video memory holds them.
///
/// The top bit has two meanings. It brightens the background, or, after
/// [`set_blink(true)`](super::TextScreen::set_blink), it makes the character blink.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Attribute(pub u8);

impl Attribute {
    /// Light grey on black.
    pub const NORMAL: Self = Self::new(Color::LIGHT_GRAY, Color::BLACK);

    /// An attribute of two of the first 16 colours. Only the low four bits of each are used.
    pub const fn new(foreground: Color, background: Color) -> Self {
        Self(background.0 << 4 | foreground.0 & 15)
    }

    /// The colour of the character, and of the cursor.
    pub const fn foreground(self) -> Color {
        Color(self.0 & 15)
    }

    /// The colour behind the character, while blinking is off.
    pub const fn background(self) -> Color {
        Color(self.0 >> 4)
    }

    /// The same colours with the top bit set or cleared, for a screen on which blinking is on.
    pub const fn with_blink(self, blink: bool) -> Self {
        Self(if blink { self.0 | BLINK } else { self.0 & !BLINK })
    }

    /// Keeps the background, and sets a foreground that shows on it: black or light grey.
    pub(super) const fn with_contrast(self) -> Self {
        let is_light = matches!(self.background(), Color::LIGHT_GRAY | Color::WHITE);
        Self::new(if is_light { Color::BLACK } else { Color::LIGHT_GRAY }, self.background())
    }

    /// The background that shows, given whether the top bit means blink.
    const fn shown_background(self, blinks: bool) -> Color {
        if blinks { self.with_blink(false).background() } else { self.background() }
    }

    /// Drops the foreground's brightness, for a 512-glyph font, which uses that bit to select a
    /// glyph. Text that differed from its background only in brightness stays visible.
    pub(super) const fn in_eight_colors(self, blinks: bool) -> Self {
        let would_vanish = self.foreground().0 ^ self.shown_background(blinks).0 == BRIGHT;
        if would_vanish { self.with_contrast() } else { Self(self.0 & !BRIGHT) }
    }

    /// The nearest monochrome attribute: reverse video if the background is the lighter colour, and
    /// normal or bright text if not. Two different colours never give invisible text.
    pub(super) const fn monochrome(self, blinks: bool) -> Self {
        let colors = match (self.foreground().0, self.shown_background(blinks).0) {
            (foreground, background) if foreground == background => {
                Self::new(Color::BLACK, Color::BLACK)
            }
            // Black on any colour, or a dark colour on a light one.
            (0, _) | (1..=6 | 8, 7 | 9..) => Self::new(Color::BLACK, Color::LIGHT_GRAY),
            // A bright foreground.
            (9.., _) => Self::new(Color::WHITE, Color::BLACK),
            _ => Self::NORMAL,
        };
        colors.with_blink(blinks && self.0 & BLINK != 0)
    }
}

impl Default for Attribute {
    fn default() -> Self {
        Self::NORMAL
    }
}

/// A glyph and its colours.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Cell {
    /// The glyph's index in the font: see [`Font::index_of`](crate::font::Font::index_of).
    pub glyph: u16,
    /// Its colours.
    pub attribute: Attribute,
}

impl Cell {
    /// A space, in light grey on black.
    pub const BLANK: Self = Self::new(b' ' as u16, Attribute::NORMAL);

    /// The cell that shows `glyph` in these colours.
    pub const fn new(glyph: u16, attribute: Attribute) -> Self {
        Self { glyph, attribute }
    }
}

impl Default for Cell {
    fn default() -> Self {
        Self::BLANK
    }
}

/// Which scan lines of its cell the cursor covers.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum CursorShape {
    /// Two scan lines under the letters, where a BIOS puts them.
    #[default]
    Underline,
    /// The lower half.
    HalfBlock,
    /// The whole cell.
    Block,
    /// A range of scan lines, counted from 0 at the top. Both ends are clamped to the cell, and
    /// `first` is clamped to `last`.
    Lines {
        /// The cursor's top line.
        first: u8,
        /// The cursor's bottom line.
        last: u8,
    },
}

impl CursorShape {
    /// The first and last line, in a cell of `height` lines.
    pub(super) fn lines(self, height: u8) -> (u8, u8) {
        let bottom = height.saturating_sub(1);
        let (first, last) = match self {
            Self::Underline => {
                let last = if height > 8 { bottom - 1 } else { bottom };
                (last.saturating_sub(1), last)
            }
            Self::HalfBlock => (height / 2, bottom),
            Self::Block => (0, bottom),
            Self::Lines { first, last } => (first, last.min(bottom)),
        };
        (first.min(last), last)
    }
}
