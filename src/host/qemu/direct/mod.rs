//! The direct window: while the card's window behaves as plain RAM, the guest gets real RAM there,
//! and its accesses no longer come to this process.
//!
//! `memory` keeps that RAM and the card's video memory in step, and `switch` maps and unmaps it in
//! QEMU. This file decides when. Each switch is made while the guest's access waits for its answer,
//! so it falls between two instructions. An access that is trapped although the RAM is mapped, as
//! when the guest has disabled the RAM's PCI device, is still carried out correctly.

mod memory;
mod switch;

pub use memory::SharedMemory;
pub use switch::{RAM_DEVICE, Switch};

use super::{
    card::{Card, CardState, GuestAccess, Target},
    host::{hmp::Hmp, qtest::Qtest},
    lock,
    machine::Shared,
};
use crate::{
    bus::Address,
    emu::{LatchUse, PlainWindow},
};
use std::io::{self, ErrorKind};

/// This many trapped accesses take about as long as mapping the RAM and unmapping it again.
const MIN_RUN: u32 = 128;

/// The connections through which a switch is made.
pub struct Control<'a> {
    pub shared: &'a Shared,
    pub hmp: &'a mut Hmp,
    pub qtest: &'a mut Qtest,
}

pub struct DirectWindow {
    switch: Switch,
    /// The mapping that the RAM follows, while it is mapped.
    open: Option<PlainWindow>,
    /// Whether the window could be direct now, or `None` if a port write may have changed that.
    is_eligible: Option<bool>,
    /// The trapped accesses in a row that RAM could have taken, and how many it takes to switch.
    run: u32,
    min_run: u32,
    /// Whether a read of the RAM may have been the guest's last. Such a read loads no latch.
    latches_unknown: bool,
    /// Whether the guest has written with such latches. All later accesses are then trapped.
    given_up: bool,
}

impl DirectWindow {
    pub fn new(switch: Switch) -> Self {
        Self {
            switch,
            open: None,
            is_eligible: None,
            run: 0,
            min_run: MIN_RUN,
            latches_unknown: false,
            given_up: false,
        }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Brings the video memory that `access` depends on up to date.
    pub fn before_access(&mut self, shared: &Shared, access: GuestAccess) -> io::Result<()> {
        match access.target {
            Target::Memory(at) if self.is_open() => {
                lock(&shared.card_state).collect(at..at.offset(access.len))
            }
            Target::Memory(at) if self.latches_unknown => {
                self.check_latches(shared, at, access.written.is_some());
                Ok(())
            }
            // The status registers show the dot under the beam.
            _ if self.is_open() && access.reads_status() => lock(&shared.card_state).collect_all(),
            _ => Ok(()),
        }
    }

    /// Opens, moves or closes the window, as the access that was just carried out calls for.
    pub fn after_access(&mut self, qemu: &mut Control<'_>, access: GuestAccess) -> io::Result<()> {
        match (access.target, self.open) {
            (Target::Memory(at), Some(_)) if access.written.is_some() => {
                lock(&qemu.shared.card_state).publish(at..at.offset(access.len))
            }
            (Target::Memory(_), None) => self.count_access(qemu),
            (Target::Port(_), Some(open)) if access.writes_port() => {
                self.follow_registers(qemu, open)
            }
            (Target::Port(_), None) if access.writes_port() => {
                self.is_eligible = None;
                self.switch.stop_stepping(qemu.hmp);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Completes a switch that QEMU could not make while the access was waiting.
    pub fn after_answer(&mut self, qemu: &mut Control<'_>) -> io::Result<()> {
        if self.switch.complete(qemu)? && lock(&qemu.shared.card_state).has_lost_writes()? {
            let cause = "it was too slow to unmap the direct window, and writes to video memory \
                         were lost; run it with --no-direct";
            return Err(io::Error::new(ErrorKind::InvalidData, cause));
        }
        Ok(())
    }

    /// Makes the guest's accesses come to the card again.
    pub fn close(&mut self, qemu: &mut Control<'_>) -> io::Result<()> {
        let Some(open) = self.open else { return Ok(()) };
        self.forget(qemu.shared)?;
        self.switch.unmap(qemu, open.range())
    }

    /// Takes the RAM's contents for the last time. After a reset, QEMU has unmapped it itself.
    pub fn forget(&mut self, shared: &Shared) -> io::Result<()> {
        self.latches_unknown |= self.open.take().is_some();
        (self.run, self.is_eligible) = (0, None);
        lock(&shared.card_state).share_window(None)
    }

    /// The card's mapping, if RAM can take the window's place and is worth it.
    fn eligible(&self, card: &Card) -> Option<PlainWindow> {
        // Single-stepping would slow down a whole operating system, to speed up its console.
        let pays = || !self.switch.needs_stepping() || card.text_size().is_none();
        card.plain_window().filter(|plain| !self.given_up && memory::fits(plain.range()) && pays())
    }

    fn count_access(&mut self, qemu: &mut Control<'_>) -> io::Result<()> {
        let shared = qemu.shared;
        let eligible = || self.eligible(lock(&shared.card_state).adapter.emulator());
        let is_eligible = self.is_eligible.unwrap_or_else(|| eligible().is_some());
        let run = if is_eligible { self.run + 1 } else { 0 };
        let plain = if run >= self.min_run { eligible() } else { None };
        (self.run, self.is_eligible) = (run, Some(is_eligible));
        let Some(plain) = plain else { return Ok(()) };
        self.run = 0;
        if !self.switch.prepare(qemu)? {
            // Each such attempt stalls the guest, so make them ever rarer.
            self.min_run = self.min_run.saturating_mul(2);
            return Ok(());
        }
        (self.open, self.min_run) = (Some(plain), MIN_RUN);
        let mut state = lock(&shared.card_state);
        state.counts.direct_windows += 1;
        state.share_window(Some(plain))?;
        drop(state);
        self.switch.map(qemu, plain.range())
    }

    fn follow_registers(&mut self, qemu: &mut Control<'_>, open: PlainWindow) -> io::Result<()> {
        let mut state = lock(&qemu.shared.card_state);
        match self.eligible(state.adapter.emulator()) {
            Some(plain) if plain == open => Ok(()),
            // A change of bank needs no switch, only other contents.
            Some(plain) if plain.range() == open.range() => {
                self.open = Some(plain);
                state.share_window(self.open)
            }
            _ => {
                drop(state);
                self.close(qemu)
            }
        }
    }

    /// Looks out for a write that depends on the latches, before any read has loaded them again.
    fn check_latches(&mut self, shared: &Shared, at: Address, is_write: bool) {
        let mut state = lock(&shared.card_state);
        let card = state.adapter.emulator();
        let latch_use = card.latch_use();
        if is_write && latch_use == LatchUse::None || card.locate(at).is_none() {
            return;
        }
        self.latches_unknown = false;
        if !is_write || latch_use == LatchUse::Background && reload_background(&mut state, at) {
            return;
        }
        self.given_up = true;
        let note = "the guest wrote through the latches, which a read of the direct window does \
                    not load; all later accesses are trapped, and --no-direct traps them from the \
                    start";
        lock(&shared.notes).push(note.into());
    }
}

/// To set the background of a colour expansion, a driver fills its first four pixels and reads them,
/// and only then turns expansion on. Repeats that read, and returns whether it found one colour.
fn reload_background(state: &mut CardState, first: Address) -> bool {
    state.adapter.with_bus(|bus| bus.read8(first));
    let [color, others @ ..] = state.adapter.emulator().latches();
    others == [color; 3]
}
