//! Strict mode: finds the faults in a driver that QEMU hides and a real card does not.
//!
//! [`Strict`] wraps an emulated card, and is a [`Bus`](crate::bus::Bus) itself. It changes nothing
//! that passes through it.
//!
//! ```
//! use chips_vga::{Chip, bus::{Bus, Port}, strict::{Kind, Strict}, testing};
//!
//! let mut card = Strict::new(testing::emulator(Chip::Vga));
//! card.out8(Port(0x3C8), 0);
//! for level in [255, 255, 255] {
//!     card.out8(Port(0x3C9), level);
//! }
//! assert_eq!(card.finish()[0].kind, Kind::DacRange);
//! ```
//!
//! Each [`Kind`] says what it counts as sound practice. A fault is reported the first time only,
//! for each register and field, so an endless run needs no more memory than a short one.

mod attribute;
mod bus;
mod clock;
pub(crate) mod dark;
mod finding;
pub(crate) mod inspector;
mod latches;
mod ports;
pub(crate) mod route;
mod rules;
pub(crate) mod timing;
mod values;
mod window;

pub use finding::{Culprit, Finding, Kind};

use crate::emu::Emulator;
use finding::{Fault, Log};
use inspector::{Inspector, Memory};
use route::Event;
use std::{string::ToString, vec::Vec};

/// An emulated card that reports how it is misused.
#[derive(Clone, Debug)]
pub struct Strict<M = Vec<u8>> {
    card: Emulator<M>,
    watch: Watch,
}

/// What is remembered between accesses, beyond the card's own state.
#[derive(Clone, Debug, Default)]
struct Watch {
    log: Log,
    /// What the bytes of the latest port access reached.
    events: [Option<Event>; 2],
    attribute: attribute::Watch,
    clock: clock::Watch,
    latches: latches::Latches,
    ports: ports::Watch,
    timing: timing::Watch,
    window: window::Watch,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Strict<M> {
    /// Watches a card from its present state on.
    pub fn new(card: Emulator<M>) -> Self {
        Self { card, watch: Watch::default() }
    }

    /// The card.
    pub fn emulator(&self) -> &Emulator<M> {
        &self.card
    }

    /// The card, to let time pass. Accesses that are made through this are not watched.
    pub fn emulator_mut(&mut self) -> &mut Emulator<M> {
        self.watch.judge_if_changed(Inspector(&self.card));
        &mut self.card
    }

    /// Names the line of a trace that the next accesses come from, for [`Finding::line`].
    pub fn set_line(&mut self, line: u64) {
        self.watch.log.line = Some(line);
    }

    /// Stops watching.
    pub fn release(self) -> Emulator<M> {
        self.card
    }

    /// The findings since the last call.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        self.watch.log.take()
    }

    /// The findings since the last call, and those that can only be judged at the end: a blank
    /// screen, the final timings, a DAC entry that is left half written.
    pub fn finish(&mut self) -> Vec<Finding> {
        let (card, watch) = (Inspector(&self.card), &mut self.watch);
        watch.clock.give_up_on_probe(&mut watch.log);
        watch.window.end_probe(&mut watch.log);
        watch.ports.finish(card, &mut watch.log);
        watch.attribute.finish(&mut watch.log);
        if card.has_mode() {
            watch.judge(card);
        }
        for fault in dark::faults(card) {
            // A program that never tried for a picture has not failed to get one.
            if card.has_mode() || dark::is_programs_doing(&fault, &watch.log) {
                watch.log.report_state(fault);
            }
        }
        self.take_findings()
    }

    /// [Finishes](Self::finish), and fails a test if anything was found.
    ///
    /// # Panics
    /// If there is a finding. The message lists them all.
    #[track_caller]
    pub fn assert_clean(&mut self) {
        let findings: Vec<_> = self.finish().iter().map(ToString::to_string).collect();
        assert!(findings.is_empty(), "strict mode found:\n{}", findings.join("\n"));
    }

    pub(crate) fn events(&self) -> impl Iterator<Item = &Event> {
        self.watch.events.iter().flatten()
    }
}

impl Watch {
    /// The program has gone on to other things, so the monitor must live with these settings.
    fn judge_if_changed(&mut self, card: Inspector<'_, impl Memory>) {
        self.clock.give_up_on_probe(&mut self.log);
        if self.timing.take_changed() && card.has_mode() && card.blank().is_none() {
            self.judge(card);
        }
    }

    fn judge(&mut self, card: Inspector<'_, impl Memory>) {
        let faults: Vec<Fault> = [timing::faults(card), rules::faults(card)].concat();
        faults.into_iter().for_each(|fault| self.log.report_state(fault));
    }

    /// Looks at one byte of a port access, before the card does.
    fn port(&mut self, card: Inspector<'_, impl Memory>, event: &Event) {
        self.clock.check(card, event, &mut self.log);
        if self.timing.ends_a_pass(event) {
            self.judge_if_changed(card);
        }
        self.timing.note(event);
        self.latches.note(event);
        if !self.attribute.check(card, event, &mut self.log) {
            self.ports.check(card, event, &mut self.log);
        }
        self.log.note_write(event);
    }
}
