//! A terminal on a text screen or a canvas.

mod ansi;
mod history;
pub(super) mod pen;
pub(super) mod terminal;
mod viewport;

use super::surface::Surface;
use super::{Attribute, Cell, CursorShape, Error, Position};
use crate::{color::Color, font::Font, units::Size};
use core::fmt;
use history::History;
use pen::Pen;
use terminal::{Terminal, takes_no_room};
use viewport::Viewport;

/// A terminal that `write!` prints on, in a text mode or a graphics mode.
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
/// Each character takes one cell, and one that the font lacks shows as `■`. A character in the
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
/// Other controls and sequences are read and dropped. Erasing and scrolling fill with the present
/// background. A mode with fewer than 16 colours shows the nearest that keeps text readable.
pub struct Console<'a, S: ?Sized> {
    pub(super) terminal: Terminal<'a, S>,
}

impl<'a, S: Surface> Console<'a, S> {
    /// A console on `surface`, which is not cleared. On a text screen it goes on from the cursor,
    /// and takes the loaded font to be in the order of code page 437.
    pub fn new(mut surface: S) -> Self {
        let (layout, cursor) = surface.open();
        let mut terminal = Terminal::new(Viewport::new(surface, layout), cursor);
        terminal.end();
        Self { terminal }
    }

    /// Gives the surface back. It shows the same text, from the start of memory and with no split.
    pub fn release(mut self) -> S {
        self.change(|terminal| terminal.view.go_home());
        // A canvas keeps no cursor.
        self.terminal.view.begin();
        self.terminal.view.grid
    }

    /// Prints in `font` from now on, by its Unicode table if it has one.
    ///
    /// The rows and columns become as many as fit, so the screen and the scrollback are emptied and
    /// the status line is removed. For text modes, see [`TextScreen::set_font`](super::TextScreen::set_font).
    ///
    /// # Errors
    /// If the surface cannot show the font. Nothing has changed then.
    pub fn set_font(&mut self, font: &Font<'a>) -> Result<(), Error> {
        let terminal = &mut self.terminal;
        let result = terminal.view.use_font(*font).map(|()| {
            terminal.move_to(0, 0);
            terminal.clear();
            terminal.view.erase_part_row();
        });
        terminal.end();
        result
    }

    /// Chooses between blinking text (`ESC [ 5m`) and bright backgrounds: a text mode cannot have
    /// both. What is on the screen changes with it. A graphics mode never blinks.
    pub fn set_blink(&mut self, blink: bool) {
        self.terminal.view.layout.blink = self.terminal.view.grid.use_blink(blink);
    }
}

