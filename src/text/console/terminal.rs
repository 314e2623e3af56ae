//! What characters, controls and sequences do to the screen.

use super::ansi::{Action, Parser};
use super::{Pen, Viewport};
use crate::text::surface::{Grid, Run};
use crate::text::{Attribute, CursorShape, Position};
use core::fmt;

const TAB: i32 = 8;
/// The most glyphs that are drawn at once. A canvas sets up its registers once for each run.
const MOST_GLYPHS: usize = 80;

/// What a sequence does to the cursor's column or row.
#[derive(Clone, Copy)]
enum Move {
    Stay,
    Back,
    Forward,
    ToStart,
    ToFirstParameter,
    ToSecondParameter,
}

/// The final byte of each sequence that only moves the cursor, and its move across and down.
static MOVES: [(u8, Move, Move); 10] = [
    (b'A', Move::Stay, Move::Back),
    (b'B', Move::Stay, Move::Forward),
    (b'C', Move::Forward, Move::Stay),
    (b'D', Move::Back, Move::Stay),
    (b'E', Move::ToStart, Move::Forward),
    (b'F', Move::ToStart, Move::Back),
    (b'G', Move::ToFirstParameter, Move::Stay),
    (b'H', Move::ToSecondParameter, Move::ToFirstParameter),
    (b'd', Move::Stay, Move::ToFirstParameter),
    (b'f', Move::ToSecondParameter, Move::ToFirstParameter),
];

impl Move {
    #[inline(never)]
    fn apply(self, at: i32, first: i32, second: u16) -> i32 {
        match self {
            Self::Stay => at,
            Self::Back => at - first,
            Self::Forward => at + first,
            Self::ToStart => 0,
            Self::ToFirstParameter => first - 1,
            Self::ToSecondParameter => i32::from(second) - 1,
        }
    }
}

/// Which part of a row or of the screen is erased. The cursor's cell is in each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::text) enum Part {
    After,
    Before,
    All,
}

pub(in crate::text) struct Terminal<'a, G: ?Sized> {
    pub pen: Pen,
    /// Always a cell of the rows that scroll.
    cursor: Position,
    /// The last column has been printed in, so the next character starts a new row.
    wrap_due: bool,
    pub shape: CursorShape,
    pub cursor_shown: bool,
    saved: (Position, Pen),
    parser: Parser,
    pub view: Viewport<'a, G>,
}

impl<'a, G> Terminal<'a, G> {
    pub(super) fn new(view: Viewport<'a, G>, cursor: Position) -> Self {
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
}

impl<G: Grid + ?Sized> Terminal<'_, G> {
    pub fn cursor(&self) -> Position {
        self.cursor
    }

    /// Comes after any change, to show the cursor where it now is.
    pub fn end(&mut self) {
        self.view.end(self.cursor, self.cursor_shown.then_some(self.shape));
    }

    /// Moves to this cell, or the nearest that there is.
    #[inline(never)]
    pub fn move_to(&mut self, column: i32, row: i32) {
        let within = |at: i32, count: u16| at.min(i32::from(count) - 1).max(0) as u16;
        self.cursor =
            Position::new(within(column, self.view.columns()), within(row, self.view.rows()));
        self.wrap_due = false;
    }

    fn place(&self) -> (i32, i32) {
        (self.cursor.column.into(), self.cursor.row.into())
    }

    #[inline(never)]
    pub fn write(&mut self, text: &str) {
        // The glyphs not yet drawn, which end at the cursor.
        let (mut run, mut len) = ([0; MOST_GLYPHS], 0);
        for character in text.chars() {
            let action = self.parser.advance(character);
            if !matches!(action, Action::Print(_)) || self.wrap_due || len == MOST_GLYPHS {
                self.draw(&run, core::mem::take(&mut len));
            }
            match action {
                Action::Print(character) if takes_no_room(character) => {}
                Action::Print(character) => {
                    if self.wrap_due {
                        self.line_feed(0);
                    }
                    if let Some(glyph) = run.get_mut(len) {
                        *glyph = self.view.layout.font.index_or_stand_in(character);
                        len += 1;
                    }
                    self.wrap_due = self.cursor.column + 1 == self.view.columns();
                    self.cursor.column += u16::from(!self.wrap_due);
                }
                _ => self.act(action),
            }
        }
        self.draw(&run, len);
    }

    fn draw(&mut self, run: &[u16], len: usize) {
        if let Some(glyphs @ [_, ..]) = run.get(..len) {
            let column = self.cursor.column + u16::from(self.wrap_due) - len as u16;
            let like = self.pen.attribute(self.view.layout.blink);
            self.view.draw(Run::new(Position::new(column, self.cursor.row), glyphs, like));
        }
    }

    pub(super) fn eraser(&self) -> Attribute {
        self.pen.plain().attribute(self.view.layout.blink)
    }

