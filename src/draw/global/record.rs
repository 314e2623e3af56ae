//! Text that a panic screen can read without a lock.

use core::fmt::{self, Write};
use core::sync::atomic::{AtomicU8, AtomicUsize, Ordering::Relaxed};

/// The last `N` bytes that were written, by one writer at a time. `N` is a power of two.
pub(super) struct Record<const N: usize> {
    bytes: [AtomicU8; N],
    /// The bytes written. Once past `N` it stays there, and below twice that.
    count: AtomicUsize,
}

impl<const N: usize> Record<N> {
    pub const fn new() -> Self {
        Self { bytes: [const { AtomicU8::new(0) }; N], count: AtomicUsize::new(0) }
    }

    pub fn clear(&self) {
        self.count.store(0, Relaxed);
    }

    /// Adds `text`, in place of the oldest.
    pub fn push(&self, text: &[u8]) {
        let mut count = self.count.load(Relaxed);
        for &byte in text {
            self.bytes.get(count % N).inspect(|place| place.store(byte, Relaxed));
            count = if count + 1 < 2 * N { count + 1 } else { N };
        }
        self.count.store(count, Relaxed);
    }

    /// Adds as much of `text` as leaves the start in place.
    pub fn push_while_room(&self, text: &[u8]) {
        let room = (N - 1).saturating_sub(self.count.load(Relaxed));
        self.push(text.get(..room).unwrap_or(text));
    }

    /// Writes what is kept. A line that has lost its start is left out, unless it is most of it.
    pub fn replay(&self, out: &mut dyn Write) -> fmt::Result {
        let count = self.count.load(Relaxed);
        let byte = |at: usize| self.bytes.get(at % N).map_or(0, |byte| byte.load(Relaxed));
        let start = count.checked_sub(N).map_or(0, |oldest| {
            (oldest..oldest + N / 2).find(|&at| byte(at) == b'\n').map_or(oldest, |end| end + 1)
        });
        write_utf8(&mut (start..count).map(byte), out)
    }
}

/// Writes the whole characters among `bytes`. `str::from_utf8` needs them side by side.
pub(super) fn write_utf8(bytes: &mut dyn Iterator<Item = u8>, out: &mut dyn Write) -> fmt::Result {
    let (mut code, mut left) = (0, 0);
    for byte in bytes {
        (code, left) = match byte.leading_ones() {
            1 if left == 0 => continue,
            1 => (code << 6 | u32::from(byte & 0x3F), left - 1),
            ones => (u32::from(byte) & 0x7F >> ones, ones.saturating_sub(1)),
        };
        if left == 0 {
            out.write_char(char::from_u32(code).unwrap_or_default())?;
        }
    }
    Ok(())
}

/// Gives text to a function.
pub(super) struct Through<F>(pub F);

impl<F: FnMut(&str)> Write for Through<F> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0(text);
        Ok(())
    }
}
