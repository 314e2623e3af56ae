//! Finds the changed cells of a framebuffer console, and paints their glyphs as pixels.

use super::cells::{ATTRIBUTE_SHIFT, CURSOR, Cells};
use crate::font::{Font, Glyph, embolden};
use crate::text::style::{Effects, FullColor, Style};
use crate::{color::Rgb8, framebuffer::Framebuffer, geometry::Area, text::Position};

/// How many cells are compared at once. Most of a log's screen stays blank as it scrolls.
const CHUNK: usize = 8;
/// The most cells that are painted together.
const MAX_RUN: usize = 16;
/// How many lines of each glyph are read from the font at a time.
const BAND: usize = 16;
/// The pixels in one line of the widest glyph.
const MAX_WIDTH: usize = Glyph::MAX_WIDTH as usize;
/// How much of its colour dim text keeps, out of 255.
const DIM_ALPHA: u8 = 160;

/// Expands four dots of a glyph to a mask of four 32-bit pixels, all ones where a dot is set. The
/// pixels are paired in `u64`s, so that a kernel without vector instructions still stores 8 bytes
/// at a time.
#[expect(clippy::indexing_slicing, reason = "runs only at compile time")]
static MASKS: [[u64; 2]; 16] = {
    const PAIRS: [u64; 4] = [0, u64::MAX << 32, u64::MAX >> 32, u64::MAX];
    let mut masks = [[0; 2]; 16];
    let mut dots = 0;
    while dots < 16 {
        masks[dots] = [PAIRS[dots / 4], PAIRS[dots % 4]];
        dots += 1;
    }
    masks
};

pub(super) struct CellPainter<'a> {
    pub font: Font<'a>,
    pub scale: u32,
    pub palette: &'a [Rgb8; 16],
    pub cursor_lines: (u8, u8),
    /// Paints an anti-aliased glyph.
    pub paint_smooth: Option<PaintGlyph>,
}

/// The arguments are those of [`CellPainter::paint_antialiased`].
pub(super) type PaintGlyph = fn(&CellPainter<'_>, &mut Framebuffer<'_>, u32, u32, u16, &Look);

/// A function pointer that `use_font` installs, so that only kernels that set a font link the code
/// for anti-aliased glyphs.
pub(super) const PAINT_SMOOTH: PaintGlyph =
    |painter, to, left, top, glyph, look| painter.paint_antialiased(to, left, top, glyph, look);

/// A run's style, with its colours resolved to RGB.
pub(super) struct Look {
    foreground: Rgb8,
    background: Rgb8,
    effects: Effects,
    has_cursor: bool,
}

/// What the effects and the cursor do to one line of a glyph. Bold is handled separately.
struct LineEffects {
    /// Italic text has its upper half moved right by this many dots.
    shift: u8,
    /// An underline or a strike-through covers it.
    is_solid: bool,
    /// The cursor covers it.
    is_inverted: bool,
}

