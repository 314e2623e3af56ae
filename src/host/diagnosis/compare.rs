//! Compares the card's registers with those of one standard mode, and describes each difference.

use super::{
    Context, Difference, Impact, effects,
    nearest::{ValueSource, Weight},
    signal,
};
use crate::{
    mode::{Family, Mode},
    regs::{
        self, Info, Location, Register, Rights, cr, dac,
        general::{ClockSelect, MiscOutput},
        optional, sr,
    },
    strict::{Memory, TEXT_PLANES, mnemonic},
};
use std::{string::String, vec::Vec};

/// A value for each register that is compared: the standard registers except the cursor's address,
/// and the extension registers.
pub(super) type Values = Vec<(&'static Info, u8)>;

/// The registers' current values, in the order in which differences are listed.
pub(super) fn current_values(context: &Context<'_, impl Memory>) -> Values {
    let chip = context.card.chip();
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
        .filter_map(|info| Some((info, context.card.value_at(info.location)?)))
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

/// The values that the registers would hold if no write had been lost.
pub(super) fn intended_values(context: &Context<'_, impl Memory>) -> Values {
    let mut values = current_values(context);
    for (info, value) in values.iter_mut().filter(|(info, _)| !is_extension(info.location)) {
        let written = context.history.last_write(info.location).map_or(*value, |write| write.value);
        *value = written & !info.reserved() | *value & info.reserved();
    }
    values
}

pub(super) fn differences(
    context: &Context<'_, impl Memory>,
    values: &Values,
    mode: &Mode,
) -> Vec<Difference> {
    let extension =
        signal::extension_for(context.card, mode).map(|(location, standard, effect)| Difference {
            register: mnemonic(location),
            value: context.card.value_at(location).unwrap_or(0),
            standard,
            impact: Impact::Mode,
            effect: effect.into(),
            line: None,
            source: ValueSource::Unknown,
            weight: Weight::Defining,
        });
    let standard =
        values.iter().filter_map(|(info, value)| difference(context, mode, info, *value));
    standard.chain(extension).collect()
}

/// The value that a register should have in the mode. Bits that do not matter are copied from
/// `now`.
fn standard(context: &Context<'_, impl Memory>, mode: &Mode, info: &Info, now: u8) -> u8 {
    /// CR17 bit 4, which enables an EGA's extensions. The driver sets it, but no mode table has it.
    const EXTENSIONS: u8 = 0x10;

    let table = mode.registers.at(info.location).unwrap_or(u8::MAX);
    if info.location == MiscOutput::LOCATION {
        // Boards differ in which code selects a clock, so it is the clock that is compared.
        let (have, want) = (context.card.timing().dot_clock.0, mode.dot_clock().0);
        let two_percent = want / 50;
        let is_right_clock =
            have.abs_diff(want) <= two_percent || context.card.flat_panel().is_some();
        let table = MiscOutput::from_bits(table);
        let now = MiscOutput::from_bits(now).clock();
        // Codes 2 and 3 select board-specific clocks. If the table's code is in use and gives the
        // wrong clock, suggest the other one.
        let clock = match table.clock() {
            _ if is_right_clock => now,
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
    context: &Context<'_, impl Memory>,
    mode: &Mode,
    info: &Info,
    value: u8,
) -> Option<Difference> {
    let location = info.location;
    let (effects, standard) = if is_extension(location) {
        effects::extensions::of(context.card, mode, info, value)
    } else {
        let standard = standard(context, mode, info, value);
        (effects::of(context.card, mode, info, value, standard), standard)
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
    // A register that had the mode's value after the mode set was changed on purpose.
    let mut earlier = context.history.earlier_values(location);
    let mut was_right_earlier =
        || !context.history.mode_was_set || earlier.any(|value| (value ^ standard) & mask == 0);
    let is_stale_map_mask = location == sr::MapMask::LOCATION
        && value == TEXT_PLANES
        && context.history.map_mask.first_write.is_some();
    let impact = match weight {
        Weight::Nothing => Impact::None,
        Weight::Defining => Impact::Mode,
        _ if is_stale_map_mask => Impact::Mode,
        _ if was_right_earlier() => Impact::Adjusted,
        _ => Impact::Mode,
    };
    let last_write = context.history.last_write(location);
    let source = match last_write {
        Some(write) if (write.value ^ value) & mask != 0 => {
            let to =
                if write.misdirected { "the ports that MSR bit 0 turns off" } else { "protection" };
            ValueSource::Lost { access: write.access, value: write.value, to }
        }
        Some(write) if context.is_before_boot(write.access.number) => ValueSource::Bios,
        Some(write) => ValueSource::Written(write.access),
        None if context.history.mode_was_set => ValueSource::NeverWritten,
        None => ValueSource::Unknown,
    };
    let descriptions = effects.into_iter().map(|effect| effect.description);
    let effect: Option<String> = descriptions.reduce(|all, next| all + "; " + &next);
    Some(Difference {
        register: match location {
            dac::PelMask::LOCATION => "PEL mask (3C6h)".into(),
            _ => info.mnemonic.into(),
        },
        value,
        standard: standard & !info.reserved(),
        impact,
        effect: effect.unwrap_or_else(|| "no effect in this mode".into()),
        line: last_write.and_then(|write| write.access.line),
        source,
        weight,
    })
}
