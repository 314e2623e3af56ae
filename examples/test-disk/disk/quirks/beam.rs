//! Questions that Input Status 1 answers by when its bits change.
//!
//! Where a question needs another clock or timing, sync is off meanwhile.

use super::{
    Answer, Outcome, Untested,
    probe::{FRAME, Probe},
};
use crate::disk::refresh::{self, Refresh};
use chips_vga::{
    Chip,
    bus::{Bus, Port},
    regs::{
        Bits, Location, cr,
        general::{ClockSelect, FeatureControl, InputStatus1, MiscOutput},
        sr,
        xr::{self, c453, c457},
    },
};

/// No level of display enable lasts for this many reads, in the raster below.
const MAX_READS: u32 = 50_000;
/// A raster with lines that even a slow PC can time at 75 MHz, and few of them: CR00 to CR07,
/// CR09, CR10, CR12, CR15 and CR16.
const SLOW_RASTER: [(u8, u8); 13] = [
    (0x00, 0xFB),
    (0x01, 0x7F),
    (0x02, 0x80),
    (0x03, 0x9E),
    (0x04, 0xC0),
    (0x05, 0x88),
    (0x06, 0x7E),
    (0x07, 0x10),
    (0x09, 0x40),
    (0x10, 0x60),
    (0x12, SLOW_LINES as u8 - 1),
    (0x15, 0x40),
    (0x16, 0x7E),
];
const SLOW_LINES: u32 = 64;
const NO_BEAM: Untested = Untested("the beam does not show while sync is off");

pub fn display_enable_high(probe: &mut Probe<'_, '_>) -> Outcome {
    let in_retrace = probe.await_status(FRAME, InputStatus1::vertical_retrace);
    Ok(Answer::yes_if(!in_retrace.ok_or(Untested::NO_CONTROL)?.display_off()))
}

pub fn vsync_status_on_zero(probe: &mut Probe<'_, '_>) -> Outcome {
    let [on_zero, on_one] = [false, true].map(|bit| {
        probe.change(|r: xr::EmulationMode| r.with_status_vsync(bit));
        [false, true]
            .iter()
            .all(|level| probe.await_status(FRAME, |it| it.hercules_vsync() == *level).is_some())
    });
    Ok(Answer::of(u8::from(on_zero) << 4 | u8::from(on_one), 0x01, 0x10))
}

/// Stops sync, and sets the slow raster. Only a mode set starts sync again.
fn stop_sync(probe: &mut Probe<'_, '_>) -> Result<(), Untested> {
    if !probe.rig.may_stop_sync() {
        return Err(Untested("a flat panel or a TTL monitor must keep its sync"));
    }
    let (clocking, control) = (probe.read::<sr::ClockingMode>(), probe.read::<cr::ModeControl>());
    probe.rig.write_register(clocking.with_screen_off(true));
    probe.rig.write_register(control.with_sync_enabled(false));
    if probe.read::<cr::ModeControl>().sync_enabled() {
        return Err(Untested("sync cannot be turned off"));
    }
    probe.rig.write_register(cr::VerticalSyncEnd::from_bits(0x02).with_interrupt_disabled(true));
    SLOW_RASTER
        .into_iter()
        .for_each(|(index, value)| probe.rig.write(Location::Crtc(index), value));
    Ok(())
}

/// Runs `work` with the sequencer stopped, as a change of clock needs.
fn in_reset(probe: &mut Probe<'_, '_>, work: impl FnOnce(&mut Probe<'_, '_>)) {
    let running = sr::Reset::default().with_no_async_reset(true).with_no_sync_reset(true);
    probe.rig.write_register(running.with_no_sync_reset(false));
    work(probe);
    probe.rig.write_register(running);
}

/// The reads until display enable has gone through both levels, whichever of them means what.
fn period(bus: &mut dyn Bus, status: Port) -> Option<u32> {
    [true, false].into_iter().try_fold(0, |reads, level| {
        let arrives = |_: &u32| InputStatus1::from_bits(bus.in8(status)).display_off() == level;
        Some(reads + (1..MAX_READS).find(arrives)?)
    })
}

/// How many reads a line takes.
fn line_time(probe: &mut Probe<'_, '_>) -> Option<u32> {
    let status = probe.rig.status_port();
    let mut periods = [0; 7];
    for reads in &mut periods {
        *reads = period(probe.rig.bus().bus_mut(), status)?;
    }
    // The median, since the first is cut short and one may hold the end of the frame.
    periods.sort_unstable();
    Some(periods[periods.len() / 2])
}

