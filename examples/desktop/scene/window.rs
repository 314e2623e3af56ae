//! A window: a frame with round corners and a soft shadow, a title, and its contents.

use super::shell::Shell;
use alloc::{boxed::Box, vec::Vec};
use chips_vga::framebuffer::{Framebuffer, RgbImage};
use chips_vga::graphics::{Point, Rect};
use chips_vga::{color::Rgb8, font::SMOOTH_9X20, units::Size};

pub const BODY: Rgb8 = Rgb8::hex(0x1B1C2B);
pub const TEXT: Rgb8 = Rgb8::hex(0xD5D9F0);
const TITLE_BAR: Rgb8 = Rgb8::hex(0x2C2E45);
const EDGE: Rgb8 = Rgb8::hex(0x565A82);

const TITLE_HEIGHT: i32 = 32;
/// Between the frame and the contents.
const PADDING: i32 = 14;
const RADIUS: i32 = 10;
/// How far the shadow reaches, and how far it is moved down.
const SHADOW: i32 = 22;
const SHADOW_DROP: i32 = 6;
const MARGIN: i32 = SHADOW + SHADOW_DROP;
/// Distances are computed in this fraction of a pixel.
pub const SUBPIXELS: i32 = 16;

pub enum Contents {
    Picture(Box<Framebuffer<'static>>),
    Shell(Box<Shell>),
}

impl Contents {
    fn framebuffer(&self) -> &Framebuffer<'static> {
        match self {
            Self::Picture(picture) => picture,
            Self::Shell(shell) => shell.framebuffer(),
        }
    }
}

pub struct Window {
    title: &'static str,
    /// The frame, without its shadow.
    place: Rect,
    /// Red, green, blue and alpha for each pixel of the [extent](Self::extent).
    frame: Vec<[u8; 4]>,
    contents: Contents,
}

impl Window {
    pub fn new(title: &'static str, corner: Point, contents: Contents) -> Self {
        let inside = contents.framebuffer().size();
        let width = i32::from(inside.width) + 2 * PADDING;
        let height = i32::from(inside.height) + 2 * PADDING + TITLE_HEIGHT;
        let mut frame = Vec::with_capacity(((width + 2 * MARGIN) * (height + 2 * MARGIN)) as usize);
        for y in -MARGIN..height + MARGIN {
            frame.extend((-MARGIN..width + MARGIN).map(|x| frame_pixel(x, y, width, height)));
        }
        let place = Rect::new(corner.x, corner.y, width as u32, height as u32);
        Self { title, place, frame, contents }
    }

    /// All that the window draws on, its shadow included.
    pub fn extent(&self) -> Rect {
        let Rect { x, y, width, height } = self.place;
        Rect::new(x - MARGIN, y - MARGIN, width + 2 * MARGIN as u32, height + 2 * MARGIN as u32)
    }

    pub fn contains(&self, point: Point) -> bool {
        let Rect { x, y, width, height } = self.place;
        (x..x + width as i32).contains(&point.x) && (y..y + height as i32).contains(&point.y)
    }

    pub fn move_by(&mut self, right: i32, down: i32) {
        self.place.x += right;
        self.place.y += down;
    }

    /// Types a character if this is the terminal, and returns what has changed.
    pub fn type_in(&mut self, character: char) -> Option<Rect> {
        let Contents::Shell(shell) = &mut self.contents else { return None };
        shell.type_in(character);
        Some(Rect::at(self.inside(), self.contents.framebuffer().size()))
    }

    /// The top left corner of the contents.
    fn inside(&self) -> Point {
        Point::new(self.place.x + PADDING, self.place.y + TITLE_HEIGHT + PADDING)
    }

    pub fn draw(&self, screen: &mut Framebuffer<'_>) {
        let Rect { x, y, width, height } = self.extent();
        let size = Size::new(width as u16, height as u16);
        let frame = RgbImage::with_alpha(size, self.frame.as_flattened());
        screen.image(
            Point::new(x, y),
            &frame.expect("the frame has a pixel for each of the extent's"),
        );

        let title_width = self.title.len() as i32 * i32::from(SMOOTH_9X20.width());
        let left = self.place.x + (self.place.width as i32 - title_width) / 2;
        screen.text(Point::new(left, self.place.y + 6), &SMOOTH_9X20, self.title, TEXT, None);

        let contents = self.contents.framebuffer();
        screen.copy_from(contents, contents.bounds(), self.inside());
    }
}

/// A pixel of the frame of a window of this size, counted from the frame's corner.
fn frame_pixel(x: i32, y: i32, width: i32, height: i32) -> [u8; 4] {
    // How far a pixel lies outside the rounded rectangle.
    let outside = |y: i32| {
        let across = (RADIUS - x).max(x - (width - 1 - RADIUS)).max(0);
        let down = (RADIUS - y).max(y - (height - 1 - RADIUS)).max(0);
        distance(across, down) - RADIUS * SUBPIXELS
    };
    let mut color = if y < TITLE_HEIGHT { TITLE_BAR } else { BODY };
    if y < TITLE_HEIGHT && x < 80 {
        for (light, center) in [0xFF6B6B, 0xFFC857, 0x5FD38D].into_iter().zip([20, 40, 60]) {
            let beyond = distance(x - center, y - TITLE_HEIGHT / 2) - 5 * SUBPIXELS;
            color = Rgb8::hex(light).over(color, coverage(beyond));
        }
    }
    let beyond = outside(y);
    if beyond <= -SUBPIXELS {
        return [color.red, color.green, color.blue, u8::MAX];
    }
    let color = color.over(EDGE, coverage(beyond + SUBPIXELS));
    let nearness = (SHADOW * SUBPIXELS - outside(y - SHADOW_DROP).max(0)).max(0);
    let shadow = (110 * nearness * nearness / (SHADOW * SUBPIXELS).pow(2)) as u8;
    let Rgb8 { red, green, blue } = color.over(Rgb8::BLACK, coverage(beyond));
    [red, green, blue, shadow.max(coverage(beyond))]
}

/// The length of a vector, in subpixels.
pub fn distance(x: i32, y: i32) -> i32 {
    match (x, y) {
        (0, only) | (only, 0) => only.abs() * SUBPIXELS,
        _ => ((x * x + y * y) * SUBPIXELS * SUBPIXELS).isqrt(),
    }
}

/// How much of a pixel a shape covers, if the pixel lies `beyond` its edge by so many subpixels.
pub fn coverage(beyond: i32) -> u8 {
    (255 - beyond.clamp(0, SUBPIXELS) * 255 / SUBPIXELS) as u8
}
