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

/// Video memory as rows of cells. Rows count from the start of memory, not of the screen.
///
/// A vtable links each of its methods, so what a plain console does not need is `Self: Sized`.
pub trait Grid {
    /// This value, for code that is not copied for each kind of surface and bus.
    fn as_grid(&mut self) -> &mut dyn Grid;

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

    /// Draws `glyphs` from `at` on. They fit in the row.
    fn draw(&mut self, layout: &Layout<'_>, at: Position, glyphs: &[u16], like: Attribute);

    /// Draws `count` times the cell `blank`, which shows nothing. They fit in the row.
    fn erase(&mut self, layout: &Layout<'_>, at: Position, count: u16, blank: Cell);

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
