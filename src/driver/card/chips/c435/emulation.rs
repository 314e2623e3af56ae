//! The 82C435's emulations, in which the processor turns a program's 6845 settings into an EGA mode.
//!
//! The 6845's timings are not carried over: the mode port chooses one of the EGA's own modes, so
//! no program can drive the monitor outside its range.

use super::{load, read_indexes, read_pointers, take_tags};
use crate::{
    card::{
        Driver, Emulation, Error,
        chips::Emulating,
        driver::Shadow,
        emulation::{COLOR_SELECT, TEXT_MODE_CONTROL},
    },
    mode::{Mode, ega},
    regs::{
        Bits, Location, Register, cga, cr,
        ega::{
            CrtcModeControl, MemoryMode,
            c435::{EmulationMode, Line400},
        },
        hercules,
        mc6845::{self, CursorMode},
    },
};

/// R0 to R11 as the BIOS of each card leaves them for 80 columns.
const CGA_6845: [u8; 12] = [0x71, 0x50, 0x5A, 0x0A, 0x1F, 0x06, 0x19, 0x1C, 0x02, 0x07, 0x06, 0x07];
const MDA_6845: [u8; 12] = [0x61, 0x50, 0x52, 0x0F, 0x19, 0x06, 0x19, 0x19, 0x02, 0x0D, 0x0B, 0x0C];

pub(super) fn enter(driver: &mut Driver<'_>, emulation: Emulation) -> Result<(), Error> {
    if emulation == Emulation::Ega {
        return Err(Emulating::REFUSAL);
    }
    let is_mono = emulation != Emulation::Cga;
    driver.set_mode(if is_mono { &ega::TEXT_80X25_MONO } else { &ega::TEXT_80X25_200 })?;
    // A multisync monitor lets programs for both cards take turns.
    let allowed = EmulationMode::default()
        .with_allow_cga(driver.state.check(&ega::TEXT_80X25_200).is_ok())
        .with_allow_hercules(driver.state.check(&ega::TEXT_80X25_MONO).is_ok());
    let quiet = emulating(allowed, is_mono).with_traps(false);
    limit_memory(driver, is_mono);
    driver.write(lines(driver, is_mono));
    // In an emulation the mode port chooses the clock, so the rates are off until it is written.
    driver.without_interrupts(|driver| {
        driver.write(quiet);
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
    driver.state.emulated = None;
    take_tags(driver);
    driver.write(quiet.with_traps(true));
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

/// CRFF while a program runs: its writes reach the 6845 registers alone, and are trapped.
fn emulating(allowed: EmulationMode, is_mono: bool) -> EmulationMode {
    as_ega(allowed)
        .with_emulating(true)
        .with_cga_palette(!is_mono)
        .with_crtc_registers(false)
        .with_mc6845_registers(true)
}

/// CRFF for an EGA that listens for the programs of older cards.
fn as_ega(allowed: EmulationMode) -> EmulationMode {
    EmulationMode::default()
        .with_allow_cga(allowed.allow_cga())
        .with_allow_hercules(allowed.allow_hercules())
        .with_traps(true)
        .with_crtc_registers(true)
}

/// CRF9, with the border of a CGA from its colour select register.
fn lines(driver: &Driver<'_>, is_mono: bool) -> Line400 {
    driver.cached::<Line400>().with_border_from_ar11(is_mono)
}

pub(super) fn service(driver: &mut Driver<'_>) -> bool {
    let (sequencer, index) = read_indexes(driver);
    let (timing, tags) = take_tags(driver);
    let before = EmulationMode::from_bits(driver.read_uncached(EmulationMode::LOCATION));
    let trapped = before.traps() && timing.bits() | tags.bits() != 0;

    if trapped && before.emulating() && tags.ega_register() {
        become_ega(driver, before);
    } else if trapped && (before.emulating() || tags.mode_control()) {
        follow_program(driver, before, sequencer.allows_graphics());
    }
    driver.bus.out8(driver.crtc_port(), index);
    trapped
}

/// Lets an EGA program go on from the write that was trapped.
fn become_ega(driver: &mut Driver<'_>, before: EmulationMode) {
    driver.write(as_ega(before).with_traps(false));
    driver.write(lines(driver, true));
    let pointers = read_pointers(driver);
    load(driver);
    driver.update(|r: MemoryMode| r.with_extended_memory(true));
    driver.update(|r: CrtcModeControl| r.with_wrap_at_bit15(true));
    driver.write_pointers(&pointers);
    driver.state.emulated = None;
    take_tags(driver);
    driver.write(as_ega(before));
}

fn follow_program(driver: &mut Driver<'_>, before: EmulationMode, allows_graphics: bool) {
    let is_mono = if before.allow_cga() { before.wants_hercules() } else { true };
    // With neither card allowed, reading the mode port does not count as asking for that card.
    driver.write(emulating(EmulationMode::default(), is_mono).with_traps(false));
    let at_3d8 = driver.registers().misc & 1 != 0;
    let control = if at_3d8 { cga::ModeControl::LOCATION } else { hercules::ModeControl::LOCATION };
    let control = cga::ModeControl::from_bits(driver.read_uncached(control));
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
    driver.write(as_ega(before).with_traps(false));
    if driver.state.emulated != Some(mode) {
        switch_to(driver, mode);
    }
    if mode.is_text() {
        set_cell(driver, last_line, cursor_start, cursor_end);
    }
    limit_memory(driver, is_mono);
    driver.write(lines(driver, is_mono));
    take_tags(driver);
    driver.write(emulating(before, is_mono));
    driver.state.shadow = Shadow::Emulating;
}

/// Sets a mode under a running program: its memory, start address and cursor position stay.
fn switch_to(driver: &mut Driver<'_>, mode: &'static Mode) {
    let addresses = [0x0C, 0x0D, 0x0E, 0x0F].map(Location::Crtc);
    let before = addresses.map(|location| driver.read_uncached(location));
    // CRFF allows only the cards whose text the monitor can show, and their graphics have the
    // same rates. Were it otherwise, the picture would stay as it is.
    if driver.program(mode).is_ok() {
        driver.write_mode_font(mode);
        addresses
            .into_iter()
            .zip(before)
            .for_each(|(location, value)| driver.write_at(location, value));
        driver.set_screen(true);
        driver.state.emulated = Some(mode);
    }
}

/// Carries R9 to R11 over. An EGA's cursor ends before its last line, and has no bit to hide it.
fn set_cell(driver: &mut Driver<'_>, last_line: u8, start: u8, end: u8) {
    let last_line = mc6845::MaximumScanLine::from_bits(last_line).last_line();
    let (start, end) = (mc6845::CursorStart::from_bits(start), mc6845::CursorEnd::from_bits(end));
    let first = if start.mode() == CursorMode::Hidden { Bits::MAX } else { start.line() };
    let after = if end.line() < last_line { end.line().get() + 1 } else { 0 };
    driver.write_if_changed(cr::MaximumScanLine::default().with_last_line(last_line));
    driver.write_if_changed(cr::CursorStart::default().with_line(first));
    driver.write_if_changed(cr::CursorEnd::default().with_line(Bits::low(if first == Bits::MAX {
        0
    } else {
        after
    })));
}
