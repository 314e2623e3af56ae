//! Probes which monitor and which dot clocks an 82C451, 82C453 or 82C457 board has.
//!
//! The clock select pins are either inputs from separate oscillators, or outputs to a multiplexer.
//! A multiplexer of eight clocks has two halves, and Feature Control bit 0 selects between them.

use super::{
    end_emulation, load, monitor, set_eight_dots,
    stopwatch::{Reads, Stopwatch, write_timing},
    wake,
};
use crate::{
    board::{Clocks, Signal},
    card::{
        CardState, Driver,
        found_timing::{FoundTiming, is_running},
        signal,
    },
    mode::clock,
    regs::{
        Location, Register, sr,
        xr::{self, c453, shared},
    },
    units::Hertz,
};

/// XR05, on both chips that have it.
const SEQUENCER_CONTROL: Location = c453::SequencerControl::LOCATION;

/// The registers, apart from XR14, that would trap, block or distort the probe, in the order in
/// which they are cleared. A register that the chip lacks is 0 in the cache, and so is not written.
const INTERFERING: [Location; 4] = [
    xr::TrapEnable::LOCATION,
    xr::WriteProtect::LOCATION,
    shared::Diagnostic::LOCATION,
    c453::EgaSwitches::LOCATION,
];

/// The clock frequencies in the datasheets' circuits. A clock that matches none is left unused.
const KNOWN_CLOCKS: [u32; 9] = [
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

/// Enough lines to measure a clock within 1%, even if a read takes 3 µs.
const PRECISE_LINES: u32 = 32;
/// Enough lines to distinguish the two halves of a multiplexer.
const ROUGH_LINES: u32 = 8;

/// The values for XR05 during the probe. With either value, no clock is too fast for memory.
#[derive(Debug)]
pub(in crate::driver::card) struct ClockPins {
    /// XR05 with the clock select pins as inputs.
    pub inputs: u8,
    /// XR05 with the pins as outputs to a multiplexer.
    pub outputs: u8,
    /// The bit of XR05 that makes the pins outputs.
    pub direction: u8,
    /// The chip has a fourth clock (IOCLK) even while the pins are inputs.
    pub has_io_clock: bool,
}

/// The count for each clock select, with Feature Control bit 0 clear (`[0]`) and set (`[1]`). If
/// the board does not use that bit, `[0]` is all zeros.
type Counts = [[Reads; 4]; 2];

impl CardState {
    /// The values of XR05 for the probe, if the chip can drive a multiplexer.
    pub(in crate::driver::card) fn clock_pins(&self) -> Option<&'static ClockPins> {
        self.hooks.extensions?.clock_pins.as_ref()
    }
}

/// Updates the board's clocks and monitor, and preserves the picture.
pub(in crate::driver::card::chips) fn probe_board(driver: &mut Driver<'_>) {
    without_interference(driver, &mut |driver| preserving_reset(driver, find_monitor_and_clocks));
}

fn find_monitor_and_clocks(driver: &mut Driver<'_>) {
    let (timing, is_running) =
        (FoundTiming::of(driver.registers()), is_running(driver.registers()));
    let control = sequencer_control(driver);
    if let (FoundTiming::Unset, Some(pins)) = (timing, driver.state.clock_pins()) {
        // A multiplexer with undriven select pins may give a clock that is too fast for memory.
        set_pins(driver, control | pins.inputs);
    }
    let by_switches = monitor::from_switches(driver);
    // The BIOS's timing takes priority over the switches, except that a 200-line timing also suits
    // an enhanced monitor.
    let (monitor, clock) = match (timing, by_switches) {
        (FoundTiming::Ttl { monitor, clock }, Some(switched))
            if monitor.signal == Signal::TtlColor && switched.signal == Signal::TtlEnhanced =>
        {
            (switched, Some(clock))
        }
        (FoundTiming::Ttl { monitor, clock }, _) => (monitor, Some(clock)),
        (FoundTiming::Vga, _) | (FoundTiming::Tweaked, None) => return time_clocks(driver, false),
        (_, Some(monitor)) => (monitor, None),
        (FoundTiming::Unset, None) => return time_clocks(driver, true),
        (FoundTiming::SuperVga, None) if monitor::has_comparator(driver) => {
            return time_clocks(driver, false);
        }
        (FoundTiming::SuperVga | FoundTiming::OtherTtl, None) => {
            return driver.state.board.forget_display();
        }
    };
    driver.state.board.monitor = *monitor;
    if is_running || by_switches.is_none() {
        driver.state.board.clocks =
            monitor::clocks_of_running_board(driver, clock, by_switches.is_some());
    } else {
        time_clocks(driver, false);
    }
}

