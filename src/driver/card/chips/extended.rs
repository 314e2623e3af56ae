//! The code shared by the chips with extension registers: the 82C451, 82C453 and 82C457.

pub(in crate::driver::card) mod emulation;
mod monitor;
pub(in crate::driver::card) mod stopwatch;
pub(super) mod wiring;

use super::{AccessHooks, Hooks, SaveHooks, vga};
use crate::{
    board::Clocks,
    card::{
        Driver, Error,
        driver::{CacheStatus, extension_at},
        setup,
    },
    mode::{self, Levels, Mode, Palette, clock::Choice},
    regs::{
        Bits, Location, Register, cr, sr,
        xr::{self, AttributeMapping, shared},
    },
};

/// The hooks that each of the three chips starts from.
pub(super) const HOOKS: Hooks = Hooks {
    attach,
    probe_board: wiring::probe_board,
    unlock,
    feature_outputs,
    text_modes: &TEXT_MODES,
    check: |_, _| Ok(()),
    colors,
    ..vga::HOOKS
};

pub(in crate::driver::card) const ACCESS: AccessHooks = AccessHooks { read, write };

pub(in crate::driver::card) const SAVING: SaveHooks = SaveHooks {
    is_present: |driver| wake(driver).is_ok(),
    load,
    read_latches: |driver| driver.read_latches_at_cr22(),
    protections: PROTECTIONS,
    restore_last_index: |driver, to| driver.bus.out8(driver.state.extension_port, to.extension),
    learn_clocks: wiring::learn_low_half,
    write_extensions,
    ..vga::SAVING
};

/// 80x25 for an analogue monitor, for panels of 350 and 200 lines, and for each kind of TTL
/// monitor.
static TEXT_MODES: [Mode; 6] = [
    mode::TEXT_80X25,
    mode::extended::TEXT_80X25_350,
    mode::extended::TEXT_80X25_200,
    mode::ttl::TEXT_80X25,
    mode::ttl::TEXT_80X25_200,
    mode::ttl::TEXT_80X25_MONO,
];

/// Describes one chip's extension registers.
#[derive(Debug)]
pub(in crate::driver::card) struct Extensions {
    /// The read/write registers, as a [`set_of`] indexes.
    pub settings: u128,
    /// Updates the board's description from the cached extension registers.
    pub learn: fn(&mut Driver<'_>),
    /// The registers that switch a display on. They are restored after all others, in this order.
    pub written_last: &'static [u8],
    /// The values of XR05 for probing the clocks, if the chip can drive a clock multiplexer.
    pub clock_pins: Option<wiring::ClockPins>,
}

/// Builds a set of register indexes, with one bit per index.
pub(super) const fn set_of(mut indexes: &[u8]) -> u128 {
    let mut set = 0;
    while let [index, rest @ ..] = indexes {
        set |= 1 << *index;
        indexes = rest;
    }
    set
}

/// The set of indexes from `first` to `last`, inclusive.
pub(super) const fn span(first: u8, last: u8) -> u128 {
    (u128::MAX << first) & (u128::MAX >> (127 - last))
}

/// The read/write extension registers that all three chips have.
pub(super) const SETTINGS: u128 =
    set_of(&[0x02, 0x03, 0x0B, 0x0D, 0x14, 0x15, 0x16, 0x28, 0x7E, 0x7F]) | span(0x18, 0x1E);

/// The members of a set. Tests a byte at a time, because 128-bit shifts are large on a 386.
pub(super) fn indexes(set: u128) -> impl DoubleEndedIterator<Item = u8> {
    let bytes = set.to_le_bytes();
    (0..128_u8)
        .filter(move |i| bytes.get(usize::from(i / 8)).is_some_and(|b| b >> (i % 8) & 1 != 0))
}

/// Wakes and unlocks the chip, and selects it if the machine has several cards.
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
    driver.state.extension_port = awake.port;
    driver.state.extensions_locked = false;
    driver.state.revision = Some(awake.version.revision());
    Ok(())
}

/// Locks the extension registers until the driver next needs them.
fn lock(driver: &mut Driver<'_>) {
    setup::lock(driver.bus, driver.state.board.slot);
    driver.state.extensions_locked = true;
}

fn attach(driver: &mut Driver<'_>) -> Result<(), Error> {
    wake(driver)?;
    load(driver);
    Ok(())
}

