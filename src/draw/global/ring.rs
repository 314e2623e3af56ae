//! A ring of UTF-8 that keeps the newest lines.
//!
//! There is one writer at a time, and one reader. Either may interrupt the other, so neither waits.
//! The writer goes over the oldest bytes, read or not, and says first how far it goes. The reader
//! checks after each byte that it was not overwritten.

use super::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use super::sync::atomic::{AtomicPtr, AtomicU8, AtomicUsize};
use super::{
    Error,
    lock::Guard,
    record::{Through, write_utf8},
};
use core::fmt::{self, Write};
use core::{iter, ptr, slice};

/// Stands for text that is gone. CAN ends an escape sequence that the loss cut short.
pub(super) const LOSS_NOTICE: &str = "\x18[text lost]\n";

/// The model check tries the interleavings of every byte, so it needs a ring that fills sooner.
const OWN_BYTES: usize = if cfg!(chips_vga_model) { 16 } else { 1024 };
/// Of a larger buffer only so much is used, which leaves a position some bits to count laps in.
const MAX_BYTES: usize = 1 << (usize::BITS - 4);

/// The four counters are positions, as [`Storage`] describes them.
pub(super) struct Ring {
    own: [AtomicU8; OWN_BYTES],
    /// The kernel's buffer, or null. It is set once, after its length.
    lent: AtomicPtr<AtomicU8>,
    lent_len: AtomicUsize,
    /// How far the writer may have stored bytes.
    claimed: AtomicUsize,
    /// Where the last whole message ends.
    committed: AtomicUsize,
    read: AtomicUsize,
    /// How much has been committed to another ring by [`Ring::empty_into`].
    delivered: AtomicUsize,
}

/// A ring's bytes. A position has an index into them in its low bits, and counts laps in the rest.
/// So positions can wrap round whatever the length, and need no division.
#[derive(Clone, Copy)]
struct Storage<'a> {
    bytes: &'a [AtomicU8],
    /// The difference between two positions of the same byte: a power of two.
    lap: usize,
}

impl<'a> Storage<'a> {
    fn new(bytes: &'a [AtomicU8]) -> Self {
        Self { bytes, lap: bytes.len().checked_next_power_of_two().unwrap_or(MAX_BYTES) }
    }

    fn index(self, at: usize) -> usize {
        at & (self.lap - 1)
    }

    fn after(self, at: usize) -> usize {
        let is_last = self.index(at) + 1 >= self.bytes.len();
        if is_last { at | (self.lap - 1) } else { at }.wrapping_add(1)
    }

    /// Whoever loads a byte also sees the claim that was made for it.
    fn load(self, at: usize) -> u8 {
        self.bytes.get(self.index(at)).map_or(0, |byte| byte.load(Acquire))
    }

    fn store(self, at: usize, byte: u8) {
        self.bytes.get(self.index(at)).inspect(|place| place.store(byte, Release));
    }

    /// The start of the first line after `from`, or `from` itself if no other starts before `end`.
    fn next_line(self, from: usize, end: usize) -> usize {
        let positions = iter::successors(Some(from), |&at| Some(self.after(at)));
        let mut positions = positions.take(self.bytes.len()).take_while(|&at| at != end);
        let newline = positions.find(|&at| self.load(at) == b'\n');
        newline.map(|at| self.after(at)).filter(|&start| start != end).unwrap_or(from)
    }
}

impl Ring {
    pub const fn new() -> Self {
        Self {
            own: [const { AtomicU8::new(0) }; OWN_BYTES],
            lent: AtomicPtr::new(ptr::null_mut()),
            lent_len: AtomicUsize::new(0),
            claimed: AtomicUsize::new(0),
            committed: AtomicUsize::new(0),
            read: AtomicUsize::new(0),
            delivered: AtomicUsize::new(0),
        }
    }

