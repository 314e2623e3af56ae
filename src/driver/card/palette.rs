//! What colours look like: the DAC, or with a TTL monitor the attribute controller's palette.

use super::{Card, Driver, Error};
use crate::{
    board::Signal,
    bus::{Bus, Port},
    color::{Color, Rgb6},
    mode::Palette,
    regs::{
        Location, ar, dac,
        general::{MiscOutput, Polarity},
    },
};

pub(super) const DAC_DATA: Port = Port(0x3C9);

impl<B: Bus> Card<B> {
    /// Changes what one colour looks like. See [`load_palette`](Card::load_palette).
    ///
    /// # Errors
    /// If the mode has no such colour.
    pub fn set_color(&mut self, color: Color, looks: impl Into<Rgb6>) -> Result<(), Error> {
        self.load_palette(color, &[looks.into()])
    }

    /// Changes what the colours from `first` on look like.
    ///
    /// These are the colours that you draw with. In a mode of 16 the driver finds the DAC entry
    /// behind each, and on an EGA it picks the nearest of those that the monitor can show.
    ///
    /// # Errors
    /// If that goes past the last colour that the enabled planes can make.
    pub fn load_palette(&mut self, first: Color, colors: &[Rgb6]) -> Result<(), Error> {
        self.driver().load_palette(first, &mut colors.iter().copied())
    }

    /// Reads what the colours from `first` on look like.
    ///
    /// # Errors
    /// As [`load_palette`](Card::load_palette).
    pub fn read_palette(&mut self, first: Color, colors: &mut [Rgb6]) -> Result<(), Error> {
        self.driver().read_palette(first, colors)
    }

    /// Fades the palette from one set of colours to another, a step at each of `frames` retraces.
    /// Where one set is shorter it counts as black, so `fade(&colors, &[], 35)` fades out.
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
        self.driver().fade(from, to, frames)
    }

    /// Sets the colour around the picture.
    ///
    /// # Errors
    /// If the mode has no such colour.
    pub fn set_border(&mut self, color: Color) -> Result<(), Error> {
        let mut driver = self.driver();
        driver.require_colors(color, 1)?;
        driver.write_if_changed(ar::Overscan::from_bits(driver.entry(driver.pixel_value(color.0))));
        Ok(())
    }
}

