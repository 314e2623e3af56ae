//! A line editor. It knows only keys, and the sequences of `TERM=linux` that it answers them with.

use alloc::{format, string::String};
use runtime::Key;

pub const PROMPT: &str = "\x1b[1;32m$\x1b[m ";
/// What fits in a row after the prompt.
const LONGEST: usize = 77;

#[derive(Default)]
pub struct Editor {
    /// In ASCII, so a byte is a cell.
    line: String,
    cursor: usize,
    last_line: String,
}

impl Editor {
    /// Edits the line, and gives the bytes that bring the screen up to date.
    pub fn press(&mut self, key: Key) -> String {
        let len = self.line.len();
        match key {
            Key::Char(character) if character.is_ascii() && len < LONGEST => {
                self.line.insert(self.cursor, character);
                self.cursor += 1;
                format!("\x1b[@{character}")
            }
            Key::Delete if self.cursor < len => {
                self.line.remove(self.cursor);
                "\x1b[P".into()
            }
            Key::Backspace if self.cursor > 0 => self.press(Key::Left) + &self.press(Key::Delete),
            Key::Left => self.move_to(self.cursor.saturating_sub(1)),
            Key::Right => self.move_to(len.min(self.cursor + 1)),
            Key::Home => self.move_to(0),
            Key::End => self.move_to(len),
            Key::Up => self.replace(self.last_line.clone()),
            Key::Down | Key::Escape => self.replace(String::new()),
            _ => String::new(),
        }
    }

    /// Gives the line, and starts an empty one.
    pub fn finish(&mut self) -> String {
        (self.last_line, self.cursor) = (core::mem::take(&mut self.line), 0);
        self.last_line.clone()
    }

    fn move_to(&mut self, cursor: usize) -> String {
        self.cursor = cursor;
        format!("\x1b[{}G", "$ ".len() + cursor + 1)
    }

    fn replace(&mut self, line: String) -> String {
        (self.cursor, self.line) = (line.len(), line);
        format!("\r{PROMPT}{}\x1b[K", self.line)
    }
}
