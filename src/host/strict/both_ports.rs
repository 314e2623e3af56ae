//! Accesses to the wrong one of 3Bx and 3Dx, by a program that does not know which is in use.
//!
//! It may write Feature Control at both, or write the cursor's address at one and read it back to
//! learn whether a CRT controller is there. So such a write is judged a few accesses later.

use super::{
    finding::{Fault, Log, Stamp},
    route::Event,
};
use crate::regs::{Location, Register, cr};
use std::vec::Vec;

/// How many accesses may lie between the parts of one step: two registers, written and read.
const REACH: u8 = 8;

/// The registers that probes use, since any value in them is harmless.
pub(super) fn is_probed(location: Location) -> bool {
    [
        cr::StartAddressLow::LOCATION,
        cr::CursorLocationHigh::LOCATION,
        cr::CursorLocationLow::LOCATION,
    ]
    .contains(&location)
}

#[derive(Clone, Debug, Default)]
pub(super) struct Watch {
    /// Lost writes that may yet be explained, each with how many accesses ago it was.
    lost: Vec<(u8, Stamp, Fault)>,
    /// How many accesses ago Feature Control was written where it answers.
    since_feature_control: Option<u8>,
}

impl Watch {
    /// Sees each port access first.
    pub fn note(&mut self, event: &Event, log: &mut Log) {
        self.since_feature_control =
            self.since_feature_control.map(|age| age + 1).filter(|age| *age <= REACH);
        if event.written.is_some()
            && event.reached().is_some_and(|it| it.location == Location::FeatureControl)
        {
            self.since_feature_control = Some(0);
            self.lost.retain(|(.., fault)| fault.location != Location::FeatureControl);
        }
        self.lost.iter_mut().for_each(|(age, ..)| *age += 1);
        for (_, stamp, fault) in self.lost.extract_if(.., |(age, ..)| *age > REACH) {
            log.report_at(Some(stamp), fault);
        }
    }

    /// A probe has read the CRT controller that is not there.
    pub fn note_read_back(&mut self) {
        self.lost.retain(|(.., fault)| !is_probed(fault.location));
    }

    /// Takes the fault of a write to the port that does not answer.
    pub fn lost_write(&mut self, fault: Fault, log: &mut Log) {
        match fault.location {
            Location::FeatureControl if self.since_feature_control.is_some() => {}
            Location::FeatureControl => self.lost.push((0, log.now, fault)),
            location if is_probed(location) => self.lost.push((0, log.now, fault)),
            _ => log.report(fault),
        }
    }

    /// The program has turned to other things.
    pub fn end(&mut self, log: &mut Log) {
        self.lost.drain(..).for_each(|(_, stamp, fault)| log.report_at(Some(stamp), fault));
    }
}
