//! The interface between a console and whatever it prints on. [`Surface`] is its public name, and
//! the sealed trait [`Grid`] has the methods.

use super::{Cell, CursorShape, Error, Position, RgbCell, style::Style};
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
    /// The columns and rows of whole cells. Neither is 0.
    pub(super) size: Size,
    /// The rows of cells in video memory for hardware scrolling, or 0 if the start address cannot
    /// be moved.
    pub(super) memory_rows: u16,
    /// Part of one more row shows below the last.
    pub(super) partial_row: bool,
    /// The top attribute bit means blink.
    pub(super) blink: bool,
    pub(super) font: Font<'a>,
}

impl<'a> Layout<'a> {
    /// The layout of a screen with no hardware scrolling and no blinking.
    pub(super) fn fixed(font: Font<'a>, size: Size) -> Self {
        let space = font.index_or_stand_in(' ');
        Self { font, space, size, memory_rows: 0, partial_row: false, blink: false }
    }
}

/// A cursor. Its row counts from the start of memory.
#[derive(Clone, Copy, Debug)]
pub struct Cursor {
    pub(super) at: Position,
    pub(super) shape: CursorShape,
}

/// Cells of one style, side by side.
#[derive(Clone, Copy, Debug)]
pub struct Run<'a> {
    pub(super) at: Position,
    pub(super) len: u16,
    /// A glyph for each cell, or none to erase them.
    pub(super) glyphs: &'a [u16],
    pub(super) style: Style,
}

impl<'a> Run<'a> {
    pub(super) fn new(at: Position, glyphs: &'a [u16], style: Style) -> Self {
        Self { at, len: glyphs.len() as u16, glyphs, style }
    }

    pub(super) fn blank(at: Position, len: u16, style: Style) -> Self {
        Self { at, len, glyphs: &[], style }
    }
}

/// What becomes of the text on a surface when its font changes.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum OldText {
    /// The cells that fit the new screen, from the top left, keep their characters.
    Keep,
    /// The console will redraw every cell.
    Discard,
}

/// The hardware behind a surface, for the global console's panic screen.
#[cfg(feature = "global")]
pub(crate) enum Device<'a> {
    Card(crate::card::Driver<'a>),
    Framebuffer,
    /// The console is in memory, and hidden.
    None,
}

/// The default RGB value of one of the 16 colours.
pub(super) fn standard_color(color: Color) -> Rgb8 {
    // A CGA palette entry has the hue in bits 0 to 2, and the intensity in bit 4.
    crate::mode::Palette::Cga.color(color.0 & 0b0111 | (color.0 & 0b1000) << 1).to_rgb8()
}

/// Implements [`Grid`] methods by calling them on `self.$inner()`, unless that is `None`.
macro_rules! forward {
    ($inner:ident: $(fn $name:ident($($argument:ident: $Type:ty),*);)*) => {$(
        fn $name(&mut self, $($argument: $Type),*) {
            if let Some(inner) = &mut self.$inner() {
                inner.$name($($argument),*);
            }
        }
    )*};
}
pub(super) use forward;

/// Video memory as rows of cells. Rows count from the start of memory, not of the screen.
///
/// The global console uses `dyn Grid`, whose vtable links every method. So the methods that it does
/// not need are `Self: Sized`, which keeps them out of the vtable.
pub trait Grid {
    /// The hardware that shows the cells.
    #[cfg(feature = "global")]
    fn device(&mut self) -> Device<'_>;

    /// Resets the palette and forces a repaint. The panic screen calls this on a framebuffer, where
    /// it cannot set a mode.
    #[cfg(feature = "global")]
    fn reset_for_panic(&mut self) {}

    /// Whether the surface shows more of a [`Style`] than its attribute. It is the same for all
    /// values of a type, so a kernel with no such surface links no code for styles.
    fn has_full_color(&self) -> bool {
        false
    }

    /// As `has_full_color`, without a value. A hidden `VirtualScreen` has no screen to ask.
    fn type_has_full_color() -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Prepares the surface for a console, and returns its layout and its cursor's position.
    fn open(&mut self) -> (Layout<'static>, Position)
    where
        Self: Sized;

    /// The columns and rows that the surface would have with `font`. Here and below, `now` is the
    /// console's current layout.
    fn size_with_font(&mut self, now: &Layout<'_>, font: &Font<'_>) -> Result<Size, Error>
    where
        Self: Sized;

    /// Switches to `font`. After an error, nothing has changed.
    fn use_font<'a>(
        &mut self,
        now: &Layout<'_>,
        font: Font<'a>,
        text: OldText,
    ) -> Result<Layout<'a>, Error>
    where
        Self: Sized;

    /// The font to restore after a console with a font of its own has used the surface.
    fn default_font(&mut self) -> Font<'static>
    where
        Self: Sized;

    /// If the user has changed the card's mode, prepares the surface again as [`open`](Self::open)
    /// does. With `has_own_font`, it keeps the font of `now` if it can.
    fn follow_card<'a>(
        &mut self,
        _now: &Layout<'a>,
        _has_own_font: bool,
    ) -> Option<(Layout<'a>, Position)> {
        None
    }

    /// The size that [`follow_card`](Self::follow_card) would return, without changing anything.
    fn size_on_card(&self, _now: &Layout<'_>, _has_own_font: bool) -> Option<Size> {
        None
    }

    /// Chooses between blinking and bright backgrounds, and returns whether the surface now blinks.
    fn use_blink(&mut self, _blink: bool) -> bool
    where
        Self: Sized,
    {
        false
    }

    /// Changes one of the 16 palette entries, if the surface has that many.
    fn set_color(&mut self, color: Color, rgb: Rgb8)
    where
        Self: Sized;

    /// Copies `len` cells from one row to the same or another. The two may overlap.
    fn copy_cells(&mut self, layout: &Layout<'_>, from: Position, to: Position, len: u16)
    where
        Self: Sized;

    /// The cell at `at`, if the surface stores cells.
    fn cell(&mut self, _at: Position) -> Option<RgbCell> {
        None
    }

    /// For a surface that stores only pixels: recognizes the cell at `at` from them. It is slow.
    fn cell_from_pixels(&mut self, _layout: &Layout<'_>, _at: Position) -> Option<Cell> {
        None
    }

    /// Draws a run, which fits in its row.
    fn draw(&mut self, layout: &Layout<'_>, run: &Run<'_>);

    /// Copies a row.
    fn copy_row(&mut self, layout: &Layout<'_>, from: u16, to: u16);

    /// Puts row `top` at the top of the screen. Needed only if `memory_rows` is not 0.
    fn show_from(&mut self, _layout: &Layout<'_>, _top: u16) {}

    /// Splits the screen: below `rows` rows it shows the start of memory. Needed only if
    /// `memory_rows` is not 0.
    fn split_after(&mut self, _layout: &Layout<'_>, _rows: Option<u16>) {}

    /// Shows the cursor, or hides it for `None`.
    fn place_cursor(&mut self, layout: &Layout<'_>, cursor: Option<&Cursor>);

    /// Makes drawing visible, if the surface buffers it. `place_cursor` does this too.
    fn present(&mut self, _layout: &Layout<'_>) {}

    /// Erases the cursor, if the surface draws it in software.
    fn erase_cursor(&mut self, _layout: &Layout<'_>, _cursor: Cursor) {}
}
