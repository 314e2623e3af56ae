//! Checks that the timing registers describe a possible signal, and that the monitor or flat panel
//! can show it.

use super::{Finding, Inspector, Kind, Memory, signal};
use crate::{
    emu::Axis,
    panel::Warning,
    regs::{Location, Register, cr, flat_panel, xr},
};
use std::{format, vec::Vec};

/// The widest character clock of a CGA, MDA or Hercules card.
const MAX_EMULATED_CHARACTER_DOTS: u16 = 16;

pub(crate) fn faults(card: Inspector<'_, impl Memory>) -> Vec<Finding> {
    if let Some(fault) = signal::missing_clock(card) {
        return std::vec![fault];
    }
    if let Some(panel) = card.flat_panel() {
        return crate::panel::warnings(&panel).filter_map(panel_fault).collect();
    }
    let timing = card.timing();
    let horizontal = axis_fault(timing.horizontal, fetch_delay(card), &HORIZONTAL);
    let impossible: Vec<_> =
        horizontal.into_iter().chain(axis_fault(timing.vertical, 0, &VERTICAL)).collect();
    if impossible.is_empty() { signal::sync_out_of_range(card) } else { impossible }
}

/// How many dots blanking may extend into the next line without hiding any of the picture. The
/// display enable skew delays the picture ("End Horizontal Blanking Register"). One more character
/// is allowed, since the datasheets do not say whether blanking ends at the matching count or
/// before it.
fn fetch_delay(card: Inspector<'_, impl Memory>) -> u16 {
    let mut skew = card.register::<cr::HorizontalBlankEnd>().display_skew().get();
    let mut dots = card.character_dots();
    if card.emulation().is_some() {
        // In CGA, MDA or Hercules emulation, that card's mode control register sets the character
        // width and may select the alternate timing registers, so allow for the worst case.
        skew = skew.max(card.register::<xr::AltHorizontalBlankEnd>().display_skew().get());
        dots = MAX_EMULATED_CHARACTER_DOTS;
    }
    (u16::from(skew) + 1) * dots
}

/// One direction of the scan: its names in messages, and the register and field for each count.
struct Direction {
    name: &'static str,
    unit: &'static str,
    total: (Location, &'static str),
    sync_start: (Location, &'static str),
    blank_start: (Location, &'static str),
    blank_end: (Location, &'static str),
}

const HORIZONTAL: Direction = Direction {
    name: "horizontal",
    unit: "dot",
    total: (cr::HorizontalTotal::LOCATION, "characters"),
    sync_start: (cr::HorizontalSyncStart::LOCATION, "character"),
    blank_start: (cr::HorizontalBlankStart::LOCATION, "character"),
    blank_end: (cr::HorizontalBlankEnd::LOCATION, "character"),
};

const VERTICAL: Direction = Direction {
    name: "vertical",
    unit: "line",
    total: (cr::VerticalTotal::LOCATION, "lines"),
    sync_start: (cr::VerticalSyncStart::LOCATION, "line"),
    blank_start: (cr::VerticalBlankStart::LOCATION, "line"),
    blank_end: (cr::VerticalBlankEnd::LOCATION, "line"),
};

/// The first thing that is impossible in one direction's timing. `delay` is [`fetch_delay`].
fn axis_fault(axis: Axis, delay: u16, direction: &Direction) -> Option<Finding> {
    const CURE: &str = "order the timing as display end, blank start, sync start, blank end, \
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
    Some(Finding::new(Kind::ImpossibleTiming, location, cause, CURE).with_field(field))
}

fn panel_fault(warning: Warning) -> Option<Finding> {
    use Kind::{Illegal, ImpossibleTiming};
    let (kind, location) = match warning {
        // The chip cuts the picture off at the panel's last line, and the datasheet's own display
        // file relies on that.
        Warning::EndsBelowPanel(_) => return None,
        Warning::HorizontalBlanking(_) => (ImpossibleTiming, xr::AltHorizontalTotal::LOCATION),
        Warning::HorizontalSync(_) => (ImpossibleTiming, xr::AltHorizontalSyncStart::LOCATION),
        Warning::VerticalBlanking => (ImpossibleTiming, flat_panel::AltVerticalTotal::LOCATION),
        Warning::VerticalSync => (ImpossibleTiming, flat_panel::AltVerticalSyncStart::LOCATION),
        Warning::Size(_) => (Illegal, flat_panel::PanelSize::LOCATION),
        Warning::FourthClock => (Illegal, flat_panel::AltMiscOutput::LOCATION),
        Warning::PulseWidthModulation | Warning::ExtendedPacking => {
            (Illegal, flat_panel::PanelFormat::LOCATION)
        }
    };
    let cure = "use the values of the panel's display file";
    Some(Finding::new(kind, location, format!("{warning}"), cure))
}
