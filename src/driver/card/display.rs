//! Controls which part of video memory is displayed, and when: waiting for retrace, panning, the
//! split screen and blanking.

use super::{Card, CardState, Driver, Error, memory::WINDOW_BYTES};
use crate::{
    board::Clocks,
    bus::{Bus, Moment, Pacing},
    chip::Paging,
    regs::{
        Bits, ar, cr,
        general::{ClockSelect, InputStatus1},
        sr,
        xr::shared,
    },
    units::{Micros, Millihertz},
};
use core::num::NonZero;

/// A wait times out after this many scan lines: ten frames of the tallest mode.
const MAX_LINES: u32 = 8192;
/// An unchanged status is first read this many times with no delay. On an ISA bus these reads
/// outlast any blanking, so a working card is always polled at full speed.
const QUICK_READS: u32 = 100_000;
/// It is then read this many times more, with [`SLOW_READ_DELAY`] after each, before the wait times
/// out. That takes at least 0.1 s, far longer than any blanking.
const SLOW_READS: u32 = 100_000;
const SLOW_READ_DELAY: Micros = Micros(1);

/// The pixels at one display address: in 256 colours, with chained planes, and in 9-dot text.
const WIDTH_256_COLORS: u16 = 4;
const WIDTH_CHAINED: u16 = 16;
const WIDTH_9_DOT_TEXT: u16 = 9;
/// The pixels in one byte of a plane, and so at one display address in every other mode.
const BYTE_PIXELS: u16 = 8;

impl<B: Bus> Card<B> {
    /// Waits until the next vertical retrace begins.
    ///
    /// QEMU's own cards do not emulate retrace timing, so there a timer keeps to the mode's refresh
    /// rate. After a busy host has delayed frames, the call returns at once until it has caught up.
    ///
    /// # Errors
    /// If no retrace comes within several frames.
    pub fn wait_for_retrace(&mut self) -> Result<(), Error> {
        self.driver().wait_for_retrace()
    }

    /// Makes the picture in memory wider than the screen, for [`pan`](Card::pan). The width
    /// is in pixels, or in cells for a text mode.
    ///
    /// # Errors
    /// If `width` is less than the screen's, is too large for the offset register or for memory, or
    /// is not a multiple of the step: 2 cells, 8 pixels in 256 colours, 32 pixels with chained
    /// planes (350-line graphics on an EGA with 64 KB), or else 16 pixels.
    pub fn set_virtual_width(&mut self, width: u16) -> Result<(), Error> {
        self.driver().set_virtual_width(width)
    }

    /// Puts pixel (`x`, `y`) of video memory at the top left of the screen, without tearing.
    /// Returns during the retrace before the first frame with the new position. In a text mode, `x`
    /// and `y` count dots and scan lines.
    ///
    /// To flip pages, pan down by whole screens.
    ///
    /// ```
    /// # use chips_vga::{Chip, bus::{Address, Bus}, card::Card, color::Rgb8, mode, testing};
    /// # let mut card = Card::new(testing::emulator(Chip::Vga), Chip::Vga)?;
    /// card.set_mode(&mode::G640X480X16)?;
    /// card.set_virtual_width(800)?;
    /// card.bus_mut().write8(Address::GRAPHICS.offset(20 * 100 + 2), 0x80); // pixel (16, 20)
    /// card.pan(13, 20)?;
    /// assert_eq!(card.bus().frame().pixel(3, 0), Some(Rgb8::new(255, 255, 255)));
    /// # Ok::<(), chips_vga::card::Error>(())
    /// ```
    ///
    /// # Errors
    /// If the pixel is beyond memory, or no retrace comes. With chained planes (an EGA with 64 KB),
    /// `x` must be in the first 8 of each 16 columns.
    pub fn pan(&mut self, x: u16, y: u16) -> Result<(), Error> {
        self.driver().pan(x, y)
    }