/// The times of a line with the first clock select, before and after `switch`.
fn line_times(
    probe: &mut Probe<'_, '_>,
    switch: fn(&mut Probe<'_, '_>, bool),
) -> Result<[u32; 2], Untested> {
    // On any other board, the select outputs would fight the oscillators.
    let multiplexed = match probe.rig.chip() {
        Chip::C453 => probe.read::<c453::SequencerControl>().external_clock_select(),
        _ => probe.read::<c457::SequencerControl>().external_clock_select(),
    };
    if !multiplexed {
        return Err(Untested("the board has no clock multiplexer that is known"));
    }
    stop_sync(probe)?;
    let times = [false, true].map(|setting| {
        in_reset(probe, |probe| {
            probe.change(|r: MiscOutput| r.with_clock(ClockSelect::Clock0));
            if probe.rig.chip() == Chip::C453 {
                probe.change(|r: c453::SequencerControl| r.with_half_sequencer_clock(true));
            }
            switch(probe, setting);
        });
        line_time(probe)
    });
    in_reset(probe, |probe| probe.undo());
    match times {
        [Some(before), after] => Ok([before, after.unwrap_or(0)]),
        _ => Err(NO_BEAM),
    }
}

/// The second clock as a percentage of the first, or 0 if it stands still.
fn percentage([first, second]: [u32; 2]) -> u32 {
    (first * 100).checked_div(second).unwrap_or(0)
}

pub fn selects_float_high(probe: &mut Probe<'_, '_>) -> Outcome {
    let times = line_times(probe, |probe, floating| match probe.rig.chip() {
        Chip::C453 => {
            probe.change(|r: c453::SequencerControl| r.with_external_clock_select(!floating))
        }
        _ => probe.change(|r: c457::SequencerControl| r.with_external_clock_select(!floating)),
    });
    Ok(match percentage(times?) {
        92..=108 => Answer::No,
        120.. => Answer::Yes,
        other => Answer::Neither(other),
    })
}

pub fn clock_table_by_feature_control(probe: &mut Probe<'_, '_>) -> Outcome {
    // The 82C403's fifth clock is twice its first.
    let times = line_times(probe, |probe, set| {
        probe.change(|r: FeatureControl| r.with_outputs(Bits::low(set.into())));
    });
    match percentage(times?) {
        42..=58 => Ok(Answer::No),
        // A multiplexer of four has no fifth clock.
        0 | 170..=230 => Ok(Answer::Yes),
        92..=108 => Err(Untested("the multiplexer has no third select")),
        other => Ok(Answer::Neither(other)),
    }
}

/// The lines of display enable between two vertical blanks.
fn lines_in_field(probe: &mut Probe<'_, '_>) -> Option<u32> {
    let (line, status) = (line_time(probe)?, probe.rig.status_port());
    let bus = probe.rig.bus().bus_mut();
    let mut until_blank = || {
        let periods = (1..=4 * SLOW_LINES).map_while(|count| Some((count, period(bus, status)?)));
        periods.into_iter().find(|(_, reads)| *reads > 4 * line).map(|(count, _)| count)
    };
    until_blank().and_then(|_| until_blank())
}

pub fn interlace_counts_frames(probe: &mut Probe<'_, '_>) -> Outcome {
    stop_sync(probe)?;
    if lines_in_field(probe).ok_or(NO_BEAM)? != SLOW_LINES {
        return Err(Untested::NO_CONTROL);
    }
    probe.change(|_| c453::HalfLineCompare::from_bits(0x40));
    probe.change(|r: c453::VideoInterface| r.with_interlace(true));
    // Odd and even fields may differ by a line.
    Ok(match lines_in_field(probe).ok_or(NO_BEAM)? {
        lines if lines.abs_diff(SLOW_LINES) <= 1 => Answer::No,
        lines if lines.abs_diff(SLOW_LINES / 2) <= 1 => Answer::Yes,
        lines => Answer::Neither(lines),
    })
}

pub fn vertical_total_plus_one(probe: &mut Probe<'_, '_>) -> Outcome {
    let Refresh::Rate(rate) = refresh::measure(probe.rig, probe.pc) else {
        return Err(Untested::NO_CONTROL);
    };
    // Crystals are good to a tenth of a line in a frame.
    let mode = probe.planar;
    let lines = (mode.hsync().0 * 1000 + rate.0 / 2).checked_div(rate.0).unwrap_or(0);
    let registers = &mode.registers;
    let low = registers.get().map_or(0, cr::VerticalTotal::lines);
    let high = registers.get().is_some_and(cr::Overflow::total_bit8);
    let written = u32::from(u16::from_be_bytes([high.into(), low]));
    Ok(Answer::of(lines, written + 2, written + 1))
}
