//! The queue for text that cannot be printed yet, because the console is busy or not installed.
//!
//! An interrupt handler may print while its processor is in the middle of queueing, and cannot wait
//! for that to finish. The queue therefore has three rings, each with its own writers' lock. A
//! writer uses the first ring whose lock it may wait for, and first moves the next ring's text into
//! that ring. The console's holder reads only the first ring.

use super::lock::{Guard, Lock};
use super::ring::{LOSS_NOTICE, Ring};
use super::sync::atomic::Ordering::{Acquire, Release, SeqCst};
use super::sync::atomic::{AtomicBool, fence};
use super::{Error, MAX_ROUNDS, TIMEOUT, processor::Processor};
use core::fmt::{self, Write};

static FIRST: Ring = Ring::new();
static SECOND: Ring = Ring::new();
static THIRD: Ring = Ring::new();
/// A message was dropped because every ring was in use.
static DROPPED: AtomicBool = AtomicBool::new(false);

/// A ring, its writers' lock, and the next ring, whose text is moved into this one.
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

/// Moves the queued text to `out`. The caller must hold the console's lock.
pub(super) fn drain(out: &mut dyn Write) {
    FIRST.drain(out);
    if DROPPED.swap(false, Acquire) {
        // None of the writers passed here can fail.
        let _ = out.write_str(LOSS_NOTICE);
    }
}

/// Like [`drain`], but includes the text that has not reached the first ring yet.
pub(super) fn drain_for_panic(out: &mut dyn Write) {
    drain(out);
    SECOND.drain(out);
    THIRD.drain(out);
}

/// Queues `text`. If the queue is full, the oldest text is overwritten.
#[inline(never)]
pub(super) fn push(cpu: Processor, text: fmt::Arguments<'_>) {
    let in_order = LEVELS.iter().find_map(|level| Some((level, level.lock.lock(cpu, TIMEOUT)?)));
    let any_free = || LEVELS.iter().find_map(|level| Some((level, level.lock.try_lock(cpu)?)));
    match in_order.or_else(any_free) {
        Some((level, guard)) => level.append(&guard, Some(text)),
        None => DROPPED.store(true, Release),
    }
    move_to_first_ring(cpu);
}

/// Moves text towards the first ring, so that the next print of `cpu` cannot overtake it. A ring
/// that `cpu` may not wait for is left to its current writer, who also calls this function.
fn move_to_first_ring(cpu: Processor) {
    for _ in 0..MAX_ROUNDS {
        // If one writer releases a ring while another fills the next, this fence ensures that the
        // first sees the text or the second sees the free lock.
        fence(SeqCst);
        let mut with_backlog =
            LEVELS.iter().rev().filter(|level| level.next.is_some_and(Ring::has_undelivered));
        match with_backlog.find_map(|level| Some((level, level.lock.lock(cpu, TIMEOUT)?))) {
            Some((level, guard)) => level.append(&guard, None),
            None => return,
        }
    }
}

/// Moves the first ring into `buffer`. The caller has the console's lock, so nobody is reading.
pub(super) fn move_into(cpu: Processor, buffer: &'static mut [u8]) -> Result<(), Error> {
    let guard = Lock::FirstRing.lock(cpu, TIMEOUT).ok_or(Error::Busy)?;
    let outcome = FIRST.move_into(buffer);
    drop(guard);
    move_to_first_ring(cpu);
    outcome
}

impl Level {
    /// Appends the next ring's text, which is older, and then `text`.
    fn append(&self, guard: &Guard<'_>, text: Option<fmt::Arguments<'_>>) {
        let mut writer = self.ring.writer(guard);
        if let Some(next) = self.next.filter(|next| next.has_undelivered()) {
            next.empty_into(&mut writer);
        }
        if let Some(text) = text {
            // An error can only come from a `Display` impl, and `print!` has no way to report it.
            let _ = writer.write_fmt(text);
        }
    }
}
