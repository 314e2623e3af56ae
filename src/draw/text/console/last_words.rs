//! Lays out a panic screen: the end of the log, and a message whose start never scrolls away.

use super::{Batch, Console, Pen, Printer, Shade, edit::Toward};
use crate::text::escape::parser::{CR, Command, HT, LF, Parser, Token};
use crate::text::{Surface, surface::Run};
use crate::{color::Color, font::takes_no_room};
use core::fmt;

/// Takes text and its colours, but no sequence that moves the cursor or erases.
pub(crate) struct LastWords<'p, 'a, S: ?Sized> {
    printer: &'p mut Printer<'a, S>,
    /// The row in which the message starts, once it has.
    message: Option<u16>,
}

impl<'p, 'a, S: Surface + ?Sized> LastWords<'p, 'a, S> {
    /// Clears the screen, whatever the console was in the middle of.
    pub fn new(console: &'p mut Console<'a, S>) -> Self {
        let printer = &mut console.printer;
        (printer.parser, printer.pen, printer.cursor_shown) = (Parser::NEW, Pen::NORMAL, false);
        printer.view.begin_change();
        printer.view.remove_status();
        printer.move_to(0, 0);
        printer.clear();
        Self { printer, message: None }
    }

    /// Ends the log, which may stop inside a sequence or a row.
    pub fn start_message(&mut self) {
        if self.printer.cursor.column > 0 || self.printer.wrap_due {
            self.new_line();
        }
        let pen = Pen::new(Shade::of(Color::WHITE), Shade::of(Color::RED));
        (self.printer.parser, self.printer.pen) = (Parser::NEW, pen);
        self.printer.erase_screen(super::printer::Part::After, self.printer.eraser());
        self.message = Some(self.printer.cursor.row);
        self.printer.end_change();
    }

    /// The message may push the log up until that has a third of the screen. From then on its own
    /// first half stays, and its end scrolls below a row of dots.
    fn new_line(&mut self) {
        let (rows, like) = (self.printer.view.rows(), self.printer.eraser());
        match self.message {
            _ if self.printer.cursor.row + 1 < rows => {}
            Some(start) if start <= rows / 3 => {
                let (view, gap) = (&mut self.printer.view, start + (rows - start) / 2);
                view.shift_rows(gap..rows, Toward::Start, 1, like, S::copy_row);
                if gap + 1 < rows {
                    let dots = [view.layout.font.index_or_stand_in('.'); 3];
                    let dots = dots.get(..view.columns().into()).unwrap_or(&dots);
                    view.erase_row(gap, like);
                    view.draw(Run::new(crate::text::Position::new(0, gap), dots, like));
                }
            }
            start => {
                self.message = start.map(|row| row - 1);
                self.printer.view.scroll(like);
            }
        }
        self.printer.move_to(0, i32::from(self.printer.cursor.row) + 1);
    }
}

impl<S: Surface + ?Sized> fmt::Write for LastWords<'_, '_, S> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            match self.printer.parser.read(character) {
                Token::Text => {
                    if self.printer.wrap_due && !takes_no_room(character) {
                        self.new_line();
                    }
                    Batch::run(self.printer, [0], |batch| batch.print(character));
                }
                Token::Command(Command::Control(LF)) => self.new_line(),
                Token::Command(Command::Control(CR)) if self.message.is_some() => {}
                Token::Command(command @ (Command::Control(HT | CR) | Command::Sequence(b'm'))) => {
                    self.printer.act(command);
                }
                _ => {}
            }
        }
        // What has been said shows even if the rest of the message never comes.
        if self.message.is_some() {
            self.printer.end_change();
        }
        Ok(())
    }
}
