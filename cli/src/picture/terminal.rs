//! Pictures made of characters.

use crate::board::Card;
use chips_vga::{
    color::{Color, Rgb8},
    emu::{Bank, Register},
    font::cp437,
    frame::Frame,
    regs::ar,
    testing,
};
use std::ops::Range;

/// From dark to bright, for a terminal without colour.
const RAMP: &[u8] = b" .:-=+*#%@";

/// A text screen as the characters of code page 437. `None` in a graphics mode.
pub fn cells(card: &Card, color: bool) -> Option<String> {
    if !color {
        return testing::screen_text(card).map(|text| text + "\n");
    }
    let size = card.text_size()?;
    let blinks = ar::ModeControl::from_bits(card.peek(Register::Indexed(Bank::Ar, 0x10))?).blink();
    let mut page = Page::default();
    for row in 0..size.height {
        for cell in (0..size.width).filter_map(|column| card.cell(column, row)) {
            let (ink, paper) = (cell.attribute & 15, cell.attribute >> 4);
            let paper = if blinks { paper & 7 } else { paper };
            let character = if cell.code == 0 { ' ' } else { cp437::to_char(cell.code) };
            page.draw_cell(character, card.color(Color(ink)), card.color(Color(paper)));
        }
        page.end_line();
    }
    Some(page.text)
}

/// A frame, scaled down to fit the terminal, with two dots to a character.
pub fn dots(frame: &Frame, color: bool) -> String {
    let (lines, columns) = console::Term::stdout().size_checked().unwrap_or((41, 80));
    let (width, height) = (u32::from(frame.size().width), u32::from(frame.size().height));
    // A 200-line picture fills a monitor just as a 400-line one does.
    let shown_height = if width > 3 * height { 2 * height } else { height }.max(1);
    let fitting = u32::from(lines.saturating_sub(1)) * 2 * width / shown_height;
    let columns = fitting.min(columns.into()).min(width).max(1);
    let lines = (columns * shown_height / width.max(1) / 2).max(1);

    let mut page = Page::default();
    for line in 0..lines {
        for column in 0..columns {
            let mean = |rows| mean(frame, part(width, column, columns), rows);
            if color {
                let [top, bottom] = [0, 1].map(|half| part(height, 2 * line + half, 2 * lines));
                page.draw_cell('▀', mean(top), mean(bottom));
            } else {
                let Rgb8 { red, green, blue } = mean(part(height, line, lines));
                let light = 3 * usize::from(red) + 6 * usize::from(green) + usize::from(blue);
                page.text.push(RAMP[(light * (RAMP.len() - 1)).div_ceil(2550)].into());
            }
        }
        page.end_line();
    }
    page.text
}

/// Part `index` of `len` dots that are cut into `count`. It is never empty.
fn part(len: u32, index: u32, count: u32) -> Range<u16> {
    let start = index * len / count;
    start as u16..((index + 1) * len / count).max(start + 1) as u16
}

fn mean(frame: &Frame, columns: Range<u16>, rows: Range<u16>) -> Rgb8 {
    let (mut sums, count) = ([0; 3], (columns.len() * rows.len()).max(1));
    for dot in rows.flat_map(|y| columns.clone().filter_map(move |x| frame.pixel(x, y))) {
        for (sum, level) in sums.iter_mut().zip([dot.red, dot.green, dot.blue]) {
            *sum += usize::from(level);
        }
    }
    let [red, green, blue] = sums.map(|sum| (sum / count) as u8);
    Rgb8::new(red, green, blue)
}

/// Text with 24-bit colour codes wherever the colours change.
#[derive(Default)]
struct Page {
    text: String,
    colors: Option<(Rgb8, Rgb8)>,
}

impl Page {
    fn draw_cell(&mut self, character: char, ink: Rgb8, paper: Rgb8) {
        if self.colors.replace((ink, paper)) != Some((ink, paper)) {
            for (layer, Rgb8 { red, green, blue }) in [(38, ink), (48, paper)] {
                self.text += &format!("\x1b[{layer};2;{red};{green};{blue}m");
            }
        }
        self.text.push(character);
    }

    fn end_line(&mut self) {
        self.text += if self.colors.take().is_some() { "\x1b[0m\n" } else { "\n" };
    }
}
