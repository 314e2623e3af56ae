//! The state of a console (its cursor, colours and parser), and what each control character and
//! escape sequence of `write!` does.

use super::{Pen, Viewport};
use crate::text::escape::parser::{BS, CR, Command, FF, HT, LF, Parser};
use crate::text::surface::Grid;
use crate::text::{Attribute, CursorShape, Position, style::Style};

const TAB_WIDTH: i32 = 8;
/// DECTCEM, the mode in `ESC [ ?25h` that shows the cursor.
const CURSOR_MODE: u32 = 25;

/// Which part of a row or of the screen to erase, relative to the cursor and including its cell.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(in crate::draw::text) enum Part {
    After,
    Before,
    All,
}

pub(in crate::draw::text) struct Printer<'a, G: ?Sized> {
    pub pen: Pen,
    /// The cursor, which is never in the status line.
    pub cursor: Position,
    /// The last column has been printed in, so the next character starts a new row.
    pub wrap_pending: bool,
    /// While a wrap is pending: how much further right the cursor was on an earlier, wider screen.
    pub columns_out_of_view: u16,
    /// The glyph just printed, which a combining accent may still change.
    pub last_glyph: Option<u16>,
    pub shape: CursorShape,
    pub cursor_shown: bool,
    saved_cursor: Position,
    saved_pen: Pen,
    pub(super) parser: Parser,
    pub view: Viewport<'a, G>,
}

impl<'a, G> Printer<'a, G> {
    pub(super) fn new(view: Viewport<'a, G>, cursor: Position) -> Self {
        Self {
            view,
            pen: Pen::NORMAL,
            cursor,
            wrap_pending: false,
            columns_out_of_view: 0,
            last_glyph: None,
            shape: CursorShape::Underline,
            cursor_shown: true,
            saved_cursor: Position::default(),
            saved_pen: Pen::NORMAL,
            parser: Parser::NEW,
        }
    }
}

