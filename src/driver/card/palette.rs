//! Reads and changes the palette. With an analogue monitor the colours are in the DAC. With a TTL
//! monitor they are in the attribute controller's palette registers.

use super::{Card, Driver, Error};
use crate::{
    board::Signal,
    bus::Bus,
    color::{Color, Rgb6},
    driver::ports::DAC_DATA,
    mode::Palette,
    regs::{
        Location, ar, dac,
        general::{MiscOutput, Polarity},
    },
};

impl<B: Bus> Card<B> {
    /// Sets one palette colour. See [`load_palette`](Card::load_palette).
    ///
    /// # Errors
    /// If the mode has no such colour.
    pub fn set_color(&mut self, color: Color, rgb: impl Into<Rgb6>) -> Result<(), Error> {
        self.load_palette(color, &[rgb.into()])
    }

    /// Sets consecutive palette colours, starting at `first`.
    ///
    /// Colours are numbered as you draw with them. In a 16-colour mode the driver looks up the DAC
    /// entry behind each number. On an EGA it picks the nearest colour that the monitor can show.
    ///
    /// # Errors
    /// If the range goes past the last colour that the enabled planes can produce.
    pub fn load_palette(&mut self, first: Color, colors: &[Rgb6]) -> Result<(), Error> {
        self.driver().load_palette(first, &mut colors.iter().copied())
    }

    /// Reads consecutive palette colours, starting at `first`.
    ///
    /// # Errors
    /// As [`load_palette`](Card::load_palette).
    pub fn read_palette(&mut self, first: Color, colors: &mut [Rgb6]) -> Result<(), Error> {
        self.driver().read_palette(first, colors)
    }

    /// Fades the palette between two sets of colours, one step per retrace for `frames` frames. The
    /// shorter set is padded with black, so `fade(&colors, &[], 35)` fades out.
    ///
    /// ```
    /// # use chips_vga::{Chip, card::Card, color::{Color, Rgb6}, mode, testing};
    /// # let mut card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
    /// card.set_mode(&mode::G320X200X256)?;
    /// let mut colors = [Rgb6::BLACK; 256];
    /// card.read_palette(Color(0), &mut colors)?;
    ///
    /// card.fade(&colors, &[], 35)?; // half a second
    /// assert_eq!(card.bus().dac_entry(15), Rgb6::BLACK);
    /// card.fade(&[], &colors, 35)?;
    /// assert_eq!(card.bus().dac_entry(15), Rgb6::WHITE);
    /// # Ok::<(), chips_vga::card::Error>(())
    /// ```
    ///
    /// # Errors
    /// As [`load_palette`](Card::load_palette). If no retrace comes, the palette is left at `to`.
    pub fn fade(&mut self, from: &[Rgb6], to: &[Rgb6], frames: u16) -> Result<(), Error> {
        let mut driver = self.driver();
        let count = from.len().max(to.len());
        driver.require_colors(Color(0), count)?;
        let frames = i32::from(frames.max(1));
        for frame in 1..frames + 1 {
            let waited = driver.wait_for_retrace();
            let step = if waited.is_ok() { frame } else { frames };
            let mut mixed = (0..count).map(|index| {
                let [from, to] = [from, to].map(|set| set.get(index).copied().unwrap_or_default());
                let mut channels = from.channels();
                for (level, goal) in channels.iter_mut().zip(to.channels()) {
                    let change = (i32::from(goal) - i32::from(*level)) * step;
                    *level = level.wrapping_add(change.checked_div(frames).unwrap_or(0) as u8);
                }
                Rgb6::masked(channels)
            });
            driver.load_palette(Color(0), &mut mixed)?;
            waited?;
        }
        Ok(())
    }

    /// Sets the colour around the picture.
    ///
    /// # Errors
    /// If the mode has no such colour.
    pub fn set_border(&mut self, color: Color) -> Result<(), Error> {
        let mut driver = self.driver();
        driver.require_colors(color, 1)?;
        let entry = driver.attribute_output(driver.pixel_value(color.0));
        driver.write_if_changed(ar::Overscan::from_bits(entry));
        Ok(())
    }
}

