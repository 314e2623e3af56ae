//! Text that waits for the console.
//!
//! An interrupt may come while text is being queued, and cannot wait for that to end. So there are
//! three rings, each with a lock for its writers. A writer takes the first that its processor may
//! wait for, and each ring is emptied into the one before it by whoever has that one. Only the
//! first is read by whoever has the console.

use super::lock::{Guard, Lock};
use super::ring::{LOSS_NOTICE, Ring};
use super::sync::atomic::Ordering::{Acquire, Release, SeqCst};
use super::sync::atomic::{AtomicBool, fence};
use super::{Error, MAX_ROUNDS, TIMEOUT, processor::Processor};
use core::fmt::{self, Write};

static FIRST: Ring = Ring::new();
static SECOND: Ring = Ring::new();
static THIRD: Ring = Ring::new();
/// A message found every ring in use.
static DROPPED: AtomicBool = AtomicBool::new(false);

/// A ring, the lock of its writers, and the ring that they empty into it.
struct Level {
    ring: &'static Ring,
    lock: Lock,
    next: Option<&'static Ring>,
}

static LEVELS: [Level; 3] = [
    Level { ring: &FIRST, lock: Lock::FirstRing, next: Some(&SECOND) },
    Level { ring: &SECOND, lock: Lock::SecondRing, next: Some(&THIRD) },
    Level { ring: &THIRD, lock: Lock::ThirdRing, next: None },
];

pub(super) fn is_empty() -> bool {
    FIRST.is_empty() && !DROPPED.load(Acquire)
}

/// Empties the queue into `out`. Only the holder of the console may.
pub(super) fn drain(out: &mut dyn Write) {
    FIRST.drain(out);
    if DROPPED.swap(false, Acquire) {
        // Each of the writers here takes all that it is given.
        let _ = out.write_str(LOSS_NOTICE);
    }
}

/// As [`drain`], with the text that is still on its way to the first ring.
pub(super) fn drain_for_panic(out: &mut dyn Write) {
    drain(out);
    SECOND.drain(out);
    THIRD.drain(out);
}

/// Adds `text`, in place of the oldest if there is no room.
#[inline(never)]
pub(super) fn push(by: Processor, text: fmt::Arguments<'_>) {
    let in_order = LEVELS.iter().find_map(|level| Some((level, level.lock.lock(by, TIMEOUT)?)));
    let any_free = || LEVELS.iter().find_map(|level| Some((level, level.lock.try_lock(by)?)));
    match in_order.or_else(any_free) {
        Some((level, guard)) => level.append(&guard, Some(text)),
        None => DROPPED.store(true, Release),
    }
    pass_on(by);
}

/// Moves text towards the first ring, so that what `by` prints next cannot overtake it. A ring that
/// `by` may not wait for is left to its writer, who comes here too.
fn pass_on(by: Processor) {
    for _ in 0..MAX_ROUNDS {
        // Of a writer who lets go and one who has used the next ring, at least one sees the other.
        fence(SeqCst);
        let mut behind =
            LEVELS.iter().rev().filter(|level| level.next.is_some_and(Ring::has_undelivered));
        match behind.find_map(|level| Some((level, level.lock.lock(by, TIMEOUT)?))) {
            Some((level, guard)) => level.append(&guard, None),
            None => return,
        }
    }
}

/// Moves the first ring into `buffer`. The caller has the console's lock, so nobody is reading.
pub(super) fn move_into(by: Processor, buffer: &'static mut [u8]) -> Result<(), Error> {
    let guard = Lock::FirstRing.lock(by, TIMEOUT).ok_or(Error::Busy)?;
    let outcome = FIRST.move_into(buffer);
    drop(guard);
    pass_on(by);
    outcome
}

impl Level {
    /// Adds what the next ring holds, which is older, and then `text`.
    fn append(&self, guard: &Guard<'_>, text: Option<fmt::Arguments<'_>>) {
        let mut writer = self.ring.writer(guard);
        if let Some(next) = self.next.filter(|next| next.has_undelivered()) {
            next.empty_into(&mut writer);
        }
        if let Some(text) = text {
            // An error is the text's own, and there is nobody to tell.
            let _ = writer.write_fmt(text);
        }
    }
}
