//! Draws one scan line. [`Painter`] finds the line's memory, applies panning and blanking, and
//! calls the text or graphics loop.

#[cfg(all(feature = "std", target_arch = "x86_64"))]
use super::avx2::Avx2;
use super::{
    Words,
    graphics::{self, Shifter},
    joiner::NibbleJoiner,
    text::Text,
};
use crate::{
    emu::{
        blocks::graphics::Word,
        memory::planes::wrap,
        scan::{
            blank,
            color::{BlinkPhase, Colors, IDENTITY_COLORS},
            fetch::{Content, Shift},
            raster::Raster,
            row::Row,
        },
        state::CardState,
    },
    frame::Pixel,
};
use core::ops::Range;

/// Within an aligned block of this many display addresses, the mapping to memory is linear.
const LINEAR_COUNTS: u32 = 1 << 11;

#[derive(Clone, Copy)]
enum Source {
    Text(Text),
    Graphics(Shifter),
    Bytes,
}

/// Draws scan lines for one state of the registers.
pub struct Painter<'a> {
    raster: &'a Raster,
    colors: &'a Colors,
    memory: &'a [Word],
    source: Source,
    /// If present, `source` draws 4-bit values, which this joins into 8-bit pixels and colours.
    joiner: Option<NibbleJoiner<'a>>,
    /// Dots to skip at the left.
    pan: u16,
    /// The dots to skip below the split screen, if AR10 disables panning there.
    split_pan: Option<u16>,
    /// The colour that fills the screen if it is blanked.
    blank_color: Option<Pixel>,
}

impl<'a> Painter<'a> {
    pub fn new(
        state: &CardState,
        raster: &'a Raster,
        colors: &'a Colors,
        memory: &'a [Word],
        phase: BlinkPhase,
    ) -> Self {
        let attributes = &state.regs.attributes;
        let joiner = NibbleJoiner::of(raster.content, colors);
        let colors = if joiner.is_some() { &IDENTITY_COLORS } else { colors };
        let source = match raster.content {
            Content::Text | Content::EightBitText => {
                Source::Text(Text::new(state, raster, colors, phase))
            }
            Content::HalfShifted => {
                Source::Graphics(Shifter { shift: Shift::Packed, eight_bit: false })
            }
            Content::FourBit(shift) => Source::Graphics(Shifter { shift, eight_bit: false }),
            Content::EightBit(shift) => Source::Graphics(Shifter { shift, eight_bit: true }),
            Content::BytePerDot => Source::Bytes,
        };
        // Converts a value of AR13 to dots. Datasheet: "Attribute Controller Horizontal Pixel
        // Panning Register (AR13)".
        let dots_for = |pel_pan: u16| match pel_pan {
            // A CGA, MDA or Hercules card cannot pan, at any character width.
            _ if state.emulation().is_some() => 0,
            pan if raster.content == Content::BytePerDot => {
                pan >> u8::from(state.logic().scan_overrides(&state.regs).pan_ignores_bit_0) & 3
            }
            pan if matches!(raster.content, Content::EightBit(_)) => pan & 6,
            pan @ 0..8 if raster.dots == 9 => pan + 1,
            _ if raster.dots == 9 => 0,
            pan => pan & 7,
        };
        let pan = dots_for(attributes.pel_pan().into());
        let split_pan = attributes.split_unpanned().then(|| dots_for(0));
        Self {
            raster,
            colors,
            memory,
            source,
            joiner,
            pan,
            split_pan,
            blank_color: blank::blank_color(state),
        }
    }

    /// Draws a scan line with one pixel for each dot, until `out` is full.
    pub fn paint(&self, row: &Row, out: &mut [Pixel]) {
        if out.is_empty() {
            return;
        }
        let width = out.len().min(self.raster.timing.horizontal.active.into());
        let Some(out) = out.get_mut(..width) else { return };
        if let Some(color) = self.blank_color(row) {
            return out.fill(color);
        }
        if self.raster.half_clock {
            self.dots(row, 0, out.get_mut(..width.div_ceil(2)).unwrap_or_default());
            graphics::double(out);
        } else {
            self.dots(row, 0, out);
        }
        self.blank(0, 0, out);
    }

    /// Each pixel that [`Self::pixels`] draws is `1 << pixel_shift()` dots wide.
    pub fn pixel_shift(&self) -> u8 {
        u8::from(self.raster.half_clock) + u8::from(self.has_two_dot_pixels())
    }

