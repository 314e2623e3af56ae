//! Text that waits for the console.
//!
//! An interrupt may come while text is being queued, and cannot wait for its turn. So there are
//! several rings. A writer takes the first that is free, and each ring is emptied into the one
//! before it by whoever has that one. Only the first is read by whoever has the console.

use super::lock::{Guard, Lock};
use super::{Error, MOST_ROUNDS, PATIENCE, processor::Processor, record::write_utf8};
use core::fmt::{self, Write};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release, SeqCst};
use core::sync::atomic::{AtomicBool, AtomicPtr, AtomicU8, AtomicUsize, fence};
use core::{ptr, slice};

/// One byte of a ring always stays free, so that a full one differs from an empty one.
const OWN_BYTES: usize = 1024 + 1;

static RINGS: [Ring; 3] = [const { Ring::new() }; 3];
static FIRST: &Ring = &RINGS[0];

pub(super) fn is_empty() -> bool {
    FIRST.is_empty()
}

/// Empties the queue into `out`. Only the holder of the console may.
pub(super) fn drain(out: &mut dyn Write) {
    FIRST.drain(out);
}

/// As [`drain`], with the text that is still on its way to the first ring.
pub(super) fn drain_for_panic(out: &mut dyn Write) {
    RINGS.iter().for_each(|ring| ring.drain(out));
}

/// Adds `text`, or as much as there is room for.
#[inline(never)]
pub(super) fn push(by: Processor, text: fmt::Arguments<'_>) {
    let mut rings = RINGS.iter();
    match rings.find_map(|ring| Some((ring, ring.writer.lock(by, PATIENCE)?))) {
        Some((ring, turn)) => ring.append(&turn, rings.next(), Some(text)),
        None => FIRST.lost.store(true, Release),
    }
    pass_on(by);
}

/// Moves text towards the first ring. If a ring is taken, its writer will.
fn pass_on(by: Processor) {
    for _ in 0..MOST_ROUNDS {
        // Of a writer who lets go and one who has used the next ring, at least one sees the other.
        fence(SeqCst);
        let mut pairs = RINGS.iter().zip(RINGS.iter().skip(1)).filter(|(_, next)| !next.is_empty());
        match pairs.find_map(|(ring, next)| Some((ring, next, ring.writer.try_lock(by)?))) {
            Some((ring, next, turn)) => ring.append(&turn, Some(next), None),
            None => return,
        }
    }
}

/// Moves the first ring into `buffer`. The caller has the console's lock, so nobody is reading.
pub(super) fn move_into(by: Processor, buffer: &'static mut [u8]) -> Result<(), Error> {
    let turn = FIRST.writer.lock(by, PATIENCE).ok_or(Error::Busy)?;
    let outcome = FIRST.move_into(buffer);
    drop(turn);
    pass_on(by);
    outcome
}

/// A ring of UTF-8. Writers take turns; the one reader never holds them up.
struct Ring {
    own: [AtomicU8; OWN_BYTES],
    /// The kernel's buffer, or null. It is set once, after its length.
    lent: AtomicPtr<AtomicU8>,
    lent_len: AtomicUsize,
    /// Where the last whole message ends.
    written: AtomicUsize,
    read: AtomicUsize,
    writer: Lock,
    lost: AtomicBool,
}

impl Ring {
    const fn new() -> Self {
        Self {
            own: [const { AtomicU8::new(0) }; OWN_BYTES],
            lent: AtomicPtr::new(ptr::null_mut()),
            lent_len: AtomicUsize::new(0),
            written: AtomicUsize::new(0),
            read: AtomicUsize::new(0),
            writer: Lock::new(),
            lost: AtomicBool::new(false),
        }
    }

    fn bytes(&self) -> &[AtomicU8] {
        let lent = self.lent.load(Acquire);
        if lent.is_null() {
            return &self.own;
        }
        // SAFETY: these are the parts of a `&'static mut [u8]`, which is laid out as atomics are.
        unsafe { slice::from_raw_parts(lent, self.lent_len.load(Relaxed)) }
    }

    fn is_empty(&self) -> bool {
        self.read.load(Acquire) == self.written.load(Acquire) && !self.lost.load(Acquire)
    }

    /// Removes the bytes that are there now, each as it is taken.
    fn take(&self) -> impl Iterator<Item = u8> {
        let (bytes, end) = (self.bytes(), self.written.load(Acquire));
        let next = move || {
            let at = Some(self.read.load(Acquire)).filter(|&at| at != end)?;
            let byte = bytes.get(at)?.load(Relaxed);
            self.read.store(after(at, bytes), Release);
            Some(byte)
        };
        // A panic screen reads with no lock, so two readers may pass the end between them.
        core::iter::from_fn(next).take(bytes.len())
    }

    fn drain(&self, out: &mut dyn Write) {
        // Each of the writers here takes all that it is given.
        let _ = write_utf8(&mut self.take(), out);
        if self.lost.swap(false, Acquire) {
            // CAN ends a sequence that the loss cut short.
            let _ = out.write_str("\x18[text lost]\n");
        }
    }

    /// Adds what `next` holds, which is older, and then `text`. The reader sees them when whole.
    fn append(&self, turn: &Guard<'_>, next: Option<&Self>, text: Option<fmt::Arguments<'_>>) {
        let mut writer = Writer { ring: self, turn, end: self.written.load(Relaxed), full: false };
        next.inspect(|next| next.drain(&mut writer));
        // An error is the text's own, and there is nobody to tell.
        let _ = text.map(|text| writer.write_fmt(text));
        self.written.store(writer.end, Release);
        if writer.full {
            self.lost.store(true, Release);
        }
    }

    fn move_into(&self, buffer: &'static mut [u8]) -> Result<(), Error> {
        if !self.lent.load(Acquire).is_null() {
            return Err(Error::QueueAlreadySet);
        }
        if buffer.len() < OWN_BYTES {
            return Err(Error::QueueTooSmall);
        }
        let len = buffer.iter_mut().zip(self.take()).map(|(place, byte)| *place = byte).count();
        self.lent_len.store(buffer.len(), Relaxed);
        self.lent.store(buffer.as_mut_ptr().cast(), Release);
        self.read.store(0, Release);
        self.written.store(len, Release);
        Ok(())
    }
}

fn after(at: usize, bytes: &[AtomicU8]) -> usize {
    if at + 1 < bytes.len() { at + 1 } else { 0 }
}

struct Writer<'a> {
    ring: &'a Ring,
    turn: &'a Guard<'a>,
    end: usize,
    /// Something has been dropped, and so is all that follows it.
    full: bool,
}

impl Write for Writer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let (bytes, read) = (self.ring.bytes(), self.ring.read.load(Acquire));
        for byte in text.bytes() {
            let next = after(self.end, bytes);
            // The reader drops the part of a character that this may leave.
            self.full |= next == read;
            if self.full {
                break;
            }
            bytes.get(self.end).inspect(|place| place.store(byte, Relaxed));
            self.end = next;
        }
        self.turn.show_progress();
        Ok(())
    }
}