    fn storage(&self) -> Storage<'_> {
        let lent = self.lent.load(Acquire);
        if lent.is_null() {
            return Storage::new(&self.own);
        }
        // SAFETY: these are the parts of a `&'static mut [u8]`, which is laid out as atomics are.
        Storage::new(unsafe { slice::from_raw_parts(lent, self.lent_len.load(Relaxed)) })
    }

    pub fn is_empty(&self) -> bool {
        self.read.load(Acquire) == self.committed.load(Acquire)
    }

    /// Whether it has had text that has not yet arrived in another ring.
    pub fn has_undelivered(&self) -> bool {
        self.delivered.load(Acquire) != self.committed.load(Acquire)
    }

    /// `guard` is of the lock that this ring's writers share.
    pub fn writer<'a>(&'a self, guard: &'a Guard<'a>) -> Writer<'a> {
        Writer { ring: self, storage: self.storage(), guard, end: self.committed.load(Relaxed) }
    }

    /// Moves the whole messages to `out`, with a notice in place of any that were overwritten.
    pub fn drain(&self, out: &mut dyn Write) {
        let (mut at, end) = (self.read.load(Acquire), self.committed.load(Acquire));
        let storage = self.storage();
        // A panic screen reads with no lock, so the ring may move meanwhile and `end` never come.
        let mut steps = 0..=storage.bytes.len();
        while at != end && !steps.is_empty() {
            let mut overwritten_to = None;
            let mut bytes = steps.by_ref().map_while(|_| {
                let byte = (at != end).then(|| storage.load(at))?;
                let claimed = self.claimed.load(Acquire);
                if claimed.wrapping_sub(at) > storage.lap {
                    overwritten_to = Some(claimed);
                    return None;
                }
                at = storage.after(at);
                self.read.store(at, Release);
                Some(byte)
            });
            // Each of the writers here takes all that it is given.
            let _ = write_utf8(&mut bytes, out);
            if let Some(claimed) = overwritten_to {
                let is_all_gone = claimed.wrapping_sub(end) >= storage.lap;
                let oldest = if is_all_gone { end } else { claimed.wrapping_sub(storage.lap) };
                at = storage.next_line(oldest, end);
                self.read.store(at, Release);
                let _ = out.write_str(LOSS_NOTICE);
            }
        }
    }

    /// Moves the whole messages to another ring.
    pub fn empty_into(&self, other: &mut Writer<'_>) {
        self.drain(other);
        other.commit();
        self.delivered.store(self.read.load(Relaxed), Release);
    }

    /// Goes on in `buffer`. Nobody else may be reading or writing.
    pub fn move_into(&self, buffer: &'static mut [u8]) -> Result<(), Error> {
        if !self.lent.load(Acquire).is_null() {
            return Err(Error::QueueAlreadySet);
        }
        if buffer.len() <= OWN_BYTES {
            return Err(Error::QueueTooSmall);
        }
        let (start, len) = (buffer.as_mut_ptr().cast::<AtomicU8>(), buffer.len().min(MAX_BYTES));
        // SAFETY: the buffer is ours for good, and bytes are laid out as atomics are.
        let storage = Storage::new(unsafe { slice::from_raw_parts(start, len) });
        let mut end = 0;
        self.drain(&mut Through(|text: &str| {
            for byte in text.bytes() {
                storage.store(end, byte);
                end = storage.after(end);
            }
        }));
        self.lent_len.store(len, Relaxed);
        self.lent.store(start, Release);
        self.read.store(0, Release);
        self.claimed.store(end, Release);
        self.committed.store(end, Release);
        Ok(())
    }
}

/// Adds text to a ring. The reader sees none of it until this is dropped.
pub(super) struct Writer<'a> {
    ring: &'a Ring,
    storage: Storage<'a>,
    guard: &'a Guard<'a>,
    end: usize,
}

impl Writer<'_> {
    fn commit(&self) {
        self.ring.committed.store(self.end, Release);
    }
}

impl Write for Writer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        for byte in text.bytes() {
            let next = self.storage.after(self.end);
            self.ring.claimed.store(next, Release);
            self.storage.store(self.end, byte);
            self.end = next;
        }
        self.guard.show_progress();
        Ok(())
    }
}

/// This also covers a `Display` that unwinds, after which the next writer must not take back the
/// claim on bytes that are overwritten.
impl Drop for Writer<'_> {
    fn drop(&mut self) {
        self.commit();
    }
}
