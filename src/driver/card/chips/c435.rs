//! The 82C435, an EGA whose registers can be read back. Its own registers are CRF7 to CRFF.

mod emulation;

use super::{AccessHooks, EmulationHooks, Hooks, SaveHooks, ega};
use crate::{
    Chip,
    bus::Bus,
    card::{
        CardState, Driver, Error,
        driver::{CacheStatus, extension_at},
        save::Indexes,
    },
    driver::ports::{ATTRIBUTE, COLOR_CRTC, GRAPHICS, MONO_CRTC, SEQUENCER},
    mode::{Mode, clock::Choice},
    regs::{
        Location, Register, cr,
        ega::{self as map, c435},
    },
};

pub(in crate::driver::card) const HOOKS: Hooks =
    Hooks { attach, unlock, set_extensions, ..ega::HOOKS };

pub(in crate::driver::card) const ACCESS: AccessHooks = AccessHooks {
    read: |driver, location, hidden| match location {
        Location::Mc6845(..0x0C) => {
            with_6845_registers(driver, |driver| driver.read_uncached(location))
        }
        Location::Crtc(0x0E..=0x11) => {
            let crf9 = driver.cached::<c435::Line400>().with_normal_reads(!hidden);
            driver.with_register(crf9, |driver| driver.read_uncached(location))
        }
        _ => driver.read_uncached(location),
    },
    write: |driver, location, value| match location {
        Location::Mc6845(..0x0C) => {
            with_6845_registers(driver, |driver| driver.write_uncached(location, value))
        }
        _ => driver.write_at(location, value),
    },
};

pub(in crate::driver::card) const SAVING: SaveHooks = SaveHooks {
    read_indexes,
    is_present: |driver| is_present(driver.bus),
    load,
    read_latches: |driver| {
        use c435::{Latch0, Latch1, Latch2, Latch3};
        [Latch0::LOCATION, Latch1::LOCATION, Latch2::LOCATION, Latch3::LOCATION]
            .map(|latch| driver.read_uncached(latch))
    },
    protections: &[(c435::EmulationMode::LOCATION, PLAIN_EGA.bits())],
    restore_last_index: |driver, indexes| driver.bus.out8(driver.crtc_port(), indexes.crtc),
    learn_clocks: |_| {},
    write_extensions: |driver, saved| {
        driver.write(c435::Line400::from_bits(extension_at(saved, c435::Line400::LOCATION)));
    },
};

pub(in crate::driver::card) const EMULATING: EmulationHooks =
    EmulationHooks { enter: emulation::enter, service_trap: emulation::service };

/// The BIOS's value of CRF9: no lines doubled and no registers hidden.
const DEFAULT_LINE400: c435::Line400 = c435::Line400::from_bits(0xBC);
/// Two values for the CRT controller's index, each with what it reads back as. Bits 7 and 6 always
/// read as ones, and bit 5 shows whether they were written as ones.
const CRTC_INDEX_ECHOES: [(u8, u8); 2] = [(0xCE, 0xEE), (0x0E, 0xCE)];
/// CRFF with no emulation and no traps.
const PLAIN_EGA: c435::EmulationMode = c435::EmulationMode::from_bits(0).with_crtc_registers(true);

bitfield::bitfield! {
    /// The value read from the sequencer's index port.
    #[derive(Clone, Copy)]
    struct SequencerIndex(u8);
    index, _: 2, 0;
    /// Bit 0 of Miscellaneous Output.
    color_ports, _: 5;
    /// Bit 0 of the Hercules configuration switch.
    allows_graphics, _: 6;
}

bitfield::bitfield! {
    /// The value read from the CRT controller's index port.
    struct CrtcIndex(u8);
    standard, _: 4, 0;
    /// If set, the whole byte is an extended index. If clear, only `standard` is the index.
    extended, _: 5;
}

