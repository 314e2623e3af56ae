//! Finding out how a board's clocks are wired, and what monitor it drives.

use super::{
    load,
    stopwatch::{Reads, Stopwatch, write_timing},
};
use crate::{
    board::Clocks,
    card::{Driver, chips::ega},
    mode::clock,
    regs::{
        Location, Register, sr,
        xr::{self, c453},
    },
    units::Hertz,
};

/// XR05, on both chips that have it.
const SEQUENCER_CONTROL: Location = c453::SequencerControl::LOCATION;

/// What would trap, lose or falsify the trials, in the order in which it is cleared. A register
/// that a chip lacks has 0 in the copy, so it is not written.
const OBSTACLES: [Location; 4] = [
    xr::TrapEnable::LOCATION,
    xr::WriteProtect::LOCATION,
    xr::EmulationMode::LOCATION,
    c453::EgaSwitches::LOCATION,
];

/// The clocks of the datasheets' circuits. One that is none of these is left unused.
const KNOWN: [u32; 9] = [
    Clocks::VGA_25_MHZ.0,
    Clocks::VGA_28_MHZ.0,
    32_000_000,
    36_000_000,
    40_000_000,
    44_900_000,
    50_350_000,
    65_000_000,
    75_000_000,
];

/// Lines that name a clock to within a percent, even where a read takes 3 µs.
const FINE: u32 = 32;
/// Lines that tell the halves of a multiplexer apart.
const COARSE: u32 = 8;

/// What XR05 holds during the trials. No clock may then be too fast for memory.
#[derive(Debug)]
pub(in crate::card) struct ClockPins {
    /// With the select pins as inputs.
    pub inputs: u8,
    /// With them as outputs to a multiplexer.
    pub outputs: u8,
    /// The bit that makes them outputs.
    pub direction: u8,
    /// With them as inputs, there is a fourth clock all the same.
    pub has_io_clock: bool,
}

/// The counts for each select, with Feature Control bit 0 clear and set. Where that bit chooses no
/// half, the first are 0.
type Counts = [[Reads; 4]; 2];

/// Corrects the board's clocks and monitor, and leaves the picture as it was.
pub(in crate::card::chips) fn find_out(driver: &mut Driver<'_>) {
    let obstacles = OBSTACLES.map(|location| driver.cached_at(location).unwrap_or(0));
    let in_the_way = obstacles != [0; OBSTACLES.len()];
    if in_the_way {
        OBSTACLES.into_iter().for_each(|location| driver.write_if_changed_at(location, 0));
        load(driver);
    }
    let (registers, feature_control) = (driver.state.registers, driver.state.feature_control);
    let reset = driver.cached::<sr::Reset>();
    let was_running = reset.no_async_reset() && reset.no_sync_reset();
    let [mut control, pins] = [SEQUENCER_CONTROL, c453::DefinePins::LOCATION]
        .map(|location| (location, driver.cached_at(location).unwrap_or(0)));

    find_monitor(driver);
    driver.state.board.clocks = find_clocks(driver, control.1, feature_control);
    if let (Clocks::Multiplexer(_), Some(own)) = (driver.state.board.clocks, clock_pins(driver))
        && control.1 & own.direction == 0
    {
        // Selects that float may choose a clock that is too fast for memory.
        control.1 |= own.inputs;
    }

    (driver.state.registers, driver.state.feature_control) = (registers, feature_control);
    write_timing(driver, |driver| {
        driver.write_if_changed_at(control.0, control.1);
        driver.write_if_changed_at(pins.0, pins.1);
    });
    // A sequencer that was stopped stops again, but in the way that keeps memory.
    driver.write_if_changed(reset.with_no_async_reset(true).with_no_sync_reset(was_running));
    if in_the_way {
        for (location, value) in OBSTACLES.into_iter().rev().zip(obstacles.into_iter().rev()) {
            driver.write_if_changed_at(location, value);
        }
        load(driver);
    }
}

/// A board for TTL monitors shows an EGA's switches at the SENSE pin. The DAC's comparator, which
/// is there otherwise, does not change with clock select while the screen is off.
fn find_monitor(driver: &mut Driver<'_>) {
    driver.update(|r: sr::ClockingMode| r.with_screen_off(true));
    let switches = ega::read_switches(driver);
    if !matches!(switches, 0 | 0x0F) && switches == ega::read_switches(driver) {
        let board = &mut driver.state.board;
        (board.monitor, board.clocks) = (*ega::monitor(switches), Clocks::TTL);
    }
}

