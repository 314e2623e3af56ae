//! The fonts of the character generator, in plane 2.

use super::{Card, Driver, Error};
use crate::{
    bus::{Address, Bus},
    font::Font,
    mode,
    regs::{Bits, gr, sr},
};

/// The bytes that plane 2 gives each glyph, whatever its height.
const GLYPH_BYTES: u8 = 32;

/// One of the places for a font of 256 glyphs. A VGA has 8, and an EGA one for each 64 KB.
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

    /// Slots 4 to 7 came with the VGA, and lie between the EGA's four.
    fn glyph(self, index: u16) -> Address {
        let slot = u32::from(self.0 & 3) * 0x4000 + u32::from(self.0 >> 2) * 0x2000;
        Address::GRAPHICS.offset(slot + u32::from(index) * u32::from(GLYPH_BYTES))
    }
}

impl<B: Bus> Card<B> {
    /// Loads 256 glyphs of the font into a slot, from its glyph `first` on: 0, or 256 for the second
    /// half of a font of 512. Rows and glyphs that the font lacks are blank.
    ///
    /// The height of a cell stays as it is, and so does every other register. For text in another
    /// font, [`Console::set_font`](crate::text::Console::set_font) sees to those too.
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
        self.driver().read_font(slot, height, buffer)
    }

    /// Chooses the fonts for cells whose attribute has bit 3 clear and set. Two different slots
    /// give 512 glyphs at once.
    ///
    /// # Errors
    /// If the card has no such slot.
    pub fn select_fonts(&mut self, clear: FontSlot, set: FontSlot) -> Result<(), Error> {
        self.driver().select_fonts(clear, set)
    }
}

impl Driver<'_> {
    pub(crate) fn require_slot(&self, slot: FontSlot) -> Result<(), Error> {
        self.require_known()?;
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
            driver.write_if_changed(sr::MapMask::from_bits(1 << 2));
            for index in 0..256 {
                let mut glyph = [0; GLYPH_BYTES as usize];
                let glyph = glyph.get_mut(..rows.into()).unwrap_or_default();
                for (row, dots) in glyph.iter_mut().enumerate() {
                    *dots = font.byte(first.saturating_add(index), row);
                }
                driver.bus.write_bytes(slot.glyph(index), glyph);
            }
        });
    }

    /// Replaces one glyph in a slot that the card has.
    pub(crate) fn load_glyph(&mut self, slot: FontSlot, index: u8, rows: &[u8]) {
        self.with_planes(|driver| {
            driver.write_if_changed(sr::MapMask::from_bits(1 << 2));
            driver.bus.write_bytes(slot.glyph(index.into()), rows);
        });
    }

    fn read_font<'a>(
        &mut self,
        slot: FontSlot,
        height: u8,
        buffer: &'a mut [u8],
    ) -> Result<Font<'a>, Error> {
        const HEIGHT: Error = Error::OutOfRange("the height of a glyph");
        self.require_slot(slot)?;
        if !(1..=GLYPH_BYTES).contains(&height) {
            return Err(HEIGHT);
        }
        let rows = usize::from(height);
        let glyphs = buffer.get_mut(..256 * rows).ok_or(Error::BufferTooSmall(256 * rows))?;
        self.with_planes(|driver| {
            driver.write_if_changed(gr::ReadMapSelect::default().with_plane(Bits::low(2)));
            for index in 0..256 {
                let start = usize::from(index) * rows;
                let glyph = glyphs.get_mut(start..start + rows).unwrap_or_default();
                driver.bus.read_bytes(slot.glyph(index), glyph);
            }
        });
        Font::new(glyphs, height).map_err(|_| HEIGHT)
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
