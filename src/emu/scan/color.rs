//! From pixel values to colours: the attribute palette, the DAC and the monitor.

use super::{fetch::Content, legacy::LegacyMode, raster::Raster};
use crate::{
    board::Signal,
    color::Rgb8,
    emu::{
        blocks::fields::bit, chips::requests::BlinkRate, circuit::Circuit, variant::quirk::Quirk,
    },
    frame::Pixel,
};

/// The colour of each pixel value. With four bits a pixel, only the first 16 count.
pub type Colors = [Pixel; 256];

/// Leaves the pixel values themselves in a line.
pub static VALUES: Colors = {
    let mut colors = [Pixel(0); 256];
    let (mut rest, mut value): (&mut [_], u32) = (&mut colors, 0);
    while let [color, tail @ ..] = rest {
        (*color, rest, value) = (Pixel(value), tail, value + 1);
    }
    colors
};

/// The attribute controller's outputs, as a TTL monitor takes them.
pub mod pin {
    pub const BLUE: u8 = 0;
    pub const GREEN: u8 = 1;
    pub const RED: u8 = 2;
    pub const SECONDARY_BLUE: u8 = 3;
    pub const SECONDARY_GREEN: u8 = 4;
    pub const SECONDARY_RED: u8 = 5;
    pub const MONO_VIDEO: u8 = SECONDARY_BLUE;
    pub const INTENSITY: u8 = SECONDARY_GREEN;
    /// These two only reach a DAC.
    pub const P6: u8 = 6;
    pub const P7: u8 = 7;
}

/// A table's entry. The index wraps, so no bounds check is left.
#[inline(always)]
#[expect(clippy::indexing_slicing, reason = "the index is reduced to the table's length")]
pub fn pick<T: Copy, const N: usize>(table: &[T; N], index: u8) -> T {
    table[usize::from(index) % N]
}

/// Which of the things that blink are showing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Phase {
    pub cursor: bool,
    pub text: bool,
}

impl Phase {
    pub const VISIBLE: Self = Self { cursor: true, text: true };

    /// `frame` is the frame's number, or `None` for a still picture.
    pub fn of(circuit: &Circuit, raster: &Raster, frame: Option<u64>) -> Self {
        let Some(frame) = frame else { return Self::VISIBLE };
        let programmed = circuit.logic().blink_rate(&circuit.regs);
        let counted = frame.wrapping_sub(circuit.regs.attributes.blink_origin.into());
        let counted = if programmed.held { 0 } else { counted };
        let step = |rate: BlinkRate| counted.checked_div(rate.frames_a_step.into()).unwrap_or(0);
        // Graphics blink at the standard rate on every chip.
        let rate = if raster.content.is_text() { programmed } else { BlinkRate::default() };
        Self {
            cursor: step(programmed).is_multiple_of(2),
            text: step(rate) % 4 < rate.steps_shown.into(),
        }
    }
}

/// What the attribute controller puts out for each pixel value of four bits.
pub fn attribute_outputs(circuit: &Circuit, content: Content, phase: Phase) -> [u8; 16] {
    let legacy = LegacyMode::of(circuit);
    core::array::from_fn(|value| nibble_output(circuit, legacy, content, phase, value as u8))
}

/// The output for any pixel value, given those for the first 16.
#[inline(always)]
pub fn output_of(outputs: &[u8; 16], content: Content, value: u8) -> u8 {
    let low = pick(outputs, value);
    if content.has_256_colors() { joined(pick(outputs, value >> 4), low) } else { low }
}

/// What the attribute controller puts out for one pixel value.
pub fn attribute_output(circuit: &Circuit, content: Content, phase: Phase, value: u8) -> u8 {
    let legacy = LegacyMode::of(circuit);
    let output = |nibble| nibble_output(circuit, legacy, content, phase, nibble);
    if content.has_256_colors() { joined(output(value >> 4), output(value)) } else { output(value) }
}

/// With 256 colours, each nibble passes through the palette on its own.
#[inline(always)]
fn joined(high: u8, low: u8) -> u8 {
    high << 4 | low & 0x0F
}

