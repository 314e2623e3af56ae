//! The direct window: while the card's memory window behaves as plain RAM, the guest gets real RAM
//! there, and QEMU no longer traps its accesses and sends them to this process.
//!
//! `memory` keeps that RAM and the card's video memory in step, and `switch` maps and unmaps it in
//! QEMU. This file decides when.
//!
//! Without KVM, the memory map must not change in the middle of a block of translated code: the
//! block's later writes would go to the old RAM, or be dropped. So the window opens while the guest
//! is stopped. It must close at the very port write after which video memory is no longer plain RAM.
//! So it closes while that write waits for its answer, and `switch` makes sure that the write is the
//! last instruction of its block.
//!
//! An access that is trapped although the window is open, as when the guest has disabled the RAM's
//! PCI device, is still carried out correctly.

mod memory;
mod switch;

pub use memory::SharedMemory;
pub use switch::{RAM_DEVICE, Switch};

use super::{
    card::{CardState, GuestAccess, OwnedEmulator, Target},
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
const MIN_ACCESSES_TO_OPEN: u32 = 256;
/// If QEMU must single-step while the window is open, it is closed once the picture has been still
/// for this long.
const IDLE_TIME: Duration = Duration::from_secs(3);

/// The connections to QEMU through which the window is opened and closed.
pub struct Control<'a> {
    pub shared: &'a Shared,
    pub hmp: &'a mut Hmp,
    pub qtest: &'a mut Qtest,
}

pub struct DirectWindow {
    switch: Switch,
    /// The part of video memory that the RAM mirrors, while the window is open.
    open: Option<PlainWindow>,
    /// Whether the window could be opened now, or `None` if a port write may have changed that.
    is_eligible: Option<bool>,
    /// How many trapped accesses in a row could have gone to RAM instead.
    eligible_accesses: u32,
    /// Whether the window should open or close as soon as the guest is stopped.
    wants_switch: bool,
    /// Whether the guest's last read may have gone to the RAM, and so failed to load the latches.
    latches_unknown: bool,
    /// Whether a write has depended on those unknown latches. All later accesses are then trapped.
    is_disabled: bool,
}

impl DirectWindow {
    pub fn new(switch: Switch) -> Self {
        Self {
            switch,
            open: None,
            is_eligible: None,
            eligible_accesses: 0,
            wants_switch: false,
            latches_unknown: false,
            is_disabled: false,
        }
    }

    pub fn is_open(&self) -> bool {
        self.open.is_some()
    }

    /// Brings the video memory that `access` depends on up to date.
    pub fn before_access(&mut self, shared: &Shared, access: GuestAccess) -> io::Result<()> {
        match access.target {
            Target::Memory(at) if self.is_open() => {
                lock(&shared.card_state).copy_to_card(at..at.offset(access.len))
            }
            Target::Memory(at) if self.latches_unknown => {
                self.check_latches(shared, at, access.written.is_some());
                Ok(())
            }
            // The status registers show the dot under the beam.
            _ if self.is_open() && access.reads_status() => {
                lock(&shared.card_state).copy_all_to_card()
            }
            _ => Ok(()),
        }
    }

    /// Opens, moves or closes the window, as the access that was just carried out calls for.
    pub fn after_access(&mut self, qemu: &mut Control<'_>, access: GuestAccess) -> io::Result<()> {
        match (access.target, self.open) {
            (Target::Memory(at), Some(_)) if access.written.is_some() => {
                lock(&qemu.shared.card_state).copy_to_ram(at..at.offset(access.len))
            }
            (Target::Memory(_), None) => {
                self.count_access(qemu.shared);
                Ok(())
            }
            (Target::Port(_), Some(open)) if access.writes_port() => {
                self.after_port_write(qemu, open)
            }
            (Target::Port(_), None) if access.writes_port() => {
                self.is_eligible = None;
                self.switch.stop_stepping(qemu.hmp);
                Ok(())
            }
            _ => Ok(()),
        }
    }

