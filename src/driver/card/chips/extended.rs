//! What the chips with extension registers share: the 82C451, 82C453 and 82C457.

pub(super) mod emulation;
mod monitor;
mod stopwatch;
pub(super) mod wiring;

use super::{Access, Saving, vga};
use crate::{
    board::Clocks,
    card::{
        Driver, Error,
        driver::{Shadow, extension_at},
        setup,
    },
    mode::{self, Mode, clock::Choice},
    regs::{
        Bits, Location, Register, cr, sr,
        xr::{self, AttributeMapping, shared},
    },
};

pub(in crate::driver::card) const ACCESS: Access = Access { read, write };

pub(in crate::driver::card) const SAVING: Saving = Saving {
    read_pointers: |driver| driver.read_vga_pointers(),
    answers: |driver| wake(driver).is_ok(),
    load,
    read_latches: |driver| driver.read_latches_at_cr22(),
    guards: GUARDS,
    write_guard_index: |driver, to| driver.bus.out8(driver.state.extension_port, to.extension),
    learn_clocks: wiring::learn_low_half,
    write_extensions,
};

/// 80x25 for an analogue monitor, for low panels, and for each kind of TTL monitor. The last is for a
/// TTL board of which only the clock for 132 columns is known.
pub(super) static TEXT_MODES: [Mode; 7] = [
    mode::TEXT_80X25,
    mode::extended::TEXT_80X25_350,
    mode::extended::TEXT_80X25_200,
    mode::ttl::TEXT_80X25,
    mode::ttl::TEXT_80X25_200,
    mode::ttl::TEXT_80X25_MONO,
    mode::ttl::TEXT_132X25,
];