impl<'a, S: Surface + ?Sized> Console<'a, S> {
    /// Makes a change to the live screen, and moves the card's cursor once, at the end.
    pub(super) fn change<T>(&mut self, change: impl FnOnce(&mut Terminal<'a, S>) -> T) -> T {
        self.terminal.view.begin();
        let result = change(&mut self.terminal);
        self.terminal.end();
        result
    }

    /// The surface, to be looked at.
    pub fn surface(&self) -> &S {
        &self.terminal.view.grid
    }

    /// The surface, for its card: to change the palette, say. Its own coordinates count from the
    /// start of memory, which is not the top of a screen that has scrolled.
    pub fn surface_mut(&mut self) -> &mut S {
        &mut self.terminal.view.grid
    }

    /// The columns and rows that text flows in. The status line is not among them.
    pub fn size(&self) -> Size {
        Size::new(self.terminal.view.columns(), self.terminal.view.rows())
    }

    /// Sets the colours of the text to come, and ends bright, blinking and reversed text. A console
    /// has the first 16 colours, so only the low four bits of each count.
    pub fn set_colors(&mut self, foreground: Color, background: Color) {
        self.terminal.pen = Pen::new(foreground, background);
    }

    /// Erases all but the status line, and moves the cursor to the top left.
    pub fn clear(&mut self) {
        self.change(Terminal::clear);
    }

    /// Where the cursor is.
    pub fn cursor(&self) -> Position {
        self.terminal.cursor()
    }

    /// Moves the cursor to `at`, or to the nearest cell that there is.
    pub fn set_cursor(&mut self, at: Position) {
        self.change(|terminal| terminal.move_to(at.column.into(), at.row.into()));
    }

    /// Shows or hides the cursor. It starts shown. In a graphics mode it is steady.
    pub fn show_cursor(&mut self, shown: bool) {
        self.change(|terminal| terminal.cursor_shown = shown);
    }

    /// Sets the cursor's shape.
    pub fn set_cursor_shape(&mut self, shape: CursorShape) {
        self.change(|terminal| terminal.shape = shape);
    }

    /// Shows `text` in the last row, which then stays put while the rest scrolls.
    ///
    /// The text is cut or padded to the row, and controls in it have no effect. The first call
    /// scrolls if the cursor is in the last row. A screen of one row has no status line.
    pub fn set_status(&mut self, text: impl fmt::Display, attribute: Attribute) {
        if self.terminal.view.layout.size.height < 2 {
            return;
        }
        if !self.terminal.view.has_status() {
            self.change(Terminal::add_status);
        }
        let mut line = StatusLine { view: &mut self.terminal.view, attribute, column: 0 };
        // The line takes any text, so an error is the caller's `Display` giving up early.
        let _ = fmt::write(&mut line, format_args!("{text}"));
        line.view.draw_status(line.column, &[], attribute);
    }

    /// Removes the status line, if there is one. Its row is erased and scrolls again.
    pub fn remove_status(&mut self) {
        if self.terminal.view.has_status() {
            self.change(|terminal| {
                terminal.view.remove_status();
                terminal.view.erase_row(terminal.view.rows() - 1, terminal.eraser());
            });
        }
    }

    /// Keeps the rows that scroll away in `buffer`, for [`scroll_back`](Self::scroll_back).
    ///
    /// The buffer also holds the screen itself: 125 rows of cells give an 80x25 screen 100 rows of
    /// scrollback. A canvas cannot be read as text, so there, call this before printing.
    ///
    /// # Errors
    /// If the buffer cannot hold the screen and one more row.
    pub fn set_scrollback(&mut self, buffer: &'a mut [Cell]) -> Result<(), Error> {
        let size = self.terminal.view.layout.size;
        let needed = usize::from(size.width) * (usize::from(size.height) + 1);
        if buffer.len() < needed {
            return Err(Error::BufferTooSmall(needed * size_of::<Cell>()));
        }
        self.change(|terminal| terminal.view.start_history(History::new(buffer, size)));
        Ok(())
    }

    /// Looks `rows` further back, as far as there is scrollback, and tells how far back that is.
    /// Printing returns to the live screen.
    pub fn scroll_back(&mut self, rows: usize) -> usize {
        self.look_back(self.terminal.view.back.saturating_add(rows))
    }

    /// Looks `rows` less far back, and tells how far back that is. 0 is the live screen.
    pub fn scroll_forward(&mut self, rows: usize) -> usize {
        self.look_back(self.terminal.view.back.saturating_sub(rows))
    }

    fn look_back(&mut self, rows: usize) -> usize {
        let back = rows.min(self.terminal.view.history.kept);
        self.terminal.view.look_back(back);
        self.terminal.end();
        back
    }
}

impl<S: Surface + ?Sized> fmt::Write for Console<'_, S> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.change(|terminal| terminal.write(text));
        Ok(())
    }

    // Inlined, so that a kernel that prints only literals holds no formatting code.
    #[inline(always)]
    fn write_fmt(&mut self, text: fmt::Arguments<'_>) -> fmt::Result {
        match text.as_str() {
            Some(text) => self.write_str(text),
            None => self.change(|terminal| terminal.write_fmt(text)),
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

struct StatusLine<'v, 'a, S: ?Sized> {
    view: &'v mut Viewport<'a, S>,
    attribute: Attribute,
    column: u16,
}

impl<S: Surface + ?Sized> fmt::Write for StatusLine<'_, '_, S> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let shown = text.chars().filter(|&each| !each.is_control() && !takes_no_room(each));
        for character in shown.take((self.view.columns() - self.column).into()) {
            let glyph = self.view.layout.font.index_or_stand_in(character);
            self.view.draw_status(self.column, &[glyph], self.attribute);
            self.column += 1;
        }
        Ok(())
    }
}
