//! An embedded-graphics target that takes RGB colours, and maps them to palette entries.

use super::dither::Mix;
use crate::{
    card::{AsCard, Driver},
    color::{Color, Rgb6, Rgb8},
    graphics::{Blend, Canvas, Point, Rect},
    mode::Mode,
};
use core::{convert::Infallible, fmt, marker::PhantomData};
use embedded_graphics_core::{
    Pixel,
    draw_target::DrawTarget,
    geometry::{OriginDimensions, Size},
    pixelcolor::{PixelColor, Rgb888},
    primitives::Rectangle,
};

/// The size of the cache of recent matches.
const RECENT: usize = 16;

/// A draw target for any colour type that converts to [`Rgb888`], from [`Canvas::rgb`]. Each
/// colour becomes the nearest entry of the palette, unless it is [dithered](Self::dithered).
///
/// It holds a copy of the palette, so it takes about 850 bytes. Needs the feature
/// `embedded-graphics`.
pub struct RgbCanvas<'a, C: AsCard, P = Rgb888> {
    canvas: &'a mut Canvas<C>,
    matcher: Matcher,
    color: PhantomData<P>,
}

/// Finds the nearest palette entry. It caches results, as a search takes far longer than a bus
/// cycle.
struct Matcher {
    palette: [Rgb6; 256],
    /// The number of palette entries in use, or 0 until they are loaded.
    len: usize,
    /// A direct-mapped cache of colours and their nearest entries.
    recent: [(Rgb6, Color); RECENT],
    dithers: bool,
    /// The last colour that was dithered, and how it is mixed.
    last_mix: Option<(Rgb8, Mix)>,
}

impl Matcher {
    const UNLOADED: Self = Self {
        palette: [Rgb6::BLACK; 256],
        len: 0,
        recent: [(Rgb6::BLACK, Color(0)); RECENT],
        dithers: false,
        last_mix: None,
    };

    #[inline(never)]
    fn load(&mut self, mut driver: Driver<'_>, mode: &Mode) {
        self.len = mode.colors().into();
        let palette = self.palette.get_mut(..self.len).unwrap_or_default();
        for (colors, first) in palette.chunks_mut(4).zip((0..=u8::MAX).step_by(4)) {
            if driver.read_palette(Color(first), colors).is_err() {
                // A chip that emulates a CGA or Hercules card shows the mode's default colours.
                let entries = mode.registers.attribute.iter().skip(first.into());
                for (color, &entry) in colors.iter_mut().zip(entries) {
                    *color = mode.palette.color(entry);
                }
            }
        }
        self.recent.fill((self.palette[0], Color(0)));
    }

    /// The entry that shows `color` at this pixel.
    #[inline]
    fn entry(&mut self, at: Point, color: Rgb888) -> Color {
        if self.dithers { self.mix(color.into()).at(at) } else { self.nearest(color.into()) }
    }

    fn mix(&mut self, color: Rgb8) -> Mix {
        match self.last_mix {
            Some((last, mix)) if last == color => mix,
            _ => self.start_mix(color),
        }
    }

    #[inline(never)]
    fn start_mix(&mut self, color: Rgb8) -> Mix {
        let nearest = self.nearest(color);
        let mix = Mix::of(color, nearest, self.palette.get(..self.len).unwrap_or_default());
        self.last_mix = Some((color, mix));
        mix
    }

    fn nearest(&mut self, color: Rgb8) -> Color {
        let wanted = color.to_rgb6();
        let [red, green, blue] = wanted.channels().map(usize::from);
        let hash = red * 7 + green * 11 + blue * 13;
        let Some(slot) = self.recent.get_mut((hash ^ hash >> 4) % RECENT) else { return Color(0) };
        if slot.0 != wanted {
            let entries = self.palette.iter().take(self.len).enumerate();
            let nearest = entries.min_by_key(|&(_, &entry)| distance(entry, wanted));
            *slot = (wanted, Color(nearest.map_or(0, |(index, _)| index as u8)));
        }
        slot.1
    }
}

/// The squared distance, weighted because the eye is most sensitive to green and least to blue.
fn distance(a: Rgb6, b: Rgb6) -> u32 {
    let ([red, green, blue], [other_red, other_green, other_blue]) = (a.channels(), b.channels());
    let square = |a: u8, b: u8| u32::from(a.abs_diff(b)).pow(2);
    3 * square(red, other_red) + 4 * square(green, other_green) + 2 * square(blue, other_blue)
}

