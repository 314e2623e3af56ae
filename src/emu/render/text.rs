//! The character generator.

use super::{Phase, color::Colors, pick};
use crate::{
    emu::{
        crtc::Raster,
        fields::*,
        memory::wrap,
        state::{State, Word},
    },
    frame::Pixel,
};

/// For each row of a glyph, all ones in each dot that is lit.
static DOTS: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let (mut rows, mut bits): (&mut [_], u32) = (&mut table, 0);
    while let [row, later @ ..] = rows {
        let mut dots: &mut [u32] = row;
        while let [dot, right @ ..] = dots {
            *dot = (bits >> right.len() & 1).wrapping_neg();
            dots = right;
        }
        (rows, bits) = (later, bits + 1);
    }
    table
};

/// What the high half of an attribute stands for.
#[derive(Clone, Copy)]
struct Paper {
    color: u32,
    /// Zero while the character is blinked off, otherwise all ones.
    visible: u32,
}

/// The text settings of one frame.
#[derive(Clone, Copy)]
pub(in crate::emu) struct Text {
    papers: [Paper; 16],
    /// The plane offset of each font, by attribute bit 3.
    fonts: [u32; 2],
    line_graphics: bool,
    pub underline: u8,
    /// The address counter's value at the cursor.
    pub cursor_address: u32,
    pub cursor_skew: u16,
    /// A bit for each row scan that shows the cursor.
    pub cursor_rows: u32,
}

impl State {
    pub fn cursor_address(&self) -> u32 {
        u32::from_le_bytes([self.regs.get(CURSOR_LOW), self.regs.get(CURSOR_HIGH), 0, 0])
    }

    pub fn cursor_rows(&self) -> u32 {
        let (start, end) = (self.regs.get(CURSOR_START), self.regs.get(CURSOR_END));
        let (from_start, from_end) = (u32::MAX << start, u32::MAX << end);
        match self.chip.is_ega() {
            false if self.regs.is(CURSOR_OFF) => 0,
            false => from_start & !(from_end << 1),
            // An EGA turns the cursor on at one line and off at the other, even across rows.
            true if start > self.regs.get(LAST_ROW_SCAN) => 0,
            true if end < start => from_start | !from_end,
            true => from_start & !from_end | 1 << start,
        }
    }

    pub fn text(&self, raster: &Raster, colors: &Colors, phase: Phase) -> Text {
        let regs = &self.regs;
        let blink = regs.is(if self.emulation().is_some() { MODE_BLINK } else { BLINK });
        let font =
            |(block, half)| u32::from(regs.get(block)) << 14 | u32::from(regs.get(half)) << 13;
        Text {
            papers: core::array::from_fn(|high| Paper {
                color: pick(colors, if blink { high as u8 & 7 } else { high as u8 }).0,
                visible: if blink && high >= 8 && !phase.text { 0 } else { u32::MAX },
            }),
            fonts: FONTS
                .map(font)
                .map(|at| if regs.is(EXTENDED_MEMORY) { at } else { at & 0x2000 }),
            line_graphics: raster.line_graphics,
            underline: regs.get(UNDERLINE),
            cursor_address: self.cursor_address(),
            cursor_skew: regs.wide(CURSOR_SKEW).saturating_sub(self.chip.is_ega().into()),
            cursor_rows: if phase.cursor { self.cursor_rows() } else { 0 },
        }
    }
}

impl Text {
    /// Draws one row scan of a cell for each `N` pixels of `out`.
    pub fn draw<const N: usize>(
        &self,
        out: &mut [Pixel],
        cells: impl Iterator<Item = Word>,
        row_scan: u8,
        colors: &Colors,
        memory: &[Word],
    ) {
        let fonts = self.fonts.map(|font| font + u32::from(row_scan));
        let underline = row_scan == self.underline;
        for (dots, [code, attribute, ..]) in out.as_chunks_mut::<N>().0.iter_mut().zip(cells) {
            let at = pick(&fonts, attribute >> 3) + u32::from(code) * 32;
            let mut glyph = memory.get(wrap(at, memory)).map_or(0, |word| word[2]);
            if underline && attribute & 0x77 == 0x01 {
                glyph = 0xFF;
            }
            let paper = pick(&self.papers, attribute >> 4);
            let ink = (pick(colors, attribute & 15).0 ^ paper.color) & paper.visible;
            let lit = pick(&DOTS, glyph);
            for (dot, lit) in dots.iter_mut().zip(lit) {
                *dot = Pixel(paper.color ^ ink & lit);
            }
            if let Some(ninth) = dots.get_mut(8) {
                let joins = self.line_graphics & (code & 0xE0 == 0xC0);
                *ninth = Pixel(paper.color ^ ink & lit[7] & u32::from(joins).wrapping_neg());
            }
        }
    }
}
