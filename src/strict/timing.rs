//! Timings that are impossible, or that the monitor cannot take.

use super::{
    Kind,
    finding::Fault,
    inspector::{Inspector, Memory},
    route::Event,
};
use crate::{
    emu::Axis,
    panel::Warning,
    regs::{Location, Register, cr, flat_panel, general::MiscOutput, xr},
};
use std::{format, string::String, vec::Vec};

/// Registers that one pass over the timings changes once. A second change ends the pass.
const ONCE: [Location; 6] = [
    cr::HorizontalTotal::LOCATION,
    cr::HorizontalDisplayEnd::LOCATION,
    cr::HorizontalSyncStart::LOCATION,
    cr::VerticalTotal::LOCATION,
    cr::VerticalSyncStart::LOCATION,
    cr::VerticalDisplayEnd::LOCATION,
];

/// Tells timings that a program passes through from those that it stays with.
#[derive(Clone, Debug, Default)]
pub(super) struct Watch {
    changed: bool,
    /// A bit for each register of [`ONCE`] that this pass has changed.
    passed: u8,
    /// Status reads in a row. One or two reset the flip-flop; more are a wait for the beam.
    polls: u8,
}

impl Watch {
    pub fn ends_a_pass(&self, event: &Event) -> bool {
        self.passed & once(event) != 0 || self.polls > 2
    }

    pub fn note(&mut self, event: &Event) {
        self.passed |= once(event);
        self.polls =
            if event.reads(Location::InputStatus1) { self.polls.saturating_add(1) } else { 0 };
        // Drawing changes these all the time, and none has a bearing on the signal.
        self.changed |= event.written.is_some()
            && !matches!(
                event.port.0,
                0x3C4 | 0x3C6..=0x3C9 | 0x3CE | 0x3B4 | 0x3D4 | 0x3B6 | 0x3D6
            )
            && !matches!(
                event.reached().map(|register| register.location),
                Some(
                    Location::Graphics(0..=4 | 7 | 8)
                        | Location::Sequencer(2)
                        | Location::Crtc(0x0C..=0x0F)
                        | Location::Extension(0x10 | 0x11)
                )
            );
    }

    pub fn take_changed(&mut self) -> bool {
        self.passed = 0;
        core::mem::take(&mut self.changed)
    }
}

fn once(event: &Event) -> u8 {
    let changed = event.change().filter(|(_, old, new)| old != new);
    let place = changed.and_then(|(location, ..)| ONCE.iter().position(|known| *known == location));
    place.map_or(0, |place| 1 << place)
}

pub(crate) fn faults(card: Inspector<'_, impl Memory>) -> Vec<Fault> {
    let timing = card.timing();
    if timing.dot_clock.0 == 0 {
        let (cause, cure) = ("the board has no such clock", "choose a clock that is fitted");
        return std::vec![match card.flat_panel() {
            Some(_) =>
                Fault::of::<flat_panel::AltMiscOutput>(Kind::ImpossibleTiming, "clock", cause, cure),
            None => Fault::of::<MiscOutput>(Kind::ImpossibleTiming, "clock", cause, cure),
        }];
    }
    if let Some(panel) = card.flat_panel() {
        return panel.warnings().filter_map(panel_fault).collect();
    }
    let impossible: Vec<_> =
        [axis_fault(timing.horizontal, &ACROSS), axis_fault(timing.vertical, &DOWN)]
            .into_iter()
            .flatten()
            .collect();
    if !impossible.is_empty() {
        return impossible;
    }

    let (monitor, hsync, vsync) = (card.board().monitor, timing.hsync(), timing.vsync());
    let cure = "use totals and a clock that give rates within the monitor's range";
    let mut faults = Vec::new();
    if !monitor.takes_hsync(hsync) {
        let bands: Vec<String> =
            monitor.hsync.iter().map(|band| format!("{} to {}", band.min, band.max)).collect();
        let cause = format!(
            "the line rate, {hsync}, is outside the monitor's range of {}",
            bands.join(" or ")
        );
        faults.push(Fault::of::<cr::HorizontalTotal>(
            Kind::MonitorRange,
            "characters",
            cause,
            cure,
        ));
    }
    if !monitor.takes_vsync(vsync) {
        let (min, max) = (monitor.vsync.min, monitor.vsync.max);
        let cause =
            format!("the refresh rate, {vsync}, is outside the monitor's range of {min} to {max}");
        faults.push(Fault::of::<cr::VerticalTotal>(Kind::MonitorRange, "lines", cause, cure));
    }
    faults
}

