//! Which part of memory is shown, and when: retrace, panning, the split screen, screen off.

use super::{Card, Driver, Error};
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

/// A wait gives up when it has seen so many scan lines: ten frames of the tallest mode.
const MAX_LINES: u32 = 8192;
/// It also gives up when the status has not changed for this long. Vertical blanking is far shorter.
const MAX_STANDSTILL: Micros = Micros(100_000);
/// Reads of an unchanged status before the standstill is timed. On an ISA bus they outlast any
/// blanking, so a working card is polled at full speed.
const QUICK_READS: u32 = 100_000;

impl<B: Bus> Card<B> {
    /// Waits until the next vertical retrace begins.
    ///
    /// QEMU's own cards have no beam. There this keeps to the mode's refresh rate by a timer, and
    /// returns at once while it makes up for frames that a busy host has delayed.
    ///
    /// # Errors
    /// If none comes in the time of several frames.
    pub fn wait_for_retrace(&mut self) -> Result<(), Error> {
        self.driver().wait_for_retrace()
    }

    /// Makes the picture in memory wider than the screen, for [`pan`](Card::pan). The width
    /// is in pixels, or in cells for a text mode.
    ///
    /// # Errors
    /// If it is less than the screen's, too large for the offset register or for memory, or no
    /// multiple of 2 cells, 8 pixels in 256 colours, or else 16 pixels.
    pub fn set_virtual_width(&mut self, width: u16) -> Result<(), Error> {
        self.driver().set_virtual_width(width)
    }

    /// Shows the picture in memory from this pixel on, without tearing: it returns in the retrace
    /// before the first frame that shows it. A text mode counts dots and scan lines.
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
    /// If that pixel is beyond memory, or no retrace comes. Chained planes reach only the first 8 of
    /// each 16 columns.
    pub fn pan(&mut self, x: u16, y: u16) -> Result<(), Error> {
        self.driver().pan(x, y)
    }

    /// From this row of pixels or cells down, shows the start of memory, whatever the panning.
    /// `None` ends the split. An EGA pans the lower part sideways by up to 7 pixels with the upper,
    /// and IBM's shows the lower part's first line once more, over the last line of the upper.
    ///
    /// # Errors
    /// If the row is 0 or not on the screen, or is odd in a mode that counts its lines in twos: an
    /// interlaced one, or an EGA's of more than 512.
    pub fn set_split(&mut self, row: Option<u16>) -> Result<(), Error> {
        let mut driver = self.driver();
        driver.require_known()?;
        let line = row.map(|row| row.saturating_mul(driver.row_lines()));
        if line.is_some_and(|line| !driver.can_split_at(line)) {
            return Err(Error::OutOfRange("the row of the split"));
        }
        driver.set_split(line);
        Ok(())
    }

    /// Blanks the screen or shows it. Sync goes on, and a VGA's memory is faster while it is off.
    ///
    /// # Errors
    /// If the registers are not known.
    pub fn set_screen_on(&mut self, on: bool) -> Result<(), Error> {
        let mut driver = self.driver();
        driver.require_known().map(|()| driver.set_screen(on))
    }
}

