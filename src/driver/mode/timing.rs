//! Modelines.

use crate::{regs::general::Polarity, units::Hertz};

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

    pub(super) const fn of([active, sync_start, sync_end, total]: [u16; 4]) -> Self {
        Self { active, sync_start, sync_end, total }
    }

    pub(super) const fn is_ordered(&self) -> bool {
        0 < self.active
            && self.active <= self.sync_start
            && self.sync_start < self.sync_end
            && self.sync_end <= self.total
    }

    /// Half the counts, with a sync pulse that keeps at least one.
    pub(super) const fn halved(self) -> Self {
        let (start, end) = (self.sync_start / 2, self.sync_end / 2);
        Self::of([self.active / 2, start, if end > start { end } else { end + 1 }, self.total / 2])
    }

    /// The blanking interval: all that is not picture, or the `longest` run that covers sync.
    pub(super) const fn blanking(&self, longest: u16) -> (u16, u16) {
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
