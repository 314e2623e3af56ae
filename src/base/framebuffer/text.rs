//! Draws lines of text on a framebuffer, in any [`Typeface`].

use super::{Framebuffer, draw::BUFFER_PIXELS};
use crate::color::Rgb8;
use crate::geometry::{Point, Rect};
use crate::units::Size;

/// Glyphs of one size that a framebuffer can draw. Each [`Font`](crate::font::Font) is one.
/// Implement it for glyphs that come from elsewhere, such as a rasteriser.
pub trait Typeface {
    /// The size of each glyph. Columns beyond the 64th are not drawn.
    fn glyph_size(&self) -> Size;

    /// The glyphs that show `text`, from left to right.
    fn glyphs_of(&self, text: &str) -> impl Iterator<Item = u16>;

    /// Sets each of `levels` to how much `glyph` covers that pixel of row `y`, from 0 to 255.
    fn coverage(&self, glyph: u16, y: u16, levels: &mut [u8]);
}

impl Framebuffer<'_> {
    /// Draws `text` on one line from `corner`. A character that the font lacks is drawn as a
    /// similar glyph, or as `■`.
    ///
    /// A `background` of `None` is transparent, and then a smooth font reads the pixels under the
    /// edges of its glyphs.
    pub fn text(
        &mut self,
        corner: Point,
        font: &impl Typeface,
        text: &str,
        foreground: Rgb8,
        background: Option<Rgb8>,
    ) {
        self.glyphs(corner, font, font.glyphs_of(text), foreground, background);
    }

    /// As [`text`](Self::text), by glyph index. An index beyond the font draws a blank.
    pub fn glyphs(
        &mut self,
        corner: Point,
        font: &impl Typeface,
        glyphs: impl IntoIterator<Item = u16>,
        foreground: Rgb8,
        background: Option<Rgb8>,
    ) {
        let (mut rect, clip) = (Rect::at(corner, font.glyph_size()), self.visible());
        if rect.width == 0 || (Rect { x: clip.left.into(), ..rect }).clip(clip).is_none() {
            return;
        }
        for glyph in glyphs {
            if rect.x >= clip.right.into() {
                return;
            }
            let coverage = |y, levels: &mut [u8]| font.coverage(glyph, y, levels);
            self.glyph(rect, &coverage, foreground, background);
            rect.x = rect.x.saturating_add_unsigned(rect.width);
        }
    }

    fn glyph(
        &mut self,
        rect: Rect,
        coverage: &dyn Fn(u16, &mut [u8]),
        foreground: Rgb8,
        background: Option<Rgb8>,
    ) {
        let rect = Rect { width: rect.width.min(BUFFER_PIXELS as u32), ..rect };
        let Some(area) = rect.clip(self.visible()) else { return };
        let hidden = rect.x.abs_diff(area.left.cast_signed()) as usize;
        let (mut levels, mut pixels) = ([0; BUFFER_PIXELS], [[0; 4]; BUFFER_PIXELS]);
        let levels = levels.get_mut(..rect.width as usize).unwrap_or_default();
        let pixels = pixels.get_mut(..area.width() as usize).unwrap_or_default();
        for y in area.rows() {
            coverage(rect.y.abs_diff(y.cast_signed()) as u16, levels);
            for (pixel, &level) in pixels.iter_mut().zip(levels.get(hidden..).unwrap_or_default()) {
                let (color, alpha) = match background {
                    Some(background) => (foreground.over(background, level), u8::MAX),
                    None => (foreground, level),
                };
                *pixel = [color.red, color.green, color.blue, alpha];
            }
            self.blend_row(area.left, y, pixels);
        }
        self.finish(area);
    }
}
