//! What the driver knows about a card, and its copy of the registers.

use super::{
    Error, MonitorPower,
    chips::{Hooks, table},
    signal::Signal,
};
use crate::{
    Chip,
    board::Board,
    bus::{Bus, Port},
    mode::{Family, Mode, Registers, registers::Raster},
    regs::{Bits, Location, Register},
    units::Kib,
};

/// How far the copy of the registers can be trusted.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) enum Shadow {
    Valid,
    /// IBM's EGA, before the first mode set.
    Unreadable,
    /// A program for an older card owns the registers.
    Emulating,
}

#[derive(Debug)]
pub(super) struct State {
    pub chip: Chip,
    pub hooks: &'static Hooks,
    pub board: Board,
    pub memory: Kib,
    pub revision: Option<Bits<4>>,
    pub shadow: Shadow,
    pub registers: Registers,
    pub feature_control: u8,
    /// XR00 to XR7F, or the 82C435's CRF9 to CRFF in the last places. A register that the chip
    /// lacks stays 0, so setting it to 0 costs nothing.
    pub extension: [u8; 128],
    pub extension_port: Port,
    /// A write to port 103h has locked the extension registers.
    pub locked: bool,
    /// The attribute index keeps bit 5 clear, which blanks the screen.
    pub blanked: bool,
    pub power: MonitorPower,
    /// The mode that the 82C435's service routine last set for a program.
    pub emulated: Option<&'static Mode>,
    pub learned: Learned,
    /// The caller has said which monitor is attached, so the board's is no guess.
    pub monitor_is_named: bool,
    /// What other code was sending to the display when the driver came to the card.
    pub found_signal: Option<Signal>,
    /// CR17 bit 7 is clear on the card, though set in the copy, to protect the monitor.
    pub sync_withheld: bool,
}

/// What the card has shown of itself, where the datasheets allow more than one answer.
#[derive(Clone, Copy, Debug, Default)]
pub(super) struct Learned {
    /// The level of Feature Control bit 0 that selects a multiplexer's first four clocks.
    pub low_clocks: Option<bool>,
    /// A flat panel was found running from a multiplexer.
    pub panel_on_multiplexer: bool,
    /// Video memory has been seen set up for 16-bit cycles.
    pub wide_memory: bool,
    /// With interlace, the vertical registers count a whole frame, and not one field.
    pub counts_frames: Option<bool>,
    pub write_bit_mask: Option<bool>,
    pub read_modify_write: bool,
    pub color_expansion: Option<bool>,
}

impl State {
    #[inline(always)]
    pub(super) fn new(chip: Chip) -> Self {
        Self {
            chip,
            hooks: table!(chip, HOOKS),
            board: Board::typical(chip),
            memory: Kib(256),
            revision: None,
            shadow: Shadow::Unreadable,
            registers: Registers::ZERO,
            feature_control: 0,
            extension: [0; 128],
            extension_port: super::setup::COLOR_EXTENSION,
            locked: false,
            blanked: false,
            power: MonitorPower::On,
            emulated: None,
            learned: Learned::default(),
            monitor_is_named: false,
            found_signal: None,
            sync_withheld: false,
        }
    }

    #[inline]
    pub(super) fn slot(&mut self, location: Location) -> Option<&mut u8> {
        match location {
            Location::FeatureControl => Some(&mut self.feature_control),
            Location::Extension(index) | Location::Crtc(index @ 0xF9..) => {
                self.extension.get_mut(usize::from(index & 0x7F))
            }
            _ => self.registers.slot(location),
        }
    }
}

/// A register's value in a saved copy of [`State::extension`].
pub(super) fn extension_at(extension: &[u8; 128], location: Location) -> u8 {
    let (Location::Extension(index) | Location::Crtc(index)) = location else { return 0 };
    extension.get(usize::from(index & 0x7F)).map_or(0, |value| *value)
}

/// A card whose bus has lost its type.
pub(crate) struct Driver<'a> {
    pub bus: &'a mut dyn Bus,
    pub(super) state: &'a mut State,
}

