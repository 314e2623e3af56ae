//! Tracks signals that can damage the display or the card, for [`Strict::harm`]. The `signal`
//! module says what is harmful at one instant, and this module measures how long it lasts.

use super::{
    Access, Finding, Inspector, Kind, Log, Memory, NOTHING_CHECKED, PortEvent, Strict,
    self_test::SelfTest, signal,
};
use crate::emu::Timing;
use core::{mem, time::Duration};
use std::{string::ToString, vec::Vec};

/// How long a harmful signal is tolerated. No mode set takes this long to write its registers, even
/// if it waits for two retraces.
const GRACE_PERIOD: Duration = Duration::from_millis(50);
/// The longest that a TTL monitor may go without sync: about 20 lines.
const MAX_TTL_SYNC_GAP: Duration = Duration::from_millis(1);

#[derive(Clone, Debug, Default)]
pub(super) struct HarmCheck {
    /// A write since the last update that may have changed the signal, and its time.
    change: Option<(Access, Duration)>,
    /// The card may have been changed through [`Strict::emulator_mut`].
    unchecked_change: bool,
    /// A harmful signal that the card already had at the start. It is not the program's fault.
    inherited: Option<Timing>,
    started: bool,
    /// The result of [`signal::instant_hazards`] at the last update. Each is identified by its cure.
    instant_hazards: Vec<&'static str>,
    ttl_sync: TtlSync,
    interval: Option<HarmfulInterval>,
    found: Vec<Finding>,
    pub self_test: SelfTest,
}

/// The horizontal sync that a TTL monitor receives.
#[derive(Clone, Copy, Debug, Default)]
enum TtlSync {
    /// There has been no sync yet, or there is no TTL monitor.
    #[default]
    NotStarted,
    Running,
    Stopped {
        by: Option<Access>,
        at: Duration,
    },
}

/// An unbroken period in which the signal is harmful, though the reason may change.
#[derive(Clone, Debug)]
struct HarmfulInterval {
    start: Duration,
    /// The faults of the current signal that have not been reported yet.
    faults: Vec<Finding>,
}

/// Adds a fault to `found`, unless the same problem is there already.
fn add_once(found: &mut Vec<Finding>, fault: &Finding, log: &Log) {
    if !found.iter().any(|known| known.is_same_problem(fault)) {
        let caller = log.caller(fault);
        found.push(Finding { caller, from_bios: log.from_bios, ..fault.clone() });
    }
}

impl HarmCheck {
    pub fn note_port(&mut self, card: Inspector<'_, impl Memory>, event: &PortEvent, log: &Log) {
        if event.may_change_signal() {
            self.change = Some((log.now, card.elapsed()));
        }
        self.self_test.note_port(card, event);
    }

    pub fn note_unchecked_change(&mut self) {
        self.unchecked_change = true;
    }

    /// Checks the signal that the previous access left, and how long it has lasted. Call it before
    /// the card sees the next access.
    #[inline]
    pub fn update(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        if !self.started {
            self.start(card);
        }
        if self.change.is_some() || self.unchecked_change {
            self.sample_signal(card, log);
        }
        self.report_if_overdue(card, log);
        if let TtlSync::Stopped { by, at } = self.ttl_sync
            && card.elapsed().saturating_sub(at) > MAX_TTL_SYNC_GAP
        {
            add_once(&mut self.found, &signal::ttl_sync_lost().blame(by), log);
            self.ttl_sync = TtlSync::NotStarted;
        }
        self.self_test.end_if_idle(card, log);
    }

    fn start(&mut self, card: Inspector<'_, impl Memory>) {
        self.started = true;
        self.inherited = (!signal::hazards(card).is_empty()).then(|| card.timing());
        self.instant_hazards = signal::instant_hazards(card).iter().map(|it| it.cure).collect();
        if signal::ttl_monitor_has_sync(card) {
            self.ttl_sync = TtlSync::Running;
        }
        self.self_test = SelfTest::new(card);
    }

