//! Measures dot clocks relative to each other, by counting status register reads per scan line.
//!
//! A read takes the same time on every clock, so the count is proportional to the clock's period.
//! Sync is off during the measurement, so the monitor never sees a wrong rate. Timing lines instead
//! of frames keeps that gap short.

use crate::{
    card::Driver,
    mode,
    regs::{
        Bits, cr,
        general::{FeatureControl, MiscOutput},
        sr,
        xr::c453,
    },
    units::Hertz,
};

/// The timeout for the first line, in status reads. The vertical counter may have to wrap first.
const FIRST_LINE_TIMEOUT: u32 = 100_000;
/// The timeout once one clock has been timed, in lines. The longest vertical blanking lasts 62.
const LATER_TIMEOUT_LINES: u32 = 128;

/// The number of status reads during the timed lines, or 0 for a clock that is not running.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reads(pub u32);

impl Reads {
    /// The count times an assumed frequency. Clocks whose assumed frequencies are right all give
    /// the same product.
    pub(super) fn normalized(self, clock: Hertz) -> u32 {
        self.0.saturating_mul(clock.0 / 10_000)
    }
}

/// Times scan lines while the card runs the test timing.
pub(in crate::driver::card) struct Stopwatch {
    /// How many lines each clock is timed for.
    lines: u32,
    /// The most status reads that one line may take.
    timeout: u32,
}

impl Stopwatch {
    /// Sets the test timing, with the screen and sync off. It is 80x25 with half the picture width,
    /// so that even a slow bus sees both the visible and the blank part of each line. More `lines`
    /// give a more precise count.
    ///
    /// If the chip has XR05, `control` is written to it before the sequencer runs on another clock.
    pub(in crate::driver::card) fn start(
        driver: &mut Driver<'_>,
        lines: u32,
        control: Option<u8>,
    ) -> Self {
        let (to, from) = (&mut driver.state.registers, &mode::TEXT_80X25.registers);
        // Keep the polarities, or an idle sync pin would sit at the monitor's active level.
        let found = to.misc_output();
        to.set_misc_output(from.misc_output().with_hsync(found.hsync()).with_vsync(found.vsync()));
        to.crtc = from.crtc;
        to.set_clocking_mode(from.clocking_mode().with_screen_off(true));
        to.set_crtc_mode(from.crtc_mode().with_sync_enabled(false));
        let half = from.horizontal_total().characters() / 2;
        to.set_horizontal_display_end(cr::HorizontalDisplayEnd::from_bits(half));
        driver.state.feature_control = 0;
        write_timing(driver, |driver| {
            driver.write(driver.cached::<cr::ModeControl>());
            if let Some(control) = control {
                driver.write(c453::SequencerControl::from_bits(control));
            }
            if driver.chip().has_third_clock_select() {
                let pins = driver.cached::<c453::DefinePins>();
                driver.write(pins.with_general_output(c453::GeneralOutput::FeatureControl));
            }
        });
        Self { lines, timeout: FIRST_LINE_TIMEOUT }
    }

    /// Restores the long timeout. Call it when the clock selects are about to change meaning.
    pub(super) fn reset_timeout(&mut self) {
        self.timeout = FIRST_LINE_TIMEOUT;
    }

    /// Times the first `selects` clock selects, with the Feature Control outputs set to `feature`.
    #[inline(never)]
    pub(super) fn time_each(
        &mut self,
        driver: &mut Driver<'_>,
        selects: u8,
        feature: u8,
    ) -> [Reads; 4] {
        let mut counts = [Reads::default(); 4];
        for (select, reads) in (0..selects).zip(&mut counts) {
            *reads = self.time(driver, select, feature);
        }
        counts
    }

    fn time(&mut self, driver: &mut Driver<'_>, select: u8, feature: u8) -> Reads {
        let misc = driver.registers().misc_output().with_clock_number(select);
        driver.in_reset(|driver| {
            driver.write(misc);
            driver.write(FeatureControl::default().with_outputs(Bits::low(feature)));
        });
        let reads = driver.without_interrupts(|driver| self.time_lines(driver)).unwrap_or(0);
        if reads > 0 && self.timeout == FIRST_LINE_TIMEOUT {
            // A later clock may be half as fast.
            self.timeout =
                (reads.checked_div(self.lines).unwrap_or(0) + 1) * 2 * LATER_TIMEOUT_LINES;
        }
        Reads(reads)
    }

    /// Times one extra line and drops the longest, which may include vertical blanking.
    fn time_lines(&self, driver: &mut Driver<'_>) -> Option<u32> {
        self.finish_line(driver)?;
        let (mut sum, mut longest) = (0, 0);
        for _ in 0..=self.lines {
            let reads = self.finish_line(driver)?;
            sum += reads;
            longest = longest.max(reads);
        }
        Some(sum - longest)
    }

    /// Counts the reads until the visible part of a line next ends.
    fn finish_line(&self, driver: &mut Driver<'_>) -> Option<u32> {
        let mut was_shown = false;
        for reads in 1..self.timeout {
            let shown = !driver.status().display_off();
            if was_shown && !shown {
                return Some(reads);
            }
            was_shown = shown;
        }
        None
    }
}

/// Writes the cached registers that set the sync rates. `also` runs during the sequencer reset.
pub(super) fn write_timing(driver: &mut Driver<'_>, also: impl FnOnce(&mut Driver<'_>)) {
    driver.in_reset(|driver| {
        driver.write(driver.cached::<sr::ClockingMode>());
        driver.write(driver.cached::<MiscOutput>());
        driver.write(driver.cached::<FeatureControl>());
        also(driver);
    });
    driver.write_crtc();
}
