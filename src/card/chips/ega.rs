//! IBM's EGA and the 82C435.

use super::Hooks;
use crate::{
    Chip,
    board::Monitor,
    bus::{Address, Port},
    card::{
        Driver, Error, detect,
        driver::Shadow,
        protocol::{COLOR_CRTC, MONO_CRTC, SEQUENCER},
    },
    mode::{Mode, clock::Choice, ega},
    regs::{
        Bits, Location, Register, cr,
        ega::{self as map, c435},
        gr, sr,
    },
    units::{Hertz, Kib},
};

pub(super) static HOOKS: Hooks = Hooks {
    attach,
    load: |driver| {
        if driver.chip() == Chip::C435 {
            load_435(driver)
        }
    },
    check: |_, _| Ok(()),
    unlock,
    extend,
    colors: |driver, palette, _| driver.translate_for_monitor(palette),
    text_modes: &[ega::TEXT_80X25, ega::TEXT_80X25_200, ega::TEXT_80X25_MONO],
};

/// CRF9 with nothing doubled or hidden: what the 82C435's BIOS keeps there.
pub(in crate::card) const PLAIN_LINES: c435::Line400 = c435::Line400::from_bits(0xBC);

/// The monitor that a setting of the four switches stands for.
pub(in crate::card) fn monitor(switches: u8) -> Option<Monitor> {
    match switches {
        3 | 9 => Some(Monitor::ENHANCED),
        0..=2 | 6..=8 => Some(Monitor::COLOR),
        4 | 5 | 10 | 11 => Some(Monitor::MONO),
        _ => None,
    }
}

fn attach(driver: &mut Driver<'_>) -> Result<(), Error> {
    let chip = driver.chip();
    if detect::by_graphics_index(driver.bus) != chip {
        return Err(Error::WrongChip(chip));
    }
    if chip == Chip::C435 {
        load_435(driver);
        // In an emulation, these writes would be trapped.
        let emulation = driver.get::<c435::EmulationMode>();
        driver.set(emulation.with_traps(false));
        read_switches(driver);
        take_tags(driver);
        driver.set(emulation);
        return Ok(());
    }

    let port = [COLOR_CRTC, MONO_CRTC].into_iter().find(|port| has_start_address(driver, *port));
    let port = port.ok_or(Error::NoCard)?;
    driver.state.registers = ega::TEXT_80X25.registers;
    driver.state.registers.misc = 0x22 | u8::from(port == COLOR_CRTC);
    read_switches(driver);
    // The old values are lost, so those of the BIOS's text mode take their place.
    let text = match monitor(driver.state.board.switches) {
        Some(Monitor::COLOR) => &ega::TEXT_80X25_200,
        Some(Monitor::MONO) => &ega::TEXT_80X25_MONO,
        _ => &ega::TEXT_80X25,
    };
    driver.state.registers = text.registers;
    driver.in_reset(|driver| driver.put(driver.get::<map::MiscOutput>()));
    unlock(driver);
    for location in [1, 3, 4, 5, 6, 8].map(Location::Graphics) {
        driver.put_at(location, driver.get_at(location).unwrap_or(0));
    }
    driver.state.shadow = Shadow::Unreadable;
    // Some clones of the CGA get this far, but they have nothing at A0000h.
    driver.state.memory = driver.with_planes(measure_memory).ok_or(Error::NoCard)?;
    Ok(())
}

/// Whether CR0D, one of the few registers that IBM's EGA reads back, answers at this port.
fn has_start_address(driver: &mut Driver<'_>, port: Port) -> bool {
    driver.bus.out8(port, 0x0D);
    let before = driver.bus.in8(port.next());
    let holds = driver.echo(port.next(), before ^ 0x55) == before ^ 0x55;
    driver.bus.out8(port.next(), before);
    holds
}

/// The clock select field also chooses which switch Input Status 0 shows.
fn read_switches(driver: &mut Driver<'_>) {
    let misc = driver.get::<map::MiscOutput>();
    driver.in_reset(|driver| {
        driver.state.board.switches = (0..4).fold(0, |switches, select| {
            driver.send(Location::MiscOutput, misc.bits() & !0x0C | select << 2);
            let status = map::InputStatus0::from_bits(driver.fetch(map::InputStatus0::LOCATION));
            switches << 1 | u8::from(status.switch())
        });
        driver.put(misc);
    });
}

/// Looks for the end of plane 2, and puts back the bytes that it tries. In a text mode that is the
/// only plane that DOSBox lets through.
fn measure_memory(driver: &mut Driver<'_>) -> Option<Kib> {
    driver.put(sr::MapMask::from_bits(1 << 2));
    driver.put(gr::ReadMapSelect::default().with_plane(Bits::low(2)));
    let mut is_separate = |offset| {
        let places = [Address::GRAPHICS.offset(offset), Address::GRAPHICS];
        let before = places.map(|at| driver.bus.read8(at));
        let marks = [0xA5, 0x5A];
        places.iter().zip(marks).for_each(|(at, mark)| driver.bus.write8(*at, mark));
        let after = places.map(|at| driver.bus.read8(at));
        places.iter().zip(before).for_each(|(at, byte)| driver.bus.write8(*at, byte));
        after == marks
    };
    let sizes = [(0x2000, Kib(64)), (0x4000, Kib(128)), (0x8000, Kib(256))];
    sizes.into_iter().take_while(|(offset, _)| is_separate(*offset)).last().map(|(_, size)| size)
}

