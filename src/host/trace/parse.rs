//! Parses one line of a trace, in the syntax of QEMU's qtest protocol.

use super::{
    Cause, Excerpt, MAX_ACCESS, MAX_CLOCK_STEP, VERSION,
    command::{Command, DataFormat, Unit},
};
use crate::bus::{Address, Port};
use base64::{Engine, engine::general_purpose::STANDARD};
use std::vec::Vec;

/// No command has a longer name.
const MAX_NAME_LEN: usize = 12;

/// The words of a line, up to its comment.
#[derive(Clone)]
pub(super) struct Words<'a>(pub(super) &'a [u8]);

/// Whether a byte separates words: space, tab, vertical tab, form feed or the DOS end-of-file mark.
const fn is_space(byte: u8) -> bool {
    matches!(byte, b' ' | b'\t' | 0x0B | 0x0C | 0x1A)
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a [u8];

    fn next(&mut self) -> Option<&'a [u8]> {
        self.word(|byte| is_space(byte) || byte == b'#' || byte == b'=')
    }
}

impl<'a> Words<'a> {
    /// The next word, up to the first byte for which `ends` is true. `=` is a word by itself.
    fn word(&mut self, ends: impl Fn(u8) -> bool) -> Option<&'a [u8]> {
        let len = match self.skip_spaces() {
            [] | [b'#', ..] => return None,
            [b'=', ..] => 1,
            rest => rest.iter().position(|byte| ends(*byte)).unwrap_or(rest.len()),
        };
        self.0.split_off(..len)
    }

    fn skip_spaces(&mut self) -> &'a [u8] {
        while let [first, rest @ ..] = self.0
            && is_space(*first)
        {
            self.0 = rest;
        }
        self.0
    }

    pub(super) fn number(&mut self, what: &'static str, max: u64) -> Result<u64, Cause> {
        number(self.next().ok_or(Cause::Missing(what))?, what, max)
    }

    fn port(&mut self) -> Result<Port, Cause> {
        Ok(Port(self.number("port", u16::MAX.into())? as u16))
    }

    fn address(&mut self) -> Result<Address, Cause> {
        Ok(Address(self.number("address", u32::MAX.into())? as u32))
    }

    /// Parses an address and a size.
    fn span(&mut self) -> Result<(Address, u32), Cause> {
        let at = self.address()?;
        let len = self.number("size", MAX_ACCESS.into()).map_err(|cause| match cause {
            Cause::TooLarge(_, size, _) => Cause::AccessTooLarge(size),
            other => other,
        })? as u32;
        Ok((within_address_space(at, len)?, len))
    }

    fn nanoseconds(&mut self) -> Result<u64, Cause> {
        self.number("time in nanoseconds", u64::MAX).map_err(|cause| match cause {
            Cause::TooLarge(..) => Cause::StepTooLong,
            other => other,
        })
    }

    /// Consumes the `=` before an expected value. Returns whether it was there.
    fn equals(&mut self) -> bool {
        self.skip_spaces().starts_with(b"=") && self.next().is_some()
    }

    fn expected(&mut self, unit: Unit) -> Result<Option<u64>, Cause> {
        if self.equals() { self.number("expected value", unit.max()).map(Some) } else { Ok(None) }
    }

    fn data(&mut self, format: DataFormat, len: u32, data: &mut Vec<u8>) -> Result<(), Cause> {
        let word = self.word(|byte| is_space(byte) || byte == b'#');
        let word = word.ok_or(Cause::Missing("data"))?;
        let (decoded, form) = match format {
            DataFormat::Hex => (hex_bytes(word, data), "0x and two hex digits for each byte"),
            DataFormat::Base64 => (STANDARD.decode_vec(word, data).is_ok(), "Base64"),
        };
        if !decoded {
            return Err(Cause::BadData(form, Excerpt::of(word)));
        }
        if data.len() == len as usize { Ok(()) } else { Err(Cause::WrongLength(len, data.len())) }
    }
}

fn within_address_space(at: Address, len: u32) -> Result<Address, Cause> {
    at.0.checked_add(len.saturating_sub(1)).map(|_| at).ok_or(Cause::PastAddressSpace)
}

const NOT_A_DIGIT: u8 = 0xFF;

/// The value of each hex digit, and [`NOT_A_DIGIT`] for every other byte.
#[expect(clippy::indexing_slicing, reason = "evaluated at compile time")]
const DIGITS: [u8; 256] = {
    let (mut table, mut byte) = ([NOT_A_DIGIT; 256], 0);
    while byte < 128 {
        if let Some(value) = (byte as u8 as char).to_digit(16) {
            table[byte] = value as u8;
        }
        byte += 1;
    }
    table
};

fn digit(byte: u8) -> u8 {
    DIGITS.get(usize::from(byte)).copied().unwrap_or(NOT_A_DIGIT)
}