    /// Like [`Self::paint`], but starts at pixel `first` and does not repeat wide pixels.
    pub fn pixels(&self, row: &Row, first: u16, out: &mut [Pixel]) {
        if let Some(color) = self.blank_color(row) {
            return out.fill(color);
        }
        if self.has_two_dot_pixels() {
            self.bytes(row, first, out);
        } else {
            self.dots(row, first, out);
        }
        self.blank(first, self.pixel_shift(), out);
    }

    /// Whether two lines are sure to look the same.
    pub fn are_identical(&self, a: &Row, b: &Row) -> bool {
        let by_row_scan =
            matches!(self.source, Source::Text(_)) || self.raster.fetch.from_row_scan != 0;
        (a.address, a.below_split) == (b.address, b.below_split)
            && (a.row_scan == b.row_scan || !by_row_scan)
            && self.blank_color(a) == self.blank_color(b)
    }

    /// The dots that display a range of addresses. `counts` is relative to the line's start
    /// address.
    pub fn dots_for_counts(&self, row: &Row, counts: Range<u32>) -> Range<u16> {
        let Raster { fetch, timing, dots, half_clock, .. } = self.raster;
        if !counts.is_empty() && (fetch.count_shift != 0 || fetch.load_every != 1) {
            return 0..timing.horizontal.active;
        }
        let (pan, byte_pan) = self.panning(row);
        let dot = |count: u32| {
            (count.saturating_sub(byte_pan) * u32::from(*dots)).saturating_sub(pan.into())
        };
        let shown =
            |dot: u32| (dot << u8::from(*half_clock)).min(timing.horizontal.active.into()) as u16;
        // A joined pixel can take one of its halves from the dot on either side.
        let margin = u32::from(self.joiner.is_some() && !counts.is_empty());
        shown(dot(counts.start).saturating_sub(margin))..shown(dot(counts.end) + margin)
    }

    /// Whether each byte is a pixel two dots wide.
    fn has_two_dot_pixels(&self) -> bool {
        self.raster.content == Content::EightBit(Shift::Packed) && self.raster.dots == 8
    }

    /// The colour that fills a line if it is blanked.
    fn blank_color(&self, row: &Row) -> Option<Pixel> {
        let timing = &self.raster.timing;
        let (blank, line) = (timing.vertical.blank, row.line >> u8::from(timing.interlaced));
        let blanked = line.checked_sub(blank.start).is_some_and(|since| since < blank.len);
        if blanked || line < self.raster.top_blanked {
            Some(Pixel::BLACK)
        } else {
            self.blank_color
        }
    }

    /// Applies horizontal blanking. `out` starts at pixel `first`, and each pixel is `1 << shift`
    /// dots wide.
    fn blank(&self, first: u16, shift: u8, out: &mut [Pixel]) {
        let blank = self.raster.timing.horizontal.blank;
        let pixel_at = |dot: u16| out.len().min((dot >> shift).saturating_sub(first).into());
        let blanked = pixel_at(blank.start)..pixel_at(blank.start.saturating_add(blank.len));
        let overrun = ..pixel_at(self.raster.left_blanked);
        out.get_mut(blanked).unwrap_or_default().fill(Pixel::BLACK);
        out.get_mut(overrun).unwrap_or_default().fill(Pixel::BLACK);
    }

    /// Draws a pixel for each byte, from pixel `x` on.
    fn bytes(&self, row: &Row, x: u16, out: &mut [Pixel]) {
        self.in_runs(row, x, out, |out, words, _| {
            #[cfg(all(feature = "std", target_arch = "x86_64"))]
            if let (1, Some(avx2)) = (words.step, Avx2::detect()) {
                return avx2.bytes(out, words.memory, self.colors);
            }
            graphics::bytes(out, words, self.colors);
        });
    }

    /// Draws the dots from `x` on, one pixel each.
    pub fn dots(&self, row: &Row, x: u16, out: &mut [Pixel]) {
        match &self.joiner {
            Some(joiner) => joiner.draw(x, out, &|x, out| self.source_dots(row, x, out)),
            None => self.source_dots(row, x, out),
        }
    }

