//! Carries out one `Terminal::write`: sorts the bytes into text and controls, prints the text, and
//! provides the cursor moves, erasing and scrolling that `sequences` builds on.

use super::width::{self, Width};
use super::{Encoding, Event, LastPrinted, Terminal, charset, rendition::reversed, utf8::Decoded};
use crate::text::console::{edit::Toward, pen::Pen, printer::Part, printer::Printer};
use crate::text::escape::parser::{BEL, BS, CAN, CR, CSI, DEL, ESC, FF, LF, SI, SUB};
use crate::text::surface::{Grid, Run};
use crate::text::{Attribute, Position, RgbCell, style::Style};

/// A terminal and its console, borrowed together for one write.
pub(super) struct Interpreter<'w, 't, 'c, G> {
    pub terminal: &'w mut Terminal<'t>,
    pub printer: &'w mut Printer<'c, G>,
    pub on_event: &'w mut dyn FnMut(Event<'_>),
    /// The position of the first glyph in `terminal.glyphs`.
    run_start: Position,
    /// How many glyphs in `terminal.glyphs` are not yet drawn.
    run_len: usize,
}

impl<'w, 't, 'c, G: Grid> Interpreter<'w, 't, 'c, G> {
    pub fn new(
        terminal: &'w mut Terminal<'t>,
        printer: &'w mut Printer<'c, G>,
        on_event: &'w mut dyn FnMut(Event<'_>),
    ) -> Self {
        Self { terminal, printer, on_event, run_start: Position::default(), run_len: 0 }
    }

    pub fn write(&mut self, bytes: &[u8]) {
        for &byte in bytes {
            if byte == LF && self.terminal.auto_return {
                self.feed(CR);
            }
            self.feed(byte);
        }
        self.draw();
    }

    fn feed(&mut self, byte: u8) {
        let Terminal { parser, modes, decoder, .. } = &mut *self.terminal;
        if !parser.is_idle() {
            return self.control(byte);
        }
        if !modes.utf8 || modes.shows_controls {
            return self.feed_to_charset(byte);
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

    /// Handles a byte that goes through the active character set instead of the UTF-8 decoder.
    fn feed_to_charset(&mut self, byte: u8) {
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
        let character =
            charsets.active.character(if modes.upper_half { byte | 0x80 } else { byte });
        if character >= ' ' {
            let glyph = charset::glyph(&self.printer.view.layout.font, character);
            self.put(glyph.unwrap_or(byte.into()));
        }
    }

    fn control(&mut self, byte: u8) {
        if let Some(command) = self.terminal.parser.advance(byte) {
            self.draw();
            self.terminal.last_printed = None;
            self.act(command);
        }
    }

    fn print(&mut self, character: char) {
        let layout = &self.printer.view.layout;
        if character.is_ascii() && layout.font.maps_ascii_to_itself() {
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
            self.terminal.last_printed = None;
        }
    }

    /// Adds a combining accent to the last letter, unless the cursor has moved since.
    fn accent(&mut self, accent: char) {
        self.draw();
        if let Some(LastPrinted { at, cell, cursor_after }) = &mut self.terminal.last_printed
            && *cursor_after == self.printer.cursor
        {
            cell.glyph = self.printer.view.layout.font.accented(cell.glyph, accent);
            self.printer.view.draw(Run::new(*at, &[cell.glyph], cell.style()));
        }
    }

    /// Queues a glyph at the cursor, and advances the cursor.
    fn put(&mut self, glyph: u16) {
        if self.printer.wrap_pending {
            self.printer.cursor.column = 0;
            self.line_feed();
        }
        let at = self.printer.cursor;
        if self.run_len == 0 {
            self.run_start = at;
        }
        if let Some(slot) = self.terminal.glyphs.get_mut(self.run_len) {
            *slot = glyph;
            self.run_len += 1;
        }
        let at_edge = at.column + 1 == self.printer.view.columns();
        self.printer.wrap_pending = at_edge && self.terminal.modes.wrap;
        self.printer.columns_out_of_view = 0;
        if !at_edge {
            self.printer.cursor.column += 1;
        }
        if at_edge || self.run_len == self.terminal.glyphs.len() {
            self.draw();
        }
    }

    /// Draws the queued glyphs.
    fn draw(&mut self) {
        let (at, len) = (self.run_start, core::mem::take(&mut self.run_len));
        let Some(glyphs @ [.., glyph]) = self.terminal.glyphs.get(..len) else { return };
        let (style, len) = (self.style(), len as u16);
        if self.terminal.modes.insert {
            self.printer.view.shift_cells(at, Toward::End, len);
        }
        self.printer.view.draw(Run::new(at, glyphs, style));
        let at = Position { column: at.column + len - 1, ..at };
        let cell = RgbCell::new(*glyph, style);
        self.terminal.last_printed =
            Some(LastPrinted { at, cell, cursor_after: self.printer.cursor });
    }

    pub fn attribute(&self) -> Attribute {
        let Terminal { rendition, scheme, modes, .. } = &*self.terminal;
        rendition.attribute(scheme, modes.reverse_screen)
    }

    fn style(&self) -> Style {
        self.style_for(self.attribute(), Pen::style)
    }

    pub fn erase_style(&self) -> Style {
        let Terminal { rendition, modes, .. } = &*self.terminal;
        self.style_for(rendition.erase_attribute(modes.reverse_screen), Pen::erase_style)
    }

    /// The style for `attribute`. On a full-colour surface, `full_style` computes it from the pen.
    #[inline]
    fn style_for(&self, attribute: Attribute, full_style: fn(&Pen, Attribute) -> Style) -> Style {
        if !self.printer.view.grid.has_full_color() {
            return Style::of(attribute);
        }
        let style = full_style(&self.terminal.rendition.pen, attribute);
        if self.terminal.modes.reverse_screen { style.reversed(attribute) } else { style }
    }

    /// Moves the cursor, clamped to the screen, or to the scroll region in origin mode.
    pub fn move_to(&mut self, column: i32, row: i32) {
        let Terminal { modes, region, .. } = &*self.terminal;
        let within = row.max(region.start.into()).min(i32::from(region.end) - 1);
        self.printer.move_to(column, if modes.origin { within } else { row });
    }

    /// As [`move_to`](Self::move_to), with the row counted from the origin.
    pub fn move_from_origin(&mut self, column: i32, row: i32) {
        self.move_to(column, row.wrapping_add(self.origin().into()));
    }

    /// The row that cursor addresses count from.
    pub fn origin(&self) -> u16 {
        if self.terminal.modes.origin { self.terminal.region.start } else { 0 }
    }

    pub fn line_feed(&mut self) {
        let Terminal { region, alternate, .. } = &*self.terminal;
        let view = &self.printer.view;
        let next = self.printer.cursor.row + 1;
        // Rows that leave the alternate screen must stay out of the scrollback.
        let bypasses_scrollback = alternate.normal.is_some() && view.history.scrollback_room() > 0;
        if next != region.end {
            self.printer.cursor.row = next.min(view.rows() - 1);
        } else if *region == (0..view.rows()) && !bypasses_scrollback {
            self.printer.view.scroll(self.erase_style());
        } else {
            self.scroll(region.start, Toward::Start, 1);
        }
        self.printer.wrap_pending = false;
    }

    pub fn reverse_line_feed(&mut self) {
        match self.printer.cursor.row {
            row if row == self.terminal.region.start => self.scroll(row, Toward::End, 1),
            row => self.printer.cursor.row = row.saturating_sub(1),
        }
        self.printer.wrap_pending = false;
    }

    /// Scrolls the rows from `first` to the end of the region. As in Linux, at least one row stays.
    pub fn scroll(&mut self, first: u16, direction: Toward, count: u32) {
        let rows = first..self.terminal.region.end;
        let count = count.min(rows.len().saturating_sub(1) as u32) as u16;
        if count > 0 {
            self.printer.view.shift_rows(rows, direction, count, self.erase_style());
        }
        self.printer.wrap_pending = false;
    }

    /// Inserts or deletes cells at the cursor.
    pub fn shift(&mut self, direction: Toward, count: u32) {
        let count = self.clamp_to_row(count);
        let gap = self.printer.view.shift_cells(self.printer.cursor, direction, count);
        self.printer.view.draw(Run::blank(gap, count, self.erase_style()));
        self.printer.wrap_pending = false;
    }

    pub fn erase_cells(&mut self, count: u32) {
        self.printer.view.draw(Run::blank(
            self.printer.cursor,
            self.clamp_to_row(count),
            self.erase_style(),
        ));
        self.printer.wrap_pending = false;
    }

    /// Limits `count` to the cells from the cursor to the end of its row.
    fn clamp_to_row(&self, count: u32) -> u16 {
        count.min((self.printer.view.columns() - self.printer.cursor.column).into()) as u16
    }

    pub fn erase_screen(&mut self, part: Part) {
        self.printer.erase_screen(part, self.erase_style());
    }

    /// Replaces each cell by what `change` returns. `change` gets `None` for pixels that are not
    /// text.
    pub fn change_each_cell(&mut self, change: &dyn Fn(Option<RgbCell>) -> Option<RgbCell>) {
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
            self.change_each_cell(&|cell| {
                let style = cell?.style();
                Some(RgbCell::new(cell?.glyph, style.reversed(reversed(style.attribute()))))
            });
        }
    }
}
