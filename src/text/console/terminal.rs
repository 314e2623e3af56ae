//! What characters, controls and sequences do to the screen.

use super::ansi::{Action, Parser};
use super::{Pen, Viewport};
use crate::text::surface::Grid;
use crate::text::{Attribute, CursorShape, Position};

const TAB: u16 = 8;
/// The most glyphs that are drawn at once. A canvas sets up its registers once for each run.
const RUN: usize = 80;

/// Which part of a row or of the screen is erased. The cursor's cell is in each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::text) enum Part {
    After,
    Before,
    All,
}

pub(in crate::text) struct Terminal<'a> {
    pub view: Viewport<'a>,
    pub pen: Pen,
    /// Always a cell of the rows that scroll.
    cursor: Position,
    /// The last column has been printed in, so the next character starts a new row.
    wrap_due: bool,
    pub shape: CursorShape,
    pub cursor_shown: bool,
    saved: (Position, Pen),
    parser: Parser,
}

impl<'a> Terminal<'a> {
    pub(super) fn new(view: Viewport<'a>, cursor: Position) -> Self {
        Self {
            view,
            pen: Pen::NORMAL,
            cursor,
            wrap_due: false,
            shape: CursorShape::Underline,
            cursor_shown: true,
            saved: (Position::new(0, 0), Pen::NORMAL),
            parser: Parser::NEW,
        }
    }

    pub fn cursor(&self) -> Position {
        self.cursor
    }

    /// Comes after any change, to show the cursor where it now is.
    pub fn end(&mut self, grid: &mut dyn Grid) {
        self.view.end(grid, self.cursor, self.cursor_shown.then_some(self.shape));
    }

    pub fn move_to(&mut self, column: u16, row: u16) {
        self.cursor =
            Position::new(column.min(self.view.columns() - 1), row.min(self.view.rows() - 1));
        self.wrap_due = false;
    }

    pub fn write(&mut self, grid: &mut dyn Grid, text: &str) {
        // The glyphs not yet drawn, which end at the cursor.
        let (mut run, mut len) = ([0; RUN], 0);
        for character in text.chars() {
            let action = self.parser.advance(character);
            if !matches!(action, Action::Print(_)) || self.wrap_due || len == RUN {
                self.draw(grid, &run, core::mem::take(&mut len));
            }
            match action {
                Action::None => {}
                Action::Print(character) if takes_no_room(character) => {}
                Action::Print(character) => {
                    if self.wrap_due {
                        self.line_feed(grid, 0);
                    }
                    if let Some(glyph) = run.get_mut(len) {
                        *glyph = self.view.layout.font.index_or_stand_in(character);
                        len += 1;
                    }
                    self.wrap_due = self.cursor.column + 1 == self.view.columns();
                    self.cursor.column += u16::from(!self.wrap_due);
                }
                Action::Control(code) => self.control(grid, code),
                Action::Escape(code) => self.escape(grid, code),
                Action::Sequence { mark, last } => self.sequence(grid, mark, last),
            }
        }
        self.draw(grid, &run, len);
    }

    fn draw(&mut self, grid: &mut dyn Grid, run: &[u16], len: usize) {
        if let Some(glyphs @ [_, ..]) = run.get(..len) {
            let column = self.cursor.column + u16::from(self.wrap_due) - len as u16;
            let like = self.pen.attribute(self.view.layout.blink);
            self.view.draw(grid, Position::new(column, self.cursor.row), glyphs, like);
        }
    }

    pub(super) fn eraser(&self) -> Attribute {
        self.pen.plain().attribute(self.view.layout.blink)
    }

    /// Moves to `column` of the next row, scrolling if there is none.
    pub fn line_feed(&mut self, grid: &mut dyn Grid, column: u16) {
        if self.cursor.row + 1 == self.view.rows() {
            self.view.scroll(grid, self.eraser());
        }
        self.move_to(column, self.cursor.row + 1);
    }

    /// Gives the last row to a status line, first scrolling it away if the cursor is in it.
    pub(super) fn add_status(&mut self, grid: &mut dyn Grid) {
        if self.cursor.row + 1 == self.view.rows() {
            self.view.scroll(grid, self.eraser());
            self.cursor.row -= 1;
        }
        self.view.add_status(grid);
    }

