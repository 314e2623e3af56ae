//! A line editor with a history. The line starts at the console's cursor, after the prompt.

use crate::Key;
use arrayvec::{ArrayString, ArrayVec};
use chips_vga::text::{Console, Position, Surface};
use core::{fmt::Write, mem};

/// The longest line, in bytes. It must fit on the screen.
const MAX_LINE: usize = 500;
const MAX_HISTORY: usize = 16;
const ERASE_TO_END_OF_SCREEN: &str = "\x1b[J";

/// A line of text. A full one takes no more characters.
pub type Line = ArrayString<MAX_LINE>;

/// The line that is being typed, and those before it.
#[derive(Default)]
pub struct Editor {
    line: Line,
    /// The cursor's place in `line`, in bytes.
    cursor: usize,
    /// The newest line comes first.
    history: ArrayVec<Line, MAX_HISTORY>,
    /// How many lines back Up has gone, and what had been typed before it did.
    steps_back: usize,
    draft: Line,
}

impl Editor {
    /// Edits the line and shows it. After Enter it gives the line, and starts a new row.
    pub fn press(&mut self, key: Key, console: &mut Console<'_, impl Surface>) -> Option<Line> {
        let start = cell_of_cursor(console).saturating_sub(cells(&self.line[..self.cursor]));
        self.edit(key);
        self.show(console, start);
        if key != Key::Enter {
            return None;
        }
        // A line that fills its last row has started a new one already.
        if console.cursor().column != 0 {
            let _ = writeln!(console);
        }
        Some(self.finish())
    }

    fn edit(&mut self, key: Key) {
        let (before, after) = self.line.split_at(self.cursor);
        // The bytes of the characters beside the cursor, or 0 at either end of the line.
        let left = before.chars().next_back().map_or(0, char::len_utf8);
        let right = after.chars().next().map_or(0, char::len_utf8);
        match key {
            // A control character would be a command to the console.
            Key::Char(character) if !character.is_control() => self.insert(character),
            Key::Backspace if left > 0 => {
                self.cursor -= left;
                self.line.remove(self.cursor);
            }
            Key::Delete if right > 0 => _ = self.line.remove(self.cursor),
            Key::Left => self.cursor -= left,
            Key::Right => self.cursor += right,
            Key::Home => self.cursor = 0,
            Key::End | Key::Enter => self.cursor = self.line.len(),
            Key::Escape => (self.line, self.cursor) = (Line::new(), 0),
            Key::Up if self.steps_back < self.history.len() => self.recall(self.steps_back + 1),
            Key::Down if self.steps_back > 0 => self.recall(self.steps_back - 1),
            _ => {}
        }
    }

    fn insert(&mut self, character: char) {
        let (before, after) = self.line.split_at(self.cursor);
        let mut longer = Line::new();
        if write!(longer, "{before}{character}{after}").is_ok() {
            self.line = longer;
            self.cursor += character.len_utf8();
        }
    }

    fn recall(&mut self, steps_back: usize) {
        if self.steps_back == 0 {
            self.draft = self.line;
        }
        self.line = if steps_back == 0 { self.draft } else { self.history[steps_back - 1] };
        (self.steps_back, self.cursor) = (steps_back, self.line.len());
    }

    fn finish(&mut self) -> Line {
        let line = mem::take(&mut self.line);
        (self.cursor, self.steps_back) = (0, 0);
        if !line.trim().is_empty() && self.history.first() != Some(&line) {
            self.history.truncate(MAX_HISTORY - 1);
            self.history.insert(0, line);
        }
        line
    }

    /// Draws the line from the cell `start`, and puts the cursor in its place.
    fn show(&self, console: &mut Console<'_, impl Surface>, start: usize) {
        let width = usize::from(console.size().width);
        move_cursor(console, start);
        // The space makes room for the cursor. Printing may scroll, so ask which row it ends in.
        let _ = write!(console, "{} ", self.line);
        let end = usize::from(console.cursor().row) * width + (start + cells(&self.line)) % width;
        move_cursor(console, end);
        let _ = console.write_str(ERASE_TO_END_OF_SCREEN);
        move_cursor(console, end.saturating_sub(cells(&self.line[self.cursor..])));
    }
}

fn cells(text: &str) -> usize {
    text.chars().count()
}

/// Cells are counted from the top left, row by row.
fn cell_of_cursor(console: &Console<'_, impl Surface>) -> usize {
    let Position { column, row } = console.cursor();
    usize::from(row) * usize::from(console.size().width) + usize::from(column)
}

fn move_cursor(console: &mut Console<'_, impl Surface>, cell: usize) {
    let width = usize::from(console.size().width);
    console.set_cursor(Position::new((cell % width) as u16, (cell / width) as u16));
}
