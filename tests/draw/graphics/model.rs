//! What drawing should do, on a plain array of pixels.

use crate::common::pixels;
use chips_vga::{
    font::Font,
    graphics::{Blend, Point, Rect},
    units::Size,
};

#[derive(Clone)]
pub struct Model {
    pub width: i64,
    pub height: i64,
    pub pixels: Vec<u8>,
    pub blend: Blend,
    mask: u8,
}

impl Model {
    pub fn new(size: Size, colors: u16) -> Self {
        let (width, height) = (i64::from(size.width), i64::from(size.height));
        let pixels = vec![0; (width * height) as usize];
        Self { width, height, pixels, blend: Blend::Replace, mask: (colors - 1) as u8 }
    }

    fn index(&self, x: i64, y: i64) -> Option<usize> {
        let inside = (0..self.width).contains(&x) && (0..self.height).contains(&y);
        inside.then(|| (y * self.width + x) as usize)
    }

    pub fn get(&self, x: i64, y: i64) -> Option<u8> {
        self.index(x, y).map(|index| self.pixels[index])
    }

    pub fn set(&mut self, x: i64, y: i64, color: u8) {
        if let Some(index) = self.index(x, y) {
            let under = if self.blend == Blend::Xor { self.pixels[index] } else { 0 };
            self.pixels[index] = under ^ color & self.mask;
        }
    }

    pub fn clear(&mut self, color: u8) {
        self.pixels.fill(color & self.mask);
    }

    /// Asks `color` about each visible pixel of `rect`, counted from the rectangle's corner.
    pub fn paint(&mut self, rect: Rect, color: impl Fn(i64, i64) -> Option<u8>) {
        let (left, top) = (i64::from(rect.x), i64::from(rect.y));
        for y in top.max(0)..self.height.min(top + i64::from(rect.height)) {
            for x in left.max(0)..self.width.min(left + i64::from(rect.width)) {
                if let Some(color) = color(x - left, y - top) {
                    self.set(x, y, color);
                }
            }
        }
    }

    pub fn line(&mut self, start: Point, end: Point, color: u8) {
        pixels::line(start, end, self.width.max(self.height))
            .for_each(|(x, y)| self.set(x, y, color));
    }

    pub fn glyphs(
        &mut self,
        at: Point,
        font: &Font,
        glyphs: &[u16],
        foreground: u8,
        background: Option<u8>,
    ) {
        let width = i64::from(font.width());
        let rect = Rect::new(at.x, at.y, width as u32 * glyphs.len() as u32, font.height().into());
        self.paint(rect, |x, y| {
            let (glyph, x) = (font.glyph(glyphs[(x / width) as usize]), x % width);
            let byte = glyph.get((y * ((width + 7) / 8) + x / 8) as usize).unwrap_or(&0);
            if byte << (x % 8) & 0x80 != 0 { Some(foreground) } else { background }
        });
    }

    pub fn copy(&mut self, source: &Self, from: Rect, to: Point) {
        let blend = std::mem::take(&mut self.blend);
        self.paint(Rect::new(to.x, to.y, from.width, from.height), |x, y| {
            source.get(i64::from(from.x) + x, i64::from(from.y) + y)
        });
        self.blend = blend;
    }
}
