//! Power saving: the monitor's DPMS states, and the 82C457's power-down ("retire") mode.

use super::{Card, Driver, Error, setup};
use crate::{
    Chip,
    bus::Bus,
    regs::{Location, Register, cr, flat_panel, sr},
    units::Micros,
};
use core::fmt;

/// A VESA DPMS power state. The monitor detects the state from which sync pulses are missing.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum MonitorPower {
    /// Both sync pulses, and a picture.
    On,
    /// No horizontal sync.
    Standby,
    /// No vertical sync.
    Suspend,
    /// No sync at all.
    Off,
}

/// A step of the 82C457's power-down sequence that needs board-specific code.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub enum PowerStep {
    /// Cut the panel's supplies. A panel with power and no timing signals is damaged.
    PanelOff,
    /// Drive the chip's PWRDN pin high.
    RaisePowerDown,
    /// Drive the chip's PWRDN pin low.
    LowerPowerDown,
    /// Restore the panel's supplies. Its timing signals are already running.
    PanelOn,
}

/// The memory refresh interval for retire mode that all of the datasheet's display files use.
const USUAL_REFRESH: flat_panel::PowerDownRefresh = flat_panel::PowerDownRefresh::from_bits(0x4E);

/// "Powerdown" in the AC timing: the chip retires within 10 dot clocks of PWRDN rising.
const RETIRE_DELAY: Micros = Micros(1);
/// The chip wakes within one refresh cycle, at most 1028 dot clocks. That is 41 µs at 25 MHz, and
/// 72 µs at the EGA's 14 MHz.
const WAKE_DELAY: Micros = Micros(72);

impl<B: Bus> Card<B> {
    /// Puts the monitor into a power state. A mode set also turns it on.
    ///
    /// # Errors
    /// With a TTL monitor or a flat panel, which have no such states and are harmed without sync.
    pub fn set_monitor_power(&mut self, power: MonitorPower) -> Result<(), Error> {
        let mut driver = self.driver();
        driver.require_valid_cache()?;
        let board = &driver.state.board;
        if board.is_ttl() || board.panel.is_some() || driver.chip().is_ega() {
            return Err(Error::Unsupported("analogue monitor, which power states need"));
        }
        if power != MonitorPower::On {
            driver.set_screen(false);
        }
        driver.set_sync(power);
        if power == MonitorPower::On {
            driver.set_screen(true);
        }
        Ok(())
    }

    /// Powers an 82C457 down. In this "retire mode" the chip only preserves its registers and
    /// memory. It powers up again when the returned guard is woken or dropped.
    ///
    /// The PWRDN pin and the panel's supplies are wired differently in each machine, so `board`
    /// is called for each [`PowerStep`] at the right time.
    ///
    /// # Errors
    /// On any other chip.
    pub fn retire<F>(&mut self, mut board: F) -> Result<Retired<'_, B, F>, Error>
    where
        F: FnMut(&mut B, PowerStep),
    {
        if !self.chip().drives_panel() {
            return Err(Error::WrongChip(Chip::FOR_PANELS));
        }
        let mut driver = self.driver();
        driver.require_valid_cache()?;
        // With an interval of 0 memory is not refreshed at all.
        if driver.cached::<flat_panel::PowerDownRefresh>().interval() == 0 {
            driver.write(USUAL_REFRESH);
        }
        let clocking = driver.cached::<sr::ClockingMode>();
        driver.write_if_changed(clocking.with_screen_off(true));
        board(&mut self.bus, PowerStep::PanelOff);
        setup::set_enabled(&mut self.bus, false);
        board(&mut self.bus, PowerStep::RaisePowerDown);
        self.bus.delay(RETIRE_DELAY);
        Ok(Retired { card: self, board, clocking })
    }
}

/// An 82C457 in retire mode, from [`Card::retire`].
#[must_use = "the chip wakes when this is dropped"]
pub struct Retired<'a, B: Bus, F: FnMut(&mut B, PowerStep)> {
    card: &'a mut Card<B>,
    board: F,
    clocking: sr::ClockingMode,
}

