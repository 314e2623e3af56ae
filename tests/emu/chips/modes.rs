//! IBM's standard VGA modes as register values, and pictures that say which line is which.

use crate::chips::rig::{BLUE, Rig, WHITE};
use chips_vga::emu::View;

/// CR06, CR07, CR10, CR11, CR12, CR15 and CR16.
fn vertical(lines: u16) -> [u8; 7] {
    match lines {
        350 => [0xBF, 0x1F, 0x83, 0x05, 0x5D, 0x63, 0xBA],
        400 => [0xBF, 0x1F, 0x9C, 0x0E, 0x8F, 0x96, 0xB9],
        480 => [0x0B, 0x3E, 0xEA, 0x0C, 0xDF, 0xE7, 0x04],
        _ => panic!("no standard mode has {lines} lines"),
    }
}

impl Rig {
    /// 640 dots in 16 colours. Colour 15 is white, colour 1 and the border are blue, and the
    /// rest are black.
    pub fn planar(&mut self, lines: u16) {
        self.misc(0x63);
        self.set(0x3C4, 0, &[0x03, 0x01, 0x0F, 0x00, 0x06]);
        self.set(0x3CE, 0, &[0, 0, 0, 0, 0, 0x00, 0x05, 0x0F, 0xFF]);
        let [total, overflow, sync, sync_end, end, blank, blank_end] = vertical(lines);
        self.cr(0x11, 0);
        self.set(0x3D4, 0x00, &[0x5F, 0x4F, 0x50, 0x82, 0x54, 0x80, total, overflow, 0x00, 0x40]);
        self.set(0x3D4, 0x0A, &[0x20, 0, 0, 0, 0, 0, sync, sync_end, end, 0x28, 0x1F]);
        self.set(0x3D4, 0x15, &[blank, blank_end, 0xE3, 0xFF]);
        (0..16).for_each(|index| self.ar(index, index));
        for (index, value) in (0x10..).zip([0x01, 0x01, 0x0F, 0x00, 0x00]) {
            self.ar(index, value);
        }
        self.out(0x3C6, 0xFF);
        self.dac(1, [0, 0, 63]);
        self.dac(15, [63, 63, 63]);
    }

    /// Mode 13h, with the same colours.
    pub fn packed(&mut self) {
        self.planar(400);
        self.sr(4, 0x0E);
        self.gr(5, 0x40);
        for (index, value) in [(0x09, 0x41), (0x14, 0x40), (0x17, 0xA3)] {
            self.cr(index, value);
        }
        self.ar(0x10, 0x41);
    }

    /// 80 columns of 9 dots at B8000h, with no cursor. `glyphs` gives each code and its rows.
    pub fn text(&mut self, lines: u16, height: u8, glyphs: &[(u8, Vec<u8>)]) {
        self.planar(lines);
        self.load_glyphs(glyphs);
        self.misc(0x67);
        self.set(0x3C4, 1, &[0x00, 0x03, 0x00, 0x02]);
        self.set(0x3CE, 5, &[0x10, 0x0E]);
        self.cr(0x09, 0x40 | (height - 1));
        self.cr(0x17, 0xA3);
        self.ar(0x10, 0x0C);
        self.ar(0x13, 0x08);
    }

    /// Puts glyphs into plane 2, from a planar mode.
    pub fn load_glyphs(&mut self, glyphs: &[(u8, Vec<u8>)]) {
        self.sr(2, 0x04);
        for (code, rows) in glyphs {
            self.poke(0xA0000 + 32 * u32::from(*code), rows);
        }
        self.sr(2, 0x0F);
    }

    /// A planar picture in which each line starts with its number, in 16 pixels.
    pub fn numbered_graphics(&mut self, lines: u16) {
        self.planar(lines);
        for line in 0..600u16 {
            self.poke(0xA0000 + 80 * u32::from(line), &line.to_be_bytes());
        }
    }

    /// The same made of characters, which must be shown 8 dots wide.
    pub fn numbered_text(&mut self, lines: u16, height: u8) {
        let glyph = |code: u8| {
            let first = u16::from(code / 2) * u16::from(height);
            let lines = first..first + u16::from(height);
            (code, lines.map(|line| line.to_be_bytes()[usize::from(code % 2)]).collect())
        };
        self.text(lines, height, &(0..128).map(glyph).collect::<Vec<_>>());
        for row in 0..64 {
            self.poke(0xB8000 + 160 * u32::from(row), &[2 * row, 0x0F, 2 * row + 1, 0x0F]);
        }
    }

    /// The number on each row of the frame, or `None` for the border.
    pub fn numbers(&self) -> Vec<Option<u16>> {
        let number = |row: Vec<_>| {
            let bits = row.iter().fold(0, |bits, dot| bits << 1 | u16::from(*dot == WHITE));
            (row != [BLUE; 16]).then_some(bits)
        };
        self.corner(View::Frame, 16, usize::MAX).into_iter().map(number).collect()
    }

    /// Drives a 640x480 panel of 4096 colours, with centring and without dither. The timings
    /// are those of the datasheet's file for the Sharp LQ10D01.
    pub fn tft(&mut self) {
        for (first, values) in [
            (0x18, &[0x4F, 0x56, 0x1D, 0x5F, 0x5F, 0x4F, 0x28][..]),
            (0x50, &[0x08, 0x48, 0x41, 0x00, 0xC4, 0x10, 0x10, 0x10, 0x00, 0x00, 0x27, 0xB7]),
            (0x5E, &[0x80, 0x4E, 0x88]),
            (0x64, &[0x04, 0x26, 0xE2, 0x05, 0xDF, 0x40, 0x9E, 0x50]),
            (0x6D, &[0x3B, 0xBD]),
        ] {
            (first..).zip(values).for_each(|(index, value)| self.xr(index, *value));
        }
    }
}
