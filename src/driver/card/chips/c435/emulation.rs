//! The 82C435's CGA, MDA and Hercules emulation. The chip raises an NMI when a program writes to
//! the older card's registers, and the handler here sets the matching EGA mode.
//!
//! The program's 6845 timings are ignored. Its mode port selects one of the EGA's own modes, so no
//! program can drive the monitor out of range.

use super::{acknowledge_traps, load, locate_crtc, read_indexes};
use crate::{
    card::{
        Driver, Emulation, Error,
        chips::EmulationHooks,
        driver::CacheStatus,
        emulation::{COLOR_SELECT, TEXT_MODE_CONTROL},
    },
    mode::{Mode, ega},
    regs::{
        Bits, Location, Register, cga, cr,
        ega::{
            CrtcModeControl, MemoryMode,
            c435::{EmulationMode, Line400},
        },
        general::CrtcPorts,
        hercules,
        mc6845::{self, CursorMode},
    },
};

/// The 6845's R0 to R11, as each card's BIOS sets them for 80 columns.
const CGA_6845: [u8; 12] = [0x71, 0x50, 0x5A, 0x0A, 0x1F, 0x06, 0x19, 0x1C, 0x02, 0x07, 0x06, 0x07];
const MDA_6845: [u8; 12] = [0x61, 0x50, 0x52, 0x0F, 0x19, 0x06, 0x19, 0x19, 0x02, 0x0D, 0x0B, 0x0C];

pub(super) fn enter(driver: &mut Driver<'_>, emulation: Emulation) -> Result<(), Error> {
    if emulation == Emulation::Ega {
        return Err(EmulationHooks::UNSUPPORTED);
    }
    let is_mono = emulation != Emulation::Cga;
    driver.set_mode(if is_mono { &ega::TEXT_80X25_MONO } else { &ega::TEXT_80X25_200 })?;
    // With a multisync monitor, both CGA and Hercules programs are allowed.
    let allowed = EmulationMode::default()
        .with_allow_cga(driver.state.check(&ega::TEXT_80X25_200).is_ok())
        .with_allow_hercules(driver.state.check(&ega::TEXT_80X25_MONO).is_ok());
    let untrapped = crff_for_emulation(allowed, is_mono).with_traps(false);
    limit_memory(driver, is_mono);
    driver.write(line400_for(driver, is_mono));
    // The mode port will select the clock, so the sync rates are wrong until it is written.
    driver.without_interrupts(|driver| {
        driver.write(untrapped);
        if is_mono {
            let graphics = emulation == Emulation::Hercules;
            let switch = hercules::Configuration::default();
            driver.write(switch.with_allow_graphics(graphics).with_allow_second_page(graphics));
            driver.write(hercules::ModeControl::from_bits(TEXT_MODE_CONTROL));
        } else {
            driver.write(cga::ModeControl::from_bits(TEXT_MODE_CONTROL));
            driver.write(COLOR_SELECT);
        }
    });
    for (index, value) in (0..).zip(if is_mono { MDA_6845 } else { CGA_6845 }) {
        driver.write_uncached(Location::Mc6845(index), value);
    }
    driver.state.emulated_mode = None;
    acknowledge_traps(driver);
    driver.write(untrapped.with_traps(true));
    Ok(())
}

/// Makes memory wrap as the older card's does: "Extended Memory" under SR04, and "Address Wrap"
/// under CR17.
fn limit_memory(driver: &mut Driver<'_>, is_mono: bool) {
    driver.update(|r: MemoryMode| r.with_extended_memory(false));
    if !is_mono {
        driver.update(|r: CrtcModeControl| r.with_wrap_at_bit15(false));
    }
}

/// CRFF for an older card: a program's writes reach only the 6845 registers, and are trapped.
fn crff_for_emulation(allowed: EmulationMode, is_mono: bool) -> EmulationMode {
    crff_for_ega(allowed)
        .with_emulating(true)
        .with_cga_palette(!is_mono)
        .with_crtc_registers(false)
        .with_mc6845_registers(true)
}

/// CRFF for EGA operation, with traps on to detect programs for the older cards.
fn crff_for_ega(allowed: EmulationMode) -> EmulationMode {
    EmulationMode::default()
        .with_allow_cga(allowed.allow_cga())
        .with_allow_hercules(allowed.allow_hercules())
        .with_traps(true)
        .with_crtc_registers(true)
}

/// CRF9 for an older card. A CGA takes its border from the colour select register, not from AR11.
fn line400_for(driver: &Driver<'_>, is_mono: bool) -> Line400 {
    driver.cached::<Line400>().with_border_from_ar11(is_mono)
}

