//! The public drawing methods of [`Canvas`]. They clip their arguments, and leave the work on the
//! card to a `Painter`.

use super::{
    Blend, Canvas, Image, Point, Rect,
    geometry::{Area, ClippedLine},
    layout::Pixels,
    line::Line,
    painter::{BUFFER_PIXELS, BUFFER_PLANE_BYTES, DynCard, GroupMap, Painter},
    stream::{Refill, Stream, take},
    surface::Surface,
};
use crate::{
    card::{AsCard, Error},
    color::Color,
    font::Font,
    units::Size,
};

impl<C: AsCard> Canvas<C> {
    /// Sets every pixel to `color`, whatever the blend.
    pub fn clear(&mut self, color: Color) {
        if let Some(area) = self.visible().area() {
            self.painter_with(Blend::Replace).fill(area, color);
        }
    }

    /// Draws one pixel.
    pub fn set_pixel(&mut self, at: Point, color: Color) {
        self.painter().pixel(at, color);
    }

    /// Draws many pixels. Consecutive pixels that are neighbours in a row share bus cycles.
    pub fn pixels(&mut self, pixels: impl IntoIterator<Item = (Point, Color)>) {
        self.painter().pixels(pixels.into_iter());
    }

    /// Draws `len` pixels from `start` rightwards.
    pub fn span(&mut self, start: Point, len: u32, color: Color) {
        self.fill(Rect::new(start.x, start.y, len, 1), color);
    }

    /// Fills a rectangle.
    pub fn fill(&mut self, rect: Rect, color: Color) {
        if let Some(area) = rect.clip(self.visible()) {
            self.painter().fill(area, color);
        }
    }

    /// Draws a line one pixel wide, including both end points. Clipping does not shift the line.
    pub fn line(&mut self, start: Point, end: Point, color: Color) {
        if self.follow_card().is_err() {
            return;
        }
        if start.y == end.y {
            let left = start.x.min(end.x).max(-1);
            let len = i64::from(start.x.max(end.x)) - i64::from(left) + 1;
            self.span(Point::new(left, start.y), len.max(0) as u32, color);
        } else if let Some(line) = ClippedLine::new(start, end, self.clip.within(self.surface.size))
        {
            let mut line = Line::new(line, &GroupMap::of(&self.surface));
            self.painter().stroke(color, |groups| line.next_groups(groups));
        }
    }

    /// Draws an image with its top left corner at `corner`. If you draw an image often, a
    /// [`Sprite`](super::Sprite) is faster.
    pub fn image(&mut self, corner: Point, image: &Image<'_>) {
        let rect = Rect::at(corner, image.size);
        let Some(area) = rect.clip(self.visible()) else { return };
        let bytes = image.pixels.get(rect.hidden_before(area) as usize..).unwrap_or_default();
        let pixels = Pixels { bytes, stride: image.size.width.into(), key: image.transparent };
        self.painter().write_image(area, &pixels, &mut [0; BUFFER_PIXELS as usize]);
    }

    /// Fills a rectangle from `colors`, row by row, until the rectangle is full or `colors` runs
    /// out. The image need not be in memory.
    pub fn fill_with(&mut self, rect: Rect, colors: impl IntoIterator<Item = Color>) {
        self.fill_mapped(rect, colors, |color| color);
    }

    /// As [`Self::fill_with`]. Only the visible items are converted.
    pub(super) fn fill_mapped<T>(
        &mut self,
        rect: Rect,
        items: impl IntoIterator<Item = T>,
        mut convert: impl FnMut(T) -> Color,
    ) {
        if self.follow_card().is_err() {
            return;
        }
        let mut items = items.into_iter();
        let Some(area) = rect.clip(self.visible()) else { return };
        let source: Refill<'_, u8> =
            &mut |skip, pixels| take(&mut items, skip, pixels, |item| convert(item).0);
        stream(self.card.as_card_mut(), &self.surface, self.blend, Stream::new(rect, area), source);
    }

    /// As [`Self::fill_mapped`], but `convert` also gets each item's position.
    #[cfg(feature = "embedded-graphics")]
    pub(super) fn fill_by_position<T>(
        &mut self,
        rect: Rect,
        items: impl IntoIterator<Item = T>,
        mut convert: impl FnMut(Point, T) -> Color,
    ) {
        if self.follow_card().is_err() {
            return;
        }
        let Some(area) = rect.clip(self.visible()) else { return };
        let mut next = Point::new(area.left.cast_signed(), area.top.cast_signed());
        self.fill_mapped(rect, items, |item| {
            let at = next;
            next.x += 1;
            if next.x == area.right.cast_signed() {
                next = Point::new(area.left.cast_signed(), at.y + 1);
            }
            convert(at, item)
        });
    }

