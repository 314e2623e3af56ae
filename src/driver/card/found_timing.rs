//! Infers the monitor and the dot clocks from the timing that the card was found with.
//!
//! A BIOS knows its own board, so the timing that it left is the best evidence available. Many
//! boards for TTL monitors have no switches that software can read.

use crate::{
    board::{Clocks, Monitor},
    mode::{Family, Registers, registers::Raster},
    regs::general::ClockSelect,
    units::{Hertz, Millihertz},
};
use core::ops::RangeInclusive;

/// Total lines per frame that indicate IBM's colour monitor, which has 262.
const TTL_200_LINES: RangeInclusive<u16> = 258..=266;
/// Total lines that indicate the enhanced monitor (366) or the monochrome monitor (370).
const TTL_350_LINES: RangeInclusive<u16> = 362..=374;
/// The lowest refresh rate of any analogue mode.
const LOWEST_REFRESH: Millihertz = Millihertz(45_000);
/// The lowest line rate of any analogue mode, except for television modes.
const LOWEST_LINE_RATE: Hertz = Hertz(30_000);

/// The kind of timing that the registers of a VGA hold.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum FoundTiming {
    /// No valid timing: the registers have their power-on values, or a mode set was interrupted.
    Unset,
    /// A timing that suits a plain VGA monitor, with the VGA's two clocks.
    Vga,
    /// A non-standard timing that is plausible with the VGA's two clocks.
    Tweaked,
    /// A timing that suits `monitor` with `clock`, which TTL boards have at this clock select.
    Ttl { monitor: &'static Monitor, clock: Hertz },
    /// A TTL monitor's line count, but with an unknown clock.
    OtherTtl,
    /// A timing that needs a clock which a plain VGA lacks.
    SuperVga,
}

impl FoundTiming {
    pub(super) fn of(registers: &Registers) -> Self {
        if !is_plausible_mode(registers) {
            return Self::Unset;
        }
        let (raster, misc) = (registers.raster(Family::Vga, false), registers.misc_output());
        let (vga_clock, ttl_clock) = match misc.clock() {
            ClockSelect::Clock0 => (Clocks::VGA_25_MHZ, Clocks::EGA_14_MHZ),
            ClockSelect::Clock1 => (Clocks::VGA_28_MHZ, Clocks::EGA_16_MHZ),
            // A plain VGA has no third clock. The 82C451's BIOS uses it for 132 columns on TTL.
            _ => (Hertz(0), Clocks::VGA_28_MHZ),
        };
        let (hsync, vsync) = raster.rates(vga_clock);
        let is_television = Monitor::COLOR.takes_hsync(hsync);
        let ttl_monitors = [&Monitor::COLOR, &Monitor::ENHANCED, &Monitor::MONO];
        if can_sync(&Monitor::VGA, &raster, vga_clock) {
            Self::Vga
        } else if let Some(monitor) =
            ttl_monitors.iter().find(|it| can_sync(it, &raster, ttl_clock))
        {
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

/// Whether the card is generating sync pulses.
pub(super) fn is_running(registers: &Registers) -> bool {
    let reset = registers.reset();
    reset.no_async_reset() && reset.no_sync_reset() && registers.crtc_mode().sync_enabled()
}

fn can_sync(monitor: &Monitor, raster: &Raster, clock: Hertz) -> bool {
    let (hsync, vsync) = raster.rates(clock);
    monitor.takes_hsync(hsync) && monitor.takes_vsync(vsync)
}

/// Whether, both horizontally and vertically, the picture fills most of the scan and is followed by
/// blanking and sync. About one in 100,000 sets of random values passes.
fn is_plausible_mode(registers: &Registers) -> bool {
    let is_ordered = |last_shown: u16, blank_start: u16, sync_start: u16, total: u16| {
        let after_picture = last_shown..total;
        let fills_three_fifths = 5 * last_shown >= 3 * total;
        fills_three_fifths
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