/// The NMI handler. Returns whether the chip had trapped a write.
pub(super) fn service(driver: &mut Driver<'_>) -> bool {
    let (sequencer, index) = locate_crtc(driver);
    let (timing_tags, tags) = acknowledge_traps(driver);
    let before = EmulationMode::from_bits(driver.read_uncached(EmulationMode::LOCATION));
    let trapped = before.traps() && (timing_tags.bits() | tags.bits()) != 0;

    if trapped && before.emulating() && tags.ega_register() {
        become_ega(driver, before);
    } else if trapped && (before.emulating() || tags.mode_control()) {
        follow_program(driver, before, sequencer.allows_graphics());
    }
    driver.bus.out8(driver.crtc_port(), index);
    trapped
}

/// Switches back to EGA operation, so that an EGA program can continue after its trapped write.
fn become_ega(driver: &mut Driver<'_>, before: EmulationMode) {
    driver.write(crff_for_ega(before).with_traps(false));
    driver.write(line400_for(driver, true));
    let indexes = read_indexes(driver);
    load(driver);
    driver.update(|r: MemoryMode| r.with_extended_memory(true));
    driver.update(|r: CrtcModeControl| r.with_wrap_at_bit15(true));
    driver.write_indexes(&indexes);
    driver.state.emulated_mode = None;
    acknowledge_traps(driver);
    driver.write(crff_for_ega(before));
}

/// Sets the EGA mode that matches the program's mode port and 6845 registers.
fn follow_program(driver: &mut Driver<'_>, before: EmulationMode, allows_graphics: bool) {
    let is_mono = !before.allow_cga() || before.wants_hercules();
    // Disallow both cards, or the chip takes our read of the mode port as a request for one.
    driver.write(crff_for_emulation(EmulationMode::default(), is_mono).with_traps(false));
    let control = match driver.registers().misc_output().crtc_ports() {
        CrtcPorts::Color => cga::ModeControl::LOCATION,
        CrtcPorts::Mono => hercules::ModeControl::LOCATION,
    };
    let control = cga::ModeControl::from_bits(driver.read_uncached(control));
    // R9 to R11.
    let [last_line, cursor_start, cursor_end] =
        [9, 10, 11].map(|r| driver.read_uncached(Location::Mc6845(r)));

    let mode: &'static Mode = match (is_mono, control.graphics()) {
        (true, true) if allows_graphics => &ega::G720X348X2,
        (true, _) => &ega::TEXT_80X25_MONO,
        (false, true) if control.dots_640() => &ega::G640X200X2,
        (false, true) => &ega::G320X200X4,
        (false, false) if control.columns_80() => &ega::TEXT_80X25_200,
        (false, false) => &ega::TEXT_40X25_200,
    };
    driver.write(crff_for_ega(before).with_traps(false));
    if driver.state.emulated_mode != Some(mode) {
        switch_to(driver, mode);
    }
    if mode.is_text() {
        set_cell(driver, last_line, cursor_start, cursor_end);
    }
    limit_memory(driver, is_mono);
    driver.write(line400_for(driver, is_mono));
    acknowledge_traps(driver);
    driver.write(crff_for_emulation(before, is_mono));
    driver.state.cache = CacheStatus::Emulating;
}

/// Changes the mode, but keeps the running program's memory, start address and cursor position.
fn switch_to(driver: &mut Driver<'_>, mode: &'static Mode) {
    let addresses = [0x0C, 0x0D, 0x0E, 0x0F].map(Location::Crtc);
    let before = addresses.map(|location| driver.read_uncached(location));
    // This should not fail: CRFF allows only cards whose text mode the monitor can show, and their
    // graphics modes have the same rates. If it does fail, the picture stays unchanged.
    if driver.program(mode).is_ok() {
        driver.write_mode_font(mode);
        for (location, value) in addresses.into_iter().zip(before) {
            driver.write_at(location, value);
        }
        driver.set_screen(true);
        driver.state.emulated_mode = Some(mode);
    }
}

/// Converts the 6845's cell height and cursor shape (R9 to R11). The EGA's cursor end is exclusive,
/// and the EGA has no bit to hide the cursor, so a hidden cursor starts below the cell.
fn set_cell(driver: &mut Driver<'_>, last_line: u8, start: u8, end: u8) {
    let last_line = mc6845::MaximumScanLine::from_bits(last_line).last_line();
    let (start, end) = (mc6845::CursorStart::from_bits(start), mc6845::CursorEnd::from_bits(end));
    let first = if start.mode() == CursorMode::Hidden { Bits::MAX } else { start.line() };
    let after = if first != Bits::MAX && end.line() < last_line { end.line().get() + 1 } else { 0 };
    driver.write_if_changed(cr::MaximumScanLine::default().with_last_line(last_line));
    driver.write_if_changed(cr::CursorStart::default().with_line(first));
    driver.write_if_changed(cr::CursorEnd::default().with_line(Bits::low(after)));
}
