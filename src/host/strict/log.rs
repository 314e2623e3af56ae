//! Collects strict mode's findings. The log numbers the accesses, ties each finding to the access
//! and source line that caused it, drops duplicates, and keeps the BIOS's findings separate.

use super::{
    ATTRIBUTE_INDEX, Access, BiosActivity, Caller, Finding, Kind, PortEvent, Target, caller::Origin,
};
use crate::{
    emu::Bank,
    regs::{Location, Register, cr, dac, gr, sr},
};
use core::panic;
use std::{backtrace::Backtrace, collections::HashMap, sync::Arc, vec::Vec};

/// Findings are duplicates if they have the same kind, register, field and cure. The set of keys is
/// finite, which bounds the log's memory.
type Key = (Kind, Option<Location>, Option<&'static str>, &'static str);

fn key(finding: &Finding) -> Key {
    (finding.kind, finding.location, finding.field, finding.cure)
}

#[derive(Clone, Debug)]
struct Entry {
    finding: Finding,
    /// The number of the access during which the fault arose.
    arose_at: u64,
}

#[derive(Clone, Debug, Default)]
pub(super) struct Log {
    /// The access in progress, or else the latest one.
    pub now: Access,
    /// The trace line of the following accesses.
    pub line: Option<u64>,
    /// Whether the following accesses are known to be a BIOS's.
    pub from_bios: bool,
    /// How many accesses were made outside a BIOS's start-up, and while `from_bios` was false.
    pub program_accesses: u64,
    /// True during an access. Only then does the stack show who made it.
    in_access: bool,
    last_writes: HashMap<Location, Access>,
    /// For registers written by this crate's driver: the write's number and its backtrace.
    backtraces: HashMap<Location, (u64, Arc<Backtrace>)>,
    /// The access number at which each of the program's faults was reported.
    reported: HashMap<Key, u64>,
    /// The same for the BIOS's faults.
    reported_for_bios: HashMap<Key, u64>,
    pending: Vec<Entry>,
    /// Findings that the user has taken. The diagnosis still lists some of them.
    taken: Vec<Entry>,
}

impl Log {
    #[track_caller]
    pub fn begin_access(&mut self, command: &'static str, address: u32, operand: Option<u32>) {
        let origin = match self.line {
            Some(_) => Origin::Trace,
            None => Origin::of(panic::Location::caller()),
        };
        let number = self.now.number.saturating_add(1);
        let Self { line, from_bios, .. } = *self;
        self.now = Access { number, line, origin, from_bios, command, address, operand };
        self.in_access = true;
        if !from_bios {
            self.program_accesses = self.program_accesses.saturating_add(1);
        }
    }

    pub fn end_access(&mut self) {
        self.in_access = false;
    }

    /// Records the last write to each register, so that a later finding can blame it.
    pub fn note_write(&mut self, event: &PortEvent) {
        let location = match event.target {
            _ if event.written.is_none() || event.ignored.is_some() => return,
            Target::Register(register) => register.location,
            Target::Index(Bank::Ar) => ATTRIBUTE_INDEX,
            _ => return,
        };
        self.last_writes.insert(location, self.now);
        // Capturing a backtrace is slow, so skip the registers that drawing writes all the time.
        let used_in_drawing = match location {
            Location::Graphics(_) => location != gr::Miscellaneous::LOCATION,
            Location::Extension(_) | Location::Attribute(..0x10) | ATTRIBUTE_INDEX => true,
            cr::StartAddressHigh::LOCATION | cr::StartAddressLow::LOCATION => true,
            cr::CursorLocationHigh::LOCATION | cr::CursorLocationLow::LOCATION => true,
            sr::MapMask::LOCATION | dac::Data::LOCATION | dac::WriteIndex::LOCATION => true,
            _ => false,
        };
        if !used_in_drawing && event.change().is_some_and(|(_, old, new)| old != new) {
            self.keep_backtrace(location);
        }
    }

    /// Lets a later finding on this register name the caller of the current access.
    pub fn keep_backtrace(&mut self, location: Location) {
        if self.now.origin == Origin::Library {
            let backtrace = Arc::new(Backtrace::force_capture());
            self.backtraces.insert(location, (self.now.number, backtrace));
        }
    }

    pub fn last_write(&self, location: Location) -> Option<Access> {
        self.last_writes.get(&location).copied()
    }

