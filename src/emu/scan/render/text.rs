//! Draws text modes: looks up each cell's glyph in plane 2, and applies its colours, underline,
//! blinking and the cursor.

use super::Words;
use crate::{
    emu::{
        blocks::graphics::Word,
        memory::planes::wrap,
        scan::{
            color::{BlinkPhase, Colors, lookup},
            raster::Raster,
        },
        state::CardState,
        variant::quirk::Quirk,
    },
    frame::Pixel,
};

/// The attribute bit that blinks, or else brightens the background.
const BLINK: u8 = 0x80;
/// The mask and value that identify an underlined attribute.
const UNDERLINED: (u8, u8) = (0x77, 0x01);
/// The distance between glyphs in plane 2.
pub(super) const GLYPH_STEP: usize = 32;

/// The mask and value that identify the line-drawing codes C0h to DFh, whose ninth dot can repeat
/// the eighth.
pub(super) const LINE_GRAPHIC: (u8, u8) = (0xE0, 0xC0);

/// A bit for each row scan that shows the cursor. Datasheet: "Cursor Start Scan Line Register
/// (CR0A)".
pub fn cursor_rows(state: &CardState) -> u32 {
    let crtc = &state.regs.crtc;
    let (start, end) = (crtc.cursor_start(), crtc.cursor_end());
    let (from_start, from_end) = (u32::MAX << start, u32::MAX << end);
    match state.is_ega() {
        false if crtc.cursor_off() => 0,
        false if state.has(Quirk::CursorEndsLater) => from_start & !(from_end << 2),
        false => from_start & !(from_end << 1),
        // An EGA turns the cursor on at one line and off at the other, even across rows.
        true if start > crtc.last_row_scan() => 0,
        // The PCjs project measured the next two cases on IBM's card.
        true if end % 16 == start => 1 << start,
        true if end > crtc.last_row_scan() => u32::MAX,
        true if end < start => from_start | !from_end,
        true => from_start & !from_end | 1 << start,
    }
}

/// The address counter's value where the cursor shows, after its skew.
pub fn cursor_address(state: &CardState) -> u32 {
    let crtc = &state.regs.crtc;
    let skew = crtc.cursor_skew().saturating_sub(state.is_ega().into());
    u32::from(crtc.cursor_address()) + u32::from(skew)
}

/// Expands a row of a glyph to eight masks: all ones for a foreground dot, 0 for background.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
pub(super) static DOTS: [[u32; 8]; 256] = {
    let mut table = [[0; 8]; 256];
    let mut step = 0;
    while step < 256 * 8 {
        let (byte, dot) = (step / 8, step % 8);
        table[byte][dot] = if byte & (0x80 >> dot) != 0 { u32::MAX } else { 0 };
        step += 1;
    }
    table
};

/// The text settings of one frame.
#[derive(Clone, Copy)]
pub(super) struct Text {
    /// The background colours, indexed by an attribute's high nibble.
    pub backgrounds: [Pixel; 16],
    /// The attribute bit that hides a character in this phase of the blink, or 0.
    pub hidden: u8,
    /// The plane offset of each font, by attribute bit 3.
    pub fonts: [u32; 2],
    pub line_graphics: bool,
    /// The row scan that shows the underline.
    pub underline: u8,
    /// The address counter's value where the cursor shows, after its skew.
    pub cursor_address: u32,
    pub cursor_mask: u16,
    /// A bit for each row scan that shows the cursor.
    pub cursor_rows: u32,
}

impl Text {
    pub fn new(state: &CardState, raster: &Raster, colors: &Colors, phase: BlinkPhase) -> Self {
        let regs = &state.regs;
        let emulating = state.emulation().is_some();
        let blink = if emulating { regs.legacy.mode.blink() } else { regs.attributes.blink() };
        Self {
            backgrounds: core::array::from_fn(|high| {
                lookup(colors, high as u8 & if blink { 7 } else { 15 })
            }),
            hidden: if blink && !phase.text { BLINK } else { 0 },
            fonts: regs.sequencer.fonts(),
            line_graphics: raster.line_graphics,
            underline: regs.crtc.underline(),
            cursor_address: cursor_address(state),
            cursor_mask: raster.fetch.cursor_mask,
            cursor_rows: if phase.cursor { cursor_rows(state) } else { 0 },
        }
    }

    /// Draws the cursor on one scan line of `cells`. `address` is the display address of the first
    /// cell.
    #[inline]
    pub fn cursor<const N: usize>(
        &self,
        out: &mut [[Pixel; N]],
        mut cells: Words<'_>,
        address: u32,
        row_scan: u8,
        colors: &Colors,
    ) {
        let column =
            usize::from(self.cursor_address.wrapping_sub(address) as u16 & self.cursor_mask);
        if self.cursor_rows >> (row_scan % 32) & 1 != 0
            && let Some(dots) = out.get_mut(column)
            && let Some([_, attribute, ..]) = cells.nth(column)
        {
            dots.fill(lookup(colors, attribute & 15));
        }
    }

    /// Draws one scan line of `cells`.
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
            let at = lookup(&fonts, attribute >> 3) + u32::from(code) * GLYPH_STEP as u32;
            let glyph = match memory.get(wrap(at, memory)) {
                _ if attribute & self.hidden != 0 => 0x00,
                _ if underline && attribute & UNDERLINED.0 == UNDERLINED.1 => 0xFF,
                word => word.map_or(0, |word| word[2]),
            };
            // Masks select each dot's colour, because a branch would often be mispredicted.
            let background = lookup(&self.backgrounds, attribute >> 4).0;
            let difference = lookup(colors, attribute & 15).0 ^ background;
            let lit = lookup(&DOTS, glyph);
            for (dot, lit) in dots.iter_mut().zip(lit) {
                *dot = Pixel(background ^ (difference & lit));
            }
            if let Some(ninth) = dots.get_mut(8) {
                let joins = self.line_graphics & (code & LINE_GRAPHIC.0 == LINE_GRAPHIC.1);
                let lit = if joins { lit[7] } else { 0 };
                *ninth = Pixel(background ^ (difference & lit));
            }
        }
    }
}
