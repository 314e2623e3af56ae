//! Bitmap fonts: code page 437 in three sizes, PSF files, and your own glyphs. The feature `fonts`
//! adds one with Latin, Greek and Cyrillic, and four smooth (anti-aliased) ones.
//!
//! ```
//! use chips_vga::font::CP437_8X16;
//!
//! let index = CP437_8X16.index_of('ö').unwrap();
//! assert_eq!(index, 0x94);
//! assert_eq!(CP437_8X16.glyph(index).len(), 16);
//! ```
//!
//! The smooth fonts are Noto Sans Mono, under the SIL Open Font License 1.1. They and the 8x16 and
//! 8x14 fonts also hold glyphs of Spleen, whose BSD 2-Clause licence asks that this notice go
//! with any program that holds them:
//!
//! ```text
#![doc = include_str!("data/LICENSE-SPLEEN")]
//! ```

mod accents;
mod bands;
pub mod cp437;
mod data;
mod levels;
mod mosaic;
mod packed;
mod psf;
#[cfg(feature = "fonts")]
mod smooth;
#[cfg(feature = "fonts")]
mod unicode;

pub(crate) use accents::is_zero_width;
use core::{fmt, ops::Deref};
pub(crate) use levels::embolden;
use psf::Table;
#[cfg(feature = "fonts")]
pub use {
    smooth::{SMOOTH_7X16, SMOOTH_9X20, SMOOTH_11X24, SMOOTH_14X32},
    unicode::UNICODE_8X16,
};

/// Code page 437 in 8x8 cells, for 200-line modes and for 43, 50 and 60 rows.
pub const CP437_8X8: Font<'static> = Font::built_in(data::ROWS_8.as_flattened(), 8, false);
/// Code page 437 in 8x14 cells, for 350-line modes.
pub const CP437_8X14: Font<'static> = Font::built_in(&data::PACKED_14, 14, true);
/// Code page 437 in 8x16 cells, for 400-line and 480-line modes.
pub const CP437_8X16: Font<'static> = Font::built_in(&data::PACKED_16, 16, true);

/// A bitmap font: borrowed glyphs of one size, and the mapping from characters to glyphs.
///
/// A text mode shows glyphs of up to 8x32 dots, and a narrower one sits at the left of its
/// cell. A console in a graphics mode or on a framebuffer shows every size.
#[derive(Clone, Copy, PartialEq, Eq)]
pub struct Font<'a> {
    glyphs: &'a [u8],
    /// Whether `glyphs` is compressed as [`packed`] describes.
    packed: bool,
    table: Table<'a>,
    count: u16,
    width: u8,
    height: u8,
}

/// A glyph's bitmap, which dereferences to bytes. Rows run from the top. Each row is padded to
/// whole bytes, with the leftmost dot in bit 7.
#[derive(Clone, Copy, PartialEq, Eq, Hash)]
pub struct Glyph {
    bytes: [u8; Glyph::MAX_BYTES],
    len: u16,
}

impl Glyph {
    /// The largest size, in dots. Linux's console has the same limits.
    pub(crate) const MAX_WIDTH: u8 = 64;
    const MAX_HEIGHT: u8 = 128;
    const MAX_BYTES: usize = Self::MAX_WIDTH as usize / 8 * Self::MAX_HEIGHT as usize;
}

impl Deref for Glyph {
    type Target = [u8];

    fn deref(&self) -> &[u8] {
        self.bytes.get(..self.len.into()).unwrap_or(&self.bytes)
    }
}

impl fmt::Debug for Glyph {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Glyph({:02x?})", &**self)
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Glyph {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Glyph({=[u8]:02x})", &**self);
    }
}

/// Why a font could not be loaded.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The file starts with neither PSF signature.
    #[error("not a PSF1 or PSF2 font: the signature is wrong")]
    NotPsf,
    /// The file is a gzip archive, as Linux distributions ship their fonts.
    #[error("the font is compressed with gzip: unpack it first")]
    Compressed,
    /// The file is of a later version of PSF2.
    #[error("PSF2 version {0} is unknown: only version 0 exists")]
    Version(u32),
    /// The PSF1 mode byte has bits that the format does not define.
    #[error("the PSF1 mode byte {0:#04x} has undefined bits")]
    Mode(u8),
    /// The bytes end inside the header.
    #[error("the font is cut off inside its header")]
    HeaderCutOff,
    /// The header claims to be shorter than its own fields.
    #[error("the header size is {0} bytes, but a PSF2 header takes at least 32")]
    HeaderSize(u32),
    /// The glyphs are empty or too large.
    #[error(
        "glyphs of {width}x{height} dots: the size must be from 1x1 to {}x{}",
        Glyph::MAX_WIDTH,
        Glyph::MAX_HEIGHT
    )]
    #[non_exhaustive]
    Size {
        /// The stated width.
        width: u32,
        /// The stated height.
        height: u32,
    },
    /// The header's glyph size in bytes does not match its width and height.
    #[error("the header gives a glyph {stated} bytes, but its width and height need {needed}")]
    #[non_exhaustive]
    GlyphBytes {
        /// What the header says.
        stated: u32,
        /// What the size needs.
        needed: u32,
    },
    /// There are no glyphs, or too many.
    #[error("{0} glyphs: a font has 1 to 65535")]
    GlyphCount(usize),
    /// The bytes end before the last glyph does.
    #[error("the font is cut off: its glyphs need {needed} bytes, and {found} are there")]
    #[non_exhaustive]
    GlyphsCutOff {
        /// The bytes that all glyphs take.
        needed: usize,
        /// The bytes that are there.
        found: usize,
    },
    /// The Unicode table ends in or before the entry of this glyph.
    #[error("the font is cut off: its Unicode table ends at glyph {0}")]
    TableCutOff(u16),
    /// The Unicode table's entry for this glyph holds an invalid character.
    #[error("the Unicode table has an invalid character for glyph {0}")]
    TableEncoding(u16),
}

