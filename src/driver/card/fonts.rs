//! Loads, reads and selects text-mode fonts, which the character generator keeps in plane 2.

use super::{Card, Driver, Error};
use crate::{
    bus::{Address, Bus},
    font::Font,
    mode,
    regs::{Bits, sr},
};

pub(super) const FONT_PLANE: u8 = 2;
/// The bytes that each glyph occupies in the plane, whatever its height.
const GLYPH_BYTES: u8 = 32;

/// A slot in video memory for a font of 256 glyphs. A VGA has 8, and an EGA one per 64 KB.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq, PartialOrd, Ord, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct FontSlot(u8);

impl FontSlot {
    /// Slot 0, which a mode set loads and shows.
    pub const FIRST: Self = Self(0);
    /// Slot 1.
    pub const SECOND: Self = Self(1);

    /// The slot with this number, or `None` above 7.
    pub const fn new(number: u8) -> Option<Self> {
        if number < 8 { Some(Self(number)) } else { None }
    }

    /// The slot's number.
    pub const fn number(self) -> u8 {
        self.0
    }

    /// The address of a glyph. Slots 0 to 3 are 16 KB apart, and the VGA's slots 4 to 7 lie halfway
    /// between them.
    fn glyph_address(self, index: u16) -> Address {
        let slot = u32::from(self.0 % 4) * 0x4000 + u32::from(self.0 / 4) * 0x2000;
        Address::GRAPHICS.offset(slot + u32::from(index) * u32::from(GLYPH_BYTES))
    }
}

impl<B: Bus> Card<B> {
    /// Loads 256 glyphs into a slot, starting at glyph `first` of the font. Pass 0, or 256 for the
    /// second half of a 512-glyph font. Rows and glyphs that the font lacks are left blank.
    ///
    /// The cell height and all other registers are unchanged. To change those too, use
    /// [`Console::set_font`](crate::text::Console::set_font).
    ///
    /// ```
    /// # use chips_vga::{Chip, card::{Card, FontSlot}, color::Rgb8, font::Font, mode, testing};
    /// # let mut card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
    /// let mut glyphs = [0; 256 * 16];
    /// glyphs[usize::from(b' ') * 16] = 0x80; // a dot in the corner of each space
    ///
    /// card.set_mode(&mode::TEXT_80X25)?;
    /// card.load_font(FontSlot::SECOND, &Font::new(&glyphs, 16)?, 0)?;
    /// card.select_fonts(FontSlot::SECOND, FontSlot::SECOND)?;
    /// assert_eq!(card.bus().frame().pixel(9, 16), Some(Rgb8::new(170, 170, 170)));
    /// # Ok::<(), Box<dyn std::error::Error>>(())
    /// ```
    ///
    /// # Errors
    /// If the card has no such slot, or the font has no such glyph or is larger than 8x32 dots.
    pub fn load_font(&mut self, slot: FontSlot, font: &Font<'_>, first: u16) -> Result<(), Error> {
        self.driver().load_font(slot, font, first)
    }

    /// Reads the top `height` rows of the 256 glyphs in a slot into `buffer`.
    ///
    /// # Errors
    /// If the card has no such slot, `height` is not 1 to 32, or `buffer` has fewer than
    /// `256 * height` bytes.
    pub fn read_font<'a>(
        &mut self,
        slot: FontSlot,
        height: u8,
        buffer: &'a mut [u8],
    ) -> Result<Font<'a>, Error> {
        const BAD_HEIGHT: Error = Error::OutOfRange("the height of a glyph");
        self.driver().require_slot(slot)?;
        if !(1..=GLYPH_BYTES).contains(&height) {
            return Err(BAD_HEIGHT);
        }
        let rows = usize::from(height);
        let glyphs = buffer.get_mut(..256 * rows).ok_or(Error::BufferTooSmall(256 * rows))?;
        self.driver().with_planes(|driver| {
            driver.select_read_plane(FONT_PLANE);
            for index in 0..256 {
                let start = usize::from(index) * rows;
                let glyph = glyphs.get_mut(start..start + rows).unwrap_or_default();
                driver.bus.read_bytes(slot.glyph_address(index), glyph);
            }
        });
        Font::new(glyphs, height).map_err(|_| BAD_HEIGHT)
    }

    /// Selects the font for cells with attribute bit 3 `clear`, and the font for cells with that
    /// bit `set`. Two different slots give 512 glyphs at once.
    ///
    /// # Errors
    /// If the card has no such slot.
    pub fn select_fonts(&mut self, clear: FontSlot, set: FontSlot) -> Result<(), Error> {
        self.driver().select_fonts(clear, set)
    }
}

impl Driver<'_> {
    pub(crate) fn require_slot(&self, slot: FontSlot) -> Result<(), Error> {
        self.require_valid_cache()?;
        let slots = if self.chip().is_ega() { self.plane_bytes() / 0x4000 } else { 8 };
        if u32::from(slot.0) < slots { Ok(()) } else { Err(Error::Unsupported("such font slot")) }
    }

    /// Fails unless the character generator can hold glyphs of this font's size.
    pub(crate) fn require_glyphs_fit(font: &Font<'_>) -> Result<(), Error> {
        if font.width() > 8 {
            return Err(mode::Error::FontWidth(font.width()).into());
        }
        if font.height() > GLYPH_BYTES {
            return Err(Error::Unsupported("room in a text mode for glyphs of more than 32 lines"));
        }
        Ok(())
    }

    pub(crate) fn load_font(
        &mut self,
        slot: FontSlot,
        font: &Font<'_>,
        first: u16,
    ) -> Result<(), Error> {
        self.require_slot(slot)?;
        Self::require_glyphs_fit(font)?;
        if first >= font.glyph_count() {
            return Err(Error::OutOfRange("the first glyph"));
        }
        self.write_font(slot, font, first, GLYPH_BYTES);
        Ok(())
    }

    pub(super) fn write_font(&mut self, slot: FontSlot, font: &Font<'_>, first: u16, rows: u8) {
        self.with_planes(|driver| {
            driver.select_write_plane(FONT_PLANE);
            for index in 0..256 {
                let mut glyph = [0; GLYPH_BYTES as usize];
                let glyph = glyph.get_mut(..rows.into()).unwrap_or_default();
                for (row, dots) in glyph.iter_mut().enumerate() {
                    *dots = font.byte(first.saturating_add(index), row);
                }
                driver.bus.write_bytes(slot.glyph_address(index), glyph);
            }
        });
    }

    /// Replaces one glyph. The caller has checked that the slot exists.
    pub(crate) fn load_glyph(&mut self, slot: FontSlot, index: u8, rows: &[u8]) {
        self.with_planes(|driver| {
            driver.select_write_plane(FONT_PLANE);
            driver.bus.write_bytes(slot.glyph_address(index.into()), rows);
        });
    }

    pub(crate) fn select_fonts(&mut self, clear: FontSlot, set: FontSlot) -> Result<(), Error> {
        self.require_slot(clear.max(set))?;
        self.write_if_changed(
            sr::CharacterMapSelect::default()
                .with_primary(Bits::low(clear.0))
                .with_primary_high(clear.0 > 3)
                .with_secondary(Bits::low(set.0))
                .with_secondary_high(set.0 > 3),
        );
        Ok(())
    }
}
