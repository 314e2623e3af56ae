//! The cursor and the pen, and what the controls and sequences of `write!` do to the screen.

use super::ansi::{Action, Parser};
use super::{Pen, Viewport};
use crate::text::surface::Grid;
use crate::text::{Attribute, CursorShape, Position};

const TAB: i32 = 8;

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
        // In the order of the variants. A `match` would make a table of jumps, twice as large.
        let places = [at, at - first, at + first, 0, first - 1, i32::from(second) - 1];
        places.get(self as usize).copied().unwrap_or(at)
    }
}

/// Which part of a row or of the screen is erased. The cursor's cell is in each.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::text) enum Part {
    After,
    Before,
    All,
}

pub(in crate::text) struct Printer<'a, G: ?Sized> {
    pub pen: Pen,
    /// Always a cell of the rows that scroll.
    pub cursor: Position,
    /// The last column has been printed in, so the next character starts a new row.
    pub wrap_due: bool,
    /// The glyph just printed, which an accent may yet change.
    pub last: Option<u16>,
    pub shape: CursorShape,
    pub cursor_shown: bool,
    saved: (Position, Pen),
    pub(super) parser: Parser,
    pub view: Viewport<'a, G>,
}

impl<'a, G> Printer<'a, G> {
    pub(super) fn new(view: Viewport<'a, G>, cursor: Position) -> Self {
        Self {
            view,
            pen: Pen::NORMAL,
            cursor,
            wrap_due: false,
            last: None,
            shape: CursorShape::Underline,
            cursor_shown: true,
            saved: (Position::new(0, 0), Pen::NORMAL),
            parser: Parser::NEW,
        }
    }
}

impl<G: Grid + ?Sized> Printer<'_, G> {
    /// Comes after any change, to show the cursor where it now is.
    pub fn end(&mut self) {
        self.view.end(self.cursor, &self.shape, self.cursor_shown);
    }

    /// Moves to this cell, or the nearest that there is.
    #[inline(never)]
    pub fn move_to(&mut self, column: i32, row: i32) {
        let within = |at: i32, count: u16| at.min(i32::from(count) - 1).max(0) as u16;
        self.cursor =
            Position::new(within(column, self.view.columns()), within(row, self.view.rows()));
        (self.wrap_due, self.last) = (false, None);
    }

    fn place(&self) -> (i32, i32) {
        (self.cursor.column.into(), self.cursor.row.into())
    }

    #[inline(never)]
    pub(super) fn eraser(&self) -> Attribute {
        self.pen.eraser(self.view.layout.blink)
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

    /// Acts on a control or a sequence, which ends with the byte `last`.
    #[inline(never)]
    pub(super) fn act(&mut self, action: Action, last: u8) {
        let (mut column, mut row) = self.place();
        let ([first, second], mark) = (self.parser.pair(), self.parser.mark);
        let count = i32::from(first.max(1));
        self.last = None;
        match (action, last) {
            (Action::Control, b'\n'..=0x0C) | (Action::Escape, b'E') => return self.line_feed(0),
            (Action::Control, b'\r') => column = 0,
            // With a wrap due, a tab has nowhere to go, and the last character must stay.
            (Action::Control, b'\t') if !self.wrap_due => column = (column | (TAB - 1)) + 1,
            (Action::Control, 0x08) => column -= 1,
            (Action::Escape, b'D') => return self.line_feed(column),
            (Action::Escape, b'7') => return self.saved = (self.cursor, self.pen),
            (Action::Sequence, b's') => return self.saved.0 = self.cursor,
            (Action::Escape, b'8') | (Action::Sequence, b'u') => {
                (column, row) = (self.saved.0.column.into(), self.saved.0.row.into());
                if action == Action::Escape {
                    self.pen = self.saved.1;
                }
            }
            (Action::Escape, b'c') => {
                (self.pen, self.saved) = (Pen::NORMAL, (Position::new(0, 0), Pen::NORMAL));
                (self.shape, self.cursor_shown) = (CursorShape::Underline, true);
                return self.clear();
            }
            (Action::Sequence, b'J' | b'K') => {
                let parts = [Part::After, Part::Before, Part::All];
                return match (parts.get(usize::from(first)), last) {
                    (Some(&part), b'J') => self.erase_screen(part, self.eraser()),
                    (Some(&part), _) => self.erase_row(part, self.eraser()),
                    (None, b'J') if first == 3 => self.view.history.kept = 0,
                    (None, _) => {}
                };
            }
            (Action::Sequence, b'X') => {
                let end = self.cursor.column.saturating_add(first.max(1));
                self.view.erase(self.cursor, end, self.eraser());
            }
            (Action::Sequence, b'S') => {
                for _ in 0..count.min(self.view.rows().into()) {
                    self.view.scroll(self.eraser());
                }
                return;
            }
            (Action::Sequence, b'm') => return self.pen.select(self.parser.parameters()),
            (Action::Sequence, _) => {
                let Some((_, across, down)) = MOVES.iter().find(|(code, ..)| *code == last) else {
                    return;
                };
                (column, row) =
                    (across.apply(column, count, second), down.apply(row, count, second));
            }
            (Action::Marked, b'h' | b'l') if mark == b'?' && (first == 25 || second == 25) => {
                return self.cursor_shown = last == b'h';
            }
            (Action::Marked, b'q') if mark == b' ' => {
                let block = matches!(first, 1 | 2);
                return self.shape =
                    if block { CursorShape::Block } else { CursorShape::Underline };
            }
            _ => return,
        }
        self.move_to(column, row);
    }

    pub fn erase_row(&mut self, part: Part, like: Attribute) {
        let Position { column, row } = self.cursor;
        let from = if part == Part::After { column } else { 0 };
        let end = if part == Part::Before { column + 1 } else { u16::MAX };
        self.view.erase(Position::new(from, row), end, like);
        (self.wrap_due, self.last) = (false, None);
    }

    pub fn erase_screen(&mut self, part: Part, like: Attribute) {
        let from = if part == Part::After { self.cursor.row } else { 0 };
        let end = if part == Part::Before { self.cursor.row } else { self.view.rows() };
        for row in from..end {
            if row != self.cursor.row {
                self.view.erase_row(row, like);
            }
        }
        self.erase_row(part, like);
    }

    pub fn clear(&mut self) {
        self.erase_screen(Part::All, self.eraser());
        self.move_to(0, 0);
    }
}
