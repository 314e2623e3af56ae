//! Which dot clock reaches the chip: "Clock Selection" and "Video Clock Support".

use crate::{
    board::{Clocks, Slot},
    emu::{chips::requests::ClockPins, circuit::Circuit, variant::quirk::Quirk},
    units::Hertz,
};

/// The value of clock select that names no pin of its own on the VGA chips.
const LAST_SELECT: u8 = 3;

/// The clock that a value of clock select gives. It is 0 where nothing drives the input.
pub fn dot_clock(circuit: &Circuit, select: u8) -> Hertz {
    let pins = circuit.logic().clock_pins(&circuit.regs);
    let input = if pins.selects_outside { 0 } else { select };
    let io_clock = (pins.io_clock && input == LAST_SELECT).then_some(circuit.board.io_clock);
    let clock = match &circuit.board.clocks {
        Clocks::Multiplexer(clocks) => {
            io_clock.or_else(|| multiplexed(circuit, &pins, clocks, select))
        }
        _ => oscillator(circuit, input).or(io_clock),
    };
    let divisor = pins.divisors.get(usize::from(input)).copied().unwrap_or(1);
    Hertz(clock.and_then(|clock| clock.0.checked_div(divisor.into())).unwrap_or(0))
}

/// Whether the chip drives CLK1 and CLK2 against the board.
pub fn is_contended(circuit: &Circuit) -> bool {
    circuit.logic().clock_pins(&circuit.regs).selects_outside
        && [1, 2].into_iter().any(|input| oscillator(circuit, input).is_some())
}

fn entry(clocks: &[Option<Hertz>], at: u8) -> Option<Hertz> {
    *clocks.get(usize::from(at))?
}

/// What a board without a multiplexer feeds to one input.
fn oscillator(circuit: &Circuit, input: u8) -> Option<Hertz> {
    let (first_two, third) = match &circuit.board.clocks {
        Clocks::Crystals(clocks) => return entry(clocks, input),
        Clocks::Multiplexer(_) => return None,
        Clocks::ByFeatureControl(third) => ([Clocks::VGA_25_MHZ, Clocks::VGA_28_MHZ], third),
        Clocks::Ttl(third) => ([Clocks::EGA_14_MHZ, Clocks::EGA_16_MHZ], third),
    };
    match input {
        2 => entry(third, circuit.regs.feature.outputs()),
        _ => first_two.get(usize::from(input)).copied(),
    }
}

fn multiplexed(
    circuit: &Circuit,
    pins: &ClockPins,
    clocks: &[Option<Hertz>],
    select: u8,
) -> Option<Hertz> {
    // "General Purpose Outputs": on Micro Channel the third select's pin has another use.
    let third = pins.third_select.filter(|_| circuit.board.slot == Slot::Isa);
    let upper = third.is_some_and(|level| level != circuit.has(Quirk::ClockTableByFeatureControl));
    let chosen = |selects: u8| entry(clocks, u8::from(upper) << 2 | selects);
    if pins.selects_outside {
        chosen(select)
    } else if circuit.has(Quirk::SelectsFloatHigh) {
        chosen(LAST_SELECT).filter(|_| select == 0)
    } else {
        entry(clocks, select).filter(|_| select == 0 || pins.multiplexer_on_inputs)
    }
}
