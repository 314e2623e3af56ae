//! Reads the emulated card's state through the typed register maps, with no bus access and so no
//! side effect. Every check in strict mode and the diagnosis looks at the card this way.

use crate::{
    driver::ports,
    emu::{self, Bank, Emulator},
    panel::Panel,
    regs::{Location, Register, ar, cr, flat_panel, optional, setup, sr, xr::AttributeMapping},
};
use core::ops::Deref;

/// Bit 5 of the attribute index, which gives the palette to the display and turns the picture on.
pub(crate) const VIDEO_ENABLE: u8 = 0x20;
/// The bits of the attribute index that select a register.
pub(crate) const INDEX_BITS: u8 = 0x1F;

/// The extension index has seven bits, so this is also its mask.
pub(super) const LAST_EXTENSION_INDEX: u8 = 0x7F;

/// Shorthand for the bounds on an emulated card's video memory.
pub(crate) trait Memory: AsRef<[u8]> + AsMut<[u8]> {}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Memory for M {}

/// A read-only view of the card.
pub(crate) struct Inspector<'a, M>(pub &'a Emulator<M>);

impl<M> Clone for Inspector<'_, M> {
    fn clone(&self) -> Self {
        *self
    }
}

impl<M> Copy for Inspector<'_, M> {}

impl<M> Deref for Inspector<'_, M> {
    type Target = Emulator<M>;

    fn deref(&self) -> &Emulator<M> {
        self.0
    }
}

/// Joins a vertical count whose two high bits are kept in other registers.
pub(crate) fn ten_bits(low: u8, bit8: bool, bit9: bool) -> u16 {
    u16::from(low) | u16::from(bit8) << 8 | u16::from(bit9) << 9
}

/// Converts a location in the driver's register maps to the emulator's register. `None` if the
/// emulator stores no value there.
pub(crate) fn emulator_register(location: Location) -> Option<emu::Register> {
    use emu::Register::*;
    Some(match location {
        Location::MiscOutput => Misc,
        Location::FeatureControl => FeatureControl,
        Location::Sequencer(index) => Indexed(Bank::Sr, index),
        Location::Crtc(index) => Indexed(Bank::Cr, index),
        Location::Graphics(index) => Indexed(Bank::Gr, index),
        Location::Attribute(index) => Indexed(Bank::Ar, index),
        Location::Extension(index) => Indexed(Bank::Xr, index),
        Location::Mc6845(index) => Mc6845(index),
        Location::Setup(ports::GLOBAL_ENABLE) => GlobalEnable,
        Location::Setup(ports::EXTENSION_ENABLE) => ExtensionEnable,
        Location::Direct(ports::SETUP_CONTROL) => AdapterEnable,
        Location::Direct(ports::PEL_MASK) => PelMask,
        Location::Direct(ports::HERCULES_MODE | ports::CGA_MODE) => ModeControl,
        Location::Direct(ports::CGA_COLOR) => ColorSelect,
        Location::Direct(ports::HERCULES_CONFIGURATION) => HerculesConfig,
        _ => return None,
    })
}

impl<'a, M: Memory> Inspector<'a, M> {
    pub fn value_at(self, location: Location) -> Option<u8> {
        self.peek(emulator_register(location)?)
    }

    /// The value at `R`'s location, or 0 if there is none. This ignores whether the chip has `R`,
    /// so an EGA's registers can be read through the VGA's types.
    pub fn register<R: Register>(self) -> R {
        R::from_bits(self.value_at(R::LOCATION).unwrap_or(0))
    }

    /// `R`, if this chip has it.
    pub fn if_present<R: Register>(self) -> Option<R> {
        R::INFO.rights(self.chip()).map(|_| self.register())
    }

    /// Whether a mode has been set, that is, whether the CRT controller has any timing.
    pub fn has_mode(self) -> bool {
        self.register::<cr::HorizontalTotal>().characters() != 0
            || self.register::<cr::HorizontalDisplayEnd>().character() != 0
    }

    /// Video memory, as the bytes of the four planes at each offset.
    pub fn planes_by_offset(self) -> &'a [[u8; 4]] {
        self.0.memory().as_chunks().0
    }

    /// False while SR00 holds the sequencer in reset. It then makes no character clock and no
    /// memory cycle.
    pub fn sequencer_runs(self) -> bool {
        let reset: sr::Reset = self.register();
        reset.no_async_reset() && reset.no_sync_reset()
    }

    /// The planes that SR02 lets writes reach, one bit each.
    pub fn map_mask(self) -> u8 {
        self.register::<sr::MapMask>().planes().get()
    }

    /// Whether the attribute controller is in a graphics mode.
    pub fn shows_graphics(self) -> bool {
        self.register::<ar::ModeControl>().graphics()
    }

    /// Whether the chip's 8-bit video path is on.
    pub fn eight_bit_path(self) -> bool {
        self.if_present().is_some_and(optional::VideoInterface::eight_bit_path)
    }

    /// Whether colours reach the monitor through a DAC.
    pub fn uses_dac(self) -> bool {
        !self.chip().is_ega() && !self.board().is_ttl()
    }

    pub fn start_address(self) -> u16 {
        let high = self.register::<cr::StartAddressHigh>().address();
        u16::from_be_bytes([high, self.register::<cr::StartAddressLow>().address()])
    }

    /// The distance from one row to the next, in counts of the CRT controller's address.
    pub fn row_pitch(self) -> u16 {
        2 * u16::from(self.register::<cr::Offset>().character_pairs())
    }

    /// The scan lines in a row of characters or pixels, before any double scan.
    pub fn row_height(self) -> u8 {
        self.register::<cr::MaximumScanLine>().last_line().get() + 1
    }

    /// The width of a character clock, in periods of the undivided dot clock.
    pub fn character_dots(self) -> u16 {
        let clocking: sr::ClockingMode = self.register();
        let dots = if clocking.eight_dots() { 8 } else { 9 };
        if clocking.half_dot_clock() { 2 * dots } else { dots }
    }

    /// The line after which the screen splits, if that is within the picture.
    pub fn split_line(self) -> Option<u16> {
        let line = ten_bits(
            self.register::<cr::LineCompare>().line(),
            self.register::<cr::Overflow>().line_compare_bit8(),
            self.register::<cr::MaximumScanLine>().line_compare_bit9(),
        );
        (line + 1 < self.timing().size().height).then_some(line)
    }

    /// Whether bit 5 of the attribute index lets the display read the palette.
    pub fn video_enabled(self) -> bool {
        self.peek(emu::Register::Index(Bank::Ar)).is_some_and(|index| index & VIDEO_ENABLE != 0)
    }

    pub fn extensions_unlocked(self) -> bool {
        self.if_present().is_some_and(setup::ExtensionEnable::unlocked)
    }

    /// Whether a VGA chip is set up to run programs written for an EGA.
    pub fn emulates_ega(self) -> bool {
        !self.chip().is_ega() && self.attribute_mapping() == AttributeMapping::Ega
    }

    /// Whether the chip's outputs are set to a flat panel.
    pub fn selects_panel(self) -> bool {
        let kind = self.if_present::<flat_panel::DisplayType>();
        kind.is_some_and(|kind| kind.display() != flat_panel::DisplayKind::Crt)
    }

    /// The flat panel that the registers describe, if the chip drives one.
    pub fn flat_panel(self) -> Option<Panel> {
        if !self.selects_panel() {
            return None;
        }
        let mut panel = Panel::EMPTY;
        for index in 0..=LAST_EXTENSION_INDEX {
            panel.store_at(index, self.value_at(Location::Extension(index)).unwrap_or(0));
        }
        Some(panel)
    }
}
