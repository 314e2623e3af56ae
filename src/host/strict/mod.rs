//! Strict mode: finds the faults in a driver that QEMU hides and a real card does not.
//!
//! Needs the feature `std`. In the manual: [Testing a driver](crate::manual::testing).
//!
//! [`Strict`] wraps an emulated card and is itself a [`Bus`](crate::bus::Bus). It checks each
//! access and passes it on unchanged. [`diagnosis`](crate::diagnosis) and [`decode`](crate::decode)
//! are built on what it records.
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
//! Each [`Kind`] lists its exceptions. A fault is reported once for each register and field, so
//! memory use does not grow with the length of a run.

mod bios;
pub(crate) mod blank_screen;
mod bus;
mod caller;
mod clock;
pub(crate) mod contradiction;
mod finding;
mod flip_flop;
mod forbidden;
pub(crate) mod glyphs;
mod harm;
mod history;
mod inspector;
mod latches;
mod log;
mod ports;
mod route;
mod self_test;
mod settled;
mod setup_cures;
pub(crate) mod signal;
pub(crate) mod timing;
mod values;
mod window;
mod wrong_port;

pub(crate) use bios::BiosActivity;
pub use bios::Boot;
pub use caller::Caller;
pub use finding::{Access, Finding, Kind, Severity};

// What the checks share with each other, with the diagnosis and with the decoder.
pub(crate) use glyphs::{FONT_SLOT_BYTES, Glyph, TextPage};
pub(crate) use history::{FONT_PLANE, GLYPH_BYTES, GlyphWriter, History, TEXT_PLANES};
pub(crate) use inspector::{INDEX_BITS, Inspector, Memory, VIDEO_ENABLE, ten_bits};
pub(crate) use route::{IgnoreReason, PortEvent, Target, TargetRegister, mnemonic};
pub(crate) use setup_cures::SetupCures;

use crate::{emu::Emulator, regs::Location};
use finding::ATTRIBUTE_INDEX;
use log::Log;
use std::{format, string::ToString, vec::Vec};

const NOTHING_CHECKED: &str = "strict mode checked nothing: the program made no access to the card \
                               through this `Strict`";

/// An emulated card that reports how it is misused.
#[derive(Clone, Debug)]
pub struct Strict<M = Vec<u8>> {
    card: Emulator<M>,
    checker: Checker,
}

