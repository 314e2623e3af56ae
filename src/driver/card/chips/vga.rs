//! The plain VGA. The other chips use its hooks wherever they behave the same.

use super::{AccessHooks, EmulationHooks, Hooks, SaveHooks};
use crate::{
    Chip,
    board::Clocks,
    card::{
        CardState, Driver, Error, driver::CacheStatus, found_timing::FoundTiming,
        protocol::AttributeIndex,
    },
    driver::ports::ATTRIBUTE,
    mode::{self, Mode, clock::Choice},
    regs::{Location, Register, general::FeatureControl},
};

pub(in crate::driver::card) const HOOKS: Hooks = Hooks {
    attach: |driver| match super::identify_by_graphics_index(driver.bus) {
        Chip::Vga => {
            load(driver);
            Ok(())
        }
        Chip::Ega => Err(Error::NoCard),
        _ => Err(Error::WrongChip(Chip::Vga)),
    },
    probe_board,
    extensions: None,
    check,
    unlock: |_| {},
    feature_outputs,
    set_extensions: |_, _, _| {},
    colors: |driver, palette, levels| driver.load_standard_dac(palette, levels),
    finish_mode: |_, _| {},
    text_modes: &[mode::TEXT_80X25],
};

pub(in crate::driver::card) const ACCESS: AccessHooks = AccessHooks {
    read: |driver, location, _| driver.read_uncached(location),
    write: |driver, location, value| driver.write_at(location, value),
};

pub(in crate::driver::card) const SAVING: SaveHooks = SaveHooks {
    read_indexes: |driver| driver.read_vga_indexes(),
    is_present: |driver| super::identify_by_graphics_index(driver.bus) == Chip::Vga,
    load,
    read_latches,
    protections: &[],
    restore_last_index: |_, _| {},
    learn_clocks: |_| {},
    write_extensions: |_, _| {},
};

pub(in crate::driver::card) const EMULATING: EmulationHooks = EmulationHooks::NONE;

/// Any unknown card is treated as a plain VGA, even if it has other clocks or a TTL monitor. The
/// driver cannot know how such a card is wired, so it then refuses every mode.
fn probe_board(driver: &mut Driver<'_>) {
    match FoundTiming::of(driver.registers()) {
        FoundTiming::Ttl { .. } | FoundTiming::OtherTtl => driver.state.board.forget_display(),
        FoundTiming::SuperVga => driver.state.board.clocks = Clocks::UNKNOWN,
        FoundTiming::Unset | FoundTiming::Vga | FoundTiming::Tweaked => {}
    }
}

fn check(state: &CardState, _: &Mode) -> Result<(), mode::Error> {
    if state.board.is_ttl() {
        return Err(mode::Error::Unsupported { chip: Chip::Vga, feature: "TTL output" });
    }
    Ok(())
}

/// Many boards use the Feature Control outputs to select clocks, even the two standard ones. The
/// outputs therefore stay as the BIOS left them, unless the caller has described their wiring.
pub(super) fn feature_outputs(driver: &mut Driver<'_>, clock: Choice) -> u8 {
    match driver.state.board.clocks {
        Clocks::ByFeatureControl(_) => clock.feature,
        _ => FeatureControl::from_bits(driver.read_uncached(FeatureControl::LOCATION))
            .outputs()
            .get(),
    }
}

/// Not every VGA has CR22, the latch readback. It is trusted if its value differs between planes.
fn read_latches(driver: &mut Driver<'_>) -> [u8; 4] {
    let latches = driver.read_latches_at_cr22();
    let has_cr22 = latches.iter().any(|latch| *latch != latches[0]);
    if has_cr22 { latches } else { driver.read_latches_through_memory().unwrap_or(latches) }
}

/// Reads the standard registers into the cache.
pub(super) fn load(driver: &mut Driver<'_>) {
    driver.read_into_cache(Location::MiscOutput);
    driver.read_into_cache(Location::FeatureControl);
    driver.load_banks();
    driver.state.cache = CacheStatus::Valid;
}

impl Driver<'_> {
    /// Reads the four indexed banks into the cache.
    pub(super) fn load_banks(&mut self) {
        self.status();
        let blanked = !AttributeIndex(self.bus.in8(ATTRIBUTE)).display_on();
        self.state.blanked = true;
        // CR00 to CR18, SR00 to SR04, and GR00 to GR08.
        for index in 0..25 {
            self.read_into_cache(Location::Crtc(index));
            if index < 5 {
                self.read_into_cache(Location::Sequencer(index));
            }
            if index < 9 {
                self.read_into_cache(Location::Graphics(index));
            }
        }
        // Reading the palette registers blanks the screen. A separate loop keeps that time short.
        for index in 0..self.attribute_count() {
            self.read_into_cache(Location::Attribute(index));
        }
        self.blank(blanked);
    }
}
