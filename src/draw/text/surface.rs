//! What a console asks of the thing that it prints on.

use super::{Attribute, Cell, CursorShape, Error, Position};
use crate::{color::Color, color::Rgb8, font::Font, units::Size};

/// Something that a [`Console`](super::Console) can print on: a [`TextScreen`](super::TextScreen),
/// a [`Canvas`](crate::graphics::Canvas), a [`FramebufferScreen`](super::FramebufferScreen) or a
/// [`VirtualScreen`](super::VirtualScreen).
pub trait Surface: Grid {}

/// How a surface is divided into cells.
#[derive(Clone, Copy, Debug)]
pub struct Layout<'a> {
    /// The font's glyph for a space.
    pub(super) space: u16,
    /// The whole cells on the screen. Neither side is 0.
    pub(super) size: Size,
    /// The rows that the start address can reach, or 0 if it cannot be moved.
    pub(super) memory_rows: u16,
    /// Part of one more row shows below the last.
    pub(super) part_row: bool,
    /// The top attribute bit means blink.
    pub(super) blink: bool,
    pub(super) font: Font<'a>,
}

impl<'a> Layout<'a> {
    /// A screen whose start cannot be moved, and that never blinks.
    pub(super) fn fixed(font: Font<'a>, size: Size) -> Self {
        let space = font.index_or_stand_in(' ');
        Self { font, space, size, memory_rows: 0, part_row: false, blink: false }
    }
}

/// A cursor, with its row counted in memory.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub(super) at: Position,
    pub(super) shape: CursorShape,
}

/// Cells of one attribute, side by side.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    pub(super) at: Position,
    pub(super) len: u16,
    /// A glyph for each cell, or none to erase them.
    pub(super) glyphs: &'a [u16],
    pub(super) attribute: Attribute,
}

impl<'a> Run<'a> {
    pub(super) fn new(at: Position, glyphs: &'a [u16], attribute: Attribute) -> Self {
        Self { at, len: glyphs.len() as u16, glyphs, attribute }
    }

    pub(super) fn blank(at: Position, len: u16, attribute: Attribute) -> Self {
        Self { at, len, glyphs: &[], attribute }
    }

    pub(super) fn glyph(&self, step: usize, layout: &Layout<'_>) -> u16 {
        self.glyphs.get(step).copied().unwrap_or(layout.space)
    }
}

/// What becomes of the text on a surface when its font changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OldText {
    /// The cells that both screens have, from the top left, show the same characters.
    Keep,
    /// The console will draw every cell anew.
    Discard,
}

/// What is behind a surface.
#[cfg(feature = "global")]
pub(crate) enum Device<'a> {
    Card(crate::card::Driver<'a>),
    Framebuffer,
    /// The console is in memory, and hidden.
    None,
}

/// What one of the 16 colours looks like until it is changed.
pub(super) fn standard_color(color: Color) -> Rgb8 {
    crate::mode::Palette::Cga.color(color.0 & 7 | (color.0 & 8) << 1).to_rgb8()
}

/// Video memory as rows of cells. Rows count from the start of memory, not of the screen.
///
/// The global console's vtable links each method, so what it does not need is `Self: Sized`.
pub trait Grid {
    /// What the surface shows its cells on.
    #[cfg(feature = "global")]
    fn device(&mut self) -> Device<'_>;

    /// Forgets what was changed or half drawn, for a panic screen that has no card to reset.
    #[cfg(feature = "global")]
    fn recover(&mut self) {}

    /// Readies the surface for a console, and tells where its cursor is.
    fn open(&mut self) -> (Layout<'static>, Position)
    where
        Self: Sized;

    /// The columns and rows that there would be in `font`.
    fn size_in(&mut self, now: &Layout<'_>, font: &Font<'_>) -> Result<Size, Error>
    where
        Self: Sized;

    /// Starts to use `font`. After an error nothing has changed.
    fn use_font<'a>(
        &mut self,
        now: &Layout<'_>,
        font: Font<'a>,
        text: OldText,
    ) -> Result<Layout<'a>, Error>
    where
        Self: Sized;

    /// The font for a console that has none of its own, once another has loaded one.
    fn default_font(&mut self) -> Font<'static>
    where
        Self: Sized;

    /// If other code has changed the card's mode, readies the surface again as [`open`](Self::open)
    /// does. `has_own_font` says that the font of `now` is to stay if it can.
    fn follow_card<'a>(
        &mut self,
        _now: &Layout<'a>,
        _has_own_font: bool,
    ) -> Option<(Layout<'a>, Position)> {
        None
    }

    /// The size that [`follow_card`](Self::follow_card) would give, if it would give any.
    fn size_on_card(&self, _now: &Layout<'_>, _has_own_font: bool) -> Option<Size> {
        None
    }

    /// Gives the top attribute bit its meaning, and tells whether that is now blink.
    fn use_blink(&mut self, _blink: bool) -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Changes what one of the 16 colours looks like, if the surface has that many.
    fn set_color(&mut self, color: Color, looks: Rgb8)
    where
        Self: Sized;

    /// Copies `len` cells from one row to the same or another. The two may overlap.
    fn copy_cells(&mut self, layout: &Layout<'_>, from: Position, to: Position, len: u16)
    where
        Self: Sized;

    /// The cell at `at`, if the surface can tell.
    fn cell(&mut self, _at: Position) -> Option<Cell> {
        None
    }

    /// For a surface that has only pixels: the cell that those at `at` look like. It is slow.
    fn cell_from_pixels(&mut self, _layout: &Layout<'_>, _at: Position) -> Option<Cell> {
        None
    }

    /// Draws a run, which fits in its row.
    fn draw(&mut self, layout: &Layout<'_>, run: &Run<'_>);

    /// Copies a row.
    fn copy_row(&mut self, layout: &Layout<'_>, from: u16, to: u16);

    /// Starts the picture at row `top`.
    fn show_from(&mut self, layout: &Layout<'_>, top: u16);

    /// Starts again from the first row of memory after this many rows of the screen.
    fn split_after(&mut self, layout: &Layout<'_>, rows: Option<u16>);

    /// Shows the cursor, or shows none.
    fn place_cursor(&mut self, layout: &Layout<'_>, cursor: Option<&Cursor>);

    /// Shows what has been drawn, if the surface holds that back. Placing the cursor does so too.
    fn present(&mut self, _layout: &Layout<'_>) {}

    /// Takes the cursor out of memory, if that is where it was drawn.
    fn lift_cursor(&mut self, _layout: &Layout<'_>, _cursor: Cursor) {}
}