    fn source_dots(&self, row: &Row, x: u16, out: &mut [Pixel]) {
        let colors = self.colors;
        match (&self.source, self.raster.dots) {
            (Source::Bytes, _) => self.bytes(row, x, out),
            (Source::Graphics(graphics), 9) => self.in_runs::<9>(row, x, out, |out, words, _| {
                graphics.draw(out, words, colors);
            }),
            (Source::Graphics(graphics), _) => self.in_runs(row, x, out, |out, words, _| {
                self.draw_graphics(graphics, out, words);
            }),
            (Source::Text(text), 9) => self.in_runs::<9>(row, x, out, |out, words, address| {
                self.draw_text(text, out, words, address, row.row_scan);
            }),
            (Source::Text(text), _) => self.in_runs::<8>(row, x, out, |out, words, address| {
                self.draw_text(text, out, words, address, row.row_scan);
            }),
        }
    }

    /// Draws graphics with 8-dot characters, using AVX2 if possible.
    fn draw_graphics(&self, shifter: &Shifter, out: &mut [[Pixel; 8]], words: Words<'_>) {
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        if let Some(avx2) = Avx2::detect() {
            match (shifter.shift, shifter.eight_bit) {
                (Shift::Planar, false) => return avx2.planar(out, words, self.colors),
                (Shift::Packed, true) => return avx2.packed(out, words, self.colors),
                _ => {}
            }
        }
        shifter.draw(out, words, self.colors);
    }

    /// Draws text and the cursor, using AVX2 if possible. `address` is that of the first cell.
    fn draw_text<const N: usize>(
        &self,
        text: &Text,
        out: &mut [[Pixel; N]],
        cells: Words<'_>,
        address: u32,
        row_scan: u8,
    ) {
        let (colors, memory) = (self.colors, self.memory);
        #[cfg(all(feature = "std", target_arch = "x86_64"))]
        let drawn = Avx2::detect()
            .is_some_and(|avx2| avx2.text(text, out, cells, row_scan, colors, memory));
        #[cfg(not(all(feature = "std", target_arch = "x86_64")))]
        let drawn = false;
        if !drawn {
            text.glyphs(out, cells, row_scan, colors, memory);
        }
        text.cursor(out, cells, address, row_scan, colors);
    }

    /// The line's pixel panning in dots, and its byte panning in addresses.
    fn panning(&self, row: &Row) -> (u16, u32) {
        match self.split_pan {
            Some(pan) if row.below_split => (pan, 0),
            _ => (self.pan, self.raster.byte_pan),
        }
    }

    /// Splits a line into runs of `N`-dot characters that are evenly spaced in memory, and calls
    /// `draw` with each run's pixels, words and first display address. A character that is only
    /// partly visible is drawn into a temporary buffer.
    fn in_runs<const N: usize>(
        &self,
        row: &Row,
        x: u16,
        mut out: &mut [Pixel],
        draw: impl Fn(&mut [[Pixel; N]], Words<'_>, u32),
    ) {
        let fetch = &self.raster.fetch;
        let (pan, byte_pan) = self.panning(row);
        // Each of `N` pixels may stand for two dots.
        let pan = if N < self.raster.dots.into() { pan / 2 } else { pan };
        let mut at = usize::from(x) + usize::from(pan);
        while !out.is_empty() {
            let (column, skip) = ((at / N) as u32, at % N);
            let since_load = column & u32::from(fetch.load_every).saturating_sub(1);
            let counts = byte_pan + ((column - since_load) >> fetch.count_shift);
            let address = row.address.wrapping_add(counts);
            let first = wrap(fetch.offset(address, row.row_scan), self.memory);
            let mut rest = self.memory.get(first..).unwrap_or_default();
            let mut max_count = (LINEAR_COUNTS - address % LINEAR_COUNTS) as usize;
            let chained;
            if fetch.count_shift != 0 || fetch.load_every != 1 {
                // Between loads, each plane's shift register is fed by the one above it.
                let loaded = u32::from_le_bytes(rest.first().copied().unwrap_or_default());
                chained = [(loaded >> (8 * since_load % 32)).to_le_bytes()];
                (rest, max_count) = (&chained, 1);
            }
            let words = Words { memory: rest, at: 0, step: 1 << fetch.shift };
            let count = max_count.min(out.len() / N);
            let partial = skip != 0 || count == 0;
            let mut one = [[Pixel::BLACK; N]];
            let whole = out.as_chunks_mut().0.get_mut(..count).unwrap_or_default();
            draw(if partial { &mut one } else { whole }, words, address);
            let drawn = if partial {
                out.iter_mut().zip(one[0].iter().skip(skip)).for_each(|(to, from)| *to = *from);
                N - skip
            } else {
                count * N
            };
            at += drawn;
            out = out.get_mut(drawn..).unwrap_or_default();
        }
    }
}
