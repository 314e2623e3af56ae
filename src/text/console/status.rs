//! The status line.

use super::{Console, Printer, Viewport};
use crate::font::takes_no_room;
use crate::text::{Attribute, Surface};
use core::fmt;

impl<S: Surface + ?Sized> Console<'_, S> {
    /// Shows `text` in the last row, which then stays put while the rest scrolls.
    ///
    /// The text is cut or padded to the row, and controls in it have no effect. The first call
    /// scrolls if the cursor is in the last row. A screen of one row has no status line.
    pub fn set_status(&mut self, text: impl fmt::Display, attribute: Attribute) {
        if self.printer.view.layout.size.height < 2 {
            return;
        }
        if !self.printer.view.has_status() {
            self.change(Printer::add_status);
        }
        let mut line = StatusLine { view: &mut self.printer.view, attribute, column: 0, last: 0 };
        // An error is the end of the row, or the caller's `Display` giving up early.
        let _ = fmt::write(&mut line, format_args!("{text}"));
        line.view.draw_status(line.column, &[], attribute);
        line.view.grid.present(&line.view.layout);
    }

    /// Removes the status line, if there is one. Its row is erased and scrolls again.
    pub fn remove_status(&mut self) {
        if self.printer.view.has_status() {
            self.change(|printer| {
                printer.view.remove_status();
                printer.view.erase_row(printer.view.rows() - 1, printer.eraser());
            });
        }
    }
}

struct StatusLine<'v, 'a, S: ?Sized> {
    view: &'v mut Viewport<'a, S>,
    attribute: Attribute,
    column: u16,
    /// The glyph before `column`.
    last: u16,
}

impl<S: Surface + ?Sized> fmt::Write for StatusLine<'_, '_, S> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars().filter(|each| !each.is_control()) {
            let font = &self.view.layout.font;
            self.last = match takes_no_room(character) {
                true if self.column == 0 => continue,
                true => font.accented(self.last, character),
                false if self.column == self.view.columns() => return Err(fmt::Error),
                false => {
                    self.column += 1;
                    font.index_or_stand_in(character)
                }
            };
            self.view.draw_status(self.column - 1, &[self.last], self.attribute);
        }
        Ok(())
    }
}
