//! Runs of glyphs, drawn a row of the whole run at a time.
//!
//! Each method keeps a stack frame of its own, so that their row buffers do not add up.

use super::{BLOCK, Painter};
use crate::{
    color::Color,
    font::Font,
    graphics::{Blend, Point, Rect, geometry::Area, surface::Format},
    regs::gr::Function,
};

/// The most glyphs in a [`Run`]. Even, so that runs meet at whole words.
const GLYPHS: usize = BLOCK as usize / 8;

/// The bits of one row of a run, with room for a start in mid-byte.
type Row = [u8; ROW_BYTES];
const ROW_BYTES: usize = BLOCK as usize / 8 + 1;

/// Glyphs side by side, no wider than [`BLOCK`] together.
struct Run<'a> {
    font: &'a Font<'a>,
    glyphs: &'a [u16],
    corner: Point,
}

impl Run<'_> {
    /// The dots of row `y` that lie in `area`, from the byte that holds its left column. With
    /// `invert`, the background instead.
    fn row<'r>(&self, area: Area, y: u32, invert: bool, row: &'r mut Row) -> &'r [u8] {
        let width = u32::from(self.font.width());
        let (origin, row_bytes) = (area.left & !7, width.div_ceil(8));
        let skipped = area.left.wrapping_sub(self.corner.x as u32).checked_div(width).unwrap_or(0);
        let first_byte = y.wrapping_sub(self.corner.y as u32) * row_bytes;
        *row = [0; ROW_BYTES];
        let mut x = self.corner.x + (skipped * width) as i32 - origin as i32;
        for &glyph in self.glyphs.iter().skip(skipped as usize) {
            if x >= (area.right - origin) as i32 {
                break;
            }
            for index in 0..row_bytes {
                let (byte, done) =
                    (self.font.byte(glyph, (first_byte + index) as usize), index * 8);
                let dots = byte & !(0xFF_u32 >> (width - done).min(8)) as u8;
                let x = x + done as i32;
                let [left, right] = (u16::from(dots) << (8 - (x & 7))).to_be_bytes();
                for (index, dots) in [(x >> 3, left), ((x >> 3) + 1, right)] {
                    if let Some(byte) = row.get_mut(index as usize) {
                        *byte |= dots;
                    }
                }
            }
            x += width as i32;
        }
        let row = row.get_mut(..(area.right - origin).div_ceil(8) as usize).unwrap_or_default();
        for (byte, index) in row.iter_mut().zip(0..BLOCK) {
            *byte = if invert { !*byte } else { *byte } & area.mask(origin + index * 8);
        }
        row
    }
}

