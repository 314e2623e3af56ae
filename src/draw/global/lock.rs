//! The locks of the global console, and the one order in which they are waited for.
//!
//! An interrupt handler may print while its processor holds any of them, so the order in which the
//! code takes them proves nothing. [`Lock::lock`] checks it instead: a processor waits only for a
//! lock that comes after all that it holds. No circle of waiting processors can form.

use super::processor::{Processor, Timeout, Wait};
use super::sync::atomic::Ordering::{Relaxed, SeqCst};
use super::sync::atomic::{AtomicBool, AtomicUsize};

const NOBODY: usize = 0;
/// The pauses for which a newcomer leaves a free lock to a processor that has been waiting.
const FAIRNESS_PAUSES: u8 = 16;

/// Every lock, in order.
#[derive(Clone, Copy)]
pub(super) enum Lock {
    Console,
    FirstRing,
    SecondRing,
    ThirdRing,
    PanicScreen,
}

static STATES: [State; Lock::PanicScreen as usize + 1] = [const { State::new() }; 5];

impl Lock {
    /// Takes the lock if it is free. This never waits, so it is safe in any order.
    pub fn try_lock(self, by: Processor) -> Option<Guard<'static>> {
        STATES.get(self as usize)?.acquire(by).ok()
    }

    /// Waits for the lock while its holder makes progress, and for `timeout` after that.
    ///
    /// Gives `None` at once if `by` holds this lock or a later one.
    pub fn lock(self, by: Processor, timeout: Timeout) -> Option<Guard<'static>> {
        let this_and_later = STATES.get(self as usize..)?;
        if this_and_later.iter().any(|state| state.is_held_by(by)) {
            return None;
        }
        this_and_later.first()?.wait(by, timeout)
    }
}

struct State {
    holder: AtomicUsize,
    /// A 386 has `xchg` but cannot compare and exchange, so there this is the lock.
    #[cfg(target_arch = "x86")]
    taken: AtomicBool,
    /// Counts the holders' steps.
    progress: AtomicUsize,
    /// The count at which a wait timed out, so that the next need not wait as well.
    stuck_at: AtomicUsize,
    awaited: AtomicBool,
}

pub(super) struct Guard<'a>(&'a State);

impl State {
    const fn new() -> Self {
        Self {
            holder: AtomicUsize::new(NOBODY),
            #[cfg(target_arch = "x86")]
            taken: AtomicBool::new(false),
            progress: AtomicUsize::new(0),
            stuck_at: AtomicUsize::new(0),
            awaited: AtomicBool::new(false),
        }
    }

    fn is_held_by(&self, processor: Processor) -> bool {
        // Only a processor's own stores matter here, and it sees those in any ordering.
        let holder = self.holder.load(Relaxed);
        holder != NOBODY && processor.is(Processor(holder))
    }

    /// Takes the lock, or tells who has it. On a 386 that is unknown for a few instructions.
    fn acquire(&self, by: Processor) -> Result<Guard<'_>, usize> {
        #[cfg(not(target_arch = "x86"))]
        self.holder.compare_exchange(NOBODY, by.0, SeqCst, SeqCst)?;
        #[cfg(target_arch = "x86")]
        match self.taken.swap(true, SeqCst) {
            true => return Err(self.holder.load(SeqCst)),
            false => self.holder.store(by.0, SeqCst),
        }
        let guard = Guard(self);
        guard.show_progress();
        Ok(guard)
    }

    fn wait(&self, by: Processor, timeout: Timeout) -> Option<Guard<'_>> {
        if self.awaited.swap(false, Relaxed) {
            let mut wait = Wait::new(timeout);
            (0..FAIRNESS_PAUSES).all(|_| self.holder.load(Relaxed) == NOBODY && wait.pause());
        }
        let mut waiting = None;
        loop {
            let holder = match self.acquire(by) {
                Ok(guard) => return Some(guard),
                Err(holder) => holder,
            };
            let count = self.progress.load(Relaxed);
            let is_stuck = count != 0 && count == self.stuck_at.load(Relaxed);
            // An unknown holder may be the code that was interrupted.
            if holder == NOBODY || by.is(Processor(holder)) || is_stuck {
                return None;
            }
            self.awaited.store(true, Relaxed);
            waiting.take_if(|(seen, _)| *seen != count);
            if !waiting.get_or_insert_with(|| (count, Wait::new(timeout))).1.pause() {
                self.stuck_at.store(count, Relaxed);
                return None;
            }
        }
    }
}

impl Guard<'_> {
    /// Starts the timeout of those who wait anew.
    pub fn show_progress(&self) {
        self.0.progress.store(self.0.progress.load(Relaxed).wrapping_add(1), Relaxed);
    }
}

impl Drop for Guard<'_> {
    fn drop(&mut self) {
        self.show_progress();
        self.0.holder.store(NOBODY, SeqCst);
        #[cfg(target_arch = "x86")]
        self.0.taken.store(false, SeqCst);
    }
}