/// Decodes `0x` and pairs of hex digits into `data`. Returns `false` if the word is malformed.
/// Digits are validated together at the end, which keeps a branch out of the loop.
fn hex_bytes(word: &[u8], data: &mut Vec<u8>) -> bool {
    let [b'0', b'x' | b'X', digits @ ..] = word else { return false };
    let (pairs, odd) = digits.as_chunks();
    let mut seen_bits = 0;
    data.extend(pairs.iter().map(|[high, low]| {
        let (high, low) = (digit(*high), digit(*low));
        seen_bits |= high | low;
        high << 4 | low
    }));
    seen_bits < 16 && odd.is_empty()
}

pub(super) fn number(word: &[u8], what: &'static str, max: u64) -> Result<u64, Cause> {
    let (digits, radix) = match word {
        [b'0', b'x' | b'X', digits @ ..] => (digits, 16),
        _ => (word, 10),
    };
    if digits.is_empty() || digits.iter().any(|byte| digit(*byte) >= radix) {
        return Err(Cause::NotANumber(what, Excerpt::of(word)));
    }
    let value = digits.iter().try_fold(0u64, |value, byte| {
        value.checked_mul(radix.into())?.checked_add(digit(*byte).into())
    });
    match value {
        // Below 8, octal and decimal agree.
        Some(8..) if radix == 10 && word.starts_with(b"0") => {
            Err(Cause::LeadingZero(what, Excerpt::of(word)))
        }
        Some(value) if value <= max => Ok(value),
        _ => Err(Cause::TooLarge(what, Excerpt::of(word), max)),
    }
}

/// Rejects the comment `# chips-vga trace N` if N is newer than this release supports.
fn check_version(comment: &[u8]) -> Result<(), Cause> {
    let mut words = Words(comment.get(1..).unwrap_or_default());
    let mut is = |name: &[u8]| words.next().is_some_and(|word| word.eq_ignore_ascii_case(name));
    if is(b"chips-vga")
        && is(b"trace")
        && let Ok(version) = words.number("version", u64::MAX)
        && words.next().is_none()
        && version > VERSION.into()
    {
        return Err(Cause::NewerVersion(version));
    }
    Ok(())
}

fn clock(from: u64, step: u64) -> Result<Command, Cause> {
    let to = from.checked_add(step).filter(|_| u128::from(step) <= MAX_CLOCK_STEP.as_nanos());
    Ok(Command::Clock { from, to: to.ok_or(Cause::StepTooLong)? })
}

/// Parses a line, which may hold no command. `now` is the trace's clock in nanoseconds. The
/// command's data bytes are appended to `data`.
pub(super) fn line(line: &[u8], now: u64, data: &mut Vec<u8>) -> Result<Option<Command>, Cause> {
    let mut words = Words(line);
    let Some(name) = words.next() else { return check_version(words.0).map(|()| None) };
    let unknown = || Cause::UnknownCommand(Excerpt::of(name));
    let mut lower = [0; MAX_NAME_LEN];
    let lower = lower.get_mut(..name.len()).ok_or_else(unknown)?;
    lower.iter_mut().zip(name).for_each(|(to, from)| *to = from.to_ascii_lowercase());
    let unit = match lower.last() {
        Some(b'b') => Unit::Byte,
        Some(b'w') => Unit::Word,
        Some(b'l') => Unit::Long,
        _ => Unit::Quad,
    };
    let format = if lower.starts_with(b"b64") { DataFormat::Base64 } else { DataFormat::Hex };
    let command = match &*lower {
        b"outb" | b"outw" | b"outl" => {
            Command::Out { port: words.port()?, unit, value: words.number("value", unit.max())? }
        }
        b"inb" | b"inw" | b"inl" => {
            Command::In { port: words.port()?, unit, expected: words.expected(unit)? }
        }
        b"writeb" | b"writew" | b"writel" | b"writeq" => {
            let at = within_address_space(words.address()?, unit as u32)?;
            Command::Write { at, unit, value: words.number("value", unit.max())? }
        }
        b"readb" | b"readw" | b"readl" | b"readq" => {
            let at = within_address_space(words.address()?, unit as u32)?;
            Command::Read { at, unit, expected: words.expected(unit)? }
        }
        b"write" | b"b64write" => {
            let (at, len) = words.span()?;
            words.data(format, len, data)?;
            Command::WriteBytes { at }
        }
        b"read" | b"b64read" => {
            let (at, len) = words.span()?;
            if words.equals() {
                words.data(format, len, data)?;
            }
            Command::ReadBytes { at, len, format }
        }
        b"memset" => {
            let (at, len) = words.span()?;
            Command::Fill { at, len, value: words.number("value", Unit::Byte.max())? as u8 }
        }
        b"clock_step" => clock(now, words.nanoseconds()?)?,
        // As in QEMU, a time in the past does not change the clock.
        b"clock_set" => clock(now, words.nanoseconds()?.saturating_sub(now))?,
        b"endianness" => Command::Endianness,
        b"screendump" => {
            // The path is the rest of the line: it may hold spaces and `#`.
            data.extend_from_slice(words.0.trim_ascii());
            if data.is_empty() {
                return Err(Cause::Missing("file name"));
            }
            return Ok(Some(Command::Screendump));
        }
        _ => return Err(unknown()),
    };
    words.next().map_or(Ok(Some(command)), |word| Err(Cause::Unexpected(Excerpt::of(word))))
}