impl CellPainter<'_> {
    /// Paints each cell from `at` on that differs between `printed` and `shown`, and updates
    /// `shown`.
    pub fn update(
        &self,
        to: &mut Framebuffer<'_>,
        at: Position,
        printed: &Cells<'_>,
        shown: &mut Cells<'_>,
    ) {
        let mut index = 0;
        while let Some((word, style)) = printed.get(index) {
            if index % CHUNK == 0 && is_same_chunk(printed, shown, index) {
                index += CHUNK;
                continue;
            }
            // Take the changed cells that share the first one's style and cursor flag.
            let start = index;
            while index < start + MAX_RUN
                && let Some(cell) = printed.get(index)
                && (cell.0 >> ATTRIBUTE_SHIFT, cell.1) == (word >> ATTRIBUTE_SHIFT, style)
                && shown.get(index) != Some(cell)
            {
                shown.set(index, cell);
                index += 1;
            }
            match printed.words.get(start..index) {
                Some(words @ [_, ..]) => {
                    let at = Position { column: at.column + start as u16, ..at };
                    self.paint(to, at, words, &self.look(style, word & CURSOR != 0));
                }
                _ => index += 1,
            }
        }
    }

    fn look(&self, style: Style, has_cursor: bool) -> Look {
        let rgb = |color| match color {
            FullColor::Palette(color) => {
                self.palette.get(usize::from(color.0)).copied().unwrap_or_default()
            }
            FullColor::Rgb(rgb) => rgb,
        };
        let (mut foreground, background) = (rgb(style.foreground()), rgb(style.background()));
        if style.effects().has(Effects::DIM) {
            foreground = foreground.over(background, DIM_ALPHA);
        }
        Look { foreground, background, effects: style.effects(), has_cursor }
    }

    fn line_effects(&self, look: &Look, line: u8) -> LineEffects {
        let (width, height) = (self.font.width(), self.font.height());
        let is_at = |first: u8| (first..first + (height / 16).max(1)).contains(&line);
        let is_shifted = look.effects.has(Effects::ITALIC) && line < height / 2;
        LineEffects {
            shift: if is_shifted { (width / 8).max(1) } else { 0 },
            is_solid: look.effects.has(Effects::UNDERLINE) && is_at(height - height.div_ceil(8))
                || look.effects.has(Effects::STRIKE) && is_at(height / 2),
            is_inverted: look.has_cursor
                && (self.cursor_lines.0..=self.cursor_lines.1).contains(&line),
        }
    }

    /// Applies the effects and the cursor to one line of a glyph. The leftmost dot is the highest
    /// bit.
    fn decorate(&self, look: &Look, line: u8, dots: u64) -> u64 {
        let effects = self.line_effects(look, line);
        let dots = if look.effects.has(Effects::BOLD) { embolden(dots) } else { dots };
        let dots = if effects.is_solid { u64::MAX } else { dots >> effects.shift };
        if effects.is_inverted { !dots } else { dots }
    }

    /// Paints up to [`MAX_RUN`] cells that differ only in their glyphs.
    #[inline]
    fn paint(&self, to: &mut Framebuffer<'_>, at: Position, words: &[u32], look: &Look) {
        let width = u32::from(self.font.width()) * self.scale;
        let height = u32::from(self.font.height()) * self.scale;
        let (left, top) = (u32::from(at.column) * width, u32::from(at.row) * height);
        let area = Area::new(left, top, words.len() as u32 * width, height);
        let is_fast = (to.format().bytes_per_pixel(), self.font.width(), self.scale) == (4, 8, 1);
        if is_fast && to.is_upright() && !self.font.is_smooth() {
            self.paint_fast(to, area, words, look);
        } else {
            for (&word, step) in words.iter().zip(0..MAX_RUN as u32) {
                let (left, glyph) = (left + step * width, word as u16);
                match self.paint_smooth {
                    Some(paint) if self.font.is_smooth() => paint(self, to, left, top, glyph, look),
                    _ => self.paint_dots(to, left, top, glyph, look),
                }
            }
        }
        to.finish(area);
    }

    /// The fast case: unscaled glyphs 8 dots wide, in upright pixels of 4 bytes. Each scan line is
    /// stored left to right across all the cells, which is fastest in write-combining memory.
    #[inline(never)]
    fn paint_fast(&self, to: &mut Framebuffer<'_>, area: Area, words: &[u32], look: &Look) {
        // Two pixels of one colour.
        let pair = |color| u64::from(to.format().encode(color)) * (1 << 32 | 1);
        let background = pair(look.background);
        let difference = background ^ pair(look.foreground);
        let pixels = |dots: u8| {
            let [left, right] = MASKS.get(usize::from(dots)).copied().unwrap_or_default();
            [
                (background ^ left & difference).to_le_bytes(),
                (background ^ right & difference).to_le_bytes(),
            ]
        };
        let mut glyphs = [[0; BAND]; MAX_RUN];
        let glyphs = glyphs.get_mut(..words.len()).unwrap_or_default();
        for band in 0..self.font.height().div_ceil(BAND as u8) {
            let first = band * BAND as u8;
            for (lines, &word) in glyphs.iter_mut().zip(words) {
                self.font.read_sixteen_rows(word as u16, first, lines);
                if look.has_cursor || look.effects != Effects::NONE {
                    for (dots, line) in lines.iter_mut().zip(first..u8::MAX) {
                        *dots = (self.decorate(look, line, u64::from(*dots) << 56) >> 56) as u8;
                    }
                }
            }
            for (line, y) in (area.top + u32::from(first)..area.bottom).take(BAND).enumerate() {
                let row = to.upright_row(area.left, y, area.width());
                // Regroup the bytes as one item for each cell: two halves of two pairs of pixels.
                let row: &mut [[_; 2]] = row.as_chunks_mut().0.as_chunks_mut().0.as_chunks_mut().0;
                for (place, lines) in row.iter_mut().zip(&*glyphs) {
                    let dots = lines.get(line % BAND).copied().unwrap_or(0);
                    *place = [pixels(dots >> 4), pixels(dots & 15)];
                }
            }
        }
    }

    /// The general case: one glyph of any size, at any scale, in any pixel format and rotation.
    #[inline(never)]
    fn paint_dots(&self, to: &mut Framebuffer<'_>, left: u32, top: u32, glyph: u16, look: &Look) {
        let [foreground, background] =
            [look.foreground, look.background].map(|color| to.format().encode(color));
        for line in 0..self.font.height() {
            let mut dots = self.decorate(look, line, self.font.row(glyph, line));
            let pixels = (0..self.font.width()).map(|_| {
                dots = dots.rotate_left(1);
                if dots & 1 != 0 { foreground } else { background }
            });
            write_scaled(to, left, top + u32::from(line) * self.scale, pixels, self.scale);
        }
    }

    /// As [`paint_dots`](Self::paint_dots), for an anti-aliased font.
    #[inline(never)]
    fn paint_antialiased(
        &self,
        to: &mut Framebuffer<'_>,
        left: u32,
        top: u32,
        glyph: u16,
        look: &Look,
    ) {
        let format = to.format();
        let mut levels = [0; MAX_WIDTH];
        let levels = levels.get_mut(..self.font.width().into()).unwrap_or_default();
        for line in 0..self.font.height() {
            let effects = self.line_effects(look, line);
            levels.fill(if effects.is_solid { u8::MAX } else { 0 });
            if !effects.is_solid {
                let shifted = levels.get_mut(effects.shift.into()..).unwrap_or_default();
                self.font.levels(glyph, look.effects.has(Effects::BOLD), line, shifted);
            }
            let pixels = levels.iter().map(|&level| {
                let level = if effects.is_inverted { !level } else { level };
                format.encode(look.foreground.over(look.background, level))
            });
            write_scaled(to, left, top + u32::from(line) * self.scale, pixels, self.scale);
        }
    }
}