/// Notes in the copy whether the CRT controller answers at its colour ports.
fn note_crtc_ports(driver: &mut Driver<'_>, is_color: bool) {
    driver.state.registers.misc = driver.state.registers.misc & !1 | u8::from(is_color);
}

/// Finds the 82C435's CRT controller by the echo of its index, which this moves.
fn probe_435_crtc(driver: &mut Driver<'_>) {
    let is_color = driver.echo(COLOR_CRTC, 0x0E) == 0xCE;
    note_crtc_ports(driver, is_color);
}

/// Finds the 82C435's CRT controller and moves no index. Returns what the sequencer's index port
/// reads, whose high bits show the ports and the Hercules switch, and the CRT controller's index.
pub(in crate::card) fn read_435_indexes(driver: &mut Driver<'_>) -> (u8, u8) {
    let sequencer = driver.bus.in8(SEQUENCER);
    note_crtc_ports(driver, sequencer & 0x20 != 0);
    let crtc = driver.bus.in8(driver.crtc_port());
    // Bit 5 tells of an extended index. Without it, the high bits are not the index's.
    (sequencer, if crtc & 0x20 != 0 { crtc } else { crtc & 0x1F })
}

/// Reads the 82C435's registers into the copy. Four of them hide behind others until CRF9 asks.
pub(in crate::card) fn load_435(driver: &mut Driver<'_>) {
    probe_435_crtc(driver);
    let emulation = c435::EmulationMode::from_bits(driver.load_at(c435::EmulationMode::LOCATION));
    let emulation = emulation.with_wants_hercules(false);
    let lines = c435::Line400::from_bits(driver.load_at(c435::Line400::LOCATION));
    let control = map::CrtcModeControl::from_bits(driver.load_at(map::CrtcModeControl::LOCATION));
    let in_effect = if control.extensions() { lines } else { PLAIN_LINES };
    let quiet = if control.extensions() { emulation } else { c435::EmulationMode::default() };

    driver.put(quiet.with_traps(false).with_crtc_registers(true).with_mc6845_registers(false));
    driver.put(in_effect.with_normal_reads(true));
    driver.put(control.with_extensions(true));
    driver.load_banks();
    driver.put(in_effect.with_normal_reads(false));
    let feature_control = driver.fetch(c435::FeatureControlReadback::LOCATION);
    driver.state.feature_control = feature_control & 3;
    driver.state.registers.misc = driver.fetch(c435::MiscOutputReadback::LOCATION);
    driver.load_at(cr::VerticalSyncStart::LOCATION);
    driver.load_at(map::VerticalSyncEnd::LOCATION);

    driver.put(control);
    driver.put(lines);
    let emulating = control.extensions() && emulation.emulating();
    if emulating {
        take_tags(driver);
    }
    driver.put(emulation);
    driver.state.shadow = if emulating { Shadow::Emulating } else { Shadow::Valid };
}

/// Reads the two tag registers, which clears them and so acknowledges a trap.
pub(in crate::card) fn take_tags(driver: &mut Driver<'_>) -> (c435::Tags0, c435::Tags1) {
    let first = c435::Tags0::from_bits(driver.fetch(c435::Tags0::LOCATION));
    (first, c435::Tags1::from_bits(driver.fetch(c435::Tags1::LOCATION)))
}

fn unlock(driver: &mut Driver<'_>) {
    if driver.chip() == Chip::C435 {
        // Writing Miscellaneous Output to settle the ports could itself be trapped.
        probe_435_crtc(driver);
        driver.put(c435::EmulationMode::default().with_crtc_registers(true));
    }
    driver.put(map::Graphics1Position::from_bits(0));
    driver.put(map::Graphics2Position::from_bits(1));
}

/// Leaves in the copy what the 82C435 needs beyond the mode's table; the mode set writes it.
fn extend(driver: &mut Driver<'_>, mode: &Mode, clock: Choice) {
    if driver.chip() == Chip::C435 {
        let cell = mode.registers.get::<cr::MaximumScanLine>().unwrap_or_default();
        driver.put(PLAIN_LINES.with_double_rows(cell.double_scan()));
        let registers = &mut driver.state.registers;
        registers.modify(|r: cr::MaximumScanLine| r.with_double_scan(false));
        registers.modify(|r: map::CrtcModeControl| r.with_extensions(true));
        registers.modify(|r: map::ClockingMode| r.with_slow_cpu(clock.clock > Hertz(20_000_000)));
    }
}
