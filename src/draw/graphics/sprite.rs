//! Pictures kept in the card's own layout, to be drawn often.

use super::{
    Canvas, Image, NOT_GRAPHICS, Point, Rect,
    layout::{Form, Native},
    painter::{BLOCK, Painter},
    surface::Surface,
};
use crate::{
    card::{AsCard, Error},
    mode::Mode,
    units::Size,
};
use core::fmt;

/// The bytes that a [`Sprite`] of `size` needs in `mode`. It is 0 for a text mode.
pub const fn sprite_bytes(mode: &Mode, size: Size) -> usize {
    match Form::new(mode, size) {
        Some(form) => form.bytes(),
        None => 0,
    }
}

/// A picture that is already split into the planes of a mode, so that drawing it converts nothing.
/// It can be drawn anywhere, in any mode whose pixels are stored alike.
///
/// `B` holds its [bytes](sprite_bytes): an array, a mutable slice or a vector.
///
/// ```
/// use chips_vga::graphics::{Canvas, Image, Point, Sprite, sprite_bytes};
/// use chips_vga::{Chip, card::Card, color::Color, mode::G640X480X16 as MODE, testing, units::Size};
///
/// const SIZE: Size = Size::new(3, 3);
/// const BYTES: usize = sprite_bytes(&MODE, SIZE);
///
/// let cross = Image::new(SIZE, &[0, 4, 0, 4, 4, 4, 0, 4, 0])?.with_transparent(Color::BLACK);
/// let cross = Sprite::new(&MODE, &cross, [0; BYTES])?;
/// let mut under = Sprite::blank(&MODE, SIZE, [0; BYTES])?;
///
/// let mut canvas = Canvas::new(Card::new(testing::emulator(Chip::Vga), Chip::Vga)?, &MODE)?;
/// canvas.clear(Color::BLUE);
/// let at = Point::new(13, 7);
/// canvas.capture(at, &mut under)?;
/// canvas.sprite(at, &cross)?;
/// assert_eq!(canvas.pixel(Point::new(14, 8)), Some(Color::RED));
/// canvas.sprite(at, &under)?;
/// assert_eq!(canvas.pixel(Point::new(14, 8)), Some(Color::BLUE));
/// # Ok::<(), chips_vga::card::Error>(())
/// ```
#[derive(Clone)]
pub struct Sprite<B> {
    form: Form,
    buffer: B,
}

impl<B: AsMut<[u8]>> Sprite<B> {
    /// Converts `image` for `mode`. What is transparent in it stays so.
    ///
    /// # Errors
    /// If `mode` is a text mode, or `buffer` is shorter than [`sprite_bytes`].
    pub fn new(mode: &Mode, image: &Image<'_>, mut buffer: B) -> Result<Self, Error> {
        let mut form = form_in(mode, image.size, 1, buffer.as_mut())?;
        form.convert(image, buffer.as_mut());
        Ok(Self { form, buffer })
    }

    /// A sprite all in colour 0, for [`Canvas::capture`] to fill.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn blank(mode: &Mode, size: Size, mut buffer: B) -> Result<Self, Error> {
        let form = form_in(mode, size, 1, buffer.as_mut())?;
        clear(&form, buffer.as_mut());
        Ok(Self { form, buffer })
    }
}

impl<B> Sprite<B> {
    /// The width and height in pixels.
    pub const fn size(&self) -> Size {
        self.form.size
    }

    /// Gives the buffer back. How pixels lie in it may change from release to release.
    pub fn release(self) -> B {
        self.buffer
    }
}

impl<C: AsCard> Canvas<C> {
    /// Draws a sprite with its top left corner at `corner`.
    ///
    /// Where a byte holds several pixels it is quickest at a multiple of 8 across from where it
    /// was captured, or from column 0. Elsewhere its bits are shifted on the way.
    ///
    /// # Errors
    /// If it was made for a mode whose pixels are stored otherwise.
    pub fn sprite(
        &mut self,
        corner: Point,
        sprite: &Sprite<impl AsRef<[u8]>>,
    ) -> Result<(), Error> {
        self.follow_card()?;
        require_alike(&sprite.form, &self.surface)?;
        draw(&mut self.painter(), corner, &sprite.form, sprite.buffer.as_ref());
        Ok(())
    }

    /// Fills a sprite with the pixels from `corner` on, and so makes it opaque. Those off the
    /// canvas become colour 0.
    ///
    /// # Errors
    /// As [`sprite`](Self::sprite).
    pub fn capture(
        &mut self,
        corner: Point,
        sprite: &mut Sprite<impl AsMut<[u8]>>,
    ) -> Result<(), Error> {
        self.follow_card()?;
        require_alike(&sprite.form, &self.surface)?;
        capture(&mut self.painter(), corner, &mut sprite.form, sprite.buffer.as_mut());
        Ok(())
    }
}

/// The form of a picture, if `buffer` has room for `count` of them.
pub(super) fn form_in(mode: &Mode, size: Size, count: usize, buffer: &[u8]) -> Result<Form, Error> {
    let form = Form::new(mode, size).ok_or(NOT_GRAPHICS)?;
    let needed = form.bytes().saturating_mul(count);
    if buffer.len() < needed { Err(Error::BufferTooSmall(needed)) } else { Ok(form) }
}

pub(super) fn require_alike(form: &Form, surface: &Surface) -> Result<(), Error> {
    let alike = (form.format, form.planes) == (surface.format, surface.passes());
    if alike { Ok(()) } else { Err(Error::WrongMode("graphics (with the sprite's layout)")) }
}

fn clear(form: &Form, bytes: &mut [u8]) {
    bytes.get_mut(..form.bytes()).unwrap_or_default().fill(0);
}

#[inline(never)]
pub(super) fn draw(painter: &mut Painter<'_>, corner: Point, form: &Form, bytes: &[u8]) {
    let Some(area) = Rect::at(corner, form.size).clip(painter.size()) else { return };
    let source = Native::new(form, bytes, corner, area);
    if form.format.shares_bytes() {
        painter.write_image(area, &source, &mut [0; BLOCK as usize]);
    } else {
        painter.write_image(area, &source, &mut []);
    }
}

#[inline(never)]
pub(super) fn capture(painter: &mut Painter<'_>, corner: Point, form: &mut Form, bytes: &mut [u8]) {
    form.align_to(corner);
    let rect = Rect::at(corner, form.size);
    let area = rect.clip(painter.size());
    if area.is_none_or(|area| (area.width(), area.height()) != (rect.width, rect.height)) {
        clear(form, bytes);
    }
    if let Some(area) = area {
        painter.read_image(area, &mut Native::new(form, bytes, corner, area), &mut []);
    }
}

impl<B> fmt::Debug for Sprite<B> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Sprite({})", self.size())
    }
}

#[cfg(feature = "defmt")]
impl<B> defmt::Format for Sprite<B> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Sprite({})", self.size());
    }
}
