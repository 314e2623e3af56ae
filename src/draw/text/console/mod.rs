//! A console: what `write!` prints on.

pub(super) mod batch;
pub(super) mod code;
pub(super) mod edit;
mod follow;
mod font;
pub(super) mod history;
#[cfg(feature = "global")]
mod last_words;
pub(super) mod pen;
pub(super) mod printer;
mod refit;
mod saved_screen;
mod selection;
mod status;
pub(super) mod viewport;
pub(super) mod virtual_screen;

use super::surface::Surface;
use super::{Cell, CursorShape, Error, Position};
use crate::{color::Color, units::Size};
use batch::Batch;
use core::fmt;
use history::History;
#[cfg(feature = "global")]
pub(crate) use last_words::LastWords;
use pen::{Pen, Shade};
use printer::Printer;
use viewport::Viewport;

/// Room for the glyphs that are drawn at once.
pub(crate) type Glyphs = [u16; batch::MOST_GLYPHS];
pub(crate) const NO_GLYPHS: Glyphs = [0; batch::MOST_GLYPHS];

/// What `write!` prints on: in a text mode, in a graphics mode, on a framebuffer or in memory.
/// For the output of programs, such as a shell's or an editor's, add a [`Terminal`](super::Terminal).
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
/// Other controls and sequences are read and dropped. A new line ends any sequence, so a stray `ESC`
/// takes nothing from the line after it. Erasing and scrolling fill with the present
/// background. A mode with fewer than 16 colours shows the nearest that keeps text readable.
pub struct Console<'a, S: ?Sized> {
    pub(super) printer: Printer<'a, S>,
}

impl<'a, S: Surface> Console<'a, S> {
    /// A console on `surface`, which is not cleared. On a text screen it goes on from the cursor,
    /// and takes the loaded font to be in the order of code page 437.
    pub fn new(mut surface: S) -> Self {
        let (layout, cursor) = surface.open();
        let mut printer = Printer::new(Viewport::new(surface, layout), cursor);
        printer.end_change();
        Self { printer }
    }

    /// Gives the surface back. It shows the same text, from the start of memory and with no split.
    pub fn release(mut self) -> S {
        self.change(|printer| printer.view.move_to_start_of_memory());
        // A canvas keeps no cursor.
        self.printer.view.begin_change();
        self.printer.view.grid
    }

    /// Chooses between blinking text (`ESC [ 5m`) and bright backgrounds: a text mode cannot have
    /// both. What is on the screen changes with it. A graphics mode never blinks.
    pub fn set_blink(&mut self, blink: bool) {
        self.printer.follow_card();
        self.printer.view.layout.blink = self.printer.view.grid.use_blink(blink);
    }
}

impl<'a, S: Surface + ?Sized> Console<'a, S> {
    /// Makes a change to the live screen, and moves the card's cursor once, at the end.
    pub(super) fn change<T>(&mut self, change: impl FnOnce(&mut Printer<'a, S>) -> T) -> T {
        self.printer.follow_card();
        self.printer.view.begin_change();
        let result = change(&mut self.printer);
        self.printer.end_change();
        result
    }

    /// As `write!`, for text that `print` gives in pieces. The caller spares the stack the glyphs.
    #[cfg(feature = "global")]
    pub(crate) fn print_with(
        &mut self,
        glyphs: &mut Glyphs,
        print: impl FnOnce(&mut dyn fmt::Write),
    ) {
        self.change(|printer| Batch::run(printer, glyphs, |batch| print(batch)));
    }

    /// The surface, to be looked at.
    pub fn surface(&self) -> &S {
        &self.printer.view.grid
    }

    /// The surface, for its card: to change the palette, say. Its own coordinates count from the
    /// start of memory, which is not the top of a screen that has scrolled.
    ///
    /// The console follows a mode set, a restore or an emulation that is made through the card. With
    /// [scrollback](Self::set_scrollback) it draws its text again, on as much of the new screen as
    /// its buffer allows. Without, it goes on from what the card shows, with no status line.
    pub fn surface_mut(&mut self) -> &mut S {
        &mut self.printer.view.grid
    }

    /// The columns and rows that text flows in. The status line is not among them.
    pub fn size(&self) -> Size {
        self.printer.size()
    }

    /// Sets the colours of the text to come, and ends bright, blinking and reversed text. A console
    /// has the first 16 colours, so only the low four bits of each count.
    pub fn set_colors(&mut self, foreground: Color, background: Color) {
        self.printer.pen = Pen::new(Shade::of(foreground), Shade::of(background));
    }

    /// Erases all but the status line, and moves the cursor to the top left.
    pub fn clear(&mut self) {
        self.change(Printer::clear);
    }

    /// Where the cursor is.
    pub fn cursor(&self) -> Position {
        self.printer.cursor
    }

    /// Moves the cursor to `at`, or to the nearest cell that there is.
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
    /// scrollback. It takes over what an earlier buffer held, or the newest of that if it is smaller.
    /// On a canvas, the first call finds the text that is there already by reading each pixel.
    ///
    /// # Errors
    /// If the buffer cannot hold the screen and one more row.
    pub fn set_scrollback(&mut self, buffer: &'a mut [Cell]) -> Result<(), Error> {
        self.printer.follow_card();
        History::require_room(buffer.len(), self.printer.view.layout.size, 1)?;
        self.change(|printer| match printer.view.history.is_on() {
            true => printer.view.history.move_to(buffer),
            false => printer.view.start_history(buffer),
        });
        Ok(())
    }

    /// Looks `rows` further back, as far as there is scrollback, and tells how far back that is.
    /// Printing returns to the live screen.
    pub fn scroll_back(&mut self, rows: usize) -> usize {
        self.look_back(self.printer.view.scrolled_back.saturating_add(rows))
    }

    /// Looks `rows` less far back, and tells how far back that is. 0 is the live screen.
    pub fn scroll_forward(&mut self, rows: usize) -> usize {
        self.look_back(self.printer.view.scrolled_back.saturating_sub(rows))
    }

    fn look_back(&mut self, rows: usize) -> usize {
        self.printer.follow_card();
        let back = rows.min(self.printer.view.history.kept);
        self.printer.view.look_back(back);
        self.printer.end_change();
        back
    }
}

impl<S: Surface + ?Sized> fmt::Write for Console<'_, S> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.change(|printer| Batch::run(printer, NO_GLYPHS, |batch| batch.write(text)));
        Ok(())
    }

    // Inlined, so that a kernel that prints only literals holds no formatting code.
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