impl Driver<'_> {
    pub(super) fn set_screen(&mut self, on: bool) {
        if on || self.chip().is_ega() {
            self.blank(!on);
        }
        if !self.chip().is_ega() {
            self.update(|r: sr::ClockingMode| r.with_screen_off(!on));
        }
    }

    /// Polls the status. How long a read takes differs a thousandfold between buses, so the wait is
    /// measured in the card's own scan lines, or by `delay` while the card shows none.
    pub(super) fn wait_until(&mut self, moment: Moment) -> Result<(), Error> {
        let reached = |status: InputStatus1| match moment {
            Moment::Retrace => status.vertical_retrace(),
            Moment::EndOfRetrace => !status.vertical_retrace(),
            Moment::Picture => !status.display_off() && !status.vertical_retrace(),
        };
        self.bus.skip_to(moment);
        let (mut was_off, mut edges, mut unchanged) = (false, 0, 0);
        while edges < 2 * MAX_LINES && unchanged < QUICK_READS + MAX_STANDSTILL.0 {
            let status = self.status();
            if reached(status) {
                return Ok(());
            }
            if status.display_off() != was_off {
                (was_off, edges, unchanged) = (!was_off, edges + 1, 0);
            }
            unchanged += 1;
            if unchanged > QUICK_READS {
                self.bus.delay(Micros(1));
            }
        }
        Err(Error::NoRetrace)
    }

    pub(crate) fn wait_for_retrace(&mut self) -> Result<(), Error> {
        self.require_known()?;
        if self.pace_frame() == Pacing::ByTimer {
            return Ok(());
        }
        self.wait_until(Moment::EndOfRetrace)?;
        self.wait_until(Moment::Retrace)
    }

    /// Lets the bus time the frame, if the card is a virtual one. That has no crystals, so any but
    /// the second of a VGA's clocks counts as the first, as it does in QEMU.
    fn pace_frame(&mut self) -> Pacing {
        let clock = match self.registers().misc_output().clock() {
            ClockSelect::Clock1 => Clocks::VGA_28_MHZ,
            _ => Clocks::VGA_25_MHZ,
        };
        let (_, Millihertz(rate)) = self.raster().rates(clock);
        let period = Micros(1_000_000_000_u32.checked_div(rate).unwrap_or(0));
        self.bus.pace_frame(self.status_port(), period)
    }

    /// The scan lines that show one row of cells or of pixels.
    pub(crate) fn row_lines(&self) -> u16 {
        self.registers().row_height().get() << u8::from(self.doubles_rows())
    }

    /// Whether pairs of planes are chained, so that a display address holds two bytes of pixels.
    pub(super) fn chains_planes(&self) -> bool {
        self.chip().chains_planes() && self.cached::<cr::ModeControl>().count_by_two()
    }

    fn is_text(&self) -> bool {
        !self.cached::<ar::ModeControl>().graphics()
    }

    /// The pixels across and the rows of pixels down that one display address covers.
    fn address_extent(&self) -> (NonZero<u16>, NonZero<u16>) {
        let control = self.cached::<cr::ModeControl>();
        let (across, down) = match (self.is_text(), self.has_256_colors()) {
            (true, _) => (
                9 - u16::from(self.cached::<sr::ClockingMode>().eight_dots()),
                u16::from(self.cached::<cr::MaximumScanLine>().last_line().get()) + 1,
            ),
            (_, true) => (4, 1),
            _ if self.chains_planes() => (16, 1),
            _ => (8, 1 << (u8::from(!control.keep_bit13()) + u8::from(!control.keep_bit14()))),
        };
        let non_zero = |count| NonZero::new(count).unwrap_or(NonZero::<u16>::MIN);
        (non_zero(across), non_zero(down))
    }

    /// The display addresses that are in memory, before the CRT controller wraps round.
    fn addresses(&self) -> u32 {
        let all_memory = self.shows_all_memory();
        let plane = if all_memory { self.plane_bytes() } else { self.plane_bytes().min(0x1_0000) };
        // The CGA and the Hercules card deal their rows to banks of 8 KB.
        let banked = !self.cached::<cr::ModeControl>().keep_bit13();
        let plane = if banked { 0x2000 } else { plane };
        let quad_mode = self.cached::<shared::MemoryMode>().quad_mode();
        let doubleword = self.cached::<cr::UnderlineLocation>().doubleword_mode();
        match (doubleword, self.cached::<cr::ModeControl>().byte_mode()) {
            (true, _) if !quad_mode => plane / 4,
            (false, false) if !self.chains_planes() => plane / 2,
            _ => plane,
        }
    }

    pub(crate) fn set_virtual_width(&mut self, width: u16) -> Result<(), Error> {
        self.require_known()?;
        let (raster, (across, down)) = (self.raster(), self.address_extent());
        let per_address = if self.is_text() { NonZero::<u16>::MIN } else { across };
        let addresses = width / per_address;
        let shown = raster.characters << u8::from(self.uses_eight_bit_path())
            >> u8::from(self.chains_planes());
        let rows = raster.lines.checked_div(self.row_lines()).unwrap_or(0);
        let rows = if self.is_text() { rows } else { rows / down };
        let fits = u32::from(addresses) * u32::from(rows) <= self.addresses();
        match u8::try_from(addresses / 2) {
            Ok(pairs)
                if fits
                    && addresses >= shown
                    && u16::from(pairs) * 2 * per_address.get() == width =>
            {
                self.write_if_changed(cr::Offset::from_bits(pairs));
                Ok(())
            }
            _ => Err(Error::OutOfRange("the virtual width")),
        }
    }

    pub(crate) fn pan(&mut self, x: u16, y: u16) -> Result<(), Error> {
        self.require_known()?;
        let (across, down) = self.address_extent();
        let row = u32::from(y / down) * u32::from(self.registers().row_addresses());
        let start = row + u32::from(x / across);
        if start >= self.addresses() || self.chains_planes() && x % across >= 8 {
            return Err(Error::OutOfRange("the position to pan to"));
        }
        let dots = match (across.get(), (x % across) as u8) {
            (4, dots) => dots * 2,
            (9, dots) => dots.checked_sub(1).unwrap_or(8),
            (_, dots) => dots,
        };
        // The start address is latched at retrace, so its halves must not straddle one. Panning
        // acts at once, so it waits for that retrace.
        self.wait_until(Moment::Picture)?;
        let interrupts = self.bus.hold_interrupts();
        self.set_start(start);
        self.bus.restore_interrupts(interrupts);
        let waited = match self.pace_frame() {
            Pacing::ByRetrace => self.wait_until(Moment::Retrace),
            Pacing::ByTimer => Ok(()),
        };
        self.update(|r: cr::PresetRowScan| r.with_line(Bits::low((y % down) as u8)));
        self.update(|r: ar::PelPanning| r.with_dots(Bits::low(dots)));
        self.hold_split_still();
        waited
    }

    /// With 9 dots to a cell, it is 8 that shifts by none.
    fn no_panning(&self) -> Bits<4> {
        Bits::low(if self.is_text() && !self.cached::<sr::ClockingMode>().eight_dots() {
            8
        } else {
            0
        })
    }

    /// AR10 can pan the part below a split by 0, which moves 9-dot text a dot to the left. So that is
    /// asked for only while the part above is panned (Abrash's Black Book, chapter 30).
    fn hold_split_still(&mut self) {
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

    /// How far the vertical counter is shifted from scan lines.
    fn line_shift(&self) -> u8 {
        u8::from(self.cached::<cr::ModeControl>().double_vertical())
            + u8::from(self.counts_fields())
    }

    /// Whether [`set_split`](Self::set_split) can start the lower part at exactly this scan line.
    pub(crate) fn can_split_at(&self, line: u16) -> bool {
        (1..self.raster().lines).contains(&line)
            && line.trailing_zeros() >= self.line_shift().into()
    }

    /// How many lines early a split starts. IBM's EGA scans the first line below one twice (Abrash's
    /// Black Book, chapter 30), which would push the whole lower part down.
    pub(super) fn split_lead(&self) -> u16 {
        (self.chip().repeats_split_line() && self.line_shift() == 0).into()
    }

    /// Shows address 0 from this scan line down.
    pub(crate) fn set_split(&mut self, line: Option<u16>) {
        let (shift, early) = (self.line_shift(), self.split_lead());
        let [low, high] =
            line.map_or(0x3FF, |line| (line >> shift).saturating_sub(1 + early)).to_le_bytes();
        self.write_if_changed(cr::LineCompare::from_bits(low));
        // CR11 protects all of CR07 but this bit.
        self.update(|r: cr::Overflow| r.with_line_compare_bit8(high & 1 != 0));
        if !self.chip().is_ega() {
            self.update(|r: cr::MaximumScanLine| r.with_line_compare_bit9(high & 2 != 0));
            self.hold_split_still();
        }
    }
}
