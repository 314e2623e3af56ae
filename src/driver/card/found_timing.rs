//! What the timing that a card is found with says about its monitor and its clocks.
//!
//! A BIOS knows its board, so its timing is the best witness there is: many boards for TTL monitors
//! have no switches that software could read.

use crate::{
    board::{Clocks, Monitor},
    mode::{Family, Registers, registers::Raster},
    regs::general::ClockSelect,
    units::{Hertz, Millihertz},
};
use core::ops::RangeInclusive;

/// The lines in a frame of IBM's colour monitor, which has 262.
const TTL_200_LINES: RangeInclusive<u16> = 258..=266;
/// The same for the enhanced monitor, which has 366, and the monochrome one, which has 370.
const TTL_350_LINES: RangeInclusive<u16> = 362..=374;
/// No analogue mode is made for a lower refresh rate.
const LOWEST_REFRESH: Millihertz = Millihertz(45_000);
/// Nor for a lower line rate, unless it is meant for a television.
const LOWEST_LINE_RATE: Hertz = Hertz(30_000);

/// The kind of timing that the registers of a VGA hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FoundTiming {
    /// None: the registers are as power-on left them, or a mode set was cut short.
    Unset,
    /// One that a plain VGA monitor takes, with the VGA's two clocks.
    Vga,
    /// Another that makes sense with those two clocks.
    Tweaked,
    /// One that gives this TTL monitor its rates, with the clock that such boards have at its select.
    Ttl { monitor: &'static Monitor, clock: Hertz },
    /// One with as many lines as a TTL monitor has, on some other clock.
    OtherTtl,
    /// One that needs a clock which a plain VGA lacks.
    SuperVga,
}

impl FoundTiming {
    pub(super) fn of(registers: &Registers) -> Self {
        if !is_a_mode(registers) {
            return Self::Unset;
        }
        let (raster, misc) = (registers.raster(Family::Vga, false), registers.misc_output());
        let (vga_clock, ttl_clock) = match misc.clock() {
            ClockSelect::Clock0 => (Some(Clocks::VGA_25_MHZ), Clocks::EGA_14_MHZ),
            ClockSelect::Clock1 => (Some(Clocks::VGA_28_MHZ), Clocks::EGA_16_MHZ),
            // The 82C451's BIOS has 132 columns for TTL monitors there.
            _ => (None, Clocks::VGA_28_MHZ),
        };
        let vga_clock = vga_clock.unwrap_or_default();
        let (hsync, vsync) = raster.rates(vga_clock);
        let is_television = Monitor::COLOR.takes_hsync(hsync);
        let ttl_monitors = [&Monitor::COLOR, &Monitor::ENHANCED, &Monitor::MONO];
        if takes(&Monitor::VGA, &raster, vga_clock) {
            Self::Vga
        } else if let Some(monitor) = ttl_monitors.iter().find(|it| takes(it, &raster, ttl_clock)) {
            Self::Ttl { monitor, clock: ttl_clock }
        } else if TTL_350_LINES.contains(&raster.total_lines)
            || TTL_200_LINES.contains(&raster.total_lines) && !is_television
        {
            Self::OtherTtl
        } else if vsync >= LOWEST_REFRESH && (hsync >= LOWEST_LINE_RATE || is_television) {
            Self::Tweaked
        } else if is_running(registers) {
            Self::SuperVga
        } else {
            Self::Unset
        }
    }
}

/// Whether the registers let sync pulses out.
pub(super) fn is_running(registers: &Registers) -> bool {
    let reset = registers.reset();
    reset.no_async_reset() && reset.no_sync_reset() && registers.crtc_mode().sync_enabled()
}

fn takes(monitor: &Monitor, raster: &Raster, clock: Hertz) -> bool {
    let (hsync, vsync) = raster.rates(clock);
    monitor.takes_hsync(hsync) && monitor.takes_vsync(vsync)
}

/// Whether, in both directions, the picture fills most of the scan and blanking and sync follow
/// it. About one set of random values in 100,000 passes.
fn is_a_mode(registers: &Registers) -> bool {
    let is_ordered = |last_shown: u16, blank_start: u16, sync_start: u16, total: u16| {
        let after_picture = last_shown..total;
        5 * last_shown >= 3 * total
            && after_picture.contains(&blank_start)
            && after_picture.contains(&sync_start)
    };
    let (raster, vertical) =
        (registers.raster(Family::Vga, false), registers.vertical(Family::Vga));
    let blank_start = registers.horizontal_blank_start().character().into();
    let sync_start = registers.horizontal_sync_start().character().into();
    is_ordered(raster.characters - 1, blank_start, sync_start, raster.total_characters)
        && is_ordered(
            vertical.display_end,
            registers.vertical_blank_line(),
            vertical.sync_start,
            vertical.total + 2,
        )
}
