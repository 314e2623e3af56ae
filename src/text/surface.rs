//! What a console asks of the thing that it prints on.

use super::{Attribute, Cell, CursorShape, Error, Position};
use crate::{font::Font, units::Size};

/// Something that a [`Console`](super::Console) can print on: a [`TextScreen`](super::TextScreen)
/// or a [`Canvas`](crate::graphics::Canvas).
pub trait Surface: Grid {}

/// How a surface is divided into cells.
#[derive(Clone, Copy, Debug)]
pub struct Layout<'a> {
    pub(super) font: Font<'a>,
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

/// Video memory as rows of cells. Rows count from the start of memory, not of the screen.
///
/// The global console's vtable links each method, so what it does not need is `Self: Sized`.
pub trait Grid {
    /// The card behind the surface.
    #[cfg(feature = "global")]
    fn driver(&mut self) -> crate::card::Driver<'_>;

    /// Readies the surface for a console, and tells where its cursor is.
    fn open(&mut self) -> (Layout<'static>, Position)
    where
        Self: Sized;

    /// Starts to use `font`. After an error nothing has changed.
    fn use_font<'a>(&mut self, font: Font<'a>) -> Result<Layout<'a>, Error>
    where
        Self: Sized;

    /// Gives the top attribute bit its meaning, and tells whether that is now blink.
    fn use_blink(&mut self, _blink: bool) -> bool
    where
        Self: Sized,
    {
        false
    }

    /// The cell at `at`, if the surface can tell.
    fn cell(&mut self, _at: Position) -> Option<Cell> {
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
    fn place_cursor(&mut self, layout: &Layout<'_>, cursor: Option<Cursor>);

    /// Takes the cursor out of memory, if that is where it was drawn.
    fn lift_cursor(&mut self, _layout: &Layout<'_>, _cursor: Cursor) {}
}
