//! The screen in Mode X: two pages that flip, and below them a status bar that stays still.
//!
//! Each page holds the whole landscape, and the card pans over it. So a frame draws only sprites:
//! it puts back what they covered, saves what they will cover, and draws them.

use super::scenery::{self, BALLS, FIRST_SHADE, Pixels, SIDE, WORLD};
use chips_vga::{
    card::{AsCard, Error},
    color::Color,
    font::CP437_8X8,
    graphics::{self, Canvas, Image, Page, Point, sprite_bytes},
    mode::{self, Mode},
    units::Size,
};
use core::array;

pub const MODE: &Mode = &mode::G320X240X256;
pub const SCREEN_WIDTH: i32 = 320;
/// How far the view can pan to the right.
pub const MAX_CAMERA: i32 = WORLD.width as i32 - SCREEN_WIDTH;
const STATUS_ROWS: u16 = 24;

const SIZE: Size = Size::new(SIDE as u16, SIDE as u16);
const BYTES: usize = sprite_bytes(MODE, SIZE);
/// A picture that is already split into the card's planes, and so is quick to draw.
pub type Sprite = graphics::Sprite<[u8; BYTES]>;

/// Makes a sprite in which black is transparent.
pub fn sprite(pixels: &Pixels) -> Result<Sprite, Error> {
    Sprite::new(MODE, &Image::new(SIZE, pixels)?.with_transparent(Color::BLACK), [0; BYTES])
}

/// A ball in each colour.
pub fn balls() -> Result<[Sprite; BALLS], Error> {
    let ball = |index| sprite(&scenery::ball(index));
    Ok([ball(0)?, ball(1)?, ball(2)?, ball(3)?, ball(4)?])
}

/// Shows up to `SPRITES` sprites in a frame.
pub struct Stage<const SPRITES: usize> {
    /// The page that is drawn on while the other one shows.
    hidden: Page,
    /// For each page, where its sprites are and what they cover.
    covered: [[(Option<Point>, Sprite); SPRITES]; 2],
}

impl<const SPRITES: usize> Stage<SPRITES> {
    /// Draws an empty status bar, and the landscape on both pages.
    pub fn new(screen: &mut Canvas<impl AsCard>) -> Result<Self, Error> {
        screen.card_mut().load_palette(FIRST_SHADE, &scenery::palette())?;
        screen.arrange(WORLD, STATUS_ROWS)?;

        screen.draw_on_split()?;
        screen.clear(Color::BLUE);
        screen.span(Point::ORIGIN, SCREEN_WIDTH as u32, Color::LIGHT_CYAN);

        screen.draw_on(Page(0))?;
        let world = screen.bounds();
        let row = |y| (0..i32::from(WORLD.width)).map(move |x| scenery::landscape(x, y));
        screen.fill_with(world, (0..i32::from(WORLD.height)).flat_map(row));
        screen.draw_on(Page(1))?;
        screen.copy_from(Page(0), world, Point::ORIGIN)?;

        let blank = Sprite::blank(MODE, SIZE, [0; BYTES])?;
        let covered = array::from_fn(|_| array::from_fn(|_| (None, blank.clone())));
        Ok(Self { hidden: Page(1), covered })
    }

    /// Writes on the status bar, where `at` counts from its top left corner.
    pub fn write_status(
        &self,
        screen: &mut Canvas<impl AsCard>,
        at: Point,
        text: &str,
    ) -> Result<(), Error> {
        screen.draw_on_split()?;
        screen.text(at, &CP437_8X8, text, Color::WHITE, Some(Color::BLUE));
        screen.draw_on(self.hidden)
    }

    /// Draws the sprites on the hidden page, each at its top left corner in the world. Then it waits
    /// for the monitor's next frame, and shows that page from column `camera`.
    pub fn show<'a>(
        &mut self,
        screen: &mut Canvas<impl AsCard>,
        camera: i32,
        sprites: impl IntoIterator<Item = (Point, &'a Sprite)>,
    ) -> Result<(), Error> {
        let covered = &mut self.covered[usize::from(self.hidden.0)];
        // Backwards, since sprites may overlap.
        for (place, under) in covered.iter_mut().rev() {
            if let Some(corner) = place.take() {
                screen.sprite(corner, under)?;
            }
        }
        let mut free = covered.iter_mut();
        for (corner, sprite) in sprites {
            let (place, under) = free.next().ok_or(Error::OutOfRange("the number of sprites"))?;
            *place = Some(corner);
            screen.capture(corner, under)?;
            screen.sprite(corner, sprite)?;
        }
        screen.flip_and_pan(Point::new(camera, 0))?;
        self.hidden = Page(1 - self.hidden.0);
        Ok(())
    }
}