/// Measures the board's clocks. With `sense_monitor`, also checks that the monitor is analogue.
fn time_clocks(driver: &mut Driver<'_>, sense_monitor: bool) {
    let (control, feature_control) = (sequencer_control(driver), driver.state.feature_control);
    preserving_timing(driver, &mut |driver| {
        let (clocks, mut stopwatch) = find_clocks(driver, control, feature_control);
        driver.state.board.clocks = clocks;
        if sense_monitor {
            // The check needs a running clock. Timing clock 0, which every board has, selects it.
            stopwatch.time_each(
                driver,
                1,
                (driver.state.learned.low_half_level == Some(true)).into(),
            );
            if !monitor::has_comparator(driver) {
                driver.state.board.forget_display();
            }
        }
    });
}

/// Runs `work`, which leaves the sequencer running. If the sequencer was stopped before, stops it
/// again with a synchronous reset, which preserves memory.
fn preserving_reset(driver: &mut Driver<'_>, work: impl FnOnce(&mut Driver<'_>)) {
    let reset = driver.cached::<sr::Reset>();
    work(driver);
    let was_running = reset.no_async_reset() && reset.no_sync_reset();
    driver.write_if_changed(reset.with_no_async_reset(true).with_no_sync_reset(was_running));
}

/// Runs `work` with emulation, traps and write protection temporarily off, and the cache valid.
fn without_interference(driver: &mut Driver<'_>, work: &mut dyn FnMut(&mut Driver<'_>)) {
    let saved = INTERFERING.each_ref().map(|location| driver.cached_at(*location).unwrap_or(0));
    let emulation = driver.cached::<xr::EmulationMode>();
    if emulation.bits() == 0 && saved == [0; INTERFERING.len()] {
        return work(driver);
    }
    INTERFERING.iter().for_each(|location| driver.write_if_changed_at(*location, 0));
    end_emulation(driver);
    load(driver);
    work(driver);
    driver.without_interrupts(|driver| {
        if emulation.emulation() == xr::Emulation::Hercules {
            set_eight_dots(driver, true);
        }
        driver.write(emulation);
    });
    for (location, value) in INTERFERING.iter().zip(&saved).rev() {
        driver.write_if_changed_at(*location, *value);
    }
    load(driver);
}

/// Runs `work`, which uses the stopwatch, and then restores the timing.
fn preserving_timing(driver: &mut Driver<'_>, work: &mut dyn FnMut(&mut Driver<'_>)) {
    let (registers, feature_control) = (driver.state.registers, driver.state.feature_control);
    let (mut control, pins) = (sequencer_control(driver), driver.cached::<c453::DefinePins>());
    work(driver);

    if let (Clocks::Multiplexer(_), Some(own)) =
        (driver.state.board.clocks, driver.state.clock_pins())
        && control & own.direction == 0
    {
        // The select pins go back to being inputs, so the multiplexer may choose a clock that is
        // too fast for memory.
        control |= own.inputs;
    }
    driver.state.registers = registers;
    driver.state.feature_control = feature_control;
    write_timing(driver, |driver| {
        driver.write_if_changed_at(SEQUENCER_CONTROL, control);
        driver.write_if_changed(pins);
    });
}

