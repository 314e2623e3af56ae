//! IBM's EGA. Most of its registers are write-only, so the cache is the only record of them.

use super::{Hooks, SaveHooks, vga};
use crate::{
    Chip,
    board::{Monitor, Signal},
    bus::{Address, Bus, Port},
    card::{
        Driver, Error, driver::CacheStatus, fonts::FONT_PLANE, protocol::AttributeIndex,
        save::Indexes,
    },
    driver::ports::{COLOR_CRTC, MONO_CRTC},
    mode::{Mode, ega},
    regs::{Bits, Location, Register, ega as map, gr, sr},
    units::Kib,
};

pub(in crate::driver::card) const HOOKS: Hooks = Hooks {
    attach,
    probe_board: find_monitor,
    unlock: set_positions,
    feature_outputs: |_, clock| clock.feature,
    colors: |driver, palette, _| driver.translate_for_monitor(palette),
    text_modes: &TEXT_MODES,
    check: |_, _| Ok(()),
    ..vga::HOOKS
};

pub(in crate::driver::card) use vga::{ACCESS, EMULATING};

pub(in crate::driver::card) const SAVING: SaveHooks = SaveHooks {
    // The indexes cannot be read, but this driver never leaves an access half done.
    read_indexes: |driver| Indexes {
        attribute: AttributeIndex::byte(0, !driver.state.blanked),
        ..Indexes::default()
    },
    is_present: |driver| {
        let port = driver.crtc_port();
        has_cursor_location(driver.bus, port)
    },
    load: |_| {},
    read_latches: |driver| driver.read_latches_through_memory().unwrap_or_default(),
    ..vga::SAVING
};

/// 80x25 for each kind of TTL monitor.
pub(super) static TEXT_MODES: [Mode; 3] =
    [ega::TEXT_80X25, ega::TEXT_80X25_200, ega::TEXT_80X25_MONO];

/// The CRT controller's registers that decide the rates, blanking and sync.
const TIMING: [u8; 14] = [0, 1, 2, 3, 4, 5, 6, 7, 0x10, 0x11, 0x12, 0x15, 0x16, 0x17];
/// The graphics controller's registers that `with_planes` sets. It skips a write that the cache
/// shows to be needless, so the card must match the cache first.
const MEMORY_ACCESS: [u8; 6] = [1, 3, 4, 5, 6, 8];

/// The monitor that a setting of the four DIP switches selects. IBM defines no setting above 11.
pub(in crate::driver::card) fn monitor(switches: u8) -> &'static Monitor {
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
    if super::identify_without_setup_mode(driver.bus) != Chip::Ega {
        return Err(Error::WrongChip(Chip::Ega));
    }
    let port = find_crtc(driver.bus).ok_or(Error::NoCard)?;
    /// Miscellaneous Output with `memory_enabled` and `usual_page` set, as in every standard mode.
    const ASSUMED_MISC_OUTPUT: u8 = 0x22;
    driver.state.registers.misc = ASSUMED_MISC_OUTPUT;
    driver.set_cached_crtc_ports(port == COLOR_CRTC);
    // Reading the switches overwrites Miscellaneous Output, whose old value cannot be read. The
    // card is therefore given the clock and timing of the text mode that its BIOS would set.
    driver.without_interrupts(|driver| {
        driver.in_reset(|driver| {
            driver.state.board.switches = read_switches_in_reset(driver);
            driver.state.registers = text_mode_of_bios(driver).registers;
            driver.write(driver.cached::<map::MiscOutput>());
            driver.write(driver.cached::<map::ClockingMode>());
        });
        for &index in &TIMING {
            driver.write_from_cache(Location::Crtc(index));
        }
    });
    set_positions(driver);
    for &index in &MEMORY_ACCESS {
        driver.write_from_cache(Location::Graphics(index));
    }
    driver.state.cache = CacheStatus::Unreadable;
    // Some CGA clones pass the checks above, but have no memory at A0000h.
    driver.state.memory = driver.with_planes(measure_memory).ok_or(Error::NoCard)?;
    Ok(())
}

fn text_mode_of_bios(driver: &Driver<'_>) -> &'static Mode {
    let state = &driver.state;
    let [enhanced, color, mono] = &TEXT_MODES;
    let attached = if state.monitor_is_specified {
        &state.board.monitor
    } else {
        monitor(state.board.switches)
    };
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

/// The index port at which the CRT controller responds, if any.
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

/// Finds the memory size from where plane 2 wraps around, and restores the bytes that it tests.
/// Plane 2 is used because in a text mode DOSBox gives access to no other.
fn measure_memory(driver: &mut Driver<'_>) -> Option<Kib> {
    driver.write(sr::MapMask::from_bits(1 << FONT_PLANE));
    driver.write(gr::ReadMapSelect::default().with_plane(Bits::low(FONT_PLANE)));
    let mut size = None;
    for &(offset, size_if_separate) in &[(0x2000, Kib(64)), (0x4000, Kib(128)), (0x8000, Kib(256))]
    {
        if !holds_separate_bytes(driver.bus, Address::GRAPHICS, Address::GRAPHICS.offset(offset)) {
            break;
        }
        size = Some(size_if_separate);
    }
    size
}

/// Whether two addresses are different bytes of memory. Both keep their contents.
fn holds_separate_bytes(bus: &mut dyn Bus, low: Address, high: Address) -> bool {
    let (old_high, old_low) = (bus.read8(high), bus.read8(low));
    bus.write8(high, 0xA5);
    bus.write8(low, 0x5A);
    let read_back = (bus.read8(high), bus.read8(low));
    bus.write8(high, old_high);
    bus.write8(low, old_low);
    read_back == (0xA5, 0x5A)
}

/// Assigns two planes to each of the EGA's two graphics controller chips.
pub(super) fn set_positions(driver: &mut Driver<'_>) {
    driver.write(map::Graphics1Position::from_bits(0));
    driver.write(map::Graphics2Position::from_bits(1));
}
