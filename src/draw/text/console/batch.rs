//! Gathers the glyphs of one `write!` into runs.

use super::printer::Printer;
use crate::font::takes_no_room;
use crate::text::Position;
use crate::text::escape::parser::Token;
use crate::text::surface::{Grid, Run};
use core::fmt;

/// The most glyphs that are drawn at once. A canvas sets up its registers once for each run.
pub(crate) const MOST_GLYPHS: usize = 80;

/// Prints, but leaves the card's cursor alone, so that the pieces of one `write!` move it once.
pub(super) struct Batch<'p, 'a, G: ?Sized, B> {
    printer: &'p mut Printer<'a, G>,
    /// How many glyphs are not yet drawn. They end at the cursor.
    len: usize,
    /// Until there are this many, printable ASCII needs only to be added.
    limit: usize,
    glyphs: B,
}

impl<'p, 'a, G: Grid + ?Sized, B: AsMut<[u16]>> Batch<'p, 'a, G, B> {
    /// Runs `work` with room for so many `glyphs`, and draws what it leaves.
    pub fn run<T>(
        printer: &'p mut Printer<'a, G>,
        glyphs: B,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let mut batch = Self { printer, len: 0, limit: 0, glyphs };
        let result = work(&mut batch);
        batch.draw();
        result
    }

    pub fn write(&mut self, mut text: &str) {
        loop {
            let taken = self.take_plain_ascii(text.as_bytes());
            let mut rest = text.get(taken..).unwrap_or_default().chars();
            let Some(character) = rest.next() else { return };
            self.take(character);
            text = rest.as_str();
        }
    }

    /// Adds the printable ASCII at the start of `bytes`, up to the limit, and tells how much that
    /// was. Most text goes this way, without the parser or a search of the font.
    fn take_plain_ascii(&mut self, bytes: &[u8]) -> usize {
        let glyphs = self.glyphs.as_mut();
        let end = self.limit.min(glyphs.len());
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

    fn take(&mut self, character: char) {
        match self.printer.parser.read(character) {
            Token::Text => self.print(character),
            Token::Command(command) => {
                self.draw();
                self.printer.act(command);
            }
            Token::Nothing => {}
        }
        // Plain ASCII stops before the last column, where a wrap becomes due.
        let Printer { parser, view, cursor, .. } = &*self.printer;
        let is_plain = parser.is_idle() && view.layout.font.has_ascii_in_place();
        self.limit =
            if is_plain { self.len + usize::from(view.columns() - 1 - cursor.column) } else { 0 };
    }

    pub fn print(&mut self, character: char) {
        let is_accent = takes_no_room(character);
        if is_accent || self.printer.wrap_due || self.len == self.glyphs.as_mut().len() {
            self.draw();
        }
        let printer = &mut *self.printer;
        let glyph = if is_accent {
            // The cursor stays, so the letter's cell is drawn anew.
            let Some(letter) = printer.last else { return };
            printer.view.layout.font.accented(letter, character)
        } else {
            if printer.wrap_due {
                printer.line_feed(0);
            }
            printer.wrap_due = printer.cursor.column + 1 == printer.view.columns();
            printer.columns_out_of_view = 0;
            printer.cursor.column += u16::from(!printer.wrap_due);
            printer.view.layout.font.index_or_stand_in(character)
        };
        if let Some(place) = self.glyphs.as_mut().get_mut(self.len) {
            *place = glyph;
            self.len += 1;
        }
    }

    #[inline(never)]
    fn draw(&mut self) {
        let (printer, len) = (&mut *self.printer, core::mem::take(&mut self.len));
        if let Some(glyphs @ [.., last]) = self.glyphs.as_mut().get(..len) {
            printer.last = Some(*last);
            let column = printer.cursor.column + u16::from(printer.wrap_due) - len as u16;
            let like = printer.pen.attribute(printer.view.layout.blink);
            printer.view.draw(Run::new(Position::new(column, printer.cursor.row), glyphs, like));
        }
    }
}

impl<G: Grid + ?Sized, B: AsMut<[u16]>> fmt::Write for Batch<'_, '_, G, B> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write(text);
        Ok(())
    }
}
