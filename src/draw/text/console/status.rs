//! A console's status line: a last row that stays in place while the rest scrolls.

use super::{Console, Printer, Viewport};
use crate::font::is_zero_width;
use crate::text::{Attribute, Position, Surface, style::Style, surface::Run};
use core::fmt;

impl<S: Surface + ?Sized> Console<'_, S> {
    /// Shows `text` in the last row, which then stays in place while the rest scrolls.
    ///
    /// The text is cut or padded to the row, and controls in it have no effect. The first call
    /// scrolls if the cursor is in the last row, or if that has text and there is scrollback.
    /// A screen of one row has no status line.
    pub fn set_status(&mut self, text: impl fmt::Display, attribute: Attribute) {
        self.printer.follow_card();
        if self.printer.view.layout.size.height < 2 {
            return;
        }
        if !self.printer.view.has_status() {
            self.change(Printer::add_status);
        }
        let style = Style::of(attribute);
        let mut line = StatusLine { view: &mut self.printer.view, style, column: 0, last_glyph: 0 };
        // An error only means that the row is full, or that the caller's `Display` failed.
        let _ = fmt::write(&mut line, format_args!("{text}"));
        line.view.erase(Position::new(line.column, line.view.rows()), u16::MAX, style);
        line.view.grid.present(&line.view.layout);
    }

    /// Removes the status line, if there is one. Its row is erased and scrolls again.
    pub fn remove_status(&mut self) {
        if self.printer.view.has_status() {
            self.change(Printer::remove_status);
        }
    }
}

struct StatusLine<'v, 'a, S: ?Sized> {
    view: &'v mut Viewport<'a, S>,
    style: Style,
    column: u16,
    /// The glyph before `column`.
    last_glyph: u16,
}

impl<S: Surface + ?Sized> fmt::Write for StatusLine<'_, '_, S> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars().filter(|each| !each.is_control()) {
            let font = &self.view.layout.font;
            if is_zero_width(character) {
                if self.column == 0 {
                    continue;
                }
                self.last_glyph = font.accented(self.last_glyph, character);
            } else if self.column == self.view.columns() {
                return Err(fmt::Error);
            } else {
                self.last_glyph = font.index_or_stand_in(character);
                self.column += 1;
            }
            let at = Position::new(self.column - 1, self.view.rows());
            self.view.draw(Run::new(at, &[self.last_glyph], self.style));
        }
        Ok(())
    }
}
