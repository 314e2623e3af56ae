//! Finds the changed cells of a framebuffer console, and paints their glyphs as pixels.

use super::{CURSOR, cell};
use crate::text::{Attribute, Position};
use crate::{font::Font, framebuffer::Framebuffer};

/// How many cells are compared at once. Most of a log's screen stays blank as it scrolls.
const CHUNK: usize = 8;

pub(super) struct CellPainter<'a> {
    font: &'a Font<'a>,
    scale: usize,
    palette: &'a [u32; 16],
    cursor_lines: (u8, u8),
    /// The colours that `quads` is in.
    attribute: Option<Attribute>,
    /// A lookup table from four glyph dots to four pixels.
    quads: [[[u8; 4]; 4]; 16],
}

impl<'a> CellPainter<'a> {
    pub fn new(
        font: &'a Font<'a>,
        scale: u8,
        palette: &'a [u32; 16],
        cursor_lines: (u8, u8),
    ) -> Self {
        let quads = [[[0; 4]; 4]; 16];
        Self { font, scale: scale.into(), palette, cursor_lines, attribute: None, quads }
    }

    /// Paints each cell from `at` on that differs between `printed` and `shown`, and updates
    /// `shown`.
    pub fn update(
        &mut self,
        to: &mut Framebuffer<'_>,
        at: Position,
        printed: &[u32],
        shown: &mut [u32],
    ) {
        let mut column = usize::from(at.column);
        for (printed, shown) in printed.chunks(CHUNK).zip(shown.chunks_mut(CHUNK)) {
            // A comparison with no branches, which the compiler can vectorize.
            let same = match (printed.first_chunk::<CHUNK>(), shown.first_chunk::<CHUNK>()) {
                (Some(new), Some(old)) => {
                    new.iter().zip(old).fold(0, |all, (a, b)| all | a ^ b) == 0
                }
                _ => false,
            };
            let mut step = if same { CHUNK } else { 0 };
            while let (Some(new @ [first, ..]), Some(old)) =
                (printed.get(step..), shown.get_mut(step..))
            {
                // Take the changed cells that share the first one's attribute and cursor flag.
                let needs_paint =
                    |(new, old): &(&u32, &mut u32)| *new != *old && *new >> 16 == first >> 16;
                let mut count = 0;
                for (new, old) in new.iter().zip(old).take_while(needs_paint) {
                    *old = *new;
                    count += 1;
                }
                if let Some(words @ [_, ..]) = new.get(..count) {
                    self.paint(to, column + step, at.row.into(), words);
                }
                step += count.max(1);
            }
            column += CHUNK;
        }
    }

    fn use_colors(&mut self, attribute: Attribute) {
        let pixel = |color: u8| self.palette.get(usize::from(color)).copied().unwrap_or(0);
        let [foreground, background] =
            [attribute.foreground().0, attribute.background().0].map(pixel);
        for (dots, quad) in self.quads.iter_mut().enumerate() {
            *quad = [8, 4, 2, 1]
                .map(|dot| if dots & dot != 0 { foreground } else { background }.to_le_bytes());
        }
        self.attribute = Some(attribute);
    }

    /// Paints up to [`CHUNK`] cells that differ only in their glyphs, in squares of 8x8 dots.
    #[inline(never)]
    fn paint(&mut self, to: &mut Framebuffer<'_>, column: usize, row: usize, words: &[u32]) {
        let Some(&first) = words.first() else { return };
        if self.attribute != Some(cell(first).attribute) {
            self.use_colors(cell(first).attribute);
        }
        let (width, height) = (usize::from(self.font.width()), usize::from(self.font.height()));
        let has_cursor = first & CURSOR != 0;
        let cursor_lines = usize::from(self.cursor_lines.0)..=usize::from(self.cursor_lines.1);
        let depth = to.format().bytes_per_pixel();
        for (top, left) in (0..height)
            .step_by(8)
            .flat_map(|top| (0..width).step_by(8).map(move |left| (top, left)))
        {
            let mut squares = [[0; 8]; CHUNK];
            let squares = squares.get_mut(..words.len()).unwrap_or_default();
            for (lines, &word) in squares.iter_mut().zip(words) {
                *lines = self.font.eight_rows(cell(word).glyph, top / 8, left / 8);
                for (line, dots) in (top..).zip(lines) {
                    if has_cursor && cursor_lines.contains(&line) {
                        *dots = !*dots;
                    }
                }
            }
            let (x, y) = ((column * width + left) * self.scale, (row * height + top) * self.scale);
            let (pixels, stride) = to.rest_from(x, y);
            let dots = (width - left).min(8);
            if (depth, self.scale, width) == (4, 1, 8) {
                self.store_squares(pixels, stride, squares, height - top);
                continue;
            }
            for (step, lines) in squares.iter().enumerate() {
                let pixels =
                    pixels.get_mut(step * width * self.scale * depth..).unwrap_or_default();
                let lines = lines.get(..height - top).unwrap_or(lines);
                match depth {
                    4 => self.store_dots::<4>(pixels, stride, lines, dots),
                    3 => self.store_dots::<3>(pixels, stride, lines, dots),
                    _ => self.store_dots::<2>(pixels, stride, lines, dots),
                }
            }
        }
    }

    /// The fast case: unscaled glyphs 8 dots wide, in pixels of 4 bytes. Each scan line is stored
    /// left to right across all the cells, which is fastest in write-combining memory.
    #[inline]
    fn store_squares(&self, pixels: &mut [u8], stride: usize, squares: &[[u8; 8]], lines: usize) {
        for line in 0..lines.min(8) {
            let row = pixels.get_mut(line * stride..).unwrap_or_default();
            let row: &mut [[_; 2]] = row.as_chunks_mut().0.as_chunks_mut().0.as_chunks_mut().0;
            for (place, square) in row.iter_mut().zip(squares) {
                let dots = square.get(line).copied().unwrap_or(0);
                *place = [self.quad(dots), self.quad(dots << 4)];
            }
        }
    }

    /// The general case: the first `width` dots of each line, at any scale, in pixels of `N` bytes.
    #[inline(never)]
    fn store_dots<const N: usize>(
        &self,
        pixels: &mut [u8],
        stride: usize,
        lines: &[u8],
        width: usize,
    ) {
        let pixel = |dots| self.quad(dots)[0].first_chunk().copied().unwrap_or([0; N]);
        let (foreground, background) = (pixel(u8::MAX), pixel(0));
        let mut start = 0;
        for &line in lines {
            for _ in 0..self.scale {
                let mut row = pixels.get_mut(start..).unwrap_or_default().as_chunks_mut().0;
                let mut dots = line;
                for _ in 0..width {
                    let Some((dot, rest)) = row.split_at_mut_checked(self.scale) else { return };
                    dot.fill(if dots & 0x80 != 0 { foreground } else { background });
                    row = rest;
                    dots <<= 1;
                }
                start += stride;
            }
        }
    }

    /// The four pixels for the top four bits of `dots`.
    fn quad(&self, dots: u8) -> [[u8; 4]; 4] {
        self.quads.get(usize::from(dots >> 4)).copied().unwrap_or_default()
    }
}