    /// Splits the screen at a row of pixels or cells. The lower part shows the start of video
    /// memory, and is not panned. `None` ends the split.
    ///
    /// On an EGA, horizontal panning also shifts the lower part, by up to 7 pixels. IBM's EGA
    /// repeats the lower part's first line in place of the upper part's last line.
    ///
    /// # Errors
    /// If the row is 0 or off the screen, or is odd in a mode that counts lines in pairs: an
    /// interlaced mode, or an EGA mode of more than 512 lines.
    pub fn set_split(&mut self, row: Option<u16>) -> Result<(), Error> {
        let mut driver = self.driver();
        driver.require_valid_cache()?;
        let line = row.map(|row| row.saturating_mul(driver.row_lines()));
        if line.is_some_and(|line| !driver.can_split_at(line)) {
            return Err(Error::OutOfRange("the row of the split"));
        }
        driver.set_split(line);
        Ok(())
    }

    /// Shows or blanks the picture. Sync keeps running. A VGA's memory is faster while blanked.
    ///
    /// # Errors
    /// While the chip [emulates an older card](Card::emulate), or on IBM's EGA before the first
    /// mode set.
    pub fn set_screen_on(&mut self, on: bool) -> Result<(), Error> {
        let mut driver = self.driver();
        driver.require_valid_cache()?;
        driver.set_screen(on);
        Ok(())
    }
}

impl CardState {
    fn has_nine_dot_cells(&self) -> bool {
        self.is_text() && !self.cached::<sr::ClockingMode>().eight_dots()
    }

    /// The value of AR13 that does not shift the picture.
    fn no_panning(&self) -> Bits<4> {
        Bits::low(if self.has_nine_dot_cells() { ar::NO_PANNING_9_DOTS } else { 0 })
    }

    /// The width and height in pixels that one display address covers.
    fn address_extent(&self) -> (NonZero<u16>, NonZero<u16>) {
        let (width, height) = if self.is_text() {
            let last_line = self.cached::<cr::MaximumScanLine>().last_line().get();
            let width = if self.has_nine_dot_cells() { WIDTH_9_DOT_TEXT } else { BYTE_PIXELS };
            (width, u16::from(last_line) + 1)
        } else if self.has_256_colors() {
            (WIDTH_256_COLORS, 1)
        } else if self.chains_planes() {
            (WIDTH_CHAINED, 1)
        } else {
            // CGA and Hercules modes interleave their rows over 2 or 4 banks.
            let control = self.cached::<cr::ModeControl>();
            match (control.keep_bit13(), control.keep_bit14()) {
                (true, true) => (BYTE_PIXELS, 1),
                (false, false) => (BYTE_PIXELS, 4),
                _ => (BYTE_PIXELS, 2),
            }
        };
        let non_zero = |count| NonZero::new(count).unwrap_or(NonZero::<u16>::MIN);
        (non_zero(width), non_zero(height))
    }

    /// The number of display addresses before the CRT controller wraps around.
    fn address_count(&self) -> u32 {
        const CGA_BANK_BYTES: u32 = 0x2000;
        let control = self.cached::<cr::ModeControl>();
        let plane_bytes = if !control.keep_bit13() {
            CGA_BANK_BYTES
        } else if self.shows_all_memory() {
            self.plane_bytes()
        } else {
            self.plane_bytes().min(WINDOW_BYTES)
        };
        let quad_mode = self.cached::<shared::MemoryMode>().quad_mode();
        let doubleword = self.cached::<cr::UnderlineLocation>().doubleword_mode();
        match (doubleword, control.byte_mode()) {
            // Doubleword mode shows every fourth byte. Quad mode has its other pages in between.
            (true, _) if !quad_mode => plane_bytes / 4,
            // Word mode shows every second byte. Chained planes use the bytes in between too.
            (false, false) if !self.chains_planes() => plane_bytes / 2,
            _ => plane_bytes,
        }
    }

