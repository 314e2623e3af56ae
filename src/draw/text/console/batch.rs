//! Collects the glyphs of one `write!` into runs, because drawing a run costs far less than drawing
//! each glyph on its own.

use super::printer::Printer;
use crate::font::is_zero_width;
use crate::text::Position;
use crate::text::escape::parser::Token;
use crate::text::surface::{Grid, Run};
use core::fmt;

/// The longest run. A canvas sets up its registers once for each run.
pub(crate) const MAX_RUN_GLYPHS: usize = 80;

/// Prints without moving the card's cursor, so that one `write!` moves it only once, at the end.
pub(super) struct Batch<'p, 'a, G: ?Sized, B> {
    printer: &'p mut Printer<'a, G>,
    /// How many glyphs in the buffer are not yet drawn. They belong in the cells just before the
    /// cursor.
    len: usize,
    /// While `len` is below this, printable ASCII can be appended with no other work.
    ascii_limit: usize,
    glyphs: B,
}

impl<'p, 'a, G: Grid + ?Sized, B: AsMut<[u16]>> Batch<'p, 'a, G, B> {
    /// Runs `work` with `glyphs` as the buffer, and then draws whatever is still in the buffer.
    pub fn run<T>(
        printer: &'p mut Printer<'a, G>,
        glyphs: B,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut batch = Self { printer, len: 0, ascii_limit: 0, glyphs };
        let result = work(&mut batch);
        batch.draw();
        result
    }

    pub fn write(&mut self, mut text: &str) {
        loop {
            let taken = self.append_ascii(text.as_bytes());
            let mut rest = text.get(taken..).unwrap_or_default().chars();
            let Some(character) = rest.next() else { return };
            self.feed(character);
            text = rest.as_str();
        }
    }

    /// Appends the printable ASCII at the start of `bytes`, up to the limit, and returns how many
    /// bytes that was. Most text takes this path, which needs neither the parser nor a font lookup.
    fn append_ascii(&mut self, bytes: &[u8]) -> usize {
        let glyphs = self.glyphs.as_mut();
        let end = self.ascii_limit.min(glyphs.len());
        let free = glyphs.get_mut(self.len..end).unwrap_or_default();
        let mut count = 0;
        while let (Some(glyph), Some(&byte @ b' '..=b'~')) = (free.get_mut(count), bytes.get(count))
        {
            *glyph = byte.into();
            count += 1;
        }
        self.len += count;
        self.printer.cursor.column += count as u16;
        count
    }

    fn feed(&mut self, character: char) {
        match self.printer.parser.read_char(character) {
            Token::Text => self.print(character),
            Token::Command(command) => {
                self.draw();
                self.printer.act(command);
            }
            Token::Nothing => {}
        }
        // The fast path stops before the last column, which needs the wrapping logic of `print`.
        let Printer { parser, view, cursor, .. } = &*self.printer;
        let is_plain = parser.is_idle() && view.layout.font.maps_ascii_to_itself();
        self.ascii_limit =
            if is_plain { self.len + usize::from(view.columns() - 1 - cursor.column) } else { 0 };
    }

    pub fn print(&mut self, character: char) {
        let is_accent = is_zero_width(character);
        if is_accent || self.printer.wrap_pending || self.len == self.glyphs.as_mut().len() {
            self.draw();
        }
        let printer = &mut *self.printer;
        let glyph = if is_accent {
            // An accent redraws the previous letter's cell, and does not move the cursor.
            let Some(letter) = printer.last_glyph else { return };
            printer.view.layout.font.accented(letter, character)
        } else {
            if printer.wrap_pending {
                printer.line_feed(0);
            }
            printer.wrap_pending = printer.cursor.column + 1 == printer.view.columns();
            printer.columns_out_of_view = 0;
            if !printer.wrap_pending {
                printer.cursor.column += 1;
            }
            printer.view.layout.font.index_or_stand_in(character)
        };
        if let Some(slot) = self.glyphs.as_mut().get_mut(self.len) {
            *slot = glyph;
            self.len += 1;
        }
    }

    #[inline(never)]
    fn draw(&mut self) {
        let printer = &mut *self.printer;
        let len = core::mem::take(&mut self.len);
        if let Some(glyphs @ [.., last]) = self.glyphs.as_mut().get(..len) {
            printer.last_glyph = Some(*last);
            let end = printer.cursor.column + u16::from(printer.wrap_pending);
            let column = end - len as u16;
            let style = printer.style_of(&printer.pen);
            printer.view.draw(Run::new(Position::new(column, printer.cursor.row), glyphs, style));
        }
    }
}

impl<G: Grid + ?Sized, B: AsMut<[u16]>> fmt::Write for Batch<'_, '_, G, B> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write(text);
        Ok(())
    }
}
