//! Reads cells and text back from a console, for example to copy a mouse selection.

use super::Console;
use crate::text::{Cell, Position, Surface};
use core::fmt;

impl<S: Surface + ?Sized> Console<'_, S> {
    /// The cell that shows at `at`, in the scrollback if that is in view. The status line is the
    /// row below the last. On a framebuffer, its attribute is what a text mode would show.
    ///
    /// Returns `None` outside the screen, and on a canvas that has no
    /// [scrollback](Self::set_scrollback) to hold its cells.
    pub fn cell(&mut self, at: Position) -> Option<Cell> {
        self.printer.follow_card();
        let size = self.printer.view.layout.size;
        if at.column >= size.width || at.row >= size.height {
            return None;
        }
        self.printer.view.cell(at).map(Cell::from)
    }

    /// The character that shows at `at`. It is `■` if the font lacked the printed character.
    pub fn character(&mut self, at: Position) -> Option<char> {
        let glyph = self.cell(at)?.glyph;
        Some(match self.printer.view.layout.font.char_of(glyph) {
            // A boot loader may clear the screen with zeros, which are blanks.
            Some('\0') => ' ',
            found => found.unwrap_or(char::REPLACEMENT_CHARACTER),
        })
    }

    /// Writes the text between two cells, as a mouse selects it: both are included, and they may
    /// come in either order. Rows end in `\n`, without their trailing spaces.
    ///
    /// # Errors
    /// If `out` fails, or the screen [cannot be read](Self::cell).
    pub fn copy_text(
        &mut self,
        from: Position,
        to: Position,
        out: &mut dyn fmt::Write,
    ) -> fmt::Result {
        self.printer.follow_card();
        let size = self.printer.view.layout.size;
        // As (row, column), so that they sort in reading order.
        let [from, to] = [from, to].map(|at| {
            let column = if at.row < size.height { at.column } else { u16::MAX };
            (at.row.min(size.height - 1), column.min(size.width - 1))
        });
        let (first_row, first_column) = from.min(to);
        let (last_row, last_column) = from.max(to);
        for row in first_row..last_row + 1 {
            let start = if row == first_row { first_column } else { 0 };
            let end = if row == last_row { last_column + 1 } else { size.width };
            let mut spaces = 0;
            for column in start..end {
                match self.character(Position::new(column, row)).ok_or(fmt::Error)? {
                    ' ' => spaces += 1,
                    character => {
                        (0..core::mem::take(&mut spaces)).try_for_each(|_| out.write_char(' '))?;
                        out.write_char(character)?;
                    }
                }
            }
            if row != last_row {
                out.write_char('\n')?;
            }
        }
        Ok(())
    }
}
