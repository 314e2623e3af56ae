//! Questions on setup mode, traps, write protection and switches.

use super::{Answer, Outcome, Untested, probe::Probe};
use chips_vga::{
    board::Slot,
    bus::{Bus, Port},
    regs::{
        Location, Register, cr,
        ega::c435::{EmulationMode, Tags0},
        general::{ClockSelect, InputStatus0, MiscOutput},
        setup::{GlobalId, SetupControl},
        sr,
        xr::{TrapEnable, TrapStatus, WriteProtect},
    },
};

/// What port 104h holds in setup mode.
const ID: u8 = 0xA5;
/// The system board's setup register, and the bit of its VGA.
const BOARD_SETUP: Port = Port(0x94);
const VIDEO_SETUP: u8 = 0x20;
/// System control port B, and the bit that keeps a card from causing an NMI.
const SYSTEM_CONTROL: Port = Port(0x61);
const CHANNEL_CHECK_OFF: u8 = 0x08;
const CONTROL_BITS: u8 = 0x0F;

/// Whether the chip is in setup mode while `port` holds `value`.
fn enters_setup(probe: &mut Probe<'_, '_>, port: Location, value: u8, usual: u8) -> bool {
    probe.rig.write(port, value);
    let id = probe.rig.read(GlobalId::LOCATION);
    probe.rig.write(port, usual);
    id == ID
}

pub fn setup_on_high(probe: &mut Probe<'_, '_>) -> Outcome {
    if probe.rig.card.board().slot != Slot::MicroChannel {
        return Err(Untested("it needs a Micro Channel PC"));
    }
    let (port, usual) = (Location::Direct(BOARD_SETUP), probe.rig.bus().in8(BOARD_SETUP));
    match enters_setup(probe, port, usual ^ VIDEO_SETUP, usual) {
        true => Ok(Answer::yes_if(usual & VIDEO_SETUP == 0)),
        false => Err(Untested::NO_CONTROL),
    }
}

pub fn setup_needs_enable(probe: &mut Probe<'_, '_>) -> Outcome {
    if probe.rig.card.board().slot != Slot::Isa {
        return Err(Untested("it needs an ISA card"));
    }
    // As BIOSes write them: setup alone, setup and enable, and enable alone.
    match [0x16, 0x1E].map(|value| enters_setup(probe, SetupControl::LOCATION, value, 0x0E)) {
        [alone, true] => Ok(Answer::yes_if(!alone)),
        _ => Err(Untested::NO_CONTROL),
    }
}

pub fn traps_on_writes_only(probe: &mut Probe<'_, '_>) -> Outcome {
    let control = probe.rig.bus().in8(SYSTEM_CONTROL) & CONTROL_BITS;
    probe.rig.bus().out8(SYSTEM_CONTROL, control | CHANNEL_CHECK_OFF);
    let accesses: [fn(&mut Probe<'_, '_>); 2] = [
        |probe| _ = probe.rig.read(Location::MiscOutput),
        |probe| probe.rig.write(sr::MapMask::LOCATION, 0x0F),
    ];
    let sprung = accesses.map(|access| {
        probe.rig.write(TrapStatus::LOCATION, u8::MAX);
        probe.change(|_| TrapEnable::default().with_vga_ports(true));
        access(probe);
        let sprung = probe.read::<TrapStatus>().vga_ports();
        probe.undo();
        probe.rig.write(TrapStatus::LOCATION, u8::MAX);
        sprung
    });
    probe.rig.bus().out8(SYSTEM_CONTROL, control);
    match sprung {
        [by_read, true] => Ok(Answer::yes_if(!by_read)),
        _ => Err(Untested::NO_CONTROL),
    }
}

pub fn tags_reversed(probe: &mut Probe<'_, '_>) -> Outcome {
    // Traps stay off, so the tag causes no NMI.
    probe.change(|_| EmulationMode::default().with_mc6845_registers(true));
    let before = probe.rig.read(Location::Mc6845(0));
    // A read clears the tags.
    probe.read::<Tags0>();
    probe.rig.write(Location::Mc6845(0), before);
    Ok(Answer::of(probe.read::<Tags0>().bits(), 0x01, 0x80))
}

pub fn protect_bit_writable(probe: &mut Probe<'_, '_>) -> Outcome {
    let before: cr::VerticalSyncEnd = probe.read();
    probe.change(|_| WriteProtect::default().with_vertical_timing(true));
    probe.rig.write_register(before.with_protect(!before.protect()));
    Ok(Answer::yes_if(probe.read::<cr::VerticalSyncEnd>().protect() != before.protect()))
}

pub fn no_monitor_switches(probe: &mut Probe<'_, '_>) -> Outcome {
    if probe.rig.card.board().monitor.is_analog() {
        return Err(Untested("it needs a TTL monitor"));
    }
    // Each clock select shows one switch. The sequencer rests meanwhile, for less than a line.
    probe.change(|reset: sr::Reset| reset.with_no_sync_reset(false));
    let selects =
        [ClockSelect::Clock0, ClockSelect::Clock1, ClockSelect::Clock2, ClockSelect::Clock3];
    let [first, others @ ..] = selects.map(|select| {
        probe.change(|misc: MiscOutput| misc.with_clock(select));
        probe.read::<InputStatus0>().sense()
    });
    probe.undo();
    Ok(Answer::yes_if(others.iter().all(|level| *level == first)))
}