    fn control(&mut self, grid: &mut dyn Grid, code: u8) {
        let Position { column, row } = self.cursor;
        match code {
            b'\n' | 0x0B | 0x0C => self.line_feed(grid, 0),
            b'\r' => self.move_to(0, row),
            // With a wrap due, a tab has nowhere to go, and the last character must stay.
            b'\t' if !self.wrap_due => self.move_to(column / TAB * TAB + TAB, row),
            0x08 => self.move_to(column.saturating_sub(1), row),
            _ => {}
        }
    }

    fn escape(&mut self, grid: &mut dyn Grid, code: u8) {
        match code {
            b'7' => self.saved = (self.cursor, self.pen),
            b'8' => {
                self.move_to(self.saved.0.column, self.saved.0.row);
                self.pen = self.saved.1;
            }
            b'D' => self.line_feed(grid, self.cursor.column),
            b'E' => self.line_feed(grid, 0),
            b'c' => {
                (self.pen, self.saved) = (Pen::NORMAL, (Position::new(0, 0), Pen::NORMAL));
                (self.shape, self.cursor_shown) = (CursorShape::Underline, true);
                self.clear(grid);
            }
            _ => {}
        }
    }

    fn sequence(&mut self, grid: &mut dyn Grid, mark: u8, last: u8) {
        let Position { column, row } = self.cursor;
        let [first, second] = self.parser.pair();
        let count = first.max(1);
        let (up, down) = (row.saturating_sub(count), row.saturating_add(count));
        let part = match first {
            0 => Part::After,
            1 => Part::Before,
            _ => Part::All,
        };
        let (column, row) = match (mark, last) {
            (0, b'A') => (column, up),
            (0, b'B') => (column, down),
            (0, b'C') => (column.saturating_add(count), row),
            (0, b'D') => (column.saturating_sub(count), row),
            (0, b'E') => (0, down),
            (0, b'F') => (0, up),
            (0, b'G') => (count - 1, row),
            (0, b'd') => (column, count - 1),
            (0, b'H' | b'f') => (second.saturating_sub(1), count - 1),
            (0, b'u') => (self.saved.0.column, self.saved.0.row),
            (0, b'J') if first < 3 => return self.erase_screen(grid, part),
            (0, b'J') if first == 3 => return self.view.history.kept = 0,
            (0, b'K') if first < 3 => return self.erase_row(grid, part),
            (0, b'X') => {
                self.view.erase(grid, self.cursor, column.saturating_add(count), self.eraser());
                (column, row)
            }
            (0, b'S') => {
                for _ in 0..count.min(self.view.rows()) {
                    self.view.scroll(grid, self.eraser());
                }
                return;
            }
            (0, b'm') => return self.pen.select(self.parser.parameters()),
            (0, b's') => return self.saved.0 = self.cursor,
            (b'?', b'h' | b'l') if self.parser.parameters().contains(&25) => {
                return self.cursor_shown = last == b'h';
            }
            (b' ', b'q') => {
                let block = matches!(first, 1 | 2);
                self.shape = if block { CursorShape::Block } else { CursorShape::Underline };
                return;
            }
            _ => return,
        };
        self.move_to(column, row);
    }

    pub fn erase_row(&mut self, grid: &mut dyn Grid, part: Part) {
        let Position { column, row } = self.cursor;
        let from = if part == Part::After { column } else { 0 };
        let end = if part == Part::Before { column + 1 } else { u16::MAX };
        self.view.erase(grid, Position::new(from, row), end, self.eraser());
        self.wrap_due = false;
    }

    pub fn erase_screen(&mut self, grid: &mut dyn Grid, part: Part) {
        let from = if part == Part::After { self.cursor.row } else { 0 };
        let end = if part == Part::Before { self.cursor.row } else { self.view.rows() };
        for row in from..end {
            if row != self.cursor.row {
                self.view.erase_row(grid, row, self.eraser());
            }
        }
        self.erase_row(grid, part);
    }

    pub fn clear(&mut self, grid: &mut dyn Grid) {
        self.erase_screen(grid, Part::All);
        self.move_to(0, 0);
    }
}

/// Joiners, direction marks, variation selectors and the byte order mark.
pub(in crate::text) fn takes_no_room(character: char) -> bool {
    matches!(character, '\u{200B}'..='\u{200F}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}')
}