impl Driver<'_> {
    fn require_colors(&self, first: Color, count: usize) -> Result<(), Error> {
        self.require_valid_cache()?;
        let colors = if self.has_256_colors() {
            256
        } else if self.is_text() {
            16
        } else if self.chains_planes() {
            4
        } else {
            usize::from(self.cached::<ar::ColorPlaneEnable>().planes().get()) + 1
        };
        if usize::from(first.0).saturating_add(count) > colors {
            return Err(Error::OutOfRange("the last colour"));
        }
        Ok(())
    }

    /// The palette register that a colour selects. Chained planes drive bits 0 and 2 of its number.
    fn pixel_value(&self, color: u8) -> u8 {
        if self.chains_planes() { (color & 1) | ((color & 2) << 1) } else { color }
    }

    /// The attribute controller's output for a pixel value: a DAC index, or the TTL pin levels.
    fn attribute_output(&self, color: u8) -> u8 {
        const BITS_3_0: u8 = 0x0F;
        const BITS_5_0: u8 = 0x3F;
        if self.has_256_colors() {
            return color;
        }
        let select = self.cached::<ar::ColorSelect>();
        let mut entry = self.cached_at(Location::Attribute(color % 16)).unwrap_or(0) & BITS_5_0;
        if self.cached::<ar::ModeControl>().select_bits_5_4() {
            entry = (entry & BITS_3_0) | (select.bits_5_4().get() << 4);
        }
        entry | select.bits_7_6().get() << 6
    }

    /// How a TTL monitor maps pin levels to colours, or `None` if the output goes through a DAC.
    fn ttl_palette(&self) -> Option<Palette> {
        let board = &self.state.board;
        if !board.is_ttl() && !self.chip().is_ega() {
            return None;
        }
        // An enhanced monitor takes positive vertical sync as the sign of a 200-line mode.
        let is_200_lines = self.cached::<MiscOutput>().vsync() == Polarity::Positive;
        Some(match board.monitor.signal {
            Signal::TtlMono => Palette::Mono,
            Signal::TtlColor => Palette::Cga,
            Signal::TtlEnhanced if is_200_lines => Palette::Cga,
            _ => Palette::Enhanced,
        })
    }

    pub(crate) fn load_palette(
        &mut self,
        first: Color,
        colors: &mut dyn ExactSizeIterator<Item = Rgb6>,
    ) -> Result<(), Error> {
        self.require_colors(first, colors.len())?;
        let (ttl, control) = (self.ttl_palette(), self.cached::<ar::ModeControl>());
        // The DAC advances its index by itself, so consecutive entries need only one index write.
        let mut next = None;
        for (color, rgb) in (first.0..=u8::MAX).zip(colors) {
            let color = self.pixel_value(color);
            if let Some(ttl) = ttl {
                let entry = ttl.nearest(rgb);
                self.write_if_changed_at(Location::Attribute(color), entry);
                // Blinking graphics swap each colour with the one 8 further on.
                if control.graphics() && control.blink() && color < 8 {
                    self.write_if_changed_at(Location::Attribute(color + 8), entry);
                }
                continue;
            }
            let entry = self.attribute_output(color);
            if next != Some(entry) {
                self.write(dac::WriteIndex::from_bits(entry));
            }
            self.write_dac(rgb);
            next = entry.checked_add(1);
        }
        Ok(())
    }

    pub(crate) fn read_palette(&mut self, first: Color, colors: &mut [Rgb6]) -> Result<(), Error> {
        self.require_colors(first, colors.len())?;
        let (ttl, mut next) = (self.ttl_palette(), None);
        for (color, rgb) in (first.0..=u8::MAX).zip(colors) {
            let color = self.pixel_value(color);
            let entry = self.attribute_output(color);
            if let Some(ttl) = ttl {
                *rgb = ttl.color(entry);
                continue;
            }
            if next != Some(entry) {
                self.write(dac::ReadIndex::from_bits(entry));
            }
            *rgb = Rgb6::masked([(); 3].map(|()| self.bus.in8(DAC_DATA)));
            next = entry.checked_add(1);
        }
        Ok(())
    }

    /// Writes the next DAC entry. A monochrome monitor shows only the green signal, so for such a
    /// monitor the colour is converted to grey (30% red, 59% green, 11% blue).
    fn write_dac(&mut self, rgb: Rgb6) {
        let mut channels = rgb.channels();
        if self.state.board.monitor.signal == Signal::AnalogMono {
            let [red, green, blue] = channels.map(u16::from);
            channels = [((77 * red + 151 * green + 28 * blue + 128) >> 8) as u8; 3];
        }
        // A task switch cannot save and restore a half-written entry.
        self.without_interrupts(|driver| {
            for level in channels {
                driver.bus.out8(DAC_DATA, level);
            }
        });
    }

    pub(super) fn load_standard_dac(&mut self, palette: Palette, levels: crate::mode::Levels) {
        self.write(dac::PelMask::from_bits(0xFF));
        self.write(dac::WriteIndex::from_bits(0));
        (0..palette.entries()).for_each(|entry| self.write_dac(Rgb6::masked(levels(entry as u8))));
    }

    /// Converts the palette registers from the mode's colour encoding to the TTL monitor's.
    pub(super) fn translate_for_monitor(&mut self, encoding: Palette) {
        if let Some(ttl) = self.ttl_palette().filter(|ttl| *ttl != encoding) {
            for color in 0..16 {
                let rgb = encoding.color(self.attribute_output(color));
                self.write_if_changed_at(Location::Attribute(color), ttl.nearest(rgb));
            }
        }
    }
}
