//! The public, typed access to single registers. It wraps each access in the unlocking and resets
//! that the register needs.

use super::{
    Card, Driver, Error,
    chips::{extended, table},
    driver::CacheStatus,
    setup,
};
use crate::{
    Chip,
    bus::Bus,
    regs::{
        ChipSet, ChipType, Location, Modifiable, Readable, Register, Rights, Vga, Writable,
        chip_bit, cr, setup::ExtensionEnable, sr, xr::c453,
    },
};
use core::{fmt, marker::PhantomData};

impl<B: Bus> Card<B> {
    /// The registers of the chip `C`. Every VGA has those of [`Vga`], and the 82C435 has those of
    /// [`Ega`](crate::regs::Ega) too.
    ///
    /// ```
    /// use chips_vga::{Chip, card::Card, regs::{C453, xr}, testing};
    ///
    /// let mut card = Card::detect(testing::emulator(Chip::C453))?;
    /// let configuration: xr::c453::Configuration = card.regs::<C453>()?.read();
    /// assert_eq!(configuration.memory(), xr::c453::Memory::Kib1024);
    /// # Ok::<(), chips_vga::card::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the card has another chip, or is IBM's EGA before its first mode set.
    pub fn regs<C: ChipType>(&mut self) -> Result<Regs<'_, C>, Error> {
        let chip = self.chip();
        let family = if chip.is_ega() { Chip::Ega } else { Chip::Vga };
        if C::CHIP != chip && C::CHIP != family {
            return Err(Error::WrongChip(C::CHIP));
        }
        self.regs_unless_unreadable()
    }

    /// Reads a standard register: like `regs::<Vga>()?.read()`, but also on an EGA.
    ///
    /// # Errors
    /// On an EGA, if the register is write-only or has a different layout.
    pub fn read<R: Readable<Vga>>(&mut self) -> Result<R, Error> {
        Ok(self.standard_regs(const { R::INFO.chips_unless(Rights::WriteOnly) })?.read())
    }

    /// Writes a standard register: like `regs::<Vga>()?.write(register)`, but also on an EGA.
    ///
    /// # Errors
    /// On an EGA, if the register has a different layout (see [`ega`](crate::regs::ega)). On IBM's
    /// EGA, also before the first mode set.
    pub fn write<R: Writable<Vga>>(&mut self, register: R) -> Result<(), Error> {
        self.standard_regs(const { R::INFO.chips_unless(Rights::ReadOnly) })?.write(register);
        Ok(())
    }

    /// Changes a standard register: like `regs::<Vga>()?.modify(change)`, but also on an EGA.
    ///
    /// # Errors
    /// As [`write`](Card::write).
    pub fn modify<R: Modifiable<Vga>>(&mut self, change: impl FnOnce(R) -> R) -> Result<(), Error> {
        self.standard_regs(const { R::INFO.chips_unless(Rights::ReadOnly) })?.modify(change);
        Ok(())
    }

    /// Access to a standard VGA register. On an EGA, fails unless the chip is among `chips`.
    fn standard_regs(&mut self, chips: ChipSet) -> Result<Regs<'_, Vga>, Error> {
        match self.chip() {
            chip if chip.is_ega() && chips & chip_bit(chip) == 0 => {
                Err(Error::WrongChip(Chip::Vga))
            }
            _ => self.regs_unless_unreadable(),
        }
    }

    fn regs_unless_unreadable<C>(&mut self) -> Result<Regs<'_, C>, Error> {
        if self.state.cache == CacheStatus::Unreadable {
            return Err(Error::Unreadable);
        }
        Ok(Regs { driver: self.driver(), chip: PhantomData })
    }
}

/// The registers of the chip `C`, from [`Card::regs`].
///
/// The driver handles the protocols: index and data ports, the attribute flip-flop, setup mode, the
/// extension register lock, CR11's write protection, and the sequencer reset around a clock change.
/// It does not lift XR15's write protection, which is only ever set on purpose.
///
/// While the registers hold a timing that the monitor cannot take, the driver keeps sync off
/// through CR17 bit 7. The write that brings the rates back in range turns sync on again.
/// [`Card::check_timing`] reports what is wrong in the meantime.
pub struct Regs<'a, C> {
    driver: Driver<'a>,
    chip: PhantomData<C>,
}

