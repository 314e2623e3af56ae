//! A lock that a 386 can take: it has `xchg`, but no compare-and-exchange.

use core::sync::atomic::{AtomicBool, Ordering::SeqCst};

pub(super) struct Lock(AtomicBool);

pub(super) struct Guard<'a>(&'a Lock);

impl Lock {
    pub const fn new() -> Self {
        Self(AtomicBool::new(false))
    }

    pub fn try_lock(&self) -> Option<Guard<'_>> {
        (!self.0.swap(true, SeqCst)).then(|| Guard(self))
    }
}

impl Drop for Guard<'_> {
    fn drop(&mut self) {
        self.0.0.store(false, SeqCst);
    }
}
