//! Holds the values of the standard registers, and computes the picture size and scan timing from
//! them. Both a [`Mode`](super::Mode) and the card's register cache use this type.

use super::Family;
use crate::{
    bus::Address,
    regs::{Bits, Location, Register, cr, gr::MemoryMap, sr},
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

/// The size of the visible picture and of the whole scan, in characters and scan lines.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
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
        let hertz = clock.0 / dots.get();
        let thousandths = clock.0 % dots.get() * 1000 / dots.get();
        let line_rate = if thousandths >= 500 { hertz + 1 } else { hertz };
        let frame_rate = hertz.saturating_mul(1000).saturating_add(thousandths) / lines.get();
        let fields = if self.interlaced { 2 } else { 1 };
        (Hertz(line_rate), Millihertz(frame_rate * fields))
    }
}

/// The vertical counts, as the CRT controller compares them.
pub(crate) struct Vertical {
    pub display_end: u16,
    pub sync_start: u16,
    pub total: u16,
}

/// A vertical count from its low byte and its bits in an overflow register.
pub(crate) const fn ten_bits(low: u8, bit8: bool, bit9: bool) -> u16 {
    low as u16 | (bit8 as u16) << 8 | (bit9 as u16) << 9
}

pub(super) const fn dots_per_character(clocking: sr::ClockingMode) -> u16 {
    if clocking.eight_dots() { 8 } else { 9 }
}

/// `count`, doubled if `is_doubled`.
const fn doubled_if(is_doubled: bool, count: u16) -> u16 {
    if is_doubled { count * 2 } else { count }
}

impl Registers {
    pub(crate) const ZERO: Self =
        Self { misc: 0, sequencer: [0; 5], crtc: [0; 25], graphics: [0; 9], attribute: [0; 21] };

    /// The register `R`, or `None` if it is not a standard one.
    pub fn get<R: Register>(&self) -> Option<R> {
        self.at(R::LOCATION).map(R::from_bits)
    }

    /// Changes the register `R`. Returns `false`, and changes nothing, if `R` is not a standard
    /// one.
    pub fn modify<R: Register>(&mut self, change: impl FnOnce(R) -> R) -> bool {
        let Some(slot) = self.at_mut(R::LOCATION) else { return false };
        *slot = change(R::from_bits(*slot)).bits();
        true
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
    pub(crate) fn at_mut(&mut self, location: Location) -> Option<&mut u8> {
        match location {
            Location::MiscOutput => Some(&mut self.misc),
            Location::Sequencer(index) => self.sequencer.get_mut(usize::from(index)),
            Location::Crtc(index) => self.crtc.get_mut(usize::from(index)),
            Location::Graphics(index) => self.graphics.get_mut(usize::from(index)),
            Location::Attribute(index) => self.attribute.get_mut(usize::from(index)),
            _ => None,
        }
    }

    pub(crate) const fn base(&self) -> Address {
        match self.graphics_misc().memory_map() {
            MemoryMap::B0000To32K => Address::MONO,
            MemoryMap::B8000To32K => Address::COLOR,
            MemoryMap::A0000To128K | MemoryMap::A0000To64K => Address::GRAPHICS,
        }
    }

    /// The display addresses from one row to the next.
    pub(crate) const fn row_addresses(&self) -> u16 {
        self.offset().character_pairs() as u16 * 2
    }

    #[inline]
    pub(crate) const fn vertical(&self, family: Family) -> Vertical {
        // An EGA has no tenth bits.
        let high = match (self.overflow(), family) {
            (high, Family::Vga) => high,
            (high, Family::Ega) => {
                high.with_display_end_bit9(false).with_sync_start_bit9(false).with_total_bit9(false)
            }
        };
        let (end, sync) = (self.vertical_display_end().line(), self.vertical_sync_start().line());
        Vertical {
            display_end: ten_bits(end, high.display_end_bit8(), high.display_end_bit9()),
            sync_start: ten_bits(sync, high.sync_start_bit8(), high.sync_start_bit9()),
            total: ten_bits(self.vertical_total().lines(), high.total_bit8(), high.total_bit9()),
        }
    }

    /// The line at which a VGA's vertical blanking starts.
    pub(crate) const fn vertical_blank_line(&self) -> u16 {
        let (bit8, bit9) =
            (self.overflow().blank_start_bit8(), self.maximum_scan_line().blank_start_bit9());
        ten_bits(self.vertical_blank_start().line(), bit8, bit9)
    }

    pub(crate) const fn raster(&self, family: Family, interlaced: bool) -> Raster {
        let (clocking, vertical) = (self.clocking_mode(), self.vertical(family));
        let counts_pairs = self.crtc_mode().double_vertical();
        let lines_per_count = doubled_if(interlaced, doubled_if(counts_pairs, 1));
        // CR00 holds the total minus this bias, and CR06 the total minus 2.
        let total_bias = if matches!(family, Family::Ega) { 2 } else { 5 };
        // Each of the two fields of an interlaced frame has an extra half line.
        let extra_line = if interlaced { 1 } else { 0 };
        Raster {
            dots: doubled_if(clocking.half_dot_clock(), dots_per_character(clocking)),
            characters: self.horizontal_display_end().character() as u16 + 1,
            total_characters: self.horizontal_total().characters() as u16 + total_bias,
            lines: (vertical.display_end + 1) * lines_per_count,
            total_lines: (vertical.total + 2) * lines_per_count + extra_line,
            interlaced,
        }
    }

    /// The scan lines that show one row of cells or of pixels.
    pub(crate) const fn row_height(&self) -> NonZero<u16> {
        let (cr09, control) = (self.maximum_scan_line(), self.crtc_mode());
        let mut lines = doubled_if(cr09.double_scan(), cr09.last_line().get() as u16 + 1);
        // In the CGA and Hercules layouts, bits of the row scan counter select a memory bank. Each
        // such bit makes two pixel rows out of one character row.
        if !control.keep_bit13() {
            lines /= 2;
        }
        if !control.keep_bit14() {
            lines /= 2;
        }
        match NonZero::new(lines) {
            Some(height) => height,
            None => NonZero::<u16>::MIN,
        }
    }

    /// Sets the height of a text cell, 1 to 32, and puts a two-line cursor at the bottom of it.
    pub(crate) const fn set_cell_height(&mut self, height: u8, family: Family) {
        let last = Bits::low(height.wrapping_sub(1));
        // As with IBM's BIOS, the cursor leaves the last line of a tall cell free.
        let bottom = if height > 8 { last.get() - 1 } else { last.get() };
        // An EGA's cursor stops one line before CR0B, which must still lie inside the cell.
        let ends_early = matches!(family, Family::Ega) && bottom < last.get();
        let end = if ends_early { bottom + 1 } else { bottom };
        self.set_maximum_scan_line(self.maximum_scan_line().with_last_line(last));
        self.set_cursor_start(cr::CursorStart::from_bits(bottom.saturating_sub(1)));
        self.set_cursor_end(cr::CursorEnd::from_bits(end));
    }
}
