//! What the scroller draws. `cargo xtask bench` also counts the cost of its frames.

use chips_vga::{
    card::{AsCard, Error},
    color::{Color, Rgb6, Rgb8},
    font::CP437_8X8,
    graphics::{Canvas, Image, Page, Point, Sprite, sprite_bytes},
    mode::{self, Mode},
    units::Size,
};
use core::array;

pub const MODE: &Mode = &mode::G320X240X256;
const WORLD: Size = Size::new(512, 216);
const STATUS_ROWS: u16 = 24;
const SLACK: i32 = WORLD.width as i32 - 320;
const GROUND: i32 = 196;

const BALL: Size = Size::new(24, 24);
const BALLS: usize = 5;
type Pixels = [u8; 24 * 24];
/// A ball or what it covers, already split into planes.
type Patch = Sprite<[u8; BYTES]>;
const BYTES: usize = sprite_bytes(MODE, BALL);

/// The palette is made of ramps of 16 shades, from the second on.
const RAMPS: [[[i32; 3]; 2]; 10] = [
    [[20, 20, 90], [170, 80, 140]],
    [[170, 80, 140], [255, 200, 110]],
    [[150, 100, 160], [80, 60, 120]],
    [[40, 90, 90], [10, 40, 50]],
    [[60, 140, 60], [20, 50, 20]],
    [[255, 220, 220], [110, 0, 0]],
    [[255, 255, 210], [140, 90, 0]],
    [[220, 255, 220], [0, 90, 20]],
    [[220, 240, 255], [0, 40, 140]],
    [[255, 225, 255], [100, 0, 110]],
];

pub struct Scene {
    balls: [Patch; BALLS],
    /// For each page, where its balls are and what they cover.
    covered: [[(Option<Point>, Patch); BALLS]; 2],
}

impl Scene {
    /// Draws the status bar, and the landscape on both pages.
    pub fn new(screen: &mut Canvas<impl AsCard>) -> Result<Self, Error> {
        screen.card_mut().load_palette(Color(16), &palette())?;
        screen.arrange(WORLD, STATUS_ROWS)?;

        screen.draw_on_split()?;
        screen.clear(Color::BLUE);
        screen.span(Point::ORIGIN, 320, Color::LIGHT_CYAN);
        screen.text(
            Point::new(12, 9),
            &CP437_8X8,
            "Mode X: flip, pan and split at 60 Hz",
            Color::WHITE,
            None,
        );

        screen.draw_on(Page(0))?;
        let world = screen.bounds();
        let row = |y| (0..i32::from(WORLD.width)).map(move |x| landscape(x, y));
        screen.fill_with(world, (0..i32::from(WORLD.height)).flat_map(row));
        screen.draw_on(Page(1))?;
        screen.copy_from(Page(0), world, Point::ORIGIN)?;

        let blank = Sprite::blank(MODE, BALL, [0; BYTES])?;
        let mut balls: [Patch; BALLS] = array::from_fn(|_| blank.clone());
        for (sprite, ramp) in balls.iter_mut().zip(5..) {
            let pixels = ball(ramp);
            let image = Image::new(BALL, &pixels)?.with_transparent(Color::BLACK);
            *sprite = Sprite::new(MODE, &image, [0; BYTES])?;
        }
        Ok(Self { balls, covered: array::from_fn(|_| array::from_fn(|_| (None, blank.clone()))) })
    }

    /// Moves the balls on the hidden page, and shows it.
    pub fn show(&mut self, screen: &mut Canvas<impl AsCard>, frame: i32) -> Result<(), Error> {
        let covered = &mut self.covered[frame as usize % 2];
        for (corner, under) in covered.iter().rev() {
            if let Some(corner) = corner {
                screen.sprite(*corner, under)?;
            }
        }
        let camera = to_and_fro(frame, SLACK);
        for (((place, under), ball), index) in covered.iter_mut().zip(&self.balls).zip(0..) {
            let x = camera + to_and_fro(frame * (2 + index % 3) / 2 + 131 * index, 296);
            let time = to_and_fro(frame + 17 * index, 32 + 3 * index);
            let corner = Point::new(x, GROUND - 20 - ((32 + 3 * index).pow(2) - time * time) / 12);
            *place = Some(corner);
            screen.capture(corner, under)?;
            screen.sprite(corner, ball)?;
        }
        screen.flip_and_pan(Point::new(camera, 0))
    }
}

/// Counts from 0 up to `most`, down again, and so on.
fn to_and_fro(time: i32, most: i32) -> i32 {
    most - (time % (2 * most) - most).abs()
}

fn shade(ramp: i32, shade: i32) -> Color {
    Color((16 + 16 * ramp + shade.clamp(0, 15)) as u8)
}

fn palette() -> [Rgb6; 16 * RAMPS.len()] {
    array::from_fn(|index| {
        let ([from, to], step) = (RAMPS[index / 16], index as i32 % 16);
        let [red, green, blue] =
            [0, 1, 2].map(|gun| (from[gun] + (to[gun] - from[gun]) * step / 15) as u8);
        Rgb8::new(red, green, blue).to_rgb6()
    })
}

fn landscape(x: i32, y: i32) -> Color {
    let peaks = 70 + to_and_fro(x + 20, 70) * 2 / 3 + to_and_fro(x, 23) / 2 + to_and_fro(x, 7) / 2;
    let hills = 142 + to_and_fro(x, 90).pow(2) / 300 + to_and_fro(x + 9, 31) / 4;
    match y {
        GROUND.. => shade(4, (y - GROUND) / 2 + (x / 16 + y / 5) % 2 * 3),
        _ if y >= hills => shade(3, (y - hills) / 3),
        _ if y >= peaks => shade(2, (y - peaks) / 4),
        _ if (x - 270).pow(2) + (y - 72).pow(2) < 400 => shade(6, (y - 52) / 10),
        ..48 if (x * x * 7 + y * y * y * 13 + x * y) % 331 == 0 => Color::WHITE,
        ..64 => shade(0, y / 4),
        _ => shade(1, (y - 64) / 4),
    }
}

/// A ball lit from the upper left, on black.
fn ball(ramp: i32) -> Pixels {
    array::from_fn(|at| {
        let (x, y) = (2 * (at as i32 % 24) - 23, 2 * (at as i32 / 24) - 23);
        let from_light = ((x + 8).pow(2) + (y + 8).pow(2)).isqrt();
        if x * x + y * y < 24 * 24 { shade(ramp, from_light / 2).0 } else { 0 }
    })
}
