//! Mountains at dusk, computed in whole numbers, and the bar at the top of the screen.

use super::window::{SUBPIXELS, TEXT, coverage, distance};
use alloc::format;
use chips_vga::graphics::{Point, Rect};
use chips_vga::{color::Rgb8, font::SMOOTH_9X20, framebuffer::Framebuffer};

/// The sky's colours, at equal steps from the top of the screen down.
const SKY: [u32; 6] = [0x141438, 0x2E2366, 0x7A3A85, 0xE0607E, 0xFFB27A, 0xFFD9A0];

/// From the farthest ridge to the nearest: its mean row and its height in thousandths of the
/// screen, its colour, and the colour of the haze at its foot.
const RIDGES: [(i32, i32, u32, u32); 4] = [
    (735, 130, 0xB4588C, 0xF08F8A),
    (805, 140, 0x743C7E, 0xB45A86),
    (880, 130, 0x3F2A63, 0x6C3A74),
    (965, 110, 0x1A173A, 0x2A1F4C),
];

const SUN_RADIUS: i32 = 54;
const GLOW_RADIUS: i32 = 130;
const BAR_HEIGHT: u32 = 30;

pub fn draw(wallpaper: &mut Framebuffer<'_>) {
    let Rect { width, height, .. } = wallpaper.bounds();
    for y in 0..height as i32 {
        wallpaper.span(Point::new(0, y), width, gradient(&SKY, y, height as i32 * 9 / 10));
    }
    for star in 0..160 {
        let (x, y) = (hash(2 * star) % width, hash(2 * star + 1) % height.div_ceil(2));
        let alpha = (220 - 400 * y / height) * (2 + star % 5) / 6;
        wallpaper.blend(Rect::new(x as i32, y as i32, 1, 1), Rgb8::WHITE, alpha as u8);
    }
    sun(wallpaper, Point::new(width as i32 * 14 / 100, height as i32 * 75 / 100));
    for (seed, ridge) in (0..).zip(RIDGES) {
        mountains(wallpaper, seed, ridge);
    }

    wallpaper.blend(Rect::new(0, 0, width, BAR_HEIGHT), Rgb8::BLACK, 90);
    wallpaper.text(Point::new(16, 5), &SMOOTH_9X20, "chips-vga", Rgb8::WHITE, None);
    let status = format!("{}, {} bits", wallpaper.size(), 8 * wallpaper.format().bytes_per_pixel());
    let left = width as i32 - 16 - status.len() as i32 * i32::from(SMOOTH_9X20.width());
    wallpaper.text(Point::new(left, 5), &SMOOTH_9X20, &status, TEXT, None);
}

fn sun(wallpaper: &mut Framebuffer<'_>, center: Point) {
    let reach = GLOW_RADIUS * SUBPIXELS;
    for y in -GLOW_RADIUS..GLOW_RADIUS {
        for x in -GLOW_RADIUS..GLOW_RADIUS {
            let from_center = distance(x, y);
            let glow = (255 * (reach - from_center).max(0).pow(2) / reach.pow(2)) as u8;
            let alpha = coverage(from_center - SUN_RADIUS * SUBPIXELS).max(glow);
            wallpaper.blend(
                Rect::new(center.x + x, center.y + y, 1, 1),
                Rgb8::hex(0xFFF1C9),
                alpha,
            );
        }
    }
}

fn mountains(
    wallpaper: &mut Framebuffer<'_>,
    seed: u32,
    (row, relief, peak, haze): (i32, i32, u32, u32),
) {
    let Rect { width, height, .. } = wallpaper.bounds();
    let [row, relief] = [row, relief].map(|thousandths| thousandths * height as i32 / 1000);
    let color = |y: i32| gradient(&[peak, haze], y - row + relief / 2, 3 * relief / 2);
    for x in 0..width as i32 {
        // Each octave of noise is half as wide and half as high as the one before.
        let octaves = (0..6).map(|octave| noise(seed * 8 + octave, x, 192 >> octave) >> octave);
        let top = row * SUBPIXELS + octaves.sum::<i32>() * relief * SUBPIXELS / 256;
        let first = top / SUBPIXELS;
        wallpaper.blend(Rect::new(x, first, 1, 1), color(first), coverage(top % SUBPIXELS));
        wallpaper.fill_with(Rect::new(x, first + 1, 1, height), (first + 1..).map(color));
    }
}

/// The colour at `at`, of `colors` spread evenly over `0..length`.
pub fn gradient(colors: &[u32], at: i32, length: i32) -> Rgb8 {
    let last = colors.len() - 1;
    let position = at.clamp(0, length) as usize * last * 256 / length.max(1) as usize;
    let (from, to) = (colors[position / 256], colors[last.min(position / 256 + 1)]);
    Rgb8::hex(to).over(Rgb8::hex(from), position as u8)
}

/// A zigzag between -128 and 127, with a random value at each multiple of `period`.
fn noise(seed: u32, x: i32, period: i32) -> i32 {
    let value = |corner: i32| (hash(seed << 16 | corner as u32) % 256) as i32 - 128;
    let (corner, past) = (x / period, x % period);
    (value(corner) * (period - past) + value(corner + 1) * past) / period
}

fn hash(number: u32) -> u32 {
    let mixed = number.wrapping_add(7).wrapping_mul(0x9E37_79B1);
    (mixed ^ mixed >> 15).wrapping_mul(0x85EB_CA6B) >> 12
}
