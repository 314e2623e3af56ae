//! Sets a mode from any previous state, without a BIOS. The steps that differ between chips are
//! called through `chips::Hooks`.

use super::{
    Card, CardState, Driver, Error, FontSlot, MonitorPower,
    driver::CacheStatus,
    memory::{WINDOW_BYTES, windows},
};
use crate::{
    bus::{Address, Bus},
    mode::{self, Layout, Mode, clock::Choice},
    regs::{Location, Register, cr, general::FeatureControl, sr},
};

/// A space, light grey on black.
const BLANK_CELL: u16 = 0x0720;

impl<B: Bus> Card<B> {
    /// Sets a mode: registers, font, palette and a cleared screen.
    ///
    /// Nothing is assumed about the previous state, so a panic handler can call this. A flat
    /// panel's timings are kept, as are a plain VGA's Feature Control outputs, which may select its
    /// clocks. Memory beyond the first screenful is not cleared.
    ///
    /// # Errors
    /// If the chip, the board or the display cannot show the mode. The card is then untouched.
    pub fn set_mode(&mut self, mode: &Mode) -> Result<(), Error> {
        self.driver().set_mode(mode)
    }

    /// Checks that [`set_mode`](Card::set_mode) would accept the mode.
    ///
    /// # Errors
    /// The reason why the mode cannot be shown.
    pub fn check_mode(&self, mode: &Mode) -> Result<(), mode::Error> {
        self.state.check(mode).map(drop)
    }

    /// The built-in modes that this card can show on its display.
    pub fn modes(&self) -> impl Iterator<Item = &'static Mode> {
        self.state.built_in_modes().filter(|mode| self.check_mode(mode).is_ok())
    }

    /// Finds a built-in mode by name, such as `80x25` or `640x480x16`, or by BIOS number, such as
    /// `12h` or `0x12`. If several match, returns the first that this card can show.
    ///
    /// # Errors
    /// If there is no such mode, or this card cannot show it.
    pub fn find_mode(&self, name: &str) -> Result<&'static Mode, mode::Error> {
        mode::find(self.chip(), self.state.built_in_modes(), name, |mode| self.check_mode(mode))
    }

    /// The 80x25 text mode that suits this card and its monitor.
    pub fn text_mode(&self) -> &'static Mode {
        self.state.text_mode()
    }
}

impl CardState {
    pub(super) fn check(&self, mode: &Mode) -> Result<Choice, mode::Error> {
        mode.check_extensions(self.chip)?;
        let clock = mode.check_standard(self.chip, self.memory, &self.board)?;
        (self.hooks.check)(self, mode)?;
        Ok(clock)
    }

    pub(crate) fn text_mode(&self) -> &'static Mode {
        let modes = self.hooks.text_modes;
        let shown = modes.iter().find(|mode| self.check(mode).is_ok());
        shown.or(modes.first()).unwrap_or(&mode::TEXT_80X25)
    }
}

