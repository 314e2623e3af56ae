//! Timings that are impossible, or that the monitor cannot take.

use super::{
    Kind,
    finding::Fault,
    inspector::{Inspector, Memory},
    route::Event,
    signal,
};
use crate::{
    emu::Axis,
    panel::Warning,
    regs::{Location, Register, cr, flat_panel, sr, xr},
};
use std::{format, vec::Vec};

/// Tells timings that a program passes through from those that it stays with.
#[derive(Clone, Debug, Default)]
pub(super) struct Watch {
    changed: bool,
    /// Status reads in a row. One or two reset the flip-flop; more are a wait for the beam.
    polls: u8,
}

impl Watch {
    pub fn waits_for_beam(&self) -> bool {
        self.polls > 2
    }

    pub fn note(&mut self, event: &Event) {
        self.polls =
            if event.reads(Location::InputStatus1) { self.polls.saturating_add(1) } else { 0 };
        self.changed |= bears_on_signal(event);
    }

    pub fn take_changed(&mut self) -> bool {
        core::mem::take(&mut self.changed)
    }
}

/// Whether this is a write, other than those that drawing makes all the time.
pub(super) fn bears_on_signal(event: &Event) -> bool {
    event.written.is_some()
        && !matches!(event.port.0, 0x3C4 | 0x3C6..=0x3C9 | 0x3CE | 0x3B4 | 0x3D4 | 0x3B6 | 0x3D6)
        && !matches!(
            event.reached().map(|register| register.location),
            Some(
                Location::Graphics(0..=4 | 7 | 8)
                    | Location::Sequencer(2)
                    | Location::Crtc(0x0C..=0x0F)
                    | Location::Extension(0x10 | 0x11)
            )
        )
}

pub(crate) fn faults(card: Inspector<'_, impl Memory>) -> Vec<Fault> {
    if let Some(fault) = signal::missing_clock(card) {
        return std::vec![fault];
    }
    if let Some(panel) = card.flat_panel() {
        return crate::panel::warnings(&panel).filter_map(panel_fault).collect();
    }
    let timing = card.timing();
    let across = axis_fault(timing.horizontal, fetch_delay(card), &ACROSS);
    let impossible: Vec<_> =
        across.into_iter().chain(axis_fault(timing.vertical, 0, &DOWN)).collect();
    if impossible.is_empty() { signal::sync_out_of_range(card, &timing) } else { impossible }
}

/// How many dots into a line blanking can last without touching the picture. The picture comes
/// late by the display enable skew ("End Horizontal Blanking Register"), and the datasheets leave
/// open whether blanking ends with the count that matches or before it.
fn fetch_delay(card: Inspector<'_, impl Memory>) -> u16 {
    let clocking: sr::ClockingMode = card.register();
    let mut skew = card.register::<cr::HorizontalBlankEnd>().display_skew().get();
    let mut dots = (9 - u16::from(clocking.eight_dots())) << u8::from(clocking.half_dot_clock());
    if card.emulation().is_some() {
        // Mode control chooses the width of a character, and perhaps the alternate registers.
        skew = skew.max(card.register::<xr::AltHorizontalBlankEnd>().display_skew().get());
        dots = 16;
    }
    (u16::from(skew) + 1) * dots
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

fn axis_fault(axis: Axis, delay: u16, direction: &Direction) -> Option<Fault> {
    const ORDER: &str = "order the timing as display end, blank start, sync start, blank end, \
                         total; mind the high bits in CR05, CR07 and CR09";
    let Direction { name, unit, .. } = direction;
    let Axis { active, blank, sync, total, .. } = axis;
    let within = |what, start| {
        format!("{name} {what} starts at {unit} {start}, within a picture of {active}")
    };
    let overrun = blank.start.saturating_add(blank.len).saturating_sub(total).saturating_sub(delay);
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
            "{name} blanking runs past the total, so a real card blanks the first {overrun} {unit}s of the picture"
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
