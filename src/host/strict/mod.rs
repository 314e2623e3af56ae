//! Strict mode: finds the faults in a driver that QEMU hides and a real card does not.
//!
//! Needs the feature `std`. In the manual: [Testing a driver](crate::manual::testing).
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
//! Each [`Kind`] says what it allows. A fault is reported the first time only,
//! for each register and field, so an endless run needs no more memory than a short one.

mod attribute;
mod bios;
mod both_ports;
mod bus;
mod caller;
mod clock;
pub(crate) mod contradiction;
pub(crate) mod dark;
mod display;
pub(crate) mod finding;
pub(crate) mod glyphs;
pub(crate) mod history;
pub(crate) mod inspector;
mod judge;
mod latches;
mod log;
mod ports;
pub(crate) mod route;
mod rules;
mod self_test;
mod signal;
pub(crate) mod timing;
mod values;
mod window;

pub use bios::Boot;
pub(crate) use bios::Work;
pub use caller::Caller;
pub use finding::{Culprit, Finding, Kind};

use crate::{bus::Address, emu::Emulator};
use finding::Log;
use history::History;
use inspector::{Inspector, Memory};
use route::Event;
use std::{format, string::ToString, vec::Vec};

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
    history: History,
    /// Present if the BIOS is to be told from the program by what it does.
    bios: Option<bios::Watch>,
    /// What the latest access has shown to be the BIOS's.
    bios_work: Option<Work>,
    attribute: attribute::Watch,
    clock: clock::Watch,
    display: display::Watch,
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

    /// Looks out for QEMU's BIOS, SeaBIOS, which has faults of its own. Its start-up, up to the
    /// message "Booting from", and the mode sets that the program asks of it later give findings
    /// that are [`from_bios`](Finding::from_bios) and hide none of the program's.
    ///
    /// [`take_findings`](Self::take_findings) then keeps a finding back until it is known whose it
    /// is. If no BIOS shows itself, all are the program's.
    #[must_use]
    pub fn with_bios_apart(mut self) -> Self {
        self.watch.bios.get_or_insert_default();
        self
    }

    /// Says whether the next accesses are a BIOS's, where that is known by other means than
    /// [`with_bios_apart`](Self::with_bios_apart).
    pub fn set_from_bios(&mut self, from_bios: bool) {
        if self.watch.log.from_bios && !from_bios {
            self.watch.judge_if_changed(Inspector(&self.card));
            self.watch.display.self_test.end(&mut self.watch.log);
        }
        self.watch.log.from_bios = from_bios;
    }

    /// Where the BIOS last handed over, if [that is watched for](Self::with_bios_apart) and it has.
    pub fn boot(&self) -> Option<Boot> {
        self.watch.bios.as_ref()?.boot
    }

    /// The card.
    pub fn emulator(&self) -> &Emulator<M> {
        &self.card
    }

    /// The card, to let time pass. Accesses that are made through this are not watched.
    pub fn emulator_mut(&mut self) -> &mut Emulator<M> {
        self.watch.judge_if_changed(Inspector(&self.card));
        self.watch.display.note_unseen_change();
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
        let Watch { log, bios, .. } = &mut self.watch;
        let undecided = bios.as_ref().and_then(|bios| bios.undecided_from(log.now.number));
        log.take_before(undecided.unwrap_or(u64::MAX))
    }

    /// The findings since the last call, with none kept back and none judged for the end.
    pub(crate) fn take_all_findings(&mut self) -> Vec<Finding> {
        self.watch.display.self_test.release(&mut self.watch.log);
        self.watch.log.take_before(u64::MAX)
    }

    /// The findings since the last call, and those that can only be judged at the end: a blank
    /// screen, the final timings, a DAC entry that is left half written, a font that is gone.
    pub fn finish(&mut self) -> Vec<Finding> {
        let (card, watch) = (Inspector(&self.card), &mut self.watch);
        watch.clock.give_up_on_probe(&mut watch.log);
        watch.window.end_probe(&mut watch.log);
        watch.ports.finish(card, &mut watch.log);
        watch.attribute.finish(&mut watch.log);
        watch.judge_at_end(card);
        for fault in dark::faults(card) {
            // A program that never tried for a picture has not failed to get one.
            if card.has_mode() || dark::is_programs_doing(&fault, &watch.log) {
                watch.log.report_state(fault);
            }
        }
        watch.judge_picture(card);
        let work = watch.bios.as_mut().and_then(bios::Watch::finish);
        watch.set_apart(work);
        self.take_all_findings()
    }

    /// [Finishes](Self::finish), and fails a test if anything was found.
    ///
    /// # Panics
    /// If there is a finding that is not the BIOS's. The message lists them all, and then the
    /// notes of the [diagnosis](Self::diagnosis).
    #[track_caller]
    pub fn assert_clean(&mut self) {
        let findings = self.finish().into_iter().filter(|finding| !finding.from_bios);
        let mut lines: Vec<_> = findings.map(|finding| finding.to_string()).collect();
        if !lines.is_empty() {
            lines.extend(self.diagnosis().notes.iter().map(|note| format!("note: {note}")));
        }
        assert!(lines.is_empty(), "strict mode found:\n{}", lines.join("\n"));
    }

    pub(crate) fn findings_so_far(&self) -> impl Iterator<Item = &Finding> {
        self.watch.log.all()
    }

    pub(crate) fn history(&self) -> &History {
        &self.watch.history
    }

    /// What the latest access has shown to be the BIOS's.
    pub(crate) fn take_bios_work(&mut self) -> Option<Work> {
        self.watch.bios_work.take()
    }

    pub(crate) fn events(&self) -> impl Iterator<Item = &Event> {
        self.watch.events.iter().flatten()
    }
}

impl Watch {
    /// Reports what certainly spoils the picture that the program ends with.
    fn judge_picture(&mut self, card: Inspector<'_, impl Memory>) {
        let found = contradiction::find(card, &self.history).into_iter();
        found.filter(|it| it.certain).for_each(|it| self.log.report_state(it.fault));
        let at_risk = self.history.lost_font().is_some() && card.blank().is_none();
        let page = at_risk.then(|| glyphs::Page::of(card)).flatten();
        let font = page.and_then(|page| glyphs::overwritten(&page, &self.history));
        if let Some(font) = font.filter(|font| font.certain) {
            self.log.report_state_at(Some(font.stamp), font.fault);
        }
    }

    fn set_apart(&mut self, work: Option<Work>) {
        if let Some(work) = work {
            self.log.set_apart(&work);
            self.bios_work = Some(work);
        }
    }

    /// Follows the BIOS through an access to memory. `first` is the first byte of a write.
    fn follow_bios(&mut self, at: Address, len: u32, first: Option<u8>) {
        let character = first.filter(|_| len <= 2);
        let work = self.bios.as_mut().and_then(|bios| bios.memory(at, character, self.log.now));
        self.set_apart(work);
    }

    /// Looks at one byte of a port access, before the card does.
    fn port(&mut self, card: Inspector<'_, impl Memory>, event: &Event) {
        self.clock.check(card, event, &mut self.log);
        self.follow_signal(card, event);
        self.latches.note(event);
        if !self.attribute.check(card, event, &mut self.log) {
            self.ports.check(card, event, &mut self.log);
        }
        self.log.note_write(event);
        self.history.port(card, event, self.log.now);
        let work = self.bios.as_mut().and_then(|bios| bios.port(event, self.log.now));
        self.set_apart(work);
    }
}