impl<C: AsCard> Canvas<C> {
    /// This canvas as a draw target for RGB colours, matched to the palette as it is now.
    ///
    /// ```
    /// # use chips_vga::{Chip, card::Card, graphics::Canvas, mode, testing};
    /// use embedded_graphics::{image::Image, pixelcolor::Rgb888, prelude::*};
    /// # let card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
    /// # let mut canvas = Canvas::new(card, &mode::G320X200X256)?;
    /// # let file = &[b"BM:\0\0\0\0\0\0\x006\0\0\0(\0\0\0\x01\0\0\0\x01\0\0\0\x01\0\x18\0".as_slice(), &[0; 24], &[0, 0, 0xAA, 0]].concat();
    ///
    /// let bmp = tinybmp::Bmp::<Rgb888>::from_slice(file).expect("a BMP file");
    /// Image::new(&bmp, Point::zero()).draw(&mut canvas.rgb())?;
    /// # assert_eq!(canvas.pixel(Point::zero().into()), Some(chips_vga::color::Color::RED));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    #[inline]
    pub fn rgb<P: PixelColor + Into<Rgb888>>(&mut self) -> RgbCanvas<'_, C, P> {
        // The palette is read at first use. Filling it in here would put it on the stack twice.
        RgbCanvas { canvas: self, matcher: Matcher::UNLOADED, color: PhantomData }
    }
}

impl<C: AsCard, P> RgbCanvas<'_, C, P> {
    /// Mixes colours that the palette lacks from those that it has, by ordered dithering. Use it
    /// for photographs and shading. A colour that the palette has stays solid.
    ///
    /// A pixel depends only on its colour and position, so a picture can be drawn in any pieces.
    /// Each change of colour takes three searches of the palette instead of one.
    #[inline]
    #[must_use]
    pub fn dithered(mut self) -> Self {
        self.matcher.dithers = true;
        self
    }

    /// Borrows the canvas and the matcher, and loads the palette on first use.
    fn parts(&mut self) -> (&mut Canvas<C>, &mut Matcher) {
        if self.matcher.len == 0 && self.canvas.follow_card().is_ok() {
            let Canvas { card, mode, .. } = &mut *self.canvas;
            self.matcher.load(card.as_card_mut().driver(), mode);
        }
        (self.canvas, &mut self.matcher)
    }
}

impl<C: AsCard, P: Into<Rgb888>> RgbCanvas<'_, C, P> {
    /// The palette entry that is nearest to `color`.
    pub fn nearest(&mut self, color: P) -> Color {
        self.parts().1.nearest(color.into().into())
    }

    /// The palette entry that shows `color`, or `None` if dithering mixes it from several.
    fn solid(&mut self, color: P) -> Option<Color> {
        let (matcher, color) = (self.parts().1, color.into().into());
        if matcher.dithers { matcher.mix(color).solid() } else { Some(matcher.nearest(color)) }
    }

    fn fill_dithered(&mut self, rect: Rect, color: P) {
        let (canvas, matcher) = self.parts();
        let mix = matcher.mix(color.into().into());
        canvas.fill_by_position(rect, core::iter::repeat(()), |at, ()| mix.at(at));
    }
}

impl<C: AsCard, P> fmt::Debug for RgbCanvas<'_, C, P> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "RgbCanvas({}, {} colours)", Canvas::size(self.canvas), self.canvas.colors())
    }
}

impl<C: AsCard, P> OriginDimensions for RgbCanvas<'_, C, P> {
    fn size(&self) -> Size {
        OriginDimensions::size(self.canvas)
    }
}

impl<C: AsCard, P: PixelColor + Into<Rgb888>> DrawTarget for RgbCanvas<'_, C, P> {
    type Color = P;
    type Error = Infallible;

    fn draw_iter<I>(&mut self, pixels: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = Pixel<P>>,
    {
        let (canvas, matcher) = self.parts();
        let matched = |Pixel(point, color): Pixel<P>| {
            (point.into(), matcher.entry(point.into(), color.into()))
        };
        canvas.pixels(pixels.into_iter().map(matched));
        Ok(())
    }

    fn fill_contiguous<I>(&mut self, area: &Rectangle, colors: I) -> Result<(), Infallible>
    where
        I: IntoIterator<Item = P>,
    {
        let (canvas, matcher) = self.parts();
        let rect = (*area).into();
        if matcher.dithers {
            canvas.fill_by_position(rect, colors, |at, color| matcher.entry(at, color.into()));
        } else {
            canvas.fill_mapped(rect, colors, |color| matcher.nearest(color.into().into()));
        }
        Ok(())
    }

    fn fill_solid(&mut self, area: &Rectangle, color: P) -> Result<(), Infallible> {
        match self.solid(color) {
            Some(entry) => self.canvas.fill((*area).into(), entry),
            None => self.fill_dithered((*area).into(), color),
        }
        Ok(())
    }

    fn clear(&mut self, color: P) -> Result<(), Infallible> {
        match self.solid(color) {
            Some(entry) => self.canvas.clear(entry),
            None => {
                // Like `Canvas::clear`, this ignores the blend.
                let blend = core::mem::replace(&mut self.canvas.blend, Blend::Replace);
                self.fill_dithered(self.canvas.bounds(), color);
                self.canvas.blend = blend;
            }
        }
        Ok(())
    }
}
