//! Holds back the findings for writes to the wrong one of 3Bx and 3Dx that may be deliberate.
//!
//! A program that does not know which ports are in use may write Feature Control at both. It may
//! also probe for a CRT controller by writing the cursor address and reading it back. Such a write
//! is reported only if the second step does not follow soon.

use super::{Finding, Log, PortEvent};
use crate::regs::{Location, Register, cr};
use std::vec::Vec;

/// The most port accesses from such a write to its second step: enough to write and read two
/// registers.
const MAX_DISTANCE: u8 = 8;

/// Whether probes use this CRT controller register, in which any value is harmless.
pub(super) fn is_probed(location: Location) -> bool {
    matches!(
        location,
        cr::StartAddressLow::LOCATION
            | cr::CursorLocationHigh::LOCATION
            | cr::CursorLocationLow::LOCATION
    )
}

#[derive(Clone, Debug, Default)]
pub(super) struct WrongPortWrites {
    /// The findings that are held back, each with its age in port accesses.
    pending: Vec<(u8, Finding)>,
    /// How many port accesses ago Feature Control was written at the right port.
    since_feature_control: Option<u8>,
}

impl WrongPortWrites {
    /// Ages the pending findings by one port access, and reports those that have expired.
    pub fn note_port(&mut self, event: &PortEvent, log: &mut Log) {
        self.since_feature_control =
            self.since_feature_control.map(|age| age + 1).filter(|age| *age <= MAX_DISTANCE);
        if event.written.is_some()
            && event.register().is_some_and(|it| it.location == Location::FeatureControl)
        {
            self.since_feature_control = Some(0);
            self.pending.retain(|(_, fault)| fault.location != Some(Location::FeatureControl));
        }
        self.pending.iter_mut().for_each(|(age, _)| *age += 1);
        for (_, fault) in self.pending.extract_if(.., |(age, _)| *age > MAX_DISTANCE) {
            log.report_blamed(fault);
        }
    }

    /// The program read a probed register back from the wrong port, so its writes were a probe.
    pub fn note_read_back(&mut self) {
        self.pending.retain(|(_, fault)| !fault.location.is_some_and(is_probed));
    }

    /// Reports a write to the wrong port, or holds it back if it may be deliberate.
    pub fn add(&mut self, fault: Finding, log: &mut Log) {
        match fault.location {
            Some(Location::FeatureControl) if self.since_feature_control.is_some() => {}
            Some(location) if location == Location::FeatureControl || is_probed(location) => {
                self.pending.push((0, fault.blame(log.now)));
            }
            _ => log.report(fault),
        }
    }

    pub fn report_pending(&mut self, log: &mut Log) {
        self.pending.drain(..).for_each(|(_, fault)| log.report_blamed(fault));
    }
}
