//! Finds what in the card's outputs, at one instant, can damage the display or the card: sync
//! rates, clock speeds and pin contention. The `harm` module measures how long each lasts.

use super::{Finding, Inspector, Kind, Memory};
use crate::{
    board::MemorySpeed,
    emu::{Axis, Level},
    regs::{
        ar, cr, flat_panel,
        general::{MiscOutput, Polarity},
        optional, sr,
    },
    units::Hertz,
};
use std::{format, string::String, vec::Vec};

pub(super) fn halve_if(clock: Hertz, halved: bool) -> Hertz {
    if halved { Hertz(clock.0 / 2) } else { clock }
}

/// Whether the counter reaches the start of sync before it wraps round.
pub(crate) fn has_sync(axis: Axis) -> bool {
    axis.sync.start < axis.total
}

fn sends_sync(card: Inspector<'_, impl Memory>) -> bool {
    card.sequencer_runs()
        && card.register::<cr::ModeControl>().sync_enabled()
        && card.timing().dot_clock.0 != 0
}

/// The faults that cause damage if they last.
pub(super) fn hazards(card: Inspector<'_, impl Memory>) -> Vec<Finding> {
    let mut faults = Vec::new();
    if card.selects_panel() {
        if card.sequencer_runs() {
            faults.extend(missing_clock(card).or_else(|| panel_too_fast(card)));
        }
    } else if card.pins().hsync != Level::Floating {
        if sends_sync(card) {
            faults = sync_out_of_range(card);
        }
        faults.extend(inverted_ttl_hsync(card));
    }
    if card.sequencer_runs() {
        faults.extend(clock_too_fast(card));
    }
    faults
}

/// The faults that damage the card at once.
pub(super) fn instant_hazards(card: Inspector<'_, impl Memory>) -> Vec<Finding> {
    let mut faults = if card.sequencer_runs() { clock_too_fast(card) } else { Vec::new() };
    // With the screen off, the DAC and the memory do no display work, so only the chip's own rating
    // applies. This lets a driver measure an unknown clock safely.
    let mut fastest_parts = *card.board();
    fastest_parts.memory_speed = MemorySpeed::Ns80;
    if card.register::<sr::ClockingMode>().screen_off()
        && card.timing().dot_clock <= card.chip().clock_limit(&fastest_parts)
    {
        faults.retain(|fault| fault.kind != Kind::ClockTooFast);
    }
    faults.extend(contention(card));
    faults
}

/// Whether a TTL monitor is attached, and gets its horizontal sync.
pub(super) fn ttl_monitor_has_sync(card: Inspector<'_, impl Memory>) -> bool {
    card.board().is_ttl() && sends_sync(card) && has_sync(card.timing().horizontal)
}

pub(super) fn ttl_sync_lost() -> Finding {
    let cause = "the TTL monitor's horizontal sync stops, and its deflection is driven from that";
    let cure = "stop sync or the sequencer for no longer than a mode set takes";
    Finding::of::<cr::ModeControl>(Kind::MonitorRange, "sync_enabled", cause, cure)
}

/// With negative polarity the pin idles high, even with sync off. A fixed-frequency TTL monitor
/// takes that level for one endless sync pulse.
fn inverted_ttl_hsync(card: Inspector<'_, impl Memory>) -> Option<Finding> {
    let is_fixed = card.board().monitor.is_fixed_frequency_ttl();
    (is_fixed && card.register::<MiscOutput>().hsync() == Polarity::Negative).then(|| {
        let cause = "horizontal sync is negative, and a TTL monitor needs it positive";
        Finding::of::<MiscOutput>(Kind::MonitorRange, "hsync", cause, "clear bit 6 of port 3C2h")
    })
}

/// A fault of the field that chooses the dot clock.
fn clock_fault(
    card: Inspector<'_, impl Memory>,
    kind: Kind,
    cause: impl Into<String>,
    cure: &'static str,
) -> Finding {
    if card.selects_panel() {
        Finding::of::<flat_panel::AltMiscOutput>(kind, "clock", cause, cure)
    } else {
        Finding::of::<MiscOutput>(kind, "clock", cause, cure)
    }
}