    /// Draws `text` on one line from `corner`. A `background` of `None` is transparent. A character
    /// that the font lacks is drawn as a similar glyph, or as `■`.
    pub fn text(
        &mut self,
        corner: Point,
        font: &Font<'_>,
        text: &str,
        foreground: Color,
        background: Option<Color>,
    ) {
        if font.maps_ascii_to_itself() && text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
            return self.glyphs(corner, font, text.bytes().map(u16::from), foreground, background);
        }
        self.glyphs(corner, font, font.glyphs_of(text), foreground, background);
    }

    /// As [`text`](Self::text), by glyph index. An index beyond the font draws a blank.
    pub fn glyphs(
        &mut self,
        corner: Point,
        font: &Font<'_>,
        glyphs: impl IntoIterator<Item = u16>,
        foreground: Color,
        background: Option<Color>,
    ) {
        let mut glyphs = glyphs.into_iter();
        let source = &mut |skip, buffer: &mut [u16]| take(&mut glyphs, skip, buffer, |glyph| glyph);
        self.painter().glyphs(corner, font, source, foreground, background);
    }

    /// Copies the pixels of `from` to the rectangle with its top left corner at `to`, whatever the
    /// blend. The two may overlap. Pixels whose source or destination is off the canvas are
    /// skipped.
    ///
    /// The copy goes through the card's latches, at half the cost or less, when it moves sideways
    /// by a multiple of 8 pixels in a planar mode, or of 4 in Mode X and on an 82C453.
    pub fn copy(&mut self, from: Rect, to: Point) {
        if self.follow_card().is_ok() {
            self.copy_rows(self.surface.top, self.size(), from, to);
        }
    }

    /// As [`Self::copy`], with `from` in a page of `size` that starts at row `top` of video memory.
    pub(super) fn copy_rows(&mut self, top: u32, size: Size, from: Rect, to: Point) {
        let target = self.surface;
        let Some((from, to)) = self.clip.within(target.size).copy(from, size, to) else { return };
        let in_memory =
            |area: Area, top| Area::new(area.left, top + area.top, area.width(), area.height());
        let memory = Surface { top: 0, ..target };
        Painter::new(self.card.as_card_mut(), memory, Blend::Replace)
            .copy(in_memory(from, top), in_memory(to, target.top));
    }

    /// The colour of a pixel, or `None` off the canvas.
    pub fn pixel(&mut self, at: Point) -> Option<Color> {
        let area = Rect::new(at.x, at.y, 1, 1).clip(self.size())?;
        let mut pixel = [0];
        self.painter().read_image(area, &mut Pixels::opaque(pixel.as_mut_slice(), 1), &mut [0; 2]);
        Some(Color(pixel[0]))
    }

    /// Reads a rectangle into `pixels`, in the form that an [`Image`] takes. The bytes for pixels
    /// off the canvas are left as they are.
    ///
    /// # Errors
    /// If `pixels` has less than one byte for each pixel of `rect`.
    pub fn read(&mut self, rect: Rect, pixels: &mut [u8]) -> Result<(), Error> {
        let needed = (rect.width as usize).saturating_mul(rect.height as usize);
        if pixels.len() < needed {
            return Err(Error::BufferTooSmall(needed));
        }
        if let Some(area) = rect.clip(self.size()) {
            let pixels = pixels.get_mut(rect.hidden_before(area) as usize..).unwrap_or_default();
            let mut target = Pixels::opaque(pixels, rect.width as usize);
            self.painter().read_image(area, &mut target, &mut [0; BUFFER_PIXELS as usize]);
        }
        Ok(())
    }
}

/// Draws `blocks` from `source`, one buffer at a time.
#[inline(never)] // The buffer should be on the stack once, and only while it is in use.
fn stream(
    card: &mut dyn DynCard,
    surface: &Surface,
    blend: Blend,
    mut blocks: Stream,
    source: Refill<'_, u8>,
) {
    let mut painter = Painter::new(card, *surface, blend);
    let mut buffer = [0; BUFFER_PIXELS as usize];
    let mut scratch = [0; BUFFER_PLANE_BYTES / 2];
    while let Some((block, start)) = blocks.next(&mut buffer, source) {
        let pixels =
            Pixels::opaque(buffer.get(start..).unwrap_or_default(), block.width() as usize);
        painter.write_image(block, &pixels, &mut scratch);
    }
}
