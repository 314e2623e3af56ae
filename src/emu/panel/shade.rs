//! From the 82C411's six bits for each colour to the few levels of a panel.
//!
//! The top bits of a colour choose a *step*. Dither raises some pixels of each 2x2 cell by one
//! step, according to the next two bits. The panel shows a step with its own levels (PWM), and
//! by switching between two neighbouring levels from frame to frame (FRC).
//!
//! The datasheet gives the number of shades and what each control is for, but the patterns are
//! proprietary. Ours have the right average, and follow the same controls.

use super::registers::Registers;
use crate::{color::Rgb8, frame::Pixel, units::Size};

/// The order in which the pixels of a 2x2 cell are raised.
const DITHER_ORDER: [[u8; 2]; 2] = [[0, 2], [3, 1]];

/// The levels that the registers ask for.
#[derive(Clone, Copy)]
pub(super) struct Depth {
    /// The panel's own levels for each colour: 2, 4, 8 or 16.
    pub(super) native: u8,
    /// The levels with frame rate control: 2, 3, 4, 8 or 16.
    pub(super) simulated: u8,
    pub(super) dither: bool,
}

impl Depth {
    pub(super) fn new(xr: Registers<'_>, has_256_colors: bool) -> Self {
        let native = match xr.pair(0x50, 2) {
            0b00 => 2,
            0b01 => 4,
            0b10 => 16,
            _ => 8,
        };
        let simulated = match (native, xr.pair(0x50, 0)) {
            (_, 0b00) => native,
            (2, 0b01) => 4,
            (2, 0b11) => 3,
            // PWM and FRC together reach 4096 colours, and no more.
            _ => 16,
        };
        let dither = xr.bit(0x6D, 7) || xr.bit(0x6D, 6) && has_256_colors;
        Self { native, simulated, dither }
    }

    /// The shades of each colour that the eye can tell apart.
    pub(super) fn shades(self) -> u8 {
        if self.dither { self.top() * 4 + 1 } else { self.simulated }
    }

    /// The highest step.
    fn top(self) -> u8 {
        self.simulated - 1
    }

    /// The step of a six-bit `value`, at the place `order` in the dither cell.
    fn step(self, value: u8, order: u8) -> u8 {
        let bits = self.simulated.next_power_of_two().trailing_zeros();
        let quarters = value >> (4 - bits);
        let raised = self.dither && order < quarters & 3;
        let code = ((quarters >> 2) + u8::from(raised)).min((1 << bits) - 1);
        // With three levels, the two middle codes are both half on.
        if self.simulated == 3 { code.div_ceil(2) } else { code }
    }
}

/// Turns lines of palette colours into what the panel shows.
pub(super) struct Shader {
    depth: Depth,
    inverted: bool,
    /// The frame's place in the cycle of FRC, or `None` for the average.
    frame: Option<u32>,
    /// The size of the FRC matrix, and the offset of the count from column to column and from
    /// row to row.
    matrix: (u32, u32),
    offsets: (u32, u32),
    pattern_b: bool,
    free_running: bool,
    dual: bool,
    size: Size,
}

impl Shader {
    pub(super) fn new(xr: Registers<'_>, depth: Depth, frame: Option<u64>) -> Self {
        Self {
            depth,
            inverted: xr.inverted(),
            frame: frame.map(|frame| (frame % u64::from(depth.top()).max(1)) as u32),
            matrix: if xr.bit(0x6D, 3) { (32, 16) } else { (31, 15) },
            offsets: (u32::from(xr.get(0x6E) & 0x0F), u32::from(xr.get(0x6E) >> 4)),
            pattern_b: xr.bit(0x6D, 4),
            free_running: xr.bit(0x6D, 5),
            dual: xr.dual(),
            size: xr.size(),
        }
    }

    /// Shades row `y` in place.
    pub(super) fn shade(&self, y: u16, row: &mut [Pixel]) {
        let [even, odd] = DITHER_ORDER;
        let orders = if y.is_multiple_of(2) { even } else { odd };
        let turn = self.turn(y);
        for ((x, pixel), order) in (0..).zip(row).zip(orders.into_iter().cycle()) {
            let [red, green, blue] = pixel.rgb().to_rgb6().channels().map(|value| {
                let level = match self.frame {
                    Some(frame) => self.instant(self.depth.step(value, order), frame, x, turn),
                    None => self.average(value),
                };
                if self.inverted { !level } else { level }
            });
            *pixel = Pixel::new(Rgb8::new(red, green, blue));
        }
    }

    /// The place of row `y` in the order of sending. A dual panel gets a line of its upper
    /// half, then one of its lower half.
    fn turn(&self, y: u16) -> u32 {
        let (y, half) = (u32::from(y), u32::from(self.size.height.div_ceil(2)));
        match y.checked_sub(half) {
            _ if !self.dual => y,
            Some(lower) => lower * 2 + 1,
            None => y * 2,
        }
    }

    fn average(&self, value: u8) -> u8 {
        let sum = (0..4).map(|order| u32::from(self.depth.step(value, order))).sum();
        brightness(sum, u32::from(self.depth.top()) * 4)
    }

    fn instant(&self, step: u8, frame: u32, x: u32, turn: u32) -> u8 {
        // FRC repeats after as many frames as there are steps above black.
        let cycle = u32::from(self.depth.top()).max(1);
        let top_level = u32::from(self.depth.native - 1);
        let scaled = u32::from(step) * top_level;
        let (level, frames_raised) = (scaled / cycle, scaled % cycle);
        if frames_raised == 0 {
            return brightness(level, top_level);
        }
        // A free-running counter takes up each row where it left the one before.
        let (column, row) = match self.free_running {
            true => (x + turn * u32::from(self.size.width), turn),
            false => (x, turn % self.matrix.1.max(1)),
        };
        let offset = column % self.matrix.0.max(1) * self.offsets.0 + row * self.offsets.1;
        let count = (frame + offset) % cycle;
        let count = if self.pattern_b { cycle - 1 - count } else { count };
        // True for `frames_raised` counts of the cycle, evenly spread.
        let raised = count * frames_raised % cycle < frames_raised;
        brightness(level + u32::from(raised), top_level)
    }
}

/// `level` out of `top`, on a scale of 0 to 255.
fn brightness(level: u32, top: u32) -> u8 {
    ((level * 255 + top / 2) / top.max(1)) as u8
}
