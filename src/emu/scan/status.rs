//! What software sees of the beam: the two input status registers and the light pen.

use super::{beam::Sweep, color::pin, raster::Raster, row::Row, screen::Screen};
use crate::{
    board::Signal,
    emu::{
        blocks::{fields::bit, legacy::Emulation},
        circuit::Circuit,
        variant::quirk::Quirk,
    },
    units::Hertz,
};

/// The DAC level at which a terminated gun trips the monitor comparator.
const SENSE_THRESHOLD: u8 = 0x1F;

/// The line rate of 400-line modes on a TTL monitor, which only a multisync one takes.
const MULTISYNC_RATE: Hertz = Hertz(29_000);

// "Input Status Register 0 (ST00)".
const SENSE: u8 = 0x10;
const FEATURE_INPUTS: u8 = 0x60;
const INTERRUPT: u8 = 0x80;

// "Input Status Register 1 (ST01)". The monochrome cards' meanings are in brackets.
/// (Horizontal sync.)
const NOT_DISPLAYING: u8 = 0x01;
const PEN_LATCHED: u8 = 0x02;
const PEN_RELEASED: u8 = 0x04;
/// (Video.)
const VERTICAL_SYNC: u8 = 0x08;
const FEEDBACK: [u8; 2] = [0x10, 0x20];
const HERCULES_VSYNC: u8 = 0x80;

fn flag(bits: u8, set: bool) -> u8 {
    if set { bits } else { 0 }
}

pub fn status_0(screen: Screen<'_>, sweep: &Sweep) -> u8 {
    let (circuit, regs) = (screen.circuit, &screen.circuit.regs);
    let raster = Raster::new(circuit);
    let counter = sweep.counter_now(circuit, &raster);
    let sense = match ega_switches(circuit) {
        Some(switches) => bit(switches, 3 - regs.misc.clock_select()),
        None if regs.sequencer.screen_off() => {
            comparator(circuit, circuit.logic().blanking(regs).default_video)
        }
        None => comparator(circuit, screen.output_under(&raster, &counter)),
    };
    let fixed_rate = || !circuit.board.monitor.takes_hsync(MULTISYNC_RATE);
    flag(FEATURE_INPUTS, circuit.model.senses_multisync && fixed_rate())
        | flag(SENSE, sense)
        | flag(INTERRUPT, counter.interrupt)
}

/// The four switches that name a TTL monitor, or a chip's stand-ins for them. 82C451, "Video
/// Subsystem Chip Count": a VGA's board for such monitors has them too.
fn ega_switches(circuit: &Circuit) -> Option<u8> {
    let stand_ins = circuit.logic().virtual_switches(&circuit.regs);
    let on_board = circuit.is_ttl() && circuit.model.wirings.iter().any(|wiring| wiring.is_ttl());
    if stand_ins.is_some() || !on_board {
        return stand_ins;
    }
    Some(match circuit.board.monitor.signal {
        _ if circuit.has(Quirk::NoMonitorSwitches) => 0b1111,
        Signal::TtlMono | Signal::AnalogMono => 0b1011,
        Signal::TtlColor => 0b0111,
        Signal::TtlEnhanced | Signal::Analog => 0b1001,
    })
}

/// Whether every gun is below the threshold. With a TTL monitor the bit never changes.
fn comparator(circuit: &Circuit, output: u8) -> bool {
    let levels = circuit.dac.look_up(output).rgb().to_rgb6().channels();
    // A gun that the monitor does not terminate gives twice the voltage.
    let gains = if circuit.board.monitor.signal == Signal::Analog { [1; 3] } else { [2, 1, 2] };
    let low = levels.iter().zip(gains).all(|(level, gain)| level * gain < SENSE_THRESHOLD);
    low && !circuit.is_ttl()
}

pub fn status_1(screen: Screen<'_>, sweep: &Sweep) -> u8 {
    let (circuit, regs) = (screen.circuit, &screen.circuit.regs);
    let raster = Raster::new(circuit);
    let counter = sweep.counter_now(circuit, &raster);
    let beam = counter.beam(&raster.timing);
    let output = if beam.displaying { screen.output_under(&raster, &counter) } else { 0 };
    // "Color Plane Enable Register (AR12)".
    let [low, high] = match regs.attributes.status_mux() {
        0 => [pin::BLUE, pin::RED],
        1 => [pin::SECONDARY_GREEN, pin::SECONDARY_RED],
        2 => [pin::GREEN, pin::SECONDARY_BLUE],
        _ => [pin::P6, pin::P7],
    };
    let feedback = flag(FEEDBACK[0], bit(output, low)) | flag(FEEDBACK[1], bit(output, high));
    let (idle, hsync, vsync) = (!beam.displaying, beam.horizontal_sync, beam.vertical_sync);
    let video = bit(output, pin::MONO_VIDEO);
    let syncs = |across, down, hercules| {
        flag(NOT_DISPLAYING, across) | flag(VERTICAL_SYNC, down) | flag(HERCULES_VSYNC, hercules)
    };
    if !circuit.is_ega() {
        // "Emulation Mode Register (XR14)".
        let xr = &regs.extensions;
        let enable = idle != circuit.has(Quirk::DisplayEnableHigh);
        let across = if xr.status_shows_hsync() { hsync } else { enable };
        let down = if xr.status_shows_video() { video } else { vsync };
        let hercules = xr.status_shows_vsync() != circuit.has(Quirk::VsyncStatusOnZero);
        return feedback | syncs(across, down, hercules && vsync);
    }
    // 82C435, "Input Status Register I": an emulation shows the levels of the sync pins.
    let hsync_pin = hsync != regs.misc.hsync_negative();
    let vsync_pin = vsync != regs.misc.vsync_negative();
    let pen = &regs.light_pen;
    let ones = circuit.model.status_1_ones;
    let emulating = ones & !HERCULES_VSYNC | FEEDBACK[0] | FEEDBACK[1];
    let live = match circuit.emulation() {
        None => ones | feedback | syncs(idle, vsync, false),
        Some(Emulation::Cga) => emulating | syncs(idle, vsync_pin, true),
        Some(_) => emulating | syncs(hsync_pin, video, vsync_pin),
    };
    live | flag(PEN_LATCHED, pen.latched) | flag(PEN_RELEASED, !pen.pressed)
}

/// Latches the address under the beam, unless one is already held.
pub fn strobe_light_pen(circuit: &mut Circuit, sweep: &Sweep) {
    if circuit.regs.light_pen.latched {
        return;
    }
    let raster = Raster::new(circuit);
    let counter = sweep.counter_now(circuit, &raster);
    let row = Row::first(&raster, counter.start).down(&raster, counter.line);
    let counts = (counter.dot / raster.fetch_width()) >> raster.fetch.count_shift;
    let pen = &mut circuit.regs.light_pen;
    (pen.address, pen.latched) = (row.address.wrapping_add(counts.into()) as u16, true);
}

/// The address counter at the split or the end of the frame: "Light Pen Registers".
pub fn last_address(circuit: &Circuit) -> u16 {
    let raster = Raster::new(circuit);
    Row::at(&raster, raster.timing.size().height.min(raster.split - 1)).address as u16
}
