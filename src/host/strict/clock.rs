//! Detects a change of the dot clock without a sequencer reset, which can corrupt video memory.

use super::{ATTRIBUTE_INDEX, Access, Finding, Inspector, Kind, Log, Memory, PortEvent};
use crate::regs::{
    Register,
    general::{ClockSelect, InputStatus0, MiscOutput},
    optional, sr,
};

const CAUSE: &str = "the clock changes without a sequencer reset, which can corrupt video memory";
const CURE: &str = "write SR00 = 01h before the change, and SR00 = 03h after it";

#[derive(Clone, Debug, Default)]
pub(super) struct ClockChangeCheck {
    /// On an EGA, the clock select field also chooses which DIP switch Input Status 0 shows. So a
    /// change is kept here, with the previous clock, and is allowed if the next access reads that.
    maybe_probe: Option<(Access, ClockSelect)>,
    /// The clock from before a probe of the switches. Changing back to it is allowed too.
    clock_before_probe: Option<ClockSelect>,
}

impl ClockChangeCheck {
    pub fn report_pending(&mut self, log: &mut Log) {
        if let Some((access, _)) = self.maybe_probe.take() {
            log.report_blamed(fault::<MiscOutput>("clock").blame(access));
        }
    }

    pub fn check(&mut self, card: Inspector<'_, impl Memory>, event: &PortEvent, log: &mut Log) {
        if event.reads(InputStatus0::LOCATION)
            && let Some((_, clock)) = self.maybe_probe.take()
        {
            self.clock_before_probe.get_or_insert(clock);
        }
        self.report_pending(log);

        let Some((location, old, new)) = event.change() else { return };
        let blanked_for_mode_set =
            !card.video_enabled() && log.last_write(ATTRIBUTE_INDEX).is_some();
        if !card.sequencer_runs() || blanked_for_mode_set {
            return;
        }
        if location == MiscOutput::LOCATION {
            let [old, new] = [old, new].map(|bits| MiscOutput::from_bits(bits).clock());
            let has_switches = card.chip().is_ega()
                || card.if_present().is_some_and(optional::EgaSwitches::enabled);
            if self.clock_before_probe.take_if(|clock| *clock == new).is_some() || old == new {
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
            log.report(Finding::new(Kind::ClockChange, location, CAUSE, CURE));
        }
    }
}

fn fault<R: Register>(field: &'static str) -> Finding {
    Finding::of::<R>(Kind::ClockChange, field, CAUSE, CURE)
}
