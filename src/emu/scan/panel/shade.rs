//! Reduces the 82C411 palette's six bits for each colour channel to the few levels of a panel.
//!
//! The top bits of a colour choose a *step*. Dither raises some pixels of each 2x2 cell by one
//! step, according to the next two bits. The panel shows a step with its own levels (pulse width
//! modulation, PWM), and by switching between two neighbouring levels from frame to frame (frame
//! rate control, FRC).
//!
//! The datasheet gives the number of shades and what each control is for, but the patterns are
//! proprietary. Ours have the right average, and follow the same controls.

use crate::{
    color::Rgb8,
    emu::{chips::flat_panel::FlatPanel, scan::fetch::Content},
    frame::Pixel,
};
use core::num::NonZero;

/// The order in which the pixels of a 2x2 cell are raised.
const DITHER_ORDER: [[u8; 2]; 2] = [[0, 2], [3, 1]];

/// The colour depth that the registers select.
#[derive(Clone, Copy)]
pub(super) struct Depth {
    /// The panel's own levels for each colour: 2, 4, 8 or 16.
    pub(super) native: u8,
    /// The levels with frame rate control: 2, 3, 4, 8 or 16.
    pub(super) simulated: u8,
    pub(super) dither: bool,
}

impl Depth {
    /// Datasheet: "Panel Format Register (XR50)" and "FRC and Palette Control Register (XR6D)".
    pub(super) fn new(panel: FlatPanel<'_>, content: Content) -> Self {
        let native = match panel.pwm_code() {
            0b00 => 2,
            0b01 => 4,
            0b10 => 16,
            _ => 8,
        };
        let simulated = match (native, panel.frc_code()) {
            (_, 0b00) => native,
            (2, 0b01) => 4,
            (2, 0b11) => 3,
            // PWM and FRC together reach 4096 colours, and no more.
            _ => 16,
        };
        let dither =
            panel.dithers_always() || panel.dithers_256_colors() && content.has_256_colors();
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

    /// FRC repeats after as many frames as there are steps above black.
    fn cycle(self) -> NonZero<u32> {
        NonZero::new(self.top().into()).unwrap_or(NonZero::<u32>::MIN)
    }

    /// The step of a six-bit `value`. `order` is the pixel's entry in [`DITHER_ORDER`].
    fn step(self, value: u8, order: u8) -> u8 {
        let bits = self.simulated.next_power_of_two().trailing_zeros();
        let quarters = value >> (4 - bits);
        let raised = self.dither && order < quarters & 3;
        let code = ((quarters >> 2) + u8::from(raised)).min((1 << bits) - 1);
        // With three levels, the two middle codes are both half on.
        if self.simulated == 3 { code.div_ceil(2) } else { code }
    }
}

/// How the panel shows one step.
#[derive(Clone, Copy, Default)]
struct FrcPattern {
    low: u8,
    high: u8,
    /// A bit for each count of the FRC cycle that shows `high`.
    raised: u16,
}

impl FrcPattern {
    fn new(step: u8, depth: Depth, pattern_b: bool) -> Self {
        let (cycle, top_level) = (depth.cycle(), u32::from(depth.native - 1));
        let scaled = u32::from(step) * top_level;
        let (level, frames) = (scaled / cycle, scaled % cycle);
        // Selects `frames` evenly spread counts of the cycle.
        let counts = (0..cycle.get()).filter(|count| count * frames % cycle.get() < frames);
        Self {
            low: brightness(level, top_level),
            high: brightness((level + 1).min(top_level), top_level),
            raised: counts.map(|n| 1 << if pattern_b { cycle.get() - 1 - n } else { n }).sum(),
        }
    }
}

/// Turns lines of palette colours into what the panel shows.
pub(super) struct Shader<'a> {
    panel: FlatPanel<'a>,
    depth: Depth,
    /// The frame's place in the cycle of FRC, or `None` for the average.
    frame: Option<u32>,
    steps: [FrcPattern; 16],
}

impl<'a> Shader<'a> {
    pub(super) fn new(panel: FlatPanel<'a>, depth: Depth, frame: Option<u64>) -> Self {
        Self {
            panel,
            depth,
            frame: frame.map(|frame| (frame % NonZero::<u64>::from(depth.cycle())) as u32),
            steps: core::array::from_fn(|step| {
                FrcPattern::new(step as u8, depth, panel.frc_pattern_b())
            }),
        }
    }

    /// Shades row `y` in place.
    pub(super) fn shade(&self, y: u16, row: &mut [Pixel]) {
        let polarity = if self.panel.inverted() { 0xFF } else { 0 };
        let Some(frame) = self.frame else {
            return row
                .iter_mut()
                .for_each(|pixel| recolor(pixel, |value| self.average(value) ^ polarity));
        };
        let [even, odd] = DITHER_ORDER;
        let orders = if y.is_multiple_of(2) { even } else { odd }.into_iter().cycle();
        for ((pixel, order), count) in row.iter_mut().zip(orders).zip(self.counts(frame, y)) {
            recolor(pixel, |value| {
                let step = usize::from(self.depth.step(value, order));
                let step = self.steps.get(step).copied().unwrap_or_default();
                polarity ^ if step.raised >> count & 1 != 0 { step.high } else { step.low }
            });
        }
    }

    /// The position in the FRC cycle of each pixel of row `y`. It grows by XR6E's N for each
    /// column, and by its M for each row.
    fn counts(&self, frame: u32, y: u16) -> impl Iterator<Item = u32> {
        let (panel, cycle, transmit_order) =
            (self.panel, self.depth.cycle(), self.transmit_order(y));
        let (n, m) = (u32::from(panel.frc_column_step()), u32::from(panel.frc_row_step()));
        let (columns, row) = if panel.large_frc_matrix() {
            (32, transmit_order % 16)
        } else {
            (31, transmit_order % 15)
        };
        // A free-running counter continues from where the previous row ended.
        let (first, row) = match panel.frc_runs_free() {
            true => (transmit_order * u32::from(panel.size().width) % columns, transmit_order),
            false => (0, row),
        };
        // A cycle of two frames would otherwise fall in step with the dither.
        let slip = if cycle.get() == 2 { u32::from(y / 2) } else { 0 };
        let start = frame + row * m + slip;
        (first..columns).chain((0..columns).cycle()).map(move |at| (start + at * n) % cycle)
    }

    /// The position of row `y` in the order of transmission. A dual panel alternates between lines
    /// of its upper and lower halves.
    fn transmit_order(&self, y: u16) -> u32 {
        let (y, half) = (u32::from(y), u32::from(self.panel.size().height.div_ceil(2)));
        match y.checked_sub(half) {
            _ if !self.panel.dual() => y,
            Some(lower) => lower * 2 + 1,
            None => y * 2,
        }
    }

    /// The brightness of a six-bit `value`, averaged over time and over the dither cell.
    fn average(&self, value: u8) -> u8 {
        let sum = (0..4).map(|order| u32::from(self.depth.step(value, order))).sum();
        brightness(sum, u32::from(self.depth.top()) * 4)
    }
}

/// Maps each 6-bit channel of a pixel through `level`.
fn recolor(pixel: &mut Pixel, level: impl Fn(u8) -> u8) {
    let [red, green, blue] = pixel.rgb().to_rgb6().channels();
    *pixel = Pixel::new(Rgb8::new(level(red), level(green), level(blue)));
}

/// `level` out of `top`, on a scale of 0 to 255.
fn brightness(level: u32, top: u32) -> u8 {
    ((level * 255 + top / 2) / top.max(1)) as u8
}