impl<C: ChipType> Regs<'_, C> {
    /// Reads a register from the hardware, not from the cache.
    pub fn read<R: Readable<C>>(&mut self) -> R {
        // Each of these hides behind another register with the same index. The 82C435's CRF9, or
        // CR03 on the other chips, selects which of the two is read.
        let hidden = matches!(R::INFO.mnemonic.as_bytes(), b"MSRR" | b"FCRR" | b"CR10" | b"CR11");
        R::from_bits(self.driver.read_for_user(R::LOCATION, hidden))
    }

    /// Writes a register.
    pub fn write<R: Writable<C>>(&mut self, register: R) {
        self.driver.write_for_user(R::LOCATION, register.bits());
    }

    /// Changes some fields of a register, and keeps the rest.
    pub fn modify<R: Modifiable<C>>(&mut self, change: impl FnOnce(R) -> R) {
        let bits = match self.driver.cached_at(R::LOCATION) {
            Some(bits) if self.driver.require_valid_cache().is_ok() => bits,
            _ => self.driver.read_for_user(R::LOCATION, false),
        };
        self.write(change(R::from_bits(bits)));
    }
}

impl<C> fmt::Debug for Regs<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Regs({})", self.driver.chip())
    }
}

impl Driver<'_> {
    fn read_for_user(&mut self, location: Location, hidden: bool) -> u8 {
        self.unlock_for(location);
        match location {
            Location::Setup(port) => {
                setup::in_setup(self.bus, self.state.board.slot, |bus| bus.in8(port))
            }
            _ => (table!(self.chip(), ACCESS).read)(self, location, hidden),
        }
    }

    fn write_for_user(&mut self, location: Location, value: u8) {
        self.unlock_for(location);
        self.write_protecting_monitor(location, value, |driver, value| {
            driver.write_by_protocol(location, value)
        });
    }

    fn write_by_protocol(&mut self, location: Location, value: u8) {
        const CLOCK_SELECT: u8 = 0b1100;
        const FEATURE_OUTPUTS: u8 = 0b0011;
        const DOT_CLOCK_AND_CELL_WIDTH: u8 = 0b1001;
        let changed = self.cached_at(location).unwrap_or(value) ^ value;
        let changes_clock = match location {
            Location::MiscOutput => changed & CLOCK_SELECT != 0,
            Location::FeatureControl => changed & FEATURE_OUTPUTS != 0,
            sr::ClockingMode::LOCATION => changed & DOT_CLOCK_AND_CELL_WIDTH != 0,
            c453::SequencerControl::LOCATION => changed != 0,
            _ => false,
        };
        let reset = self.registers().reset();
        let running = reset.no_async_reset() && reset.no_sync_reset();
        match location {
            _ if changes_clock && running => {
                self.in_reset(|driver| driver.write_at(location, value))
            }
            Location::Crtc(0x00..=0x07) => {
                self.with_crtc_unprotected(|d| d.write_at(location, value))
            }
            Location::Setup(port) => {
                setup::in_setup(self.bus, self.state.board.slot, |bus| bus.out8(port, value));
                if location == ExtensionEnable::LOCATION {
                    let enable = ExtensionEnable::from_bits(value);
                    self.state.extension_port = setup::extension_port(enable);
                    self.state.extensions_locked = !enable.unlocked();
                }
            }
            _ => (table!(self.chip(), ACCESS).write)(self, location, value),
        }
    }

    /// Unlocks the extension registers, if `location` is one of them and they are locked.
    pub(super) fn unlock_for(&mut self, location: Location) {
        if self.state.extensions_locked && matches!(location, Location::Extension(_)) {
            // Failure means that the card is gone. Reads then return FFh, as they would anyway.
            let _ = extended::wake(self);
        }
    }

    /// Runs `work` with `register` set temporarily, and then restores the old value.
    pub(super) fn with_register<R: Register, T>(
        &mut self,
        register: R,
        work: impl FnOnce(&mut Self) -> T,
    ) -> T {
        let before = self.cached::<R>();
        self.write_if_changed(register);
        let result = work(self);
        self.write_if_changed(before);
        result
    }

    /// Runs `work` with CR11's write protection of CR00 to CR07 lifted.
    pub(super) fn with_crtc_unprotected<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let sync_end = self.cached::<cr::VerticalSyncEnd>();
        if !sync_end.protect() || self.chip().is_ega() {
            return work(self);
        }
        self.with_register(sync_end.with_protect(false), work)
    }
}
