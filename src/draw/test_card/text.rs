//! The test card for text modes: colour bars, each colour on each background, and the font.
//!
//! It uses neither attribute bit 7 nor underlining, which emulators disagree about.

use super::Caption;
use crate::{card::Driver, color::Color, font::cp437, mode::Mode, text::Attribute};

const NAMES: [&str; 16] = [
    "blk", "blu", "grn", "cyn", "red", "mag", "brn", "lgy", "dgy", "lbl", "lgn", "lcy", "lrd",
    "lmg", "yel", "wht",
];

/// The rows that the content needs. A taller screen stretches the bars and spaces out the rest.
const ROWS: u16 = 25;

/// The attributes of a monochrome mode.
const MONO_INVISIBLE: u8 = 0x00;
const MONO_NORMAL: u8 = 0x07;
const MONO_BRIGHT: u8 = 0x0F;
const MONO_REVERSE: u8 = 0x70;

/// A character code, its foreground and its background.
type Cell = (u8, Color, Color);

const BLANK: Cell = (b' ', Color::LIGHT_GRAY, Color::BLACK);

pub(super) fn draw(driver: &mut Driver<'_>, mode: &Mode, caption: &Caption) {
    let size = mode.size();
    let page = Page { width: size.width, height: size.height, caption };
    for row in 0..size.height {
        let start = mode.base().offset(u32::from(row) * u32::from(mode.stride()));
        for column in 0..size.width {
            let (glyph, foreground, background) = page.cell(column, row);
            let attribute = match (mode.colors(), foreground, background) {
                (16.., ..) => Attribute::new(foreground, background).0,
                (_, _, Color::LIGHT_GRAY) => MONO_REVERSE,
                (_, Color::BLACK, _) => MONO_INVISIBLE,
                (_, Color(8..), _) => MONO_BRIGHT,
                _ => MONO_NORMAL,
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
            let piece = match column {
                0 => left,
                _ if column == right => end,
                _ => middle,
            };
            (glyph(piece), Color::LIGHT_CYAN, Color::BLUE)
        };
        let label = |parts: &[&str], foreground| {
            Some((self.centred(parts, column)?, foreground, Color::BLUE))
        };
        let Caption { mode, rates, chip } = self.caption;
        // The cursor is in a corner and has the foreground colour, so a full block hides it.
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

    /// The cell at this position inside the frame, or `None` for a blank.
    fn content(&self, column: u16, row: u16) -> Option<Cell> {
        let inner_width = self.width.saturating_sub(2);
        let bar_width = inner_width / 16;
        let spare_rows = self.height.saturating_sub(ROWS);
        let x = column.checked_sub(inner_width % 16 / 2).filter(|&x| x < bar_width * 16)?;
        let (color, x_in_bar) = (Color(x.checked_div(bar_width)? as u8), x.checked_rem(bar_width)?);
        let wide = bar_width >= 4;

        // From the top: bars, their names, colour samples, the font. Each section below returns if
        // `row` is in it, and otherwise subtracts its height from `row`.
        const BACKGROUNDS: u16 = 8;
        // A taller screen gets wider gaps and taller samples. The bars take what is left.
        let (gap, rows_per_background) = (spare_rows / 8, 1 + spare_rows / 24);
        let (sample_rows, font_rows) =
            (BACKGROUNDS * rows_per_background, if wide { 4 } else { 8 });
        let (below_names, below_samples) = (gap + u16::from(wide), gap + 1);
        let below_font = gap + u16::from(wide);
        let margins = below_names + below_samples + below_font;
        // The frame and the title take four rows, and the names take one.
        let bar_rows = self.height.saturating_sub(4 + 1 + sample_rows + font_rows + margins);
        let Some(row) = row.checked_sub(bar_rows) else {
            return Some((glyph('█'), color, Color::BLACK));
        };
        if row == 0 {
            let index = usize::from(color.0);
            let label = if wide {
                NAMES.get(index)?.as_bytes()
            } else {
                b"0123456789ABCDEF".get(index..=index)?
            };
            return Some((*label.get(usize::from(x_in_bar))?, Color::LIGHT_GRAY, Color::BLACK));
        }
        let row = row.checked_sub(1 + below_names)?;
        let Some(row) = row.checked_sub(sample_rows) else {
            let indent = if wide { bar_width / 2 - 1 } else { 0 };
            let sample = b"Aa".get(usize::from(x_in_bar.wrapping_sub(indent))).unwrap_or(&b' ');
            return Some((*sample, color, Color(row.checked_div(rows_per_background)? as u8)));
        };
        let row = row.checked_sub(below_samples).filter(|&row| row < font_rows)?;
        let (glyphs_per_row, pitch) = if wide { (64, bar_width / 4) } else { (32, 1) };
        let x = x.checked_sub((bar_width * 16).saturating_sub(glyphs_per_row * pitch) / 2)?;
        let index =
            x.checked_div(pitch).filter(|&index| index < glyphs_per_row && index * pitch == x)?;
        // The shades `░▒▓` are left out: in a 9-dot cell, QEMU draws them wider than a VGA does.
        let code = (row * glyphs_per_row + index) as u8;
        if (0xB0..=0xB2).contains(&code) {
            return None;
        }
        let colors = [Color::LIGHT_GRAY, Color::WHITE, Color::LIGHT_GREEN, Color::YELLOW];
        Some((code, *colors.get(usize::from(code / 64))?, Color::BLACK))
    }
}

fn glyph(character: char) -> u8 {
    cp437::from_char(character).unwrap_or(b'?')
}