impl<B: Bus, F: FnMut(&mut B, PowerStep)> Retired<'_, B, F> {
    /// The bus. The chip does not respond on it while retired.
    pub fn bus_mut(&mut self) -> &mut B {
        &mut self.card.bus
    }

    /// Powers the chip up and restores the picture.
    pub fn wake(self) {}
}

impl<B: Bus, F: FnMut(&mut B, PowerStep)> Drop for Retired<'_, B, F> {
    fn drop(&mut self) {
        let bus = &mut self.card.bus;
        (self.board)(bus, PowerStep::LowerPowerDown);
        bus.delay(WAKE_DELAY);
        setup::set_enabled(bus, true);
        (self.board)(bus, PowerStep::PanelOn);
        self.card.driver().write_if_changed(self.clocking);
    }
}

impl<B: Bus, F: FnMut(&mut B, PowerStep)> fmt::Debug for Retired<'_, B, F> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        f.write_str("Retired")
    }
}

impl Driver<'_> {
    /// Stops a sync pulse by starting it past the end of the scan. The cache keeps the real start.
    fn set_sync(&mut self, power: MonitorPower) {
        let mut horizontal = self.cached::<cr::HorizontalSyncStart>();
        let (mut vertical, mut overflow) =
            (self.cached::<cr::VerticalSyncStart>(), self.cached::<cr::Overflow>());
        if matches!(power, MonitorPower::Standby | MonitorPower::Off) {
            horizontal = horizontal.with_character(u8::MAX);
        }
        if matches!(power, MonitorPower::Suspend | MonitorPower::Off) {
            vertical = vertical.with_line(u8::MAX);
            overflow = overflow.with_sync_start_bit8(true).with_sync_start_bit9(true);
        }
        self.with_crtc_unprotected(|driver| {
            driver.write_uncached(cr::HorizontalSyncStart::LOCATION, horizontal.bits());
            driver.write_uncached(cr::VerticalSyncStart::LOCATION, vertical.bits());
            driver.write_uncached(cr::Overflow::LOCATION, overflow.bits());
        });
        self.state.power = power;
    }

    /// Whether sync is still stopped as [`set_sync`](Self::set_sync) left it. If other code has set
    /// a mode since, the power state is over, and the old mode's sync starts must not be written.
    fn sync_is_stopped(&mut self) -> bool {
        if self.read_uncached(Location::MiscOutput) != self.registers().misc {
            return false;
        }
        if self.state.power != MonitorPower::Suspend {
            return self.read_uncached(cr::HorizontalSyncStart::LOCATION) == u8::MAX;
        }
        let overflow = cr::Overflow::from_bits(self.read_uncached(cr::Overflow::LOCATION));
        // CR10 reads as a light pen register unless CR03 bit 7 is set.
        let hidden = !self.cached::<cr::HorizontalBlankEnd>().read_vsync();
        overflow.sync_start_bit8()
            && overflow.sync_start_bit9()
            && (hidden || self.read_uncached(cr::VerticalSyncStart::LOCATION) == u8::MAX)
    }

    /// Runs `work`, which reads the registers into the cache. If the driver has stopped sync on the
    /// card, the cache still ends up with the values that have sync running.
    pub(super) fn keeping_cached_sync<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let result = self.with_true_sync_starts(work);
        if self.state.sync_suppressed {
            // The cache now holds the card's CR17. If that enables sync, other code set a mode.
            let control = self.cached::<cr::ModeControl>();
            self.state.sync_suppressed = !control.sync_enabled();
            self.state.registers.set_crtc_mode(control.with_sync_enabled(true));
        }
        result
    }

    /// Runs `work` with the mode's own sync starts on the card, and then resumes the power state.
    fn with_true_sync_starts<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let power = self.state.power;
        if power == MonitorPower::On || !self.sync_is_stopped() {
            self.state.power = MonitorPower::On;
            return work(self);
        }
        self.set_sync(MonitorPower::On);
        let result = work(self);
        self.set_sync(power);
        result
    }
}
