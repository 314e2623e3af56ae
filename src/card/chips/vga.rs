//! The plain VGA.

use super::Hooks;
use crate::{
    Chip,
    card::{
        Driver, Error, detect,
        driver::Shadow,
        protocol::{ATTRIBUTE, DISPLAY_ON},
    },
    mode,
    regs::{Location, Register, cr},
};

pub(super) static HOOKS: Hooks = Hooks {
    attach: |driver| match detect::by_graphics_index(driver.bus) {
        Chip::Vga => {
            load(driver);
            Ok(())
        }
        Chip::C435 => Err(Error::WrongChip(Chip::Vga)),
        _ => Err(Error::NoCard),
    },
    load,
    check: |_, _| Ok(()),
    unlock: |_| {},
    extend: |_, _, _| {},
    colors: |driver, palette, levels| driver.load_standard_dac(palette, levels),
    text_modes: &[mode::TEXT_80X25],
};

/// Reads the standard registers into the copy.
pub(super) fn load(driver: &mut Driver<'_>) {
    driver.load_at(Location::MiscOutput);
    driver.load_at(Location::FeatureControl);
    driver.load_banks();

    // On some chips the light pen hides CR10 and CR11, and CR11 protects the bit that shows them.
    let blank_end = driver.get::<cr::HorizontalBlankEnd>();
    if !blank_end.read_vsync() && driver.chip() != Chip::Vga {
        driver.send(cr::HorizontalBlankEnd::LOCATION, blank_end.with_read_vsync(true).bits());
        driver.load_at(cr::VerticalSyncStart::LOCATION);
        driver.load_at(cr::VerticalSyncEnd::LOCATION);
        driver.put(blank_end);
    }
    driver.state.shadow = Shadow::Valid;
}

impl Driver<'_> {
    /// Reads the four indexed banks into the copy.
    pub(super) fn load_banks(&mut self) {
        self.status();
        let blanked = self.bus.in8(ATTRIBUTE) & DISPLAY_ON == 0;
        self.state.blanked = true;
        let attributes = if self.chip().is_ega() { 20 } else { 21 };
        for index in 0..25 {
            self.load_at(Location::Crtc(index));
            if index < 5 {
                self.load_at(Location::Sequencer(index));
            }
            if index < 9 {
                self.load_at(Location::Graphics(index));
            }
        }
        // Apart from the rest, so that the screen is blank for as short a time as can be.
        for index in 0..attributes {
            self.load_at(Location::Attribute(index));
        }
        self.blank(blanked);
    }
}
