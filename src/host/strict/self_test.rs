//! Recognises a BIOS's power-on self-test, whose timings would be faults in any other program.
//!
//! A self-test starts on a card that shows nothing, and reads back much of the memory or all of the
//! DAC. The read-back may come after the bad timings, so timing faults are held back until it is
//! known whether the run is a self-test.

use super::{Finding, Inspector, Log, Memory, PortEvent};
use crate::{
    emu::Blank,
    regs::{Register, dac},
};
use core::time::Duration;
use std::vec::Vec;

/// A self-test reads back at least this much memory: one plane of the smallest EGA.
const TESTED_MEMORY: u32 = 16 * 1024;
/// Or it reads back this many DAC levels: red, green and blue of every entry.
const TESTED_LEVELS: u32 = 3 * 256;
/// After this long without a read-back, any self-test is over.
const IDLE_TIMEOUT: Duration = Duration::from_secs(1);

/// The evidence for a self-test so far. `None` once a self-test is over or has been ruled out.
#[derive(Clone, Debug, Default)]
pub(super) struct SelfTest(Option<Progress>);

#[derive(Clone, Debug, Default)]
struct Progress {
    bytes_read: u32,
    levels_read: u32,
    last_read: Duration,
    held: Vec<Finding>,
}

impl Progress {
    fn is_self_test(&self) -> bool {
        self.bytes_read >= TESTED_MEMORY || self.levels_read >= TESTED_LEVELS
    }
}

impl SelfTest {
    pub fn new(card: Inspector<'_, impl Memory>) -> Self {
        let stopped = matches!(card.blank(), Some(Blank::SequencerReset | Blank::SyncOff));
        let is_at_power_on = stopped || !card.has_mode();
        Self(is_at_power_on.then(|| Progress { last_read: card.elapsed(), ..Progress::default() }))
    }

    pub fn note_port(&mut self, card: Inspector<'_, impl Memory>, event: &PortEvent) {
        if let Some(progress) = &mut self.0
            && event.reads(dac::Data::LOCATION)
        {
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
    pub fn end_if_idle(&mut self, card: Inspector<'_, impl Memory>, log: &mut Log) {
        let is_idle = |it: &Progress| card.elapsed().saturating_sub(it.last_read) > IDLE_TIMEOUT;
        if self.0.as_ref().is_some_and(is_idle) {
            self.end(log);
        }
    }

    pub fn end(&mut self, log: &mut Log) {
        self.flush(log);
        self.0 = None;
    }

    /// Reports what is held back, unless the run is known to be a self-test.
    pub fn flush(&mut self, log: &mut Log) {
        if let Some(progress) = self.0.as_mut().filter(|progress| !progress.is_self_test()) {
            progress.held.drain(..).for_each(|fault| log.report_blamed_state(fault));
        }
    }

    pub fn is_confirmed(&self) -> bool {
        self.0.as_ref().is_some_and(Progress::is_self_test)
    }

    /// Reports a timing fault, or holds it back while the run may be a self-test.
    pub fn report_or_hold(&mut self, fault: Finding, log: &mut Log) {
        match &mut self.0 {
            None => log.report_blamed_state(fault),
            Some(progress) if progress.held.iter().any(|held| held.is_same_problem(&fault)) => {}
            Some(progress) => progress.held.push(fault),
        }
    }
}
