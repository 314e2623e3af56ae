//! The test card in characters: colour bars, each colour on each background, and the font.
//!
//! It uses neither attribute bit 7 nor underlining, which emulators disagree about.

use super::Caption;
use crate::{card::Driver, color::Color, font::cp437, mode::Mode};

const NAMES: [&str; 16] = [
    "blk", "blu", "grn", "cyn", "red", "mag", "brn", "lgy", "dgy", "lbl", "lgn", "lcy", "lrd",
    "lmg", "yel", "wht",
];

/// The rows that the content needs. A taller screen stretches the bars and spaces out the rest.
const ROWS: u16 = 25;

/// A character, its colour and its background.
type Cell = (u8, Color, Color);

const BLANK: Cell = (b' ', Color::LIGHT_GRAY, Color::BLACK);

pub(super) fn draw(driver: &mut Driver<'_>, mode: &Mode, caption: &Caption) {
    let size = mode.size();
    let page = Page { width: size.width, height: size.height, caption };
    for row in 0..size.height {
        let start = mode.base().offset(u32::from(row) * u32::from(mode.stride()));
        for column in 0..size.width {
            let (glyph, ink, paper) = page.cell(column, row);
            let attribute = match (mode.colors(), ink, paper) {
                (16.., ..) => paper.0 << 4 | ink.0,
                (_, _, Color::LIGHT_GRAY) => 0x70,
                (_, Color::BLACK, _) => 0x00,
                (_, Color(8..), _) => 0x0F,
                _ => 0x07,
            };
            let at = start.offset(u32::from(column) * 2);
            driver.bus.write16(at, u16::from_le_bytes([glyph, attribute]));
        }
    }
}

struct Page<'a> {
    width: u16,
    height: u16,
    caption: &'a Caption,
}

impl Page<'_> {
    fn cell(&self, column: u16, row: u16) -> Cell {
        let (right, bottom) = (self.width.saturating_sub(1), self.height.saturating_sub(1));
        let frame = |[left, middle, end]: [char; 3]| {
            let piece = if column == 0 {
                left
            } else if column == right {
                end
            } else {
                middle
            };
            (glyph(piece), Color::LIGHT_CYAN, Color::BLUE)
        };
        let label = |parts: &[&str], ink| Some((self.centred(parts, column)?, ink, Color::BLUE));
        let Caption { mode, rates, chip } = self.caption;
        // The corners are solid, which hides the cursor without a change to its registers.
        match row {
            0 => label(&[" chips-vga test card "], Color::WHITE).unwrap_or(frame(['█', '═', '█'])),
            1 => label(&[mode.as_str(), " on ", chip.as_str()], Color::YELLOW)
                .unwrap_or(frame(['║', ' ', '║'])),
            2 => frame(['╟', '─', '╢']),
            _ if row == bottom => {
                label(&[" ", rates.as_str(), " "], Color::WHITE).unwrap_or(frame(['█', '═', '█']))
            }
            _ if column == 0 || column == right => frame(['║'; 3]),
            _ => self.content(column - 1, row - 3).unwrap_or(BLANK),
        }
    }

    /// The character at `column` of a line that has `parts` in its middle.
    fn centred(&self, parts: &[&str], column: u16) -> Option<u8> {
        let mut bytes = parts.iter().flat_map(|part| part.bytes());
        let left = self.width.saturating_sub(bytes.clone().count() as u16) / 2;
        bytes.nth(column.checked_sub(left)?.into())
    }

    /// What is inside the frame.
    fn content(&self, column: u16, row: u16) -> Option<Cell> {
        let inside = self.width.saturating_sub(2);
        let (bar, spare) = (inside / 16, self.height.saturating_sub(ROWS));
        let x = column.checked_sub(inside % 16 / 2).filter(|&x| x < bar * 16)?;
        let (color, within) = (Color(x.checked_div(bar)? as u8), x.checked_rem(bar)?);
        let wide = bar >= 4;

        // Each section takes its rows off the top, and passes on the rest.
        let gap = spare / 8;
        let each = 1 + spare / 24;
        let font_rows = if wide { 4 } else { 8 };
        let bars = self
            .height
            .saturating_sub(4 + 1 + 8 * each + font_rows + 3 * gap + if wide { 3 } else { 1 });
        let Some(row) = row.checked_sub(bars) else {
            return Some((glyph('█'), color, Color::BLACK));
        };
        if row == 0 {
            let name =
                NAMES.get(usize::from(color.0))?.as_bytes().get(usize::from(within)).copied();
            let digit =
                b"0123456789ABCDEF".get(usize::from(color.0)).copied().filter(|_| within == 0);
            return Some((if wide { name } else { digit }?, Color::LIGHT_GRAY, Color::BLACK));
        }
        let row = row.checked_sub(1 + gap + u16::from(wide))?;
        let Some(row) = row.checked_sub(8 * each) else {
            let sample = if wide {
                b"Aa".get(usize::from(within.wrapping_sub(bar / 2 - 1)))
            } else {
                b"Aa".get(usize::from(within))
            };
            return Some((*sample.unwrap_or(&b' '), color, Color(row.checked_div(each)? as u8)));
        };
        let row = row.checked_sub(1 + gap).filter(|&row| row < font_rows)?;
        let (across, pitch) = if wide { (64, bar / 4) } else { (32, 1) };
        let x = x.checked_sub((bar * 16).saturating_sub(across * pitch) / 2)?;
        let index = x.checked_div(pitch).filter(|&index| index < across && index * pitch == x)?;
        // The shades are left out: in a 9-dot cell, QEMU draws them wider than a VGA does.
        let code =
            Some((row * across + index) as u8).filter(|code| !(0xB0..=0xB2).contains(code))?;
        let inks = [Color::LIGHT_GRAY, Color::WHITE, Color::LIGHT_GREEN, Color::YELLOW];
        Some((code, *inks.get(usize::from(code / 64))?, Color::BLACK))
    }
}

fn glyph(character: char) -> u8 {
    cp437::from_char(character).unwrap_or(b'?')
}
