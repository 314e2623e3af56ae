//! The emulated card and the record of how the guest has used it. The server thread updates this
//! state on each access, and the user's thread reads it.

use super::{Adapter, GuestAccess};
use crate::{
    diagnosis::Diagnosis,
    qemu::locate::{LocatedFinding, Origin, OriginLog, Symbols, is_bios},
    strict,
};
use std::{time::Instant, vec::Vec};

/// Who has used the card. Only strict mode can distinguish the BIOS from the guest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum UsedBy {
    Nobody,
    Bios,
    Guest,
}

pub struct CardState {
    pub adapter: Adapter,
    pub symbols: Option<Symbols>,
    pub origins: OriginLog,
    /// The findings that the user has not taken yet.
    pub findings: Vec<LocatedFinding>,
    /// Every finding so far, to drop duplicates. Strict mode can report one fault twice: once for
    /// the BIOS and once for the guest.
    reported: Vec<strict::Finding>,
    /// Whether the BIOS made the latest access.
    in_bios: bool,
    /// The faults in the card's state when the BIOS last returned. The guest is not blamed for them.
    left_by_bios: Vec<strict::Finding>,
    pub used_by: UsedBy,
    pub last_write: Instant,
    pub last_port_write: Instant,
}

impl CardState {
    pub fn new(adapter: Adapter, symbols: Option<Symbols>) -> Self {
        Self {
            adapter,
            symbols,
            origins: OriginLog::default(),
            findings: Vec::new(),
            reported: Vec::new(),
            in_bios: false,
            left_by_bios: Vec::new(),
            used_by: UsedBy::Nobody,
            last_write: Instant::now(),
            last_port_write: Instant::now(),
        }
    }

    /// Performs an access. Returns the value read, and strict mode's new findings.
    pub fn play(
        &mut self,
        access: GuestAccess,
        origin: Option<Origin>,
        now: Instant,
    ) -> (u64, Vec<strict::Finding>) {
        if access.written.is_some() {
            self.last_write = now;
        }
        if access.writes_port() {
            self.last_port_write = now;
        }
        self.origins.record(access, origin);
        if let Some(origin) = origin {
            self.set_in_bios(is_bios(origin.instruction));
        }
        // While no origin is known, accesses count as the guest's.
        self.used_by = self.used_by.max(if self.in_bios { UsedBy::Bios } else { UsedBy::Guest });
        let value = self.adapter.with_bus(|bus| access.play(bus));
        (value, self.adapter.strict().map(|strict| strict.take_findings()).unwrap_or_default())
    }

    /// Sets whether the BIOS or the guest is responsible for the following accesses.
    pub fn set_in_bios(&mut self, in_bios: bool) {
        let Some(strict) = self.adapter.strict() else { return };
        if self.in_bios && !in_bios {
            self.left_by_bios = strict.clone().finish();
        }
        strict.set_from_bios(in_bios);
        self.in_bios = in_bios;
    }

    /// Adds the guest's code location to each new fault, and queues it for the user.
    pub fn report(&mut self, faults: Vec<strict::Finding>) {
        for mut fault in faults {
            let is_same = |other: &strict::Finding| {
                (other.kind, &other.access, &other.cause)
                    == (fault.kind, &fault.access, &fault.cause)
            };
            if !self.reported.iter().any(is_same) {
                fault.from_bios |= self.left_by_bios.iter().any(is_same);
                self.reported.push(fault.clone());
                self.findings.push(self.origins.locate(fault, self.symbols.as_ref()));
            }
        }
    }

    /// Runs strict mode's end-of-run checks. Returns `None` if strict mode is off.
    pub fn finish_strict(&mut self) -> Option<Diagnosis> {
        self.set_in_bios(false);
        let strict = self.adapter.strict()?;
        let (faults, diagnosis) = (strict.finish(), strict.diagnosis());
        self.report(faults);
        Some(diagnosis)
    }
}
