//! Converts a modeline into CRT controller register values, for the mode builder and for the
//! built-in modes that are defined by their timings.

use super::{Family, Flaw, Layout, Mode, Modeline, Span, clock, registers::dots_per_character};
use crate::{
    board::Clocks,
    regs::{Bits, cr, general::ClockSelect},
    units::Hertz,
};

/// Bit `number` of a count. The high bits of a count are stored in other registers than the rest.
const fn has_bit(count: u16, number: u8) -> bool {
    count >> number & 1 != 0
}

impl Mode {
    /// Replaces the mode's timings. The layout and SR01 must be set already, because they determine
    /// the pixels per character and the dots per pixel.
    pub(super) const fn with_timing(mut self, line: &Modeline) -> Result<Self, Flaw> {
        let clocking = self.registers.clocking_mode();
        let (character_pixels, dots_per_pixel) = match self.layout {
            Layout::Packed | Layout::Unchained | Layout::Banked if !self.eight_bit_path => (4, 2),
            _ => (dots_per_character(clocking), if clocking.half_dot_clock() { 2 } else { 1 }),
        };
        self.set_clock(Hertz(line.clock.0.saturating_mul(dots_per_pixel)), line);
        self = self.named(None, "");
        self.interlaced = line.interlaced;
        if let Err(flaw) = self.set_horizontal(line.horizontal, character_pixels) {
            return Err(flaw);
        }
        match self.set_vertical(line) {
            Ok(()) => Ok(self),
            Err(flaw) => Err(flaw),
        }
    }

    /// [`with_timing`](Self::with_timing) for the mode tables, where bad timings fail the build.
    /// The result has the name suffix `variant` and no BIOS number.
    #[expect(clippy::panic, reason = "runs only at compile time")]
    pub(super) const fn timed(self, line: Modeline, variant: &'static str) -> Self {
        match self.with_timing(&line) {
            Ok(mode) => mode.named(None, variant),
            Err(_) => panic!("a built-in mode has impossible timings"),
        }
    }

    /// Like [`timed`](Self::timed), but keeps the mode's BIOS number.
    pub(super) const fn retimed(self, line: Modeline, variant: &'static str) -> Self {
        self.timed(line, variant).named(self.bios, variant)
    }

    const fn set_clock(&mut self, clock: Hertz, line: &Modeline) {
        let [first, second] = match self.family {
            Family::Vga => [Clocks::VGA_25_MHZ, Clocks::VGA_28_MHZ],
            Family::Ega => [Clocks::EGA_14_MHZ, Clocks::EGA_16_MHZ],
        };
        let (select, special) =
            match (clock::is_close(clock, first), clock::is_close(clock, second)) {
                (true, _) => (ClockSelect::Clock0, Hertz(0)),
                (_, true) => (ClockSelect::Clock1, Hertz(0)),
                _ => (ClockSelect::Clock2, clock),
            };
        self.special_clock = special;
        let misc = self.registers.misc_output().with_clock(select);
        self.registers.set_misc_output(misc.with_hsync(line.hsync).with_vsync(line.vsync));
    }

    /// `pixels` is the width of a character, the unit that the registers count in.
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
        // CR00 holds the total minus this bias. The end of blanking has 5 bits, or 6 on a VGA.
        let (total_bias, max_blank) = if is_ega { (2, 31) } else { (5, 63) };
        if span.total < total_bias || span.total - total_bias > 255 || span.sync_start > 255 {
            return Err(Flaw::LineLength);
        }
        if span.sync_end - span.sync_start > 31 {
            return Err(Flaw::HsyncLength);
        }
        let (blank_start, blank_end) = span.blanking(max_blank);
        let sync_end = if span.sync_end == span.total { 0 } else { span.sync_end };
        // CR13 counts pairs of addresses. The 8-bit path reads two addresses for each character.
        let offset = if self.eight_bit_path { span.active } else { span.active.div_ceil(2) };
        if self.eight_bit_path && offset > 254 {
            return Err(Flaw::LineLength);
        }

