//! The spin locks of the global console, and the lock ordering that prevents deadlock.
//!
//! An interrupt handler may print while its processor holds any of these locks, so the order cannot
//! be guaranteed by the code's structure. [`Lock::lock`] enforces it at run time: a processor waits
//! only for a lock that comes after every lock it holds. No cycle of waiting processors can form.

use super::processor::{Processor, Timeout, Wait};
use super::sync::atomic::Ordering::{Relaxed, SeqCst};
use super::sync::atomic::{AtomicBool, AtomicUsize};

const NOBODY: usize = 0;
/// For fairness, a processor that has just arrived pauses up to this many times before it takes a
/// free lock, so that one that is already waiting can take it first.
const FAIRNESS_PAUSES: u8 = 16;

/// All locks, in lock order.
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
    pub fn try_lock(self, cpu: Processor) -> Option<Guard<'static>> {
        STATES.get(self as usize)?.acquire(cpu).ok()
    }

    /// Waits for the lock. Gives up once its holder has made no progress for `timeout`.
    ///
    /// Returns `None` at once if `cpu` holds this lock or a later one.
    pub fn lock(self, cpu: Processor, timeout: Timeout) -> Option<Guard<'static>> {
        let this_and_later = STATES.get(self as usize..)?;
        if this_and_later.iter().any(|state| state.is_held_by(cpu)) {
            return None;
        }
        this_and_later.first()?.wait(cpu, timeout)
    }
}

struct State {
    /// The number of the [`Processor`] that holds the lock, or [`NOBODY`].
    holder: AtomicUsize,
    /// A 386 has `xchg` but no `cmpxchg`, so on 32-bit x86 this flag is the actual lock.
    #[cfg(target_arch = "x86")]
    taken: AtomicBool,
    /// Incremented whenever a holder makes progress.
    progress: AtomicUsize,
    /// The value of `progress` at the last timeout. Later callers give up at once until it changes.
    stuck_at: AtomicUsize,
    /// Set by a waiting processor, and cleared by the next to arrive. See [`FAIRNESS_PAUSES`].
    has_waiter: AtomicBool,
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
            has_waiter: AtomicBool::new(false),
        }
    }

    fn is_held_by(&self, processor: Processor) -> bool {
        // Only a processor's own stores matter here, and it sees those in any ordering.
        let holder = self.holder.load(Relaxed);
        holder != NOBODY && processor.is(Processor(holder))
    }

    /// Takes the lock, or returns its holder. On a 386 the holder can briefly read as `NOBODY`.
    fn acquire(&self, cpu: Processor) -> Result<Guard<'_>, usize> {
        #[cfg(not(target_arch = "x86"))]
        self.holder.compare_exchange(NOBODY, cpu.0, SeqCst, SeqCst)?;
        #[cfg(target_arch = "x86")]
        {
            if self.taken.swap(true, SeqCst) {
                return Err(self.holder.load(SeqCst));
            }
            self.holder.store(cpu.0, SeqCst);
        }
        let guard = Guard(self);
        guard.report_progress();
        Ok(guard)
    }

    fn wait(&self, cpu: Processor, timeout: Timeout) -> Option<Guard<'_>> {
        if self.has_waiter.swap(false, Relaxed) {
            let mut wait = Wait::new(timeout);
            for _ in 0..FAIRNESS_PAUSES {
                if self.holder.load(Relaxed) != NOBODY || !wait.pause() {
                    break;
                }
            }
        }
        // The last value seen of `progress`, and the timeout that started then.
        let mut waiting = None;
        loop {
            let holder = match self.acquire(cpu) {
                Ok(guard) => return Some(guard),
                Err(holder) => holder,
            };
            let count = self.progress.load(Relaxed);
            let is_stuck = count != 0 && count == self.stuck_at.load(Relaxed);
            // `NOBODY` means that the holder has not stored its number yet. It may be the code that
            // this call interrupted, and then waiting would not help.
            if holder == NOBODY || cpu.is(Processor(holder)) || is_stuck {
                return None;
            }
            self.has_waiter.store(true, Relaxed);
            waiting.take_if(|(seen, _)| *seen != count);
            let (_, wait) = waiting.get_or_insert_with(|| (count, Wait::new(timeout)));
            if !wait.pause() {
                self.stuck_at.store(count, Relaxed);
                return None;
            }
        }
    }
}

impl Guard<'_> {
    /// Restarts the timeout of every waiting processor.
    pub fn report_progress(&self) {
        self.0.progress.store(self.0.progress.load(Relaxed).wrapping_add(1), Relaxed);
    }
}

impl Drop for Guard<'_> {
    fn drop(&mut self) {
        self.report_progress();
        self.0.holder.store(NOBODY, SeqCst);
        #[cfg(target_arch = "x86")]
        self.0.taken.store(false, SeqCst);
    }
}
