//! From pixel values to colours: the attribute palette, the DAC and the monitor.

use super::{Phase, pick};
use crate::{
    board::Signal,
    color::Rgb8,
    emu::{crtc::Content, fields::*, registers::ar, state::State},
    frame::Pixel,
};

/// The colour of each pixel value. With four bits a pixel, only the first 16 count.
pub(in crate::emu) type Colors = [Pixel; 256];

/// Leaves the pixel values themselves in a line.
pub(in crate::emu) const VALUES: Colors = {
    let mut colors = [Pixel(0); 256];
    let (mut rest, mut value): (&mut [_], u32) = (&mut colors, 0);
    while let [color, tail @ ..] = rest {
        (*color, rest, value) = (Pixel(value), tail, value + 1);
    }
    colors
};

impl State {
    pub fn eight_bit_color(&self) -> bool {
        matches!(self.content(), Content::EightBit(_) | Content::BytePerDot)
    }

    /// What the attribute controller puts out for a pixel value.
    pub fn attribute_output(&self, value: u8, phase: Phase) -> u8 {
        if let Some(output) = self.legacy_output(value) {
            return output;
        }
        let regs = &self.regs;
        let enabled = regs.get(PLANE_ENABLE);
        let palette = |nibble: u8| regs.get(ar(nibble));
        if self.eight_bit_color() {
            return palette(value >> 4 & enabled) << 4 | palette(value & enabled) & 0x0F;
        }
        let mut value = value & enabled;
        // Graphics blink by swapping the halves of the palette.
        if regs.is(BLINK) && !phase.text && self.content() != Content::Text {
            value = value & 7 | !enabled & 8;
        }
        let low = if regs.is(SELECT_BITS_5_4) {
            palette(value) & 0x0F | regs.get(COLOR_SELECT_LOW) << 4
        } else {
            palette(value)
        };
        low | regs.get(COLOR_SELECT_HIGH) << 6
    }

    /// What the monitor shows for an output of the attribute controller.
    pub fn shown(&self, output: u8) -> Pixel {
        if self.chip.is_ega() || self.board.is_ttl() {
            return Pixel::new(self.ttl_color(output));
        }
        let entry = self.dac.get(usize::from(output & self.regs.get(PEL_MASK)));
        let color = entry.copied().unwrap_or(Pixel::BLACK);
        match self.board.monitor.signal {
            Signal::AnalogMono => {
                let level = color.rgb().green;
                Pixel::new(Rgb8::new(level, level, level))
            }
            _ => color,
        }
    }

    /// How a TTL monitor reads its six pins.
    fn ttl_color(&self, output: u8) -> Rgb8 {
        let pin = |bit: u8| output >> bit & 1;
        let gun = |primary, secondary| pin(primary) * 0xAA + pin(secondary) * 0x55;
        let sixty_four = match self.board.monitor.signal {
            Signal::TtlMono | Signal::AnalogMono => {
                return Rgb8::new(gun(3, 4), gun(3, 4), gun(3, 4));
            }
            Signal::TtlColor => false,
            Signal::TtlEnhanced | Signal::Analog => self.regs.is(VSYNC_NEGATIVE),
        };
        match output & 0x17 {
            _ if sixty_four => Rgb8::new(gun(2, 5), gun(1, 4), gun(0, 3)),
            // The monitor, not the card, turns dark yellow into brown.
            0x06 => Rgb8::new(0xAA, 0x55, 0),
            _ => Rgb8::new(gun(2, 4), gun(1, 4), gun(0, 4)),
        }
    }

    pub fn fill_colors(&self, colors: &mut Colors, phase: Phase) {
        let outputs: [u8; 16] = core::array::from_fn(|low| self.attribute_output(low as u8, phase));
        if self.eight_bit_color() {
            // Each nibble passes through the palette on its own.
            for (color, value) in colors.iter_mut().zip(0..=255) {
                *color = self.shown(pick(&outputs, value >> 4) << 4 | pick(&outputs, value) & 0x0F);
            }
        } else {
            colors.iter_mut().zip(outputs).for_each(|(color, output)| *color = self.shown(output));
        }
    }
}
