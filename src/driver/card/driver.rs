//! The two types behind [`Card`](super::Card). [`CardState`] holds the cached registers and what is
//! known about the board. [`Driver`] pairs that state with a bus. The other files of this module
//! add their methods to these two.

use super::{
    Error, MonitorPower,
    chips::{Hooks, table},
    signal::Signal,
};
use crate::{
    Chip,
    board::Board,
    bus::{Bus, Port},
    driver::ports::COLOR_EXTENSION,
    mode::{Family, Mode, Registers, registers::Raster},
    regs::{Bits, Location, Register},
    units::Kib,
};

/// Whether the cached registers match the card.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum CacheStatus {
    Valid,
    /// IBM's EGA, before the first mode set.
    Unreadable,
    /// A CGA, MDA, Hercules or EGA program controls the registers.
    Emulating,
}

/// Everything the driver knows about a card. Its methods never access the bus.
#[derive(Debug)]
pub(crate) struct CardState {
    pub(super) chip: Chip,
    pub(super) hooks: &'static Hooks,
    pub(super) board: Board,
    pub(super) memory: Kib,
    pub(super) revision: Option<Bits<4>>,
    pub(super) cache: CacheStatus,
    pub(super) registers: Registers,
    pub(super) feature_control: u8,
    /// XR00 to XR7F, or the 82C435's CRF9 to CRFF in the last entries. A register that the chip
    /// lacks stays 0, so `write_if_changed` skips a write of 0 to it.
    pub(super) extension: [u8; 128],
    /// The index port of the extension registers: 3D6h or 3B6h.
    pub(super) extension_port: Port,
    /// A write to port 103h has locked the extension registers.
    pub(super) extensions_locked: bool,
    /// Bit 5 of the attribute index is being kept clear, which blanks the screen.
    pub(super) blanked: bool,
    pub(super) power: MonitorPower,
    /// The mode that the 82C435's NMI handler last set for a CGA, MDA or Hercules program.
    pub(super) emulated_mode: Option<&'static Mode>,
    pub(super) learned: Learned,
    /// The caller specified `board.monitor`, so it is not a guess.
    pub(super) monitor_is_specified: bool,
    /// The signal that other code, such as the BIOS, was sending to the display.
    pub(super) found_signal: Option<Signal>,
    /// Sync is off to protect the monitor: CR17 bit 7 is clear on the card, but set in the cache.
    pub(super) sync_suppressed: bool,
}

/// Facts measured on the card, because the datasheets allow more than one answer.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Learned {
    /// The level of Feature Control bit 0 that selects a multiplexer's first four clocks.
    pub low_half_level: Option<bool>,
    /// A flat panel was found running from a multiplexer.
    pub panel_on_multiplexer: bool,
    /// Video memory has been seen set up for 16-bit cycles.
    pub wide_memory: bool,
    /// With interlace, the vertical registers count a whole frame, and not one field. `None` until
    /// an interlaced mode has been set.
    pub counts_frames: Option<bool>,
    /// Whether each of the 82C453's drawing aids passed its self-test. `None` is untested.
    pub write_bit_mask: Option<bool>,
    pub read_modify_write: bool,
    pub color_expansion: Option<bool>,
}

impl CardState {
    // With a constant `chip`, inlining reduces `table!` to one entry, so the linker drops the other
    // chips' code. `cargo xtask bench size` shows the saving.
    #[inline(always)]
    pub(super) fn new(chip: Chip) -> Self {
        Self {
            chip,
            hooks: table!(chip, HOOKS),
            board: Board::typical(chip),
            memory: Kib(256),
            revision: None,
            cache: CacheStatus::Unreadable,
            registers: Registers::ZERO,
            feature_control: 0,
            extension: [0; 128],
            extension_port: COLOR_EXTENSION,
            extensions_locked: false,
            blanked: false,
            power: MonitorPower::On,
            emulated_mode: None,
            learned: Learned::default(),
            monitor_is_specified: false,
            found_signal: None,
            sync_suppressed: false,
        }
    }

    #[inline]
    pub(super) fn cached_mut(&mut self, location: Location) -> Option<&mut u8> {
        match location {
            Location::FeatureControl => Some(&mut self.feature_control),
            Location::Extension(index) | Location::Crtc(index @ 0xF9..) => {
                self.extension.get_mut(usize::from(index & 0x7F))
            }
            _ => self.registers.at_mut(location),
        }
    }

    pub(crate) fn chip(&self) -> Chip {
        self.chip
    }

    /// The size of each of the four planes.
    pub(crate) fn plane_bytes(&self) -> u32 {
        self.memory.bytes() / 4
    }

    /// The cached standard registers.
    pub(crate) fn registers(&self) -> &Registers {
        &self.registers
    }