    /// Moves to `column` of the next row, scrolling if there is none.
    pub fn line_feed(&mut self, column: i32) {
        if self.cursor.row + 1 == self.view.rows() {
            self.view.scroll(self.eraser());
        }
        self.move_to(column, self.place().1 + 1);
    }

    /// Gives the last row to a status line, first scrolling it away if the cursor is in it.
    pub(super) fn add_status(&mut self) {
        if self.cursor.row + 1 == self.view.rows() {
            self.view.scroll(self.eraser());
            self.cursor.row -= 1;
        }
        self.view.add_status();
    }

    /// Acts on a control or a sequence.
    #[inline(never)]
    fn act(&mut self, action: Action) {
        let (mut column, mut row) = self.place();
        let [first, second] = self.parser.pair();
        let count = i32::from(first.max(1));
        match action {
            Action::Control(b'\n'..=0x0C) | Action::Escape(b'E') => return self.line_feed(0),
            Action::Control(b'\r') => column = 0,
            // With a wrap due, a tab has nowhere to go, and the last character must stay.
            Action::Control(b'\t') if !self.wrap_due => column = (column | (TAB - 1)) + 1,
            Action::Control(0x08) => column -= 1,
            Action::Escape(b'D') => return self.line_feed(column),
            Action::Escape(b'7') => return self.saved = (self.cursor, self.pen),
            Action::Sequence(b's') => return self.saved.0 = self.cursor,
            Action::Escape(b'8') | Action::Sequence(b'u') => {
                (column, row) = (self.saved.0.column.into(), self.saved.0.row.into());
                if matches!(action, Action::Escape(_)) {
                    self.pen = self.saved.1;
                }
            }
            Action::Escape(b'c') => {
                (self.pen, self.saved) = (Pen::NORMAL, (Position::new(0, 0), Pen::NORMAL));
                (self.shape, self.cursor_shown) = (CursorShape::Underline, true);
                return self.clear();
            }
            Action::Sequence(last @ (b'J' | b'K')) => {
                let parts = [Part::After, Part::Before, Part::All];
                return match (parts.get(usize::from(first)), last) {
                    (Some(&part), b'J') => self.erase_screen(part),
                    (Some(&part), _) => self.erase_row(part),
                    (None, b'J') if first == 3 => self.view.history.kept = 0,
                    (None, _) => {}
                };
            }
            Action::Sequence(b'X') => {
                let end = self.cursor.column.saturating_add(first.max(1));
                self.view.erase(self.cursor, end, self.eraser());
            }
            Action::Sequence(b'S') => {
                for _ in 0..count.min(self.view.rows().into()) {
                    self.view.scroll(self.eraser());
                }
                return;
            }
            Action::Sequence(b'm') => return self.pen.select(self.parser.parameters()),
            Action::Sequence(last) => {
                let Some((_, across, down)) = MOVES.iter().find(|(code, ..)| *code == last) else {
                    return;
                };
                (column, row) =
                    (across.apply(column, count, second), down.apply(row, count, second));
            }
            Action::Marked(b'?', last @ (b'h' | b'l')) if first == 25 || second == 25 => {
                return self.cursor_shown = last == b'h';
            }
            Action::Marked(b' ', b'q') => {
                let block = matches!(first, 1 | 2);
                return self.shape =
                    if block { CursorShape::Block } else { CursorShape::Underline };
            }
            _ => return,
        }
        self.move_to(column, row);
    }

    pub fn erase_row(&mut self, part: Part) {
        let Position { column, row } = self.cursor;
        let from = if part == Part::After { column } else { 0 };
        let end = if part == Part::Before { column + 1 } else { u16::MAX };
        self.view.erase(Position::new(from, row), end, self.eraser());
        self.wrap_due = false;
    }

    pub fn erase_screen(&mut self, part: Part) {
        let from = if part == Part::After { self.cursor.row } else { 0 };
        let end = if part == Part::Before { self.cursor.row } else { self.view.rows() };
        for row in from..end {
            if row != self.cursor.row {
                self.view.erase_row(row, self.eraser());
            }
        }
        self.erase_row(part);
    }

    pub fn clear(&mut self) {
        self.erase_screen(Part::All);
        self.move_to(0, 0);
    }
}

/// Leaves the card's cursor alone, so that the pieces of one `write!` move it once.
impl<G: Grid + ?Sized> fmt::Write for Terminal<'_, G> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.write(text);
        Ok(())
    }
}

/// Joiners, direction marks, variation selectors and the byte order mark.
pub(in crate::text) fn takes_no_room(character: char) -> bool {
    matches!(character, '\u{200B}'..='\u{200F}' | '\u{FE00}'..='\u{FE0F}' | '\u{FEFF}')
}
