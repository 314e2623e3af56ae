//! Works out the dot clock from the clock select bits, the chip's clock pins and the board's
//! oscillators. See "Clock Selection" and "Video Clock Support" in the datasheets.

use crate::{
    board::{Clocks, Slot},
    emu::{chips::overrides::ClockPins, state::CardState, variant::quirk::Quirk},
    units::Hertz,
};

/// The clock select value that has no input pin on the VGA chips.
const LAST_SELECT: u8 = 3;

/// The dot clock for a clock select value. It is 0 if nothing drives the selected input.
pub fn dot_clock(state: &CardState, select: u8) -> Hertz {
    let pins = state.logic().clock_pins(&state.regs);
    let input = if pins.external_clock_select { 0 } else { select };
    let io_clock = (pins.io_clock && input == LAST_SELECT).then_some(state.board.io_clock);
    let clock = match &state.board.clocks {
        Clocks::Multiplexer(clocks) => {
            io_clock.or_else(|| multiplexed(state, &pins, clocks, select))
        }
        _ => oscillator(state, input).or(io_clock),
    };
    let divisor = pins.divisors.get(usize::from(input)).copied().unwrap_or(1);
    Hertz(clock.and_then(|clock| clock.0.checked_div(divisor.into())).unwrap_or(0))
}

/// Whether both the chip and the board's oscillators drive CLK1 or CLK2.
pub fn is_contended(state: &CardState) -> bool {
    state.logic().clock_pins(&state.regs).external_clock_select
        && [1, 2].into_iter().any(|input| oscillator(state, input).is_some())
}

fn entry(clocks: &[Option<Hertz>], at: u8) -> Option<Hertz> {
    *clocks.get(usize::from(at))?
}

/// The clock on one input pin, on a board without a multiplexer.
fn oscillator(state: &CardState, input: u8) -> Option<Hertz> {
    let (first_two, third) = match &state.board.clocks {
        Clocks::Crystals(clocks) => return entry(clocks, input),
        Clocks::Multiplexer(_) => return None,
        Clocks::ByFeatureControl(third) => ([Clocks::VGA_25_MHZ, Clocks::VGA_28_MHZ], third),
        Clocks::Ttl(third) => ([Clocks::EGA_14_MHZ, Clocks::EGA_16_MHZ], third),
    };
    match input {
        2 => entry(third, state.regs.feature.outputs()),
        _ => first_two.get(usize::from(input)).copied(),
    }
}

/// The clock that comes from an external multiplexer, or from a clock chip such as the 82C403.
fn multiplexed(
    state: &CardState,
    pins: &ClockPins,
    clocks: &[Option<Hertz>],
    select: u8,
) -> Option<Hertz> {
    // On Micro Channel, the pin of the third select output has another use. Datasheet: "General
    // Purpose Outputs".
    let third = pins.third_select.filter(|_| state.board.slot == Slot::Isa);
    let upper = third.is_some_and(|level| level != state.has(Quirk::ClockTableByFeatureControl));
    let chosen = |selects: u8| entry(clocks, u8::from(upper) << 2 | selects);
    if pins.external_clock_select {
        chosen(select)
    } else if state.has(Quirk::SelectsFloatHigh) {
        if select == 0 { chosen(LAST_SELECT) } else { None }
    } else if select == 0 || pins.multiplexer_on_inputs {
        entry(clocks, select)
    } else {
        None
    }
}
