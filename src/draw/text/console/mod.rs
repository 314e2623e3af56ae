//! [`Console`] and its public methods. It is built in layers: a `Printer` holds the cursor and the
//! colours, a `Viewport` scrolls, and a `Surface` draws the cells.

pub(super) mod batch;
pub(super) mod code;
pub(super) mod edit;
mod follow;
mod font;
pub(super) mod history;
#[cfg(feature = "global")]
mod panic_writer;
pub(super) mod pen;
pub(super) mod printer;
mod refit;
mod saved_screen;
mod selection;
mod status;
pub(super) mod viewport;
pub(super) mod virtual_screen;

use super::surface::Surface;
use super::{AnyCell, CursorShape, Error, Position, buffer::Buffer};
use crate::{color::Color, units::Size};
use batch::Batch;
use core::fmt;
use history::History;
#[cfg(feature = "global")]
pub(crate) use panic_writer::PanicWriter;
use pen::{Pen, PenColor};
use printer::Printer;
use viewport::Viewport;

/// The buffer for one run of glyphs.
pub(crate) type Glyphs = [u16; batch::MAX_RUN_GLYPHS];
pub(crate) const NO_GLYPHS: Glyphs = [0; batch::MAX_RUN_GLYPHS];

/// A target for `write!`, in a text mode, in a graphics mode, on a framebuffer or in memory.
/// For the output of programs, such as a shell's or an editor's, add a
/// [`Terminal`](super::Terminal).
///
/// ```
/// use chips_vga::{Chip, card::Card, mode, testing, text::{Console, Position, TextScreen}};
/// use core::fmt::Write;
///
/// let card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
/// let mut console = Console::new(TextScreen::new(card, &mode::TEXT_80X25)?);
/// writeln!(console, "\x1b[32mGrüße\x1b[m ┌─┐")?;
/// assert_eq!(console.cursor(), Position::new(0, 1));
/// # Ok::<(), Box<dyn std::error::Error>>(())
/// ```
///
/// Each character takes one cell, and one that the font lacks shows as `■`. A combining accent
/// joins the letter before it, or is dropped if the font has no such glyph. A character in the
/// last column leaves the cursor on it: the row wraps only when another follows. Printing never
/// fails, and a sequence may be split over any number of writes.
///
/// | Text | Effect |
/// | --- | --- |
/// | `\n`, `\r`, `\t`, `\x08` | New row; start of row; next multiple of 8 columns; left, without erasing |
/// | `ESC [` *n* `A`, `B`, `C`, `D`, `E`, `F` | Up, down, right, left; down or up to the start of a row |
/// | `ESC [` *row* `;` *column* `H` or `f`; *n* `G`, `d` | To a cell, a column, a row, counted from 1 |
/// | `ESC [` *n* `J`, `K` | Erase the screen or the row: 0 from the cursor, 1 up to it, 2 all. `3J` empties the scrollback |
/// | `ESC [` *n* `X`, `S` | Erase *n* cells; scroll up *n* rows |
/// | `ESC [` … `m` | 0 normal; 1, 22 bright; 5, 25 blink; 7, 27 reverse; 30–37, 90–97, 39 foreground; 40–47, 100–107, 49 background; 38, 48 the nearest to `5;`*index* or `2;`*r*`;`*g*`;`*b* |
/// | `ESC [ s`, `ESC [ u`; `ESC 7`, `ESC 8` | Save and restore the cursor; the cursor and the colours |
/// | `ESC [ ?25h`, `ESC [ ?25l`; `ESC [` *n* `SP q` | Show and hide the cursor; make it a block (1, 2) or an underline |
/// | `ESC D`, `ESC E`, `ESC c` | Down; new row; reset and clear |
///
/// Other controls and sequences are ignored. A new line ends any sequence, so a stray `ESC` cannot
/// swallow the next line. Erasing and scrolling fill with the current background. A mode with fewer
/// than 16 colours shows the nearest that keep the text readable.
///
/// A [framebuffer](super::FramebufferScreen) shows 38 and 48 exactly, and 1 as bold type. It also
/// shows 2 dim, 3 italic, 4 underline and 9 strike-through, which 22, 23, 24 and 29 end.
pub struct Console<'a, S: ?Sized> {
    pub(super) printer: Printer<'a, S>,
}

impl<'a, S: Surface> Console<'a, S> {
    /// A console on `surface`, which is not cleared. On a text screen it continues from the cursor,
    /// and assumes that the loaded font is in the order of code page 437.
    pub fn new(mut surface: S) -> Self {
        let (layout, cursor) = surface.open();
        let mut printer = Printer::new(Viewport::new(surface, layout), cursor);
        printer.end_change();
        Self { printer }
    }

    /// Returns the surface. It shows the same text, from the start of memory and with no split.
    pub fn release(mut self) -> S {
        self.change(|printer| printer.view.move_to_start_of_memory());
        // A canvas draws its cursor in pixels, which must not be left behind.
        self.printer.view.begin_change();
        self.printer.view.grid
    }

    /// Chooses between blinking text (`ESC [ 5m`) and bright backgrounds: a text mode cannot have
    /// both. Text that is already on the screen changes too. A graphics mode never blinks.
    pub fn set_blink(&mut self, blink: bool) {
        self.printer.follow_card();
        self.printer.view.layout.blink = self.printer.view.grid.use_blink(blink);
    }
}