    fn sample_signal(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        // The time of an unchecked change is unknown, so assume that the old signal lasted until now.
        if mem::take(&mut self.unchecked_change) {
            self.report_if_overdue(card, log);
        }
        let (write, time) = self.change.take().unzip();
        let time = time.unwrap_or(card.elapsed());
        self.report_instant_hazards(card, write, log);
        self.ttl_sync = match (self.ttl_sync, signal::ttl_monitor_has_sync(card)) {
            (_, true) => TtlSync::Running,
            (TtlSync::Running, false) => TtlSync::Stopped { by: write, at: time },
            (unchanged, false) => unchanged,
        };

        let hazards = signal::hazards(card);
        self.inherited.take_if(|timing| hazards.is_empty() || !same_rates(timing, &card.timing()));
        if hazards.is_empty() || self.inherited.is_some() {
            self.interval = None;
            return;
        }
        let start = self.interval.as_ref().map_or(time, |interval| interval.start);
        let faults = hazards.into_iter().map(|fault| log.blame_last_write(fault, write)).collect();
        self.interval = Some(HarmfulInterval { start, faults });
    }

    /// Reports the instant hazards that are new since the last update.
    fn report_instant_hazards(
        &mut self,
        card: Inspector<'_, impl Memory>,
        write: Option<Access>,
        log: &mut Log,
    ) {
        let faults = signal::instant_hazards(card);
        let cures = faults.iter().map(|fault| fault.cure).collect();
        let before = mem::replace(&mut self.instant_hazards, cures);
        for fault in faults.into_iter().filter(|fault| !before.contains(&fault.cure)) {
            let fault = log.blame_last_write(fault, write);
            add_once(&mut self.found, &fault, log);
            match fault.kind {
                Kind::PinContention => log.report_blamed(fault),
                _ => self.self_test.report_or_hold(fault, log),
            }
        }
    }

    /// Reports the current interval's faults if it has outlasted the grace period.
    #[inline]
    fn report_if_overdue(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        let Some(interval) = &mut self.interval else { return };
        if card.elapsed().saturating_sub(interval.start) <= GRACE_PERIOD {
            return;
        }
        for fault in interval.faults.drain(..) {
            add_once(&mut self.found, &fault, log);
            // Without a mode, the program is only probing registers and has chosen no sync rates.
            if card.has_mode() || fault.kind != Kind::MonitorRange {
                self.self_test.report_or_hold(fault, log);
            }
        }
    }
}

fn same_rates(a: &Timing, b: &Timing) -> bool {
    (a.dot_clock, a.hsync(), a.vsync()) == (b.dot_clock, b.hsync(), b.vsync())
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Strict<M> {
    /// Everything so far that could have damaged the display or the card, even on a blank screen:
    ///
    /// | Harm | When it is reported |
    /// | --- | --- |
    /// | A clock beyond the speed of the chip, its memory or its DAC | At once. With the screen off, memory and DAC after 50 ms |
    /// | A clock pin that is driven against an oscillator | At once |
    /// | A TTL monitor that loses its sync | After 1 ms |
    /// | Sync outside the monitor's range, or negative HSYNC on a fixed-frequency TTL monitor | After 50 ms, or if it is still present |
    /// | A selected flat panel with no clock, or with one that is too fast | The same |
    ///
    /// Times are on the card's clock. There is no sync while the sequencer is in reset or CR17 bit 7
    /// is clear. A signal that the card already had at the start counts only once the program
    /// changes it.
    ///
    /// Calling this does not consume any findings. Unlike [`finish`](Self::finish), it makes no
    /// exception for a BIOS's self-test.
    pub fn harm(&mut self) -> Vec<Finding> {
        let checker = &mut self.checker;
        checker.harm.update(Inspector(&self.card), &mut checker.log);
        let mut found = checker.harm.found.clone();
        for fault in checker.harm.interval.iter().flat_map(|interval| &interval.faults) {
            add_once(&mut found, fault, &checker.log);
        }
        found
    }

    /// Fails a test if there was any [harm](Self::harm).
    ///
    /// # Panics
    /// If there was harm, which the message lists. Also panics if the card had no access, since
    /// nothing was tested then.
    #[track_caller]
    pub fn assert_harmless(&mut self) {
        assert!(self.checker.log.now.number > 0, "{NOTHING_CHECKED}");
        let harm: Vec<_> = self.harm().iter().map(ToString::to_string).collect();
        assert!(harm.is_empty(), "this could harm the display or the card:\n{}", harm.join("\n"));
    }
}
