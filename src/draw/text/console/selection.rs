//! Reading the screen.

use super::Console;
use crate::text::{Cell, Position, Surface};
use core::fmt;

impl<S: Surface + ?Sized> Console<'_, S> {
    /// The cell that shows at `at`, in the scrollback if that is in view. The status line is the
    /// row below the last.
    ///
    /// Gives `None` outside the screen, and on a canvas that has no
    /// [scrollback](Self::set_scrollback) to hold its cells.
    pub fn cell(&mut self, at: Position) -> Option<Cell> {
        self.printer.follow_card();
        let size = self.printer.view.layout.size;
        if at.column < size.width && at.row < size.height {
            self.printer.view.cell(at)
        } else {
            None
        }
    }

    /// The character that shows at `at`, as the font has it: `■` for one that it lacked.
    pub fn character(&mut self, at: Position) -> Option<char> {
        let glyph = self.cell(at)?.glyph;
        Some(match self.printer.view.layout.font.char_of(glyph) {
            // What a loader cleared with zeros is blank.
            Some('\0') => ' ',
            found => found.unwrap_or(char::REPLACEMENT_CHARACTER),
        })
    }

    /// Writes the text from one cell to another, both included and in either order, as a selection
    /// with a mouse gives it. Rows end in `\n`, without their trailing spaces.
    ///
    /// # Errors
    /// If `out` takes no more, or the screen [cannot be read](Self::cell).
    pub fn copy_text(
        &mut self,
        from: Position,
        to: Position,
        out: &mut dyn fmt::Write,
    ) -> fmt::Result {
        self.printer.follow_card();
        let size = self.printer.view.layout.size;
        let within = |at: Position| match at.row < size.height {
            true => (at.row, at.column.min(size.width - 1)),
            false => (size.height - 1, size.width - 1),
        };
        let (first, last) = (within(from).min(within(to)), within(from).max(within(to)));
        for row in first.0..last.0 + 1 {
            let start = if row == first.0 { first.1 } else { 0 };
            let end = if row == last.0 { last.1 + 1 } else { size.width };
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
            if row != last.0 {
                out.write_char('\n')?;
            }
        }
        Ok(())
    }
}