impl Driver<'_> {
    fn require_colors(&self, first: Color, count: usize) -> Result<(), Error> {
        self.require_known()?;
        let colors = match self.cached::<ar::ModeControl>().graphics() {
            _ if self.has_256_colors() => 256,
            true if self.chains_planes() => 4,
            true => usize::from(self.cached::<ar::ColorPlaneEnable>().planes().get()) + 1,
            false => 16,
        };
        match usize::from(first.0).saturating_add(count) <= colors {
            true => Ok(()),
            false => Err(Error::OutOfRange("the last colour")),
        }
    }

    pub(super) fn has_256_colors(&self) -> bool {
        self.cached::<ar::ModeControl>().eight_bit_pixels() && !self.chip().is_ega()
            || self.uses_eight_bit_path()
    }

    /// The value that reaches the palette registers. Chained planes give bits 0 and 2 of it.
    fn pixel_value(&self, color: u8) -> u8 {
        if self.chains_planes() { color & 1 | (color & 2) << 1 } else { color }
    }

    /// What the attribute controller sends out for a colour.
    fn entry(&self, color: u8) -> u8 {
        if self.has_256_colors() {
            return color;
        }
        let select = self.cached::<ar::ColorSelect>();
        let entry = self.cached_at(Location::Attribute(color & 15)).unwrap_or(0) & 0x3F;
        let entry = match self.cached::<ar::ModeControl>().select_bits_5_4() {
            true => entry & 15 | select.bits_5_4().get() << 4,
            false => entry,
        };
        entry | select.bits_7_6().get() << 6
    }

    /// How the monitor reads its pins, if no DAC is in between.
    fn pins(&self) -> Option<Palette> {
        let board = &self.state.board;
        let is_200_lines = self.cached::<MiscOutput>().vsync() == Polarity::Positive;
        (board.is_ttl() || self.chip().is_ega()).then_some(match board.monitor.signal {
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
        let (pins, control) = (self.pins(), self.cached::<ar::ModeControl>());
        let mut next = None;
        for (color, looks) in (first.0..=u8::MAX).zip(colors) {
            let color = self.pixel_value(color);
            if let Some(pins) = pins {
                let entry = pins.nearest(looks);
                self.write_if_changed_at(Location::Attribute(color), entry);
                // Blinking graphics swap each colour with the one 8 further on.
                if control.graphics() && control.blink() && color < 8 {
                    self.write_if_changed_at(Location::Attribute(color + 8), entry);
                }
                continue;
            }
            let entry = self.entry(color);
            if next != Some(entry) {
                self.write(dac::WriteIndex::from_bits(entry));
            }
            self.write_dac(looks);
            next = entry.checked_add(1);
        }
        Ok(())
    }

    pub(crate) fn read_palette(&mut self, first: Color, colors: &mut [Rgb6]) -> Result<(), Error> {
        self.require_colors(first, colors.len())?;
        let (pins, mut next) = (self.pins(), None);
        for (color, looks) in (first.0..=u8::MAX).zip(colors) {
            let color = self.pixel_value(color);
            let entry = self.entry(color);
            if let Some(pins) = pins {
                *looks = pins.color(entry);
                continue;
            }
            if next != Some(entry) {
                self.write(dac::ReadIndex::from_bits(entry));
            }
            *looks = Rgb6::masked([(); 3].map(|()| self.bus.in8(DAC_DATA)));
            next = entry.checked_add(1);
        }
        Ok(())
    }

    fn fade(&mut self, from: &[Rgb6], to: &[Rgb6], frames: u16) -> Result<(), Error> {
        let count = from.len().max(to.len());
        self.require_colors(Color(0), count)?;
        let frames = i32::from(frames.max(1));
        for frame in 1..frames + 1 {
            let waited = self.wait_for_retrace();
            let step = if waited.is_ok() { frame } else { frames };
            let mut mixed = (0..count).map(|index| {
                let [from, to] = [from, to].map(|set| set.get(index).copied().unwrap_or_default());
                let mut channels = from.channels();
                for (level, goal) in channels.iter_mut().zip(to.channels()) {
                    let way = (i32::from(goal) - i32::from(*level)) * step;
                    *level = level.wrapping_add(way.checked_div(frames).unwrap_or(0) as u8);
                }
                Rgb6::masked(channels)
            });
            self.load_palette(Color(0), &mut mixed)?;
            waited?;
        }
        Ok(())
    }

    /// Writes the next DAC entry. A monochrome monitor shows only green, so it gets the brightness.
    fn write_dac(&mut self, looks: Rgb6) {
        let mut channels = looks.channels();
        if self.state.board.monitor.signal == Signal::AnalogMono {
            let [red, green, blue] = channels.map(u16::from);
            channels = [((77 * red + 151 * green + 28 * blue + 128) >> 8) as u8; 3];
        }
        // No task switch could learn how far a half-written entry had come.
        let interrupts = self.bus.hold_interrupts();
        channels.into_iter().for_each(|level| self.bus.out8(DAC_DATA, level));
        self.bus.restore_interrupts(interrupts);
    }

    pub(super) fn load_standard_dac(&mut self, palette: Palette, levels: crate::mode::Levels) {
        self.write(dac::PelMask::from_bits(0xFF));
        self.write(dac::WriteIndex::from_bits(0));
        (0..palette.entries()).for_each(|entry| self.write_dac(Rgb6::masked(levels(entry as u8))));
    }

    /// Recodes the palette registers, if the monitor reads its pins otherwise than the mode means.
    pub(super) fn translate_for_monitor(&mut self, meant: Palette) {
        if let Some(pins) = self.pins().filter(|pins| *pins != meant) {
            for color in 0..16 {
                self.write_if_changed_at(
                    Location::Attribute(color),
                    pins.nearest(meant.color(self.entry(color))),
                );
            }
        }
    }
}