impl Driver<'_> {
    pub(crate) fn set_mode(&mut self, mode: &Mode) -> Result<(), Error> {
        self.program(mode)?;
        (self.state.hooks.finish_mode)(self, mode);
        self.write_mode_font(mode);
        self.clear(mode);
        self.set_screen(true);
        Ok(())
    }

    /// Loads a text mode's font, writing only as many rows per glyph as a cell shows.
    pub(super) fn write_mode_font(&mut self, mode: &Mode) {
        if mode.is_text() {
            let height = mode.registers.maximum_scan_line().last_line().get() + 1;
            self.write_font(FontSlot::FIRST, mode.font, 0, height);
        }
    }

    /// Sets the mode's registers and colours, and leaves the screen off and memory untouched.
    pub(super) fn program(&mut self, mode: &Mode) -> Result<(), Error> {
        let clock = self.state.check(mode)?;
        let hooks = self.state.hooks;
        (hooks.unlock)(self);
        self.state.feature_control = (hooks.feature_outputs)(self, clock);
        self.state.registers = mode.registers;
        let misc = mode.registers.misc_output().with_clock_number(clock.select);
        self.state.registers.set_misc_output(misc);
        self.write_standard(&mut |driver| (hooks.set_extensions)(driver, mode, clock));
        (hooks.colors)(self, mode.palette, mode.palette.levels());
        Ok(())
    }

    /// Writes all cached standard registers, but leaves the screen off. `set_extensions` runs while
    /// the sequencer is in reset, after the CRT controller's port address has been set.
    pub(super) fn write_standard(&mut self, set_extensions: &mut dyn FnMut(&mut Self)) {
        let is_vga = !self.chip().is_ega();
        let clocking = self.cached::<sr::ClockingMode>();
        // The sync rates are wrong until these writes finish, so no interrupt may delay them.
        self.without_interrupts(|driver| {
            driver.in_reset(|driver| {
                driver.write(clocking.with_screen_off(is_vga));
                driver.write_uncached(Location::MiscOutput, driver.registers().misc);
                driver.blank(true);
                driver.write(driver.cached::<FeatureControl>());
                set_extensions(driver);
                driver.write_bank(Location::Sequencer, 1..5);
            });
            driver.write_crtc();
            driver.write_bank(Location::Graphics, 0..9);
            driver.write_bank(Location::Attribute, 0..driver.attribute_count());
        });
        self.state.cache = CacheStatus::Valid;
        self.state.power = MonitorPower::On;
        self.state.sync_suppressed = false;
    }

    /// The number of attribute registers. An EGA lacks AR14.
    pub(super) fn attribute_count(&self) -> u8 {
        if self.chip().is_ega() { 0x14 } else { 0x15 }
    }

    /// Writes the cached CRT controller registers to the card.
    pub(super) fn write_crtc(&mut self) {
        if !self.chip().is_ega() {
            let sync_end = self.cached::<cr::VerticalSyncEnd>();
            self.write_uncached(cr::VerticalSyncEnd::LOCATION, sync_end.with_protect(false).bits());
        }
        // In index order, CR11 protects CR00 to CR07 only after they are written.
        self.write_bank(Location::Crtc, 0..25);
    }

    fn write_bank(&mut self, location: fn(u8) -> Location, indexes: core::ops::Range<u8>) {
        for location in indexes.map(location) {
            self.write_uncached(location, self.cached_at(location).unwrap_or(0));
        }
    }

    /// Runs `work` with the sequencer in reset, which a clock change requires. Video memory is not
    /// refreshed during the reset, so interrupts are disabled to keep it short.
    pub(super) fn in_reset(&mut self, work: impl FnOnce(&mut Self)) {
        let running = sr::Reset::default().with_no_async_reset(true).with_no_sync_reset(true);
        self.without_interrupts(|driver| {
            driver.write(running.with_no_sync_reset(false));
            work(driver);
            driver.write(running);
        });
    }

    fn clear(&mut self, mode: &Mode) {
        let (base, bytes) = (mode.base(), mode.screen_bytes());
        if mode.is_text() {
            const TEXT_WINDOW_BYTES: u32 = 0x8000;
            let shows_partial_row =
                mode.raster().lines % mode.registers.row_height() != 0 || self.has_panel();
            let extra = if shows_partial_row { u32::from(mode.stride()) } else { 0 };
            for cell in 0..(bytes + extra).min(TEXT_WINDOW_BYTES) / 2 {
                self.bus.write16(base.offset(cell * 2), BLANK_CELL);
            }
        } else if mode.layout != Layout::Banked && bytes <= WINDOW_BYTES {
            self.bus.fill(base, bytes, 0);
        } else {
            // Clear at least a whole window: quad mode spreads each page over all of each plane.
            let bytes = (mode.memory_size().bytes() / 4).max(WINDOW_BYTES);
            self.with_planes(|driver| {
                for (start, len) in windows(bytes) {
                    driver.select_window(start);
                    driver.bus.fill(Address::GRAPHICS, len, 0);
                }
            });
        }
    }
}