/// The state of all the checks, which is kept between accesses.
#[derive(Clone, Debug, Default)]
struct Checker {
    log: Log,
    /// The one or two bytes of the latest port access, for the decoder.
    events: [Option<PortEvent>; 2],
    history: History,
    /// Present after [`Strict::with_bios_detection`].
    bios: Option<bios::BiosDetector>,
    /// The BIOS activity that the latest access completed, for the decoder.
    bios_activity: Option<BiosActivity>,
    flip_flop: flip_flop::FlipFlopCheck,
    clock: clock::ClockChangeCheck,
    harm: harm::HarmCheck,
    latches: latches::LatchCheck,
    ports: ports::PortCheck,
    settling: settled::Settling,
    window: window::WindowCheck,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Strict<M> {
    /// Starts checking a card, in whatever state it is in.
    pub fn new(card: Emulator<M>) -> Self {
        Self { card, checker: Checker::default() }
    }

    /// Separates the faults of QEMU's BIOS, SeaBIOS, from the program's. Findings from the BIOS's
    /// start-up, which ends with the message "Booting from", and from its later mode sets are
    /// marked [`from_bios`](Finding::from_bios). They do not mask the same faults in the program.
    ///
    /// [`take_findings`](Self::take_findings) then holds each finding back until its source is
    /// known. If no BIOS is detected, all findings are the program's.
    #[must_use]
    pub fn with_bios_detection(mut self) -> Self {
        self.checker.bios.get_or_insert_default();
        self
    }

    /// Sets whether the following accesses are a BIOS's. This is for a caller that can tell, such as
    /// a PC emulator that sees the instruction pointer. Otherwise use
    /// [`with_bios_detection`](Self::with_bios_detection).
    pub fn set_from_bios(&mut self, from_bios: bool) {
        if self.checker.log.from_bios && !from_bios {
            self.checker.check_settled(Inspector(&self.card));
            self.checker.harm.self_test.end(&mut self.checker.log);
        }
        self.checker.log.from_bios = from_bios;
    }

    /// Where the BIOS last handed over to the program, if one was detected.
    pub(crate) fn boot(&self) -> Option<Boot> {
        self.checker.bios.as_ref()?.boot
    }

    /// The card.
    pub fn emulator(&self) -> &Emulator<M> {
        &self.card
    }

    /// The card, for example to advance its clock. Accesses made through this are not checked.
    pub fn emulator_mut(&mut self) -> &mut Emulator<M> {
        self.checker.check_settled(Inspector(&self.card));
        self.checker.harm.note_unchecked_change();
        &mut self.card
    }

    /// Sets the line of the trace that the following accesses come from, for [`Finding::line`].
    pub fn set_line(&mut self, line: u64) {
        self.checker.log.line = Some(line);
    }

    /// Stops checking, and gives the card back.
    pub fn release(self) -> Emulator<M> {
        self.card
    }

    /// The findings since the last call.
    pub fn take_findings(&mut self) -> Vec<Finding> {
        let Checker { log, bios, .. } = &mut self.checker;
        let undecided = bios.as_ref().and_then(|bios| bios.undecided_from(log.now.number));
        log.take_before(undecided.unwrap_or(u64::MAX))
    }

    /// Like [`take_findings`](Self::take_findings), but holds nothing back.
    pub(crate) fn take_all_findings(&mut self) -> Vec<Finding> {
        self.checker.harm.self_test.flush(&mut self.checker.log);
        self.checker.log.take_before(u64::MAX)
    }

    /// The findings since the last call, plus those of the checks that need the final state: a
    /// blank screen, the final timings, a half-written DAC entry, an overwritten font.
    pub fn finish(&mut self) -> Vec<Finding> {
        self.checker.finish(Inspector(&self.card));
        self.take_all_findings()
    }

    /// [Finishes](Self::finish), and fails a test if anything was found.
    ///
    /// # Panics
    /// If there is a finding that is not the BIOS's. The message lists the findings, and then the
    /// notes of the [diagnosis](Self::diagnosis). Also panics if the program made no access, since
    /// nothing was tested then.
    #[track_caller]
    pub fn assert_clean(&mut self) {
        let findings = self.finish().into_iter().filter(|finding| !finding.from_bios);
        let mut lines: Vec<_> = findings.map(|finding| finding.to_string()).collect();
        assert!(self.checker.log.program_accesses > 0, "{NOTHING_CHECKED}");
        if !lines.is_empty() {
            lines.extend(self.diagnosis().notes.iter().map(|note| format!("note: {note}")));
        }
        assert!(lines.is_empty(), "strict mode found:\n{}", lines.join("\n"));
    }

    pub(crate) fn findings_so_far(&self) -> impl Iterator<Item = &Finding> {
        self.checker.log.all()
    }

    pub(crate) fn history(&self) -> &History {
        &self.checker.history
    }

    pub(crate) fn last_write(&self, location: Location) -> Option<Access> {
        self.checker.log.last_write(location)
    }

    pub(crate) fn take_bios_activity(&mut self) -> Option<BiosActivity> {
        self.checker.bios_activity.take()
    }

    pub(crate) fn events(&self) -> impl Iterator<Item = &PortEvent> {
        self.checker.events.iter().flatten()
    }
}

impl Checker {
    /// Checks one byte of a port access, before the card sees it.
    fn check_port(&mut self, card: Inspector<'_, impl Memory>, event: &PortEvent) {
        self.clock.check(card, event, &mut self.log);
        self.track_settings(card, event);
        self.latches.note_port(event);
        // A byte that the flip-flop sent to the wrong register would only give misleading findings.
        if !self.flip_flop.check(card, event, &mut self.log) {
            self.ports.check(card, event, &mut self.log);
        }
        self.log.note_write(event);
        self.history.note_port(card, event, self.log.now);
        self.detect_bios(|bios, now| bios.note_port(event, now));
    }

    /// Runs a step of the BIOS detector, if there is one, and applies what it finds to the log.
    fn detect_bios(
        &mut self,
        step: impl FnOnce(&mut bios::BiosDetector, Access) -> Option<BiosActivity>,
    ) {
        if let Some(bios) = &mut self.bios
            && let Some(activity) = step(bios, self.log.now)
        {
            self.log.mark_as_bios(&activity);
            self.bios_activity = Some(activity);
        }
    }

    /// Reports what the checks still hold back, and the faults of the final state.
    fn finish(&mut self, card: Inspector<'_, impl Memory>) {
        self.clock.report_pending(&mut self.log);
        self.window.end_probe(&mut self.log);
        self.ports.finish(card, &mut self.log);
        self.flip_flop.finish(&mut self.log);
        self.check_final_settings(card);
        for fault in blank_screen::faults(card) {
            // A program that set no mode expects no picture.
            if card.has_mode() || blank_screen::is_caused_by_program(&fault, &self.log) {
                self.log.report_state(fault);
            }
        }
        for fault in contradiction::find(card, &self.history).into_iter().filter(Finding::is_fault)
        {
            self.log.report_state(fault);
        }
        if self.history.font_before_graphics().is_some()
            && card.blank().is_none()
            && let Some(page) = TextPage::of(card)
            && let Some(fault) = glyphs::overwritten(&page, &self.history).filter(Finding::is_fault)
        {
            self.log.report_blamed_state(fault);
        }
        self.detect_bios(|bios, _| bios.finish());
    }
}
