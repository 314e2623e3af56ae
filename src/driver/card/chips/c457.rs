//! The 82C457, a VGA that drives either a CRT or a flat panel. This file sets up the panel. The
//! code shared with similar chips is in `extended`.

use super::{
    EmulationHooks, Hooks,
    extended::{
        self, Extensions,
        emulation::{self, Features},
        set_of, span,
        wiring::{self, ClockPins},
    },
};
use crate::{
    board::{Clocks, panel::Panel},
    card::{CardState, Driver},
    mode::{
        self, Layout, Mode,
        clock::{self, Choice},
    },
    panel::{self, Simultaneous},
    regs::{
        Bits, Location, Register,
        general::ClockSelect,
        xr::{self, c457},
    },
    units::Hertz,
};

pub(in crate::driver::card) const HOOKS: Hooks = Hooks {
    probe_board,
    extensions: Some(&EXTENSIONS),
    check,
    // A panel's clock select assumes that the Feature Control outputs are low.
    feature_outputs: |driver, clock| if driver.has_panel() { 0 } else { clock.feature },
    set_extensions,
    ..extended::HOOKS
};

const EXTENSIONS: Extensions = Extensions {
    settings: extended::SETTINGS | set_of(&[0x04, 0x05, 0x08, 0x09, 0x2B]) | PANEL_TIMING,
    learn: adopt_panel,
    written_last: &[0x51, 0x09, 0x08],
    clock_pins: Some(ClockPins {
        inputs: 0,
        outputs: TO_MULTIPLEXER,
        direction: TO_MULTIPLEXER,
        has_io_clock: false,
    }),
};

/// XR05 with the clock select pins as outputs to a multiplexer.
const TO_MULTIPLEXER: u8 =
    c457::SequencerControl::from_bits(0).with_external_clock_select(true).bits();
/// The registers that `drive_panel` skips in its main loop. XR02 and XR14 could make the standard
/// registers unreachable again, XR05 depends on the board, and the other three are written last.
const SKIPPED_PANEL_REGISTERS: [u8; 6] = [0x02, 0x14, 0x05, 0x51, 0x09, 0x08];

pub(in crate::driver::card) use extended::{ACCESS, SAVING};

pub(in crate::driver::card) const EMULATING: EmulationHooks = EmulationHooks {
    enter: |driver, older| emulation::enter(driver, older, Features::NONE),
    ..EmulationHooks::NONE
};

const PANEL_TIMING: u128 =
    span(0x18, 0x1E) | span(0x50, 0x5B) | span(0x5E, 0x60) | span(0x64, 0x6B) | span(0x6D, 0x6E);
/// The registers that describe a panel set up by a BIOS: its timing and its pin settings.
const PANEL_SETTINGS: u128 = PANEL_TIMING | set_of(&[0x05, 0x08, 0x09, 0x28, 0x2B]);

/// If a BIOS has left a panel running and the board has none, records that panel in the board.
fn adopt_panel(driver: &mut Driver<'_>) {
    let is_panel = driver.cached::<c457::DisplayType>().display() != c457::DisplayKind::Crt;
    if is_panel && driver.state.board.panel.is_none() {
        let mut panel = Panel::EMPTY;
        for index in extended::indexes(PANEL_SETTINGS) {
            panel.store_at(index, driver.cached_at(Location::Extension(index)).unwrap_or(0));
        }
        driver.state.board.panel = Some(panel);
        let control = driver.cached::<c457::SequencerControl>();
        driver.state.learned.panel_on_multiplexer = control.external_clock_select();
    }
}

/// A running panel must not lose its timing, so its board's clocks are not measured. The clock that
/// the panel uses must exist, and is assumed to have the frequency in the datasheet's circuit.
fn probe_board(driver: &mut Driver<'_>) {
    let Some(panel) = &driver.state.board.panel else { return wiring::probe_board(driver) };
    let (first, second) = (Some(Clocks::VGA_25_MHZ), Some(Clocks::VGA_28_MHZ));
    let at =
        |select: ClockSelect| (panel.clock_select() == select as u8).then_some(Hertz(32_000_000));
    let (third, fourth) = (at(ClockSelect::Clock2), at(ClockSelect::Clock3));
    driver.state.board.clocks = if driver.state.learned.panel_on_multiplexer {
        Clocks::Multiplexer([first, second, third, fourth, None, None, None, None])
    } else {
        Clocks::Crystals([first, second, third, None])
    };
}

