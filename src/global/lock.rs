//! A lock that is waited for only while another processor is getting on with it.

use super::processor::{Patience, Processor, Wait};
use core::sync::atomic::Ordering::{Relaxed, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicUsize};

const NOBODY: usize = 0;
/// The pauses for which a newcomer leaves a free lock to a processor that has been waiting.
const COURTESY: u8 = 16;

pub(super) struct Lock {
    holder: AtomicUsize,
    /// A 386 has `xchg` but cannot compare and exchange, so there this is the lock.
    #[cfg(target_arch = "x86")]
    taken: AtomicBool,
    /// Counts the holders' steps.
    progress: AtomicUsize,
    /// A count at which a wait was in vain, so that the next is spared.
    stuck_at: AtomicUsize,
    awaited: AtomicBool,
}

pub(super) struct Guard<'a>(&'a Lock);

impl Lock {
    pub const fn new() -> Self {
        Self {
            holder: AtomicUsize::new(NOBODY),
            #[cfg(target_arch = "x86")]
            taken: AtomicBool::new(false),
            progress: AtomicUsize::new(0),
            stuck_at: AtomicUsize::new(0),
            awaited: AtomicBool::new(false),
        }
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

    pub fn try_lock(&self, by: Processor) -> Option<Guard<'_>> {
        self.acquire(by).ok()
    }

    /// Gives `None` at once if `by` has interrupted the holder, and in the end if that is stuck.
    pub fn lock(&self, by: Processor, patience: Patience) -> Option<Guard<'_>> {
        if self.awaited.swap(false, Relaxed) {
            let mut wait = Wait::new(patience);
            (0..COURTESY).all(|_| self.holder.load(Relaxed) == NOBODY && wait.pause());
        }
        let mut waiting = None;
        loop {
            let holder = match self.acquire(by) {
                Ok(guard) => return Some(guard),
                Err(holder) => holder,
            };
            let count = self.progress.load(Relaxed);
            let is_stuck = count != 0 && count == self.stuck_at.load(Relaxed);
            if holder == NOBODY || by.is(Processor(holder)) || is_stuck {
                return None;
            }
            self.awaited.store(true, Relaxed);
            waiting.take_if(|(seen, _)| *seen != count);
            if !waiting.get_or_insert_with(|| (count, Wait::new(patience))).1.pause() {
                self.stuck_at.store(count, Relaxed);
                return None;
            }
        }
    }
}

impl Guard<'_> {
    /// Lets those who wait know that it is not in vain.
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
