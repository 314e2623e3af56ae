//! The 82C457.

use super::{
    Emulating, Hooks,
    extended::{
        self, Extensions,
        emulation::{self, Ways},
        set_of, span,
    },
};
use crate::{
    board::{Clocks, panel::Panel},
    card::{Driver, State},
    mode::{self, Layout, Mode, clock::Choice},
    panel::Simultaneous,
    regs::{
        Bits, Location, sr,
        xr::{self, c457},
    },
};

pub(in crate::card) static HOOKS: Hooks = Hooks {
    attach: extended::attach,
    extensions: Some(&EXTENSIONS),
    check,
    unlock: extended::unlock,
    extend,
    colors: extended::colors,
    text_modes: extended::TEXT_MODES,
};

const EXTENSIONS: Extensions = Extensions {
    settings: extended::SETTINGS | set_of(&[0x04, 0x05, 0x08, 0x09, 0x2B]) | PANEL_TIMING,
    learn: adopt_panel,
};

pub(in crate::card) use extended::{ACCESS, SAVING};

pub(in crate::card) const EMULATING: Emulating = Emulating {
    enter: |driver, older| {
        emulation::enter(driver, older, Ways { show_ega_switches: |_| {}, has_hercules_bit: true })
    },
    ..Emulating::NONE
};

const PANEL_TIMING: u128 =
    span(0x18, 0x1E) | span(0x50, 0x5B) | span(0x5E, 0x60) | span(0x64, 0x6B) | span(0x6D, 0x6E);
/// What a BIOS's panel is made of: its timing, and the pins that it set up for it.
const ADOPTED: u128 = PANEL_TIMING | set_of(&[0x05, 0x08, 0x09, 0x28, 0x2B]);

fn adopt_panel(driver: &mut Driver<'_>) {
    let is_panel = driver.cached::<c457::DisplayType>().display() != c457::DisplayKind::Crt;
    if is_panel && driver.state.board.panel.is_none() {
        let mut panel = Panel::EMPTY;
        for index in extended::indexes(ADOPTED) {
            panel.store_at(index, driver.cached_at(Location::Extension(index)).unwrap_or(0));
        }
        driver.state.board.panel = Some(panel);
    }
}

fn check(state: &State, mode: &Mode) -> Result<(), mode::Error> {
    let Some(size) = state.board.panel.as_ref().map(Panel::size) else { return Ok(()) };
    // The chip narrows 9-dot text to fit, so a character counts as 8 dots.
    let raster = mode.raster();
    match raster.characters * (raster.dots / 8 * 8) > size.width || raster.lines > size.height {
        true => Err(mode::Error::LargerThanPanel(size)),
        false => Ok(()),
    }
}

fn extend(driver: &mut Driver<'_>, mode: &Mode, _: Choice) {
    choose_display(driver, mode);
    let quad_mode = mode.layout == Layout::Banked;
    driver.write(driver.cached::<c457::MemoryMode>().with_quad_mode(quad_mode));
    driver.write(xr::CpuPaging::default());
    driver.write(xr::AuxiliaryOffset::default());
}

fn choose_display(driver: &mut Driver<'_>, mode: &Mode) {
    let multiplexer = matches!(driver.state.board.clocks, Clocks::Multiplexer(_));
    let Some(mut panel) = driver.state.board.panel else {
        driver.write(c457::DisplayType::default().with_display(c457::DisplayKind::Crt));
        driver.write(c457::LineGraphicsOverride::default());
        driver.write(
            c457::BlinkRate::default().with_frames(Bits::low(3)).with_duty(c457::BlinkDuty::Half),
        );
        driver.write(c457::SequencerControl::default().with_external_clock_select(multiplexer));
        // The sources disagree on the sense of bit 1, so it stays as the BIOS left it.
        let on_pin = driver.cached::<c457::VideoInterface>().blank_on_pin();
        driver.write(c457::VideoInterface::default().with_blank_on_pin(on_pin));
        return driver.write(xr::DefaultVideo::default());
    };
    if panel.drives_crt() {
        let clocking = mode.registers.get::<sr::ClockingMode>().unwrap_or_default();
        panel = panel.with_crt(match (mode.colors(), clocking.half_dot_clock()) {
            (256, _) => Simultaneous::Colors256,
            (_, true) => Simultaneous::Dots320,
            (_, false) => Simultaneous::Dots640,
        });
    }
    // XR02 and XR14 could undo what made the standard registers reachable.
    for (index, value) in panel.registers().filter(|(index, _)| !matches!(index, 0x02 | 0x14)) {
        driver.write_at(Location::Extension(index), value);
    }
    driver.update(|r: c457::VideoInterface| r.with_force_blank(false));
}
