//! Measures what the datasheets leave open about a board's clocks and the 82C453's interlace, as
//! the driver does. Sync is off meanwhile, so the monitor never sees a wrong rate. Time is counted
//! in reads of Input Status 1.

use crate::{
    card::{self, Settings},
    layout::{Family, directory, record, registers, setup},
    machine::{Far, Pc},
    mode::Mode,
    ports::*,
};

/// The most status reads to wait for a line. The vertical counter may have to wrap first.
const LINE_TIMEOUT: u32 = 100_000;
const TIMED_LINES: u8 = 8;
/// The result of [`time`] if the selected clock does not run.
pub const NO_CLOCK: u32 = u32::MAX;
/// A pause of more lines than this is vertical blanking. A slow bus may miss a few lines in a row.
const SHORTEST_BLANKING: u32 = 6;
/// More lines than the vertical counter can count.
const MAX_LINES: u16 = 2048;
/// Marks the scratch register as holding a [`half_correction`], which is then in bit 0.
const MEASURED: u8 = 0xA4;

/// Counts the reads until the visible part of a line next ends. It is 0 if no clock runs.
fn finish_line(pc: impl Pc) -> u32 {
    let (port, mut was_shown) = (COLOR_CRTC + from_crtc::STATUS, false);
    for reads in 1..LINE_TIMEOUT {
        let shown = pc.input(port) & status::DISPLAY_OFF == 0;
        if was_shown && !shown {
            return reads;
        }
        was_shown = shown;
    }
    0
}

/// Loads the probe at this ROM offset, with `flip` XORed into its Feature Control. Returns the
/// reads that [`TIMED_LINES`] lines take, or [`NO_CLOCK`].
pub fn time(pc: impl Pc, probe: u16, flip: u8) -> u32 {
    let settings = Settings {
        registers: Far::rom(probe),
        extensions: probe + registers::LEN + 1,
        feature_control: pc.rom_byte(probe + registers::LEN) ^ flip,
        keep_palette: true,
    };
    let flags = pc.disable_interrupts();
    card::load(pc, &settings);
    let mut total = NO_CLOCK;
    if finish_line(pc) != 0 {
        // Time one more line and drop the longest, which may include vertical blanking.
        let (mut sum, mut longest) = (0, 0);
        for _ in 0..=TIMED_LINES {
            let reads = finish_line(pc);
            (sum, longest) = (sum + reads, reads.max(longest));
        }
        total = sum - longest;
    }
    pc.restore_interrupts(flags);
    total
}

/// Discards the [`half_correction`] at power-on, since a reset does not clear the scratch register.
pub fn forget(pc: impl Pc) {
    if pc.family() == Family::C453 {
        card::write_extension(pc, pc.directory(directory::SCRATCH_REGISTER), 0);
    }
}

/// Feature Control bit 0 selects between the two halves of a clock multiplexer. This is 1 if the
/// bit has the opposite sense from the ROM's tables, 0 if not, and above 1 if it is not yet
/// measured.
pub fn half_correction(pc: impl Pc) -> u8 {
    card::open_extensions(pc);
    card::read_extension(pc, pc.directory(directory::SCRATCH_REGISTER)) ^ MEASURED
}

/// Measures the [`half_correction`], if the mode needs it and it is not yet known. A wrong guess
/// would give text a line rate of 83 kHz.
#[inline(never)]
pub fn measure_halves(pc: impl Pc, mode: Mode) {
    let feature_control = pc.rom_byte(mode.chip_values(pc));
    if feature_control & setup::SELECTS_HALF == 0 || half_correction(pc) <= 1 {
        return;
    }
    let probe = pc.directory(directory::CLOCK_PROBE);
    let (assumed, other) = (time(pc, probe, 0), time(pc, probe, 1));
    let swapped = other != NO_CLOCK && (assumed == NO_CLOCK || other > assumed + assumed / 8);
    card::write_extension(
        pc,
        pc.directory(directory::SCRATCH_REGISTER),
        MEASURED | u8::from(swapped),
    );
}

/// In an interlaced mode, measures whether the vertical registers count a field or a frame, doubles
/// them if it is a frame, and then turns sync on.
#[inline(never)]
pub fn finish_interlace(pc: impl Pc, mode: Mode) {
    let half_field = u16::from(mode.get(pc, record::HALF_FIELD));
    if half_field == 0 {
        return;
    }
    let flags = pc.disable_interrupts();
    finish_line(pc);
    let pause = finish_line(pc).min(finish_line(pc)) * SHORTEST_BLANKING;
    let mut lines = 0;
    // The first round finds the top of a field.
    for _ in 0..2 {
        lines = 1;
        while lines < MAX_LINES && (1..=pause).contains(&finish_line(pc)) {
            lines += 1;
        }
    }
    pc.restore_interrupts(flags);
    // A slow bus misses some lines, so only a count of almost exactly half a field is trusted.
    let doubled = if lines.abs_diff(half_field) <= 2 { cr::DOUBLE_VERTICAL } else { 0 };
    card::write_crtc(
        pc,
        cr::MODE,
        mode.register(pc, registers::CRTC, cr::MODE) | cr::SYNC_ON | doubled,
    );
}