fn sequencer_control(driver: &Driver<'_>) -> u8 {
    driver.cached::<c453::SequencerControl>().bits()
}

/// Measures every clock, and works out the wiring. `control` and `feature_control` are the values
/// that XR05 and Feature Control had before the probe.
fn find_clocks(driver: &mut Driver<'_>, control: u8, feature_control: u8) -> (Clocks, Stopwatch) {
    let is_ttl = driver.state.board.is_ttl();
    let first = if is_ttl { Clocks::EGA_14_MHZ } else { Clocks::VGA_25_MHZ };
    let second = if is_ttl { Clocks::EGA_16_MHZ } else { Clocks::VGA_28_MHZ };
    let mut table = [Some(first), Some(second), None, None, None, None, None, None];
    let pins = driver.state.clock_pins();

    // The pins are inputs after a reset. If they are outputs now, the BIOS knew of a multiplexer.
    let was_multiplexer = pins.is_some_and(|pins| control & pins.direction != 0);
    let first_control = pins.map(|pins| if was_multiplexer { pins.outputs } else { pins.inputs });
    let mut stopwatch = Stopwatch::start(driver, PRECISE_LINES, first_control);
    // On a TTL board, the BIOS selects the 132-column clock with both Feature Control outputs set.
    let outputs = if is_ttl && driver.chip().feature_outputs() == 0b11 { 0b11 } else { 0 };
    let mut counts = Counts::default();
    let mut is_multiplexer = was_multiplexer;
    if !was_multiplexer {
        let inputs = if pins.is_some_and(|pins| pins.has_io_clock) { 4 } else { 3 };
        counts[1] = stopwatch.time_each(driver, inputs, outputs);
        // Every board with oscillators has one on CLK1. Only if no clock runs there is it safe to
        // make the pins outputs.
        is_multiplexer = counts[1][1].0 == 0 && pins.is_some();
    }
    if is_multiplexer {
        set_pins(driver, pins.map_or(0, |pins| pins.outputs));
        counts = time_multiplexer(driver, &mut stopwatch, 4);
        // Either half may be unpopulated.
        is_multiplexer = was_multiplexer || counts.iter().any(|half| half[1].0 > 0);
    }

    let level = low_half_level(&counts, &table);
    if let Some([low, high]) = level.map(|level| halves(&counts, level)) {
        // A four-clock multiplexer ignores the third select line, so both halves measure the same.
        let len = if agree(low[0].0, high[0].0) && agree(low[1].0, high[1].0) { 4 } else { 8 };
        for (index, clock) in table.iter_mut().enumerate().take(len) {
            let reads = if index < 4 { low } else { high }.get(index % 4);
            *clock = clock.or(reads.and_then(|reads| identify(*reads, low[0].normalized(first))));
        }
    }
    let [zero, one, two, three, ..] = table;
    let clocks = if is_multiplexer {
        driver.state.learned.low_half_level = level;
        if level.is_none() && was_multiplexer {
            // The measurement was inconclusive, so trust the level that the BIOS left.
            driver.state.learned.low_half_level = Some(feature_control & 1 != 0);
        }
        Clocks::Multiplexer(table)
    } else if outputs == 0b11 {
        Clocks::Ttl([None, None, None, two])
    } else {
        Clocks::Crystals([zero, one, two, three])
    };
    (clocks, stopwatch)
}

