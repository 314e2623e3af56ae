//! The modes of each chip, and finding one by name.

use super::{Error, Mode, ega, extended, ttl, vga};
use crate::{Chip, board::Board, chip::Paging, units::Kib};
use core::fmt::{self, Write};

/// The built-in modes of the chip, whatever its board and monitor. Of modes that share a size and
/// a number of colours, the usual one comes first.
///
/// A card adds those that only stand in for others: on a [TTL monitor](ttl), on a flat panel of
/// under 400 lines, and on an EGA with 64 KB.
pub fn all(chip: Chip) -> impl Iterator<Item = &'static Mode> + Clone {
    let tables: [&[Mode]; 3] = match (chip.is_ega(), chip.paging()) {
        (true, _) => [ega::ALL, if chip.has_double_scan() { ega::MULTISYNC } else { &[] }, &[]],
        (false, Paging::None) => [vga::ALL, &[], &[]],
        (false, Paging::Quad) => [vga::ALL, extended::COMMON, extended::QUAD],
        (false, Paging::Sliding) => [vga::ALL, extended::COMMON, extended::HIGH_RESOLUTION],
    };
    tables.into_iter().flatten()
}

/// [`all`], and the modes that stand in for those which such a card cannot show.
pub(crate) fn for_card(
    chip: Chip,
    memory: Kib,
    board: &Board,
) -> impl Iterator<Item = &'static Mode> + use<> {
    all(chip).chain(match board.panel {
        Some(panel) if panel.size().height < 400 => extended::LOW_PANELS,
        None if chip.is_ega() && memory == Kib(64) => ega::SMALL_MEMORY,
        None if !chip.is_ega() && board.is_ttl() => ttl::ALL,
        _ => &[],
    })
}

/// The first mode of that name or number that `check` accepts, or else why the first is refused.
pub(crate) fn find(
    chip: Chip,
    modes: impl Iterator<Item = &'static Mode>,
    name: &str,
    check: impl Fn(&Mode) -> Result<(), Error>,
) -> Result<&'static Mode, Error> {
    let number = bios_number(name);
    let mut refusal = None;
    for mode in modes {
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
