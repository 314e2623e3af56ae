//! The public drawing methods of [`Canvas`]. They clip their arguments, and leave the work on the
//! card to a `Painter`.

use super::{
    Blend, Canvas, Image, Point, Rect,
    geometry::{Area, clip_span},
    layout::Pixels,
    line::Line,
    painter::{BLOCK, BLOCK_PLANE_BYTES, Device, Grid, Painter},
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
        if let Some(area) = self.bounds().clip(self.size()) {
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
        if let Some(area) = rect.clip(self.size()) {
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
        } else if let Some(mut line) = Line::new(start, end, &Grid::of(&self.surface)) {
            self.painter().stroke(color, |groups| line.next_groups(groups));
        }
    }

    /// Draws an image with its top left corner at `corner`. If you draw an image often, a
    /// [`Sprite`](super::Sprite) is faster.
    pub fn image(&mut self, corner: Point, image: &Image<'_>) {
        let rect = Rect::at(corner, image.size);
        let Some(area) = rect.clip(self.size()) else { return };
        let bytes = image.pixels.get(rect.hidden_before(area) as usize..).unwrap_or_default();
        let pixels = Pixels { bytes, stride: image.size.width.into(), key: image.transparent };
        self.painter().write_image(area, &pixels, &mut [0; BLOCK as usize]);
    }

    /// Fills a rectangle from `colors`, row by row, until the rectangle is full or `colors` runs
    /// out. The image need not be in memory.
    pub fn fill_with(&mut self, rect: Rect, colors: impl IntoIterator<Item = Color>) {
        self.fill_mapped(rect, colors, |color| color);
    }

    /// As [`Self::fill_with`]. Only the items that land on the canvas are converted.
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
        stream(self.card.as_card_mut(), &self.surface, self.blend, rect, &mut |skip, pixels| {
            take(&mut items, skip, pixels, |item| convert(item).0)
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
        if font.has_ascii_in_place() && text.bytes().all(|byte| matches!(byte, b' '..=b'~')) {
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
        let columns = clip_both((from.x, size.width), (to.x, target.size.width), from.width);
        let rows = clip_both((from.y, size.height), (to.y, target.size.height), from.height);
        let (Some((from_x, to_x, width)), Some((from_y, to_y, height))) = (columns, rows) else {
            return;
        };
        let area = |left, top| Area { left, top, right: left + width, bottom: top + height };
        let memory = Surface { top: 0, ..target };
        Painter::new(self.card.as_card_mut(), memory, Blend::Replace)
            .copy(area(from_x, top + from_y), area(to_x, target.top + to_y));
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
            self.painter().read_image(area, &mut target, &mut [0; BLOCK as usize]);
        }
        Ok(())
    }
}

/// Clips one axis of a copy. `from` and `to` are each a start and the size of the page. Returns the
/// clipped source start, destination start and length.
fn clip_both(from: (i32, u16), to: (i32, u16), len: u32) -> Option<(u32, u32, u32)> {
    let (start, end) = clip_span(from.0, len, from.1)?;
    let moved = to.0.checked_add_unsigned(start.wrapping_sub(from.0.cast_unsigned()))?;
    let (first, past) = clip_span(moved, end - start, to.1)?;
    Some((start + first.wrapping_sub(moved.cast_unsigned()), first, past - first))
}

/// Draws the visible part of `rect` from `source`, one buffer at a time.
#[inline(never)] // The buffer should be on the stack once, and only while it is in use.
fn stream(
    device: &mut dyn Device,
    surface: &Surface,
    blend: Blend,
    rect: Rect,
    source: Refill<'_, u8>,
) {
    let Some(area) = rect.clip(surface.size) else { return };
    let mut painter = Painter::new(device, *surface, blend);
    let mut buffer = [0; BLOCK as usize];
    let mut scratch = [0; BLOCK_PLANE_BYTES / 2];
    let mut blocks = Stream::new(rect, area);
    while let Some((block, start)) = blocks.next(&mut buffer, source) {
        let pixels =
            Pixels::opaque(buffer.get(start..).unwrap_or_default(), block.width() as usize);
        painter.write_image(block, &pixels, &mut scratch);
    }
}
