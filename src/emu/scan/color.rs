//! Turns pixel values into colours, through the attribute controller's palette, the DAC and the
//! monitor. It also handles blinking.

use super::{fetch::Content, legacy::LegacyMode, raster::Raster};
use crate::{
    board::Signal,
    color::Rgb8,
    emu::{
        blocks::fields::bit, chips::overrides::BlinkRate, state::CardState, variant::quirk::Quirk,
    },
    frame::Pixel,
};

/// The colour of each pixel value. With four bits a pixel, only the first 16 count.
pub type Colors = [Pixel; 256];

/// The identity table: rendering with it gives pixel values instead of colours.
#[allow(clippy::indexing_slicing, reason = "evaluated at compile time")]
pub static IDENTITY_COLORS: Colors = {
    let mut colors = [Pixel(0); 256];
    let mut value = 0;
    while value < colors.len() {
        colors[value] = Pixel(value as u32);
        value += 1;
    }
    colors
};

/// The bit numbers of the attribute controller's outputs, named as a TTL monitor uses them.
pub mod pin {
    pub const BLUE: u8 = 0;
    pub const GREEN: u8 = 1;
    pub const RED: u8 = 2;
    pub const SECONDARY_BLUE: u8 = 3;
    pub const SECONDARY_GREEN: u8 = 4;
    pub const SECONDARY_RED: u8 = 5;
    pub const MONO_VIDEO: u8 = SECONDARY_BLUE;
    pub const INTENSITY: u8 = SECONDARY_GREEN;
    /// Outputs 6 and 7 reach only a DAC, and not a TTL monitor.
    pub const P6: u8 = 6;
    pub const P7: u8 = 7;
}

/// Looks up a table entry. The index wraps, so there is no bounds check.
#[inline]
#[expect(clippy::indexing_slicing, reason = "the index is reduced to the table's length")]
pub fn lookup<T: Copy, const N: usize>(table: &[T; N], index: u8) -> T {
    table[usize::from(index) % N]
}

/// Whether the cursor and blinking text are currently visible.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct BlinkPhase {
    pub cursor: bool,
    pub text: bool,
}

impl BlinkPhase {
    pub const VISIBLE: Self = Self { cursor: true, text: true };

    /// `frame` is the frame's number, or `None` for a still picture.
    pub fn of(state: &CardState, raster: &Raster, frame: Option<u64>) -> Self {
        let Some(frame) = frame else { return Self::VISIBLE };
        let programmed = state.logic().blink_rate(&state.regs);
        let counted = frame.wrapping_sub(state.regs.attributes.blink_origin.into());
        let counted = if programmed.held { 0 } else { counted };
        let step = |rate: BlinkRate| counted.checked_div(rate.frames_per_step.into()).unwrap_or(0);
        // Graphics blink at the standard rate on every chip.
        let rate = if raster.content.is_text() { programmed } else { BlinkRate::default() };
        Self {
            cursor: step(programmed).is_multiple_of(2),
            text: step(rate) % 4 < rate.steps_shown.into(),
        }
    }
}

/// The attribute controller's output for a pixel value.
pub fn attribute_output(state: &CardState, content: Content, phase: BlinkPhase, value: u8) -> u8 {
    let legacy = LegacyMode::of(state);
    let output = |nibble| nibble_output(state, legacy, content, phase, nibble);
    if content.has_256_colors() { joined(output(value >> 4), output(value)) } else { output(value) }
}

/// Joins two nibbles. With 256 colours, each passes through the palette separately.
#[inline]
fn joined(high: u8, low: u8) -> u8 {
    high << 4 | low & 0x0F
}

/// The output for a 4-bit value. Datasheet: "Attribute Controller Mode Control Register (AR10)".
#[inline]
fn nibble_output(
    state: &CardState,
    legacy: Option<LegacyMode>,
    content: Content,
    phase: BlinkPhase,
    value: u8,
) -> u8 {
    if let Some(output) = legacy.and_then(|legacy| legacy.output(state, value)) {
        return output;
    }
    let attributes = &state.regs.attributes;
    let enabled = attributes.plane_enable();
    let mut value = value & enabled;
    if content.has_256_colors() {
        return attributes.palette(value);
    }
    if attributes.blink() && !content.is_text() {
        value = blinked(state, value, phase);
    }
    let low = match attributes.select_bits_5_4() {
        true => joined(attributes.color_select_low(), attributes.palette(value)),
        false => attributes.palette(value),
    };
    low | attributes.color_select_high() << 6
}