    /// Waits for an opening or closing that QEMU could not carry out while the access was waiting.
    pub fn after_answer(&mut self, qemu: &mut Control<'_>) -> io::Result<()> {
        if !self.switch.complete(qemu)? || self.is_open() {
            return Ok(());
        }
        if lock(&qemu.shared.card_state).has_lost_writes()? {
            let cause = "it was too slow to unmap the direct window, and writes to video memory \
                         were lost; run it with --no-direct";
            return Err(io::Error::new(ErrorKind::InvalidData, cause));
        }
        // If QEMU was late in opening the window, a reset has closed it here since, so unmap the RAM.
        self.switch.unmap(qemu, memory::ALL_PIECES)
    }

    /// Call this now and then while no access comes.
    pub fn while_idle(&mut self, qemu: &mut Control<'_>) -> io::Result<()> {
        if self.is_open() && self.switch.needs_stepping() {
            let mut state = lock(&qemu.shared.card_state);
            state.copy_all_to_card()?;
            self.wants_switch = state.last_drawing.elapsed() >= IDLE_TIME;
        }
        Ok(())
    }

    /// Whether the guest should be stopped for [`switch_now`](Self::switch_now).
    pub fn wants_switch(&self) -> bool {
        self.wants_switch
    }

    pub fn cancel_switch(&mut self) {
        (self.eligible_accesses, self.wants_switch) = (0, false);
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
        state.mirror_window(self.open)?;
        drop(state);
        self.switch.map(qemu, plain.range())
    }

    /// Makes the guest's accesses come to the card again.
    pub fn close(&mut self, qemu: &mut Control<'_>) -> io::Result<()> {
        let Some(open) = self.open else { return Ok(()) };
        self.mark_closed(qemu.shared)?;
        self.switch.unmap(qemu, open.range())
    }

    /// Copies the RAM to the card for the last time and marks the window as closed, without unmapping
    /// it. That is enough after a reset, when QEMU has unmapped the RAM itself.
    pub fn mark_closed(&mut self, shared: &Shared) -> io::Result<()> {
        self.latches_unknown |= self.open.take().is_some();
        self.is_eligible = None;
        self.cancel_switch();
        lock(&shared.card_state).mirror_window(None)
    }

    /// The card's memory window, if RAM can replace it and that would be faster.
    fn eligible(&self, card: &OwnedEmulator) -> Option<PlainWindow> {
        // Single-stepping would slow down a whole operating system, to speed up its console.
        let is_worth_it = || !self.switch.needs_stepping() || card.text_size().is_none();
        card.plain_window()
            .filter(|plain| !self.is_disabled && memory::fits(plain.range()) && is_worth_it())
    }

    fn count_access(&mut self, shared: &Shared) {
        let eligible = || self.eligible(lock(&shared.card_state).adapter.emulator()).is_some();
        let is_eligible = self.is_eligible.unwrap_or_else(eligible);
        self.is_eligible = Some(is_eligible);
        self.eligible_accesses =
            if is_eligible { self.eligible_accesses.saturating_add(1) } else { 0 };
        self.wants_switch = self.eligible_accesses >= MIN_ACCESSES_TO_OPEN;
    }

    fn after_port_write(&mut self, qemu: &mut Control<'_>, open: PlainWindow) -> io::Result<()> {
        let mut state = lock(&qemu.shared.card_state);
        match self.eligible(state.adapter.emulator()) {
            Some(plain) if plain == open => Ok(()),
            // After a bank switch the RAM stays mapped, and only its contents change.
            Some(plain) if plain.range() == open.range() => {
                self.open = Some(plain);
                state.mirror_window(self.open)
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
        self.is_disabled = true;
        let note = "the guest wrote through the latches, which a read of the direct window does \
                    not load; all later accesses are trapped, and --no-direct traps them from the \
                    start";
        lock(&shared.notes).push(note.into());
    }
}

/// The 82C453's colour expansion takes its background from the latches. To load them, a driver fills
/// the first four pixels and reads them, and only then turns expansion on. This repeats that read on
/// the card, and returns whether all four pixels had the same colour.
fn reload_background(state: &mut CardState, first: Address) -> bool {
    state.adapter.with_bus(|bus| bus.read8(first));
    let [color, others @ ..] = state.adapter.emulator().latches();
    others == [color; 3]
}
