//! Modelines, and how they go into the CRT controller.

use super::{Family, Flaw, Layout, Mode, clock};
use crate::{board::Clocks, regs::general::Polarity, units::Hertz};

/// The timing of a line, in pixels, or of a frame, in lines: the four numbers of a modeline.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Span {
    /// The length of the picture.
    pub active: u16,
    /// Where the sync pulse starts.
    pub sync_start: u16,
    /// Where the sync pulse ends.
    pub sync_end: u16,
    /// The length of the whole scan.
    pub total: u16,
}

impl Span {
    /// From the lengths of the four parts in the order in which they pass, as the datasheet of a
    /// monitor or a panel gives them. Sums stop at 65535.
    pub const fn from_porches(active: u16, front_porch: u16, sync: u16, back_porch: u16) -> Self {
        let sync_start = active.saturating_add(front_porch);
        let sync_end = sync_start.saturating_add(sync);
        Self { active, sync_start, sync_end, total: sync_end.saturating_add(back_porch) }
    }

    /// The length from the picture to sync.
    pub const fn front_porch(self) -> u16 {
        self.sync_start.saturating_sub(self.active)
    }

    /// The length of the sync pulse.
    pub const fn sync(self) -> u16 {
        self.sync_end.saturating_sub(self.sync_start)
    }

    /// The length from sync to the next picture.
    pub const fn back_porch(self) -> u16 {
        self.total.saturating_sub(self.sync_end)
    }

    const fn of([active, sync_start, sync_end, total]: [u16; 4]) -> Self {
        Self { active, sync_start, sync_end, total }
    }

    const fn is_ordered(&self) -> bool {
        0 < self.active
            && self.active <= self.sync_start
            && self.sync_start < self.sync_end
            && self.sync_end <= self.total
    }

    /// Half the counts, with a sync pulse that keeps at least one.
    const fn halved(self) -> Self {
        let (start, end) = (self.sync_start / 2, self.sync_end / 2);
        Self::of([self.active / 2, start, if end > start { end } else { end + 1 }, self.total / 2])
    }

    /// The blanking interval: all that is not picture, or the `longest` run that covers sync.
    const fn blanking(&self, longest: u16) -> (u16, u16) {
        let last = self.total.saturating_sub(2);
        let last = if last < self.sync_end { self.total - 1 } else { last };
        if last.saturating_sub(self.active) <= longest {
            return (self.active, last);
        }
        let earliest = self.sync_end.saturating_sub(longest);
        let start = if earliest > self.active { earliest } else { self.active };
        (start, if start + longest < last { start + longest } else { last })
    }
}

/// Timings in the form that X11 and video timing calculators use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Modeline {
    /// The rate of pixels.
    pub clock: Hertz,
    /// One line, in pixels.
    pub horizontal: Span,
    /// One frame, in rows of pixels.
    pub vertical: Span,
    /// The level of horizontal sync.
    pub hsync: Polarity,
    /// The level of vertical sync.
    pub vsync: Polarity,
    /// Each row is scanned twice.
    pub double_scan: bool,
    /// A frame is two fields.
    pub interlaced: bool,
}

impl Modeline {
    /// The clock and the eight numbers of a modeline, with both sync pulses negative.
    pub const fn new(clock: Hertz, horizontal: [u16; 4], vertical: [u16; 4]) -> Self {
        Self {
            clock,
            horizontal: Span::of(horizontal),
            vertical: Span::of(vertical),
            hsync: Polarity::Negative,
            vsync: Polarity::Negative,
            double_scan: false,
            interlaced: false,
        }
    }

    /// The modeline with these levels of sync.
    #[must_use]
    pub const fn with_sync(mut self, hsync: Polarity, vsync: Polarity) -> Self {
        (self.hsync, self.vsync) = (hsync, vsync);
        self
    }

    /// The modeline with the flag `DoubleScan`.
    #[must_use]
    pub const fn with_double_scan(mut self) -> Self {
        self.double_scan = true;
        self
    }

    /// The modeline with the flag `Interlace`.
    #[must_use]
    pub const fn with_interlace(mut self) -> Self {
        self.interlaced = true;
        self
    }
}

const fn bit(value: u16, from: u8, to: u8) -> u8 {
    ((value >> from & 1) as u8) << to
}

impl Mode {
    /// The mode with these timings. Its layout and SR01 say how many pixels a character has, and
    /// how many dots a pixel.
    pub(super) const fn with_timing(mut self, line: &Modeline) -> Result<Self, Flaw> {
        let clocking = self.registers.sequencer[1];
        let (pixels, dots_per_pixel) = match self.layout {
            Layout::Packed | Layout::Unchained | Layout::Banked if !self.eight_bit_path => (4, 2),
            _ => (9 - (clocking as u16 & 1), 1 << (clocking >> 3 & 1)),
        };
        self.set_clock(Hertz(line.clock.0.saturating_mul(dots_per_pixel)), line);
        (self.bios, self.variant, self.interlaced) = (None, "", line.interlaced);
        if let Err(flaw) = self.set_horizontal(line.horizontal, pixels) {
            return Err(flaw);
        }
        match self.set_vertical(line) {
            Ok(()) => Ok(self),
            Err(flaw) => Err(flaw),
        }
    }

