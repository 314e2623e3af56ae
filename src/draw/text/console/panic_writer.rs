//! Lays out a panic screen: the end of the log, then the panic message. The start of the message
//! always stays in view, however long the message is.

use super::{Batch, Console, Pen, PenColor, Printer, edit::Toward};
use crate::text::escape::parser::{CR, Command, HT, LF, Parser, Token};
use crate::text::{Surface, surface::Run};
use crate::{color::Color, font::is_zero_width};
use core::fmt;

/// Prints the log and the message. It obeys colours, but not sequences that move or erase.
pub(crate) struct PanicWriter<'p, 'a, S: ?Sized> {
    printer: &'p mut Printer<'a, S>,
    /// The row in which the message starts, or `None` while the log is being printed.
    message_row: Option<u16>,
}

impl<'p, 'a, S: Surface + ?Sized> PanicWriter<'p, 'a, S> {
    /// Resets and clears the console, which may have been interrupted in any state.
    pub fn new(console: &'p mut Console<'a, S>) -> Self {
        let printer = &mut console.printer;
        printer.parser = Parser::NEW;
        printer.pen = Pen::NORMAL;
        printer.cursor_shown = false;
        printer.view.begin_change();
        printer.view.remove_status();
        printer.move_to(0, 0);
        printer.clear();
        Self { printer, message_row: None }
    }

    /// Ends the log, which may stop inside a sequence or a row.
    pub fn start_message(&mut self) {
        if self.printer.cursor.column > 0 || self.printer.wrap_pending {
            self.new_line();
        }
        self.printer.parser = Parser::NEW;
        self.printer.pen = Pen::new(PenColor::of(Color::WHITE), PenColor::of(Color::RED));
        self.printer.erase_screen(super::printer::Part::After, self.printer.erase_style());
        self.message_row = Some(self.printer.cursor.row);
        self.printer.end_change();
    }

    /// Starts a new row. At the bottom of the screen, the message scrolls the log away until the
    /// log has only a third of the screen. After that, the upper half of the message stays in
    /// place, and the rest scrolls below a row with `...`.
    fn new_line(&mut self) {
        let rows = self.printer.view.rows();
        let style = self.printer.erase_style();
        match self.message_row {
            _ if self.printer.cursor.row + 1 < rows => {}
            Some(start) if start <= rows / 3 => {
                let view = &mut self.printer.view;
                let gap = start + (rows - start) / 2;
                view.shift_rows_with(gap..rows, Toward::Start, 1, style, S::copy_row);
                if gap + 1 < rows {
                    let dots = [view.layout.font.index_or_stand_in('.'); 3];
                    let dots = dots.get(..view.columns().into()).unwrap_or(&dots);
                    view.erase_row(gap, style);
                    view.draw(Run::new(crate::text::Position::new(0, gap), dots, style));
                }
            }
            start => {
                self.message_row = start.map(|row| row - 1);
                self.printer.view.scroll(style);
            }
        }
        self.printer.move_to(0, i32::from(self.printer.cursor.row) + 1);
    }
}

impl<S: Surface + ?Sized> fmt::Write for PanicWriter<'_, '_, S> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for character in text.chars() {
            match self.printer.parser.read_char(character) {
                Token::Text => {
                    if self.printer.wrap_pending && !is_zero_width(character) {
                        self.new_line();
                    }
                    Batch::run(self.printer, [0], |batch| batch.print(character));
                }
                Token::Command(Command::Control(LF)) => self.new_line(),
                Token::Command(Command::Control(CR)) if self.message_row.is_some() => {}
                Token::Command(command @ (Command::Control(HT | CR) | Command::Sequence(b'm'))) => {
                    self.printer.act(command);
                }
                _ => {}
            }
        }
        // Show each piece at once, in case formatting the rest of the message hangs.
        if self.message_row.is_some() {
            self.printer.end_change();
        }
        Ok(())
    }
}