/// Applies blinking in graphics modes, which switches between the two halves of the palette. Only
/// the 82C435's datasheet describes this. The other chips do what IBM's palette for mode 0Fh and
/// Lotus 1-2-3's WYSIWYG display need.
fn blinked(state: &CardState, value: u8, phase: BlinkPhase) -> u8 {
    const UPPER_HALF: u8 = 1 << 3;
    let inverts =
        state.has(Quirk::BlinkInverts) || state.logic().blink_rate(&state.regs).inverts_graphics;
    let has_plane_3 = state.regs.attributes.plane_enable() & UPPER_HALF != 0;
    let is_steady = !inverts && has_plane_3 && value & UPPER_HALF == 0;
    match (is_steady, phase.text) {
        (true, _) => value | UPPER_HALF,
        (false, true) => value,
        (false, false) => value ^ UPPER_HALF,
    }
}

/// What the monitor shows for an output of the attribute controller.
#[inline]
pub fn monitor_color(state: &CardState, output: u8) -> Pixel {
    if state.is_ttl() {
        return Pixel::new(ttl_color(state, output));
    }
    let color = state.dac.look_up(output);
    match state.board.monitor.signal {
        Signal::AnalogMono => {
            let level = color.rgb().green;
            Pixel::new(Rgb8::new(level, level, level))
        }
        _ => color,
    }
}

/// The colour that a TTL monitor shows for the levels of its six inputs.
fn ttl_color(state: &CardState, output: u8) -> Rgb8 {
    use pin::*;
    const PRIMARY: u8 = 0xAA;
    const SECONDARY: u8 = 0x55;
    let gun = |primary, secondary| {
        let level = |pin, weight| if bit(output, pin) { weight } else { 0 };
        level(primary, PRIMARY) + level(secondary, SECONDARY)
    };
    let has_64_colors = match state.board.monitor.signal {
        Signal::TtlMono | Signal::AnalogMono => {
            let level = gun(MONO_VIDEO, INTENSITY);
            return Rgb8::new(level, level, level);
        }
        Signal::TtlColor => false,
        // Negative vertical sync switches an EGA monitor to 350 lines and 64 colours.
        Signal::TtlEnhanced | Signal::Analog => state.regs.misc.vsync_negative(),
    };
    if has_64_colors {
        let (red, green) = (gun(RED, SECONDARY_RED), gun(GREEN, SECONDARY_GREEN));
        return Rgb8::new(red, green, gun(BLUE, SECONDARY_BLUE));
    }
    match [RED, GREEN, BLUE].map(|primary| gun(primary, INTENSITY)) {
        // The monitor, not the card, turns dark yellow into brown.
        [PRIMARY, PRIMARY, 0] => Rgb8::new(PRIMARY, SECONDARY, 0),
        [red, green, blue] => Rgb8::new(red, green, blue),
    }
}

/// Fills `colors` for each pixel value. `color_of` converts an attribute controller output.
pub fn fill_colors(
    colors: &mut Colors,
    state: &CardState,
    content: Content,
    phase: BlinkPhase,
    color_of: impl Fn(u8) -> Pixel,
) {
    let legacy = LegacyMode::of(state);
    let outputs: [u8; 16] =
        core::array::from_fn(|value| nibble_output(state, legacy, content, phase, value as u8));
    let count = if content.has_256_colors() { 256 } else { 16 };
    for (color, value) in colors.iter_mut().zip(0..=255).take(count) {
        let (high, low) = (lookup(&outputs, value >> 4), lookup(&outputs, value));
        *color = color_of(if content.has_256_colors() { joined(high, low) } else { low });
    }
}
