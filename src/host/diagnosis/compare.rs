//! Holds the registers against one mode's.

use super::{
    Bearing, Case, Difference, effects,
    nearest::{Origin, Weight},
    signal,
};
use crate::{
    mode::{Family, Mode},
    regs::{
        self, Info, Location, Register, Rights, cr, dac,
        general::{ClockSelect, MiscOutput},
        optional, sr,
    },
    strict::{history::TEXT_PLANES, inspector::Memory, route::mnemonic},
};
use std::{string::String, vec::Vec};

/// Each standard register of the chip but the cursor's address, and each extension register, with
/// a value.
pub(super) type Values = Vec<(&'static Info, u8)>;

/// What the registers hold.
pub(super) fn held(case: &Case<'_, impl Memory>) -> Values {
    let chip = case.card.chip();
    let is_standard = |location| match location {
        cr::CursorLocationHigh::LOCATION | cr::CursorLocationLow::LOCATION => false,
        _ => {
            location == dac::PelMask::LOCATION
                || crate::mode::TEXT_80X25.registers.at(location).is_some()
        }
    };
    let mut values: Values = regs::all(chip)
        .filter(|info| {
            (is_standard(info.location) || is_extension(info.location))
                && info.rights(chip) != Some(Rights::ReadOnly)
        })
        .filter_map(|info| Some((info, case.card.value_at(info.location)?)))
        .collect();
    values.sort_by_key(|(info, _)| match info.location {
        Location::MiscOutput => (0, 0),
        Location::Sequencer(index) => (1, index),
        Location::Crtc(index) => (2, index),
        Location::Graphics(index) => (3, index),
        Location::Attribute(index) => (4, index),
        Location::Extension(index) => (6, index),
        _ => (5, 0),
    });
    values.dedup_by_key(|(info, _)| info.location);
    values
}

fn is_extension(location: Location) -> bool {
    matches!(location, Location::Extension(_) | optional::Line400::LOCATION)
}

/// What they would hold if no write had been lost.
pub(super) fn meant(case: &Case<'_, impl Memory>) -> Values {
    let mut values = held(case);
    for (info, value) in values.iter_mut().filter(|(info, _)| !is_extension(info.location)) {
        let written = case.history.last_write(info.location).map_or(*value, |write| write.value);
        *value = written & !info.reserved() | *value & info.reserved();
    }
    values
}

pub(super) fn with(case: &Case<'_, impl Memory>, values: &Values, mode: &Mode) -> Vec<Difference> {
    let extension =
        signal::extension_for(case.card, mode).map(|(location, standard, effect)| Difference {
            register: mnemonic(location),
            value: case.card.value_at(location).unwrap_or(0),
            standard,
            bearing: Bearing::Mode,
            effect: effect.into(),
            line: None,
            origin: Origin::Unknown,
            weight: Weight::Defining,
        });
    let standard = values.iter().filter_map(|(info, value)| difference(case, mode, info, *value));
    standard.chain(extension).collect()
}

/// What the register holds in the mode on this card, given what it holds now.
fn standard(case: &Case<'_, impl Memory>, mode: &Mode, info: &Info, now: u8) -> u8 {
    /// The bit of CR17 that the driver sets, and no table has, where an EGA has extensions.
    const EXTENSIONS: u8 = 0x10;

    let table = mode.registers.at(info.location).unwrap_or(u8::MAX);
    if info.location == MiscOutput::LOCATION {
        // Boards differ in which code selects a clock, so it is the clock that is compared.
        let (have, want) = (case.card.timing().dot_clock.0, mode.dot_clock().0);
        let right = have.abs_diff(want) <= want / 50 || case.card.flat_panel().is_some();
        let (table, now) = (MiscOutput::from_bits(table), MiscOutput::from_bits(now).clock());
        let clock = match table.clock() {
            _ if right => now,
            ClockSelect::Clock2 if now == ClockSelect::Clock2 => ClockSelect::Clock3,
            ClockSelect::Clock3 if now == ClockSelect::Clock3 => ClockSelect::Clock2,
            usual => usual,
        };
        return table.with_clock(clock).bits();
    }
    let ignored = match (mode.family, info.location) {
        _ if table == now => return now,
        (Family::Ega, cr::ModeControl::LOCATION) => info.reserved() | EXTENSIONS,
        _ => info.reserved(),
    };
    table & !ignored | now & ignored
}

fn difference(
    case: &Case<'_, impl Memory>,
    mode: &Mode,
    info: &Info,
    value: u8,
) -> Option<Difference> {
    let location = info.location;
    let (effects, standard) = if is_extension(location) {
        effects::extensions::of(case.card, mode, info, value)
    } else {
        let standard = standard(case, mode, info, value);
        (effects::of(case.card, mode, info, value, standard), standard)
    };
    if standard == value {
        return None;
    }
    let mask = effects.iter().fold(0, |mask, effect| mask | effect.bits);
    let weight = match location {
        _ if effects.is_empty() => Weight::Nothing,
        _ if !effects.iter().all(|effect| effect.adjustable) => Weight::Defining,
        cr::CursorStart::LOCATION | cr::CursorEnd::LOCATION => Weight::Cursor,
        Location::Attribute(0x00..=0x0F) => Weight::Palette,
        _ => Weight::Adjustable,
    };
    let once_right = || {
        !case.history.mode_was_set
            || case.history.earlier_values(location).any(|earlier| (earlier ^ standard) & mask == 0)
    };
    let is_stale_map_mask = location == sr::MapMask::LOCATION
        && value == TEXT_PLANES
        && case.history.map_mask.first_write.is_some();
    let bearing = match weight {
        Weight::Nothing => Bearing::None,
        Weight::Defining => Bearing::Mode,
        _ if is_stale_map_mask => Bearing::Mode,
        _ if once_right() => Bearing::Adjusted,
        _ => Bearing::Mode,
    };
    let last_write = case.history.last_write(location);
    let origin = match last_write {
        Some(write) if (write.value ^ value) & mask != 0 => {
            let to =
                if write.misdirected { "the ports that MSR bit 0 turns off" } else { "protection" };
            Origin::Lost { stamp: write.stamp, value: write.value, to }
        }
        Some(write) if case.is_before_boot(write.stamp.number) => Origin::Bios,
        Some(write) => Origin::Written(write.stamp),
        None if case.history.mode_was_set => Origin::NeverWritten,
        None => Origin::Unknown,
    };
    let words = effects.into_iter().map(|effect| effect.words);
    let effect: Option<String> = words.reduce(|all, next| all + "; " + &next);
    Some(Difference {
        register: match location {
            dac::PelMask::LOCATION => "PEL mask (3C6h)".into(),
            _ => info.mnemonic.into(),
        },
        value,
        standard: standard & !info.reserved(),
        bearing,
        effect: effect.unwrap_or_else(|| "no effect in this mode".into()),
        line: last_write.and_then(|write| write.stamp.line),
        origin,
        weight,
    })
}
