//! Implements embedded-graphics' `DrawTarget` for [`Framebuffer`].

use super::Framebuffer;
use core::convert::Infallible;
use embedded_graphics_core::{
    Pixel,
    draw_target::DrawTarget,
    geometry::{OriginDimensions, Size},
    pixelcolor::Rgb888,
    primitives::Rectangle,
};

impl OriginDimensions for Framebuffer<'_> {
    fn size(&self) -> Size {
        let size = Framebuffer::size(self);
        Size::new(size.width.into(), size.height.into())
    }
}

impl DrawTarget for Framebuffer<'_> {
    type Color = Rgb888;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<Rgb888>>,
    {
        self.pixels(pixels.into_iter().map(|Pixel(point, color)| (point.into(), color.into())));
        Ok(())
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Rgb888>,
    {
        self.fill_with((*area).into(), colors);
        Ok(())
    }

    fn fill_solid(&mut self, area: &Rectangle, color: Rgb888) -> Result<(), Infallible> {
        self.fill((*area).into(), color);
        Ok(())
    }
}
