//! Computes the registers through which software observes the display: Input Status 0 (monitor
//! sense), Input Status 1 (retrace) and the light pen address.

use super::{beam::Timebase, color::pin, raster::Raster, row::Row, screen::Screen};
use crate::{
    board::Signal,
    emu::{
        blocks::{fields::bit, legacy::Emulation},
        state::CardState,
        variant::quirk::Quirk,
    },
    units::Hertz,
};

/// The DAC level at which a terminated colour output trips the monitor sense comparator.
const SENSE_THRESHOLD: u8 = 0x1F;

/// A line rate that tells TTL monitors apart: only a multisync one accepts it.
const MULTISYNC_RATE: Hertz = Hertz(29_000);

// The bits of Input Status 0. Datasheet: "Input Status Register 0 (ST00)".
const SENSE: u8 = 0x10;
const FEATURE_INPUTS: u8 = 0x60;
const INTERRUPT: u8 = 0x80;

// The bits of Input Status 1. Datasheet: "Input Status Register 1 (ST01)".
/// On the monochrome cards, this bit is horizontal sync.
const NOT_DISPLAYING: u8 = 0x01;
const PEN_LATCHED: u8 = 0x02;
const PEN_RELEASED: u8 = 0x04;
/// On the monochrome cards, this bit is the video signal.
const VERTICAL_SYNC: u8 = 0x08;
/// These show two of the attribute controller's outputs, for diagnostics.
const FEEDBACK: [u8; 2] = [0x10, 0x20];
const HERCULES_VSYNC: u8 = 0x80;

fn flag(bits: u8, set: bool) -> u8 {
    if set { bits } else { 0 }
}

pub fn status_0(screen: Screen<'_>, timebase: &Timebase) -> u8 {
    let (state, regs) = (screen.state, &screen.state.regs);
    let raster = Raster::new(state);
    let counter = timebase.counter_now(state, &raster);
    let sense = match ega_switches(state) {
        // The clock select chooses the switch: select 0 reads bit 3.
        Some(switches) => bit(switches, 3 - regs.misc.clock_select()),
        None if regs.sequencer.screen_off() => {
            comparator(state, state.logic().blanking(regs).default_video)
        }
        None => comparator(state, screen.output_under(&raster, &counter)),
    };
    let fixed_rate = || !state.board.monitor.takes_hsync(MULTISYNC_RATE);
    flag(FEATURE_INPUTS, state.model.senses_multisync && fixed_rate())
        | flag(SENSE, sense)
        | flag(INTERRUPT, counter.interrupt)
}

/// The four DIP switches that identify a TTL monitor, or the register bits that replace them.
/// A VGA board for TTL monitors has the switches too. 82C451 datasheet: "Video Subsystem Chip
/// Count".
fn ega_switches(state: &CardState) -> Option<u8> {
    let from_register = state.logic().switches_from_register(&state.regs);
    let on_board = state.is_ttl() && state.model.wirings.iter().any(|wiring| wiring.is_ttl());
    if from_register.is_some() || !on_board {
        return from_register;
    }
    // The settings of IBM's EGA for its Monochrome, Color and Enhanced Color Displays.
    Some(match state.board.monitor.signal {
        _ if state.has(Quirk::NoMonitorSwitches) => 0b1111,
        Signal::TtlMono | Signal::AnalogMono => 0b1011,
        Signal::TtlColor => 0b0111,
        Signal::TtlEnhanced | Signal::Analog => 0b1001,
    })
}

/// The monitor sense bit: whether red, green and blue are all below the threshold. With a TTL
/// monitor it is always 0.
fn comparator(state: &CardState, output: u8) -> bool {
    let levels = state.dac.look_up(output).rgb().to_rgb6().channels();
    // An output that the monitor does not terminate has twice the voltage. A monochrome monitor
    // terminates only green.
    let gains = if state.board.monitor.signal == Signal::Analog { [1; 3] } else { [2, 1, 2] };
    let low = levels.iter().zip(gains).all(|(level, gain)| level * gain < SENSE_THRESHOLD);
    low && !state.is_ttl()
}

