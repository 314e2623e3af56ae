//! Sorts strict mode's timing faults into those that leave no picture at all, and those that hide
//! or move a part of it.

use super::Context;
use crate::{
    emu::Axis,
    regs::{Register, cr},
    strict::{self, Finding, Kind, Memory, signal},
};
use std::{format, string::String, vec::Vec};

#[derive(Default)]
pub(super) struct TimingFaults {
    /// The display cannot lock to the signal.
    pub no_picture: Vec<Finding>,
    /// A part of the picture is hidden or displaced.
    pub partial_picture: Vec<Finding>,
    /// One of the faults is blanking within the picture.
    pub blanks_picture: bool,
}

pub(super) fn faults(context: &Context<'_, impl Memory>) -> TimingFaults {
    let card = context.card;
    let mut faults = TimingFaults::default();
    if !card.has_mode() {
        return faults;
    }
    let timing = card.timing();
    let has_clock = timing.dot_clock.0 != 0;
    let has_sync =
        has_clock && signal::has_sync(timing.horizontal) && signal::has_sync(timing.vertical);
    let found = strict::timing::faults(card).into_iter();
    for mut fault in found.filter(|fault| fault.kind != Kind::MonitorRange) {
        let blanked = match fault.location {
            Some(cr::HorizontalBlankStart::LOCATION) => Some(hidden(timing.horizontal, "dots")),
            Some(cr::VerticalBlankStart::LOCATION) => Some(hidden(timing.vertical, "lines")),
            // These causes already say how much is hidden.
            Some(cr::HorizontalBlankEnd::LOCATION | cr::VerticalBlankEnd::LOCATION) => {
                Some(String::new())
            }
            _ => None,
        };
        if let Some(blanked) = blanked {
            fault.cause += &blanked;
            faults.blanks_picture = true;
        } else if !has_sync {
            faults.no_picture.push(fault);
            continue;
        }
        faults.partial_picture.push(context.blame_last_write(fault));
    }
    // A flat panel has no range of sync rates.
    if has_clock && !card.selects_panel() {
        faults.no_picture.extend(signal::sync_out_of_range(card));
    }
    faults
}

/// The clause that says which part of the picture early blanking hides.
fn hidden(axis: Axis, units: &str) -> String {
    let end = axis.blank.start.saturating_add(axis.blank.len).min(axis.active);
    format!(", and hides {units} {} to {}", axis.blank.start, end.saturating_sub(1))
}
