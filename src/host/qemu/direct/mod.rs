//! The direct window: while the card's window behaves as plain RAM, the guest gets real RAM there,
//! and its accesses no longer come to this process.
//!
//! `memory` keeps that RAM and the card's video memory in step, and `switch` maps and unmaps it in
//! QEMU. This file decides when.
//!
//! Without KVM, QEMU sends the rest of a block of translated code astray if the memory map changes
//! under it: writes go to the old RAM, or are dropped. So the window opens while the guest is
//! stopped. It must close at the very port write that calls for it, so it closes while that write
//! waits for its answer, and `switch` makes sure that the write ends its block.
//!
//! An access that is trapped although the window is open, as when the guest has disabled the RAM's
//! PCI device, is still carried out correctly.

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
use core::time::Duration;
use std::io::{self, ErrorKind};

/// This many trapped accesses take about as long as opening the window and closing it again.
const MIN_RUN: u32 = 256;
/// A window that makes QEMU single-step is closed once the picture has been still for this long.
const IDLE_TIME: Duration = Duration::from_secs(3);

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
    /// The trapped accesses in a row that RAM could have taken.
    run: u32,
    /// Whether the window should open or close as soon as the guest is stopped.
    wants_switch: bool,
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
            wants_switch: false,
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
            (Target::Memory(_), None) => {
                self.count_access(qemu.shared);
                Ok(())
            }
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
        if !self.switch.complete(qemu)? || self.is_open() {
            return Ok(());
        }
        if lock(&qemu.shared.card_state).has_lost_writes()? {
            let cause = "it was too slow to unmap the direct window, and writes to video memory \
                         were lost; run it with --no-direct";
            return Err(io::Error::new(ErrorKind::InvalidData, cause));
        }
        // If the late switch was an opening, a reset has overtaken it.
        self.switch.unmap(qemu, memory::ALL_PIECES)
    }

    /// Call this now and then while no access comes.
    pub fn while_idle(&mut self, qemu: &mut Control<'_>) -> io::Result<()> {
        if self.is_open() && self.switch.needs_stepping() {
            let mut state = lock(&qemu.shared.card_state);
            state.collect_all()?;
            self.wants_switch = state.last_drawing.elapsed() >= IDLE_TIME;
        }
        Ok(())
    }

    /// Whether the guest should be stopped for [`switch_now`](Self::switch_now).
    pub fn wants_switch(&self) -> bool {
        self.wants_switch
    }

    pub fn cancel_switch(&mut self) {
        (self.run, self.wants_switch) = (0, false);
    }

    /// Opens or closes the window, if that is still wanted. The guest must be stopped.
    pub fn switch_now(&mut self, qemu: &mut Control<'_>) -> io::Result<()> {
        if !self.wants_switch {
            return Ok(());
        }
        if self.is_open() {
            return self.close(qemu);
        }
        let plain = self.eligible(lock(&qemu.shared.card_state).adapter.emulator());
        let Some(plain) = plain.filter(|_| self.switch.prepare(qemu.hmp)) else { return Ok(()) };
        self.open = Some(plain);
        let mut state = lock(&qemu.shared.card_state);
        state.counts.direct_windows += 1;
        state.share_window(self.open)?;
        drop(state);
        self.switch.map(qemu, plain.range())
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
        self.is_eligible = None;
        self.cancel_switch();
        lock(&shared.card_state).share_window(None)
    }

    /// The card's mapping, if RAM can take the window's place and is worth it.
    fn eligible(&self, card: &Card) -> Option<PlainWindow> {
        // Single-stepping would slow down a whole operating system, to speed up its console.
        let is_worth_it = || !self.switch.needs_stepping() || card.text_size().is_none();
        card.plain_window()
            .filter(|plain| !self.given_up && memory::fits(plain.range()) && is_worth_it())
    }

    fn count_access(&mut self, shared: &Shared) {
        let eligible = || self.eligible(lock(&shared.card_state).adapter.emulator()).is_some();
        let is_eligible = self.is_eligible.unwrap_or_else(eligible);
        self.is_eligible = Some(is_eligible);
        self.run = if is_eligible { self.run.saturating_add(1) } else { 0 };
        self.wants_switch = self.run >= MIN_RUN;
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
