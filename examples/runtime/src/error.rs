//! An error of any kind, kept without a heap.

use core::fmt::{self, Write};

/// The message of whatever stopped an example, cut short if it is very long.
pub struct Error {
    text: [u8; Self::CAPACITY],
    len: u8,
}

impl Error {
    const CAPACITY: usize = 126;

    /// The message.
    pub fn message(&self) -> &str {
        let text = self.text.get(..self.len.into()).unwrap_or_default();
        // SAFETY: `write_str` stores only whole characters.
        unsafe { str::from_utf8_unchecked(text) }
    }
}

impl<E: fmt::Display> From<E> for Error {
    fn from(cause: E) -> Self {
        let mut error = Self { text: [0; Self::CAPACITY], len: 0 };
        // A message that does not fit keeps its start.
        let _ = write!(Filler(&mut error), "{cause}");
        error
    }
}

impl fmt::Debug for Error {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str(self.message())
    }
}

struct Filler<'a>(&'a mut Error);

impl Write for Filler<'_> {
    fn write_str(&mut self, text: &str) -> fmt::Result {
        let free = self.0.text.get_mut(self.0.len.into()..).unwrap_or_default();
        let mut fits = text.len().min(free.len());
        while !text.is_char_boundary(fits) {
            fits -= 1;
        }
        free.iter_mut().zip(text.bytes()).take(fits).for_each(|(to, from)| *to = from);
        self.0.len += fits as u8;
        if fits == text.len() { Ok(()) } else { Err(fmt::Error) }
    }
}
