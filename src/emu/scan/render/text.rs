//! The character generator.

use super::words::Words;
use crate::{
    emu::{
        blocks::graphics::Word,
        circuit::Circuit,
        memory::planes::wrap,
        scan::{
            color::{Colors, Phase, pick},
            raster::Raster,
        },
        variant::quirk::Quirk,
    },
    frame::Pixel,
};

/// The attribute bit that blinks, or else brightens the background.
const BLINK: u8 = 0x80;
/// The attribute bits that are compared for an underline, and what they must be.
const UNDERLINED: (u8, u8) = (0x77, 0x01);
/// The plane offsets from one glyph to the next.
pub(super) const GLYPH_STEP: usize = 32;

/// The bits that are compared for a code of C0h to DFh, which can repeat its eighth dot, and what
/// they must be.
pub(super) const LINE_GRAPHIC: (u8, u8) = (0xE0, 0xC0);

/// A bit for each row scan that shows the cursor: "Cursor Start Scan Line Register (CR0A)".
pub fn cursor_rows(circuit: &Circuit) -> u32 {
    let crtc = &circuit.regs.crtc;
    let (start, end) = (crtc.cursor_start(), crtc.cursor_end());
    let (from_start, from_end) = (u32::MAX << start, u32::MAX << end);
    match circuit.is_ega() {
        false if crtc.cursor_off() => 0,
        false if circuit.has(Quirk::CursorEndsLater) => from_start & !(from_end << 2),
        false => from_start & !(from_end << 1),
        // An EGA turns the cursor on at one line and off at the other, even across rows.
        true if start > crtc.last_row_scan() => 0,
        // These two were measured on IBM's card by PCjs.
        true if end % 16 == start => 1 << start,
        true if end > crtc.last_row_scan() => u32::MAX,
        true if end < start => from_start | !from_end,
        true => from_start & !from_end | 1 << start,
    }
}

/// The address counter's value where the cursor shows, after its skew.
pub fn cursor_address(circuit: &Circuit) -> u32 {
    let crtc = &circuit.regs.crtc;
    let skew = crtc.cursor_skew().saturating_sub(circuit.is_ega().into());
    u32::from(crtc.cursor_address()) + u32::from(skew)
}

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

impl Text {
    pub fn new(circuit: &Circuit, raster: &Raster, colors: &Colors, phase: Phase) -> Self {
        let regs = &circuit.regs;
        let emulating = circuit.emulation().is_some();
        let blink = if emulating { regs.legacy.mode.blink() } else { regs.attributes.blink() };
        Self {
            papers: core::array::from_fn(|high| {
                pick(colors, high as u8 & if blink { 7 } else { 15 })
            }),
            hidden: if blink && !phase.text { BLINK } else { 0 },
            fonts: regs.sequencer.fonts(),
            line_graphics: raster.line_graphics,
            underline: regs.crtc.underline(),
            cursor_address: cursor_address(circuit),
            cursor_mask: raster.fetch.cursor_mask,
            cursor_rows: if phase.cursor { cursor_rows(circuit) } else { 0 },
        }
    }

    /// Draws the cursor over one row scan of some cells. `address` is the counter at the first.
    #[inline]
    pub fn cursor<const N: usize>(
        &self,
        out: &mut [[Pixel; N]],
        mut cells: Words<'_>,
        address: u32,
        row_scan: u8,
        colors: &Colors,
    ) {
        let place =
            usize::from(self.cursor_address.wrapping_sub(address) as u16 & self.cursor_mask);
        if self.cursor_rows >> (row_scan % 32) & 1 != 0
            && let Some(dots) = out.get_mut(place)
            && let Some([_, attribute, ..]) = cells.nth(place)
        {
            dots.fill(pick(colors, attribute & 15));
        }
    }

    /// Draws one row scan of some cells.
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
            let at = pick(&fonts, attribute >> 3) + u32::from(code) * GLYPH_STEP as u32;
            let glyph = match memory.get(wrap(at, memory)) {
                _ if attribute & self.hidden != 0 => 0x00,
                _ if underline && attribute & UNDERLINED.0 == UNDERLINED.1 => 0xFF,
                word => word.map_or(0, |word| word[2]),
            };
            let paper = pick(&self.papers, attribute >> 4).0;
            let ink = pick(colors, attribute & 15).0 ^ paper;
            let lit = pick(&DOTS, glyph);
            for (dot, lit) in dots.iter_mut().zip(lit) {
                *dot = Pixel(paper ^ ink & lit);
            }
            if let Some(ninth) = dots.get_mut(8) {
                let joins = self.line_graphics & (code & LINE_GRAPHIC.0 == LINE_GRAPHIC.1);
                *ninth = Pixel(paper ^ ink & lit[7] & u32::from(joins).wrapping_neg());
            }
        }
    }
}
