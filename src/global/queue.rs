//! Text that waits for the console.

use super::lock::Lock;
use core::fmt::{self, Write};
use core::sync::atomic::Ordering::{Acquire, Relaxed, Release};
use core::sync::atomic::{AtomicBool, AtomicU8, AtomicUsize};

/// A power of two, so that the counts may wrap.
const BYTES: usize = 1024;
/// How often a writer tries again, in case what it waits for runs on another processor. If that is
/// the code that it interrupted, no wait would help.
const PATIENCE: u32 = 1 << 16;

/// A ring of UTF-8. Writers take turns; the one reader, who holds the console, never holds them up.
pub(super) struct Queue {
    bytes: [AtomicU8; BYTES],
    /// The bytes ever written, which end with a whole character.
    written: AtomicUsize,
    read: AtomicUsize,
    writer: Lock,
    lost: AtomicBool,
}

impl Queue {
    pub const fn new() -> Self {
        Self {
            bytes: [const { AtomicU8::new(0) }; BYTES],
            written: AtomicUsize::new(0),
            read: AtomicUsize::new(0),
            writer: Lock::new(()),
            lost: AtomicBool::new(false),
        }
    }

    pub fn is_empty(&self) -> bool {
        self.read.load(Acquire) == self.written.load(Acquire) && !self.lost.load(Acquire)
    }

    /// Adds `text`, or as much as there is room for. `make_room` is called while the ring is full.
    pub fn push(&self, text: fmt::Arguments<'_>, make_room: fn()) {
        let Some(_turn) = self.wait(|| self.writer.try_lock()) else { return };
        let mut writer = Writer { queue: self, end: self.written.load(Relaxed), make_room };
        // A full ring is noted in `lost`, and there is nobody to tell of another error.
        let _ = writer.write_fmt(text);
        self.written.store(writer.end, Release);
    }

    fn wait<T>(&self, mut attempt: impl FnMut() -> Option<T>) -> Option<T> {
        // Once a wait has been in vain, the next would be too, until the reader has run.
        for _ in 0..if self.lost.load(Acquire) { 1 } else { PATIENCE } {
            if let Some(result) = attempt() {
                return Some(result);
            }
            core::hint::spin_loop();
        }
        self.lost.store(true, Release);
        None
    }

    fn byte(&self, count: usize) -> Option<&AtomicU8> {
        self.bytes.get(count % BYTES)
    }
}

/// Showing the queue empties it. As the argument of one `write!`, it moves the cursor only once.
impl fmt::Display for Queue {
    fn fmt(&self, to: &mut fmt::Formatter<'_>) -> fmt::Result {
        let (mut at, end) = (self.read.load(Acquire), self.written.load(Acquire));
        let mut code = 0;
        while at != end {
            let next = |at| self.byte(at).map_or(0, |byte| byte.load(Relaxed));
            let byte = next(at);
            at = at.wrapping_add(1);
            code = match byte.leading_ones() {
                1 => code << 6 | u32::from(byte & 0x3F),
                ones => u32::from(byte) & 0x7F >> ones,
            };
            if at == end || next(at).leading_ones() != 1 {
                self.read.store(at, Release);
                to.write_char(char::from_u32(code).unwrap_or_default())?;
            }
        }
        if self.lost.swap(false, Acquire) {
            // CAN ends a sequence that the loss cut short.
            to.write_str("\x18[text lost]\n")?;
        }
        Ok(())
    }
}

/// Keeps a message from the reader until it is whole, unless it fills the ring.
struct Writer<'a> {
    queue: &'a Queue,
    end: usize,
    make_room: fn(),
}

impl Write for Writer<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let queue = self.queue;
        for byte in text.bytes() {
            let len = match byte.leading_ones() {
                1 => 0,
                ones => ones.max(1) as usize,
            };
            let fits = || self.end.wrapping_sub(queue.read.load(Acquire)) <= BYTES - len;
            if !fits() {
                queue.written.store(self.end, Release);
                let room = queue.wait(|| {
                    (self.make_room)();
                    fits().then_some(())
                });
                room.ok_or(fmt::Error)?;
            }
            if let Some(place) = queue.byte(self.end) {
                place.store(byte, Relaxed);
            }
            self.end = self.end.wrapping_add(1);
        }
        Ok(())
    }
}