impl<G: Grid + ?Sized> Printer<'_, G> {
    /// Shows the cursor at its new position. Call this after every change.
    pub fn end_change(&mut self) {
        self.view.end_change(self.cursor, self.shape, self.cursor_shown);
    }

    /// Moves the cursor, clamped to the screen.
    #[inline(never)]
    pub fn move_to(&mut self, column: i32, row: i32) {
        let within = |at: i32, count: u16| at.min(i32::from(count) - 1).max(0) as u16;
        self.cursor =
            Position::new(within(column, self.view.columns()), within(row, self.view.rows()));
        self.wrap_pending = false;
        self.last_glyph = None;
    }

    fn signed_cursor(&self) -> (i32, i32) {
        (self.cursor.column.into(), self.cursor.row.into())
    }

    /// The style that `pen` prints in on this surface.
    #[inline]
    pub fn style_of(&self, pen: &Pen) -> Style {
        let attribute = pen.attribute(self.view.layout.blink);
        if self.view.grid.has_full_color() { pen.style(attribute) } else { Style::of(attribute) }
    }

    #[inline(never)]
    pub(super) fn erase_style(&self) -> Style {
        let attribute = self.pen.erase_attribute(self.view.layout.blink);
        let has_full_color = self.view.grid.has_full_color();
        if has_full_color { self.pen.erase_style(attribute) } else { Style::of(attribute) }
    }

    /// Moves to `column` of the next row, scrolling if there is none.
    pub fn line_feed(&mut self, column: i32) {
        if self.cursor.row + 1 == self.view.rows() {
            self.view.scroll(self.erase_style());
        }
        self.move_to(column, i32::from(self.cursor.row) + 1);
    }

    /// Reserves the last row for a status line. The screen first scrolls if the cursor is in that
    /// row, or if the row has text and the scrollback has room for the top row.
    pub(super) fn add_status(&mut self) {
        let Viewport { history, layout, rows, .. } = &mut self.view;
        let last = *rows - 1;
        let has_text = history.scrollback_room() > 0
            && history
                .cells
                .iter(history.row(last.into(), 0))
                .any(|cell| cell.glyph != layout.space);
        if self.cursor.row == last || has_text {
            self.view.scroll(self.erase_style());
            self.cursor.row = self.cursor.row.saturating_sub(1);
        }
        self.view.add_status();
    }

    /// Erases the status line, if there is one, and lets its row scroll again.
    pub(super) fn remove_status(&mut self) {
        if self.view.has_status() {
            self.view.remove_status();
            self.view.erase_row(self.view.rows() - 1, self.erase_style());
        }
    }

    /// Acts on a control or a sequence.
    #[expect(clippy::manual_contains, reason = "`contains` is unrolled, which makes it large")]
    pub(super) fn act(&mut self, command: Command) {
        let (column, row) = self.signed_cursor();
        self.last_glyph = None;
        match command {
            Command::Control(LF..=FF) | Command::Escape(b'E') => self.line_feed(0),
            Command::Control(CR) => self.move_to(0, row),
            // In the last column a tab does nothing, so that the pending wrap is not lost.
            Command::Control(HT) if !self.wrap_pending => {
                self.move_to((column / TAB_WIDTH + 1) * TAB_WIDTH, row);
            }
            Command::Control(BS) => self.move_to(column - 1, row),
            Command::Escape(b'D') => self.line_feed(column),
            Command::Escape(b'7') => {
                self.saved_cursor = self.cursor;
                self.saved_pen = self.pen;
            }
            Command::Escape(b'8') => {
                self.restore_cursor();
                self.pen = self.saved_pen;
            }
            Command::Escape(b'c') => self.reset(),
            Command::Sequence(final_byte) => self.act_on_sequence(final_byte),
            Command::Private(final_byte @ (b'h' | b'l'))
                if self.parser.parameters().iter().any(|&mode| mode == CURSOR_MODE) =>
            {
                self.cursor_shown = final_byte == b'h';
            }
            Command::CursorStyle => {
                self.shape = match self.parser.first_two() {
                    [1 | 2, _] => CursorShape::Block,
                    _ => CursorShape::Underline,
                };
            }
            _ => {}
        }
    }

    /// Acts on an `ESC [` sequence that ends in `final_byte`.
    fn act_on_sequence(&mut self, final_byte: u8) {
        let (column, row) = self.signed_cursor();
        let [first, second] = self.parser.first_two();
        let at_least_one = |number: u32| u16::try_from(number).unwrap_or(u16::MAX).max(1);
        let count = i32::from(at_least_one(first));
        match (final_byte, first) {
            (b'A', _) => self.move_to(column, row - count),
            (b'B', _) => self.move_to(column, row + count),
            (b'C', _) => self.move_to(column + count, row),
            (b'D', _) => self.move_to(column - count, row),
            (b'E', _) => self.move_to(0, row + count),
            (b'F', _) => self.move_to(0, row - count),
            (b'G', _) => self.move_to(count - 1, row),
            (b'd', _) => self.move_to(column, count - 1),
            (b'H' | b'f', _) => self.move_to(i32::from(at_least_one(second)) - 1, count - 1),
            (b'J', 0) => self.erase_screen(Part::After, self.erase_style()),
            (b'J', 1) => self.erase_screen(Part::Before, self.erase_style()),
            (b'J', 2) => self.erase_screen(Part::All, self.erase_style()),
            (b'J', 3) => self.view.history.scrollback = 0,
            (b'K', 0) => self.erase_row(Part::After, self.erase_style()),
            (b'K', 1) => self.erase_row(Part::Before, self.erase_style()),
            (b'K', 2) => self.erase_row(Part::All, self.erase_style()),
            (b'X', _) => {
                let end = self.cursor.column.saturating_add(at_least_one(first));
                self.view.erase(self.cursor, end, self.erase_style());
                self.wrap_pending = false;
            }
            (b'S', _) => {
                for _ in 0..at_least_one(first).min(self.view.rows()) {
                    self.view.scroll(self.erase_style());
                }
            }
            (b'm', _) => {
                self.pen.apply_sgr(self.parser.parameters(), Attribute::NORMAL);
                if self.view.grid.has_full_color() {
                    self.pen.apply_sgr_effects(self.parser.parameters());
                }
            }
            (b's', _) => self.saved_cursor = self.cursor,
            (b'u', _) => self.restore_cursor(),
            _ => {}
        }
    }

    fn restore_cursor(&mut self) {
        self.move_to(self.saved_cursor.column.into(), self.saved_cursor.row.into());
    }

    fn reset(&mut self) {
        (self.pen, self.saved_pen) = (Pen::NORMAL, Pen::NORMAL);
        self.saved_cursor = Position::default();
        self.reset_cursor_style();
        self.clear();
    }

    pub fn reset_cursor_style(&mut self) {
        self.shape = CursorShape::Underline;
        self.cursor_shown = true;
    }

    pub fn erase_row(&mut self, part: Part, style: Style) {
        let Position { column, row } = self.cursor;
        let from = if part == Part::After { column } else { 0 };
        let end = if part == Part::Before { column + 1 } else { u16::MAX };
        self.view.erase(Position::new(from, row), end, style);
        self.wrap_pending = false;
        self.last_glyph = None;
    }

    pub fn erase_screen(&mut self, part: Part, style: Style) {
        let from = if part == Part::After { self.cursor.row } else { 0 };
        let end = if part == Part::Before { self.cursor.row } else { self.view.rows() };
        for row in from..end {
            if row != self.cursor.row {
                self.view.erase_row(row, style);
            }
        }
        self.erase_row(part, style);
        if part != Part::Before {
            self.view.history.erase_below();
        }
    }

    pub fn clear(&mut self) {
        self.erase_screen(Part::All, self.erase_style());
        self.move_to(0, 0);
    }
}