/// For a board that the caller described, measures which level of Feature Control bit 0 selects the
/// multiplexer's first four clocks. The datasheet's table for the 82C403 is ambiguous about this.
/// The card is unchanged.
pub(in crate::driver::card::chips) fn learn_low_half(driver: &mut Driver<'_>) {
    let state = &driver.state;
    let (Clocks::Multiplexer(table), Some(pins), None) =
        (state.board.clocks, state.clock_pins(), state.learned.low_half_level)
    else {
        return;
    };
    if !clock::has_third_select(state.chip, &state.board) || wake(driver).is_err() {
        return;
    }
    load(driver);
    let mut level = None;
    without_interference(driver, &mut |driver| {
        level = low_half_of_running_ttl_board(driver, &table, pins);
        if level.is_none() {
            preserving_reset(driver, |driver| {
                preserving_timing(driver, &mut |driver| {
                    let mut stopwatch = Stopwatch::start(driver, ROUGH_LINES, Some(pins.outputs));
                    level = low_half_level(&time_multiplexer(driver, &mut stopwatch, 2), &table);
                });
            });
        }
    });
    // If the measurement is inconclusive, assume that the table lists pin levels, as "Define Pins
    // Register (XR25)" suggests.
    driver.state.learned.low_half_level = level.or(Some(true));
}

/// A TTL monitor must not lose sync, so this infers the level from the clock that is running.
fn low_half_of_running_ttl_board(
    driver: &Driver<'_>,
    table: &[Option<Hertz>; 8],
    pins: &ClockPins,
) -> Option<bool> {
    let FoundTiming::Ttl { clock: running, .. } = FoundTiming::of(driver.registers()) else {
        return None;
    };
    let select = driver.registers().misc_output().clock() as u8;
    let control = driver.cached::<c453::SequencerControl>();
    let source = Hertz(running.0 * u32::from(signal::divisor(control, select)));
    let in_low_half = table.get(usize::from(select))?.is_some_and(|it| clock::is_close(it, source));
    let level = driver.state.feature_control & 1 != 0;
    let drives_multiplexer = control.bits() & pins.direction != 0;
    if drives_multiplexer { Some(level == in_low_half) } else { None }
}

fn set_pins(driver: &mut Driver<'_>, control: u8) {
    if driver.state.clock_pins().is_some() {
        driver.in_reset(|driver| driver.write_at(SEQUENCER_CONTROL, control));
    }
}

/// Times the first `selects` clocks of each half. Without a third select line there is one half.
fn time_multiplexer(driver: &mut Driver<'_>, stopwatch: &mut Stopwatch, selects: u8) -> Counts {
    let has_halves = clock::has_third_select(driver.chip(), &driver.state.board);
    stopwatch.reset_timeout();
    let set = stopwatch.time_each(driver, selects, has_halves.into());
    [if has_halves { stopwatch.time_each(driver, selects, 0) } else { Default::default() }, set]
}

/// Orders the counts as [low half, high half], given the level that selects the low half.
fn halves([clear, set]: &Counts, level: bool) -> [&[Reads; 4]; 2] {
    if level { [set, clear] } else { [clear, set] }
}

/// The level of Feature Control bit 0 at which selects 0 and 1 match `table`. If both levels match,
/// one half's clocks are multiples of the other's, and the slower half is the safer choice.
fn low_half_level(counts: &Counts, table: &[Option<Hertz>; 8]) -> Option<bool> {
    let fits = |level: bool| {
        let [low, high] = halves(counts, level);
        let pairs =
            [(low[0], table[0]), (low[1], table[1]), (high[0], table[4]), (high[1], table[5])];
        let first = table[0].map_or(0, |clock| low[0].normalized(clock));
        pairs
            .iter()
            .all(|(reads, clock)| clock.is_none_or(|clock| agree(first, reads.normalized(clock))))
    };
    let clear_is_slower = counts[0][0].0 > counts[1][0].0 && !agree(counts[0][0].0, counts[1][0].0);
    [!clear_is_slower, clear_is_slower].into_iter().find(|level| fits(*level))
}

/// Whether two counts are non-zero and within 3% of each other.
fn agree(a: u32, b: u32) -> bool {
    a > 0 && a.abs_diff(b) <= a / 32
}

/// The known clock that gives this count, to within 1%. `reference` is from [`Reads::normalized`].
fn identify(reads: Reads, reference: u32) -> Option<Hertz> {
    KNOWN_CLOCKS
        .into_iter()
        .map(Hertz)
        .find(|clock| reads.normalized(*clock).abs_diff(reference) <= reference / 100)
}