fn check(state: &CardState, mode: &Mode) -> Result<(), mode::Error> {
    let Some(panel) = &state.board.panel else { return Ok(()) };
    clock::check_panel(state.chip, &state.board)?;
    let (raster, size) = (mode.raster(), panel.size());
    let too_tall = raster.lines > size.height && panel::cr09_to_shrink(panel, mode).is_none();
    // The chip narrows 9-dot text to fit, so 9 dots count as 8, and at half the clock 18 as 16.
    let too_wide = raster.characters * (raster.dots / 8 * 8) > size.width;
    if too_wide || too_tall { Err(mode::Error::LargerThanPanel(size)) } else { Ok(()) }
}

fn set_extensions(driver: &mut Driver<'_>, mode: &Mode, _: Choice) {
    // XR05 follows the board, whatever a display file says. A wrong value leaves the panel without
    // a clock, or drives two pins against oscillators.
    let multiplexer = matches!(driver.state.board.clocks, Clocks::Multiplexer(_));
    let multiplexer = multiplexer || driver.state.learned.panel_on_multiplexer;
    driver.write(c457::SequencerControl::default().with_external_clock_select(multiplexer));
    match driver.state.board.panel {
        Some(panel) => drive_panel(driver, panel, mode),
        None => drive_crt(driver),
    }
    let quad_mode = mode.layout == Layout::Banked;
    driver.write(driver.cached::<c457::MemoryMode>().with_quad_mode(quad_mode));
    driver.write(xr::CpuPaging::default());
    driver.write(xr::AuxiliaryOffset::default());
}

fn drive_crt(driver: &mut Driver<'_>) {
    let before = c457::DisplayType::from_bits(driver.read_uncached(c457::DisplayType::LOCATION));
    if before.display() != c457::DisplayKind::Crt {
        // "Pin Descriptions": boards use TRAP/ to select the CRT (high) or the LCD (low). If a
        // panel's settings have made it an output, drive it high.
        let xr09 = driver.read_uncached(xr::OutputSelectA::LOCATION);
        let xr08 =
            c457::OutputSelectB::from_bits(driver.read_uncached(c457::OutputSelectB::LOCATION));
        driver.write(xr::OutputSelectA::from_bits(xr09).with_trap(xr08.trap()));
    }
    driver.write(c457::DisplayType::default().with_display(c457::DisplayKind::Crt));
    driver.write(c457::LineGraphicsOverride::default());
    driver.write(
        c457::BlinkRate::default().with_frames(Bits::low(3)).with_duty(c457::BlinkDuty::Half),
    );
    // This datasheet gives XR28 bit 1 the opposite sense from the other two chips' datasheets. That
    // may be a misprint, so the bit stays as the BIOS left it.
    let on_pin = driver.cached::<c457::VideoInterface>().blank_on_pin();
    driver.write(c457::VideoInterface::default().with_blank_on_pin(on_pin));
    driver.write(xr::DefaultVideo::default());
}

fn drive_panel(driver: &mut Driver<'_>, mut panel: Panel, mode: &Mode) {
    let with_crt = panel.drives_crt();
    if with_crt {
        panel = panel.with_crt(
            match (mode.colors(), mode.registers.clocking_mode().half_dot_clock()) {
                (256, _) => Simultaneous::Colors256,
                (_, true) => Simultaneous::Dots320,
                (_, false) => Simultaneous::Dots640,
            },
        );
    }
    panel::place_text(&mut panel, mode);
    if let Some(cr09) = panel::cr09_to_shrink(&panel, mode) {
        driver.state.registers.set_maximum_scan_line(cr09);
    }
    for (index, value) in
        panel.registers().filter(|(index, _)| !SKIPPED_PANEL_REGISTERS.contains(index))
    {
        driver.write_at(Location::Extension(index), value);
    }
    driver.update(|r: c457::VideoInterface| r.with_force_blank(false));

    // Switch the panel on only now that it has its clock and timing.
    driver.write(panel::get(&panel).unwrap_or(driver.cached::<c457::DisplayType>()));
    let xr09 = driver.cached::<xr::OutputSelectA>().with_trap(false);
    driver.write(panel::get(&panel).unwrap_or(xr09));
    let xr08 = panel::get(&panel).unwrap_or(driver.cached::<c457::OutputSelectB>());
    // "Simultaneous Display": the level of ERMEN/ selects one of two delays in the board's logic,
    // so the pin must be an output.
    driver.write(xr08.with_ermen(xr08.ermen() || with_crt));
}
