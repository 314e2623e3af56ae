//! Draws text in a graphics mode, a [`Tile`] at a time, by the cheapest method that the layout and
//! the chip allow. The functions are not inlined, so that their buffers do not add up on the stack.

use super::{BUFFER_PIXELS, GroupMap, Painter, PixelGroup, blocks::Walk, groups::Batch};
use crate::{
    color::Color,
    font::Font,
    graphics::{
        Blend, Point, Rect,
        geometry::Area,
        glyph_run::{ColoredTile, GlyphRun, MAX_GLYPHS, NARROW_TILE, Tile, WIDE_TILE},
        layout::{EdgeMasks, PlaneSpan},
        stream::Refill,
        surface::Format,
    },
    regs::gr::Function,
};

impl Painter<'_> {
    /// Draws glyphs from `corner` rightwards, clipped. It stops reading `source` at the right edge.
    #[inline(never)]
    pub fn glyphs(
        &mut self,
        corner: Point,
        font: &Font<'_>,
        source: Refill<'_, u16>,
        foreground: Color,
        background: Option<Color>,
    ) {
        let (width, height) = (u32::from(font.width()), u32::from(font.height()));
        let clip = self.clip;
        let (left, right) = (i32::from(clip.left), i32::from(clip.right));
        if Rect::new(left, corner.y, 1, height).clip(clip).is_none() {
            return;
        }
        let mut skipped = corner.x.min(left).abs_diff(left).checked_div(width).unwrap_or(0);
        let mut x = corner.x.wrapping_add_unsigned(skipped * width);
        let mut buffer = [0; MAX_GLYPHS];
        let mut latched = false;
        while x < right {
            let room = ((right - x) as u32 + width - 1).min(BUFFER_PIXELS);
            let wanted = MAX_GLYPHS.min(room.checked_div(width).unwrap_or(0) as usize);
            let slots = buffer.get_mut(..wanted).unwrap_or_default();
            let count = source(core::mem::take(&mut skipped).into(), slots);
            let bounds = Rect::new(x, corner.y, count as u32 * width, height);
            let (Some(area), Some(glyphs)) = (bounds.clip(clip), buffer.get(..count)) else {
                break;
            };
            let run = GlyphRun { font, glyphs, corner: Point::new(x, corner.y) };
            match background {
                Some(background) => {
                    self.draw_opaque(&run, &area, [background, foreground], &mut latched)
                }
                None => self.draw_transparent(&run, &area, foreground, false),
            }
            if count < wanted {
                break;
            }
            x += bounds.width as i32;
        }
    }

    /// Draws a run with its background. `latched` tracks whether the latches hold that background.
    fn draw_opaque(
        &mut self,
        run: &GlyphRun<'_>,
        area: &Area,
        colors: [Color; 2],
        latched: &mut bool,
    ) {
        let [background, foreground] = colors;
        let format = self.surface.format;
        let can_expand = self.can_unchain() && self.card.driver().has_color_expansion();
        if self.blend == Blend::Xor {
            self.draw_transparent(run, area, background, true);
            self.draw_transparent(run, area, foreground, false);
        } else if format == Format::Planar && !self.surface.paired_planes || can_expand {
            let (start, end) = area.whole_columns(Format::Planar.shift());
            match area.columns(start, end) {
                Some(middle) if can_expand => self.expand_in_hardware(run, &middle, colors),
                Some(middle) => self.draw_over_latches(run, &middle, colors, latched),
                None => {}
            }
            for (left, right) in [(area.left, start), (end, area.right)] {
                if let Some(edge) = area.columns(left, right) {
                    self.fill(edge, background);
                    self.draw_transparent(run, &edge, foreground, false);
                    *latched = false;
                }
            }
        } else if format.has_planes() {
            self.fill(*area, background);
            self.draw_transparent(run, area, foreground, false);
        } else {
            self.expand_in_software(run, area, colors);
        }
    }

    /// Draws only the glyphs' set pixels, or with `invert` only their clear pixels.
    #[inline(never)]
    fn draw_transparent(&mut self, run: &GlyphRun<'_>, area: &Area, color: Color, invert: bool) {
        let map = GroupMap::of(&self.surface);
        let flip = if invert { 0xFF } else { 0 };
        let mut rows = [[0; NARROW_TILE]; 8];
        let mut tile = Tile::new(area, &mut rows);
        let mut batch = Batch::new();
        self.set_color(color);
        while tile.advance(run) {
            let area = tile.area;
            let edges = EdgeMasks::of(area, Format::OneBit);
            let len = (area.right.div_ceil(8) - area.left / 8) as usize;
            for (row, y) in tile.dots().as_chunks::<NARROW_TILE>().0.iter().zip(area.rows()) {
                let mut place = map.group_at(area.left, y);
                for (index, dots) in row.iter().take(len).enumerate() {
                    let mask = (dots ^ flip) & edges.mask(index, len);
                    batch.push(self, PixelGroup(place | u32::from(mask)));
                    place += map.across;
                }
            }
        }
        batch.flush(self);
    }

    /// Draws whole planar bytes. The background stays in the latches, so no write needs a read.
    #[inline(never)]
    fn draw_over_latches(
        &mut self,
        run: &GlyphRun<'_>,
        area: &Area,
        colors: [Color; 2],
        latched: &mut bool,
    ) {
        let [background, foreground] = colors;
        if !core::mem::replace(latched, true) {
            self.end_assist();
            self.set_color(background);
            let at = self.address(self.surface.offset(area.left, area.top));
            let bus = self.card.driver().bus;
            // Load the latches with the background, by writing it and reading it back.
            bus.write8(at, self.color_byte);
            bus.read8(at);
            if self.is_ega {
                // An EGA has no write mode 3, so XOR the planes in which the two colours differ.
                let same =
                    !(self.surface.stored_bits(background) ^ self.surface.stored_bits(foreground));
                self.load_set_reset(0);
                self.select_write_mode_0(Function::Xor, same);
            } else {
                self.change_color(foreground);
            }
        }
        let mut rows = [[0; WIDE_TILE]; 8];
        let mut tile = Tile::new(area, &mut rows);
        while tile.advance(run) {
            let mut walk = Walk::over(tile.area, Format::Planar);
            while let Some(ref block) = self.next_block(&mut walk) {
                let dots = tile.dots().get(walk.piece.offset(WIDE_TILE)..).unwrap_or_default();
                self.card.write(block, dots, WIDE_TILE);
            }
        }
    }

    /// The 82C453's colour expansion: one write sets four pixels, to the foreground or the latches.
    #[inline(never)]
    fn expand_in_hardware(
        &mut self,
        run: &GlyphRun<'_>,
        area: &Area,
        [background, foreground]: [Color; 2],
    ) {
        let first = self.address(self.surface.offset(area.left, area.top));
        let mut driver = self.card.driver();
        // Load all four latches with the background.
        driver.bus.fill(first, 4, background.0);
        driver.bus.read8(first);
        driver.set_color_expansion(Some(foreground));
        let mut rows = [[0; WIDE_TILE]; 8];
        let mut tile = Tile::new(area, &mut rows);
        while tile.advance(run) {
            let mut walk = Walk::over(tile.area, Format::Packed);
            while let Some(ref block) = self.next_block(&mut walk) {
                let dots = tile.dots().get(walk.piece.row() * WIDE_TILE + walk.piece.byte() / 8..);
                self.card.write_nibbles(block, dots.unwrap_or_default(), WIDE_TILE);
            }
        }
        self.card.driver().set_color_expansion(None);
    }

    /// Expands the glyphs in software, for layouts without planes.
    #[inline(never)]
    fn expand_in_software(&mut self, run: &GlyphRun<'_>, area: &Area, colors: [Color; 2]) {
        let colors =
            colors.map(|color| self.surface.format.repeated(self.surface.stored_bits(color)));
        let mut rows = [[0; NARROW_TILE]; 8];
        let mut scratch = [0; 8 * NARROW_TILE];
        let mut tile = Tile::new(area, &mut rows);
        self.end_assist();
        while tile.advance(run) {
            let span = &PlaneSpan::new(self.surface.format, &tile.area, 0);
            let walk = &mut Walk::new(tile.area, span.start, span.len);
            walk.limit(Some(scratch.len()));
            while let Some(ref block) = self.next_block(walk) {
                let picture = ColoredTile { tile: &tile, colors };
                self.write_strip(block, &picture.strip(span, walk.piece, &mut scratch));
            }
        }
    }
}
