//! Protects the display from timings that no mode set has checked: those in a saved state, and
//! those that result from single register writes.

use super::{
    Card, CardState, Driver, Error,
    driver::{CacheStatus, extension_at},
};
use crate::{
    board::Clocks,
    bus::Bus,
    mode::{self, Family, Registers, clock, sync::SyncPulses},
    regs::{
        Location, Register, cr, ega, flat_panel,
        xr::{self, c453},
    },
    units::Hertz,
};

/// The registers that fix a flat panel's size and its line and frame lengths.
const PANEL_TIMING: [Location; 5] = [
    xr::AltHorizontalDisplayEnd::LOCATION,
    xr::AltHorizontalTotal::LOCATION,
    flat_panel::AltVerticalDisplayEnd::LOCATION,
    flat_panel::AltVerticalTotal::LOCATION,
    flat_panel::AltOverflow::LOCATION,
];

/// The register settings that determine the clock and sync signals sent to the display.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Signal {
    clock_select: u8,
    feature_outputs: u8,
    /// XR05, or 0 on a chip that has none.
    sequencer_control: u8,
    timing: Timing,
}

#[derive(Clone, Copy, Debug, PartialEq, Eq)]
enum Timing {
    Crt(SyncPulses),
    /// A flat panel, with the values of the [`PANEL_TIMING`] registers.
    Panel([u8; PANEL_TIMING.len()]),
    /// The chip emulates a CGA, MDA or Hercules card, whose mode port chooses the timing.
    Emulation,
}

impl<B: Bus> Card<B> {
    /// Checks that the display can take the timing that the registers hold.
    ///
    /// While single [register writes](Card::write) leave a timing that the monitor cannot take, the
    /// driver keeps sync off and the screen is dark. This call reports why.
    ///
    /// # Errors
    /// The rate that is out of range, or the fact about the board that the driver lacks.
    pub fn check_timing(&mut self) -> Result<(), Error> {
        self.state.require_valid_cache()?;
        Ok(self.state.check_signal(&self.state.signal())?)
    }
}

impl CardState {
    /// The signal that the cached registers describe.
    pub(super) fn signal(&self) -> Signal {
        self.signal_of(&self.registers, self.feature_control, &self.extension)
    }

    /// The signal that this card would send with these values in its registers.
    pub(super) fn signal_of(
        &self,
        registers: &Registers,
        feature_control: u8,
        extension: &[u8; 128],
    ) -> Signal {
        let display: flat_panel::DisplayType = register_in(extension);
        let mut clock_select = registers.misc_output().clock();
        let timing = if self.chip.drives_panel()
            && display.display() != flat_panel::DisplayKind::Crt
        {
            clock_select = register_in::<flat_panel::AltMiscOutput>(extension).clock();
            Timing::Panel(PANEL_TIMING.map(|location| extension_at(extension, location)))
        } else if register_in::<xr::EmulationMode>(extension).emulation() != xr::Emulation::Vga {
            Timing::Emulation
        } else {
            Timing::Crt(self.sync_pulses(registers, extension))
        };
        Signal {
            clock_select: clock_select as u8,
            feature_outputs: feature_control & self.chip.feature_outputs(),
            sequencer_control: register_in::<c453::SequencerControl>(extension).bits(),
            timing,
        }
    }

    fn sync_pulses(&self, registers: &Registers, extension: &[u8; 128]) -> SyncPulses {
        if self.chip.is_ega() {
            let mut pulses = SyncPulses::new(registers, Family::Ega, false);
            let control = ega::CrtcModeControl::from_bits(registers.crtc_mode().bits());
            if control.extensions()
                && register_in::<ega::c435::Line400>(extension).double_vertical()
            {
                pulses.raster.total_lines *= 2;
            }
            return pulses;
        }
        let interlaced =
            self.chip.interlaces() && register_in::<c453::VideoInterface>(extension).interlace();
        // In an interlaced mode, CR17 bit 2 is set only on a chip that counts whole frames. So
        // until this card has been measured, that bit shows how the chip counts.
        let counts_frames =
            self.learned.counts_frames.unwrap_or(registers.crtc_mode().double_vertical());
        let mut pulses = SyncPulses::new(registers, Family::Vga, interlaced && !counts_frames);
        pulses.raster.interlaced = interlaced;
        pulses
    }

    /// Checks a signal against the board and its display.
    ///
    /// The signal that the card was found with is also accepted, because the display was already
    /// showing it. The exception is a rate outside the range of a monitor that the caller
    /// specified.
    pub(super) fn check_signal(&self, signal: &Signal) -> Result<(), mode::Error> {
        match self.check_against_board(signal) {
            Err(error @ (mode::Error::Hsync(_) | mode::Error::Vsync(_)))
                if self.monitor_is_specified =>
            {
                Err(error)
            }
            Err(_) if self.found_signal == Some(*signal) => Ok(()),
            result => result,
        }
    }

    /// Records the current signal as safe, if other code set it up and the board's description
    /// would reject it.
    pub(super) fn note_foreign_signal(&mut self) {
        let signal = self.signal();
        let is_on_display = self.cache == CacheStatus::Valid && !self.sync_suppressed;
        if is_on_display && self.check_against_board(&signal).is_err() {
            self.found_signal = Some(signal);
        }
    }