impl<'a, S: Surface + ?Sized> Console<'a, S> {
    /// Runs `change` with the cursor erased and the view back from the scrollback. The card's
    /// cursor moves once, at the end.
    pub(super) fn change<T>(&mut self, change: impl FnOnce(&mut Printer<'a, S>) -> T) -> T {
        self.printer.follow_card();
        self.printer.view.begin_change();
        let result = change(&mut self.printer);
        self.printer.end_change();
        result
    }

    /// Prints what `print` writes. The caller supplies the buffer `glyphs`, to keep it off the
    /// stack.
    #[cfg(feature = "global")]
    pub(crate) fn print_with(
        &mut self,
        glyphs: &mut Glyphs,
        print: impl FnOnce(&mut dyn fmt::Write),
    ) {
        self.change(|printer| Batch::run(printer, glyphs, |batch| print(batch)));
    }

    /// The surface.
    pub fn surface(&self) -> &S {
        &self.printer.view.grid
    }

    /// The surface, for example to change its card's palette. The surface's own coordinates count
    /// from the start of video memory, which is not the top of the screen after a scroll.
    ///
    /// The console adapts if you set a mode, restore a state or start an emulation through the
    /// card. With [scrollback](Self::set_scrollback) it redraws its text, on as much of the new
    /// screen as its buffer allows. Without, it continues from what the card shows, with no status
    /// line.
    pub fn surface_mut(&mut self) -> &mut S {
        &mut self.printer.view.grid
    }

    /// The columns and rows, not counting a status line.
    pub fn size(&self) -> Size {
        self.printer.size()
    }

    /// Sets the colours for later text, and turns off bold, blink and reverse. A console has the
    /// first 16 colours, so only the low four bits of each are used. `ESC [ m` returns to light
    /// grey on black.
    pub fn set_colors(&mut self, foreground: Color, background: Color) {
        self.printer.pen = Pen::new(PenColor::of(foreground), PenColor::of(background));
    }

    /// Erases all but the status line, and moves the cursor to the top left.
    pub fn clear(&mut self) {
        self.change(Printer::clear);
    }

    /// Where the cursor is.
    pub fn cursor(&self) -> Position {
        self.printer.cursor
    }

    /// Moves the cursor to `at`, clamped to the screen.
    pub fn set_cursor(&mut self, at: Position) {
        self.change(|printer| printer.move_to(at.column.into(), at.row.into()));
    }

    /// Shows or hides the cursor. It starts shown. In a graphics mode it is steady.
    pub fn show_cursor(&mut self, shown: bool) {
        self.change(|printer| printer.cursor_shown = shown);
    }

    /// Sets the cursor's shape.
    pub fn set_cursor_shape(&mut self, shape: CursorShape) {
        self.change(|printer| printer.shape = shape);
    }

    /// Keeps the rows that scroll away in `buffer`, for [`scroll_back`](Self::scroll_back).
    ///
    /// The buffer also holds the screen itself: 125 rows of cells give an 80x25 screen 100 rows of
    /// scrollback. The contents of an earlier buffer are carried over, or the newest rows that fit.
    /// On a canvas, the first call recovers the text on the screen by reading every pixel, in
    /// fonts of up to 32x64 dots.
    ///
    /// On a framebuffer use [`RgbCell`](super::RgbCell)s, and elsewhere [`Cell`](super::Cell)s.
    /// Text that is redrawn from `Cell`s has only 16 colours.
    ///
    /// # Errors
    /// If the buffer cannot hold the screen and one more row.
    pub fn set_scrollback(&mut self, buffer: &'a mut [impl AnyCell]) -> Result<(), Error> {
        self.printer.follow_card();
        let buffer = Buffer::of(buffer);
        buffer.require_room(self.printer.view.layout.size, 1)?;
        self.change(|Printer { view, .. }| {
            if view.history.is_enabled() {
                view.history.move_to(buffer);
            } else {
                view.start_history(buffer);
            }
        });
        Ok(())
    }

    /// Scrolls the view `rows` further into the scrollback, as far as it goes. Returns how many
    /// rows back the view now is. Printing returns to the live screen.
    pub fn scroll_back(&mut self, rows: usize) -> usize {
        self.scroll_view_to(self.printer.view.scrolled_back.saturating_add(rows))
    }

    /// The reverse of [`scroll_back`](Self::scroll_back). Returns 0 at the live screen.
    pub fn scroll_forward(&mut self, rows: usize) -> usize {
        self.scroll_view_to(self.printer.view.scrolled_back.saturating_sub(rows))
    }

    fn scroll_view_to(&mut self, rows: usize) -> usize {
        self.printer.follow_card();
        let back = rows.min(self.printer.view.history.scrollback);
        self.printer.view.scroll_view_to(back);
        self.printer.end_change();
        back
    }
}

impl<S: Surface + ?Sized> fmt::Write for Console<'_, S> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.change(|printer| Batch::run(printer, NO_GLYPHS, |batch| batch.write(text)));
        Ok(())
    }

    // Always inlined, so that a kernel that prints only literals links no formatting code.
    #[inline(always)]
    fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> fmt::Result {
        match text.as_str() {
            Some(text) => self.write_str(text),
            None => {
                self.change(|printer| Batch::run(printer, NO_GLYPHS, |batch| batch.write_fmt(text)))
            }
        }
    }
}

impl<S: Surface + ?Sized> fmt::Debug for Console<'_, S> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.debug_struct("Console")
            .field("size", &self.size())
            .field("cursor", &self.cursor())
            .finish_non_exhaustive()
    }
}
