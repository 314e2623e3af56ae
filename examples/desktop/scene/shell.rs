//! The terminal, and a very small shell that knows it only by the bytes of `TERM=linux`.

use super::wallpaper::gradient;
use super::window::{BODY, TEXT};
use super::{Error, in_memory};
use alloc::{boxed::Box, format, string::String, vec};
use chips_vga::font::{CP437_8X16, SMOOTH_9X20};
use chips_vga::framebuffer::{Framebuffer, PixelFormat};
use chips_vga::text::{Console, FramebufferScreen, Terminal};
use chips_vga::{color::Rgb8, units::Size};

const COLUMNS: u16 = 60;
const ROWS: u16 = 16;
const PROMPT: &str = "\x1b[1;32mkernel\x1b[m \x1b[34m~\x1b[m $ ";
/// What fits in a row after the prompt.
const MAX_LINE: usize = COLUMNS as usize - 12;

/// The terminal's colours 1 to 6, in their normal and their bright form alike.
const THEME: [u32; 6] = [0xF7768E, 0x9ECE6A, 0xE0AF68, 0x7AA2F7, 0xBB9AF7, 0x7DCFFF];
const RAINBOW: [u32; 7] = [0xFF5D73, 0xFF9F45, 0xFFE156, 0x5FD38D, 0x35C3E8, 0x6C7BFF, 0xD16BFF];

const FONTS: &str = "\
    \x1b[1mbold\x1b[m  \x1b[2mdim\x1b[m  \x1b[3mitalic\x1b[m  \x1b[4munderline\x1b[m  \
    \x1b[9mstrike-through\x1b[m  \x1b[7m reverse \x1b[m\n\
    \x1b[33mZażółć gęślą jaźń\x1b[m   \x1b[36mΚαλημέρα κόσμε\x1b[m   \x1b[35mЖиви, мир\x1b[m\n\
    ┌───────────┬───────────┬───────────┬─────────────────┐\n\
    │ no_std    │ no heap   │ no BIOS   │ \x1b[32mno panic path\x1b[m   │\n\
    └───────────┴───────────┴───────────┴─────────────────┘\n";

pub struct Shell {
    console: Console<'static, FramebufferScreen<'static>>,
    terminal: Terminal<'static>,
    line: String,
}

impl Shell {
    pub fn new(format: PixelFormat) -> Result<Box<Self>, Error> {
        let font = &SMOOTH_9X20;
        let size = Size::new(COLUMNS * u16::from(font.width()), ROWS * u16::from(font.height()));
        let words = vec![0; FramebufferScreen::words_needed(size, &CP437_8X16, 1)].leak();
        let mut console = Console::new(FramebufferScreen::new(in_memory(size, format)?, 1, words)?);
        console.set_font(font)?;
        let mut shell = Box::new(Self { console, terminal: Terminal::new(), line: String::new() });
        shell.terminal.set_auto_return(true);

        let hues = (1..).zip(THEME.map(Rgb8::hex)).flat_map(|(at, rgb)| [(at, rgb), (at + 8, rgb)]);
        for (index, Rgb8 { red, green, blue }) in hues.chain([(0, BODY), (7, TEXT)]) {
            shell.print(&format!("\x1b]P{index:x}{red:02x}{green:02x}{blue:02x}"));
        }
        shell.print(PROMPT);
        "colors\r".chars().for_each(|character| shell.type_in(character));
        Ok(shell)
    }

    pub fn framebuffer(&self) -> &Framebuffer<'static> {
        self.console.surface().framebuffer()
    }

    pub fn type_in(&mut self, character: char) {
        match character {
            '\r' => {
                let output = run(core::mem::take(&mut self.line).trim());
                self.print(&format!("\n{output}{PROMPT}"));
            }
            '\x08' if self.line.pop().is_some() => self.print("\x08 \x08"),
            ' '..='~' if self.line.len() < MAX_LINE => {
                self.line.push(character);
                self.print(character.encode_utf8(&mut [0; 4]));
            }
            _ => {}
        }
    }

    fn print(&mut self, text: &str) {
        self.terminal.write(&mut self.console, text.as_bytes(), |_| {});
    }
}

/// What a command prints.
fn run(command: &str) -> String {
    match command {
        "" => String::new(),
        "clear" => "\x1b[H\x1b[J".into(),
        "colors" => colors(),
        "fonts" => FONTS.into(),
        _ => "The commands are clear, colors and fonts.\n".into(),
    }
}

/// A rainbow that fades downwards, with two 24-bit colours in each cell.
fn colors() -> String {
    let color = |column: u16, half_row: u8| {
        let hue = gradient(&RAINBOW, column.into(), i32::from(COLUMNS) - 1);
        let Rgb8 { red, green, blue } = BODY.over(hue, 22 * half_row);
        format!("2;{red};{green};{blue}")
    };
    let mut text = String::new();
    for row in 0..5 {
        for column in 0..COLUMNS {
            text +=
                &format!("\x1b[38;{};48;{}m▀", color(column, 2 * row), color(column, 2 * row + 1));
        }
        text += "\x1b[m\n";
    }
    text + "\n"
}
