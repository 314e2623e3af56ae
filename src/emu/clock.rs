//! Which dot clock reaches the chip.

use super::{fields::*, registers::xr, state::State};
use crate::{Chip, board::Clocks, units::Hertz};

impl State {
    /// The clock that a value of clock select gives. It is 0 for an empty socket.
    pub fn dot_clock(&self, select: u8) -> Hertz {
        let regs = &self.regs;
        // XR05 can turn CLK1 and CLK2 into select outputs, and leave CLK0 as the one input.
        let one_input = regs.is(xr(0x05).bit(0)) || regs.is(xr(0x05).bit(2));
        let input = if one_input { 0 } else { select };
        let fitted = |clocks: &[Option<Hertz>], at: u8| *clocks.get(usize::from(at))?;
        let clock = match &self.board.clocks {
            Clocks::Crystals(clocks) => fitted(clocks, input),
            Clocks::Multiplexer(clocks) => {
                let third = one_input && self.chip == Chip::C453 && self.gpout();
                fitted(clocks, select | u8::from(third) << 2)
            }
            Clocks::ByFeatureControl(clocks) => match input {
                0 => Some(Clocks::VGA_25_MHZ),
                1 => Some(Clocks::VGA_28_MHZ),
                2 => fitted(clocks, regs.get(FEATURE_OUTPUTS)),
                _ => None,
            },
        };
        let divided = input < 2 && regs.is(xr(0x05).bit(5 + input));
        let divisor = if divided { 2 + u32::from(regs.get(xr(0x05).bit(4))) } else { 1 };
        Hertz(clock.map_or(0, |clock| clock.0 / divisor))
    }

    /// The 82C453's GPOUT pin, which is also CLKSEL2. Its other uses rest low.
    pub fn gpout(&self) -> bool {
        !self.regs.is(xr(0x25).bits(1, 0)) && !self.regs.is(FEATURE.bit(0))
    }
}
