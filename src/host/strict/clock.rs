//! Watches for a change of clock while the sequencer runs.

use super::{
    Kind,
    finding::{ATTRIBUTE_INDEX, Fault, Log, Stamp},
    inspector::{Inspector, Memory},
    route::Event,
};
use crate::regs::{
    Register,
    general::{ClockSelect, InputStatus0, MiscOutput},
    optional, sr,
};

const CURE: &str = "write SR00 = 01h before the change, and SR00 = 03h after it";

#[derive(Clone, Debug, Default)]
pub(super) struct Watch {
    /// A change that is allowed if the next access reads a switch, and the clock before it.
    maybe_probe: Option<(Stamp, ClockSelect)>,
    /// The clock that a probe of the switches has to put back.
    borrowed: Option<ClockSelect>,
}

impl Watch {
    pub fn give_up_on_probe(&mut self, log: &mut Log) {
        if let Some((stamp, _)) = self.maybe_probe.take() {
            log.report_at(Some(stamp), fault::<MiscOutput>("clock"));
        }
    }

    pub fn check(&mut self, card: Inspector<'_, impl Memory>, event: &Event, log: &mut Log) {
        if event.reads(InputStatus0::LOCATION)
            && let Some((_, clock)) = self.maybe_probe.take()
        {
            self.borrowed.get_or_insert(clock);
        }
        self.give_up_on_probe(log);

        let Some((location, old, new)) = event.change() else { return };
        let reset: sr::Reset = card.register();
        let blanked_for_mode_set = !card.video_enabled() && log.was_written(ATTRIBUTE_INDEX);
        if !reset.no_async_reset() || !reset.no_sync_reset() || blanked_for_mode_set {
            return;
        }
        if location == MiscOutput::LOCATION {
            let [old, new] = [old, new].map(|bits| MiscOutput::from_bits(bits).clock());
            let has_switches = card.chip().is_ega()
                || card.if_present().is_some_and(optional::EgaSwitches::enabled);
            if self.borrowed.take_if(|clock| *clock == new).is_some() || old == new {
                return;
            }
            if has_switches {
                self.maybe_probe = Some((log.now, old));
            } else if card.flat_panel().is_none() {
                log.report(fault::<MiscOutput>("clock"));
            }
        } else if location == sr::ClockingMode::LOCATION && card.has_mode() {
            let [old, new] = [old, new].map(sr::ClockingMode::from_bits);
            if old.half_dot_clock() != new.half_dot_clock() {
                log.report(fault::<sr::ClockingMode>("half_dot_clock"));
            } else if old.eight_dots() != new.eight_dots() {
                log.report(fault::<sr::ClockingMode>("eight_dots"));
            }
        } else if location == optional::SequencerControl::LOCATION && old != new && card.has_mode()
        {
            log.report(fault::<optional::SequencerControl>("external_clock_select").in_field(None));
        }
    }
}

fn fault<R: Register>(field: &'static str) -> Fault {
    let cause = "the clock changes without a sequencer reset, which can corrupt video memory";
    Fault::of::<R>(Kind::ClockChange, field, cause, CURE)
}
