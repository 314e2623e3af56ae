//! Draws marks in the corners of the screen, and checks where they appear on the display.

use chips_vga::{
    bus::Bus,
    card::{Card, Error},
    color::{Color, Rgb6},
    emu::{Emulator, View},
    font::Font,
    graphics::{Blend, Canvas, Point, Rect},
    mode::Mode,
    text::{Attribute, Cell, Position, TextScreen},
    units::Size,
};
use std::collections::BTreeSet;

/// The columns at each side that have marks.
const MARGIN: u16 = 28;
/// A letter that is unlike its mirror image.
pub const GLYPH: u8 = b'F';

/// The pixels that must be lit, in a picture that the display may enlarge.
pub struct Picture {
    size: Size,
    /// Rows and columns.
    lit: BTreeSet<(u16, u16)>,
    /// The number of scan lines that the chip outputs for the picture.
    lines: u16,
    /// The dots of a cell, of which the picture has 8.
    cell_width: u16,
}

impl Picture {
    pub fn new(size: Size, lines: u16, cell_width: u16) -> Self {
        Self { size, lit: BTreeSet::new(), lines, cell_width }
    }

    pub fn flip(&mut self, x: u16, y: u16) {
        if !self.lit.insert((y, x)) {
            self.lit.remove(&(y, x));
        }
    }

    pub fn add_glyph(&mut self, font: &Font<'_>, glyph: u8, left: u16, top: u16) {
        for (y, dots) in (top..).zip(font.glyph(glyph.into()).iter().take(font.height().into())) {
            (0..8).filter(|x| dots << x & 0x80 != 0).for_each(|x| self.flip(left + x, y));
        }
    }

    /// Compares both ends of each row that has a mark, and of one that has none, with what the eye sees.
    pub fn compare(&self, card: &Emulator<Vec<u8>>, on_panel: bool) -> Result<(), String> {
        let frame = if on_panel { card.view(View::Average) } else { card.frame() };
        let (shown, Size { width, height }) = (frame.size(), self.size);
        // A panel has 8 dots to a cell, and has pictures of 350 and 400 lines in its middle.
        let cell_width = if on_panel { 8 } else { self.cell_width };
        let (across, down) = (shown.width / (width / 8 * cell_width), self.lines / height);
        let top = match (on_panel, shown.height, self.lines) {
            (true, 480, 400) => 40,
            (true, 480, ..=350) => 65,
            // The datasheet's display file for its 400-line panel starts a row low.
            (true, 400, 400) => 1,
            (true, 400, ..=350) => 26,
            _ => 0,
        };
        if across * (width / 8 * cell_width) != shown.width
            || !on_panel && shown.height != self.lines
        {
            return Err(format!("a picture of {} fills a frame of {shown}", self.size));
        }
        let mut rows: Vec<_> = self.lit.iter().map(|(y, _)| *y).chain([height / 2]).collect();
        rows.dedup();
        for y in rows.into_iter().filter(|y| top + y * down < shown.height) {
            let mut found = Vec::new();
            let dots = &frame.pixels()[usize::from(top + y * down) * usize::from(shown.width)..];
            for x in (0..MARGIN).chain(width - MARGIN..width) {
                if dots[((x / 8 * cell_width + x % 8) * across) as usize].rgb().green > 0x60 {
                    found.push(x);
                }
            }
            let expected: Vec<_> = self.lit.range((y, 0)..(y + 1, 0)).map(|(_, x)| *x).collect();
            if found != expected {
                return Err(format!("row {y} is lit at {found:?}, not at {expected:?}"));
            }
        }
        Ok(())
    }
}

/// Sets the mode, and draws on it in each way that the chips have a short cut for.
pub fn draw<B: Bus>(card: &mut Card<B>, mode: &Mode) -> Result<Picture, Error> {
    let (Size { width, height }, frame) = (mode.size(), mode.frame_size());
    let font_height = u16::from(mode.font.height());
    if mode.is_text() {
        let cell_width = if (frame.width / width).is_multiple_of(9) { 9 } else { 8 };
        let mut picture =
            Picture::new(Size::new(width * 8, height * font_height), frame.height, cell_width);
        let mut screen = TextScreen::new(card, mode)?;
        screen.set_cursor(None);
        for (column, row) in [(0, 0), (width - 1, 0), (1, height - 1), (width - 1, height - 1)] {
            screen.set(
                Position::new(column, row),
                Cell::new(GLYPH.into(), Attribute::new(Color::WHITE, Color::BLACK)),
            );
            picture.add_glyph(mode.font, GLYPH, column * 8, row * font_height);
        }
        return Ok(picture);
    }

    let mut picture = Picture::new(mode.size(), frame.height, 8);
    let mut canvas = Canvas::new(&mut *card, mode)?;
    let color = Color((mode.colors().min(16) - 1) as u8);
    let (right, bottom) = (i32::from(width), i32::from(height));
    let font_top = height - font_height;
    canvas.text(Point::new(8, font_top.into()), mode.font, "FF", color, Some(Color::BLACK));
    [8, 16].into_iter().for_each(|left| picture.add_glyph(mode.font, GLYPH, left, font_top));
    for (blend, left) in [(Blend::Replace, right - 21), (Blend::Xor, right - 26)] {
        canvas.set_blend(blend);
        canvas.fill(Rect::new(left, bottom - 6, 21, 6), color);
        for y in height - 6..height {
            (0..21).for_each(|x| picture.flip(left as u16 + x, y));
        }
    }
    canvas.set_blend(Blend::Replace);
    // Two lines that share bytes, so that the second must keep the first.
    for left in [0, 3] {
        canvas.line(Point::new(left.into(), 0), Point::new(i32::from(left) + 19, 19), color);
        (0..20).for_each(|step| picture.flip(left + step, step));
    }
    canvas.release().set_color(color, Rgb6::WHITE)?;
    Ok(picture)
}