impl Driver<'_> {
    pub(crate) fn chip(&self) -> Chip {
        self.state.chip
    }

    /// The same driver, for a shorter time.
    pub(crate) fn reborrow(&mut self) -> Driver<'_> {
        Driver { bus: self.bus, state: self.state }
    }

    /// The bytes in each of the four planes.
    pub(crate) fn plane_bytes(&self) -> u32 {
        self.state.memory.bytes() / 4
    }

    /// The copy of the standard registers.
    pub(crate) fn registers(&self) -> &Registers {
        &self.state.registers
    }

    /// The extent of the picture that the registers describe.
    pub(crate) fn raster(&self) -> Raster {
        let family = if self.chip().is_ega() { Family::Ega } else { Family::Vga };
        self.registers().raster(family, self.counts_fields())
    }

    /// Whether the display is a flat panel. It shows a standard number of lines whatever the
    /// mode's, such as 350 for 344, so part of one more row of text may show.
    pub(crate) fn has_panel(&self) -> bool {
        self.state.board.panel.is_some()
    }

    /// Fails unless the copy of the registers is what the card holds.
    pub(crate) fn require_known(&self) -> Result<(), Error> {
        match self.state.shadow {
            Shadow::Valid => Ok(()),
            Shadow::Unreadable => Err(Error::Unreadable),
            Shadow::Emulating => Err(Error::Emulating),
        }
    }

    /// Checks that the chip is there, and reads its registers into the copy.
    pub(super) fn attach(&mut self) -> Result<(), Error> {
        (self.state.hooks.attach)(self)
    }

    /// Attaches a card that the driver has not met, on a board that the caller has described.
    pub(super) fn attach_first(&mut self) -> Result<(), Error> {
        self.attach()?;
        self.state.found_signal = self.require_known().is_ok().then(|| self.state.signal());
        Ok(())
    }

    /// Attaches a card that the driver has not met, and finds out what it can of the board.
    pub(super) fn attach_and_find_out(&mut self) -> Result<(), Error> {
        self.attach_first().map(|()| (self.state.hooks.find_out)(self))
    }

    /// Runs `work` while the processor takes no interrupts.
    #[inline]
    pub(super) fn without_interrupts<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let interrupts = self.bus.hold_interrupts();
        let result = work(self);
        self.bus.restore_interrupts(interrupts);
        result
    }

    /// The copy of a register. No bus cycle is spent.
    #[inline]
    pub(crate) fn cached<R: Register>(&self) -> R {
        R::from_bits(self.cached_at(R::LOCATION).unwrap_or(0))
    }

    /// Writes a register unless it holds that value already.
    #[inline]
    pub(crate) fn write_if_changed<R: Register>(&mut self, register: R) {
        self.write_if_changed_at(R::LOCATION, register.bits());
    }

    /// Writes a register whatever it holds.
    #[inline]
    pub(crate) fn write<R: Register>(&mut self, register: R) {
        self.write_at(R::LOCATION, register.bits());
    }

    /// Changes a register, and writes it if that made a difference.
    #[inline]
    pub(crate) fn update<R: Register>(&mut self, change: impl FnOnce(R) -> R) {
        self.write_if_changed(change(self.cached()));
    }

    #[inline]
    pub(super) fn cached_at(&self, location: Location) -> Option<u8> {
        match location {
            Location::FeatureControl => Some(self.state.feature_control),
            Location::Extension(index) | Location::Crtc(index @ 0xF9..) => {
                self.state.extension.get(usize::from(index & 0x7F)).copied()
            }
            _ => self.state.registers.at(location),
        }
    }

    #[inline(never)]
    pub(super) fn write_if_changed_at(&mut self, location: Location, value: u8) {
        if self.state.slot(location).is_none_or(|slot| *slot != value) {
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

    /// Reads a register from the card into the copy.
    pub(super) fn read_into_cache(&mut self, location: Location) -> u8 {
        let value = self.read_uncached(location);
        self.set_cached(location, value);
        value
    }

    /// Changes the copy alone.
    #[inline(never)]
    pub(super) fn set_cached(&mut self, location: Location, value: u8) {
        if let Some(slot) = self.state.slot(location) {
            *slot = value;
        }
    }
}
