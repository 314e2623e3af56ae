//! The emulated card's state, read through the typed register maps.

use crate::{
    bus::Port,
    emu::{self, Bank, Emulator},
    panel::Panel,
    regs::{Location, Register, cr, flat_panel, setup, xr::AttributeMapping},
};
use core::ops::Deref;

/// An emulated card's video memory.
pub(crate) trait Memory: AsRef<[u8]> + AsMut<[u8]> {}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Memory for M {}

/// Reads the card without an access.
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

/// The emulator's name for the register at a location, if it keeps a value there.
pub(crate) fn stored(location: Location) -> Option<emu::Register> {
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
        Location::Setup(Port(0x102)) => GlobalEnable,
        Location::Setup(Port(0x103)) => ExtensionEnable,
        Location::Direct(Port(0x46E8)) => AdapterEnable,
        Location::Direct(Port(0x3C6)) => PelMask,
        Location::Direct(Port(0x3B8 | 0x3D8)) => ModeControl,
        Location::Direct(Port(0x3D9)) => ColorSelect,
        Location::Direct(Port(0x3BF)) => HerculesConfig,
        _ => return None,
    })
}

impl<M: Memory> Inspector<'_, M> {
    pub fn value_at(self, location: Location) -> Option<u8> {
        self.peek(stored(location)?)
    }

    /// What the chip holds in `R`'s place, or 0. An EGA's registers can be read as the VGA's.
    pub fn register<R: Register>(self) -> R {
        R::from_bits(self.value_at(R::LOCATION).unwrap_or(0))
    }

    /// `R`, if this chip has it.
    pub fn if_present<R: Register>(self) -> Option<R> {
        R::INFO.rights(self.chip()).map(|_| self.register())
    }

    /// Whether anything has given the CRT controller a timing.
    pub fn has_mode(self) -> bool {
        self.register::<cr::HorizontalTotal>().characters() != 0
            || self.register::<cr::HorizontalDisplayEnd>().character() != 0
    }

    /// The line after which the screen splits, if that is within the picture.
    pub fn split_line(self) -> Option<u16> {
        let ninth = self.register::<cr::Overflow>().line_compare_bit8();
        let tenth = self.register::<cr::MaximumScanLine>().line_compare_bit9();
        let high = u8::from(ninth) | u8::from(tenth) << 1;
        let line = u16::from_be_bytes([high, self.register::<cr::LineCompare>().line()]);
        (line + 1 < self.timing().size().height).then_some(line)
    }

    /// Whether bit 5 of the attribute index lets the display read the palette.
    pub fn video_enabled(self) -> bool {
        self.peek(emu::Register::Index(Bank::Ar)).is_some_and(|index| index & 0x20 != 0)
    }

    pub fn unlocked(self) -> bool {
        self.if_present().is_some_and(setup::ExtensionEnable::unlocked)
    }

    /// Whether a VGA chip is set up for programs that take it for an EGA.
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
        self.selects_panel().then_some(())?;
        let mut panel = Panel::EMPTY;
        for index in 0..0x80 {
            panel.store_at(index, self.value_at(Location::Extension(index)).unwrap_or(0));
        }
        Some(panel)
    }
}
