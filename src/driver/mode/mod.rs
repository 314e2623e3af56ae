//! Display modes as `const` data, and a [`Builder`] that makes more from timings.
//!
//! The VGA's modes are in this module, the EGA's in [`ega`], and those that need a Chips &
//! Technologies chip in [`extended`] and [`ttl`]. A mode's size and rates are computed from its
//! register values, so they stay correct when you modify a copy.
//!
//! ```
//! use chips_vga::{mode, regs::ar, units::Size};
//!
//! let mut steady = mode::TEXT_80X25;
//! steady.registers.modify(|r: ar::ModeControl| r.with_blink(false));
//! assert_eq!(steady.size(), Size::new(80, 25));
//! assert_eq!(steady.vsync().to_string(), "70.09 Hz");
//! ```

mod accessors;
mod builder;
mod check;
pub(crate) mod clock;
mod crtc;
pub mod ega;
mod error;
pub mod extended;
mod find;
#[cfg(feature = "bios")]
pub(crate) mod ibm;
mod palette;
pub(crate) mod registers;
pub(crate) mod sync;
mod timing;
pub mod ttl;
mod vga;

pub use builder::{Builder, Depth};
pub use error::{Error, Flaw};
pub use find::all;
pub(crate) use find::{find, for_card};
pub(crate) use palette::Levels;
pub use palette::Palette;
pub use registers::Registers;
pub use timing::{Modeline, Span};
pub use vga::*;

use crate::{
    board::Clocks,
    bus::Address,
    font::Font,
    regs::{
        ar,
        general::ClockSelect::{Clock0, Clock1},
    },
    units::{Hertz, Kib, Millihertz, Size},
};
use core::fmt;
use registers::Raster;

/// A display mode: the register values, font and palette that a mode set loads.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Mode {
    /// Whether the register values are for a VGA or an EGA, which count their timings differently.
    pub family: Family,
    /// How pixels or cells lie in video memory.
    pub layout: Layout,
    /// The standard registers.
    pub registers: Registers,
    /// The dot clock, if Miscellaneous Output selects clock 2 or 3. The driver finds this frequency
    /// among the board's clocks and selects it as the board's wiring requires.
    pub special_clock: Hertz,
    /// The font that a text mode loads, and that suits a console in a graphics mode.
    pub font: &'static Font<'static>,
    /// The colours that the attribute controller's outputs stand for.
    pub palette: Palette,
    /// Each character clock shows eight 256-colour pixels instead of four. 82C453 only.
    pub eight_bit_path: bool,
    /// The mode is interlaced, and the vertical registers describe one field. 82C453 only.
    pub interlaced: bool,
    /// The number that IBM's BIOS gives the mode.
    pub bios: Option<u8>,
    /// A suffix such as `-mono`, which distinguishes modes of the same size and number of colours.
    pub variant: &'static str,
}

/// The kind of controller that a mode is written for.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Family {
    /// A VGA, or a chip that contains one.
    Vga,
    /// An EGA or the 82C435.
    Ega,
}

/// How a mode keeps its picture in video memory.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Layout {
    /// A character byte and an attribute byte for each cell.
    Text,
    /// One bit for each pixel in plane 0, row after row.
    Mono,
    /// One bit for each pixel, with odd rows 8 KB after even ones.
    Cga2,
    /// Two bits for each pixel, with odd rows 8 KB after even ones.
    Cga4,
    /// One bit for each pixel, with rows interleaved across four banks of 8 KB.
    Hercules,
    /// One bit of each pixel in each of the four planes.
    Planar,
    /// One byte for each pixel, within one 64 KB window.
    Packed,
    /// One byte for each pixel, with columns interleaved across the four planes: Mode X.
    Unchained,
    /// One byte for each pixel, accessed through a movable window (bank switching).
    Banked,
    /// Two bits for each pixel: one in planes 0 and 1, the other in planes 2 and 3. Odd bytes are
    /// in the odd planes. An EGA with 64 KB uses this for 350-line graphics.
    Chained,
}

impl Layout {
    const fn colors(self) -> u16 {
        match self {
            Self::Mono | Self::Cga2 | Self::Hercules => 2,
            Self::Cga4 | Self::Chained => 4,
            Self::Text | Self::Planar => 16,
            Self::Packed | Self::Unchained | Self::Banked => 256,
        }
    }
}

impl Mode {
    /// Whether the mode shows characters.
    pub const fn is_text(&self) -> bool {
        matches!(self.layout, Layout::Text)
    }