/// `control` and `feature_control` are XR05 and Feature Control as they were found.
fn find_clocks(driver: &mut Driver<'_>, control: u8, feature_control: u8) -> Clocks {
    let is_ttl = driver.state.board.is_ttl();
    let (first, second) = match is_ttl {
        true => (Clocks::EGA_14_MHZ, Clocks::EGA_16_MHZ),
        false => (Clocks::VGA_25_MHZ, Clocks::VGA_28_MHZ),
    };
    let mut table = [None; 8];
    [table[0], table[1]] = [Some(first), Some(second)];
    let (pins, mut stopwatch) = (clock_pins(driver), Stopwatch::start(driver, FINE));

    // A reset makes the pins inputs, so whoever made them outputs knew of a multiplexer.
    let was_multiplexer = pins.is_some_and(|pins| control & pins.direction != 0);
    // On a board for TTL monitors, the BIOS has the clock for 132 columns where every output is set.
    let outputs = if is_ttl && driver.chip().feature_outputs() == 0b11 { 0b11 } else { 0 };
    let (mut counts, mut is_multiplexer) = (Counts::default(), was_multiplexer);
    if !was_multiplexer {
        set_pins(driver, pins.map_or(0, |pins| pins.inputs));
        let inputs = 3 + u8::from(pins.is_some_and(|pins| pins.has_io_clock));
        counts[1] = stopwatch.time_each(driver, inputs, outputs);
        // Every board with oscillators has one on CLK1. Only where that pin is dead is it driven.
        is_multiplexer = counts[1][1].0 == 0 && pins.is_some();
    }
    if is_multiplexer {
        set_pins(driver, pins.map_or(0, |pins| pins.outputs));
        counts = time_multiplexer(driver, &mut stopwatch, 4);
        // One half may have no clocks, and it can be either.
        is_multiplexer = was_multiplexer || counts.iter().any(|half| half[1].0 > 0);
    }

    let low = low_half(&counts, &table);
    if let Some([low, high]) = low.map(|low| halves(&counts, low)) {
        // A multiplexer of four ignores the third line, and gives its clocks twice.
        let len = if agree(low[0].0, high[0].0) && agree(low[1].0, high[1].0) { 4 } else { 8 };
        for (index, clock) in table.iter_mut().enumerate().take(len) {
            let reads = if index < 4 { low } else { high }.get(index % 4);
            *clock = clock.or(reads.and_then(|reads| identify(*reads, low[0].times(first))));
        }
    }
    let [zero, one, two, three, ..] = table;
    if is_multiplexer {
        // If the status register is of no use, what a BIOS left is all that there is to go by.
        driver.state.learned.low_clocks =
            low.or(was_multiplexer.then_some(feature_control & 1 != 0));
        Clocks::Multiplexer(table)
    } else if outputs == 0b11 {
        Clocks::Ttl([None, None, None, two])
    } else {
        Clocks::Crystals([zero, one, two, three])
    }
}

/// Whether it is with Feature Control bit 0 set that a multiplexer gives the first four of `table`.
/// The sheet's table of the 82C403 can be read both ways. This leaves the card with no mode.
pub(in crate::card::chips) fn find_low_half(
    driver: &mut Driver<'_>,
    table: &[Option<Hertz>; 8],
) -> Option<bool> {
    let mut stopwatch = Stopwatch::start(driver, COARSE);
    set_pins(driver, clock_pins(driver)?.outputs);
    low_half(&time_multiplexer(driver, &mut stopwatch, 2), table)
}

fn clock_pins(driver: &Driver<'_>) -> Option<&'static ClockPins> {
    driver.state.hooks.extensions?.clock_pins.as_ref()
}

fn set_pins(driver: &mut Driver<'_>, control: u8) {
    if clock_pins(driver).is_some() {
        driver.in_reset(|driver| driver.write_at(SEQUENCER_CONTROL, control));
    }
}

/// Times the first `selects` clocks of each half. Without a third select line there is one half.
fn time_multiplexer(driver: &mut Driver<'_>, stopwatch: &mut Stopwatch, selects: u8) -> Counts {
    let has_halves = clock::has_third_select(driver.chip(), &driver.state.board);
    stopwatch.forget();
    let set = stopwatch.time_each(driver, selects, has_halves.into());
    [if has_halves { stopwatch.time_each(driver, selects, 0) } else { Default::default() }, set]
}

fn halves([clear, set]: &Counts, low: bool) -> [&[Reads; 4]; 2] {
    if low { [set, clear] } else { [clear, set] }
}

/// The level of Feature Control bit 0 with which selects 0 and 1 give what `table` says. If both
/// do, one has multiples of the other's clocks, and the slower is the safer.
fn low_half(counts: &Counts, table: &[Option<Hertz>; 8]) -> Option<bool> {
    let fits = |low: bool| {
        let [low, high] = halves(counts, low);
        let pairs =
            [(low[0], table[0]), (low[1], table[1]), (high[0], table[4]), (high[1], table[5])];
        let first = table[0].map_or(0, |clock| low[0].times(clock));
        pairs
            .iter()
            .all(|(reads, clock)| clock.is_none_or(|clock| agree(first, reads.times(clock))))
    };
    let clear_is_slower = counts[0][0].0 > counts[1][0].0 && !agree(counts[0][0].0, counts[1][0].0);
    [!clear_is_slower, clear_is_slower].into_iter().find(|low| fits(*low))
}

/// Whether two counts are of running clocks, and within 3% of each other.
fn agree(a: u32, b: u32) -> bool {
    a > 0 && a.abs_diff(b) <= a / 32
}

/// The known clock that gives this count, to within 1%. `reference` is from [`Reads::times`].
fn identify(reads: Reads, reference: u32) -> Option<Hertz> {
    KNOWN
        .into_iter()
        .map(Hertz)
        .find(|clock| reads.times(*clock).abs_diff(reference) <= reference / 100)
}
