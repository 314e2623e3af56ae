//! The shell. It takes events and prints on any card, so `cargo test` runs it on an emulated one.
#![no_std]

mod commands;
mod editor;
mod keyboard;
mod mouse;

pub use keyboard::{Key, Keyboard};
pub use mouse::{Motion, Mouse};

use chips_vga::{
    card::{AsCard, Error},
    color::Color,
    graphics::Point,
    text::{Attribute, Console, Pointer, Position, TextScreen},
};
use core::{
    fmt::{self, Write},
    time::Duration,
};
use editor::Editor;

const PROMPT: &str = "> ";
/// How far the mouse moves for one cell, across and down.
const CELL: Point = Point::new(8, 16);

pub type Screen<C> = Console<'static, TextScreen<C>>;

pub fn open_screen<C: AsCard>(card: C) -> Result<Screen<C>, Error> {
    let mode = card.as_card().text_mode();
    TextScreen::new(card, mode).map(Console::new)
}

/// Something that has happened.
pub enum Event {
    Key(Key),
    Mouse(Motion),
    /// The time since the kernel started.
    Time(Duration),
}

#[derive(Default)]
pub struct Shell {
    editor: Editor,
    is_prompt_shown: bool,
    uptime: Duration,
    /// Where the mouse is, once it has moved.
    mouse: Option<Point>,
    is_pressed: bool,
    pointer: Pointer,
}

impl Shell {
    /// Greets, and shows the first prompt.
    pub fn start(screen: &mut Screen<impl AsCard>) -> Result<Self, fmt::Error> {
        let mut shell = Self::default();
        shell.show_status(screen);
        writeln!(screen, "\x1b[1;32mHello\x1b[m from a 64-bit kernel. Try help.")?;
        shell.prompt(screen)?;
        Ok(shell)
    }

    /// Acts on an event. Call [`prompt`](Self::prompt) after it.
    pub fn handle(&mut self, screen: &mut Screen<impl AsCard>, event: Event) -> fmt::Result {
        match event {
            Event::Key(key) => {
                // The pointer would scroll with the text. It is back when the mouse moves.
                self.pointer.hide(screen.surface_mut());
                if let Some(line) = self.editor.press(key, screen) {
                    commands::run(&line, screen, self.uptime)?;
                    self.is_prompt_shown = false;
                }
            }
            Event::Mouse(motion) => self.move_mouse(screen, motion),
            Event::Time(now) => {
                let is_new_second = now.as_secs() != self.uptime.as_secs();
                self.uptime = now;
                if is_new_second {
                    self.show_status(screen);
                }
            }
        }
        Ok(())
    }

    /// Shows the prompt, if a command has just run.
    pub fn prompt(&mut self, screen: &mut Screen<impl AsCard>) -> fmt::Result {
        if !self.is_prompt_shown {
            self.is_prompt_shown = true;
            screen.write_str(PROMPT)?;
        }
        Ok(())
    }

    fn move_mouse(&mut self, screen: &mut Screen<impl AsCard>, motion: Motion) {
        let size = screen.size();
        let (width, height) = (i32::from(size.width) * CELL.x, i32::from(size.height) * CELL.y);
        let from = self.mouse.unwrap_or(Point::new(width / 2, height / 2));
        let x = (from.x + motion.right).clamp(0, width - 1);
        let y = (from.y + motion.down).clamp(0, height - 1);
        (self.mouse, self.is_pressed) = (Some(Point::new(x, y)), motion.is_pressed);
        self.pointer.show(screen.surface_mut(), cell_at(Point::new(x, y)));
        self.show_status(screen);
    }

    /// Writes the last row, which stays while the rest scrolls.
    fn show_status(&self, screen: &mut Screen<impl AsCard>) {
        screen.set_status(Status(self), Attribute::new(Color::BLACK, Color::CYAN));
    }
}

/// The text of the status line.
struct Status<'a>(&'a Shell);

impl fmt::Display for Status<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let seconds = self.0.uptime.as_secs();
        write!(f, " Up {}:{:02}:{:02}", seconds / 3600, seconds / 60 % 60, seconds % 60)?;
        if let Some(Position { column, row }) = self.0.mouse.map(cell_at) {
            let button = if self.0.is_pressed { ", pressed" } else { "" };
            write!(f, "   Mouse at {column},{row}{button}")?;
        }
        Ok(())
    }
}

fn cell_at(mouse: Point) -> Position {
    Position::new((mouse.x / CELL.x) as u16, (mouse.y / CELL.y) as u16)
}
