//! Typed access to single registers, with the protocols that each needs.

use super::{
    Card, Driver, Error,
    chips::{extended, table},
    driver::Shadow,
    setup,
};
use crate::{
    Chip,
    bus::Bus,
    regs::{
        ChipType, Chips, Location, Modifiable, Readable, Register, Rights, Vga, Writable, cr,
        setup::ExtensionEnable,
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
        self.readable()
    }

    /// Reads a standard register: short for `regs::<Vga>()?.read()`, but it also suits an EGA.
    ///
    /// # Errors
    /// If the card is an EGA that cannot read the register, or lays it out in its own way.
    pub fn read<R: Readable<Vga>>(&mut self) -> Result<R, Error> {
        Ok(self.standard(const { R::INFO.chips_unless(Rights::WriteOnly) })?.read())
    }

    /// Writes a standard register: short for `regs::<Vga>()?.write(register)`, but it also suits an
    /// EGA.
    ///
    /// # Errors
    /// If the card is an EGA that lays the register out in its own way, as [`ega`](crate::regs::ega)
    /// has it, or is IBM's before its first mode set.
    pub fn write<R: Writable<Vga>>(&mut self, register: R) -> Result<(), Error> {
        self.standard(const { R::INFO.chips_unless(Rights::ReadOnly) })
            .map(|mut regs| regs.write(register))
    }

    /// Changes a standard register: short for `regs::<Vga>()?.modify(change)`, but it also suits an
    /// EGA.
    ///
    /// # Errors
    /// As [`write`](Card::write).
    pub fn modify<R: Modifiable<Vga>>(&mut self, change: impl FnOnce(R) -> R) -> Result<(), Error> {
        self.standard(const { R::INFO.chips_unless(Rights::ReadOnly) })
            .map(|mut regs| regs.modify(change))
    }

    /// The VGA's registers, for one that these `chips` have too.
    fn standard(&mut self, chips: Chips) -> Result<Regs<'_, Vga>, Error> {
        match self.chip() {
            chip if chip.is_ega() && !chips.contains(chip) => Err(Error::WrongChip(Chip::Vga)),
            _ => self.readable(),
        }
    }

    fn readable<C>(&mut self) -> Result<Regs<'_, C>, Error> {
        if self.state.shadow == Shadow::Unreadable {
            return Err(Error::Unreadable);
        }
        Ok(Regs { driver: self.driver(), chip: PhantomData })
    }
}

/// The registers of the chip `C`, from [`Card::regs`].
///
/// The driver sees to the protocols: the index and the ports, the attribute flip-flop, setup mode,
/// the lock on the extension registers, CR11's protection, and the sequencer's reset around a
/// change of clock. It leaves XR15's protection alone, since that is set only on purpose.
///
/// While the writes leave a timing that the monitor cannot take, the driver keeps sync off by CR17
/// bit 7. The write that brings the rates back in range turns it on again. [`Card::check_timing`]
/// tells what is wrong meanwhile.
pub struct Regs<'a, C> {
    driver: Driver<'a>,
    chip: PhantomData<C>,
}

impl<C: ChipType> Regs<'_, C> {
    /// Asks the hardware for a register.
    pub fn read<R: Readable<C>>(&mut self) -> R {
        // The 82C435 shows these at the indexes of others, while CRF9 says so.
        let hidden = matches!(R::INFO.mnemonic.as_bytes(), b"MSRR" | b"FCRR" | b"CR10" | b"CR11");
        R::from_bits(self.driver.read_safely(R::LOCATION, hidden))
    }

    /// Writes a register.
    pub fn write<R: Writable<C>>(&mut self, register: R) {
        self.driver.write_safely(R::LOCATION, register.bits());
    }

    /// Changes some fields of a register, and keeps the rest.
    pub fn modify<R: Modifiable<C>>(&mut self, change: impl FnOnce(R) -> R) {
        let known =
            self.driver.cached_at(R::LOCATION).filter(|_| self.driver.require_known().is_ok());
        let bits = known.unwrap_or_else(|| self.driver.read_safely(R::LOCATION, false));
        self.write(change(R::from_bits(bits)));
    }
}

impl<C> fmt::Debug for Regs<'_, C> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Regs({})", self.driver.chip())
    }
}

impl Driver<'_> {
    fn read_safely(&mut self, location: Location, hidden: bool) -> u8 {
        self.unlock_for(location);
        match location {
            Location::Setup(port) => {
                setup::in_setup(self.bus, self.state.board.slot, |bus| bus.in8(port))
            }
            _ => (table!(self.chip(), ACCESS).read)(self, location, hidden),
        }
    }

    fn write_safely(&mut self, location: Location, value: u8) {
        self.unlock_for(location);
        self.guarding_sync(location, value, |driver, value| {
            driver.write_by_protocol(location, value)
        });
    }

    fn write_by_protocol(&mut self, location: Location, value: u8) {
        let changed = self.cached_at(location).unwrap_or(value) ^ value;
        let changes_clock = match location {
            Location::MiscOutput => changed & 0x0C != 0,
            Location::FeatureControl => changed & 0x03 != 0,
            Location::Sequencer(0x01) => changed & 0x09 != 0,
            Location::Extension(0x05) => changed != 0,
            _ => false,
        };
        let running = self.registers().sequencer[0] & 3 == 3;
        match location {
            _ if changes_clock && running => {
                self.in_reset(|driver| driver.write_at(location, value))
            }
            Location::Crtc(0x00..=0x07) => self.unprotected(true, |d| d.write_at(location, value)),
            Location::Setup(port) => {
                setup::in_setup(self.bus, self.state.board.slot, |bus| bus.out8(port, value));
                if location == ExtensionEnable::LOCATION {
                    let enable = ExtensionEnable::from_bits(value);
                    self.state.extension_port = setup::extension_port(enable);
                    self.state.locked = !enable.unlocked();
                }
            }
            _ => (table!(self.chip(), ACCESS).write)(self, location, value),
        }
    }

    pub(super) fn unlock_for(&mut self, location: Location) {
        if self.state.locked && matches!(location, Location::Extension(_)) {
            // A card that has gone reads as all ones, as it would anyway.
            let _ = extended::wake(self);
        }
    }

    /// Runs `work` while a register has another value.
    pub(super) fn with<R: Register, T>(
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

    /// Runs `work` with CR00 to CR07 writable, if that is `needed`.
    pub(super) fn unprotected<T>(&mut self, needed: bool, work: impl FnOnce(&mut Self) -> T) -> T {
        let sync_end = self.cached::<cr::VerticalSyncEnd>();
        let lift = needed && sync_end.protect() && !self.chip().is_ega();
        if !lift {
            return work(self);
        }
        self.with(sync_end.with_protect(false), work)
    }
}