impl<'a> Font<'a> {
    /// The character mapping of code page 437 with no glyphs, for when the font is already in the
    /// card.
    pub(crate) const CP437_ORDER: Self = Self::built_in(&[], 1, false);

    /// Whether this is a real font, and not [`CP437_ORDER`](Self::CP437_ORDER).
    pub(crate) fn has_glyphs(&self) -> bool {
        !self.glyphs.is_empty()
    }

    /// The font, limited to its first `count` glyphs.
    pub(crate) fn first(self, count: u16) -> Self {
        Self { count: self.count.min(count), ..self }
    }

    /// A font 8 dots wide, in the order of code page 437. `glyphs` has `height` bytes for
    /// each glyph: top row first, leftmost dot in bit 7.
    ///
    /// # Errors
    /// If `height` is not 1 to 128, or `glyphs` is not 1 to 65535 whole glyphs.
    pub const fn new(glyphs: &'a [u8], height: u8) -> Result<Self, Error> {
        if height == 0 || height > Glyph::MAX_HEIGHT {
            return Err(Error::Size { width: 8, height: height as u32 });
        }
        let found = glyphs.len();
        let (count, spare) = (found / height as usize, found % height as usize);
        if spare != 0 {
            return Err(Error::GlyphsCutOff { needed: found - spare + height as usize, found });
        }
        if count == 0 || count > u16::MAX as usize {
            return Err(Error::GlyphCount(count));
        }
        Ok(Self {
            glyphs,
            packed: false,
            table: Table::NONE,
            count: count as u16,
            width: 8,
            height,
        })
    }

    const fn built_in(glyphs: &'a [u8], height: u8, packed: bool) -> Self {
        Self { glyphs, packed, table: Table::NONE, count: 256, width: 8, height }
    }

    /// The width of a glyph in dots, 1 to 64. It is 8 unless the font is smooth or from a PSF2
    /// file.
    pub const fn width(&self) -> u8 {
        self.width
    }

    /// The height of a glyph in dots, 1 to 128.
    pub const fn height(&self) -> u8 {
        self.height
    }

    /// How many glyphs there are.
    pub const fn glyph_count(&self) -> u16 {
        self.count
    }

    /// The bitmap of a glyph. It is empty if the glyph does not exist.
    pub fn glyph(&self, index: u16) -> Glyph {
        let len = if index < self.count { self.glyph_bytes() } else { 0 };
        let mut bytes = [0; Glyph::MAX_BYTES];
        for (at, byte) in bytes.iter_mut().enumerate().take(len) {
            *byte = self.byte(index, at);
        }
        Glyph { bytes, len: len as u16 }
    }

    /// Whether a glyph has no dot set.
    pub(crate) fn is_blank(&self, index: u16) -> bool {
        (0..self.glyph_bytes()).all(|at| self.byte(index, at) == 0)
    }

    fn glyph_bytes(&self) -> usize {
        usize::from(self.width.div_ceil(8)) * usize::from(self.height)
    }

    /// One byte of a [`Glyph`], or 0 if there is no such glyph or byte.
    pub(crate) fn byte(&self, index: u16, at: usize) -> u8 {
        let len = self.glyph_bytes();
        if index >= self.count || at >= len {
            0
        } else if self.packed {
            packed::row(self.glyphs, index.into(), at).unwrap_or(0)
        } else if let Some(smooth) = self.table.lookup.smooth {
            (smooth.byte)(self, index, at)
        } else {
            self.glyphs.get(usize::from(index) * len + at).copied().unwrap_or(0)
        }
    }

    /// The glyph that shows `character`, or failing that one that looks like it, such as `┌` for
    /// `╭`. A font with no Unicode table is assumed to be in the order of code page 437.
    pub fn index_of(&self, character: char) -> Option<u16> {
        (self.table.lookup.index_of)(self, character)
    }

    /// As [`index_of`](Self::index_of), with a visible stand-in for a character that the font
    /// lacks: the first of `�`, `■` and `?` that it has.
    pub fn index_or_stand_in(&self, character: char) -> u16 {
        self.index_of(character)
            .or_else(|| self.index_of(char::REPLACEMENT_CHARACTER))
            .or_else(|| self.index_of('?'))
            .unwrap_or(0)
    }
}

impl fmt::Debug for Font<'_> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        write!(f, "Font({} glyphs of {}x{})", self.count, self.width, self.height)
    }
}

#[cfg(feature = "defmt")]
impl defmt::Format for Font<'_> {
    fn format(&self, f: defmt::Formatter<'_>) {
        defmt::write!(f, "Font({} glyphs of {}x{})", self.count, self.width, self.height);
    }
}