/// What differs from chip to chip in reading the extension registers.
#[derive(Debug)]
pub(in crate::driver::card) struct Extensions {
    /// Those that can be both read and written, as a [`set_of`] indexes.
    pub settings: u128,
    /// Learns what the copy of them tells of the board.
    pub learn: fn(&mut Driver<'_>),
    /// The settings that switch a display on, in the order in which they follow all others.
    pub last: &'static [u8],
    /// XR05, if the chip can drive a multiplexer.
    pub clock_pins: Option<wiring::ClockPins>,
}

/// A set of indexes, with a bit for each.
pub(super) const fn set_of(mut indexes: &[u8]) -> u128 {
    let mut set = 0;
    while let [index, rest @ ..] = indexes {
        (set, indexes) = (set | 1 << *index, rest);
    }
    set
}

pub(super) const fn span(first: u8, last: u8) -> u128 {
    (1 << last) - (1 << first) + (1 << last)
}

/// The settings that all three chips have.
pub(super) const SETTINGS: u128 =
    set_of(&[0x02, 0x03, 0x0B, 0x0D, 0x14, 0x15, 0x16, 0x28, 0x7E, 0x7F]) | span(0x18, 0x1E);

pub(super) fn indexes(set: u128) -> impl DoubleEndedIterator<Item = u8> {
    let bytes = set.to_le_bytes();
    (0..128_u8)
        .filter(move |i| bytes.get(usize::from(i / 8)).is_some_and(|b| b >> (i % 8) & 1 != 0))
}

/// Wakes and unlocks the chip, and addresses it if there are several.
pub(in crate::driver::card) fn wake(driver: &mut Driver<'_>) -> Result<(), Error> {
    let (chip, board) = (driver.chip(), &driver.state.board);
    if board.several_cards && chip.card_switches() == 0 {
        return Err(setup::NO_CARD_NUMBER);
    }
    let card_id = board.several_cards.then(|| setup::card_id(Some(chip), board.switches));
    let awake = setup::wake(driver.bus, board.slot, card_id).ok_or(Error::WrongChip(chip))?;
    if chip.version_code() != Some(awake.version.chip().get()) {
        awake.relock(driver.bus, board.slot);
        return Err(Error::WrongChip(chip));
    }
    (driver.state.extension_port, driver.state.locked) = (awake.port, false);
    driver.state.revision = Some(awake.version.revision());
    Ok(())
}

/// Hides the extension registers, until the driver next needs them.
fn lock(driver: &mut Driver<'_>) {
    setup::lock(driver.bus, driver.state.board.slot);
    driver.state.locked = true;
}

pub(super) fn attach(driver: &mut Driver<'_>) -> Result<(), Error> {
    wake(driver)?;
    load(driver);
    Ok(())
}

/// Reads the extension registers into the copy, and the standard ones if they can be reached.
fn load(driver: &mut Driver<'_>) {
    let Some(own) = driver.state.hooks.extensions else { return };
    for index in indexes(own.settings) {
        driver.read_into_cache(Location::Extension(index));
    }
    // Bits that only report have no place in a copy that is written back.
    let cpu = driver.cached::<shared::CpuInterface>().with_attribute_expects_data(false);
    driver.set_cached(shared::CpuInterface::LOCATION, cpu.bits());
    let emulation = driver.cached::<xr::EmulationMode>().with_hercules_configuration(Bits::low(0));
    driver.set_cached(xr::EmulationMode::LOCATION, emulation.bits());

    (own.learn)(driver);
    if emulation.emulation() == xr::Emulation::Vga {
        // Even moving an index can be trapped.
        driver.with(xr::TrapEnable::default(), |driver| {
            vga::load(driver);
            load_vertical_sync(driver);
        });
    } else {
        // The VGA's registers are out of reach, but the emulated card's ports are known.
        driver.state.registers.misc = u8::from(emulation.emulation() == xr::Emulation::Cga);
        driver.state.shadow = Shadow::Emulating;
    }
}

/// The light pen may hide CR10 and CR11, and CR11 protects the bit that shows them.
fn load_vertical_sync(driver: &mut Driver<'_>) {
    let blank_end = driver.cached::<cr::HorizontalBlankEnd>();
    if !blank_end.read_vsync() {
        driver.write_uncached(
            cr::HorizontalBlankEnd::LOCATION,
            blank_end.with_read_vsync(true).bits(),
        );
        driver.read_into_cache(cr::VerticalSyncStart::LOCATION);
        driver.read_into_cache(cr::VerticalSyncEnd::LOCATION);
        driver.write(blank_end);
    }
}

pub(super) fn unlock(driver: &mut Driver<'_>) {
    // A card that has gone takes no harm from the writes that follow.
    let _ = wake(driver);
    driver.write(xr::TrapEnable::default());
    driver.write(xr::WriteProtect::default());
    end_emulation(driver);
    driver.write(shared::Diagnostic::default());
    // The other bits of XR02 suit the chip to its bus, so they are kept.
    let cpu = shared::CpuInterface::from_bits(driver.read_uncached(shared::CpuInterface::LOCATION));
    driver.write(
        cpu.with_attribute_expects_data(false).with_attribute_mapping(AttributeMapping::Vga),
    );
}

/// Ends a CGA, MDA or Hercules emulation, and leaves the monitor its rates.
fn end_emulation(driver: &mut Driver<'_>) {
    let was_hercules = driver.cached::<xr::EmulationMode>().emulation() == xr::Emulation::Hercules;
    driver.without_interrupts(|driver| {
        driver.write(xr::EmulationMode::default());
        // Hercules text has 9 dots to a character whatever SR01 says. Now SR01 counts again.
        if was_hercules {
            set_eight_dots(driver, false);
        }
    });
}

fn set_eight_dots(driver: &mut Driver<'_>, eight_dots: bool) {
    let clocking = sr::ClockingMode::from_bits(driver.read_uncached(sr::ClockingMode::LOCATION));
    driver.in_reset(|driver| driver.write(clocking.with_eight_dots(eight_dots)));
}

/// The outputs of Feature Control that select a clock. With a TTL monitor they may do more than the
/// driver knows, so there they stay unless they have to change.
pub(super) fn feature_outputs(driver: &mut Driver<'_>, clock: Choice) -> u8 {
    match driver.state.board.clocks {
        Clocks::Crystals(_) if driver.state.board.is_ttl() => vga::feature_outputs(driver, clock),
        _ => clock.feature,
    }
}

fn read(driver: &mut Driver<'_>, location: Location, hidden: bool) -> u8 {
    if !matches!(location, cr::LightPenHigh::LOCATION | cr::LightPenLow::LOCATION) {
        return driver.read_uncached(location);
    }
    let blank_end = driver.cached::<cr::HorizontalBlankEnd>();
    let shown = blank_end.with_read_vsync(hidden);
    driver.unprotected(shown != blank_end, |d| d.with(shown, |d| d.read_uncached(location)))
}

fn write(driver: &mut Driver<'_>, location: Location, value: u8) {
    let changed = driver.cached_at(location) != Some(value);
    driver.write_at(location, value);
    // Writes may have been lost while these were set, and the standard registers hidden.
    if changed && matches!(location, xr::EmulationMode::LOCATION | xr::WriteProtect::LOCATION) {
        load(driver);
    }
}

const GUARDS: &[(Location, u8)] = &[(xr::WriteProtect::LOCATION, 0), (xr::TrapEnable::LOCATION, 0)];

fn write_extensions(driver: &mut Driver<'_>, saved: &[u8; 128]) {
    let Some(own) = driver.state.hooks.extensions else { return };
    let is_setting = |location: &Location| GUARDS.iter().all(|(guard, _)| guard != location);
    let first = indexes(own.settings).filter(|index| !own.last.contains(index));
    for location in
        first.chain(own.last.iter().copied()).map(Location::Extension).filter(is_setting)
    {
        driver.write_at(location, extension_at(saved, location));
    }
}

#[cfg(feature = "std")]
impl Driver<'_> {
    /// Locks the extension registers, if the chip has any.
    pub(crate) fn lock_extensions(&mut self) {
        if self.chip().has_extension_registers() {
            lock(self);
        }
    }
}

#[cfg(test)]
mod tests {
    use super::*;
    use crate::{
        Chip,
        card::chips::table,
        regs::{self, Rights},
    };
    use std::collections::BTreeSet;

    #[test]
    fn the_settings_are_the_writable_extension_registers() {
        for &chip in Chip::ALL {
            let writable = regs::all(chip).filter(|r| r.rights(chip) == Some(Rights::ReadWrite));
            let mapped: BTreeSet<u8> = writable
                .filter_map(|register| match register.location {
                    // Writing the trap status clears it, so it is no setting.
                    Location::Extension(index) if index != 0x17 => Some(index),
                    _ => None,
                })
                .collect();
            assert_eq!(
                indexes(table!(chip, HOOKS).extensions.map_or(0, |own| own.settings))
                    .collect::<BTreeSet<_>>(),
                mapped,
                "{chip}"
            );
        }
    }
}
