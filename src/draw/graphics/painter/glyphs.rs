//! Runs of glyphs, drawn a tile at a time.
//!
//! Each method keeps a stack frame of its own, so that their buffers do not add up.

use super::{BLOCK, Grid, Mark, Painter, blocks::Walk, marks::Batch};
use crate::{
    color::Color,
    font::Font,
    graphics::{
        Blend, Point, Rect,
        geometry::Area,
        glyph_run::{GLYPHS, NARROW, Run, Tile, TwoTone, WIDE},
        layout::{Ends, Lane},
        stream::Refill,
        surface::Format,
    },
    regs::gr::Function,
};

impl Painter<'_> {
    /// Draws glyphs from `corner` rightwards, clipped, and takes none past the right edge.
    #[inline(never)]
    pub fn glyphs(
        &mut self,
        corner: Point,
        font: &Font<'_>,
        source: Refill<'_, u16>,
        ink: Color,
        paper: Option<Color>,
    ) {
        let (width, height) = (u32::from(font.width()), u32::from(font.height()));
        let size = self.surface.size;
        if Rect::new(0, corner.y, 1, height).clip(size).is_none() {
            return;
        }
        let mut hidden = corner.x.min(0).unsigned_abs().checked_div(width).unwrap_or(0);
        let mut x = corner.x.wrapping_add_unsigned(hidden * width);
        let mut buffer = [0; GLYPHS];
        let mut parked = false;
        while x < size.width.into() {
            let room = ((i32::from(size.width) - x) as u32 + width - 1).min(BLOCK);
            let wanted = GLYPHS.min(room.checked_div(width).unwrap_or(0) as usize);
            let slots = buffer.get_mut(..wanted).unwrap_or_default();
            let count = source(core::mem::take(&mut hidden).into(), slots);
            let bounds = Rect::new(x, corner.y, count as u32 * width, height);
            let (Some(area), Some(glyphs)) = (bounds.clip(size), buffer.get(..count)) else {
                break;
            };
            let run = Run { font, glyphs, corner: Point::new(x, corner.y) };
            match paper {
                Some(paper) => self.opaque(&run, &area, [paper, ink], &mut parked),
                None => self.stencil(&run, &area, ink, false),
            }
            if count < wanted {
                break;
            }
            x += bounds.width as i32;
        }
    }

    /// `parked` says whether the latches hold the background already.
    fn opaque(&mut self, run: &Run<'_>, area: &Area, colors: [Color; 2], parked: &mut bool) {
        let ([paper, ink], format) = (colors, self.surface.format);
        let expands = self.can_unchain() && self.device.driver().has_color_expansion();
        if self.blend == Blend::Xor {
            self.stencil(run, area, paper, true);
            self.stencil(run, area, ink, false);
        } else if format == Format::Planar && !self.surface.chained || expands {
            let (start, end) = area.whole_columns(3);
            match area.columns(start, end) {
                Some(middle) if expands => self.expand(run, &middle, colors),
                Some(middle) => self.over_latches(run, &middle, colors, parked),
                None => {}
            }
            for side in 0..2 {
                let (left, right) = if side == 0 { (area.left, start) } else { (end, area.right) };
                if let Some(edge) = area.columns(left, right) {
                    self.fill(edge, paper);
                    self.stencil(run, &edge, ink, false);
                    *parked = false;
                }
            }
        } else if format.has_planes() {
            self.fill(*area, paper);
            self.stencil(run, area, ink, false);
        } else {
            self.as_pixels(run, area, colors);
        }
    }

    /// Draws the dots alone, or with `invert` the background alone.
    #[inline(never)]
    fn stencil(&mut self, run: &Run<'_>, area: &Area, color: Color, invert: bool) {
        let (grid, flip) = (Grid::of(&self.surface), if invert { 0xFF } else { 0 });
        let mut rows = [[0; NARROW]; 8];
        let mut tile = Tile::before(area, &mut rows);
        let mut batch = Batch::new();
        self.set_ink(color);
        while tile.advance(run) {
            let (area, ends) = (tile.area, Ends::of(tile.area, Format::OneBit));
            let len = (area.right.div_ceil(8) - area.left / 8) as usize;
            for (row, y) in tile.dots().as_chunks::<NARROW>().0.iter().zip(area.rows()) {
                let mut place = grid.place(area.left, y);
                for (index, dots) in row.iter().take(len).enumerate() {
                    batch
                        .push(self, Mark(place | u32::from((dots ^ flip) & ends.mask(index, len))));
                    place += grid.across;
                }
            }
        }
        batch.flush(self);
    }

    /// Whole planar bytes. With the background in the latches they need no read.
    #[inline(never)]
    fn over_latches(&mut self, run: &Run<'_>, area: &Area, colors: [Color; 2], parked: &mut bool) {
        let [paper, ink] = colors;
        if !core::mem::replace(parked, true) {
            self.end_assist();
            self.set_ink(paper);
            let at = self.at(self.surface.offset(area.left, area.top));
            let bus = self.device.driver().bus;
            bus.write8(at, self.ink);
            bus.read8(at);
            if self.is_ega {
                // With no write mode 3, the dots flip those planes in which the two colours differ.
                let same = !(self.surface.encode(paper) ^ self.surface.encode(ink));
                self.set_reset(0);
                self.data_mode(Function::Xor, same);
            } else {
                self.change_ink(ink);
            }
        }
        let mut rows = [[0; WIDE]; 8];
        let mut tile = Tile::before(area, &mut rows);
        while tile.advance(run) {
            let mut walk = Walk::over(tile.area, Format::Planar);
            while let Some(ref block) = self.next_block(&mut walk) {
                let dots = tile.dots().get(walk.piece.offset(WIDE)..).unwrap_or_default();
                self.device.write(block, dots, WIDE);
            }
        }
    }

    /// Colour expansion: each write gives four packed pixels, in the ink or from the latches.
    #[inline(never)]
    fn expand(&mut self, run: &Run<'_>, area: &Area, [paper, ink]: [Color; 2]) {
        let first = self.at(self.surface.offset(area.left, area.top));
        let mut driver = self.device.driver();
        driver.bus.fill(first, 4, paper.0);
        driver.bus.read8(first);
        driver.set_color_expansion(Some(ink));
        let mut rows = [[0; WIDE]; 8];
        let mut tile = Tile::before(area, &mut rows);
        while tile.advance(run) {
            let mut walk = Walk::over(tile.area, Format::Packed);
            while let Some(ref block) = self.next_block(&mut walk) {
                let dots = tile.dots().get(walk.piece.row() * WIDE + walk.piece.byte() / 8..);
                self.device.write_nibbles(block, dots.unwrap_or_default(), WIDE);
            }
        }
        self.device.driver().set_color_expansion(None);
    }

    /// For layouts with no hardware to help.
    #[inline(never)]
    fn as_pixels(&mut self, run: &Run<'_>, area: &Area, colors: [Color; 2]) {
        let colors = colors.map(|color| self.surface.format.repeated(self.surface.encode(color)));
        let mut rows = [[0; NARROW]; 8];
        let mut scratch = [0; 8 * NARROW];
        let mut tile = Tile::before(area, &mut rows);
        self.end_assist();
        while tile.advance(run) {
            let lane = &Lane::new(self.surface.format, &tile.area, 0);
            let walk = &mut Walk::new(tile.area, lane.start, lane.len);
            walk.limit(Some(scratch.len()));
            while let Some(ref block) = self.next_block(walk) {
                let picture = TwoTone { tile: &tile, colors };
                self.write_strip(block, &picture.strip(lane, walk.piece, &mut scratch));
            }
        }
    }
}
