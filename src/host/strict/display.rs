//! The watch on the display: how long each harmful signal lasts, whether or not a picture shows.

use super::{
    Finding, Kind, Strict,
    finding::{Fault, Log, Stamp},
    inspector::{Inspector, Memory},
    route::Event,
    self_test::SelfTest,
    signal, timing,
};
use crate::emu::Timing;
use core::time::Duration;
use std::{string::ToString, vec::Vec};

/// Longer than any mode set takes over its registers, even one that waits for two retraces.
const GRACE: Duration = Duration::from_millis(50);
/// The longest that a TTL monitor may go without sync: some 20 lines.
const MAX_TTL_SYNC_GAP: Duration = Duration::from_millis(1);

#[derive(Clone, Debug, Default)]
pub(super) struct Watch {
    /// The write that may have changed the signal since the last look, and its time.
    change: Option<(Stamp, Duration)>,
    /// The card may have been changed by other means.
    unseen_change: bool,
    /// The harmful signal that the card had before the program's first access, while it lasts.
    inherited: Option<Timing>,
    has_begun: bool,
    /// The cures of what was harming the card at the last look, which tell those faults apart.
    instant_hazards: Vec<&'static str>,
    ttl_sync: TtlSync,
    spell: Option<Spell>,
    harm: Harm,
    pub self_test: SelfTest,
}

/// What a TTL monitor gets.
#[derive(Clone, Copy, Debug, Default)]
enum TtlSync {
    /// It has had no sync yet, or there is no such monitor.
    #[default]
    NotStarted,
    Running,
    Stopped {
        by: Option<Stamp>,
        at: Duration,
    },
}

/// Each kind of harm, once for each register.
#[derive(Clone, Debug, Default)]
struct Harm(Vec<Finding>);

impl Harm {
    fn add(&mut self, stamp: Option<Stamp>, fault: &Fault, log: &Log) {
        let register = fault.register();
        if !self
            .0
            .iter()
            .any(|it| (it.kind, &it.register, it.cure) == (fault.kind, &register, fault.cure))
        {
            self.0.push(log.finding(stamp, fault.clone(), log.from_bios));
        }
    }
}

/// A time without a break in which the signal is harmful, in one way or another.
#[derive(Clone, Debug)]
struct Spell {
    since: Duration,
    /// What is wrong with the present signal and not yet reported, and the access to blame.
    faults: Vec<(Option<Stamp>, Fault)>,
}

impl Watch {
    pub fn note(&mut self, card: Inspector<'_, impl Memory>, event: &Event, log: &Log) {
        if timing::bears_on_signal(event) {
            self.change = Some((log.now, card.elapsed()));
        }
        self.self_test.note_port(card, event);
    }

    pub fn note_unseen_change(&mut self) {
        self.unseen_change = true;
    }

    /// Takes in what the last access did, and the time since. The card has not seen the next one.
    #[inline]
    pub fn look(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        if !self.has_begun {
            self.begin(card);
        }
        if self.change.is_some() || self.unseen_change {
            self.sample(card, log);
        }
        if self.spell.as_ref().is_some_and(|it| card.elapsed().saturating_sub(it.since) > GRACE) {
            self.report(card, log);
        }
        self.check_ttl_sync_gap(card.elapsed(), log);
        self.self_test.look(card, log);
    }

    fn begin(&mut self, card: Inspector<'_, impl Memory>) {
        self.has_begun = true;
        self.inherited = (!signal::hazards(card).is_empty()).then(|| card.timing());
        self.instant_hazards = signal::instant_hazards(card).iter().map(|it| it.cure).collect();
        if signal::ttl_monitor_has_sync(card) {
            self.ttl_sync = TtlSync::Running;
        }
        self.self_test = SelfTest::new(card);
    }

