//! The character generator.

use super::{Phase, Words, color::Colors, pick};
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
pub(super) static DOTS: [[u32; 8]; 256] = {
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

/// The text settings of one frame.
#[derive(Clone, Copy)]
pub(super) struct Text {
    /// The background, by the high half of an attribute.
    pub papers: [Pixel; 16],
    /// The attribute bit that hides a character in this phase of the blink, or 0.
    pub hidden: u8,
    /// The plane offset of each font, by attribute bit 3.
    pub fonts: [u32; 2],
    pub line_graphics: bool,
    pub underline: u8,
    /// The address counter's value where the cursor shows, after its skew.
    pub cursor_address: u32,
    pub cursor_mask: u16,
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

    pub(super) fn text(&self, raster: &Raster, colors: &Colors, phase: Phase) -> Text {
        let regs = &self.regs;
        let blink = regs.is(if self.emulation().is_some() { MODE_BLINK } else { BLINK });
        let font =
            |(block, half)| u32::from(regs.get(block)) << 14 | u32::from(regs.get(half)) << 13;
        let skew = regs.get(CURSOR_SKEW).saturating_sub(self.chip.is_ega().into());
        Text {
            papers: core::array::from_fn(|high| {
                pick(colors, high as u8 & if blink { 7 } else { 15 })
            }),
            hidden: if blink && !phase.text { 0x80 } else { 0 },
            fonts: FONTS
                .map(font)
                .map(|at| if regs.is(EXTENDED_MEMORY) { at } else { at & 0x2000 }),
            line_graphics: raster.line_graphics,
            underline: regs.get(UNDERLINE),
            cursor_address: self.cursor_address() + u32::from(skew),
            cursor_mask: raster.fetch.cursor_mask,
            cursor_rows: if phase.cursor { self.cursor_rows() } else { 0 },
        }
    }
}

impl Text {
    /// Draws one row scan of some cells. `address` is the counter at the first.
    pub fn draw<const N: usize>(
        &self,
        out: &mut [[Pixel; N]],
        mut cells: Words<'_>,
        address: u32,
        row_scan: u8,
        colors: &Colors,
        memory: &[Word],
    ) {
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        let drawn = super::avx2::Avx2::detect()
            .is_some_and(|avx2| avx2.text(self, out, cells, row_scan, colors, memory));
        #[cfg(not(all(feature = "std", target_arch = "x86_64")))]
        let drawn = false;
        if !drawn {
            self.glyphs(out, cells, row_scan, colors, memory);
        }
        let place =
            usize::from(self.cursor_address.wrapping_sub(address) as u16 & self.cursor_mask);
        if self.cursor_rows >> (row_scan % 32) & 1 != 0
            && let Some(dots) = out.get_mut(place)
            && let Some([_, attribute, ..]) = cells.nth(place)
        {
            dots.fill(pick(colors, attribute & 15));
        }
    }

    pub fn glyphs<const N: usize>(
        &self,
        out: &mut [[Pixel; N]],
        cells: Words<'_>,
        row_scan: u8,
        colors: &Colors,
        memory: &[Word],
    ) {
        let fonts = self.fonts.map(|font| font + u32::from(row_scan));
        let underline = row_scan == self.underline;
        for (dots, &[code, attribute, ..]) in out.iter_mut().zip(cells) {
            let at = pick(&fonts, attribute >> 3) + u32::from(code) * 32;
            let glyph = match memory.get(wrap(at, memory)) {
                _ if attribute & self.hidden != 0 => 0x00,
                _ if underline && attribute & 0x77 == 0x01 => 0xFF,
                word => word.map_or(0, |word| word[2]),
            };
            let paper = pick(&self.papers, attribute >> 4).0;
            let ink = pick(colors, attribute & 15).0 ^ paper;
            let lit = pick(&DOTS, glyph);
            for (dot, lit) in dots.iter_mut().zip(lit) {
                *dot = Pixel(paper ^ ink & lit);
            }
            if let Some(ninth) = dots.get_mut(8) {
                let joins = self.line_graphics & (code & 0xE0 == 0xC0);
                *ninth = Pixel(paper ^ ink & lit[7] & u32::from(joins).wrapping_neg());
            }
        }
    }
}
