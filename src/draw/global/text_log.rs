//! A lock-free log of recent text for the panic screen, and two helpers for writing text.

use core::fmt::{self, Write};
use core::sync::atomic::{AtomicU8, AtomicUsize, Ordering::Relaxed};

/// A circular buffer of the last `N` bytes, for one writer at a time. `N` is a power of two.
pub(super) struct TextLog<const N: usize> {
    bytes: [AtomicU8; N],
    /// The number of bytes written. It wraps from `2 * N` back to `N`, so `N` or more means full.
    count: AtomicUsize,
}

impl<const N: usize> TextLog<N> {
    pub const fn new() -> Self {
        Self { bytes: [const { AtomicU8::new(0) }; N], count: AtomicUsize::new(0) }
    }

    pub fn clear(&self) {
        self.count.store(0, Relaxed);
    }

    /// Appends `text`, overwriting the oldest bytes.
    pub fn push(&self, text: &[u8]) {
        let mut count = self.count.load(Relaxed);
        for &byte in text {
            if let Some(place) = self.bytes.get(count % N) {
                place.store(byte, Relaxed);
            }
            count = if count + 1 < 2 * N { count + 1 } else { N };
        }
        self.count.store(count, Relaxed);
    }

    /// Appends as much of `text` as fits. It stops a byte short of full, since `replay` takes a
    /// full log to have wrapped around.
    pub fn push_while_room(&self, text: &[u8]) {
        let room = (N - 1).saturating_sub(self.count.load(Relaxed));
        self.push(text.get(..room).unwrap_or(text));
    }

    /// Writes the log to `out`. Once the log is full, its oldest line may be incomplete, and so is
    /// skipped, unless that line is longer than half the log.
    pub fn replay(&self, out: &mut dyn Write) -> fmt::Result {
        let count = self.count.load(Relaxed);
        let byte = |at: usize| self.bytes.get(at % N).map_or(0, |byte| byte.load(Relaxed));
        let mut start = 0;
        if let Some(oldest) = count.checked_sub(N) {
            let newline = (oldest..oldest + N / 2).find(|&at| byte(at) == b'\n');
            start = newline.map_or(oldest, |at| at + 1);
        }
        write_utf8(&mut (start..count).map(byte), out)
    }
}

/// Decodes `bytes` as UTF-8, and skips incomplete characters. The bytes come one at a time from a
/// ring of atomics, so there is no slice to give to `str::from_utf8`.
pub(super) fn write_utf8(bytes: &mut dyn Iterator<Item = u8>, out: &mut dyn Write) -> fmt::Result {
    let (mut code, mut bytes_to_come) = (0, 0);
    for byte in bytes {
        match byte.leading_ones() {
            // A continuation byte whose first byte was overwritten.
            1 if bytes_to_come == 0 => continue,
            1 => {
                code = code << 6 | u32::from(byte & 0x3F);
                bytes_to_come -= 1;
            }
            // ASCII, or a first byte, whose leading ones give the character's length.
            ones => {
                code = u32::from(byte) & (0x7F >> ones);
                bytes_to_come = ones.saturating_sub(1);
            }
        }
        if bytes_to_come == 0 {
            out.write_char(char::from_u32(code).unwrap_or_default())?;
        }
    }
    Ok(())
}

/// Adapts a closure to [`fmt::Write`].
pub(super) struct WriteFn<F>(pub F);

impl<F: FnMut(&str)> Write for WriteFn<F> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        self.0(text);
        Ok(())
    }
}
