//! Lists the built-in modes of each chip, and finds a mode by its name or BIOS number.

use super::{Error, Mode, ega, extended, ttl, vga};
use crate::{Chip, board::Board, chip::Paging, units::Kib};
use core::fmt::{self, Write};

/// The built-in modes of the chip, whatever its board and monitor. Where several modes have the
/// same size and number of colours, the usual one comes first.
///
/// [`Card::modes`](crate::card::Card::modes) also lists substitute modes for a [TTL monitor](ttl),
/// a flat panel of under 400 lines, or an EGA with 64 KB.
pub fn all(chip: Chip) -> impl Iterator<Item = &'static Mode> + Clone {
    let tables: [&[Mode]; 3] = match (chip.is_ega(), chip.paging()) {
        (true, _) => [ega::ALL, if chip.has_double_scan() { ega::MULTISYNC } else { &[] }, &[]],
        (false, Paging::None) => [vga::ALL, &[], &[]],
        (false, Paging::Quad) => [vga::ALL, extended::COMMON, extended::QUAD],
        (false, Paging::Sliding) => [vga::ALL, extended::COMMON, extended::HIGH_RESOLUTION],
    };
    tables.into_iter().flatten()
}

/// [`all`], plus the substitute modes for this card's display and memory size.
pub(crate) fn for_card(
    chip: Chip,
    memory: Kib,
    board: &Board,
) -> impl Iterator<Item = &'static Mode> + use<> {
    all(chip).chain(match board.panel {
        Some(panel) if panel.size().height < 400 => extended::SHORT_PANELS,
        None if chip.is_ega() && memory == Kib(64) => ega::SMALL_MEMORY,
        None if !chip.is_ega() && board.is_ttl() => ttl::ALL,
        _ => &[],
    })
}

/// Returns the first mode with this name or number that passes `check`. If every match fails,
/// returns the error of the first match.
pub(crate) fn find(
    chip: Chip,
    modes: impl Iterator<Item = &'static Mode>,
    name: &str,
    check: impl Fn(&Mode) -> Result<(), Error>,
) -> Result<&'static Mode, Error> {
    let number = bios_number(name);
    let mut refusal = None;
    for mode in modes {
        let without_variant = Mode { variant: "", ..*mode };
        let has_number = number.is_some() && number == mode.bios;
        if has_number || has_name(mode, name) || has_name(&without_variant, name) {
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
    // `from_str_radix` would accept a sign.
    if digits.starts_with('+') { None } else { u8::from_str_radix(digits, 16).ok() }
}

/// Whether the mode displays as `name`, in any letter case. There is no heap to format the mode's
/// name into, so each piece is compared as it is written.
fn has_name(mode: &Mode, name: &str) -> bool {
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
