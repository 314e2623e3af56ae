//! Which faults of the timing leave no picture, and which only spoil it.

use super::{Case, Note, Topic};
use crate::{
    emu::Axis,
    regs::{Register, cr},
    strict::{self, Kind, dark, finding::Fault, inspector::Memory},
};
use std::{format, vec::Vec};

#[derive(Default)]
pub(super) struct Faults {
    /// The display cannot lock to the signal.
    pub no_picture: Vec<Fault>,
    /// It shows a picture, or would, with a part hidden or out of place.
    pub spoiling: Vec<Note>,
    /// One of those is blanking within the picture.
    pub blanks_picture: bool,
}

pub(super) fn faults(case: &Case<'_, impl Memory>) -> Faults {
    let (card, mut faults) = (case.card, Faults::default());
    if !card.has_mode() {
        return faults;
    }
    let (timing, lacks_sync) = (card.timing(), dark::lacks_sync(card));
    let found = strict::timing::faults(card).into_iter();
    for fault in found.filter(|fault| fault.kind != Kind::MonitorRange) {
        let is_blanking = matches!(
            fault.location,
            cr::HorizontalBlankStart::LOCATION
                | cr::HorizontalBlankEnd::LOCATION
                | cr::VerticalBlankStart::LOCATION
                | cr::VerticalBlankEnd::LOCATION
        );
        if lacks_sync && !is_blanking {
            faults.no_picture.push(fault);
            continue;
        }
        let hiding = |axis: Axis, units: &str| {
            let end = axis.blank.start.saturating_add(axis.blank.len).min(axis.active);
            let (first, last) = (axis.blank.start, end.saturating_sub(1));
            format!("{}, and hides {units} {first} to {last}", fault.cause)
        };
        let cause = match fault.location {
            cr::HorizontalBlankStart::LOCATION => hiding(timing.horizontal, "dots"),
            cr::VerticalBlankStart::LOCATION => hiding(timing.vertical, "lines"),
            _ => fault.cause,
        };
        faults.blanks_picture |= is_blanking;
        faults.spoiling.push(case.note_at(fault.location, Topic::Registers, cause, fault.cure));
    }
    faults.no_picture.extend(dark::rates_out_of_range(card));
    faults
}
