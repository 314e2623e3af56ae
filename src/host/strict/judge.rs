//! When the card's settings are judged as a whole: once the program stays with them.

use super::{
    Watch, dark,
    finding::Fault,
    inspector::{Inspector, Memory},
    route::Event,
    rules, signal, timing,
};
use std::vec::Vec;

/// Why a program is taken to stay with the present settings.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Occasion {
    DrawsOrSleeps,
    WaitsForBeam,
}

fn faults(card: Inspector<'_, impl Memory>) -> Vec<Fault> {
    let mut faults =
        [timing::faults(card), rules::faults(card), signal::clock_too_fast(card)].concat();
    // A board that names no panel has a CRT's clocks, so a display file alone is not at fault.
    faults.extend(card.board().panel.and_then(|_| signal::panel_too_fast(card)));
    faults
}

impl Watch {
    /// Looks at one byte of a port access, before the card does.
    pub(super) fn follow_signal(&mut self, card: Inspector<'_, impl Memory>, event: &Event) {
        self.display.look(card, &mut self.log);
        if self.timing.waits_for_beam() {
            self.judge(card, Occasion::WaitsForBeam);
        }
        self.timing.note(event);
        self.display.note(card, event, &self.log);
    }

    /// The program has gone on to other things, so the monitor must live with these settings.
    pub(super) fn judge_if_changed(&mut self, card: Inspector<'_, impl Memory>) {
        self.display.look(card, &mut self.log);
        self.judge(card, Occasion::DrawsOrSleeps);
    }

    fn judge(&mut self, card: Inspector<'_, impl Memory>, occasion: Occasion) {
        self.clock.give_up_on_probe(&mut self.log);
        if !(self.timing.take_changed() && card.has_mode() && card.blank().is_none()) {
            return;
        }
        let self_test = &mut self.display.self_test;
        for fault in faults(card) {
            // No self-test would begin by drawing on a screen that shows it.
            let shows = || occasion == Occasion::DrawsOrSleeps && dark::faults(card).is_empty();
            if self_test.is_over() || !self_test.is_under_way() && shows() {
                self.log.report_state(fault);
            } else {
                self_test.report_if_none(self.log.last_write(fault.location), fault, &mut self.log);
            }
        }
    }

    pub(super) fn judge_at_end(&mut self, card: Inspector<'_, impl Memory>) {
        self.display.look(card, &mut self.log);
        self.display.self_test.end(&mut self.log);
        let found = match card.has_mode() {
            true => faults(card),
            false => {
                signal::missing_clock(card).filter(|_| card.selects_panel()).into_iter().collect()
            }
        };
        found.into_iter().for_each(|fault| self.log.report_state(fault));
    }
}
