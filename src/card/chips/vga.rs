//! The plain VGA.

use super::{Access, Emulating, Hooks, Saving};
use crate::{
    Chip,
    card::{Driver, Error, driver::Shadow, indexes::AttributeIndex, protocol::ATTRIBUTE},
    mode,
    regs::Location,
};

pub(in crate::card) static HOOKS: Hooks = Hooks {
    attach: |driver| match super::by_graphics_index(driver.bus) {
        Chip::Vga => {
            load(driver);
            Ok(())
        }
        Chip::Ega => Err(Error::NoCard),
        _ => Err(Error::WrongChip(Chip::Vga)),
    },
    extensions: None,
    check: |_, _| Ok(()),
    unlock: |_| {},
    extend: |_, _, _| {},
    colors: |driver, palette, levels| driver.load_standard_dac(palette, levels),
    text_modes: &[mode::TEXT_80X25],
};

pub(in crate::card) const ACCESS: Access = Access {
    read: |driver, location, _| driver.read_uncached(location),
    write: |driver, location, value| driver.write_at(location, value),
};

pub(in crate::card) const SAVING: Saving = Saving {
    read_pointers: |driver| driver.read_vga_pointers(),
    load,
    read_latches: |driver| driver.read_latches_through_memory(),
    guards: &[],
    write_guard_index: |_, _| {},
    write_extensions: |_, _| {},
};

pub(in crate::card) const EMULATING: Emulating = Emulating::NONE;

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
