//! One scan line: fetching, panning, the cursor and blanking.

use super::{
    Phase, Row,
    color::Colors,
    graphics::{self, Graphics},
    pick,
    text::Text,
};
use crate::{
    emu::{
        crtc::{Content, Raster},
        fields::*,
        memory::wrap,
        registers::xr,
        state::{State, Word},
    },
    frame::Pixel,
};

/// The address counter maps to memory in a straight line within each block of this many counts.
const STRAIGHT: u32 = 1 << 11;

#[derive(Clone, Copy)]
enum Source {
    Text(Text),
    Graphics(Graphics),
    Bytes,
}

/// Draws scan lines for one state of the registers.
pub(in crate::emu) struct Painter<'a> {
    raster: &'a Raster,
    colors: &'a Colors,
    memory: &'a [Word],
    source: Source,
    /// Dots to skip at the left.
    pan: u16,
    split_unpanned: bool,
    /// The one colour of a screen that shows no picture.
    flat: Option<Pixel>,
}

impl<'a> Painter<'a> {
    pub fn new(
        state: &State,
        raster: &'a Raster,
        colors: &'a Colors,
        memory: &'a [Word],
        phase: Phase,
    ) -> Self {
        let regs = &state.regs;
        let source = match raster.content {
            Content::Text => Source::Text(state.text(raster, colors, phase)),
            Content::FourBit(shift) => Source::Graphics(Graphics { shift, eight_bit: false }),
            Content::EightBit(shift) => Source::Graphics(Graphics { shift, eight_bit: true }),
            Content::BytePerDot => Source::Bytes,
        };
        let pan = match regs.wide(PEL_PAN) {
            // The older cards cannot pan, whichever character width they ask for.
            _ if state.emulation().is_some() => 0,
            pan if raster.content == Content::BytePerDot => pan >> regs.get(xr(0x02).bit(6)) & 3,
            pan if matches!(raster.content, Content::EightBit(_)) => pan & 6,
            pan @ 0..8 if raster.dots == 9 => pan + 1,
            _ if raster.dots == 9 => 0,
            pan => pan & 7,
        };
        let split_unpanned = regs.is(SPLIT_UNPANNED);
        Self { raster, colors, memory, source, pan, split_unpanned, flat: state.flat_color() }
    }

    /// Draws the line as the monitor gets it, as far as `out` reaches.
    pub fn paint(&self, row: &Row, out: &mut [Pixel]) {
        let timing = &self.raster.timing;
        let width = out.len().min(timing.horizontal.active.into());
        let Some(out) = out.get_mut(..width) else { return };
        let blank = timing.vertical.blank;
        let line = row.line >> u8::from(timing.interlaced);
        if line.checked_sub(blank.start).is_some_and(|since| since < blank.len) {
            return out.fill(Pixel::BLACK);
        }
        if let Some(color) = self.flat {
            return out.fill(color);
        }
        if self.raster.half_clock {
            self.dots(row, 0, out.get_mut(..width.div_ceil(2)).unwrap_or_default());
            double(out);
        } else {
            self.dots(row, 0, out);
        }
        let blank = timing.horizontal.blank;
        let blanked = out.iter_mut().skip(blank.start.into()).take(blank.len.into());
        blanked.for_each(|dot| *dot = Pixel::BLACK);
    }

    /// Draws the dots from `x` on, one pixel each.
    pub fn dots(&self, row: &Row, x: u16, mut out: &mut [Pixel]) {
        let panned = !(row.below_split && self.split_unpanned);
        let (pan, byte_pan) = if panned { (self.pan, self.raster.byte_pan) } else { (0, 0) };
        let row = Row { address: row.address.wrapping_add(byte_pan), ..*row };
        let dots = usize::from(self.raster.dots).max(1);
        let mut at = usize::from(x) + usize::from(pan);
        while !out.is_empty() {
            let (column, skip) = ((at / dots) as u32, at % dots);
            let drawn = if skip == 0 && out.len() >= dots {
                self.characters(&row, column, out)
            } else {
                let mut whole = [Pixel::BLACK; 9];
                self.characters(&row, column, whole.get_mut(..dots).unwrap_or_default());
                out.iter_mut().zip(whole.iter().skip(skip)).for_each(|(to, from)| *to = *from);
                dots - skip
            };
            at += drawn;
            out = out.get_mut(drawn..).unwrap_or_default();
        }
    }

    /// Draws one or more whole characters from `column` on. Returns how many dots that was.
    fn characters(&self, row: &Row, column: u32, out: &mut [Pixel]) -> usize {
        let fetch = &self.raster.fetch;
        let dots = usize::from(self.raster.dots).max(1);
        let since_load = column % u32::from(fetch.load_every).max(1);
        let address = row.address.wrapping_add((column - since_load) >> fetch.count_shift);
        let first = wrap(fetch.offset(address, row.row_scan), self.memory);
        let mut words = self.memory.get(first..).unwrap_or_default();
        let mut count = (out.len() / dots).min((STRAIGHT - address % STRAIGHT) as usize);
        let chained;
        if fetch.count_shift != 0 || fetch.load_every != 1 {
            // Between loads, each plane's shift register is fed by the one above it.
            let loaded = u32::from_le_bytes(words.first().copied().unwrap_or_default());
            chained = [(loaded >> (8 * since_load)).to_le_bytes()];
            (words, count) = (&chained, 1);
        }
        let out = out.get_mut(..count * dots).unwrap_or_default();
        let step = 1 << fetch.shift;
        let stepped = words.iter().step_by(step).copied();
        match (&self.source, dots) {
            (Source::Bytes, _) => graphics::bytes(out, stepped, self.colors),
            (Source::Graphics(graphics), 9) => graphics.draw::<9>(out, stepped, self.colors),
            (Source::Graphics(graphics), _) => graphics.draw::<8>(out, stepped, self.colors),
            (Source::Text(text), _) => {
                if dots == 9 {
                    text.draw::<9>(out, stepped, row.row_scan, self.colors, self.memory);
                } else {
                    text.draw::<8>(out, stepped, row.row_scan, self.colors, self.memory);
                }
                let cursor = text.cursor_address.wrapping_sub(address) % 0x1_0000;
                let place = (cursor + u32::from(text.cursor_skew)) as usize % 0x1_0000;
                if text.cursor_rows >> row.row_scan & 1 != 0
                    && let Some(cell) = out.get_mut(place * dots..(place + 1) * dots)
                    && let Some([_, attribute, ..]) = words.get(place * step)
                {
                    cell.fill(pick(self.colors, attribute & 15));
                }
            }
        }
        count * dots
    }
}

/// Stretches the left half of a line over all of it.
fn double(line: &mut [Pixel]) {
    for x in (0..line.len()).rev() {
        let color = line.get(x / 2).copied();
        if let (Some(dot), Some(color)) = (line.get_mut(x), color) {
            *dot = color;
        }
    }
}
