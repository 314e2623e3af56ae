//! The 82C435.

mod emulation;

use super::{Access, Emulating, Hooks, Saving, ega};
use crate::{
    Chip,
    bus::Bus,
    card::{
        Driver, Error,
        driver::{Shadow, extension_at},
        protocol::{ATTRIBUTE, COLOR_CRTC, GRAPHICS, MONO_CRTC, SEQUENCER},
        save::Pointers,
    },
    mode::{Mode, clock::Choice},
    regs::{
        Location, Register, cr,
        ega::{self as map, c435},
    },
};

pub(in crate::driver::card) static HOOKS: Hooks = Hooks {
    attach,
    find_out: ega::find_monitor,
    extensions: None,
    check: |_, _| Ok(()),
    unlock,
    feature_outputs: |_, clock| clock.feature,
    extend,
    colors: |driver, palette, _| driver.translate_for_monitor(palette),
    try_out: |_, _| {},
    text_modes: &ega::TEXT_MODES,
};

pub(in crate::driver::card) const ACCESS: Access = Access {
    read: |driver, location, hidden| match location {
        Location::Mc6845(..0x0C) => at_6845(driver, |driver| driver.read_uncached(location)),
        Location::Crtc(0x0E..=0x11) => {
            let lines = driver.cached::<c435::Line400>().with_normal_reads(!hidden);
            driver.with(lines, |driver| driver.read_uncached(location))
        }
        _ => driver.read_uncached(location),
    },
    write: |driver, location, value| match location {
        Location::Mc6845(..0x0C) => {
            at_6845(driver, |driver| driver.write_uncached(location, value))
        }
        _ => driver.write_at(location, value),
    },
};

pub(in crate::driver::card) const SAVING: Saving = Saving {
    read_pointers,
    answers: |driver| answers(driver.bus),
    load,
    read_latches: |driver| {
        use c435::{Latch0, Latch1, Latch2, Latch3};
        [Latch0::LOCATION, Latch1::LOCATION, Latch2::LOCATION, Latch3::LOCATION]
            .map(|latch| driver.read_uncached(latch))
    },
    guards: &[(c435::EmulationMode::LOCATION, PLAIN_EGA.bits())],
    write_guard_index: |driver, pointers| driver.bus.out8(driver.crtc_port(), pointers.crtc),
    learn_clocks: |_| {},
    write_extensions: |driver, saved| {
        driver.write(c435::Line400::from_bits(extension_at(saved, c435::Line400::LOCATION)));
    },
};

pub(in crate::driver::card) const EMULATING: Emulating =
    Emulating { enter: emulation::enter, service_trap: emulation::service };

/// CRF9 with nothing doubled or hidden: what the chip's BIOS keeps there.
const PLAIN_LINES: c435::Line400 = c435::Line400::from_bits(0xBC);
/// CRFF with no emulation and no traps.
const PLAIN_EGA: c435::EmulationMode = c435::EmulationMode::from_bits(0).with_crtc_registers(true);

bitfield::bitfield! {
    /// What the sequencer's index port reads.
    #[derive(Clone, Copy)]
    struct SequencerIndex(u8);
    index, _: 2, 0;
    /// Bit 0 of Miscellaneous Output.
    color_ports, _: 5;
    /// Bit 0 of the Hercules configuration switch.
    allows_graphics, _: 6;
}

bitfield::bitfield! {
    /// What the CRT controller's index port reads.
    struct CrtcIndex(u8);
    standard, _: 4, 0;
    /// The whole byte is an extended index. Without this, the high bits are not the index's.
    extended, _: 5;
}

bitfield::bitfield! {
    /// What the graphics controller's index port reads.
    struct GraphicsIndex(u8);
    standard, _: 3, 0;
    /// As in [`CrtcIndex`].
    extended, _: 4;
    ones, _: 7, 5;
}

impl Driver<'_> {
    /// Whether CRF9 shows each line twice.
    pub(in crate::driver::card) fn doubles_rows(&self) -> bool {
        self.cached::<c435::Line400>().double_rows() && self.chip().is_ega()
    }

    /// Whether a write to CR00 to CR0B also reaches the 6845, and raises an NMI. Phoenix's BIOS
    /// leaves CRFF so while it listens for a CGA's programs.
    pub(in crate::driver::card) fn traps_crtc_writes(&self) -> bool {
        let emulation = self.cached::<c435::EmulationMode>();
        emulation.traps()
            && emulation.mc6845_registers()
            && emulation.crtc_registers()
            && self.chip().is_ega()
    }

    #[cold]
    #[inline(never)]
    pub(in crate::driver::card) fn write_untrapped(&mut self, location: Location, value: u8) {
        let listening = self.cached::<c435::EmulationMode>();
        let deaf = listening.with_traps(false).with_mc6845_registers(false);
        self.write_uncached(c435::EmulationMode::LOCATION, deaf.bits());
        self.write_uncached(location, value);
        self.write_uncached(c435::EmulationMode::LOCATION, listening.bits());
    }
}

/// Whether the chip is there. This writes only the CRT controller's index, which is never trapped,
/// and not even that on a VGA.
pub(super) fn answers(bus: &mut dyn Bus) -> bool {
    if GraphicsIndex(bus.in8(GRAPHICS)).ones() != 0b111 {
        return false;
    }
    let port =
        if SequencerIndex(bus.in8(SEQUENCER)).color_ports() { COLOR_CRTC } else { MONO_CRTC };
    [(0xCE, 0xEE), (0x0E, 0xCE)].into_iter().all(|(index, echo)| {
        bus.out8(port, index);
        bus.in8(port) == echo
    })
}

