//! The landscape, the balls and their colours. All are computed, so there is no file to load.

use chips_vga::{
    color::{Color, Rgb6, Rgb8},
    units::Size,
};
use core::array;

/// The landscape is wider than the screen.
pub const WORLD: Size = Size::new(512, 216);
const GROUND: i32 = 196;
/// The top row of a sprite that stands on the ground.
pub const FLOOR: i32 = GROUND - 20;

/// The width and height of every sprite.
pub const SIDE: i32 = 24;
/// A sprite's colours, row by row.
pub type Pixels = [u8; (SIDE * SIDE) as usize];
pub const BALLS: usize = 5;

/// The 16 standard colours come before it.
pub const FIRST_SHADE: Color = Color(16);
const FIRST_BALL_RAMP: i32 = 5;
/// The first and the last colour of each ramp of 16 shades.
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

/// Counts from 0 up to `most`, down again, and so on.
pub fn to_and_fro(time: i32, most: i32) -> i32 {
    most - (time % (2 * most) - most).abs()
}

fn shade(ramp: i32, shade: i32) -> Color {
    Color(FIRST_SHADE.0 + (16 * ramp + shade.clamp(0, 15)) as u8)
}

/// The colours from [`FIRST_SHADE`] on.
pub fn palette() -> [Rgb6; 16 * RAMPS.len()] {
    array::from_fn(|index| {
        let ([from, to], step) = (RAMPS[index / 16], index as i32 % 16);
        let [red, green, blue] =
            [0, 1, 2].map(|gun| (from[gun] + (to[gun] - from[gun]) * step / 15) as u8);
        Rgb8::new(red, green, blue).to_rgb6()
    })
}

/// The colour of a pixel of the world.
pub fn landscape(x: i32, y: i32) -> Color {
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

/// A ball lit from the upper left, on black. Each `index` below [`BALLS`] has another colour.
pub fn ball(index: usize) -> Pixels {
    array::from_fn(|at| {
        let (x, y) = (2 * (at as i32 % SIDE) - SIDE + 1, 2 * (at as i32 / SIDE) - SIDE + 1);
        let from_light = ((x + 8).pow(2) + (y + 8).pow(2)).isqrt();
        let color = shade(FIRST_BALL_RAMP + index as i32, from_light / 2);
        if x * x + y * y < SIDE * SIDE { color.0 } else { Color::BLACK.0 }
    })
}

/// The top row of a bouncing ball in this frame. Each `index` bounces to another height.
pub fn bounce(index: i32, frame: i32) -> i32 {
    let fall_frames = 32 + 3 * index;
    let time = to_and_fro(frame + 17 * index, fall_frames);
    FLOOR - (fall_frames.pow(2) - time.pow(2)) / 12
}
