//! What in the card's present outputs can harm the display or the card.

use super::{
    Kind,
    finding::Fault,
    inspector::{Inspector, Memory},
};
use crate::{
    board::MemorySpeed,
    emu::{Axis, Level, Timing},
    regs::{
        Location, Register, ar, cr, flat_panel,
        general::{MiscOutput, Polarity},
        optional, sr,
    },
    units::Hertz,
};
use std::{format, string::String, vec::Vec};

/// A sequencer in reset makes no character clock and no memory cycle.
fn sequencer_runs(card: Inspector<'_, impl Memory>) -> bool {
    let reset = card.register::<sr::Reset>();
    reset.no_async_reset() && reset.no_sync_reset()
}

fn sends_sync(card: Inspector<'_, impl Memory>) -> bool {
    sequencer_runs(card)
        && card.register::<cr::ModeControl>().sync_enabled()
        && card.timing().dot_clock.0 != 0
}

/// All that does harm if it lasts.
pub(super) fn hazards(card: Inspector<'_, impl Memory>) -> Vec<Fault> {
    let mut faults = Vec::new();
    if card.selects_panel() {
        let fault = || missing_clock(card).or_else(|| panel_too_fast(card));
        faults.extend(sequencer_runs(card).then(fault).flatten());
    } else {
        if sends_sync(card) {
            faults = sync_out_of_range(card, &card.timing());
        }
        faults.extend(inverted_ttl_hsync(card));
        faults.retain(|_| card.pins().hsync != Level::Floating);
    }
    if sequencer_runs(card) {
        faults.extend(clock_too_fast(card));
    }
    faults
}

/// All that harms the card from the first moment.
pub(super) fn instant_hazards(card: Inspector<'_, impl Memory>) -> Vec<Fault> {
    let mut faults = if sequencer_runs(card) { clock_too_fast(card) } else { Vec::new() };
    // While the screen is off the DAC gets no pixels and the memory no fetches, so only the chip's own
    // rating counts. That leaves a driver a way to measure a clock that it does not know.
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
    let across = card.timing().horizontal;
    card.board().is_ttl() && sends_sync(card) && across.sync.start < across.total
}

pub(super) fn ttl_sync_lost() -> Fault {
    let cause = "the TTL monitor's horizontal sync stops, and its deflection is driven from that";
    let cure = "stop sync or the sequencer for no longer than a mode set takes";
    Fault::of::<cr::ModeControl>(Kind::MonitorRange, "sync_enabled", cause, cure)
}

/// With negative polarity the pin rests at the level that such a monitor takes for the pulse, whether
/// or not sync is on.
fn inverted_ttl_hsync(card: Inspector<'_, impl Memory>) -> Option<Fault> {
    let is_fixed = card.board().monitor.is_fixed_frequency_ttl();
    (is_fixed && card.register::<MiscOutput>().hsync() == Polarity::Negative).then(|| {
        let cause = "horizontal sync is negative, and a TTL monitor needs it positive";
        Fault::of::<MiscOutput>(Kind::MonitorRange, "hsync", cause, "clear bit 6 of port 3C2h")
    })
}

/// A fault of the field that chooses the dot clock.
fn clock_fault(
    card: Inspector<'_, impl Memory>,
    kind: Kind,
    cause: impl Into<String>,
    cure: &'static str,
) -> Fault {
    match card.selects_panel() {
        true => Fault::of::<flat_panel::AltMiscOutput>(kind, "clock", cause, cure),
        false => Fault::of::<MiscOutput>(kind, "clock", cause, cure),
    }
}

pub(super) fn missing_clock(card: Inspector<'_, impl Memory>) -> Option<Fault> {
    let (cause, cure) = ("the board has no such clock", "choose a clock that is installed");
    (card.timing().dot_clock.0 == 0).then(|| clock_fault(card, Kind::ImpossibleTiming, cause, cure))
}

