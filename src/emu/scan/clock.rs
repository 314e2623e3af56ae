//! Which dot clock reaches the chip: "Clock Selection".

use crate::{board::Clocks, emu::circuit::Circuit, units::Hertz};

/// The clock that a value of clock select gives. It is 0 for an empty socket.
pub fn dot_clock(circuit: &Circuit, select: u8) -> Hertz {
    let pins = circuit.logic().clock_pins(&circuit.regs);
    let input = if pins.selects_outside { 0 } else { select };
    let fitted = |clocks: &[Option<Hertz>], at: u8| *clocks.get(usize::from(at))?;
    let clock = match &circuit.board.clocks {
        Clocks::Crystals(clocks) => fitted(clocks, input),
        Clocks::Multiplexer(clocks) => fitted(clocks, select | u8::from(pins.third_select) << 2),
        Clocks::ByFeatureControl(clocks) => match input {
            0 => Some(Clocks::VGA_25_MHZ),
            1 => Some(Clocks::VGA_28_MHZ),
            2 => fitted(clocks, circuit.regs.feature.outputs()),
            _ => None,
        },
    };
    let divisor = pins.divisors.get(usize::from(input)).copied().unwrap_or(1);
    Hertz(clock.and_then(|clock| clock.0.checked_div(divisor.into())).unwrap_or(0))
}