bitfield::bitfield! {
    /// The value read from the graphics controller's index port.
    struct GraphicsIndex(u8);
    standard, _: 3, 0;
    /// As in [`CrtcIndex`].
    extended, _: 4;
    /// These bits always read as ones.
    ones, _: 7, 5;
}

impl CardState {
    /// Whether CRF9 shows each line twice.
    pub(in crate::driver::card) fn doubles_rows(&self) -> bool {
        self.cached::<c435::Line400>().double_rows() && self.chip().is_ega()
    }

    /// Whether a write to CR00 to CR0B also reaches the emulated 6845 and raises an NMI. Phoenix's
    /// BIOS leaves CRFF set this way, to detect CGA programs.
    pub(in crate::driver::card) fn traps_crtc_writes(&self) -> bool {
        let emulation = self.cached::<c435::EmulationMode>();
        emulation.traps()
            && emulation.mc6845_registers()
            && emulation.crtc_registers()
            && self.chip().is_ega()
    }
}

impl Driver<'_> {
    /// Writes a CRT controller register with traps turned off.
    #[cold]
    #[inline(never)]
    pub(in crate::driver::card) fn write_untrapped(&mut self, location: Location, value: u8) {
        let trapping = self.cached::<c435::EmulationMode>();
        let untrapped = trapping.with_traps(false).with_mc6845_registers(false);
        self.write_uncached(c435::EmulationMode::LOCATION, untrapped.bits());
        self.write_uncached(location, value);
        self.write_uncached(c435::EmulationMode::LOCATION, trapping.bits());
    }
}

/// Whether the chip is present. The only write is to the CRT controller's index, which is never
/// trapped. On a VGA, nothing is written.
pub(super) fn is_present(bus: &mut dyn Bus) -> bool {
    if GraphicsIndex(bus.in8(GRAPHICS)).ones() != 0b111 {
        return false;
    }
    let port =
        if SequencerIndex(bus.in8(SEQUENCER)).color_ports() { COLOR_CRTC } else { MONO_CRTC };
    CRTC_INDEX_ECHOES.into_iter().all(|(index, echo)| {
        bus.out8(port, index);
        bus.in8(port) == echo
    })
}

fn attach(driver: &mut Driver<'_>) -> Result<(), Error> {
    if !is_present(driver.bus) {
        return Err(Error::WrongChip(Chip::C435));
    }
    load(driver);
    // While the chip emulates an older card, the writes that read the switches would be trapped.
    let emulation = driver.cached::<c435::EmulationMode>();
    driver.write_if_changed(emulation.with_traps(false));
    driver.state.board.switches = ega::read_switches(driver);
    acknowledge_traps(driver);
    driver.write_if_changed(emulation);
    Ok(())
}

/// Finds the CRT controller's ports by writing its index and reading it back.
fn probe_crtc(driver: &mut Driver<'_>) {
    let [_, (index, echo)] = CRTC_INDEX_ECHOES;
    driver.bus.out8(COLOR_CRTC, index);
    let is_color = driver.bus.in8(COLOR_CRTC) == echo;
    driver.set_cached_crtc_ports(is_color);
}

/// Finds the CRT controller's ports without changing any index. Returns the value of the
/// sequencer's index port, and the CRT controller's index.
fn locate_crtc(driver: &mut Driver<'_>) -> (SequencerIndex, u8) {
    let sequencer = SequencerIndex(driver.bus.in8(SEQUENCER));
    driver.set_cached_crtc_ports(sequencer.color_ports());
    let crtc = CrtcIndex(driver.bus.in8(driver.crtc_port()));
    (sequencer, if crtc.extended() { crtc.0 } else { crtc.standard() })
}

fn read_indexes(driver: &mut Driver<'_>) -> Indexes {
    let (sequencer, crtc) = locate_crtc(driver);
    let graphics = GraphicsIndex(driver.bus.in8(GRAPHICS));
    let flip_flop = driver.bus.in8(ATTRIBUTE) >> 7; // this chip shows it in bit 7
    driver.status();
    Indexes {
        sequencer: sequencer.index(),
        crtc,
        graphics: if graphics.extended() { graphics.0 } else { graphics.standard() },
        attribute: driver.read_attribute_index(),
        flip_flop,
        ..Indexes::default()
    }
}