/// Reads the extension registers into the cache, and the standard ones if they can be reached.
fn load(driver: &mut Driver<'_>) {
    let Some(extensions) = driver.state.hooks.extensions else { return };
    for index in indexes(extensions.settings) {
        driver.read_into_cache(Location::Extension(index));
    }
    // Clear the read-only status bits, because cached values get written back.
    let cpu = driver.cached::<shared::CpuInterface>().with_attribute_expects_data(false);
    driver.set_cached(shared::CpuInterface::LOCATION, cpu.bits());
    let emulation = driver.cached::<xr::EmulationMode>().with_hercules_configuration(Bits::low(0));
    driver.set_cached(xr::EmulationMode::LOCATION, emulation.bits());

    (extensions.learn)(driver);
    if emulation.emulation() == xr::Emulation::Vga {
        // Even a write to an index port can be trapped.
        driver.with_register(xr::TrapEnable::default(), |driver| {
            vga::load(driver);
            load_vertical_sync(driver);
        });
    } else {
        // The VGA's registers are out of reach, but the emulated card's ports are known.
        driver.state.registers.misc = 0;
        driver.set_cached_crtc_ports(emulation.emulation() == xr::Emulation::Cga);
        driver.state.cache = CacheStatus::Emulating;
    }
}

/// Reads CR10 and CR11, which read as the light pen registers unless CR03 bit 7 is set. CR11 may be
/// write-protecting that bit.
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

fn unlock(driver: &mut Driver<'_>) {
    // Failure means that the card is gone, and then the writes that follow are harmless.
    let _ = wake(driver);
    driver.write(xr::TrapEnable::default());
    driver.write(xr::WriteProtect::default());
    end_emulation(driver);
    driver.write(shared::Diagnostic::default());
    // The other bits of XR02 configure the bus interface, so they are kept.
    let cpu = shared::CpuInterface::from_bits(driver.read_uncached(shared::CpuInterface::LOCATION));
    driver.write(
        cpu.with_attribute_expects_data(false).with_attribute_mapping(AttributeMapping::Vga),
    );
}

/// Stops emulating a CGA, MDA or Hercules card, without changing the sync rates.
fn end_emulation(driver: &mut Driver<'_>) {
    let was_hercules = driver.cached::<xr::EmulationMode>().emulation() == xr::Emulation::Hercules;
    driver.without_interrupts(|driver| {
        driver.write(xr::EmulationMode::default());
        // Hercules text has 9-dot characters regardless of SR01, which now applies again.
        if was_hercules {
            set_eight_dots(driver, false);
        }
    });
}

fn set_eight_dots(driver: &mut Driver<'_>, eight_dots: bool) {
    let clocking = sr::ClockingMode::from_bits(driver.read_uncached(sr::ClockingMode::LOCATION));
    driver.in_reset(|driver| driver.write(clocking.with_eight_dots(eight_dots)));
}

/// The Feature Control outputs that select a clock. On a TTL board they may have functions that the
/// driver does not know, so they are kept unless the board's clock wiring needs them.
pub(super) fn feature_outputs(driver: &mut Driver<'_>, clock: Choice) -> u8 {
    match driver.state.board.clocks {
        Clocks::Crystals(_) if driver.state.board.is_ttl() => vga::feature_outputs(driver, clock),
        _ => clock.feature,
    }
}

/// Loads a mode's palette into the DAC, or for a TTL monitor into the attribute controller.
fn colors(driver: &mut Driver<'_>, palette: Palette, levels: Levels) {
    if driver.state.board.is_ttl() {
        driver.translate_for_monitor(palette);
    } else {
        driver.load_standard_dac(palette, levels);
    }
}

/// The light pen registers share their indexes with CR10 and CR11, which `hidden` asks for.
fn read(driver: &mut Driver<'_>, location: Location, hidden: bool) -> u8 {
    if !matches!(location, cr::LightPenHigh::LOCATION | cr::LightPenLow::LOCATION) {
        return driver.read_uncached(location);
    }
    let blank_end = driver.cached::<cr::HorizontalBlankEnd>();
    if blank_end.read_vsync() == hidden {
        return driver.read_uncached(location);
    }
    driver.with_crtc_unprotected(|driver| {
        driver.with_register(blank_end.with_read_vsync(hidden), |driver| {
            driver.read_uncached(location)
        })
    })
}

fn write(driver: &mut Driver<'_>, location: Location, value: u8) {
    let changed = driver.cached_at(location) != Some(value);
    driver.write_at(location, value);
    // XR14 and XR15 can block writes and hide the standard registers, so the cache may be stale.
    if changed && matches!(location, xr::EmulationMode::LOCATION | xr::WriteProtect::LOCATION) {
        load(driver);
    }
}

const PROTECTIONS: &[(Location, u8)] =
    &[(xr::WriteProtect::LOCATION, 0), (xr::TrapEnable::LOCATION, 0)];

fn write_extensions(driver: &mut Driver<'_>, saved: &[u8; 128]) {
    let Some(extensions) = driver.state.hooks.extensions else { return };
    let is_setting = |location: &Location| PROTECTIONS.iter().all(|(other, _)| other != location);
    let first =
        indexes(extensions.settings).filter(|index| !extensions.written_last.contains(index));
    for location in first
        .chain(extensions.written_last.iter().copied())
        .map(Location::Extension)
        .filter(is_setting)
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
                indexes(table!(chip, HOOKS).extensions.map_or(0, |extensions| extensions.settings))
                    .collect::<BTreeSet<_>>(),
                mapped,
                "{chip}"
            );
        }
    }
}
