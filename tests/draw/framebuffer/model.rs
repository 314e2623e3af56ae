//! What drawing should do to the bytes of a framebuffer, a pixel at a time, with none of the
//! library's code.

use crate::common::pixels::{self, Layout};
use chips_vga::framebuffer::Rotation;
use chips_vga::graphics::{Point, Rect};
use chips_vga::{color::Rgb8, units::Size};

pub const ROTATIONS: [Rotation; 4] =
    [Rotation::None, Rotation::By90, Rotation::By180, Rotation::By270];

#[derive(Clone)]
pub struct Model {
    pub bytes: Vec<u8>,
    /// The size in memory.
    pub size: Size,
    pub stride: usize,
    pub layout: Layout,
    pub rotation: Rotation,
    /// The part of the turned picture that coordinates count from.
    pub part: Rect,
    pub clip: Option<Rect>,
}

pub fn contains(rect: Rect, x: i64, y: i64) -> bool {
    let within = |at: i64, start: i32, len: u32| (0..len.into()).contains(&(at - i64::from(start)));
    within(x, rect.x, rect.width) && within(y, rect.y, rect.height)
}

impl Model {
    fn offset(&self, x: i64, y: i64) -> Option<usize> {
        let (x, y) = (x + i64::from(self.part.x), y + i64::from(self.part.y));
        let (right, bottom) = (i64::from(self.size.width) - 1, i64::from(self.size.height) - 1);
        let (column, row) = match self.rotation {
            Rotation::None => (x, y),
            Rotation::By90 => (right - y, x),
            Rotation::By180 => (right - x, bottom - y),
            Rotation::By270 => (y, bottom - x),
        };
        contains(self.part, x, y)
            .then(|| row as usize * self.stride + column as usize * self.layout.bytes())
    }

    pub fn get(&self, x: i64, y: i64) -> Option<u32> {
        let bytes = &self.bytes[self.offset(x, y)?..][..self.layout.bytes()];
        Some(bytes.iter().rfold(0, |pixel, &byte| pixel << 8 | u32::from(byte)))
    }

    pub fn set(&mut self, x: i64, y: i64, pixel: u32) {
        if let Some(at) =
            self.offset(x, y).filter(|_| self.clip.is_none_or(|clip| contains(clip, x, y)))
        {
            let len = self.layout.bytes();
            self.bytes[at..][..len].copy_from_slice(&pixel.to_le_bytes()[..len]);
        }
    }

    /// Calls `color` with the column and row within `rect` of each pixel there, and lays its result
    /// over that pixel.
    pub fn paint(&mut self, rect: Rect, color: impl Fn(i64, i64) -> (Rgb8, u8)) {
        for (x, y) in self.points().filter(|&(x, y)| contains(rect, x, y)) {
            let (color, alpha) = color(x - i64::from(rect.x), y - i64::from(rect.y));
            if alpha > 0 {
                let under = self.layout.decode(self.get(x, y).unwrap());
                self.set(x, y, self.layout.encode(mix(color, under, alpha)));
            }
        }
    }

    pub fn points(&self) -> impl Iterator<Item = (i64, i64)> + use<> {
        let Rect { width, height, .. } = self.part;
        (0..height.into()).flat_map(move |y| (0..width.into()).map(move |x| (x, y)))
    }

    pub fn line(&mut self, start: Point, end: Point, color: Rgb8) {
        for (x, y) in pixels::line(start, end, self.part.width.max(self.part.height).into()) {
            self.set(x, y, self.layout.encode(color));
        }
    }

    pub fn copy_from(&mut self, source: &Self, from: Rect, to: Point) {
        for (x, y) in source.points().filter(|&(x, y)| contains(from, x, y)) {
            let mut pixel = source.get(x, y).unwrap();
            if source.layout != self.layout {
                pixel = self.layout.encode(source.layout.decode(pixel));
            }
            let moved = |at: i64, from: i32, to: i32| at - i64::from(from) + i64::from(to);
            self.set(moved(x, from.x, to.x), moved(y, from.y, to.y), pixel);
        }
    }
}

pub fn mix(over: Rgb8, under: Rgb8, alpha: u8) -> Rgb8 {
    let share = f64::from(alpha) / 255.0;
    let level = |over: u8, under: u8| {
        (f64::from(over) * share + f64::from(under) * (1.0 - share)).round() as u8
    };
    Rgb8::new(
        level(over.red, under.red),
        level(over.green, under.green),
        level(over.blue, under.blue),
    )
}