/// Reads the registers into the cache. Four of them share indexes with others, and are readable
/// only while CRF9's `normal_reads` is clear.
fn load(driver: &mut Driver<'_>) {
    probe_crtc(driver);
    let emulation =
        c435::EmulationMode::from_bits(driver.read_into_cache(c435::EmulationMode::LOCATION));
    let emulation = emulation.with_wants_hercules(false);
    let crf9 = c435::Line400::from_bits(driver.read_into_cache(c435::Line400::LOCATION));
    let control =
        map::CrtcModeControl::from_bits(driver.read_into_cache(map::CrtcModeControl::LOCATION));
    // CRF9 and CRFF act only while CR17 enables them. Enabling them must not change the picture.
    let active_crf9 = if control.extensions() { crf9 } else { DEFAULT_LINE400 };
    let active_crff = if control.extensions() { emulation } else { c435::EmulationMode::default() };

    driver.write(
        active_crff.with_traps(false).with_crtc_registers(true).with_mc6845_registers(false),
    );
    driver.write(active_crf9.with_normal_reads(true));
    driver.write(control.with_extensions(true));
    driver.load_banks();
    driver.write(active_crf9.with_normal_reads(false));
    let feature_control = driver.read_uncached(c435::FeatureControlReadback::LOCATION);
    driver.state.feature_control = feature_control & 0b11;
    driver.state.registers.misc = driver.read_uncached(c435::MiscOutputReadback::LOCATION);
    driver.read_into_cache(cr::VerticalSyncStart::LOCATION);
    driver.read_into_cache(map::VerticalSyncEnd::LOCATION);

    driver.write(control);
    driver.write(crf9);
    let emulating = control.extensions() && emulation.emulating();
    if emulating {
        acknowledge_traps(driver);
    }
    driver.write(emulation);
    driver.state.cache = if emulating { CacheStatus::Emulating } else { CacheStatus::Valid };
}

/// Reads the two tag registers, which record the trapped writes. Reading also clears them.
fn acknowledge_traps(driver: &mut Driver<'_>) -> (c435::Tags0, c435::Tags1) {
    let first = c435::Tags0::from_bits(driver.read_uncached(c435::Tags0::LOCATION));
    (first, c435::Tags1::from_bits(driver.read_uncached(c435::Tags1::LOCATION)))
}

/// Runs `work` with the emulated 6845's registers mapped in place of the CRT controller's.
fn with_6845_registers<T>(driver: &mut Driver<'_>, work: impl FnOnce(&mut Driver<'_>) -> T) -> T {
    let emulation = driver.cached::<c435::EmulationMode>();
    driver.with_register(emulation.with_crtc_registers(false).with_mc6845_registers(true), work)
}

fn unlock(driver: &mut Driver<'_>) {
    // The ports are probed, because a write to Miscellaneous Output to set them could be trapped.
    probe_crtc(driver);
    driver.write(PLAIN_EGA);
    ega::set_positions(driver);
}

/// Adjusts the cached registers for this chip. The mode set writes them afterwards.
fn set_extensions(driver: &mut Driver<'_>, mode: &Mode, clock: Choice) {
    let cr09 = mode.registers.get::<cr::MaximumScanLine>().unwrap_or_default();
    driver.write(DEFAULT_LINE400.with_double_rows(cr09.double_scan()));
    let slow_cpu = clock.clock > driver.chip().full_speed_limit(driver.state.board.memory_speed);
    let registers = &mut driver.state.registers;
    registers.modify(|r: cr::MaximumScanLine| r.with_double_scan(false));
    registers.modify(|r: map::CrtcModeControl| r.with_extensions(true));
    registers.modify(|r: map::ClockingMode| r.with_slow_cpu(slow_cpu));
}