    /// The picture size and scan totals that the cached registers describe.
    pub(crate) fn raster(&self) -> Raster {
        let family = if self.chip().is_ega() { Family::Ega } else { Family::Vga };
        self.registers().raster(family, self.counts_fields())
    }

    /// Whether the display is a flat panel. A panel shows a standard number of lines, such as 350
    /// for a mode of 344, so part of an extra text row may be visible.
    pub(crate) fn has_panel(&self) -> bool {
        self.board.panel.is_some()
    }

    /// Fails unless the cached registers match the card.
    pub(crate) fn require_valid_cache(&self) -> Result<(), Error> {
        match self.cache {
            CacheStatus::Valid => Ok(()),
            CacheStatus::Unreadable => Err(Error::Unreadable),
            CacheStatus::Emulating => Err(Error::Emulating),
        }
    }

    /// The cached value of a register.
    #[inline]
    pub(crate) fn cached<R: Register>(&self) -> R {
        R::from_bits(self.cached_at(R::LOCATION).unwrap_or(0))
    }

    /// The cached value at `location`, or `None` for a register that is never cached.
    #[inline]
    pub(super) fn cached_at(&self, location: Location) -> Option<u8> {
        match location {
            Location::FeatureControl => Some(self.feature_control),
            Location::Extension(_) | Location::Crtc(0xF9..) => {
                Some(extension_at(&self.extension, location))
            }
            _ => self.registers.at(location),
        }
    }
}

/// Looks a register up in an array that is laid out like [`CardState::extension`].
#[inline]
pub(super) fn extension_at(extension: &[u8; 128], location: Location) -> u8 {
    let (Location::Extension(index) | Location::Crtc(index)) = location else { return 0 };
    extension.get(usize::from(index & 0x7F)).map_or(0, |value| *value)
}

/// A borrowed card, with the type of its bus erased. It dereferences to its [`CardState`].
pub(crate) struct Driver<'a> {
    pub bus: &'a mut dyn Bus,
    pub(super) state: &'a mut CardState,
}

impl core::ops::Deref for Driver<'_> {
    type Target = CardState;

    fn deref(&self) -> &CardState {
        self.state
    }
}

impl Driver<'_> {
    /// Borrows the driver for a shorter lifetime.
    pub(crate) fn reborrow(&mut self) -> Driver<'_> {
        Driver { bus: self.bus, state: self.state }
    }

    /// Checks that the chip is present, and reads its registers into the cache.
    pub(super) fn attach(&mut self) -> Result<(), Error> {
        (self.state.hooks.attach)(self)
    }

    /// Attaches to a new card, and probes the board's monitor and clocks.
    pub(super) fn attach_and_probe(&mut self) -> Result<(), Error> {
        self.attach()?;
        (self.state.hooks.probe_board)(self);
        Ok(())
    }

    /// Runs `work` with interrupts disabled.
    #[inline]
    pub(super) fn without_interrupts<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let interrupts = self.bus.hold_interrupts();
        let result = work(self);
        self.bus.restore_interrupts(interrupts);
        result
    }

    /// Writes a register, unless the cache shows that it already has this value.
    #[inline]
    pub(crate) fn write_if_changed<R: Register>(&mut self, register: R) {
        self.write_if_changed_at(R::LOCATION, register.bits());
    }

    /// Writes a register unconditionally.
    #[inline]
    pub(crate) fn write<R: Register>(&mut self, register: R) {
        self.write_at(R::LOCATION, register.bits());
    }

    /// Applies `change` to the cached value, and writes the register if the value changed.
    #[inline]
    pub(crate) fn update<R: Register>(&mut self, change: impl FnOnce(R) -> R) {
        self.write_if_changed(change(self.cached()));
    }

    #[inline(never)]
    pub(super) fn write_if_changed_at(&mut self, location: Location, value: u8) {
        if self.state.cached_mut(location).is_none_or(|slot| *slot != value) {
            self.write_at(location, value);
        }
    }

    #[inline(never)]
    pub(super) fn write_at(&mut self, location: Location, value: u8) {
        match location {
            Location::Crtc(..0x0C) if self.traps_crtc_writes() => {
                self.write_untrapped(location, value)
            }
            _ => self.write_uncached(location, value),
        }
        self.set_cached(location, value);
    }

    /// Writes the cached value of a register to the card.
    pub(super) fn write_from_cache(&mut self, location: Location) {
        self.write_at(location, self.cached_at(location).unwrap_or(0));
    }

    /// Reads a register from the card into the cache.
    pub(super) fn read_into_cache(&mut self, location: Location) -> u8 {
        let value = self.read_uncached(location);
        self.set_cached(location, value);
        value
    }

    /// Changes the cache without writing to the card.
    #[inline(never)]
    pub(super) fn set_cached(&mut self, location: Location, value: u8) {
        if let Some(slot) = self.state.cached_mut(location) {
            *slot = value;
        }
    }
}
