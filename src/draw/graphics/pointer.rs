//! A software mouse pointer for graphics modes, made of two sprites: its shape, and the pixels that
//! it covers.

use super::{
    Blend, Canvas, Image, Point,
    geometry::arrow,
    layout::SpriteLayout,
    painter::Painter,
    sprite::{self, sprite_bytes},
    surface::Surface,
};
use crate::{
    card::{AsCard, Error},
    color::Color,
    mode::Mode,
    units::Size,
};
use core::fmt;

/// The bytes that a [`Pointer`] of `size` needs in `mode`. It is 0 for a text mode.
pub const fn pointer_bytes(mode: &Mode, size: Size) -> usize {
    sprite_bytes(mode, size).saturating_mul(2)
}

/// A mouse pointer. It saves the pixels under it, and restores them when it moves or is hidden.
///
/// These cards have no hardware pointer, so it is part of the picture: hide it while you draw under
/// it, or it will restore stale pixels. It ignores the canvas's blend and clip rectangle. It is
/// always erased from the page that it was shown on, so use one pointer for each page that you
/// flip.
///
/// `B` holds its [bytes](pointer_bytes): an array, a mutable slice or a vector.
///
/// ```
/// use chips_vga::graphics::{Canvas, Image, Point, Pointer, pointer_bytes};
/// use chips_vga::{Chip, card::Card, color::Color, mode::G640X480X16 as MODE, testing};
///
/// let mut canvas = Canvas::new(Card::new(testing::emulator(Chip::Vga), Chip::Vga)?, &MODE)?;
/// canvas.clear(Color::CYAN);
///
/// let buffer = [0; pointer_bytes(&MODE, Image::ARROW.size())];
/// let mut pointer = Pointer::new(&MODE, &Image::ARROW, Point::ORIGIN, buffer)?;
/// pointer.show(&mut canvas, Point::new(100, 50))?;
/// assert_eq!(canvas.pixel(Point::new(101, 55)), Some(Color::WHITE));
/// pointer.show(&mut canvas, Point::new(300, 80))?;
/// assert_eq!(canvas.pixel(Point::new(101, 55)), Some(Color::CYAN));
/// # Ok::<(), chips_vga::card::Error>(())
/// ```
#[derive(Clone)]
pub struct Pointer<B> {
    /// The layouts of the two sprites in the buffer: first the shape, then the pixels under it.
    shape: SpriteLayout,
    under: SpriteLayout,
    hot_spot: Point,
    shown: Option<Shown>,
    buffer: B,
}

#[derive(Clone, Copy)]
struct Shown {
    at: Point,
    /// The page that it is on.
    surface: Surface,
}

impl<B: AsMut<[u8]>> Pointer<B> {
    /// A hidden pointer that looks like `image`. `hot_spot` is the pixel of the image that points.
    ///
    /// # Errors
    /// If `mode` is a text mode, or `buffer` is shorter than [`pointer_bytes`].
    pub fn new(
        mode: &Mode,
        image: &Image<'_>,
        hot_spot: Point,
        mut buffer: B,
    ) -> Result<Self, Error> {
        let under = sprite::checked_layout(mode, image.size, 2, buffer.as_mut())?;
        let mut shape = under;
        shape.convert(image, buffer.as_mut());
        Ok(Self { shape, under, hot_spot, shown: None, buffer })
    }

    /// Shows the pointer with its hot spot at `at`, and erases it from its old position.
    ///
    /// # Errors
    /// If the pointer was made for a mode with a different memory layout.
    pub fn show(&mut self, canvas: &mut Canvas<impl AsCard>, at: Point) -> Result<(), Error> {
        canvas.follow_card()?;
        sprite::require_same_layout(&self.shape, &canvas.surface)?;
        self.hide(canvas);
        self.shown = Some(Shown { at, surface: canvas.surface });
        let corner = at.minus(self.hot_spot);
        let painter = &mut Painter::new(canvas.card.as_card_mut(), canvas.surface, Blend::Replace);
        let (shape, under) = halves(&self.shape, self.buffer.as_mut());
        sprite::capture(painter, corner, &mut self.under, under);
        sprite::draw(painter, corner, &self.shape, shape);
        Ok(())
    }

    /// Restores the pixels under the pointer, if it is shown. If the memory layout or the virtual
    /// width has changed since, the saved pixels are discarded instead.
    pub fn hide(&mut self, canvas: &mut Canvas<impl AsCard>) {
        let Some(Shown { at, surface: shown_on }) = self.shown.take() else { return };
        if canvas.follow_card().is_err() {
            return;
        }
        let corner = at.minus(self.hot_spot);
        let now = canvas.surface;
        if sprite::require_same_layout(&self.shape, &now).is_ok() && now.pitch == shown_on.pitch {
            let page = Surface { top: shown_on.top, size: shown_on.size, ..now };
            let painter = &mut Painter::new(canvas.card.as_card_mut(), page, Blend::Replace);
            sprite::draw(painter, corner, &self.under, halves(&self.shape, self.buffer.as_mut()).1);
        }
    }
}

impl<B> Pointer<B> {
    /// Where its hot spot is, or `None` while it is hidden.
    pub fn position(&self) -> Option<Point> {
        self.shown.map(|shown| shown.at)
    }
}

fn halves<'a>(layout: &SpriteLayout, buffer: &'a mut [u8]) -> (&'a mut [u8], &'a mut [u8]) {
    buffer.split_at_mut_checked(layout.bytes()).unwrap_or_default()
}

impl Image<'static> {
    /// A white arrow with a black outline, 11 by 17 pixels, whose tip is its top left pixel.
    pub const ARROW: Self = Self {
        size: arrow::SIZE,
        pixels: &arrow::pixels(Color::BLACK.0, Color::WHITE.0, TRANSPARENT.0),
        transparent: Some(TRANSPARENT),
    };
}

const TRANSPARENT: Color = Color(0xFF);

impl<B> fmt::Debug for Pointer<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Pointer({}, at {:?})", self.shape.size, self.position())
    }
}

#[cfg(feature = "defmt")]
impl<B> defmt::Format for Pointer<B> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Pointer({}, at {})", self.shape.size, self.position());
    }
}