impl Painter<'_> {
    /// Draws `glyphs` from `corner` rightwards, clipped, and takes none past the right edge.
    pub fn glyphs(
        &mut self,
        corner: Point,
        font: &Font<'_>,
        glyphs: &mut dyn Iterator<Item = u16>,
        ink: Color,
        paper: Option<Color>,
    ) {
        let (width, height) = (u32::from(font.width()), u32::from(font.height()));
        let size = self.surface.size;
        if Rect::new(0, corner.y, 1, height).clip(size).is_none() {
            return;
        }
        let hidden = corner.x.min(0).unsigned_abs().checked_div(width).unwrap_or(0);
        if hidden > 0 && glyphs.nth(hidden as usize - 1).is_none() {
            return;
        }
        let mut x = corner.x.wrapping_add_unsigned(hidden * width);
        let mut buffer = [0; GLYPHS];
        let mut parked = false;
        while x < size.width.into() {
            let room = ((i32::from(size.width) - x) as u32 + width - 1).min(BLOCK);
            let slots = buffer.iter_mut().take(room.checked_div(width).unwrap_or(0) as usize);
            let count = slots.zip(&mut *glyphs).map(|(slot, glyph)| *slot = glyph).count();
            let bounds = Rect::new(x, corner.y, count as u32 * width, height);
            let (Some(area), Some(glyphs)) = (bounds.clip(size), buffer.get(..count)) else {
                break;
            };
            let run = Run { font, glyphs, corner: Point::new(x, corner.y) };
            match paper {
                Some(paper) => self.opaque(&run, area, [paper, ink], &mut parked),
                None => self.stencil(&run, area, ink, false),
            }
            x += bounds.width as i32;
        }
    }

    /// `parked` says whether the latches hold the background already.
    fn opaque(&mut self, run: &Run<'_>, area: Area, colors: [Color; 2], parked: &mut bool) {
        let ([paper, ink], format) = (colors, self.surface.format);
        if self.blend == Blend::Xor {
            self.stencil(run, area, paper, true);
            self.stencil(run, area, ink, false);
        } else if format == Format::Planar
            || self.can_unchain() && self.driver.has_color_expansion()
        {
            let [left, middle, right] = area.strips(3);
            match middle {
                Some(middle) if format == Format::Planar => {
                    self.over_latches(run, middle, colors, parked)
                }
                Some(middle) => self.expand(run, middle, colors),
                None => {}
            }
            for edge in [left, right].into_iter().flatten() {
                self.fill(edge, paper);
                self.stencil(run, edge, ink, false);
                *parked = false;
            }
        } else if format == Format::Unchained {
            self.fill(area, paper);
            self.stencil(run, area, ink, false);
        } else {
            self.as_pixels(run, area, colors);
        }
    }

    /// Draws the dots alone, or with `invert` the background alone.
    fn stencil(&mut self, run: &Run<'_>, area: Area, color: Color, invert: bool) {
        let (origin, mut buffer) = (area.left & !7, [0; ROW_BYTES]);
        self.set_ink(color);
        for y in area.rows() {
            let row = run.row(area, y, invert, &mut buffer);
            if self.surface.format != Format::Unchained {
                for (&mask, index) in row.iter().zip(0..BLOCK) {
                    self.draw_masked(origin + index * 8, y, mask);
                }
                continue;
            }
            // All the addresses that need the same planes go together, under one map mask.
            let start = self.surface.offset(origin, y);
            let present = nibbles(row).fold(0_u16, |seen, (_, pixels)| seen | 1 << pixels);
            for wanted in (1..16).filter(|pixels| present >> pixels & 1 == 1) {
                for (index, _) in nibbles(row).filter(|&(_, pixels)| pixels == wanted) {
                    self.draw_planes(start + index, wanted);
                }
            }
        }
    }

    /// Whole planar bytes. With the background in the latches they need no read.
    #[inline(never)]
    fn over_latches(&mut self, run: &Run<'_>, area: Area, colors: [Color; 2], parked: &mut bool) {
        let [paper, ink] = colors;
        if !core::mem::replace(parked, true) {
            self.end_assist();
            self.set_ink(paper);
            self.draw_masked(area.left, area.top, 0xFF);
            self.read(self.surface.offset(area.left, area.top));
        }
        if self.driver.chip().is_ega() {
            // With no write mode 3, the dots flip those planes in which the two colours differ.
            self.set_reset(0);
            self.data_mode(Function::Xor, !(self.surface.encode(paper) ^ self.surface.encode(ink)));
        } else {
            self.set_ink(ink);
        }
        let mut buffer = [0; ROW_BYTES];
        for y in area.rows() {
            self.write_bytes(
                self.surface.offset(area.left, y),
                run.row(area, y, false, &mut buffer),
            );
        }
    }

    /// The 82C453's colour expansion: each write gives four packed pixels, from XR45 or the latches.
    #[inline(never)]
    fn expand(&mut self, run: &Run<'_>, area: Area, [paper, ink]: [Color; 2]) {
        let first = self.surface.offset(area.left, area.top);
        self.repeat(first, 4, paper.0);
        self.read(first);
        self.driver.set_color_expansion(Some(ink));
        let mut buffer = [0; ROW_BYTES];
        for y in area.rows() {
            let start = self.surface.offset(area.left, y);
            let row = run.row(area, y, false, &mut buffer);
            for (index, pixels) in nibbles(row) {
                // The datasheet does not say which half of the byte a write takes, so both agree.
                self.write(start + index * 4, pixels * 0x11);
            }
        }
        self.driver.set_color_expansion(None);
    }

    /// For layouts with no hardware to help.
    #[inline(never)]
    fn as_pixels(&mut self, run: &Run<'_>, area: Area, colors: [Color; 2]) {
        let [paper, ink] = colors.map(|color| self.surface.encode(color));
        let (origin, shift) = (area.left & !7, self.surface.format.shift());
        let (depth, mut buffer) = (8 >> shift, [0; ROW_BYTES]);
        for y in area.rows() {
            let row = run.row(area, y, false, &mut buffer);
            let len = (row.len() as u32 * 8) >> shift;
            self.merge(self.surface.offset(origin, y), len, |index| {
                let (mut value, mut mask) = (0_u32, 0_u32);
                for column in index << shift..(index + 1) << shift {
                    let dots = row.get(column as usize / 8).map_or(0, |dots| dots << (column % 8));
                    let inside = (area.left..area.right).contains(&(origin + column));
                    value = value << depth | u32::from(if dots & 0x80 != 0 { ink } else { paper });
                    mask = mask << depth | if inside { (1 << depth) - 1 } else { 0 };
                }
                (value as u8, mask as u8)
            });
        }
    }
}

/// Each group of four dots in `row`, with its number.
fn nibbles(row: &[u8]) -> impl Iterator<Item = (u32, u8)> {
    let half = |index: usize| row.get(index / 2).map_or(0, |byte| byte << (index % 2 * 4) >> 4);
    (0..row.len() * 2).map(move |index| (index as u32, half(index)))
}