    /// As [`with_timing`](Self::with_timing), for the tables.
    #[expect(clippy::panic, reason = "runs only at compile time")]
    pub(super) const fn timed(self, line: Modeline, variant: &'static str) -> Self {
        match self.with_timing(&line) {
            Ok(mode) => mode.named(None, variant),
            Err(_) => panic!("a built-in mode has impossible timings"),
        }
    }

    const fn set_clock(&mut self, clock: Hertz, line: &Modeline) {
        let [first, second] = match self.family {
            Family::Vga => [Clocks::VGA_25_MHZ, Clocks::VGA_28_MHZ],
            Family::Ega => [Clocks::EGA_14_MHZ, Clocks::EGA_16_MHZ],
        };
        let select = match (clock::close(clock, first), clock::close(clock, second)) {
            (true, _) => 0,
            (_, true) => 1,
            _ => 2,
        };
        self.special_clock = if select == 2 { clock } else { Hertz(0) };
        let polarities = (line.hsync as u8) << 6 | (line.vsync as u8) << 7;
        self.registers.misc = self.registers.misc & 0x23 | select << 2 | polarities;
    }

    const fn set_horizontal(&mut self, span: Span, pixels: u16) -> Result<(), Flaw> {
        let Span { active, sync_start, sync_end, total } = span;
        if !span.is_ordered() {
            return Err(Flaw::HorizontalOrder);
        }
        if active % pixels + sync_start % pixels + sync_end % pixels + total % pixels != 0 {
            return Err(Flaw::PartCharacter(pixels as u8));
        }
        let span =
            Span::of([active / pixels, sync_start / pixels, sync_end / pixels, total / pixels]);
        let is_ega = matches!(self.family, Family::Ega);
        let (uncounted, longest_blank) = if is_ega { (2, 31) } else { (5, 63) };
        if span.total < uncounted || span.total - uncounted > 255 || span.sync_start > 255 {
            return Err(Flaw::LineLength);
        }
        if span.sync_end - span.sync_start > 31 {
            return Err(Flaw::HsyncLength);
        }
        let (blank_start, blank_end) = span.blanking(longest_blank);
        let sync_end = if span.sync_end == span.total { 0 } else { span.sync_end };
        // An EGA shows a character one clock after it fetches it, so its display enable is late.
        let (cr03, cr05) = if is_ega { (0x20, 0) } else { (0x80, bit(blank_end, 5, 7)) };
        let row = span.active.div_ceil(2) * (1 + self.eight_bit_path as u16);
        if row > 255 {
            return Err(Flaw::LineLength);
        }

        let crtc = &mut self.registers.crtc;
        crtc[0x00] = (span.total - uncounted) as u8;
        crtc[0x01] = (span.active - 1) as u8;
        crtc[0x02] = blank_start as u8;
        crtc[0x03] = cr03 | blank_end as u8 & 0x1F;
        crtc[0x04] = span.sync_start as u8;
        crtc[0x05] = cr05 | sync_end as u8 & 0x1F;
        crtc[0x13] = if self.eight_bit_path { span.active as u8 } else { row as u8 };
        Ok(())
    }

    const fn set_vertical(&mut self, line: &Modeline) -> Result<(), Flaw> {
        let mut span = line.vertical;
        if !span.is_ordered() {
            return Err(Flaw::VerticalOrder);
        }
        if span.total > 4096 {
            return Err(Flaw::FrameLength);
        }
        if line.double_scan {
            span =
                Span::of([span.active * 2, span.sync_start * 2, span.sync_end * 2, span.total * 2]);
        }
        if line.interlaced {
            span = span.halved();
        }
        let is_ega = matches!(self.family, Family::Ega);
        let (most_lines, longest_blank) = if is_ega { (512, 31) } else { (1024, 127) };
        let count_pairs = span.total > most_lines;
        if count_pairs {
            span = span.halved();
        }
        if span.total > most_lines {
            return Err(Flaw::FrameLength);
        }
        if span.active == 0 || span.total < 2 {
            return Err(Flaw::NoRow);
        }
        if span.sync_end - span.sync_start > 15 {
            return Err(Flaw::VsyncLength);
        }
        let (total, end, sync) = (span.total - 2, span.active - 1, span.sync_start);
        let sync_end = if span.sync_end >= span.total { 0 } else { span.sync_end as u8 & 0x0F };
        let (blank, blank_end) = span.blanking(longest_blank);

        let is_text = self.is_text();
        let crtc = &mut self.registers.crtc;
        crtc[0x06] = total as u8;
        crtc[0x07] = bit(total, 8, 0) | bit(end, 8, 1) | bit(sync, 8, 2) | bit(blank, 8, 3) | 0x10;
        crtc[0x09] &= 0x1F;
        crtc[0x10] = sync as u8;
        crtc[0x12] = end as u8;
        crtc[0x15] = blank as u8;
        crtc[0x17] = crtc[0x17] & !0x04 | (count_pairs as u8) << 2;
        if is_ega {
            (crtc[0x11], crtc[0x16]) = (0x20 | sync_end, blank_end as u8 & 0x1F);
        } else {
            (crtc[0x11], crtc[0x16]) = (0x80 | sync_end, blank_end as u8);
            crtc[0x07] |= bit(total, 9, 5) | bit(end, 9, 6) | bit(sync, 9, 7);
            crtc[0x09] |= bit(blank, 9, 5) | 0x40;
        }
        if line.double_scan {
            // Rows two lines high need no double scan, which IBM's EGA lacks.
            crtc[0x09] |= if is_text { 0x80 } else { 0x01 };
        }
        Ok(())
    }
}