/// Whether [`CHUNK`] cells from `index` are unchanged. It has no branch for each cell, so that the
/// compiler can vectorize it.
#[inline]
fn is_same_chunk(printed: &Cells<'_>, shown: &Cells<'_>, index: usize) -> bool {
    fn is_same<const N: usize>(new: &[u32], old: &[u32], start: usize) -> bool {
        let chunk = |words: &[u32]| words.get(start..)?.first_chunk::<N>().copied();
        let (Some(new), Some(old)) = (chunk(new), chunk(old)) else { return false };
        new.iter().zip(&old).fold(0, |all, (new, old)| all | new ^ old) == 0
    }
    let (new_styles, old_styles) = (printed.styles.as_flattened(), shown.styles.as_flattened());
    is_same::<CHUNK>(printed.words, shown.words, index)
        && (new_styles.is_empty() || is_same::<{ 2 * CHUNK }>(new_styles, old_styles, 2 * index))
}

/// Writes each of `pixels` as a square of `scale` pixels a side.
#[inline]
fn write_scaled(
    to: &mut Framebuffer<'_>,
    mut x: u32,
    top: u32,
    pixels: impl Iterator<Item = u32>,
    scale: u32,
) {
    let (mut block, mut len) = ([0; 32], 0);
    let mut write = |block: &[u32]| {
        (top..top + scale).for_each(|y| to.write_pixels(x, y, block));
        x += block.len() as u32;
    };
    for pixel in pixels {
        for _ in 0..scale {
            if len == block.len() {
                write(&block);
                len = 0;
            }
            if let Some(place) = block.get_mut(len) {
                *place = pixel;
            }
            len += 1;
        }
    }
    write(block.get(..len).unwrap_or_default());
}
