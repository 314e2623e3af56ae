//! The modes of each chip, and finding one by name.

use super::{Error, Mode, ega, extended, vga};
use crate::{Chip, chip::Paging};
use core::fmt::{self, Write};

/// Every built-in mode of the chip, whatever its board and monitor. Of modes that share a size and
/// a number of colours, the usual one comes first.
pub fn all(chip: Chip) -> impl Iterator<Item = &'static Mode> + Clone {
    let tables: [&[Mode]; 3] = match (chip.is_ega(), chip.paging()) {
        (true, _) => [ega::ALL, if chip.has_double_scan() { ega::MULTISYNC } else { &[] }, &[]],
        (false, Paging::None) => [vga::ALL, &[], &[]],
        (false, Paging::Quad) => [vga::ALL, extended::COMMON, extended::QUAD],
        (false, Paging::Sliding) => [vga::ALL, extended::COMMON, extended::HIGH_RESOLUTION],
    };
    tables.into_iter().flatten()
}

/// The first mode of that name or number that `check` accepts, or else why the first is refused.
pub(crate) fn find(
    chip: Chip,
    name: &str,
    check: impl Fn(&Mode) -> Result<(), Error>,
) -> Result<&'static Mode, Error> {
    let number = bios_number(name);
    let mut refusal = None;
    for mode in all(chip) {
        let plain = Mode { variant: "", ..*mode };
        if number.is_some() && number == mode.bios || spells(mode, name) || spells(&plain, name) {
            match check(mode) {
                Ok(()) => return Ok(mode),
                Err(error) => refusal = refusal.or(Some(error)),
            }
        }
    }
    Err(refusal.unwrap_or(Error::Unknown(chip)))
}

/// Reads `12h`, `0x12` or `12`. Mode numbers are always hexadecimal.
fn bios_number(name: &str) -> Option<u8> {
    let prefixed = name.strip_prefix("0x").or(name.strip_prefix("0X"));
    let digits = prefixed.or(name.strip_suffix(['h', 'H'])).unwrap_or(name);
    u8::from_str_radix(digits, 16).ok().filter(|_| !digits.starts_with('+'))
}

/// Whether `name` is the mode's name, in any letter case.
fn spells(mode: &Mode, name: &str) -> bool {
    struct Rest<'a>(&'a [u8]);

    impl Write for Rest<'_> {
        fn write_str(&mut self, part: &str) -> fmt::Result {
            let (head, rest) = self.0.split_at_checked(part.len()).ok_or(fmt::Error)?;
            self.0 = rest;
            if head.eq_ignore_ascii_case(part.as_bytes()) { Ok(()) } else { Err(fmt::Error) }
        }
    }

    let mut rest = Rest(name.as_bytes());
    write!(rest, "{mode}").is_ok() && rest.0.is_empty()
}
