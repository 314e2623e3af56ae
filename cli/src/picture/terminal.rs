//! Draws the card's screen in the user's terminal, with characters and 24-bit colour codes.

use crate::board::EmulatedCard;
use chips_vga::{
    color::{Color, Rgb8},
    font::cp437,
    frame::Frame,
    regs::ar,
    testing,
};
use std::ops::Range;

/// Characters from dark to bright, for a terminal without colour.
const RAMP: &[u8] = b" .:-=+*#%@";

/// A text screen as the characters of code page 437. `None` in a graphics mode.
pub fn cells(card: &EmulatedCard, color: bool) -> Option<String> {
    if !color {
        return testing::screen_text(card).map(|text| text + "\n");
    }
    let size = card.text_size()?;
    let blinks = testing::register::<ar::ModeControl>(card).blink();
    let mut output = ColoredText::default();
    for row in 0..size.height {
        for cell in (0..size.width).filter_map(|column| card.cell(column, row)) {
            let (foreground, background) = (cell.attribute & 0x0F, cell.attribute >> 4);
            // With blinking enabled, the top bit means blink instead of a bright background.
            let background = if blinks { background & 7 } else { background };
            let character = if cell.code == 0 { ' ' } else { cp437::to_char(cell.code) };
            output.draw_cell(
                character,
                card.color(Color(foreground)),
                card.color(Color(background)),
            );
        }
        output.end_line();
    }
    Some(output.text)
}

/// A frame, scaled down to fit the terminal, with two dots to a character.
pub fn dots(frame: &Frame, color: bool) -> String {
    let (lines, columns) = console::Term::stdout().size_checked().unwrap_or((41, 80));
    let (width, height) = (u32::from(frame.size().width), u32::from(frame.size().height));
    // A 200-line picture fills a monitor as a 400-line one does, so double its height.
    let shown_height = if width > 3 * height { 2 * height } else { height }.max(1);
    let fitting = u32::from(lines.saturating_sub(1)) * 2 * width / shown_height;
    let columns = fitting.min(columns.into()).min(width).max(1);
    let lines = (columns * shown_height / width.max(1) / 2).max(1);

    let mut output = ColoredText::default();
    for line in 0..lines {
        for column in 0..columns {
            let mean = |rows| mean(frame, slice_of(width, column, columns), rows);
            if color {
                let [top, bottom] = [0, 1].map(|half| slice_of(height, 2 * line + half, 2 * lines));
                output.draw_cell('▀', mean(top), mean(bottom));
            } else {
                let Rgb8 { red, green, blue } = mean(slice_of(height, line, lines));
                let luminance = 3 * usize::from(red) + 6 * usize::from(green) + usize::from(blue);
                output.text.push(RAMP[(luminance * (RAMP.len() - 1)).div_ceil(2550)].into());
            }
        }
        output.end_line();
    }
    output.text
}

/// The range of slice `index` when `len` dots are cut into `count` slices. It is never empty.
fn slice_of(len: u32, index: u32, count: u32) -> Range<u16> {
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
struct ColoredText {
    text: String,
    colors: Option<(Rgb8, Rgb8)>,
}

impl ColoredText {
    fn draw_cell(&mut self, character: char, foreground: Rgb8, background: Rgb8) {
        if self.colors.replace((foreground, background)) != Some((foreground, background)) {
            for (layer, Rgb8 { red, green, blue }) in [(38, foreground), (48, background)] {
                self.text += &format!("\x1b[{layer};2;{red};{green};{blue}m");
            }
        }
        self.text.push(character);
    }

    fn end_line(&mut self) {
        self.text += if self.colors.take().is_some() { "\x1b[0m\n" } else { "\n" };
    }
}
