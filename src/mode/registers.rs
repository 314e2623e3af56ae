//! The values of the standard registers, and the geometry that they describe.
//!
//! Tables and the builder are `const`, and the typed accessors are not, so the `const` methods
//! here take fields apart by their bit numbers.

use super::Family;
use crate::{
    bus::Address,
    regs::{Location, Register},
    units::{Hertz, Millihertz},
};
use core::num::NonZero;

/// The standard registers of a VGA or an EGA, each bank in index order.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Registers {
    /// Miscellaneous Output.
    pub misc: u8,
    /// SR00 to SR04.
    pub sequencer: [u8; 5],
    /// CR00 to CR18.
    pub crtc: [u8; 25],
    /// GR00 to GR08.
    pub graphics: [u8; 9],
    /// AR00 to AR14. An EGA has no AR14.
    pub attribute: [u8; 21],
}

/// The extent of the picture and of the whole scan.
#[derive(Clone, Copy, Debug)]
pub(crate) struct Raster {
    /// Dots of the dot clock in one character.
    pub dots: u16,
    pub characters: u16,
    pub total_characters: u16,
    /// The scan lines of a frame, both fields counted.
    pub lines: u16,
    pub total_lines: u16,
    pub interlaced: bool,
}

impl Raster {
    /// The line rate and the field rate with this dot clock.
    pub(crate) const fn rates(&self, clock: Hertz) -> (Hertz, Millihertz) {
        let dots = NonZero::new(self.total_characters as u32 * self.dots as u32);
        let (Some(dots), Some(lines)) = (dots, NonZero::new(self.total_lines as u32)) else {
            return (Hertz(0), Millihertz(0));
        };
        let (whole, part) = (clock.0 / dots.get(), clock.0 % dots.get() * 1000 / dots.get());
        let millihertz = whole.saturating_mul(1000).saturating_add(part);
        let fields = 1 + self.interlaced as u32;
        (Hertz(whole + (part >= 500) as u32), Millihertz(millihertz / lines.get() * fields))
    }
}

const fn bit(value: u8, number: u8) -> u16 {
    (value >> number & 1) as u16
}

impl Registers {
    pub(crate) const ZERO: Self =
        Self { misc: 0, sequencer: [0; 5], crtc: [0; 25], graphics: [0; 9], attribute: [0; 21] };

    /// The register `R`, or `None` if it is not a standard one.
    pub fn get<R: Register>(&self) -> Option<R> {
        self.at(R::LOCATION).map(R::from_bits)
    }

    /// Changes the register `R`. Returns whether it is a standard one; if not, nothing changes.
    pub fn modify<R: Register>(&mut self, change: impl FnOnce(R) -> R) -> bool {
        self.slot(R::LOCATION).map(|slot| *slot = change(R::from_bits(*slot)).bits()).is_some()
    }

    #[inline]
    pub(crate) fn at(&self, location: Location) -> Option<u8> {
        match location {
            Location::MiscOutput => Some(self.misc),
            Location::Sequencer(index) => self.sequencer.get(usize::from(index)).copied(),
            Location::Crtc(index) => self.crtc.get(usize::from(index)).copied(),
            Location::Graphics(index) => self.graphics.get(usize::from(index)).copied(),
            Location::Attribute(index) => self.attribute.get(usize::from(index)).copied(),
            _ => None,
        }
    }

    #[inline]
    pub(crate) fn slot(&mut self, location: Location) -> Option<&mut u8> {
        match location {
            Location::MiscOutput => Some(&mut self.misc),
            Location::Sequencer(index) => self.sequencer.get_mut(usize::from(index)),
            Location::Crtc(index) => self.crtc.get_mut(usize::from(index)),
            Location::Graphics(index) => self.graphics.get_mut(usize::from(index)),
            Location::Attribute(index) => self.attribute.get_mut(usize::from(index)),
            _ => None,
        }
    }

    pub(crate) const fn clock_select(&self) -> u8 {
        self.misc >> 2 & 3
    }

    pub(crate) const fn base(&self) -> Address {
        match self.graphics[6] >> 2 & 3 {
            2 => Address::MONO,
            3 => Address::COLOR,
            _ => Address::GRAPHICS,
        }
    }

    /// The display addresses from one row to the next.
    pub(crate) const fn row_addresses(&self) -> u16 {
        self.crtc[0x13] as u16 * 2
    }

    /// A vertical count from its low byte and its bits in CR07. An EGA has no tenth bit.
    pub(crate) const fn vertical(&self, family: Family, low: u8, bit8: u8, bit9: u8) -> u16 {
        let tenth = if matches!(family, Family::Ega) { 0 } else { bit(self.crtc[7], bit9) };
        low as u16 | bit(self.crtc[7], bit8) << 8 | tenth << 9
    }

    pub(crate) const fn raster(&self, family: Family, interlaced: bool) -> Raster {
        let (clocking, crtc) = (self.sequencer[1], &self.crtc);
        let shift = bit(crtc[0x17], 2) + interlaced as u16;
        Raster {
            dots: (9 - bit(clocking, 0)) << bit(clocking, 3),
            characters: crtc[1] as u16 + 1,
            total_characters: crtc[0] as u16 + if matches!(family, Family::Ega) { 2 } else { 5 },
            lines: (self.vertical(family, crtc[0x12], 1, 6) + 1) << shift,
            total_lines: ((self.vertical(family, crtc[6], 0, 5) + 2) << shift) + interlaced as u16,
            interlaced,
        }
    }

    /// The scan lines that show one row of cells or of pixels.
    pub(crate) const fn row_height(&self) -> NonZero<u16> {
        let lines = ((self.crtc[9] as u16 & 0x1F) + 1) << bit(self.crtc[9], 7);
        // With CR17 bits 0 or 1 clear, the lines of a row come from different banks.
        let banks_log2 = 2 - bit(self.crtc[0x17], 0) - bit(self.crtc[0x17], 1);
        match NonZero::new(lines >> banks_log2) {
            Some(height) => height,
            None => NonZero::<u16>::MIN,
        }
    }

    /// The whole rows of cells or of pixels in so many scan lines.
    pub(crate) const fn rows_in(&self, lines: u16) -> u16 {
        lines / self.row_height().get()
    }

    /// Sets the height of a text cell, 1 to 32, and puts a two-line cursor at its foot.
    pub(crate) const fn set_cell_height(&mut self, height: u8, family: Family) {
        let last = height.wrapping_sub(1) & 0x1F;
        let cursor_end = if height > 8 { last - 1 } else { last };
        self.crtc[0x09] = self.crtc[0x09] & 0xE0 | last;
        self.crtc[0x0A] = cursor_end.saturating_sub(1);
        self.crtc[0x0B] = cursor_end;
        // An EGA's cursor stops one line before CR0B, which must still lie inside the cell.
        if matches!(family, Family::Ega) && cursor_end < last {
            self.crtc[0x0B] = cursor_end + 1;
        }
    }
}
