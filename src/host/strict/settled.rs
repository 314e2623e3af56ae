//! Decides when to check the card's timings and other settings as a whole.
//!
//! A mode set passes through invalid settings, so they are checked only once the program has
//! settled on them: when it draws, sleeps or waits for retrace, and at the end.

use super::{
    Checker, Finding, Inspector, Memory, PortEvent, blank_screen, forbidden, signal, timing,
};
use crate::regs::Location;
use std::vec::Vec;

/// One or two status reads in a row only reset the flip-flop. More are a wait for retrace.
const MAX_FLIP_FLOP_READS: u8 = 2;

#[derive(Clone, Debug, Default)]
pub(super) struct Settling {
    /// A setting may have changed since the last check.
    changed: bool,
    /// Consecutive reads of Input Status 1.
    status_reads: u8,
}

/// What shows that the program has settled.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Trigger {
    DrawOrSleep,
    RetraceWait,
}

fn faults(card: Inspector<'_, impl Memory>) -> Vec<Finding> {
    let mut faults =
        [timing::faults(card), forbidden::faults(card), signal::clock_too_fast(card)].concat();
    // A board described without a panel has a CRT's clocks, so the panel's settings are not to blame
    // if those are too fast.
    if card.board().panel.is_some() {
        faults.extend(signal::panel_too_fast(card));
    }
    faults
}

impl Checker {
    /// Notes whether one byte of a port access changes a setting, and checks the settings if the
    /// program is waiting for retrace. Call it before the card sees the byte.
    pub(super) fn track_settings(&mut self, card: Inspector<'_, impl Memory>, event: &PortEvent) {
        self.harm.update(card, &mut self.log);
        if self.settling.status_reads > MAX_FLIP_FLOP_READS {
            self.check_settings(card, Trigger::RetraceWait);
        }
        if event.reads(Location::InputStatus1) {
            self.settling.status_reads = self.settling.status_reads.saturating_add(1);
        } else {
            self.settling.status_reads = 0;
        }
        self.settling.changed |= event.may_change_signal();
        self.harm.note_port(card, event, &self.log);
    }

    /// Checks the settings if they have changed. Call it when the program draws or sleeps.
    pub(super) fn check_settled(&mut self, card: Inspector<'_, impl Memory>) {
        self.harm.update(card, &mut self.log);
        self.check_settings(card, Trigger::DrawOrSleep);
    }

    fn check_settings(&mut self, card: Inspector<'_, impl Memory>, trigger: Trigger) {
        self.clock.report_pending(&mut self.log);
        let changed = core::mem::take(&mut self.settling.changed);
        if !changed || !card.has_mode() || card.blank().is_some() {
            return;
        }
        let self_test = &mut self.harm.self_test;
        for fault in faults(card) {
            let fault = self.log.blame_last_write(fault, None);
            // No self-test starts by drawing on a visible screen, so this need not be held back.
            if trigger == Trigger::DrawOrSleep
                && !self_test.is_confirmed()
                && blank_screen::faults(card).is_empty()
            {
                self.log.report_blamed_state(fault);
            } else {
                self_test.report_or_hold(fault, &mut self.log);
            }
        }
    }

    pub(super) fn check_final_settings(&mut self, card: Inspector<'_, impl Memory>) {
        self.harm.update(card, &mut self.log);
        self.harm.self_test.end(&mut self.log);
        if card.has_mode() {
            faults(card).into_iter().for_each(|fault| self.log.report_state(fault));
        } else if card.selects_panel()
            && let Some(fault) = signal::missing_clock(card)
        {
            self.log.report_state(fault);
        }
    }
}
