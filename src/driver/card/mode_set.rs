//! Setting a mode, from any state and with no BIOS.

use super::{Card, Driver, Error, FontSlot, MonitorPower, State, driver::Shadow, memory::windows};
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
    /// It assumes nothing about the state before, so a panic handler can call it. A flat panel's
    /// timings are kept, and so are a plain VGA's Feature Control outputs, which may choose its
    /// clocks. Memory beyond the first screenful is not cleared.
    ///
    /// # Errors
    /// If the chip, the board or the display cannot show the mode. The card is then untouched.
    pub fn set_mode(&mut self, mode: &Mode) -> Result<(), Error> {
        self.driver().set_mode(mode)
    }

    /// Checks that [`set_mode`](Card::set_mode) would take the mode.
    ///
    /// # Errors
    /// Names what stands in the way.
    pub fn check_mode(&self, mode: &Mode) -> Result<(), mode::Error> {
        self.state.check(mode).map(drop)
    }

    /// The built-in modes that this card can show on its display.
    pub fn modes(&self) -> impl Iterator<Item = &'static Mode> {
        self.state.modes().filter(|mode| self.check_mode(mode).is_ok())
    }

    /// The built-in mode with this name, such as `80x25` or `640x480x16`, or with this BIOS number,
    /// such as `12h` or `0x12`. Where several fit, it is the first that this card can show.
    ///
    /// # Errors
    /// If there is no such mode, or this card cannot show it.
    pub fn find_mode(&self, name: &str) -> Result<&'static Mode, mode::Error> {
        mode::find(self.chip(), self.state.modes(), name, |mode| self.check_mode(mode))
    }

    /// The 80x25 text mode that suits this card and its monitor.
    pub fn text_mode(&self) -> &'static Mode {
        self.state.text_mode()
    }
}

impl State {
    pub(super) fn check(&self, mode: &Mode) -> Result<Choice, mode::Error> {
        mode.check_extensions(self.chip)?;
        let clock = mode.check_standard(self.chip, self.memory, &self.board)?;
        (self.hooks.check)(self, mode).map(|()| clock)
    }

    fn modes(&self) -> impl Iterator<Item = &'static Mode> + use<> {
        mode::for_card(self.chip, self.memory, &self.board)
    }

    pub(super) fn text_mode(&self) -> &'static Mode {
        let modes = self.hooks.text_modes;
        let shown = modes.iter().find(|mode| self.check(mode).is_ok());
        shown.or(modes.first()).unwrap_or(&mode::TEXT_80X25)
    }
}

impl Driver<'_> {
    #[cfg(feature = "global")]
    pub(crate) fn text_mode(&self) -> &'static Mode {
        self.state.text_mode()
    }

    pub(crate) fn set_mode(&mut self, mode: &Mode) -> Result<(), Error> {
        self.program(mode)?;
        (self.state.hooks.try_out)(self, mode);
        self.write_mode_font(mode);
        self.clear(mode);
        self.set_screen(true);
        Ok(())
    }

    /// Loads a text mode's font, to the height of its cells.
    pub(super) fn write_mode_font(&mut self, mode: &Mode) {
        if mode.is_text() {
            self.write_font(
                FontSlot::FIRST,
                mode.font,
                0,
                mode.registers.maximum_scan_line().last_line().get() + 1,
            );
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
        self.write_standard(&mut |driver| (hooks.extend)(driver, mode, clock));
        (hooks.colors)(self, mode.palette, mode.palette.levels());
        Ok(())
    }

    /// Writes the whole copy of the standard registers, but leaves the screen off. `extend` runs
    /// in the sequencer's reset, once the CRT controller's ports are settled.
    pub(super) fn write_standard(&mut self, extend: &mut dyn FnMut(&mut Self)) {
        let is_vga = !self.chip().is_ega();
        let clocking = self.cached::<sr::ClockingMode>();
        // On the way the rates are neither mode's, and no interrupt may prolong that.
        self.without_interrupts(|driver| {
            driver.in_reset(|driver| {
                driver.write(clocking.with_screen_off(is_vga));
                driver.write_uncached(Location::MiscOutput, driver.registers().misc);
                driver.blank(true);
                driver.write(driver.cached::<FeatureControl>());
                extend(driver);
                driver.write_bank(Location::Sequencer, 1..5);
            });
            driver.write_crtc();
            driver.write_bank(Location::Graphics, 0..9);
            driver.write_bank(Location::Attribute, 0..20 + u8::from(is_vga));
        });
        (self.state.shadow, self.state.power) = (Shadow::Valid, MonitorPower::On);
        self.state.sync_withheld = false;
    }

    /// Writes the copy of the CRT controller's registers.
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

    /// Runs `work` while the sequencer is stopped, as a change of clock needs. Memory is not
    /// refreshed meanwhile, so no interrupt may draw that time out.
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
            // A last row that is only partly shown counts too.
            let part = mode.raster().lines % mode.registers.row_height() != 0 || self.has_panel();
            let bytes = (bytes + u32::from(mode.stride()) * u32::from(part)).min(0x8000);
            (0..bytes / 2).for_each(|cell| self.bus.write16(base.offset(cell * 2), BLANK_CELL));
        } else if mode.layout != Layout::Banked && bytes <= 0x1_0000 {
            self.bus.fill(base, bytes, 0);
        } else {
            // Quad mode spreads its pages over the whole of each plane.
            let bytes = (mode.memory_size().bytes() / 4).max(0x1_0000);
            self.with_planes(|driver| {
                for (start, len) in windows(bytes) {
                    driver.select_window(start);
                    driver.bus.fill(Address::GRAPHICS, len, 0);
                }
            });
        }
    }
}
