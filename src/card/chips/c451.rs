//! The 82C451.

use super::{
    Emulating, Hooks,
    extended::{
        self, Extensions,
        emulation::{self, Ways},
        set_of,
    },
};
use crate::{
    card::Driver,
    mode::{Layout, Mode, clock::Choice},
    regs::xr::{self, c451},
};

pub(in crate::card) static HOOKS: Hooks = Hooks {
    attach: extended::attach,
    extensions: Some(&EXTENSIONS),
    check: |_, _| Ok(()),
    unlock: extended::unlock,
    extend,
    colors: extended::colors,
    text_modes: extended::TEXT_MODES,
};

const EXTENSIONS: Extensions =
    Extensions { settings: extended::SETTINGS | set_of(&[0x04, 0x08, 0x09, 0x2B]), learn: |_| {} };

pub(in crate::card) use extended::{ACCESS, SAVING};

pub(in crate::card) const EMULATING: Emulating = Emulating {
    enter: |driver, older| {
        let has_hercules_bit = driver.state.revision.is_none_or(|revision| revision.get() > 2);
        emulation::enter(driver, older, Ways { show_ega_switches: |_| {}, has_hercules_bit })
    },
    ..Emulating::NONE
};

fn extend(driver: &mut Driver<'_>, mode: &Mode, _: Choice) {
    driver.write(c451::VideoInterface::default().with_default_video(driver.state.board.is_ttl()));
    driver.write(xr::DefaultVideo::default());
    driver.write(c451::MemoryMode::default().with_quad_mode(mode.layout == Layout::Banked));
    driver.write(xr::CpuPaging::default());
    driver.write(xr::AuxiliaryOffset::default());
}
