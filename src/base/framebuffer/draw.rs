//! The public drawing methods of [`Framebuffer`]. They clip their arguments as a canvas does, and
//! call the inner loops in `rows.rs`.

use super::{Framebuffer, RgbImage, image::Pixels, rows::copy_area};
use crate::color::Rgb8;
use crate::geometry::{Area, Clip, ClippedLine, Point, Rect, skip_hidden};

/// The length of the stack buffers that blending and text use for one row.
pub(super) const BUFFER_PIXELS: usize = 64;

impl Framebuffer<'_> {
    /// Limits all drawing to `rect`, or with `None` to the framebuffer. Reading, the mouse pointer
    /// and a console ignore it.
    pub fn set_clip(&mut self, rect: Option<Rect>) {
        self.clip = Clip::of(rect);
    }

    /// The pixels that may be drawn on.
    #[inline]
    pub(super) fn visible(&self) -> Clip {
        self.clip.within(self.size())
    }

    /// Sets every pixel to `color`.
    pub fn clear(&mut self, color: impl Into<Rgb8>) {
        self.fill(self.bounds(), color);
    }

    /// Draws one pixel.
    pub fn set_pixel(&mut self, at: Point, color: impl Into<Rgb8>) {
        self.pixels([(at, color.into())]);
    }

    /// Draws many pixels.
    pub fn pixels(&mut self, pixels: impl IntoIterator<Item = (Point, Rgb8)>) {
        let (clip, format) = (self.visible(), self.format());
        let mut drawn = Area { left: u32::MAX, top: u32::MAX, right: 0, bottom: 0 };
        for (point, color) in pixels {
            if let Some((x, y)) = clip.pixel(point) {
                self.write_pixel(x, y, format.encode(color));
                drawn = drawn.including(x, y);
            }
        }
        if drawn.left < drawn.right {
            self.finish(drawn);
        }
    }

    /// Draws `len` pixels from `start` rightwards.
    pub fn span(&mut self, start: Point, len: u32, color: impl Into<Rgb8>) {
        self.fill(Rect::new(start.x, start.y, len, 1), color);
    }

    /// Fills a rectangle.
    pub fn fill(&mut self, rect: Rect, color: impl Into<Rgb8>) {
        if let Some(area) = rect.clip(self.visible()) {
            self.fill_area(area, self.format().encode(color.into()));
        }
    }

    /// Lays `color` over a rectangle, as for a shadow. An `alpha` of 0 changes nothing, and 255
    /// fills. Any other reads the pixels.
    pub fn blend(&mut self, rect: Rect, color: impl Into<Rgb8>, alpha: u8) {
        let Some(area) = rect.clip(self.visible()) else { return };
        let Rgb8 { red, green, blue } = color.into();
        let block = [[red, green, blue, alpha]; BUFFER_PIXELS];
        for y in area.rows() {
            let mut x = area.left;
            while x < area.right {
                self.blend_row(x, y, block.get(..(area.right - x) as usize).unwrap_or(&block));
                x += BUFFER_PIXELS as u32;
            }
        }
        self.finish(area);
    }

    /// Draws a line one pixel wide, including both end points. Clipping does not shift the line.
    pub fn line(&mut self, start: Point, end: Point, color: impl Into<Rgb8>) {
        let Some(line) = ClippedLine::new(start, end, self.visible()) else { return };
        let pixel = self.format().encode(color.into());
        let drawn = Area::new(line.first.0, line.first.1, 1, 1).including(line.last.0, line.last.1);
        if drawn.width() == 1 || drawn.height() == 1 {
            return self.fill_area(drawn, pixel);
        }
        line.pixels().for_each(|(x, y)| self.write_pixel(x, y, pixel));
        self.finish(drawn);
    }

    /// Draws an image with its top left corner at `corner`. It reads the pixels under those that
    /// are partly transparent.
    pub fn image(&mut self, corner: Point, image: &RgbImage<'_>) {
        let rect = Rect::at(corner, image.size());
        let Some(area) = rect.clip(self.visible()) else { return };
        let mut start = rect.hidden_before(area) as usize;
        for y in area.rows() {
            let row = start..start + area.width() as usize;
            match image.pixels {
                Pixels::Rgb(pixels) => {
                    let row = pixels.get(row).unwrap_or_default().iter();
                    let mut colors = row.map(|&[red, green, blue]| Rgb8::new(red, green, blue));
                    self.write_colors(area.left, y, area.width(), &mut colors);
                }
                Pixels::Rgba(pixels) => {
                    self.blend_row(area.left, y, pixels.get(row).unwrap_or_default());
                }
            }
            start += rect.width as usize;
        }
        self.finish(area);
    }

    /// Fills a rectangle from `colors`, row by row, until the rectangle is full or `colors` runs
    /// out. The image need not be in memory.
    pub fn fill_with(&mut self, rect: Rect, colors: impl IntoIterator<Item = impl Into<Rgb8>>) {
        let Some(area) = rect.clip(self.visible()) else { return };
        let (mut colors, mut hidden) = (colors.into_iter(), rect.hidden_before(area));
        for y in area.rows() {
            if !skip_hidden(&mut colors, hidden)
                || !self.write_colors(
                    area.left,
                    y,
                    area.width(),
                    &mut colors.by_ref().map(Into::into),
                )
            {
                break;
            }
            hidden = (rect.width - area.width()).into();
        }
        self.finish(area);
    }

    /// Copies the pixels of `from` to the rectangle with its top left corner at `to`. The two may
    /// overlap. Pixels whose source or destination is outside are skipped.
    pub fn copy(&mut self, from: Rect, to: Point) {
        let Some((from, to)) = self.visible().copy(from, self.size(), to) else { return };
        if let (Some(source), Some(target)) = (self.in_memory(from), self.in_memory(to)) {
            self.memory.copy_within(source, target);
            self.finish(to);
        }
    }

    /// As [`copy`](Self::copy), with `from` in another framebuffer, such as a window's contents in
    /// ordinary memory. It is fastest if the two have the same format and rotation.
    pub fn copy_from(&mut self, source: &Framebuffer<'_>, from: Rect, to: Point) {
        let Some((from, to)) = self.visible().copy(from, source.size(), to) else { return };
        let (old, new) = (source.format(), self.format());
        if (old, source.rotation) != (new, self.rotation) {
            for (from_y, y) in from.rows().zip(to.rows()) {
                for (from_x, x) in (from.left..from.right).zip(to.left..to.right) {
                    let pixel = source.read_pixel(from_x, from_y);
                    self.write_pixel(
                        x,
                        y,
                        if old == new { pixel } else { new.encode(old.decode(pixel)) },
                    );
                }
            }
        } else if let (Some(from), Some(to)) = (source.in_memory(from), self.in_memory(to)) {
            copy_area(&source.memory, from, &mut self.memory, to);
        }
        self.finish(to);
    }

    /// The colour of a pixel, or `None` outside.
    pub fn pixel(&self, at: Point) -> Option<Rgb8> {
        let (x, y) = Clip::from(self.size()).pixel(at)?;
        Some(self.format().decode(self.read_pixel(x, y)))
    }
}
