//! What in the card's present outputs can harm the display or the card.

use super::{
    Kind,
    finding::Fault,
    inspector::{Inspector, Memory},
};
use crate::{
    emu::{Axis, Level, Timing},
    regs::{Location, Register, ar, cr, flat_panel, general::MiscOutput, optional, sr},
    units::Hertz,
};
use std::{format, string::String, vec::Vec};

/// All that does harm if it lasts.
pub(super) fn hazards(card: Inspector<'_, impl Memory>) -> Vec<Fault> {
    let (timing, reset) = (card.timing(), card.register::<sr::Reset>());
    // A sequencer in reset makes no character clock and no memory cycle.
    if !(reset.no_async_reset() && reset.no_sync_reset()) {
        return Vec::new();
    }
    let mut faults = clock_too_fast(card);
    if card.selects_panel() {
        faults.extend(missing_clock(card).or_else(|| panel_too_fast(card)));
    } else if timing.dot_clock.0 != 0 && card.register::<cr::ModeControl>().sync_enabled() {
        let out_of_range = sync_out_of_range(card, &timing);
        if !out_of_range.is_empty() && card.pins().hsync != Level::Floating {
            faults.extend(out_of_range);
        }
    }
    faults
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
pub(super) fn contention(card: Inspector<'_, impl Memory>) -> Option<Fault> {
    const XR05: Location = optional::SequencerControl::LOCATION;
    card.clock_contention().then(|| {
        let cause = "the chip drives its clock select outputs against the board's oscillators";
        let cure = "on a board with an oscillator on each clock pin, leave those pins inputs";
        Fault::new(Kind::PinContention, XR05, cause, cure).in_field(Some("external_clock_select"))
    })
}