pub fn status_1(screen: Screen<'_>, timebase: &Timebase) -> u8 {
    let (state, regs) = (screen.state, &screen.state.regs);
    let raster = Raster::new(state);
    let counter = timebase.counter_now(state, &raster);
    let beam = counter.beam(&raster.timing);
    let output = if beam.displaying { screen.output_under(&raster, &counter) } else { 0 };
    // AR12 chooses the two outputs that the feedback bits show. Datasheet: "Color Plane Enable
    // Register (AR12)".
    let [low, high] = match regs.attributes.status_mux() {
        0 => [pin::BLUE, pin::RED],
        1 => [pin::SECONDARY_GREEN, pin::SECONDARY_RED],
        2 => [pin::GREEN, pin::SECONDARY_BLUE],
        _ => [pin::P6, pin::P7],
    };
    let feedback = flag(FEEDBACK[0], bit(output, low)) | flag(FEEDBACK[1], bit(output, high));
    let (not_displaying, hsync, vsync) =
        (!beam.displaying, beam.horizontal_sync, beam.vertical_sync);
    let video = bit(output, pin::MONO_VIDEO);
    let syncs = |bit_0, bit_3, bit_7| {
        flag(NOT_DISPLAYING, bit_0) | flag(VERTICAL_SYNC, bit_3) | flag(HERCULES_VSYNC, bit_7)
    };
    if !state.is_ega() {
        // XR14 chooses what bits 0, 3 and 7 show. Datasheet: "Emulation Mode Register (XR14)".
        let xr = &regs.extensions;
        let blanking_level = not_displaying != state.has(Quirk::DisplayEnableHigh);
        let bit_0 = if xr.status_shows_hsync() { hsync } else { blanking_level };
        let bit_3 = if xr.status_shows_video() { video } else { vsync };
        let bit_7 = xr.status_shows_vsync() != state.has(Quirk::VsyncStatusOnZero);
        return feedback | syncs(bit_0, bit_3, bit_7 && vsync);
    }
    // CGA and Hercules emulation show the levels of the sync pins. 82C435 datasheet: "Input Status
    // Register I".
    let hsync_pin = hsync != regs.misc.hsync_negative();
    let vsync_pin = vsync != regs.misc.vsync_negative();
    let pen = &regs.light_pen;
    let always_set = state.model.status_1_ones;
    let always_set_when_emulating = always_set & !HERCULES_VSYNC | FEEDBACK[0] | FEEDBACK[1];
    let video_bits = match state.emulation() {
        None => always_set | feedback | syncs(not_displaying, vsync, false),
        Some(Emulation::Cga) => always_set_when_emulating | syncs(not_displaying, vsync_pin, true),
        Some(_) => always_set_when_emulating | syncs(hsync_pin, video, vsync_pin),
    };
    video_bits | flag(PEN_LATCHED, pen.latched) | flag(PEN_RELEASED, !pen.pressed)
}

/// Latches the address under the beam, unless an address is already latched.
pub fn strobe_light_pen(state: &mut CardState, timebase: &Timebase) {
    if state.regs.light_pen.latched {
        return;
    }
    let raster = Raster::new(state);
    let counter = timebase.counter_now(state, &raster);
    let row = Row::first(&raster, counter.start).down(&raster, counter.line);
    let addresses_into_row = (counter.dot / raster.fetch_width()) >> raster.fetch.count_shift;
    state.regs.light_pen.address = row.address.wrapping_add(addresses_into_row.into()) as u16;
    state.regs.light_pen.latched = true;
}

/// What a VGA's simulated light pen reads, which is the address counter at the split or the end of
/// the frame. Datasheet: "Light Pen Registers".
pub fn last_address(state: &CardState) -> u16 {
    let raster = Raster::new(state);
    Row::at(&raster, raster.timing.size().height.min(raster.split - 1)).address as u16
}
