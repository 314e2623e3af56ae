//! Comparing dot clocks, by counting reads of the status register while lines go by.
//!
//! A read takes the same time whatever the clock, so the counts of two clocks are as their periods.
//! Sync is off meanwhile, so the monitor sees no wrong rate, and lines are counted, not frames, so that
//! it is soon back.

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

/// Status reads before the first line is given up. The vertical counter may have to wrap first.
const PATIENCE: u32 = 100_000;
/// Once a line's length is known: the lines that it takes to be sure that a clock is missing. The
/// longest vertical blanking has 62.
const LONGEST_BLANKING: u32 = 128;

/// The status reads that some lines took, or 0 for a clock that does not run.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Reads(pub u32);

impl Reads {
    /// A number that is the same for all clocks, if each has the frequency that it is given.
    pub(super) fn times(self, clock: Hertz) -> u32 {
        self.0.saturating_mul(clock.0 / 10_000)
    }
}

/// Counts reads while the card shows the test timing.
pub(super) struct Stopwatch {
    lines: u32,
    patience: u32,
}

impl Stopwatch {
    /// Gives the card, with its screen and sync off, the timing of 80x25 with a picture half as wide: then
    /// even a slow bus sees both halves of each line. More `lines` make finer counts.
    ///
    /// `control` goes to XR05, if the chip has it, before the sequencer runs on another clock.
    pub(super) fn start(driver: &mut Driver<'_>, lines: u32, control: Option<u8>) -> Self {
        let (to, from) = (&mut driver.state.registers, &mode::TEXT_80X25.registers);
        // With another polarity, the idle level of each sync pin would be the monitor's active one.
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
        Self { lines, patience: PATIENCE }
    }

    /// Forgets how long a line is, when the clocks are about to change their places.
    pub(super) fn forget(&mut self) {
        self.patience = PATIENCE;
    }

    /// Times the clocks of the first `selects` selects, with these outputs of Feature Control.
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
        if reads > 0 && self.patience == PATIENCE {
            // A later clock may be half as fast.
            self.patience = (reads.checked_div(self.lines).unwrap_or(0) + 1) * 2 * LONGEST_BLANKING;
        }
        Reads(reads)
    }

    /// One line more is timed, and the longest is left out, since it may hold vertical blanking.
    fn time_lines(&self, driver: &mut Driver<'_>) -> Option<u32> {
        self.finish_line(driver)?;
        let (mut sum, mut longest) = (0, 0);
        for _ in 0..=self.lines {
            let reads = self.finish_line(driver)?;
            (sum, longest) = (sum + reads, reads.max(longest));
        }
        Some(sum - longest)
    }

    /// The reads until the picture of a line next ends.
    fn finish_line(&self, driver: &mut Driver<'_>) -> Option<u32> {
        let mut was_shown = false;
        (1..self.patience).find(|_| {
            let shown = !driver.status().display_off();
            core::mem::replace(&mut was_shown, shown) && !shown
        })
    }
}

/// Writes the copy of what decides the rates. `also` runs in the sequencer's reset.
pub(super) fn write_timing(driver: &mut Driver<'_>, also: impl FnOnce(&mut Driver<'_>)) {
    driver.in_reset(|driver| {
        driver.write(driver.cached::<sr::ClockingMode>());
        driver.write(driver.cached::<MiscOutput>());
        driver.write(driver.cached::<FeatureControl>());
        also(driver);
    });
    driver.write_crtc();
}
