//! The card with all that is noted about its use, which the server and the user's thread share.

use super::{Adapter, GuestAccess};
use crate::{
    diagnosis::Diagnosis,
    qemu::place::{Finding, Ledger, Origin, Symbols, is_bios},
    strict,
};
use std::{time::Instant, vec::Vec};

/// Who has used the card. Only strict mode can tell the BIOS from the guest.
#[derive(Clone, Copy, Debug, PartialEq, Eq, PartialOrd, Ord)]
pub enum UsedBy {
    Nobody,
    Bios,
    Guest,
}

pub struct Bench {
    pub adapter: Adapter,
    pub symbols: Option<Symbols>,
    pub ledger: Ledger,
    /// Those that the user has not taken.
    pub findings: Vec<Finding>,
    /// All so far. Strict mode may find one fault twice: as the BIOS's, and as the guest's.
    reported: Vec<strict::Finding>,
    /// Whether the latest access was the BIOS's.
    in_bios: bool,
    /// What would have been found if the run had ended when the BIOS last returned.
    left_by_bios: Vec<strict::Finding>,
    pub used_by: UsedBy,
    pub last_write: Instant,
    pub last_port_write: Instant,
}

impl Bench {
    pub fn new(adapter: Adapter, symbols: Option<Symbols>) -> Self {
        Self {
            adapter,
            symbols,
            ledger: Ledger::default(),
            findings: Vec::new(),
            reported: Vec::new(),
            in_bios: false,
            left_by_bios: Vec::new(),
            used_by: UsedBy::Nobody,
            last_write: Instant::now(),
            last_port_write: Instant::now(),
        }
    }

    /// Makes an access, and gives what was read and what strict mode found.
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
        self.ledger.enter(access, origin);
        if let Some(origin) = origin {
            self.set_in_bios(is_bios(origin.instruction));
        }
        // With no origin, the first accesses count as the guest's.
        self.used_by = self.used_by.max(if self.in_bios { UsedBy::Bios } else { UsedBy::Guest });
        let value = self.adapter.with_bus(|bus| access.play(bus));
        (value, self.adapter.strict().map(|strict| strict.take_findings()).unwrap_or_default())
    }

    pub fn set_in_bios(&mut self, in_bios: bool) {
        let Some(strict) = self.adapter.strict() else { return };
        if self.in_bios && !in_bios {
            self.left_by_bios = strict.clone().finish();
        }
        strict.set_from_bios(in_bios);
        self.in_bios = in_bios;
    }

    pub fn report(&mut self, faults: Vec<strict::Finding>) {
        for mut fault in faults {
            let is_same = |other: &strict::Finding| {
                (other.kind, &other.access, &other.cause)
                    == (fault.kind, &fault.access, &fault.cause)
            };
            let (is_old, is_inherited) =
                (self.reported.iter().any(is_same), self.left_by_bios.iter().any(is_same));
            if !is_old {
                fault.from_bios |= is_inherited;
                self.reported.push(fault.clone());
                self.findings.push(self.ledger.place(fault, self.symbols.as_ref()));
            }
        }
    }

    /// In strict mode, reports what can only be judged at the end.
    pub fn judge_end(&mut self) -> Option<Diagnosis> {
        self.set_in_bios(false);
        let strict = self.adapter.strict()?;
        let (faults, diagnosis) = (strict.finish(), strict.diagnosis());
        self.report(faults);
        Some(diagnosis)
    }
}
