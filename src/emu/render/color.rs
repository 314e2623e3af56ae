//! From pixel values to colours: the attribute palette, the DAC and the monitor.

use super::Phase;
use crate::{
    board::Signal,
    color::Rgb8,
    emu::{fields::*, registers::ar, state::State},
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
    /// Whether two dots' worth of bits make one pixel.
    pub fn eight_bit_color(&self) -> bool {
        self.regs.is(EIGHT_BIT_COLOR) && self.regs.is(GRAPHICS)
    }

    /// What the attribute controller puts out for a pixel value.
    pub fn attribute_output(&self, value: u8, phase: Phase) -> u8 {
        let regs = &self.regs;
        let enabled = regs.get(PLANE_ENABLE);
        let palette = |nibble: u8| regs.get(ar(nibble));
        if self.eight_bit_color() {
            return palette(value >> 4 & enabled) << 4 | palette(value & enabled) & 0x0F;
        }
        let mut value = value & enabled;
        // Graphics blink by swapping the halves of the palette.
        if regs.is(GRAPHICS) && regs.is(BLINK) && !phase.text {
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

    pub fn fill_colors(&self, colors: &mut Colors, phase: Phase) {
        let count = if self.eight_bit_color() { 256 } else { 16 };
        for (color, value) in colors.iter_mut().zip(0..=255).take(count) {
            *color = self.shown(self.attribute_output(value, phase));
        }
    }
}
