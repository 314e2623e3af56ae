//! Colours, lines and the formats of a framebuffer, worked out with none of the library's code.

use chips_vga::{color::Rgb8, framebuffer::PixelFormat, graphics::Point};

/// The 16 standard colours as RRGGBB, from IBM's table.
pub const STANDARD_COLORS: [u32; 16] = [
    0x000000, 0x0000AA, 0x00AA00, 0x00AAAA, 0xAA0000, 0xAA00AA, 0xAA5500, 0xAAAAAA, 0x555555,
    0x5555FF, 0x55FF55, 0x55FFFF, 0xFF5555, 0xFF55FF, 0xFFFF55, 0xFFFFFF,
];

/// The pixels of a line, as far as they are from 0 to `limit` along its longer axis. At each step
/// along that axis it has the nearest pixel, or of two the one nearer to its start.
pub fn line(start: Point, end: Point, limit: i64) -> impl Iterator<Item = (i64, i64)> {
    let delta = |a: i32, b: i32| i128::from(b) - i128::from(a);
    let (dx, dy) = (delta(start.x, end.x), delta(start.y, end.y));
    let steep = dy.abs() >= dx.abs();
    let (along, across, run, rise) =
        if steep { (start.y, start.x, dy, dx) } else { (start.x, start.y, dx, dy) };
    (0..limit).filter_map(move |at| {
        let steps = (i128::from(at) - i128::from(along)) * if run < 0 { -1 } else { 1 };
        let risen = (2 * steps * rise.abs() + run.abs() - 1).checked_div(2 * run.abs());
        let other = (i128::from(across) + risen.unwrap_or(0) * rise.signum()) as i64;
        (0..=run.abs()).contains(&steps).then_some(if steep { (other, at) } else { (at, other) })
    })
}

/// The bits in a pixel, and the masks of red, green and blue.
#[derive(Clone, Copy, Debug, PartialEq)]
pub struct Layout(u8, [u32; 3]);

pub const BGR32: Layout = Layout(32, [0xFF_0000, 0xFF00, 0xFF]);
pub const RGB32: Layout = Layout(32, [0xFF, 0xFF00, 0xFF_0000]);
pub const BGR24: Layout = Layout(24, [0xFF_0000, 0xFF00, 0xFF]);
pub const RGB24: Layout = Layout(24, [0xFF, 0xFF00, 0xFF_0000]);
pub const RGB565: Layout = Layout(16, [0xF800, 0x7E0, 0x1F]);
pub const BGR565: Layout = Layout(16, [0x1F, 0x7E0, 0xF800]);
pub const RGB555: Layout = Layout(15, [0x7C00, 0x3E0, 0x1F]);
pub const TEN_BITS: Layout = Layout(32, [0x3FF0_0000, 0xF_FC00, 0x3FF]);
const IN_HIGH_BYTES: Layout = Layout(32, [0xFF00_0000, 0xFF_0000, 0xFF00]);
const WITH_GAPS: Layout = Layout(16, [0x3, 0x1C, 0x8000]);

pub const LAYOUTS: [Layout; 9] =
    [BGR32, RGB32, TEN_BITS, IN_HIGH_BYTES, BGR24, RGB24, RGB565, WITH_GAPS, RGB555];

/// The top `to` bits of `value`'s `from` bits, repeated without end.
fn resize(value: u32, from: u32, to: u32) -> u32 {
    (0..to).fold(0, |bits, at| bits << 1 | value >> (from - 1 - at % from) & 1)
}

impl Layout {
    pub fn format(self) -> PixelFormat {
        PixelFormat::from_masks(self.0, self.1[0], self.1[1], self.1[2]).unwrap()
    }

    pub fn bytes(self) -> usize {
        self.0.div_ceil(8).into()
    }

    pub fn encode(self, Rgb8 { red, green, blue }: Rgb8) -> u32 {
        let channel = |(level, mask): (u8, u32)| {
            resize(level.into(), 8, mask.count_ones()) << mask.trailing_zeros()
        };
        [red, green, blue].into_iter().zip(self.1).map(channel).sum()
    }

    pub fn bytes_of(self, color: Rgb8) -> Vec<u8> {
        self.encode(color).to_le_bytes()[..self.bytes()].into()
    }

    pub fn decode(self, pixel: u32) -> Rgb8 {
        let [red, green, blue] = self.1.map(|mask| {
            resize((pixel & mask) >> mask.trailing_zeros(), mask.count_ones(), 8) as u8
        });
        Rgb8::new(red, green, blue)
    }
}
