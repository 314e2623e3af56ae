//! The 82C451, a VGA with extension registers. Most of its code is shared, in `extended`.

use super::{
    EmulationHooks, Hooks,
    extended::{
        self, Extensions,
        emulation::{self, Features},
        set_of,
    },
};
use crate::{
    card::Driver,
    mode::{Layout, Mode, clock::Choice},
    regs::xr::{self, c451},
};

pub(in crate::driver::card) const HOOKS: Hooks =
    Hooks { extensions: Some(&EXTENSIONS), set_extensions, ..extended::HOOKS };

const EXTENSIONS: Extensions = Extensions {
    settings: extended::SETTINGS | set_of(&[0x04, 0x08, 0x09, 0x2B]),
    learn: note_wide_memory,
    written_last: &[],
    clock_pins: None,
};

pub(in crate::driver::card) use extended::{ACCESS, SAVING};

pub(in crate::driver::card) const EMULATING: EmulationHooks = EmulationHooks {
    enter: |driver, older| {
        let features = Features { has_hercules_bit: !is_early(driver), ..Features::NONE };
        emulation::enter(driver, older, features)
    },
    ..EmulationHooks::NONE
};

/// Whether the chip is revision 2 or earlier, which its BIOS treats differently.
fn is_early(driver: &Driver<'_>) -> bool {
    driver.state.revision.is_some_and(|revision| revision.get() <= 2)
}

/// Only the BIOS knows whether the slot is 16 bits wide. The driver therefore uses 16-bit memory
/// cycles only after it has seen them enabled.
fn note_wide_memory(driver: &mut Driver<'_>) {
    driver.state.learned.wide_memory |= driver.cached::<c451::CpuInterface>().wide_memory();
}

fn set_extensions(driver: &mut Driver<'_>, mode: &Mode, _: Choice) {
    if is_early(driver) {
        // On these revisions, both of Chips & Technologies' BIOSes allow 16-bit cycles only in
        // modes 0 to 7 and 13h.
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