    /// The size in pixels, or in cells for a text mode.
    pub const fn size(&self) -> Size {
        let raster = self.raster();
        let per_character = match self.layout {
            Layout::Text => 1,
            Layout::Packed | Layout::Unchained | Layout::Banked if !self.eight_bit_path => 4,
            _ => 8,
        };
        let rows = raster.lines / self.registers.row_height().get();
        Size::new(raster.characters * per_character, rows)
    }

    /// The size of the picture in dots of the dot clock and in scan lines, without its border.
    pub const fn frame_size(&self) -> Size {
        let raster = self.raster();
        Size::new(raster.characters * raster.dots, raster.lines)
    }

    /// How many colours can be shown at once. Monochrome text counts as 2.
    pub const fn colors(&self) -> u16 {
        match (self.layout, self.palette) {
            (Layout::Text | Layout::Chained, Palette::Mono) => 2,
            (layout, _) => layout.colors(),
        }
    }

    /// The dot clock, before the sequencer halves it for 40 columns or 320 pixels.
    pub const fn dot_clock(&self) -> Hertz {
        match (self.registers.misc_output().clock(), self.family) {
            (Clock0, Family::Vga) => Clocks::VGA_25_MHZ,
            (Clock1, Family::Vga) => Clocks::VGA_28_MHZ,
            (Clock0, Family::Ega) => Clocks::EGA_14_MHZ,
            (Clock1, Family::Ega) => Clocks::EGA_16_MHZ,
            _ => self.special_clock,
        }
    }

    /// The line rate.
    pub const fn hsync(&self) -> Hertz {
        self.raster().rates(self.dot_clock()).0
    }

    /// The refresh rate, or the field rate of an interlaced mode.
    pub const fn vsync(&self) -> Millihertz {
        self.raster().rates(self.dot_clock()).1
    }

    /// Where the processor finds the first pixel or cell.
    pub const fn base(&self) -> Address {
        self.registers.base()
    }

    /// The bytes from one row to the next, as the processor sees them. In the layouts with 8 KB
    /// banks, that is from a row to the next in the same bank.
    pub const fn stride(&self) -> u16 {
        let bytes_per_address = match self.layout {
            Layout::Text | Layout::Cga4 | Layout::Chained => 2,
            Layout::Packed | Layout::Banked => 4,
            _ => 1,
        };
        self.registers.row_addresses() * bytes_per_address
    }

    /// The video memory that one screenful needs.
    pub const fn memory_size(&self) -> Kib {
        let bytes = match self.layout {
            Layout::Packed | Layout::Banked => self.screen_bytes(),
            Layout::Chained => self.screen_bytes().saturating_mul(2),
            _ => self.screen_bytes().saturating_mul(4),
        };
        let kib = bytes.div_ceil(1024);
        Kib(if kib > u16::MAX as u32 { u16::MAX } else { kib as u16 })
    }

    /// The processor addresses that one screenful covers, from [`base`](Self::base) on.
    pub(crate) const fn screen_bytes(&self) -> u32 {
        match self.layout {
            Layout::Cga2 | Layout::Cga4 => 0x4000,
            Layout::Hercules => 0x8000,
            _ => self.stride() as u32 * self.size().height as u32,
        }
    }

    pub(crate) const fn raster(&self) -> Raster {
        self.registers.raster(self.family, self.interlaced)
    }

    /// Sets the BIOS number and the name suffix. For the mode tables.
    const fn named(mut self, bios: Option<u8>, variant: &'static str) -> Self {
        self.bios = bios;
        self.variant = variant;
        self
    }

    /// Narrows text cells from 9 dots to 8, without changing the dot clock. For the mode tables.
    const fn with_eight_dots(mut self) -> Self {
        let registers = &mut self.registers;
        registers.set_clocking_mode(registers.clocking_mode().with_eight_dots(true));
        registers.set_attribute_mode(registers.attribute_mode().with_line_graphics(false));
        registers.set_pel_panning(ar::PelPanning::from_bits(0));
        self
    }

    /// Sets the font, and in a text mode the cell height to match. For the mode tables.
    pub(crate) const fn with_font(mut self, font: &'static Font<'static>) -> Self {
        self.font = font;
        if self.is_text() {
            self.registers.set_cell_height(font.height(), self.family);
        }
        self
    }
}

/// The mode's name, such as `80x25`, `640x480x16` or `80x25-mono`.
impl fmt::Display for Mode {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "{}", self.size())?;
        if !self.is_text() {
            write!(f, "x{}", self.colors())?;
        }
        f.write_str(self.variant)
    }
}
