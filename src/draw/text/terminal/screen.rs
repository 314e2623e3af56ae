//! What bytes do to the screen: printing, moving, erasing and scrolling.

use super::width::{self, Width};
use super::{Encoding, Event, Terminal, charset, rendition::reversed, utf8::Decoded};
use crate::text::console::{edit::Toward, printer::Part, printer::Printer};
use crate::text::escape::parser::{BEL, BS, CAN, CR, CSI, DEL, ESC, FF, LF, SI, SUB};
use crate::text::surface::{Grid, Run};
use crate::text::{Attribute, Cell, Position};

/// A terminal and its console, for the time of one write.
pub(super) struct Screen<'w, 't, 'c, G> {
    pub terminal: &'w mut Terminal<'t>,
    pub printer: &'w mut Printer<'c, G>,
    pub on_event: &'w mut dyn FnMut(Event<'_>),
    /// Where the glyphs that wait to be drawn start, and how many they are.
    waiting: (Position, usize),
}

impl<'w, 't, 'c, G: Grid> Screen<'w, 't, 'c, G> {
    pub fn new(
        terminal: &'w mut Terminal<'t>,
        printer: &'w mut Printer<'c, G>,
        on_event: &'w mut dyn FnMut(Event<'_>),
    ) -> Self {
        Self { terminal, printer, on_event, waiting: (Position::default(), 0) }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if byte == LF && self.terminal.auto_return {
                self.take(CR);
            }
            self.take(byte);
        }
        self.draw();
    }

    fn take(&mut self, byte: u8) {
        let Terminal { parser, modes, decoder, .. } = &mut *self.terminal;
        if !parser.is_idle() {
            return self.control(byte);
        }
        if !modes.utf8 || modes.shows_controls {
            return self.take_in_charset(byte);
        }
        let mut decoded = decoder.advance(byte);
        if let Decoded::CutShort = decoded {
            self.print(char::REPLACEMENT_CHARACTER);
            decoded = self.terminal.decoder.advance(byte);
        }
        match decoded {
            Decoded::Character(..' ' | '\x7F' | '\u{9B}') => self.control(byte),
            Decoded::Character(character) => self.print(character),
            Decoded::Nothing | Decoded::CutShort => {}
        }
    }

    fn take_in_charset(&mut self, byte: u8) {
        let Terminal { modes, charsets, encoding, .. } = &*self.terminal;
        let is_control = match byte {
            0 | BS | LF | FF..=SI | ESC => true,
            BEL..FF | CAN | SUB | DEL => !modes.shows_controls,
            // In code page 437 this is `¢`.
            CSI => *encoding != Encoding::Cp437,
            _ => false,
        };
        if is_control {
            return self.control(byte);
        }
        let character = charsets.active.character(byte | u8::from(modes.upper_half) << 7);
        if character >= ' ' {
            let glyph = charset::glyph(&self.printer.view.layout.font, character);
            self.put(glyph.unwrap_or(byte.into()));
        }
    }

    fn control(&mut self, byte: u8) {
        if let Some(command) = self.terminal.parser.advance(byte) {
            self.draw();
            self.terminal.last = None;
            self.act(command);
        }
    }

    fn print(&mut self, character: char) {
        let layout = &self.printer.view.layout;
        if character.is_ascii() && layout.font.has_ascii_in_place() {
            return self.put(character as u16);
        }
        let width = width::of(character);
        if width == Width::None {
            return self.accent(character);
        }
        let (font, space) = (&layout.font, layout.space);
        self.put(charset::glyph(font, character).unwrap_or_else(|| font.index_or_block(character)));
        if width == Width::Two {
            self.put(space);
            self.terminal.last = None;
        }
    }

    fn accent(&mut self, accent: char) {
        self.draw();
        let cursor = self.printer.cursor;
        if let Some((at, cell, _)) = self.terminal.last.as_mut().filter(|last| last.2 == cursor) {
            cell.glyph = self.printer.view.layout.font.accented(cell.glyph, accent);
            self.printer.view.draw(Run::new(*at, &[cell.glyph], cell.attribute));
        }
    }

    fn put(&mut self, glyph: u16) {
        if self.printer.wrap_due {
            self.printer.cursor.column = 0;
            self.line_feed();
        }
        let (at, (start, len)) = (self.printer.cursor, &mut self.waiting);
        if *len == 0 {
            *start = at;
        }
        if let Some(place) = self.terminal.glyphs.get_mut(*len) {
            (*place, *len) = (glyph, *len + 1);
        }
        let at_edge = at.column + 1 == self.printer.view.columns();
        self.printer.wrap_due = at_edge && self.terminal.modes.wrap;
        self.printer.columns_out_of_view = 0;
        self.printer.cursor.column += u16::from(!at_edge);
        if at_edge || *len == self.terminal.glyphs.len() {
            self.draw();
        }
    }

    /// Draws the glyphs that wait.
    fn draw(&mut self) {
        let (at, len) = (self.waiting.0, core::mem::take(&mut self.waiting.1));
        let Some(glyphs @ [.., glyph]) = self.terminal.glyphs.get(..len) else { return };
        let (attribute, len) = (self.attribute(), len as u16);
        if self.terminal.modes.insert {
            self.printer.view.shift_cells(at, Toward::End, len);
        }
        self.printer.view.draw(Run::new(at, glyphs, attribute));
        let at = Position { column: at.column + len - 1, ..at };
        self.terminal.last = Some((at, Cell::new(*glyph, attribute), self.printer.cursor));
    }

    pub fn attribute(&self) -> Attribute {
        let Terminal { rendition, scheme, modes, .. } = &*self.terminal;
        rendition.attribute(scheme, modes.reverse_screen)
    }

    pub fn eraser(&self) -> Attribute {
        self.terminal.rendition.eraser(self.terminal.modes.reverse_screen)
    }

    /// Moves to this cell of the screen, or the nearest that the cursor may be in.
    pub fn move_to(&mut self, column: i32, row: i32) {
        let Terminal { modes, region, .. } = &*self.terminal;
        let within = row.max(region.start.into()).min(i32::from(region.end) - 1);
        self.printer.move_to(column, if modes.origin { within } else { row });
    }

    /// As [`move_to`](Self::move_to), with the row counted from the origin.
    pub fn move_from_origin(&mut self, column: i32, row: i32) {
        self.move_to(column, row.wrapping_add(self.origin().into()));
    }

    pub fn origin(&self) -> u16 {
        if self.terminal.modes.origin { self.terminal.region.start } else { 0 }
    }

    pub fn line_feed(&mut self) {
        let (Terminal { region, alternate, .. }, view) = (&*self.terminal, &self.printer.view);
        let (next, like) = (self.printer.cursor.row + 1, self.eraser());
        // What leaves the alternate screen stays out of the scrollback.
        let is_whole =
            *region == (0..view.rows()) && (alternate.normal.is_none() || view.history.room() == 0);
        match (next == region.end, is_whole) {
            (true, true) => self.printer.view.scroll(like),
            (true, false) => self.scroll(region.start, Toward::Start, 1),
            (false, _) => self.printer.cursor.row = next.min(view.rows() - 1),
        }
        self.printer.wrap_due = false;
    }

    pub fn reverse_line_feed(&mut self) {
        match self.printer.cursor.row {
            row if row == self.terminal.region.start => self.scroll(row, Toward::End, 1),
            row => self.printer.cursor.row = row.saturating_sub(1),
        }
        self.printer.wrap_due = false;
    }

    /// Moves the rows from `first` to the end of the region. As in Linux, one of them always stays.
    pub fn scroll(&mut self, first: u16, way: Toward, count: u32) {
        let rows = first..self.terminal.region.end;
        let count = count.min(rows.len().saturating_sub(1) as u32) as u16;
        if count > 0 {
            self.printer.view.scroll_rows(rows, way, count, self.eraser());
        }
        self.printer.wrap_due = false;
    }

    /// Inserts or deletes cells at the cursor.
    pub fn shift(&mut self, way: Toward, count: u32) {
        let count = self.in_row(count);
        let gap = self.printer.view.shift_cells(self.printer.cursor, way, count);
        self.printer.view.draw(Run::blank(gap, count, self.eraser()));
        self.printer.wrap_due = false;
    }

    pub fn erase_cells(&mut self, count: u32) {
        self.printer.view.draw(Run::blank(self.printer.cursor, self.in_row(count), self.eraser()));
        self.printer.wrap_due = false;
    }

    /// As many of `count` cells as the row has from the cursor on.
    fn in_row(&self, count: u32) -> u16 {
        count.min((self.printer.view.columns() - self.printer.cursor.column).into()) as u16
    }

    pub fn erase_screen(&mut self, part: Part) {
        self.printer.erase_screen(part, self.eraser());
    }

    /// Gives each cell to `change`, or `None` for pixels that are no text.
    pub fn change_each_cell(&mut self, change: &dyn Fn(Option<Cell>) -> Option<Cell>) {
        let view = &mut self.printer.view;
        for row in 0..view.rows() {
            for at in (0..view.columns()).map(|column| Position::new(column, row)) {
                if let Some(cell) = change(view.recover_cell(at)) {
                    view.draw_coded_cell(at, cell);
                }
            }
        }
    }

    pub fn set_reverse_screen(&mut self, on: bool) {
        if core::mem::replace(&mut self.terminal.modes.reverse_screen, on) != on {
            self.change_each_cell(&|cell| Some(Cell::new(cell?.glyph, reversed(cell?.attribute))));
        }
    }
}