/// The rates of those syncs that come, where the monitor cannot take them.
pub(super) fn sync_out_of_range(card: Inspector<'_, impl Memory>, timing: &Timing) -> Vec<Fault> {
    const CURE: &str = "use totals and a clock that give rates within the monitor's range";
    let (monitor, hsync, vsync) = (card.board().monitor, timing.hsync(), timing.vsync());
    let comes = |axis: Axis| axis.sync.start < axis.total;
    let mut faults = Vec::new();
    if comes(timing.horizontal) && !monitor.takes_hsync(hsync) {
        let bands = monitor.hsync.iter().map(|band| format!("{} to {}", band.min, band.max));
        let bands = bands.collect::<Vec<_>>().join(" or ");
        let cause = format!("the line rate, {hsync}, is outside the monitor's range of {bands}");
        faults.push(Fault::of::<cr::HorizontalTotal>(
            Kind::MonitorRange,
            "characters",
            cause,
            CURE,
        ));
    }
    if comes(timing.vertical) && !monitor.takes_vsync(vsync) {
        let (min, max) = (monitor.vsync.min, monitor.vsync.max);
        let cause =
            format!("the refresh rate, {vsync}, is outside the monitor's range of {min} to {max}");
        faults.push(Fault::of::<cr::VerticalTotal>(Kind::MonitorRange, "lines", cause, CURE));
    }
    faults
}

pub(super) fn panel_too_fast(card: Inspector<'_, impl Memory>) -> Option<Fault> {
    let (clock, limit) = (card.timing().dot_clock, card.chip().panel_clock_limit());
    (card.selects_panel() && clock > limit).then(|| {
        let cause = format!("the {} drives a panel at up to {limit}, not {clock}", card.chip());
        clock_fault(card, Kind::ClockTooFast, cause, "choose a slower clock for the panel")
    })
}

/// A dot clock beyond what the chip, the memory or the DAC is rated for.
pub(super) fn clock_too_fast(card: Inspector<'_, impl Memory>) -> Vec<Fault> {
    let (clock, chip, board) = (card.timing().dot_clock, card.chip(), card.board());
    let mut faults = Vec::new();
    // A panel has a limit of its own.
    let limit = chip.clock_limit(board);
    if clock > limit && !card.selects_panel() {
        let cause =
            format!("on this board the {chip} and its memory take up to {limit}, not {clock}");
        let cure = "choose a slower clock, or describe the board's faster parts";
        faults.push(clock_fault(card, Kind::ClockTooFast, cause, cure));
    }
    // The DAC's clock is the dot clock after SR01 and AR10 have each halved it.
    let halvings = u8::from(card.register::<sr::ClockingMode>().half_dot_clock())
        + u8::from(card.register::<ar::ModeControl>().eight_bit_pixels());
    let pixels = Hertz(clock.0 >> halvings);
    if let Some(limit) = board.dac_limit.filter(|limit| pixels > *limit && !board.is_ttl()) {
        let cause = format!("the DAC takes up to {limit}, not {pixels}");
        let cure = "choose a slower clock, or describe the board's faster DAC";
        faults.push(clock_fault(card, Kind::ClockTooFast, cause, cure));
    }
    if let Some(control) = card.if_present::<optional::SequencerControl>() {
        let limit = chip.full_speed_limit(board.memory_speed);
        if clock > limit && !control.half_sequencer_clock() {
            faults.push(Fault::of::<optional::SequencerControl>(
                Kind::Illegal,
                "half_sequencer_clock",
                format!("with this memory the sequencer takes up to {limit}, not {clock}"),
                "set XR05 bit 7",
            ));
        }
    }
    faults
}

/// Two outputs on one wire heat each other from the first moment.
fn contention(card: Inspector<'_, impl Memory>) -> Option<Fault> {
    const XR05: Location = optional::SequencerControl::LOCATION;
    card.clock_contention().then(|| {
        let cause = "the chip drives its clock select outputs against the board's oscillators";
        let cure = "on a board with an oscillator on each clock pin, leave those pins inputs";
        Fault::new(Kind::PinContention, XR05, cause, cure).in_field(Some("external_clock_select"))
    })
}
