//! Tells a BIOS's self-test, which passes through timings that no program should stay with.
//!
//! A self-test starts on a card that shows nothing, and reads back much of the memory or all of
//! the DAC. That may come after the timings, so what is found before is held back until it is known.

use super::{
    finding::{Fault, Log, Stamp},
    inspector::{Inspector, Memory},
    route::Event,
};
use crate::{
    emu::Blank,
    regs::{Register, dac},
};
use core::time::Duration;
use std::vec::Vec;

/// One plane of the smallest EGA.
const TESTED_MEMORY: u32 = 16 * 1024;
const TESTED_LEVELS: u32 = 3 * 256;
/// A self-test is over, or there is none, once nothing has been read back for this long.
const LONGEST_PAUSE: Duration = Duration::from_secs(1);

/// A run that may be a self-test, or is known to be past any.
#[derive(Clone, Debug, Default)]
pub(super) struct SelfTest(Option<Progress>);

#[derive(Clone, Debug, Default)]
struct Progress {
    bytes_read: u32,
    levels_read: u32,
    last_read: Duration,
    held: Vec<(Option<Stamp>, Fault)>,
}

impl Progress {
    fn is_self_test(&self) -> bool {
        self.bytes_read >= TESTED_MEMORY || self.levels_read >= TESTED_LEVELS
    }
}

impl SelfTest {
    pub fn new(card: Inspector<'_, impl Memory>) -> Self {
        let stopped = matches!(card.blank(), Some(Blank::SequencerReset | Blank::SyncOff));
        let cold = stopped || !card.has_mode();
        Self(cold.then(|| Progress { last_read: card.elapsed(), ..Progress::default() }))
    }

    pub fn note_port(&mut self, card: Inspector<'_, impl Memory>, event: &Event) {
        if let Some(progress) = self.0.as_mut().filter(|_| event.reads(dac::Data::LOCATION)) {
            progress.levels_read = progress.levels_read.saturating_add(1);
            progress.last_read = card.elapsed();
        }
    }

    pub fn note_memory_read(&mut self, card: Inspector<'_, impl Memory>, len: u32) {
        if let Some(progress) = &mut self.0 {
            progress.bytes_read = progress.bytes_read.saturating_add(len);
            progress.last_read = card.elapsed();
        }
    }

    #[inline]
    pub fn look(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        let paused = |it: &Progress| card.elapsed().saturating_sub(it.last_read) > LONGEST_PAUSE;
        if self.0.as_ref().is_some_and(paused) {
            self.end(log);
        }
    }

    pub fn end(&mut self, log: &mut Log) {
        self.release(log);
        self.0 = None;
    }

    /// Reports what is held back, unless the run is known to be a self-test.
    pub fn release(&mut self, log: &mut Log) {
        if let Some(progress) = self.0.as_mut().filter(|progress| !progress.is_self_test()) {
            progress.held.drain(..).for_each(|(stamp, fault)| log.report_state_at(stamp, fault));
        }
    }

    pub fn is_under_way(&self) -> bool {
        self.0.as_ref().is_some_and(Progress::is_self_test)
    }

    pub fn is_over(&self) -> bool {
        self.0.is_none()
    }

    /// Reports a fault of the timings, unless this is or turns out to be a self-test.
    pub fn report_if_none(&mut self, stamp: Option<Stamp>, fault: Fault, log: &mut Log) {
        let Some(Progress { held, .. }) = &mut self.0 else {
            return log.report_state_at(stamp, fault);
        };
        let key = |fault: &Fault| (fault.kind, fault.location, fault.cure);
        if !held.iter().any(|(_, known)| key(known) == key(&fault)) {
            held.push((stamp, fault));
        }
    }
}