/// "Attribute Controller Mode Control Register (AR10)".
#[inline]
fn nibble_output(
    circuit: &Circuit,
    legacy: Option<LegacyMode>,
    content: Content,
    phase: Phase,
    value: u8,
) -> u8 {
    if let Some(output) = legacy.and_then(|legacy| legacy.output(circuit, value)) {
        return output;
    }
    let attributes = &circuit.regs.attributes;
    let enabled = attributes.plane_enable();
    let mut value = value & enabled;
    if content.has_256_colors() {
        return attributes.palette(value);
    }
    if attributes.blink() && !content.is_text() {
        value = blinked(circuit, value, phase);
    }
    let low = match attributes.select_bits_5_4() {
        true => joined(attributes.color_select_low(), attributes.palette(value)),
        false => attributes.palette(value),
    };
    low | attributes.color_select_high() << 6
}

/// Graphics blink between the halves of the palette. Only the 82C435's datasheet says how. The
/// other cases are what IBM's palette for mode 0Fh and Lotus 1-2-3's WYSIWYG display need.
fn blinked(circuit: &Circuit, value: u8, phase: Phase) -> u8 {
    const UPPER_HALF: u8 = 1 << 3;
    let inverts = circuit.has(Quirk::BlinkInverts)
        || circuit.logic().blink_rate(&circuit.regs).inverts_graphics;
    let has_plane_3 = circuit.regs.attributes.plane_enable() & UPPER_HALF != 0;
    let is_steady = !inverts && has_plane_3 && value & UPPER_HALF == 0;
    match (is_steady, phase.text) {
        (true, _) => value | UPPER_HALF,
        (false, true) => value,
        (false, false) => value ^ UPPER_HALF,
    }
}

/// What the monitor shows for an output of the attribute controller.
#[inline]
pub fn shown(circuit: &Circuit, output: u8) -> Pixel {
    if circuit.is_ttl() {
        return Pixel::new(ttl_color(circuit, output));
    }
    let color = circuit.dac.look_up(output);
    match circuit.board.monitor.signal {
        Signal::AnalogMono => {
            let level = color.rgb().green;
            Pixel::new(Rgb8::new(level, level, level))
        }
        _ => color,
    }
}

/// How a TTL monitor reads its six pins.
fn ttl_color(circuit: &Circuit, output: u8) -> Rgb8 {
    use pin::*;
    const PRIMARY: u8 = 0xAA;
    const SECONDARY: u8 = 0x55;
    let gun = |primary, secondary| {
        u8::from(bit(output, primary)) * PRIMARY + u8::from(bit(output, secondary)) * SECONDARY
    };
    let sixty_four = match circuit.board.monitor.signal {
        Signal::TtlMono | Signal::AnalogMono => {
            let level = gun(MONO_VIDEO, INTENSITY);
            return Rgb8::new(level, level, level);
        }
        Signal::TtlColor => false,
        Signal::TtlEnhanced | Signal::Analog => circuit.regs.misc.vsync_negative(),
    };
    if sixty_four {
        let (red, green) = (gun(RED, SECONDARY_RED), gun(GREEN, SECONDARY_GREEN));
        return Rgb8::new(red, green, gun(BLUE, SECONDARY_BLUE));
    }
    match [RED, GREEN, BLUE].map(|primary| gun(primary, INTENSITY)) {
        // The monitor, not the card, turns dark yellow into brown.
        [PRIMARY, PRIMARY, 0] => Rgb8::new(PRIMARY, SECONDARY, 0),
        [red, green, blue] => Rgb8::new(red, green, blue),
    }
}

/// Fills in what the monitor shows for each pixel value.
pub fn fill_colors(colors: &mut Colors, circuit: &Circuit, content: Content, phase: Phase) {
    let outputs = attribute_outputs(circuit, content, phase);
    let count = if content.has_256_colors() { 256 } else { 16 };
    for (color, value) in colors.iter_mut().zip(0..=255).take(count) {
        *color = shown(circuit, output_of(&outputs, content, value));
    }
}
