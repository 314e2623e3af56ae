//! Implements embedded-graphics' `DrawTarget` for [`Canvas`], with palette indices as colours.

mod dither;
mod rgb;

pub use rgb::RgbCanvas;

use super::Canvas;
use crate::{card::AsCard, color::Color};
use core::convert::Infallible;
use embedded_graphics_core::{
    Pixel,
    draw_target::DrawTarget,
    geometry::{self, OriginDimensions},
    primitives::Rectangle,
};

impl<C: AsCard> OriginDimensions for Canvas<C> {
    fn size(&self) -> geometry::Size {
        let size = Canvas::size(self);
        geometry::Size::new(size.width.into(), size.height.into())
    }
}

impl<C: AsCard> DrawTarget for Canvas<C> {
    type Color = Color;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<Color>>,
    {
        self.pixels(pixels.into_iter().map(|Pixel(point, color)| (point.into(), color)));
        Ok(())
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Color>,
    {
        self.fill_with((*area).into(), colors);
        Ok(())
    }

    fn fill_solid(&mut self, area: &Rectangle, color: Color) -> Result<(), Infallible> {
        self.fill((*area).into(), color);
        Ok(())
    }

    fn clear(&mut self, color: Color) -> Result<(), Infallible> {
        Canvas::clear(self, color);
        Ok(())
    }
}
