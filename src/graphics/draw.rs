//! The canvas's drawing calls.

use super::{
    Blend, Canvas, Image, Point, Rect,
    geometry::{Area, clip_span},
    line,
    painter::{BLOCK, Painter},
    surface::Surface,
};
use crate::{
    card::{AsCard, Driver, Error},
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
        self.pixels([(at, color)]);
    }

    /// Draws many pixels. Neighbours in a row that follow each other share bus cycles.
    pub fn pixels(&mut self, pixels: impl IntoIterator<Item = (Point, Color)>) {
        self.painter().pixels(&mut pixels.into_iter());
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

    /// Draws a line one pixel wide, with both its ends. Clipping moves none of its pixels.
    pub fn line(&mut self, start: Point, end: Point, color: Color) {
        let size = self.size();
        if start.y == end.y {
            let left = start.x.min(end.x).max(-1);
            let len = i64::from(start.x.max(end.x)) - i64::from(left) + 1;
            self.span(Point::new(left, start.y), len.max(0) as u32, color);
        } else {
            self.pixels(line::points(start, end, size).map(|point| (point, color)));
        }
    }

    /// Draws an image with its top left corner at `corner`.
    pub fn image(&mut self, corner: Point, image: &Image<'_>) {
        let rect = Rect::at(corner, image.size);
        let Some(area) = rect.clip(self.size()) else { return };
        let pixels = image.pixels.get(hidden(rect, area) as usize..).unwrap_or_default();
        self.painter().write_image(area, pixels, image.size.width.into(), image.transparent);
    }

    /// Fills a rectangle from `colors`, row by row, until either ends. No buffer for the whole
    /// image is needed.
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
        let mut items = items.into_iter();
        let driver = self.card.as_card_mut().driver();
        stream(driver, &self.surface, self.blend, rect, &mut |mut skip, pixels| {
            while skip > 0 {
                let step = usize::try_from(skip).unwrap_or(usize::MAX);
                if items.nth(step - 1).is_none() {
                    return 0;
                }
                skip -= step as u64;
            }
            for (done, pixel) in pixels.iter_mut().enumerate() {
                let Some(item) = items.next() else { return done };
                *pixel = convert(item).0;
            }
            pixels.len()
        });
    }

    /// Draws `text` on one line from `corner`, in `ink` on `paper`, or with no background if that
    /// is `None`. A character that the font lacks gets a stand-in.
    pub fn text(
        &mut self,
        corner: Point,
        font: &Font<'_>,
        text: &str,
        ink: Color,
        paper: Option<Color>,
    ) {
        let glyphs = text.chars().map(|character| font.index_or_stand_in(character));
        self.glyphs(corner, font, glyphs, ink, paper);
    }

    /// As [`text`](Self::text), by glyph number. A number that the font lacks is a blank.
    pub fn glyphs(
        &mut self,
        corner: Point,
        font: &Font<'_>,
        glyphs: impl IntoIterator<Item = u16>,
        ink: Color,
        paper: Option<Color>,
    ) {
        self.painter().glyphs(corner, font, &mut glyphs.into_iter().fuse(), ink, paper);
    }

    /// Copies the pixels of `from` to the rectangle with its top left corner at `to`, whatever the
    /// blend. The two may overlap. A pixel is copied only if both its places are on the canvas.
    ///
    /// The copy goes through the card's latches, at half the cost or less, when it moves sideways
    /// by a multiple of 8 pixels in a planar mode, or of 4 in Mode X and on an 82C453.
    pub fn copy(&mut self, from: Rect, to: Point) {
        self.copy_rows(self.surface.top, self.size(), from, to);
    }

    /// As [`Self::copy`], from the pixels of `size` that start at row `top` of video memory.
    pub(super) fn copy_rows(&mut self, top: u32, size: Size, from: Rect, to: Point) {
        let target = self.surface;
        let columns = clip_both((from.x, size.width), (to.x, target.size.width), from.width);
        let rows = clip_both((from.y, size.height), (to.y, target.size.height), from.height);
        let (Some((from_x, to_x, width)), Some((from_y, to_y, height))) = (columns, rows) else {
            return;
        };
        let area = |left, top| Area { left, top, right: left + width, bottom: top + height };
        let memory = Surface { top: 0, ..target };
        Painter::new(self.driver(), memory, Blend::Replace)
            .copy(area(from_x, top + from_y), area(to_x, target.top + to_y));
    }

    /// The colour of a pixel, or `None` off the canvas.
    pub fn pixel(&mut self, at: Point) -> Option<Color> {
        let area = Rect::new(at.x, at.y, 1, 1).clip(self.size())?;
        let mut pixel = [0];
        self.painter().read_image(area, &mut pixel, 1);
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
            let pixels = pixels.get_mut(hidden(rect, area) as usize..).unwrap_or_default();
            self.painter().read_image(area, pixels, rect.width as usize);
        }
        Ok(())
    }
}

/// How many pixels of `rect`, row by row, come before the first of its visible `area`.
fn hidden(rect: Rect, area: Area) -> u64 {
    let (columns, rows) = (rect.x.abs_diff(area.left as i32), rect.y.abs_diff(area.top as i32));
    u64::from(rows) * u64::from(rect.width) + u64::from(columns)
}

/// Clips `len` steps from two starts, each with its limit. Gives both new starts and the length.
fn clip_both(from: (i32, u16), to: (i32, u16), len: u32) -> Option<(u32, u32, u32)> {
    let shift = i64::from(to.0) - i64::from(from.0);
    let (start, end) = clip_span(from.0.into(), len, from.1)?;
    let (start, end) = clip_span(i64::from(start) + shift, end - start, to.1)?;
    Some(((i64::from(start) - shift) as u32, start, end - start))
}

/// Draws what is visible of `rect` a block at a time. `source` skips as many pixels as it is
/// told, fills a buffer, and says how far it got.
#[inline(never)] // The buffer should be on the stack once, and only while it is in use.
fn stream(
    driver: Driver<'_>,
    surface: &Surface,
    blend: Blend,
    rect: Rect,
    source: &mut dyn FnMut(u64, &mut [u8]) -> usize,
) {
    let Some(area) = rect.clip(surface.size) else { return };
    let mut painter = Painter::new(driver, *surface, blend);
    let mut buffer = [0; BLOCK as usize];
    let mut skip = hidden(rect, area);
    let (mut left, mut top) = (area.left, area.top);
    while top < area.bottom {
        // A narrow image goes several rows to a block, a wide one several blocks to a row.
        let rows = BLOCK.checked_div(area.width()).unwrap_or(0).min(area.bottom - top);
        let right = if rows > 0 { area.right } else { area.right.min((left & !15) + BLOCK) };
        let (width, mut whole, mut found) = ((right - left) as usize, 0, 0);
        while whole < rows.max(1) {
            let row =
                buffer.get_mut(whole as usize * width..).and_then(|rest| rest.get_mut(..width));
            found = source(skip, row.unwrap_or_default());
            if found < width {
                break;
            }
            skip = if right == area.right { (rect.width - area.width()).into() } else { 0 };
            whole += 1;
        }
        painter.write_image(Area { left, top, right, bottom: top + whole }, &buffer, width, None);
        if found < width {
            let top = top + whole;
            let last = Area { left, top, right: left + found as u32, bottom: top + 1 };
            let pixels = buffer.get(whole as usize * width..).unwrap_or_default();
            return painter.write_image(last, pixels, width, None);
        }
        (left, top) = if right == area.right { (area.left, top + whole) } else { (right, top) };
    }
}