    fn check_against_board(&self, signal: &Signal) -> Result<(), mode::Error> {
        let has_multiplexer = matches!(self.board.clocks, Clocks::Multiplexer(_))
            || self.learned.panel_on_multiplexer;
        let drives_multiplexer =
            self.clock_pins().map(|pins| signal.sequencer_control & pins.direction != 0);
        if drives_multiplexer == Some(true) && !has_multiplexer {
            return Err(mode::Error::OtherBoard);
        }
        let is_wired_right = drives_multiplexer.is_none_or(|drives| drives == has_multiplexer);
        match signal.timing {
            Timing::Crt(pulses) if !pulses.enabled && !self.board.is_ttl() => Ok(()),
            Timing::Crt(pulses) if is_wired_right => pulses.check(&self.board, self.clock(signal)?),
            Timing::Panel(values) if is_wired_right && self.matches_board_panel(signal, values) => {
                clock::check_panel(self.chip, &self.board)
            }
            _ => Err(mode::Error::OtherBoard),
        }
    }

    fn matches_board_panel(&self, signal: &Signal, timing: [u8; PANEL_TIMING.len()]) -> bool {
        let Some(panel) = &self.board.panel else { return false };
        let matches = |(location, value)| match location {
            Location::Extension(index) => panel.value(index).is_none_or(|own| own == value),
            _ => false,
        };
        panel.clock_select() == signal.clock_select
            && PANEL_TIMING.into_iter().zip(timing).all(matches)
    }

    /// The signal's dot clock on this board. Fails if the clock is unknown, or too fast for the
    /// chip or its memory.
    fn clock(&self, signal: &Signal) -> Result<Hertz, mode::Error> {
        let (chip, board, select) = (self.chip, &self.board, signal.clock_select);
        let outputs = match board.clocks {
            // To `clock::installed`, 1 means the low half, whichever level this board needs.
            Clocks::Multiplexer(_) if clock::has_third_select(chip, board) => {
                let low_half = self.learned.low_half_level.ok_or(mode::Error::UnknownClock)?;
                u8::from((signal.feature_outputs != 0) == low_half)
            }
            Clocks::ByFeatureControl(_) | Clocks::Ttl(_) if select == 2 => signal.feature_outputs,
            _ => 0,
        };
        let source = clock::installed(chip, board, outputs << 2 | select);
        let source = source.ok_or(mode::Error::UnknownClock)?;
        let control = c453::SequencerControl::from_bits(signal.sequencer_control);
        let clock = Hertz(source.0.checked_div(divisor(control, select).into()).unwrap_or(0));

        let limit = chip.full_speed_limit(board.memory_speed);
        if chip.max_clock_divisor() > 1 && clock > limit && !control.half_sequencer_clock() {
            return Err(mode::Error::ClockTooFast { needed: clock, limit });
        }
        clock::check_limits(chip, board, clock).map(|()| clock)
    }
}

/// The 82C453's clock divisor for this clock select: "Sequencer Control Register (XR05)".
pub(super) fn divisor(control: c453::SequencerControl, select: u8) -> u8 {
    let is_divided = match select {
        _ if control.external_clock_select() => control.divide_clock0(),
        0 => control.divide_clock0(),
        1 => control.divide_clock1(),
        _ => false,
    };
    match (is_divided, control.divisor()) {
        (false, _) => 1,
        (true, c453::Divisor::Two) => 2,
        (true, c453::Divisor::Three) => 3,
    }
}

/// Reads a typed register from an array of extension registers.
fn register_in<R: Register>(extension: &[u8; 128]) -> R {
    R::from_bits(extension_at(extension, R::LOCATION))
}

impl Driver<'_> {
    /// Writes one register through `write`, and keeps sync off for as long as the registers hold a
    /// timing that the monitor cannot take.
    ///
    /// Changing a timing takes several writes, so the invalid steps in between cannot be refused.
    pub(super) fn write_protecting_monitor(
        &mut self,
        location: Location,
        value: u8,
        write: impl FnOnce(&mut Self, u8),
    ) {
        let before = self.state.signal();
        let Some(old) = self.cached_at(location).filter(|_| self.require_valid_cache().is_ok())
        else {
            return write(self, value);
        };
        self.set_cached(location, value);
        let after = self.state.signal();
        self.set_cached(location, old);

        // Stop sync only for a CRT. A flat panel has its own timing, and is damaged without sync.
        let is_harmful = matches!(after.timing, Timing::Crt(pulses) if pulses.enabled)
            && (after != before || self.state.sync_suppressed)
            && self.state.check_signal(&after).is_err();
        if location == cr::ModeControl::LOCATION {
            let wanted = cr::ModeControl::from_bits(value);
            write(self, wanted.with_sync_enabled(wanted.sync_enabled() && !is_harmful).bits());
            self.set_cached(location, value);
        } else {
            let control = self.cached::<cr::ModeControl>();
            if is_harmful && !self.state.sync_suppressed {
                let stopped = control.with_sync_enabled(false);
                self.write_uncached(cr::ModeControl::LOCATION, stopped.bits());
            }
            write(self, value);
            if !is_harmful && self.state.sync_suppressed {
                self.write(control);
            }
        }
        self.state.sync_suppressed = is_harmful;
    }
}
