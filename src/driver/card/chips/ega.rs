//! IBM's EGA.

use super::{Emulating, Hooks, Saving, vga};
use crate::{
    Chip,
    board::{Monitor, Signal},
    bus::{Address, Bus, Port},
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

pub(in crate::driver::card) static HOOKS: Hooks = Hooks {
    attach,
    find_out: find_monitor,
    extensions: None,
    check: |_, _| Ok(()),
    unlock: set_positions,
    feature_outputs: |_, clock| clock.feature,
    extend: |_, _, _| {},
    colors: |driver, palette, _| driver.translate_for_monitor(palette),
    try_out: |_, _| {},
    text_modes: &TEXT_MODES,
};

pub(in crate::driver::card) use vga::ACCESS;

pub(in crate::driver::card) const SAVING: Saving = Saving {
    // Nothing can be read, and this driver leaves no access half done.
    read_pointers: |driver| Pointers {
        attribute: AttributeIndex::byte(0, !driver.state.blanked),
        ..Pointers::default()
    },
    answers: |driver| {
        let port = driver.crtc_port();
        has_cursor_location(driver.bus, port)
    },
    load: |_| {},
    read_latches: |driver| driver.read_latches_through_memory().unwrap_or_default(),
    ..vga::SAVING
};

pub(in crate::driver::card) const EMULATING: Emulating = Emulating::NONE;

/// 80x25 for each kind of TTL monitor.
pub(super) static TEXT_MODES: [Mode; 3] =
    [ega::TEXT_80X25, ega::TEXT_80X25_200, ega::TEXT_80X25_MONO];

/// The CRT controller's registers that decide the rates, blanking and sync.
const TIMING: [u8; 14] = [0, 1, 2, 3, 4, 5, 6, 7, 0x10, 0x11, 0x12, 0x15, 0x16, 0x17];

/// The monitor that a setting of the four switches stands for. IBM defines none above 11.
pub(super) fn monitor(switches: u8) -> &'static Monitor {
    match switches {
        0..=2 | 6..=8 => &Monitor::COLOR,
        4 | 5 | 10 | 11 => &Monitor::MONO,
        _ => &Monitor::ENHANCED,
    }
}

pub(super) fn find_monitor(driver: &mut Driver<'_>) {
    driver.state.board.monitor = *monitor(driver.state.board.switches);
}

fn attach(driver: &mut Driver<'_>) -> Result<(), Error> {
    if super::without_setup_mode(driver.bus) != Chip::Ega {
        return Err(Error::WrongChip(Chip::Ega));
    }
    let port = find_crtc(driver.bus).ok_or(Error::NoCard)?;
    driver.state.registers.misc = 0x22 | u8::from(port == COLOR_CRTC);
    // Reading the switches overwrites Miscellaneous Output, whose old value cannot be read. So the card
    // gets the BIOS's text mode in its place, with the timing that goes with that mode's clock.
    driver.without_interrupts(|driver| {
        driver.in_reset(|driver| {
            driver.state.board.switches = read_switches_in_reset(driver);
            driver.state.registers = text_mode_of_bios(driver).registers;
            driver.write(driver.cached::<map::MiscOutput>());
            driver.write(driver.cached::<map::ClockingMode>());
        });
        for location in TIMING.map(Location::Crtc) {
            driver.write_at(location, driver.cached_at(location).unwrap_or(0));
        }
    });
    set_positions(driver);
    for location in [1, 3, 4, 5, 6, 8].map(Location::Graphics) {
        driver.write_at(location, driver.cached_at(location).unwrap_or(0));
    }
    driver.state.shadow = Shadow::Unreadable;
    // Some clones of the CGA get this far, but they have nothing at A0000h.
    driver.state.memory = driver.with_planes(measure_memory).ok_or(Error::NoCard)?;
    Ok(())
}

fn text_mode_of_bios(driver: &Driver<'_>) -> &'static Mode {
    let (state, [enhanced, color, mono]) = (&driver.state, &TEXT_MODES);
    let attached =
        if state.monitor_is_named { &state.board.monitor } else { monitor(state.board.switches) };
    match attached.signal {
        Signal::TtlColor => color,
        Signal::TtlMono => mono,
        _ => enhanced,
    }
}

/// Whether CR0F, one of the few registers that IBM's EGA reads back, answers at this port.
fn has_cursor_location(bus: &mut dyn Bus, port: Port) -> bool {
    bus.out8(port, 0x0F);
    let before = bus.in8(port.next());
    bus.out8(port.next(), before ^ 0x55);
    let holds = bus.in8(port.next()) == before ^ 0x55;
    bus.out8(port.next(), before);
    holds
}

/// Where the CRT controller answers.
pub(in crate::driver::card) fn find_crtc(bus: &mut dyn Bus) -> Option<Port> {
    [COLOR_CRTC, MONO_CRTC].into_iter().find(|port| has_cursor_location(bus, *port))
}

/// Reads the four switches, and leaves the clock as it was.
pub(super) fn read_switches(driver: &mut Driver<'_>) -> u8 {
    let mut switches = 0;
    driver.in_reset(|driver| {
        switches = read_switches_in_reset(driver);
        driver.write(driver.cached::<map::MiscOutput>());
    });
    switches
}

/// The clock select field also chooses which switch Input Status 0 shows.
fn read_switches_in_reset(driver: &mut Driver<'_>) -> u8 {
    let misc = driver.registers().misc_output();
    (0..4).fold(0, |switches, select| {
        driver.write_uncached(Location::MiscOutput, misc.with_clock_number(select).bits());
        let status = driver.read_uncached(map::InputStatus0::LOCATION);
        switches << 1 | u8::from(map::InputStatus0::from_bits(status).switch())
    })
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
