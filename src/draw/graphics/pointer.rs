//! A mouse pointer that saves what is under it.

use super::{
    Blend, Canvas, Image, Point,
    layout::Form,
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

/// A mouse pointer. It saves the pixels under it, and puts them back when it moves or is hidden.
///
/// No card here has a pointer of its own, so it is part of the picture: hide it while you draw
/// under it, or it will put the old pixels back. It ignores the canvas's blend, and leaves the page
/// that it was shown on, whichever is drawn on by then. With two pages that flip, keep one for each.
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
    /// The shape comes first in the buffer, and then what is under it.
    shape: Form,
    under: Form,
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
    /// A hidden pointer that looks like `image`. `hot_spot` is the pixel of it that points.
    ///
    /// # Errors
    /// If `mode` is a text mode, or `buffer` is shorter than [`pointer_bytes`].
    pub fn new(
        mode: &Mode,
        image: &Image<'_>,
        hot_spot: Point,
        mut buffer: B,
    ) -> Result<Self, Error> {
        let under = sprite::form_in(mode, image.size, 2, buffer.as_mut())?;
        let mut shape = under;
        shape.convert(image, buffer.as_mut());
        Ok(Self { shape, under, hot_spot, shown: None, buffer })
    }

    /// Shows it with its hot spot at `at`, and takes it from where it was.
    ///
    /// # Errors
    /// If it was made for a mode whose pixels are stored otherwise.
    pub fn show(&mut self, canvas: &mut Canvas<impl AsCard>, at: Point) -> Result<(), Error> {
        canvas.follow_card()?;
        sprite::require_alike(&self.shape, &canvas.surface)?;
        self.hide(canvas);
        self.shown = Some(Shown { at, surface: canvas.surface });
        let (corner, painter) = (self.corner(at), &mut canvas.painter_with(Blend::Replace));
        let (shape, under) = halves(&self.shape, self.buffer.as_mut());
        sprite::capture(painter, corner, &mut self.under, under);
        sprite::draw(painter, corner, &self.shape, shape);
        Ok(())
    }

    /// Puts back what was under it, if it is shown. After a change of the layout or of the virtual
    /// width those pixels belong nowhere, and it only forgets them.
    pub fn hide(&mut self, canvas: &mut Canvas<impl AsCard>) {
        let Some(Shown { at, surface: then }) = self.shown.take() else { return };
        if canvas.follow_card().is_err() {
            return;
        }
        let (corner, now) = (self.corner(at), canvas.surface);
        if sprite::require_alike(&self.shape, &now).is_ok() && now.pitch == then.pitch {
            let page = Surface { top: then.top, size: then.size, ..now };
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

    /// Gives the buffer back. A pointer that is shown stays in the picture.
    pub fn release(self) -> B {
        self.buffer
    }

    fn corner(&self, at: Point) -> Point {
        Point::new(at.x.saturating_sub(self.hot_spot.x), at.y.saturating_sub(self.hot_spot.y))
    }
}

fn halves<'a>(form: &Form, buffer: &'a mut [u8]) -> (&'a mut [u8], &'a mut [u8]) {
    buffer.split_at_mut_checked(form.bytes()).unwrap_or_default()
}

impl Image<'static> {
    /// A white arrow with a black outline, 11 by 17 pixels, whose tip is its top left pixel.
    pub const ARROW: Self = Self {
        size: Size::new(11, 17),
        pixels: &arrow(
            *b"X..........\
               XX.........\
               XoX........\
               XooX.......\
               XoooX......\
               XooooX.....\
               XoooooX....\
               XooooooX...\
               XoooooooX..\
               XooooooooX.\
               XoooooXXXXX\
               XooXooX....\
               XoX.XooX...\
               XX..XooX...\
               X....XooX..\
               .....XooX..\
               ......XX...",
        ),
        transparent: Some(CLEAR),
    };
}

const CLEAR: Color = Color(0xFF);

const fn arrow<const N: usize>(mut drawing: [u8; N]) -> [u8; N] {
    let mut rest: &mut [u8] = &mut drawing;
    while let [pixel, later @ ..] = rest {
        *pixel = match *pixel {
            b'X' => Color::BLACK.0,
            b'o' => Color::WHITE.0,
            _ => CLEAR.0,
        };
        rest = later;
    }
    drawing
}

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