fn attach(driver: &mut Driver<'_>) -> Result<(), Error> {
    if !answers(driver.bus) {
        return Err(Error::WrongChip(Chip::C435));
    }
    load(driver);
    // In an emulation, these writes would be trapped.
    let emulation = driver.cached::<c435::EmulationMode>();
    driver.write_if_changed(emulation.with_traps(false));
    driver.state.board.switches = ega::read_switches(driver);
    take_tags(driver);
    driver.write_if_changed(emulation);
    Ok(())
}

/// Notes in the copy whether the CRT controller answers at its colour ports.
fn note_crtc_ports(driver: &mut Driver<'_>, is_color: bool) {
    driver.state.registers.misc = driver.state.registers.misc & !1 | u8::from(is_color);
}

/// Finds the CRT controller by the echo of its index, which this moves.
fn probe_crtc(driver: &mut Driver<'_>) {
    let is_color = driver.echo(COLOR_CRTC, 0x0E) == 0xCE;
    note_crtc_ports(driver, is_color);
}

/// Finds the CRT controller and moves no index. Returns what the sequencer's index port reads, and
/// the CRT controller's index.
fn read_indexes(driver: &mut Driver<'_>) -> (SequencerIndex, u8) {
    let sequencer = SequencerIndex(driver.bus.in8(SEQUENCER));
    note_crtc_ports(driver, sequencer.color_ports());
    let crtc = CrtcIndex(driver.bus.in8(driver.crtc_port()));
    (sequencer, if crtc.extended() { crtc.0 } else { crtc.standard() })
}

fn read_pointers(driver: &mut Driver<'_>) -> Pointers {
    let (sequencer, crtc) = read_indexes(driver);
    let graphics = GraphicsIndex(driver.bus.in8(GRAPHICS));
    let flip_flop = driver.bus.in8(ATTRIBUTE) >> 7;
    driver.status();
    Pointers {
        sequencer: sequencer.index(),
        crtc,
        graphics: if graphics.extended() { graphics.0 } else { graphics.standard() },
        attribute: driver.read_attribute_index(),
        flip_flop,
        ..Pointers::default()
    }
}

/// Reads the registers into the copy. Four of them hide behind others until CRF9 asks.
fn load(driver: &mut Driver<'_>) {
    probe_crtc(driver);
    let emulation =
        c435::EmulationMode::from_bits(driver.read_into_cache(c435::EmulationMode::LOCATION));
    let emulation = emulation.with_wants_hercules(false);
    let lines = c435::Line400::from_bits(driver.read_into_cache(c435::Line400::LOCATION));
    let control =
        map::CrtcModeControl::from_bits(driver.read_into_cache(map::CrtcModeControl::LOCATION));
    let in_effect = if control.extensions() { lines } else { PLAIN_LINES };
    let quiet = if control.extensions() { emulation } else { c435::EmulationMode::default() };

    driver.write(quiet.with_traps(false).with_crtc_registers(true).with_mc6845_registers(false));
    driver.write(in_effect.with_normal_reads(true));
    driver.write(control.with_extensions(true));
    driver.load_banks();
    driver.write(in_effect.with_normal_reads(false));
    let feature_control = driver.read_uncached(c435::FeatureControlReadback::LOCATION);
    driver.state.feature_control = feature_control & 3;
    driver.state.registers.misc = driver.read_uncached(c435::MiscOutputReadback::LOCATION);
    driver.read_into_cache(cr::VerticalSyncStart::LOCATION);
    driver.read_into_cache(map::VerticalSyncEnd::LOCATION);

    driver.write(control);
    driver.write(lines);
    let emulating = control.extensions() && emulation.emulating();
    if emulating {
        take_tags(driver);
    }
    driver.write(emulation);
    driver.state.shadow = if emulating { Shadow::Emulating } else { Shadow::Valid };
}

/// Reads the two tag registers, which clears them and so acknowledges a trap.
fn take_tags(driver: &mut Driver<'_>) -> (c435::Tags0, c435::Tags1) {
    let first = c435::Tags0::from_bits(driver.read_uncached(c435::Tags0::LOCATION));
    (first, c435::Tags1::from_bits(driver.read_uncached(c435::Tags1::LOCATION)))
}

/// Runs `work` with the 6845's registers in the place of the CRT controller's.
fn at_6845<T>(driver: &mut Driver<'_>, work: impl FnOnce(&mut Driver<'_>) -> T) -> T {
    let emulation = driver.cached::<c435::EmulationMode>();
    driver.with(emulation.with_crtc_registers(false).with_mc6845_registers(true), work)
}

fn unlock(driver: &mut Driver<'_>) {
    // Writing Miscellaneous Output to settle the ports could itself be trapped.
    probe_crtc(driver);
    driver.write(PLAIN_EGA);
    ega::set_positions(driver);
}

/// Leaves in the copy what the chip needs beyond the mode's table; the mode set writes it.
fn extend(driver: &mut Driver<'_>, mode: &Mode, clock: Choice) {
    let cell = mode.registers.get::<cr::MaximumScanLine>().unwrap_or_default();
    driver.write(PLAIN_LINES.with_double_rows(cell.double_scan()));
    let slow_cpu = clock.clock > driver.chip().full_speed_limit(driver.state.board.memory_speed);
    let registers = &mut driver.state.registers;
    registers.modify(|r: cr::MaximumScanLine| r.with_double_scan(false));
    registers.modify(|r: map::CrtcModeControl| r.with_extensions(true));
    registers.modify(|r: map::ClockingMode| r.with_slow_cpu(slow_cpu));
}
