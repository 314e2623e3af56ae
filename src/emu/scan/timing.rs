//! The public description of a video signal: dot clock, totals, blanking and sync. `raster.rs`
//! fills it in from the registers.

use crate::units::{Hertz, Millihertz, Size};

/// A range of dots in a line, or of lines in a frame. It wraps around at the total.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Interval {
    /// The first dot or line.
    pub start: u16,
    /// How many dots or lines.
    pub len: u16,
}

impl Interval {
    /// The interval from `start` until the counter's low bits, selected by `mask`, next equal
    /// `end`.
    pub(in crate::emu) fn until(start: u16, end: u16, mask: u16, total: u16) -> Self {
        let ahead = (end.wrapping_sub(start).wrapping_sub(1) & mask) + 1;
        // After the counter wraps to 0, the first match is at `end` itself.
        let wrapped = total.saturating_sub(start) + (end & mask);
        let len = if start < total && start + ahead >= total { wrapped } else { ahead };
        Self { start, len: len.min(total.saturating_sub(1)) }
    }

    /// Blanking starts and ends one count after the counter matches.
    pub(in crate::emu) fn after_match(self) -> Self {
        Self { start: self.start + 1, ..self }
    }

    /// Delays the interval. Its start may wrap into the next line.
    pub(in crate::emu) fn delayed(self, by: u16, total: u16) -> Self {
        let start = self.start + by;
        let wraps = self.start < total && start >= total;
        Self { start: if wraps { start - total } else { start }, ..self }
    }

    pub(in crate::emu) fn contains(self, at: u16, total: u16) -> bool {
        let since = if at >= self.start { at } else { at.saturating_add(total) };
        self.start < total && since.wrapping_sub(self.start) < self.len
    }
}

/// The horizontal timing in dots, or the vertical timing in lines. The picture starts at 0.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Axis {
    /// The length of the picture.
    pub active: u16,
    /// Where the beam is blanked.
    pub blank: Interval,
    /// The sync pulse. One that starts at or past the total never comes.
    pub sync: Interval,
    /// The whole period.
    pub total: u16,
    /// Whether the sync pulse is negative.
    pub sync_negative: bool,
}

impl Axis {
    /// How far blanking runs past the total, into the next period.
    pub(in crate::emu) fn blank_overrun(self) -> u16 {
        let Interval { start, len } = self.blank;
        if start < self.total { start.saturating_add(len).saturating_sub(self.total) } else { 0 }
    }

    /// Converts a frame's timing to that of one field.
    pub(in crate::emu) fn halved(self) -> Self {
        let halve = |span: Interval| Interval { start: span.start / 2, len: span.len.div_ceil(2) };
        Self {
            active: self.active.div_ceil(2),
            blank: halve(self.blank),
            sync: halve(self.sync),
            total: self.total / 2,
            ..self
        }
    }

    pub(in crate::emu) fn times(self, factor: u16) -> Self {
        let scale =
            |span: Interval| Interval { start: span.start * factor, len: span.len * factor };
        Self {
            active: self.active * factor,
            blank: scale(self.blank),
            sync: scale(self.sync),
            total: self.total * factor,
            ..self
        }
    }
}

/// The video signal that the registers currently describe.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Timing {
    /// The selected clock. It is 0 if none is installed there, and the beam then stands still.
    pub dot_clock: Hertz,
    /// A line, in dots of that clock.
    pub horizontal: Axis,
    /// A frame, in lines. With interlace, one field.
    pub vertical: Axis,
    /// Whether a frame consists of two interlaced fields.
    pub interlaced: bool,
    /// With interlace, the dot at which vertical sync starts and ends in odd fields.
    pub half_line: u16,
}

impl Timing {
    /// The size of the picture, with both fields if it is interlaced.
    pub fn size(&self) -> Size {
        Size::new(self.horizontal.active, self.vertical.active << u8::from(self.interlaced))
    }

    /// The number of fields in a frame.
    pub(in crate::emu) fn fields(&self) -> u16 {
        if self.interlaced { 2 } else { 1 }
    }

    /// The line rate.
    pub fn hsync(&self) -> Hertz {
        Hertz(rounded(self.dot_clock.0.into(), self.horizontal.total.into()))
    }

    /// The refresh rate. With interlace, the field rate.
    pub fn vsync(&self) -> Millihertz {
        let half_lines = 2 * u64::from(self.vertical.total) + u64::from(self.interlaced);
        let half_dots = half_lines * u64::from(self.horizontal.total);
        Millihertz(rounded(u64::from(self.dot_clock.0) * 2000, half_dots))
    }
}

fn rounded(dividend: u64, divisor: u64) -> u32 {
    let quotient = (dividend + divisor / 2).checked_div(divisor).unwrap_or(0);
    quotient.try_into().unwrap_or(u32::MAX)
}
