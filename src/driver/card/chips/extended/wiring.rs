//! Finding out how a board's clocks are wired.

use super::{
    end_emulation, load, monitor, set_eight_dots,
    stopwatch::{Reads, Stopwatch, write_timing},
    wake,
};
use crate::{
    board::{Clocks, Monitor},
    card::{
        Driver, State,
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

/// Beside an emulation, what would trap, lose or falsify the trials, in the order in which it is
/// cleared. A register that a chip lacks has 0 in the copy, so it is not written.
const OBSTACLES: [Location; 4] = [
    xr::TrapEnable::LOCATION,
    xr::WriteProtect::LOCATION,
    shared::Diagnostic::LOCATION,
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
pub(in crate::driver::card) struct ClockPins {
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

impl State {
    /// XR05, if the chip can drive a multiplexer.
    pub(in crate::driver::card) fn clock_pins(&self) -> Option<&'static ClockPins> {
        self.hooks.extensions?.clock_pins.as_ref()
    }
}

/// Corrects the board's clocks and monitor, and leaves the picture as it was.
pub(in crate::driver::card::chips) fn find_out(driver: &mut Driver<'_>) {
    without_obstacles(driver, &mut |driver| keeping_reset(driver, find_monitor_and_clocks));
}

fn find_monitor_and_clocks(driver: &mut Driver<'_>) {
    let (timing, is_running) =
        (FoundTiming::of(driver.registers()), is_running(driver.registers()));
    let control = sequencer_control(driver);
    if let (FoundTiming::Unset, Some(pins)) = (timing, driver.state.clock_pins()) {
        // A multiplexer whose selects float may give a clock that is too fast for memory.
        set_pins(driver, control | pins.inputs);
    }
    let by_switches = monitor::named_by_switches(driver);
    // The BIOS's timing overrules the switches. But an enhanced monitor also takes 200 lines.
    let (monitor, clock) = match (timing, by_switches) {
        (
            FoundTiming::Ttl { monitor: &Monitor::COLOR, clock },
            Some(enhanced @ &Monitor::ENHANCED),
        ) => (enhanced, Some(clock)),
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

/// Times the board's clocks. With `sense_monitor`, also checks that the monitor is an analogue one.
fn time_clocks(driver: &mut Driver<'_>, sense_monitor: bool) {
    let (control, feature_control) = (sequencer_control(driver), driver.state.feature_control);
    keeping_timing(driver, &mut |driver| {
        let (clocks, mut stopwatch) = find_clocks(driver, control, feature_control);
        driver.state.board.clocks = clocks;
        if sense_monitor {
            // The first clock is the one that every board has.
            stopwatch.time_each(driver, 1, (driver.state.learned.low_clocks == Some(true)).into());
            if !monitor::has_comparator(driver) {
                driver.state.board.forget_display();
            }
        }
    });
}

/// Runs `work`, which leaves the sequencer running. If it was stopped, it then stops again, but in the
/// way that keeps memory.
fn keeping_reset(driver: &mut Driver<'_>, work: impl FnOnce(&mut Driver<'_>)) {
    let reset = driver.cached::<sr::Reset>();
    work(driver);
    let was_running = reset.no_async_reset() && reset.no_sync_reset();
    driver.write_if_changed(reset.with_no_async_reset(true).with_no_sync_reset(was_running));
}

/// Runs `work` with the VGA's registers in reach and in the copy, and then puts back what hid or
/// protected them.
fn without_obstacles(driver: &mut Driver<'_>, work: &mut dyn FnMut(&mut Driver<'_>)) {
    let obstacles = OBSTACLES.map(|location| (location, driver.cached_at(location).unwrap_or(0)));
    let emulation = driver.cached::<xr::EmulationMode>();
    if emulation.bits() == 0 && obstacles.iter().all(|(_, value)| *value == 0) {
        return work(driver);
    }
    OBSTACLES.into_iter().for_each(|location| driver.write_if_changed_at(location, 0));
    end_emulation(driver);
    load(driver);
    work(driver);
    driver.without_interrupts(|driver| {
        if emulation.emulation() == xr::Emulation::Hercules {
            set_eight_dots(driver, true);
        }
        driver.write(emulation);
    });
    for (location, value) in obstacles.into_iter().rev() {
        driver.write_if_changed_at(location, value);
    }
    load(driver);
}

/// Runs `work`, which uses the stopwatch, and then puts the timing back.
fn keeping_timing(driver: &mut Driver<'_>, work: &mut dyn FnMut(&mut Driver<'_>)) {
    let (registers, feature_control) = (driver.state.registers, driver.state.feature_control);
    let (mut control, pins) = (sequencer_control(driver), driver.cached::<c453::DefinePins>());
    work(driver);

    if let (Clocks::Multiplexer(_), Some(own)) =
        (driver.state.board.clocks, driver.state.clock_pins())
        && control & own.direction == 0
    {
        // Selects that float may choose a clock that is too fast for memory.
        control |= own.inputs;
    }
    (driver.state.registers, driver.state.feature_control) = (registers, feature_control);
    write_timing(driver, |driver| {
        driver.write_if_changed_at(SEQUENCER_CONTROL, control);
        driver.write_if_changed(pins);
    });
}

fn sequencer_control(driver: &Driver<'_>) -> u8 {
    driver.cached::<c453::SequencerControl>().bits()
}

/// `control` and `feature_control` are XR05 and Feature Control as they were found.
fn find_clocks(driver: &mut Driver<'_>, control: u8, feature_control: u8) -> (Clocks, Stopwatch) {
    let is_ttl = driver.state.board.is_ttl();
    let (first, second) = match is_ttl {
        true => (Clocks::EGA_14_MHZ, Clocks::EGA_16_MHZ),
        false => (Clocks::VGA_25_MHZ, Clocks::VGA_28_MHZ),
    };
    let mut table = [None; 8];
    [table[0], table[1]] = [Some(first), Some(second)];
    let pins = driver.state.clock_pins();

    // A reset makes the pins inputs, so whoever made them outputs knew of a multiplexer.
    let was_multiplexer = pins.is_some_and(|pins| control & pins.direction != 0);
    let first_control = pins.map(|pins| if was_multiplexer { pins.outputs } else { pins.inputs });
    let mut stopwatch = Stopwatch::start(driver, FINE, first_control);
    // On a board for TTL monitors, the BIOS has the clock for 132 columns where every output is set.
    let outputs = if is_ttl && driver.chip().feature_outputs() == 0b11 { 0b11 } else { 0 };
    let (mut counts, mut is_multiplexer) = (Counts::default(), was_multiplexer);
    if !was_multiplexer {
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
    let clocks = if is_multiplexer {
        // If the status register is of no use, what a BIOS left is all that there is to go by.
        driver.state.learned.low_clocks =
            low.or(was_multiplexer.then_some(feature_control & 1 != 0));
        Clocks::Multiplexer(table)
    } else if outputs == 0b11 {
        Clocks::Ttl([None, None, None, two])
    } else {
        Clocks::Crystals([zero, one, two, three])
    };
    (clocks, stopwatch)
}

/// On a described board, learns which level of Feature Control bit 0 selects the first four clocks of
/// its multiplexer. The sheet's table of the 82C403 can be read both ways. The card stays as it is.
pub(in crate::driver::card::chips) fn learn_low_half(driver: &mut Driver<'_>) {
    let state = &driver.state;
    let (Clocks::Multiplexer(table), Some(pins), None) =
        (state.board.clocks, state.clock_pins(), state.learned.low_clocks)
    else {
        return;
    };
    if !clock::has_third_select(state.chip, &state.board) || wake(driver).is_err() {
        return;
    }
    load(driver);
    let mut low = None;
    without_obstacles(driver, &mut |driver| {
        low = low_half_of_running_ttl_board(driver, &table, pins);
        if low.is_none() {
            keeping_reset(driver, |driver| {
                keeping_timing(driver, &mut |driver| {
                    let mut stopwatch = Stopwatch::start(driver, COARSE, Some(pins.outputs));
                    low = low_half(&time_multiplexer(driver, &mut stopwatch, 2), &table);
                });
            });
        }
    });
    // "Define Pins Register (XR25)" speaks for the pins' levels, if the timing says nothing.
    driver.state.learned.low_clocks = low.or(Some(true));
}

/// A TTL monitor must not lose its sync, but the clock that it runs on tells the half just as well.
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
    let in_low_half = table.get(usize::from(select))?.is_some_and(|it| clock::close(it, source));
    let level = driver.state.feature_control & 1 != 0;
    (control.bits() & pins.direction != 0).then_some(level == in_low_half)
}

fn set_pins(driver: &mut Driver<'_>, control: u8) {
    if driver.state.clock_pins().is_some() {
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
