//! IBM's EGA.

use super::{Emulating, Hooks, Saving, vga};
use crate::{
    Chip,
    board::Monitor,
    bus::{Address, Port},
    card::{
        Driver, Error,
        driver::Shadow,
        indexes::AttributeIndex,
        protocol::{COLOR_CRTC, MONO_CRTC},
        save::Pointers,
    },
    mode::{Mode, ega},
    regs::{Bits, Location, Register, ega as map, gr, sr},
    units::Kib,
};

pub(in crate::card) static HOOKS: Hooks = Hooks {
    attach,
    extensions: None,
    check: |_, _| Ok(()),
    unlock: set_positions,
    extend: |_, _, _| {},
    colors: |driver, palette, _| driver.translate_for_monitor(palette),
    text_modes: &TEXT_MODES,
};

pub(in crate::card) use vga::ACCESS;

pub(in crate::card) const SAVING: Saving = Saving {
    // Nothing can be read, and this driver leaves no access half done.
    read_pointers: |driver| Pointers {
        attribute: AttributeIndex::byte(0, !driver.state.blanked),
        ..Pointers::default()
    },
    load: |_| {},
    ..vga::SAVING
};

pub(in crate::card) const EMULATING: Emulating = Emulating::NONE;

/// 80x25 for each kind of TTL monitor.
pub(super) static TEXT_MODES: [Mode; 3] =
    [ega::TEXT_80X25, ega::TEXT_80X25_200, ega::TEXT_80X25_MONO];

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
    if super::by_graphics_index(driver.bus) != Chip::Ega {
        return Err(Error::WrongChip(Chip::Ega));
    }
    let port = [COLOR_CRTC, MONO_CRTC].into_iter().find(|port| has_start_address(driver, *port));
    let port = port.ok_or(Error::NoCard)?;
    driver.state.registers.misc = 0x22 | u8::from(port == COLOR_CRTC);
    read_switches(driver);
    // The old values are lost, so those of the BIOS's text mode take their place.
    let [enhanced, color, mono] = &TEXT_MODES;
    let text = match monitor(driver.state.board.switches) {
        Some(Monitor::COLOR) => color,
        Some(Monitor::MONO) => mono,
        _ => enhanced,
    };
    driver.state.registers = text.registers;
    driver.in_reset(|driver| driver.write(driver.cached::<map::MiscOutput>()));
    set_positions(driver);
    for location in [1, 3, 4, 5, 6, 8].map(Location::Graphics) {
        driver.write_at(location, driver.cached_at(location).unwrap_or(0));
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
pub(super) fn read_switches(driver: &mut Driver<'_>) {
    let misc = driver.cached::<map::MiscOutput>();
    driver.in_reset(|driver| {
        driver.state.board.switches = (0..4).fold(0, |switches, select| {
            driver.write_uncached(Location::MiscOutput, misc.bits() & !0x0C | select << 2);
            let status =
                map::InputStatus0::from_bits(driver.read_uncached(map::InputStatus0::LOCATION));
            switches << 1 | u8::from(status.switch())
        });
        driver.write(misc);
    });
}

/// Looks for the end of plane 2, and puts back the bytes that it tries. In a text mode that is the
/// only plane that DOSBox lets through.
fn measure_memory(driver: &mut Driver<'_>) -> Option<Kib> {
    driver.write(sr::MapMask::from_bits(1 << 2));
    driver.write(gr::ReadMapSelect::default().with_plane(Bits::low(2)));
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

/// Gives each half of the graphics controller its two planes.
pub(super) fn set_positions(driver: &mut Driver<'_>) {
    driver.write(map::Graphics1Position::from_bits(0));
    driver.write(map::Graphics2Position::from_bits(1));
}
