//! A lock-free ring buffer of UTF-8 text that keeps the newest lines. The queue is made of three.
//!
//! There is one writer and one reader at a time. Either may interrupt the other, so neither waits.
//! The writer overwrites the oldest bytes, even unread ones, but first publishes how far it will
//! write. After each byte, the reader checks that the byte was not overwritten.

use super::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use super::sync::atomic::{AtomicPtr, AtomicU8, AtomicUsize};
use super::{
    Error,
    lock::Guard,
    text_log::{WriteFn, write_utf8},
};
use core::fmt::{self, Write};
use core::{iter, ptr, slice};

/// Printed in place of lost text. The leading CAN cancels a truncated escape sequence.
pub(super) const LOSS_NOTICE: &str = "\x18[text lost]\n";

/// The loom model (`xtask/model`) tries the interleavings of every byte, so it needs a smaller
/// ring.
const BUILT_IN_BYTES: usize = if cfg!(chips_vga_model) { 16 } else { 1024 };
/// A larger buffer is cut to this size, so that the top bits of a position are left to count laps.
const MAX_BYTES: usize = 1 << (usize::BITS - 4);

/// `claimed`, `committed`, `read` and `delivered` are positions in the [`Storage`].
pub(super) struct Ring {
    built_in: [AtomicU8; BUILT_IN_BYTES],
    /// The buffer from `set_queue`, or null. It is set once, after its length.
    external: AtomicPtr<AtomicU8>,
    external_len: AtomicUsize,
    /// How far the writer may have stored bytes.
    claimed: AtomicUsize,
    /// Where the last whole message ends.
    committed: AtomicUsize,
    /// The next byte to read.
    read: AtomicUsize,
    /// The end of the text that [`Ring::empty_into`] has committed to another ring.
    delivered: AtomicUsize,
}

/// A ring's bytes. A position holds an index in its low bits and a lap count in the rest. Positions
/// can therefore wrap around for any buffer length, without division.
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
        let end_of_lap = at | (self.lap - 1);
        if is_last { end_of_lap.wrapping_add(1) } else { at.wrapping_add(1) }
    }

    /// `Acquire` ensures that a reader who sees a new byte also sees the `claimed` stored before
    /// it.
    fn load(self, at: usize) -> u8 {
        self.bytes.get(self.index(at)).map_or(0, |byte| byte.load(Acquire))
    }

    fn store(self, at: usize, byte: u8) {
        if let Some(place) = self.bytes.get(self.index(at)) {
            place.store(byte, Release);
        }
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
            built_in: [const { AtomicU8::new(0) }; BUILT_IN_BYTES],
            external: AtomicPtr::new(ptr::null_mut()),
            external_len: AtomicUsize::new(0),
            claimed: AtomicUsize::new(0),
            committed: AtomicUsize::new(0),
            read: AtomicUsize::new(0),
            delivered: AtomicUsize::new(0),
        }
    }

    fn storage(&self) -> Storage<'_> {
        let external = self.external.load(Acquire);
        if external.is_null() {
            return Storage::new(&self.built_in);
        }
        // SAFETY: these are the parts of a `&'static mut [u8]`, which is laid out as atomics are.
        Storage::new(unsafe { slice::from_raw_parts(external, self.external_len.load(Relaxed)) })
    }

    pub fn is_empty(&self) -> bool {
        self.read.load(Acquire) == self.committed.load(Acquire)
    }

    /// Whether any of this ring's text has not been committed to another ring yet.
    pub fn has_undelivered(&self) -> bool {
        self.delivered.load(Acquire) != self.committed.load(Acquire)
    }

    /// Starts a message. `guard` must hold this ring's writers' lock.
    pub fn writer<'a>(&'a self, guard: &'a Guard<'a>) -> Writer<'a> {
        Writer { ring: self, storage: self.storage(), guard, end: self.committed.load(Relaxed) }
    }

    /// Moves the complete messages to `out`, with [`LOSS_NOTICE`] in place of overwritten text.
    pub fn drain(&self, out: &mut dyn Write) {
        let (mut at, end) = (self.read.load(Acquire), self.committed.load(Acquire));
        let storage = self.storage();
        // The panic screen reads without a lock, so the ring may be replaced and `end` never
        // reached. `steps` bounds the loop.
        let mut steps = 0..=storage.bytes.len();
        while at != end && !steps.is_empty() {
            let mut overwritten_to = None;
            let mut bytes = steps.by_ref().map_while(|_| {
                if at == end {
                    return None;
                }
                let byte = storage.load(at);
                let claimed = self.claimed.load(Acquire);
                if claimed.wrapping_sub(at) > storage.lap {
                    overwritten_to = Some(claimed);
                    return None;
                }
                at = storage.after(at);
                self.read.store(at, Release);
                Some(byte)
            });
            // None of the writers passed here can fail.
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

    /// Moves the complete messages to another ring.
    pub fn empty_into(&self, other: &mut Writer<'_>) {
        self.drain(other);
        other.commit();
        self.delivered.store(self.read.load(Relaxed), Release);
    }

    /// Switches to `buffer` as storage, and keeps the text. No one else may be reading or writing.
    pub fn move_into(&self, buffer: &'static mut [u8]) -> Result<(), Error> {
        if !self.external.load(Acquire).is_null() {
            return Err(Error::QueueAlreadySet);
        }
        if buffer.len() <= BUILT_IN_BYTES {
            return Err(Error::QueueTooSmall);
        }
        let (start, len) = (buffer.as_mut_ptr().cast::<AtomicU8>(), buffer.len().min(MAX_BYTES));
        // SAFETY: the buffer is ours for good, and bytes are laid out as atomics are.
        let storage = Storage::new(unsafe { slice::from_raw_parts(start, len) });
        let mut end = 0;
        self.drain(&mut WriteFn(|text: &str| {
            for byte in text.bytes() {
                storage.store(end, byte);
                end = storage.after(end);
            }
        }));
        self.external_len.store(len, Relaxed);
        self.external.store(start, Release);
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
        self.guard.report_progress();
        Ok(())
    }
}

/// Committing on drop also covers a `Display` that unwinds. Otherwise the next writer would move
/// `claimed` back over bytes that are already overwritten.
impl Drop for Writer<'_> {
    fn drop(&mut self) {
        self.commit();
    }
}