    fn sample(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        // A signal that was changed unseen has lasted until now, for all that is known.
        if core::mem::take(&mut self.unseen_change)
            && self.spell.as_ref().is_some_and(|it| card.elapsed().saturating_sub(it.since) > GRACE)
        {
            self.report(card, log);
        }
        let (write, time) = self.change.take().unzip();
        self.report_instant_hazards(card, write, log);
        self.ttl_sync = match (self.ttl_sync, signal::ttl_monitor_has_sync(card)) {
            (_, true) => TtlSync::Running,
            (TtlSync::Running, false) => {
                TtlSync::Stopped { by: write, at: time.unwrap_or(card.elapsed()) }
            }
            (unchanged, false) => unchanged,
        };

        let hazards = signal::hazards(card);
        self.inherited.take_if(|found| hazards.is_empty() || !same_rates(found, &card.timing()));
        if hazards.is_empty() || self.inherited.is_some() {
            self.spell = None;
            return;
        }
        let since = self.spell.as_ref().map(|spell| spell.since).or(time);
        let blame = |fault: Fault| (log.last_write(fault.location).or(write), fault);
        let faults = hazards.into_iter().map(blame).collect();
        self.spell = Some(Spell { since: since.unwrap_or(card.elapsed()), faults });
    }

    fn report_instant_hazards(
        &mut self,
        card: Inspector<'_, impl Memory>,
        write: Option<Stamp>,
        log: &mut Log,
    ) {
        let faults = signal::instant_hazards(card);
        let cures = faults.iter().map(|fault| fault.cure).collect();
        let before = core::mem::replace(&mut self.instant_hazards, cures);
        for fault in faults.into_iter().filter(|fault| !before.contains(&fault.cure)) {
            let stamp = log.last_write(fault.location).or(write);
            self.harm.add(stamp, &fault, log);
            match fault.kind {
                Kind::PinContention => log.report_at(stamp, fault),
                _ => self.self_test.report_if_none(stamp, fault, log),
            }
        }
    }

    fn check_ttl_sync_gap(&mut self, now: Duration, log: &Log) {
        if let TtlSync::Stopped { by, at } = self.ttl_sync
            && now.saturating_sub(at) > MAX_TTL_SYNC_GAP
        {
            self.harm.add(by, &signal::ttl_sync_lost(), log);
            self.ttl_sync = TtlSync::NotStarted;
        }
    }

    fn report(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        for (stamp, fault) in self.spell.iter_mut().flat_map(|spell| spell.faults.drain(..)) {
            self.harm.add(stamp, &fault, log);
            // A program that only tries registers out has not set a timing.
            if card.has_mode() || fault.kind != Kind::MonitorRange {
                self.self_test.report_if_none(stamp, fault, log);
            }
        }
    }
}

fn same_rates(a: &Timing, b: &Timing) -> bool {
    (a.dot_clock, a.hsync(), a.vsync()) == (b.dot_clock, b.hsync(), b.vsync())
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Strict<M> {
    /// All that could have harmed the display or the card so far, whether or not a picture showed:
    ///
    /// | Harm | It counts |
    /// | --- | --- |
    /// | A clock beyond the speed of the chip, its memory or its DAC | At once. With the screen off, the last two after 50 ms |
    /// | A clock pin that is driven against an oscillator | At once |
    /// | A TTL monitor that loses its sync | After 1 ms |
    /// | Sync outside the monitor's range, or negative HSYNC on a fixed-frequency TTL monitor | After 50 ms, or if it is so now |
    /// | A selected flat panel with no clock, or too fast a one | The same |
    ///
    /// The times are the card's. There is no sync while the sequencer is in reset or CR17 bit 7 is
    /// clear. A signal that the card had when the watch began counts only once the program changes it.
    ///
    /// This takes nothing from the other findings, and does not spare a BIOS's self-test as they do.
    pub fn harm(&mut self) -> Vec<Finding> {
        let watch = &mut self.watch;
        watch.display.look(Inspector(&self.card), &mut watch.log);
        let mut harm = watch.display.harm.clone();
        let present = watch.display.spell.iter().flat_map(|spell| &spell.faults);
        present.for_each(|(stamp, fault)| harm.add(*stamp, fault, &watch.log));
        harm.0
    }

    /// Fails a test if there was any [harm](Self::harm).
    ///
    /// # Panics
    /// If there was. The message lists it all.
    #[track_caller]
    pub fn assert_harmless(&mut self) {
        let harm: Vec<_> = self.harm().iter().map(ToString::to_string).collect();
        assert!(harm.is_empty(), "this could harm the display or the card:\n{}", harm.join("\n"));
    }
}
