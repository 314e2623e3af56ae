//! The signal that the registers describe.

use crate::units::{Hertz, Millihertz, Size};

/// A stretch of a line or of a frame. It may run past the total, and then wraps round.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
pub struct Interval {
    /// The first dot or line.
    pub start: u16,
    /// How many dots or lines.
    pub len: u16,
}

impl Interval {
    /// From `start` until the low bits of the counter, those of `mask`, next equal `end`.
    pub(in crate::emu) fn until(start: u16, end: u16, mask: u16, total: u16) -> Self {
        let ahead = (end.wrapping_sub(start).wrapping_sub(1) & mask) + 1;
        // Once the counter has restarted, it matches `end` itself.
        let wrapped = total.saturating_sub(start) + (end & mask);
        let len = if start < total && start + ahead >= total { wrapped } else { ahead };
        Self { start, len: len.min(total.saturating_sub(1)) }
    }

    /// Blanking starts and ends one count after the counter matches.
    pub(in crate::emu) fn after_match(self) -> Self {
        Self { start: self.start + 1, ..self }
    }

    /// A delay can carry the start over into the next period.
    pub(in crate::emu) fn delayed(self, by: u16, total: u16) -> Self {
        let start = self.start + by;
        let carried = start.checked_sub(total).filter(|_| self.start < total);
        Self { start: carried.unwrap_or(start), ..self }
    }

    pub(in crate::emu) fn contains(self, at: u16, total: u16) -> bool {
        let since = if at >= self.start { at } else { at.saturating_add(total) };
        self.start < total && since.wrapping_sub(self.start) < self.len
    }
}

/// One direction of the scan: in dots across, or in lines down. The picture starts at 0.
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

    /// One field's share of a frame.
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

/// The video signal that the registers describe at present.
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
    /// Whether a frame is two woven fields.
    pub interlaced: bool,
    /// With interlace, the dot at which vertical sync starts and ends in odd fields.
    pub half_line: u16,
}

impl Timing {
    /// The size of the picture, with both fields if it is interlaced.
    pub fn size(&self) -> Size {
        Size::new(self.horizontal.active, self.vertical.active << u8::from(self.interlaced))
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
