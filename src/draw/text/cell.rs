//! What a text screen is made of: cells, their colours and places, and the cursor's shape.

use crate::color::Color;

/// A place on the screen, counted in cells from 0 at the top left.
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

    /// One of the first 16 colours on another. Only the low four bits of each count.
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
        Self(self.0 & 0x7F | (blink as u8) << 7)
    }

    /// The same paper, with an ink that shows on it.
    pub(super) const fn with_contrast(self) -> Self {
        Self(self.0 & 0xF0 | if self.0 & 0x70 == 0x70 { 0 } else { 7 })
    }

    /// Without the ink's brightness, for a screen on which bright colours look like dark ones.
    /// Different colours never give invisible text.
    pub(super) const fn in_eight_colors(self, blinks: bool) -> Self {
        let difference = (self.0 ^ (self.0 & !((blinks as u8) << 7)) >> 4) & 15;
        if difference == 8 { self.with_contrast() } else { Self(self.0 & !8) }
    }

    /// The nearest that two inks can show: dark on light if the background is the lighter colour,
    /// and light on dark if not, so that different colours never give invisible text.
    pub(super) const fn monochrome(self, blinks: bool) -> Self {
        let blink = self.0 & (blinks as u8) << 7;
        let colors = match (self.foreground().0, (self.0 ^ blink) >> 4) {
            (ink, paper) if ink == paper => 0x00,
            (0, _) | (1..=6 | 8, 7 | 9..) => 0x70,
            (9.., _) => 0x0F,
            _ => 0x07,
        };
        Self(colors | blink)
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
    /// Two lines under the letters, where a BIOS puts them.
    #[default]
    Underline,
    /// The lower half.
    HalfBlock,
    /// The whole cell.
    Block,
    /// These lines, counted from 0 at the top. Both are kept inside the cell, and `first` is kept
    /// at or above `last`.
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
                let last = bottom - u8::from(height > 8);
                (last.saturating_sub(1), last)
            }
            Self::HalfBlock => (height / 2, bottom),
            Self::Block => (0, bottom),
            Self::Lines { first, last } => (first, last.min(bottom)),
        };
        (first.min(last), last)
    }
}