    /// The Offset register for a virtual width, or `None` if that width is not possible.
    fn offset_for_width(&self, width: u16) -> Option<cr::Offset> {
        let raster = self.raster();
        let mut rows = raster.lines.checked_div(self.row_lines()).unwrap_or(0);
        let mut width_per_address = NonZero::<u16>::MIN;
        if !self.is_text() {
            let (across, down) = self.address_extent();
            width_per_address = across;
            rows /= down;
        }
        let mut visible_addresses = raster.characters;
        if self.uses_eight_bit_path() {
            visible_addresses *= 2;
        }
        if self.chains_planes() {
            visible_addresses /= 2;
        }
        // The register counts pairs of addresses.
        let addresses = width / width_per_address;
        let pairs = u8::try_from(addresses / 2).ok()?;
        let is_exact = u16::from(pairs) * 2 * width_per_address.get() == width;
        let fits = u32::from(addresses) * u32::from(rows) <= self.address_count();
        if is_exact && fits && addresses >= visible_addresses {
            Some(cr::Offset::from_bits(pairs))
        } else {
            None
        }
    }
}

impl Driver<'_> {
    /// A VGA is blanked through SR01, and an EGA through the attribute index. A mode set blanks
    /// both through the attribute index, so turning the screen on always undoes that too.
    pub(super) fn set_screen(&mut self, on: bool) {
        if on || self.chip().is_ega() {
            self.blank(!on);
        }
        if !self.chip().is_ega() {
            self.update(|r: sr::ClockingMode| r.with_screen_off(!on));
        }
    }

    /// Polls the status register until `moment`. The time of a read differs a thousandfold between
    /// buses, so the timeout counts the card's own scan lines, or uses `delay` if none go by. Each
    /// line has two edges of the display enable bit.
    pub(super) fn wait_until(&mut self, moment: Moment) -> Result<(), Error> {
        let reached = |status: InputStatus1| match moment {
            Moment::Retrace => status.vertical_retrace(),
            Moment::EndOfRetrace => !status.vertical_retrace(),
            Moment::Picture => !status.display_off() && !status.vertical_retrace(),
        };
        self.bus.skip_to(moment);
        let (mut was_off, mut edges, mut unchanged) = (false, 0, 0);
        while edges < 2 * MAX_LINES && unchanged < QUICK_READS + SLOW_READS {
            let status = self.status();
            if reached(status) {
                return Ok(());
            }
            if status.display_off() != was_off {
                was_off = !was_off;
                edges += 1;
                unchanged = 0;
            }
            unchanged += 1;
            if unchanged > QUICK_READS {
                self.bus.delay(SLOW_READ_DELAY);
            }
        }
        Err(Error::NoRetrace)
    }

    pub(crate) fn wait_for_retrace(&mut self) -> Result<(), Error> {
        self.require_valid_cache()?;
        if self.pace_frame() == Pacing::ByTimer {
            return Ok(());
        }
        self.wait_until(Moment::EndOfRetrace)?;
        self.wait_until(Moment::Retrace)
    }

    /// Lets the bus time the frame if the card is a hypervisor's, such as QEMU's. Such a card has
    /// no oscillators, so as in QEMU clock select 1 counts as 28 MHz and every other as 25 MHz.
    fn pace_frame(&mut self) -> Pacing {
        let clock = match self.registers().misc_output().clock() {
            ClockSelect::Clock1 => Clocks::VGA_28_MHZ,
            _ => Clocks::VGA_25_MHZ,
        };
        let (_, Millihertz(rate)) = self.raster().rates(clock);
        let period = Micros(1_000_000_000_u32.checked_div(rate).unwrap_or(0));
        self.bus.pace_frame(self.status_port(), period)
    }

    pub(crate) fn set_virtual_width(&mut self, width: u16) -> Result<(), Error> {
        self.require_valid_cache()?;
        let offset = self.offset_for_width(width).ok_or(Error::OutOfRange("the virtual width"))?;
        self.write_if_changed(offset);
        Ok(())
    }

    pub(crate) fn pan(&mut self, x: u16, y: u16) -> Result<(), Error> {
        self.require_valid_cache()?;
        let (across, down) = self.address_extent();
        let row = u32::from(y / down) * u32::from(self.registers().row_addresses());
        let start = row + u32::from(x / across);
        // AR13 can shift only within the first of a chained address's two bytes.
        if start >= self.address_count() || self.chains_planes() && x % across >= BYTE_PIXELS {
            return Err(Error::OutOfRange("the position to pan to"));
        }
        let ar13 = match (across.get(), (x % across) as u8) {
            (WIDTH_256_COLORS, pixels) => pixels * 2, // AR13 counts half pixels
            (WIDTH_9_DOT_TEXT, pixels) => pixels.checked_sub(1).unwrap_or(ar::NO_PANNING_9_DOTS),
            (_, pixels) => pixels,
        };
        // The card latches the start address at retrace, so both halves must be written within one
        // frame. Pixel panning takes effect at once, so it is written after that retrace.
        self.wait_until(Moment::Picture)?;
        self.without_interrupts(|driver| driver.set_start(start));
        let waited = match self.pace_frame() {
            Pacing::ByRetrace => self.wait_until(Moment::Retrace),
            Pacing::ByTimer => Ok(()),
        };
        self.update(|r: cr::PresetRowScan| r.with_line(Bits::low((y % down) as u8)));
        self.update(|r: ar::PelPanning| r.with_dots(Bits::low(ar13)));
        self.update_split_panning();
        waited
    }

    /// Keeps the part below a split from panning. AR10 does so by forcing a pan value of 0, which
    /// shifts 9-dot text one dot to the left. The bit is therefore set only while the upper part is
    /// panned (Abrash's Black Book, chapter 30).
    fn update_split_panning(&mut self) {
        if !self.chip().is_ega() {
            let is_split = self.cached::<cr::LineCompare>().line() != u8::MAX
                || !self.cached::<cr::Overflow>().line_compare_bit8()
                || !self.cached::<cr::MaximumScanLine>().line_compare_bit9();
            let is_panned = self.cached::<ar::PelPanning>().dots() != self.no_panning();
            self.update(|r: ar::ModeControl| r.with_fixed_split(is_split && is_panned));
        }
    }

    /// Ends all panning and the split, with no wait: the whole screen shows the start of memory.
    pub(crate) fn show_start_of_memory(&mut self) {
        self.set_start(0);
        self.set_split(None);
        self.write_if_changed(cr::PresetRowScan::default());
        self.write_if_changed(ar::PelPanning::default().with_dots(self.no_panning()));
    }

    /// Sets the display address of the top left corner, with no wait.
    pub(crate) fn set_start(&mut self, address: u32) {
        let [low, high, top, _] = address.to_le_bytes();
        self.write_if_changed(cr::StartAddressHigh::from_bits(high));
        self.write_if_changed(cr::StartAddressLow::from_bits(low));
        if self.chip().paging() == Paging::Sliding {
            self.set_start_top(Bits::low(top));
        }
    }

    /// Shows address 0 from this scan line down. `None` ends the split.
    pub(crate) fn set_split(&mut self, line: Option<u16>) {
        const NO_SPLIT: u16 = 0x3FF;
        let compare = match line {
            Some(line) => (line >> self.line_shift()).saturating_sub(1 + self.split_early_lines()),
            None => NO_SPLIT,
        };
        let [low, high] = compare.to_le_bytes();
        self.write_if_changed(cr::LineCompare::from_bits(low));
        // CR11 protects all of CR07 but this bit.
        self.update(|r: cr::Overflow| r.with_line_compare_bit8(high & 1 != 0));
        if !self.chip().is_ega() {
            self.update(|r: cr::MaximumScanLine| r.with_line_compare_bit9(high & 2 != 0));
            self.update_split_panning();
        }
    }
}