    /// Blames a fault on the last write to its register, or on `fallback` if there was none.
    pub fn blame_last_write(&self, fault: Finding, fallback: Option<Access>) -> Finding {
        let write = fault.location.and_then(|location| self.last_write(location));
        fault.blame(write.or(fallback))
    }

    /// Reports a fault of the current access.
    pub fn report(&mut self, fault: Finding) {
        self.report_blamed(fault.blame(self.now));
    }

    /// Reports a fault whose `access` is already set.
    pub fn report_blamed(&mut self, fault: Finding) {
        let Access { number, from_bios, .. } = fault.access.unwrap_or(self.now);
        self.add(Finding { from_bios, ..fault }, number);
    }

    /// Reports a fault in the card's state, and blames the last write to its register.
    pub fn report_state(&mut self, fault: Finding) {
        self.report_blamed_state(self.blame_last_write(fault, None));
    }

    /// Reports a fault in the card's state whose `access` is already set. It counts as the
    /// program's, unless the BIOS had the same fault and the register has not been written since.
    pub fn report_blamed_state(&mut self, fault: Finding) {
        let blamed = fault.access.map_or(0, |access| access.number);
        let inherited = self.reported_for_bios.get(&key(&fault)).is_some_and(|at| blamed <= *at);
        self.add(Finding { from_bios: self.from_bios || inherited, ..fault }, self.now.number);
    }

    fn add(&mut self, mut finding: Finding, arose_at: u64) {
        let reported =
            if finding.from_bios { &mut self.reported_for_bios } else { &mut self.reported };
        if reported.contains_key(&key(&finding)) {
            return;
        }
        reported.insert(key(&finding), arose_at);
        finding.caller = self.caller(&finding);
        self.pending.push(Entry { finding, arose_at });
    }

    /// The line of the user's source behind a finding's access, if it can be known.
    pub fn caller(&self, finding: &Finding) -> Option<Caller> {
        let access = finding.access?;
        match access.origin {
            Origin::Trace => None,
            Origin::User(source) => Some(Caller::at(source)),
            Origin::Library => match self.backtraces.get(&finding.location?) {
                Some((number, kept)) if *number == access.number => Caller::in_backtrace(kept),
                _ if self.in_access && access.number == self.now.number => {
                    Caller::in_backtrace(&Backtrace::force_capture())
                }
                _ => None,
            },
        }
    }

    /// Marks the findings in a range of accesses as the BIOS's, so that they do not mask the
    /// program's own. Those that the BIOS already has are dropped as duplicates.
    pub fn mark_as_bios(&mut self, activity: &BiosActivity) {
        let (accesses, earliest) = match activity {
            BiosActivity::Boot(accesses) => {
                // These were counted as the program's, unless `from_bios` was set for them.
                if !self.from_bios {
                    let count = (accesses.end() + 1).saturating_sub(*accesses.start().max(&1));
                    self.program_accesses = self.program_accesses.saturating_sub(count);
                }
                (accesses, *accesses.start())
            }
            BiosActivity::ModeSet { accesses, earliest } => (accesses, *earliest),
        };
        let known = self.reported_for_bios.clone();
        let is_from_bios = |key @ (kind, ..): &Key, arose_at: u64| {
            // Just before a mode set, a BIOS writes registers that only its own card has.
            let vendor_register = *kind == Kind::NoSuchRegister && known.contains_key(key);
            accesses.contains(&arose_at) || vendor_register && arose_at >= earliest
        };
        for entries in [&mut self.pending, &mut self.taken] {
            entries.retain_mut(|Entry { finding, arose_at }| {
                if finding.from_bios || !is_from_bios(&key(finding), *arose_at) {
                    return true;
                }
                finding.from_bios = true;
                !known.contains_key(&key(finding))
            });
        }
        let moved = self.reported.extract_if(|key, arose_at| is_from_bios(key, *arose_at));
        self.reported_for_bios.extend(moved.map(|(key, _)| (key, *accesses.end())));
    }

    /// Takes the pending findings that arose before the access with this number.
    pub fn take_before(&mut self, number: u64) -> Vec<Finding> {
        let start = self.taken.len();
        self.taken.extend(self.pending.extract_if(.., |entry| entry.arose_at < number));
        self.taken.iter().skip(start).map(|entry| entry.finding.clone()).collect()
    }

    /// Every finding so far, taken or not.
    pub fn all(&self) -> impl Iterator<Item = &Finding> {
        self.taken.iter().chain(&self.pending).map(|entry| &entry.finding)
    }
}