pub(super) fn missing_clock(card: Inspector<'_, impl Memory>) -> Option<Finding> {
    let (cause, cure) = ("the board has no such clock", "choose a clock that is installed");
    (card.timing().dot_clock.0 == 0).then(|| clock_fault(card, Kind::ImpossibleTiming, cause, cure))
}

/// The sync rates that are outside the monitor's range. A sync that never occurs is not checked.
pub(crate) fn sync_out_of_range(card: Inspector<'_, impl Memory>) -> Vec<Finding> {
    const CURE: &str = "use totals and a clock that give rates within the monitor's range";
    let monitor = card.board().monitor;
    let timing = card.timing();
    let (hsync, vsync) = (timing.hsync(), timing.vsync());
    let mut faults = Vec::new();
    if has_sync(timing.horizontal) && !monitor.takes_hsync(hsync) {
        let bands = monitor.hsync.iter().map(|band| format!("{} to {}", band.min, band.max));
        let bands = bands.collect::<Vec<_>>().join(" or ");
        let cause = format!("the line rate, {hsync}, is outside the monitor's range of {bands}");
        let fault =
            Finding::of::<cr::HorizontalTotal>(Kind::MonitorRange, "characters", cause, CURE);
        faults.push(fault);
    }
    if has_sync(timing.vertical) && !monitor.takes_vsync(vsync) {
        let (min, max) = (monitor.vsync.min, monitor.vsync.max);
        let cause =
            format!("the refresh rate, {vsync}, is outside the monitor's range of {min} to {max}");
        faults.push(Finding::of::<cr::VerticalTotal>(Kind::MonitorRange, "lines", cause, CURE));
    }
    faults
}

pub(super) fn panel_too_fast(card: Inspector<'_, impl Memory>) -> Option<Finding> {
    let (clock, limit) = (card.timing().dot_clock, card.chip().panel_clock_limit());
    (card.selects_panel() && clock > limit).then(|| {
        let cause = format!("the {} drives a panel at up to {limit}, not {clock}", card.chip());
        clock_fault(card, Kind::ClockTooFast, cause, "choose a slower clock for the panel")
    })
}

/// A dot clock beyond what the chip, the memory or the DAC is rated for.
pub(super) fn clock_too_fast(card: Inspector<'_, impl Memory>) -> Vec<Finding> {
    let clock = card.timing().dot_clock;
    let (chip, board) = (card.chip(), card.board());
    let mut faults = Vec::new();
    // With a flat panel, `panel_too_fast` checks the chip's limit instead.
    let limit = chip.clock_limit(board);
    if clock > limit && !card.selects_panel() {
        let cause =
            format!("on this board the {chip} and its memory take up to {limit}, not {clock}");
        let cure = "choose a slower clock, or describe the board's faster parts";
        faults.push(clock_fault(card, Kind::ClockTooFast, cause, cure));
    }
    // The DAC's clock is the dot clock after SR01 and AR10 have each halved it.
    let dots = halve_if(clock, card.register::<sr::ClockingMode>().half_dot_clock());
    let pixels = halve_if(dots, card.register::<ar::ModeControl>().eight_bit_pixels());
    if let Some(limit) = board.dac_limit.filter(|limit| pixels > *limit && !board.is_ttl()) {
        let cause = format!("the DAC takes up to {limit}, not {pixels}");
        let cure = "choose a slower clock, or describe the board's faster DAC";
        faults.push(clock_fault(card, Kind::ClockTooFast, cause, cure));
    }
    if let Some(control) = card.if_present::<optional::SequencerControl>() {
        let limit = chip.full_speed_limit(board.memory_speed);
        if clock > limit && !control.half_sequencer_clock() {
            faults.push(Finding::of::<optional::SequencerControl>(
                Kind::Illegal,
                "half_sequencer_clock",
                format!("with this memory the sequencer takes up to {limit}, not {clock}"),
                "set XR05 bit 7",
            ));
        }
    }
    faults
}

/// The chip and an oscillator drive the same wire, which heats both at once.
fn contention(card: Inspector<'_, impl Memory>) -> Option<Finding> {
    card.clock_contention().then(|| {
        let cause = "the chip drives its clock select outputs against the board's oscillators";
        let cure = "on a board with an oscillator on each clock pin, leave those pins inputs";
        let field = "external_clock_select";
        Finding::of::<optional::SequencerControl>(Kind::PinContention, field, cause, cure)
    })
}
