//! The plain VGA.

use super::{Access, Emulating, Hooks, Saving};
use crate::{
    Chip,
    board::Clocks,
    card::{
        Driver, Error, driver::Shadow, found_timing::FoundTiming, indexes::AttributeIndex,
        protocol::ATTRIBUTE,
    },
    mode::{self, Levels, Mode, Palette, clock::Choice},
    regs::{Location, Register, general::FeatureControl},
};

pub(in crate::driver::card) static HOOKS: Hooks = Hooks {
    attach: |driver| match super::by_graphics_index(driver.bus) {
        Chip::Vga => {
            load(driver);
            Ok(())
        }
        Chip::Ega => Err(Error::NoCard),
        _ => Err(Error::WrongChip(Chip::Vga)),
    },
    find_out,
    extensions: None,
    check: |_, _| Ok(()),
    unlock: |_| {},
    feature_outputs,
    extend: |_, _, _| {},
    colors,
    try_out: |_, _| {},
    text_modes: &TEXT_MODES,
};

/// 80x25 for an analogue monitor, and for each kind of TTL monitor.
static TEXT_MODES: [Mode; 4] = [
    mode::TEXT_80X25,
    mode::ttl::TEXT_80X25,
    mode::ttl::TEXT_80X25_200,
    mode::ttl::TEXT_80X25_MONO,
];

pub(in crate::driver::card) const ACCESS: Access = Access {
    read: |driver, location, _| driver.read_uncached(location),
    write: |driver, location, value| driver.write_at(location, value),
};

pub(in crate::driver::card) const SAVING: Saving = Saving {
    read_pointers: |driver| driver.read_vga_pointers(),
    answers: |driver| super::by_graphics_index(driver.bus) == Chip::Vga,
    load,
    read_latches,
    guards: &[],
    write_guard_index: |_, _| {},
    learn_clocks: |_| {},
    write_extensions: |_, _| {},
};

pub(in crate::driver::card) const EMULATING: Emulating = Emulating::NONE;

/// Any card that this driver does not know passes for a plain VGA, also one with other clocks or a TTL
/// monitor. On such a card only the clock that is running is known.
fn find_out(driver: &mut Driver<'_>) {
    let select = driver.registers().misc_output().clock() as u8;
    match FoundTiming::of(driver.registers()) {
        FoundTiming::Ttl { monitor, clock } => {
            let clocks = [0, 1, 2, 3].map(|position| (position == select).then_some(clock));
            let board = &mut driver.state.board;
            (board.monitor, board.clocks) = (*monitor, Clocks::Crystals(clocks));
        }
        FoundTiming::OtherTtl => driver.state.board.forget_display(),
        FoundTiming::SuperVga => driver.state.board.clocks = Clocks::UNKNOWN,
        FoundTiming::Unset | FoundTiming::Vga | FoundTiming::Tweaked => {}
    }
}

/// Makes a mode's colours: in the DAC, or for a TTL monitor in the attribute controller.
pub(super) fn colors(driver: &mut Driver<'_>, palette: Palette, levels: Levels) {
    match driver.state.board.is_ttl() {
        true => driver.translate_for_monitor(palette),
        false => driver.load_standard_dac(palette, levels),
    }
}

/// Many boards choose their clocks with these outputs, the standard two included. So they stay as a
/// BIOS left them, unless the caller has said what they do.
pub(super) fn feature_outputs(driver: &mut Driver<'_>, clock: Choice) -> u8 {
    match driver.state.board.clocks {
        Clocks::ByFeatureControl(_) => clock.feature,
        _ => FeatureControl::from_bits(driver.read_uncached(FeatureControl::LOCATION))
            .outputs()
            .get(),
    }
}

/// Not every VGA has CR22. One whose CR22 changes with the plane has.
fn read_latches(driver: &mut Driver<'_>) -> [u8; 4] {
    let shown = driver.read_latches_at_cr22();
    let is_proven = shown.iter().any(|latch| *latch != shown[0]);
    if is_proven { shown } else { driver.read_latches_through_memory().unwrap_or(shown) }
}

/// Reads the standard registers into the copy.
pub(super) fn load(driver: &mut Driver<'_>) {
    driver.read_into_cache(Location::MiscOutput);
    driver.read_into_cache(Location::FeatureControl);
    driver.load_banks();
    driver.state.shadow = Shadow::Valid;
}

impl Driver<'_> {
    /// Reads the four indexed banks into the copy.
    pub(super) fn load_banks(&mut self) {
        self.status();
        let blanked = !AttributeIndex(self.bus.in8(ATTRIBUTE)).display_on();
        self.state.blanked = true;
        let attributes = if self.chip().is_ega() { 20 } else { 21 };
        for index in 0..25 {
            self.read_into_cache(Location::Crtc(index));
            if index < 5 {
                self.read_into_cache(Location::Sequencer(index));
            }
            if index < 9 {
                self.read_into_cache(Location::Graphics(index));
            }
        }
        // Apart from the rest, so that the screen is blank for as short a time as can be.
        for index in 0..attributes {
            self.read_into_cache(Location::Attribute(index));
        }
        self.blank(blanked);
    }
}
