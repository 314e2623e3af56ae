//! Collects all register blocks into one struct, with access by bank and index.

use super::{
    attributes::Attributes,
    crtc::Crtc,
    extensions::{self, Extensions},
    general::{Feature, LightPen, Misc},
    graphics::Graphics,
    legacy::Legacy,
    sequencer::Sequencer,
    setup::Setup,
};

/// A group of registers behind an index port.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Bank {
    /// The sequencer.
    Sr,
    /// The CRT controller.
    Cr,
    /// The graphics controller.
    Gr,
    /// The attribute controller.
    Ar,
    /// The extension registers.
    Xr,
}

/// Every register of every chip.
#[derive(Clone, Default)]
pub struct Registers {
    pub misc: Misc,
    pub feature: Feature,
    pub sequencer: Sequencer,
    pub crtc: Crtc,
    pub graphics: Graphics,
    pub attributes: Attributes,
    pub setup: Setup,
    pub extensions: Extensions,
    pub legacy: Legacy,
    pub light_pen: LightPen,
}

impl Registers {
    /// Returns the stored value of an indexed register.
    pub fn byte(&self, bank: Bank, index: u8) -> u8 {
        match (bank, index) {
            (Bank::Sr, _) => self.sequencer.byte(index),
            (Bank::Cr, _) => self.crtc.byte(index),
            (Bank::Gr, _) => self.graphics.byte(index),
            (Bank::Ar, _) => self.attributes.byte(index),
            (Bank::Xr, extensions::COLOR_SELECT) => self.legacy.colors.0,
            (Bank::Xr, _) => self.extensions.byte(index),
        }
    }

    /// Writes the bits of `value` that `mask` selects to an indexed register.
    pub fn merge(&mut self, bank: Bank, index: u8, value: u8, mask: u8) {
        let at = usize::from(index);
        let byte = match (bank, index) {
            (Bank::Sr, _) => self.sequencer.data.get_mut(at),
            (Bank::Cr, _) => self.crtc.byte_mut(index),
            (Bank::Gr, _) => self.graphics.data.get_mut(at),
            (Bank::Ar, _) => self.attributes.data.get_mut(at),
            (Bank::Xr, extensions::COLOR_SELECT) => Some(&mut self.legacy.colors.0),
            (Bank::Xr, _) => self.extensions.data.get_mut(at),
        };
        if let Some(byte) = byte {
            *byte = *byte & !mask | value & mask;
        }
    }

    /// Returns a bank's current index, without the attribute controller's video enable bit.
    #[inline]
    pub fn index(&self, bank: Bank) -> u8 {
        match bank {
            Bank::Sr => self.sequencer.index,
            Bank::Cr => self.crtc.index,
            Bank::Gr => self.graphics.index,
            Bank::Ar => self.attributes.index.selected(),
            Bank::Xr => self.extensions.index,
        }
    }
}
