//! [`Sprite`]: a picture that is stored in the card's own layout, so that it is quick to draw.

use super::{
    Canvas, Image, NOT_GRAPHICS, Point, Rect,
    layout::{SpriteLayout, SpriteView},
    painter::{BUFFER_PIXELS, Painter},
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
    match SpriteLayout::new(mode, size) {
        Some(layout) => layout.bytes(),
        None => 0,
    }
}

/// A picture that is already split into the planes of a mode, so that drawing it needs no
/// conversion. It can be drawn at any position, in any mode with the same memory layout.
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
    layout: SpriteLayout,
    buffer: B,
}

impl<B: AsMut<[u8]>> Sprite<B> {
    /// Converts `image` for `mode`, and keeps its transparency.
    ///
    /// # Errors
    /// If `mode` is a text mode, or `buffer` is shorter than [`sprite_bytes`].
    pub fn new(mode: &Mode, image: &Image<'_>, mut buffer: B) -> Result<Self, Error> {
        let mut layout = checked_layout(mode, image.size, 1, buffer.as_mut())?;
        layout.convert(image, buffer.as_mut());
        Ok(Self { layout, buffer })
    }

    /// A sprite all in colour 0, for [`Canvas::capture`] to fill.
    ///
    /// # Errors
    /// As [`new`](Self::new).
    pub fn blank(mode: &Mode, size: Size, mut buffer: B) -> Result<Self, Error> {
        let layout = checked_layout(mode, size, 1, buffer.as_mut())?;
        clear(&layout, buffer.as_mut());
        Ok(Self { layout, buffer })
    }
}

impl<B> Sprite<B> {
    /// The width and height in pixels.
    pub const fn size(&self) -> Size {
        self.layout.size
    }
}

impl<C: AsCard> Canvas<C> {
    /// Draws a sprite with its top left corner at `corner`.
    ///
    /// If a byte holds several pixels, this is quickest at a multiple of 8 pixels across from where
    /// the sprite was captured, or from column 0. At other positions its bits must be shifted.
    ///
    /// # Errors
    /// If the sprite was made for a mode with a different memory layout.
    pub fn sprite(
        &mut self,
        corner: Point,
        sprite: &Sprite<impl AsRef<[u8]>>,
    ) -> Result<(), Error> {
        self.follow_card()?;
        require_same_layout(&sprite.layout, &self.surface)?;
        draw(&mut self.painter(), corner, &sprite.layout, sprite.buffer.as_ref());
        Ok(())
    }

    /// Copies the pixels at `corner` into a sprite, which becomes opaque. Pixels off the canvas
    /// become colour 0.
    ///
    /// # Errors
    /// As [`sprite`](Self::sprite).
    pub fn capture(
        &mut self,
        corner: Point,
        sprite: &mut Sprite<impl AsMut<[u8]>>,
    ) -> Result<(), Error> {
        self.follow_card()?;
        require_same_layout(&sprite.layout, &self.surface)?;
        capture(&mut self.painter(), corner, &mut sprite.layout, sprite.buffer.as_mut());
        Ok(())
    }
}

/// The layout of a sprite of `size`. Fails unless `buffer` has room for `count` such sprites.
pub(super) fn checked_layout(
    mode: &Mode,
    size: Size,
    count: usize,
    buffer: &[u8],
) -> Result<SpriteLayout, Error> {
    let layout = SpriteLayout::new(mode, size).ok_or(NOT_GRAPHICS)?;
    let needed = layout.bytes().saturating_mul(count);
    if buffer.len() < needed { Err(Error::BufferTooSmall(needed)) } else { Ok(layout) }
}

pub(super) fn require_same_layout(layout: &SpriteLayout, surface: &Surface) -> Result<(), Error> {
    let alike = (layout.format, layout.planes) == (surface.format, surface.plane_count());
    if alike { Ok(()) } else { Err(Error::WrongMode("graphics (with the sprite's layout)")) }
}

fn clear(layout: &SpriteLayout, bytes: &mut [u8]) {
    bytes.get_mut(..layout.bytes()).unwrap_or_default().fill(0);
}

#[inline(never)]
pub(super) fn draw(painter: &mut Painter<'_>, corner: Point, layout: &SpriteLayout, bytes: &[u8]) {
    let Some(area) = Rect::at(corner, layout.size).clip(painter.clip()) else { return };
    let source = SpriteView::new(layout, bytes, corner, area);
    if layout.format.shares_bytes() {
        painter.write_image(area, &source, &mut [0; BUFFER_PIXELS as usize]);
    } else {
        painter.write_image(area, &source, &mut []);
    }
}

#[inline(never)]
pub(super) fn capture(
    painter: &mut Painter<'_>,
    corner: Point,
    layout: &mut SpriteLayout,
    bytes: &mut [u8],
) {
    layout.align_to(corner);
    let rect = Rect::at(corner, layout.size);
    let area = rect.clip(painter.size());
    if area.is_none_or(|area| (area.width(), area.height()) != (rect.width, rect.height)) {
        clear(layout, bytes);
    }
    if let Some(area) = area {
        painter.read_image(area, &mut SpriteView::new(layout, bytes, corner, area), &mut []);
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