/// One direction of the scan: its words, and the register and field that set each of its counts.
struct Direction {
    name: &'static str,
    unit: &'static str,
    total: (Location, &'static str),
    sync_start: (Location, &'static str),
    blank_start: (Location, &'static str),
    blank_end: (Location, &'static str),
}

const ACROSS: Direction = Direction {
    name: "horizontal",
    unit: "dot",
    total: (cr::HorizontalTotal::LOCATION, "characters"),
    sync_start: (cr::HorizontalSyncStart::LOCATION, "character"),
    blank_start: (cr::HorizontalBlankStart::LOCATION, "character"),
    blank_end: (cr::HorizontalBlankEnd::LOCATION, "character"),
};

const DOWN: Direction = Direction {
    name: "vertical",
    unit: "line",
    total: (cr::VerticalTotal::LOCATION, "lines"),
    sync_start: (cr::VerticalSyncStart::LOCATION, "line"),
    blank_start: (cr::VerticalBlankStart::LOCATION, "line"),
    blank_end: (cr::VerticalBlankEnd::LOCATION, "line"),
};

fn axis_fault(axis: Axis, direction: &Direction) -> Option<Fault> {
    const ORDER: &str = "order the timing as display end, blank start, sync start, blank end, \
                         total; mind the high bits in CR05, CR07 and CR09";
    let Direction { name, unit, .. } = direction;
    let Axis { active, blank, sync, total, .. } = axis;
    let within = |what, start| {
        format!("{name} {what} starts at {unit} {start}, within a picture of {active}")
    };
    let overrun = blank.start.saturating_add(blank.len).saturating_sub(total);
    let ((location, field), cause) = if active >= total {
        let cause = format!(
            "the {name} total, {total} {unit}s, leaves no time after a picture of {active}"
        );
        (direction.total, cause)
    } else if sync.start >= total {
        let start = sync.start;
        let cause = format!(
            "{name} sync never comes: it starts at {unit} {start}, and the total is {total}"
        );
        (direction.sync_start, cause)
    } else if sync.start + 1 < active {
        (direction.sync_start, within("sync", sync.start))
    } else if blank.start < active {
        (direction.blank_start, within("blanking", blank.start))
    } else if blank.start < total && overrun > 0 {
        let cause = format!(
            "{name} blanking runs past the total, and hides the first {overrun} {unit}s of the picture"
        );
        (direction.blank_end, cause)
    } else {
        return None;
    };
    Some(Fault::new(Kind::ImpossibleTiming, location, cause, ORDER).in_field(Some(field)))
}

fn panel_fault(warning: Warning) -> Option<Fault> {
    let (kind, location) = match warning {
        // The chip cuts the picture off at the panel's end, and the datasheet's own file needs it to.
        Warning::EndsBelowPanel(_) => return None,
        Warning::HorizontalBlanking(_) => {
            (Kind::ImpossibleTiming, xr::AltHorizontalTotal::LOCATION)
        }
        Warning::HorizontalSync(_) => {
            (Kind::ImpossibleTiming, xr::AltHorizontalSyncStart::LOCATION)
        }
        Warning::VerticalBlanking => {
            (Kind::ImpossibleTiming, flat_panel::AltVerticalTotal::LOCATION)
        }
        Warning::VerticalSync => {
            (Kind::ImpossibleTiming, flat_panel::AltVerticalSyncStart::LOCATION)
        }
        Warning::Size(_) => (Kind::Illegal, flat_panel::PanelSize::LOCATION),
        Warning::FourthClock => (Kind::Illegal, flat_panel::AltMiscOutput::LOCATION),
        Warning::PulseWidthModulation | Warning::ExtendedPacking => {
            (Kind::Illegal, flat_panel::PanelFormat::LOCATION)
        }
    };
    Some(Fault::new(
        kind,
        location,
        format!("{warning}"),
        "use the values of the panel's display file",
    ))
}
