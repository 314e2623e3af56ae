//! The 82C451.

use super::{
    Emulating, Hooks,
    extended::{
        self, Extensions,
        emulation::{self, Ways},
        set_of, wiring,
    },
};
use crate::{
    card::Driver,
    mode::{Layout, Mode, clock::Choice},
    regs::xr::{self, c451},
};

pub(in crate::driver::card) static HOOKS: Hooks = Hooks {
    attach: extended::attach,
    find_out: wiring::find_out,
    extensions: Some(&EXTENSIONS),
    check: |_, _| Ok(()),
    unlock: extended::unlock,
    feature_outputs: extended::feature_outputs,
    extend,
    colors: super::vga::colors,
    try_out: |_, _| {},
    text_modes: &extended::TEXT_MODES,
};

const EXTENSIONS: Extensions = Extensions {
    settings: extended::SETTINGS | set_of(&[0x04, 0x08, 0x09, 0x2B]),
    learn: note_wide_memory,
    last: &[],
    clock_pins: None,
};

pub(in crate::driver::card) use extended::{ACCESS, SAVING};

pub(in crate::driver::card) const EMULATING: Emulating = Emulating {
    enter: |driver, older| {
        let has_hercules_bit = !is_early(driver);
        emulation::enter(driver, older, Ways { show_ega_switches: |_| {}, has_hercules_bit })
    },
    ..Emulating::NONE
};

/// The silicon up to revision 2, which the chip's BIOS treats apart.
fn is_early(driver: &Driver<'_>) -> bool {
    driver.state.revision.is_some_and(|revision| revision.get() <= 2)
}

/// Only a BIOS knows whether the slot has 16 bits, so they are used only once it has used them.
fn note_wide_memory(driver: &mut Driver<'_>) {
    driver.state.learned.wide_memory |= driver.cached::<c451::CpuInterface>().wide_memory();
}

fn extend(driver: &mut Driver<'_>, mode: &Mode, _: Choice) {
    if is_early(driver) {
        // Both of Chips & Technologies' BIOSes allow 16-bit cycles on this silicon in no other mode.
        note_wide_memory(driver);
        let wide =
            driver.state.learned.wide_memory && matches!(mode.bios, Some(0x00..=0x07 | 0x13));
        driver.update(|r: c451::CpuInterface| r.with_wide_memory(wide));
    }
    driver.write(c451::VideoInterface::default().with_default_video(driver.state.board.is_ttl()));
    driver.write(xr::DefaultVideo::default());
    driver.write(c451::MemoryMode::default().with_quad_mode(mode.layout == Layout::Banked));
    driver.write(xr::CpuPaging::default());
    driver.write(xr::AuxiliaryOffset::default());
}