        let to = &mut self.registers;
        to.set_horizontal_total(cr::HorizontalTotal::from_bits((span.total - total_bias) as u8));
        to.set_horizontal_display_end(cr::HorizontalDisplayEnd::from_bits((span.active - 1) as u8));
        to.set_horizontal_blank_start(cr::HorizontalBlankStart::from_bits(blank_start as u8));
        // An EGA shows a character one clock after it fetches it, so its display enable is late.
        to.set_horizontal_blank_end(
            cr::HorizontalBlankEnd::from_bits(0)
                .with_character(Bits::low(blank_end as u8))
                .with_display_skew(Bits::low(if is_ega { 1 } else { 0 }))
                .with_read_vsync(!is_ega),
        );
        to.set_horizontal_sync_start(cr::HorizontalSyncStart::from_bits(span.sync_start as u8));
        to.set_horizontal_sync_end(
            cr::HorizontalSyncEnd::from_bits(0)
                .with_character(Bits::low(sync_end as u8))
                .with_blank_end_bit5(!is_ega && has_bit(blank_end, 5)),
        );
        to.set_offset(cr::Offset::from_bits(offset as u8));
        Ok(())
    }

    const fn set_vertical(&mut self, line: &Modeline) -> Result<(), Flaw> {
        let mut span = line.vertical;
        if !span.is_ordered() {
            return Err(Flaw::VerticalOrder);
        }
        // More lines than this cannot fit, and could overflow when they are doubled below.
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
        let (max_lines, max_blank) = if is_ega { (512, 31) } else { (1024, 127) };
        let count_pairs = span.total > max_lines;
        if count_pairs {
            span = span.halved();
        }
        if span.total > max_lines {
            return Err(Flaw::FrameLength);
        }
        if span.active == 0 || span.total < 2 {
            return Err(Flaw::NoRow);
        }
        if span.sync_end - span.sync_start > 15 {
            return Err(Flaw::VsyncLength);
        }
        self.set_vertical_counts(span, span.blanking(max_blank));
        let control = self.registers.crtc_mode();
        self.registers.set_crtc_mode(control.with_double_vertical(count_pairs));
        if line.double_scan {
            let cr09 = self.registers.maximum_scan_line();
            // Graphics use rows two lines high instead of double scan, which IBM's EGA lacks.
            self.registers.set_maximum_scan_line(match self.is_text() {
                true => cr09.with_double_scan(true),
                false => cr09.with_last_line(Bits::low(cr09.last_line().get() | 1)),
            });
        }
        Ok(())
    }

    /// Stores vertical counts that are known to fit: ten bits on a VGA, nine on an EGA.
    const fn set_vertical_counts(&mut self, span: Span, (blank, blank_end): (u16, u16)) {
        let is_vga = matches!(self.family, Family::Vga);
        let (total, end, sync) = (span.total - 2, span.active - 1, span.sync_start);
        let sync_end = if span.sync_end >= span.total { 0 } else { span.sync_end as u8 };
        let blank_end =
            if is_vga { blank_end as u8 } else { Bits::<5>::low(blank_end as u8).get() };

        let to = &mut self.registers;
        to.set_vertical_total(cr::VerticalTotal::from_bits(total as u8));
        to.set_vertical_display_end(cr::VerticalDisplayEnd::from_bits(end as u8));
        to.set_vertical_blank_start(cr::VerticalBlankStart::from_bits(blank as u8));
        to.set_vertical_blank_end(cr::VerticalBlankEnd::from_bits(blank_end));
        to.set_vertical_sync_start(cr::VerticalSyncStart::from_bits(sync as u8));
        to.set_vertical_sync_end(
            cr::VerticalSyncEnd::from_bits(0)
                .with_line(Bits::low(sync_end))
                .with_interrupt_disabled(!is_vga)
                .with_protect(is_vga),
        );
        to.set_overflow(
            cr::Overflow::from_bits(0)
                .with_total_bit8(has_bit(total, 8))
                .with_display_end_bit8(has_bit(end, 8))
                .with_sync_start_bit8(has_bit(sync, 8))
                .with_blank_start_bit8(has_bit(blank, 8))
                .with_line_compare_bit8(true)
                .with_total_bit9(is_vga && has_bit(total, 9))
                .with_display_end_bit9(is_vga && has_bit(end, 9))
                .with_sync_start_bit9(is_vga && has_bit(sync, 9)),
        );
        to.set_maximum_scan_line(
            to.maximum_scan_line()
                .with_blank_start_bit9(is_vga && has_bit(blank, 9))
                .with_line_compare_bit9(is_vga)
                .with_double_scan(false),
        );
    }
}
