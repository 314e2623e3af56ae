//! Video timings as modelines, the input of the mode [`Builder`](super::Builder).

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
    /// Builds a span from the lengths of its four parts, which is how the datasheet of a monitor or
    /// panel gives them. The sums saturate at 65535.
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

    pub(crate) const fn of([active, sync_start, sync_end, total]: [u16; 4]) -> Self {
        Self { active, sync_start, sync_end, total }
    }

    /// Whether a non-empty picture is followed by a non-empty sync pulse, within the total.
    pub(crate) const fn is_ordered(&self) -> bool {
        0 < self.active
            && self.active <= self.sync_start
            && self.sync_start < self.sync_end
            && self.sync_end <= self.total
    }

    /// Halves every count, but keeps the sync pulse at least 1 long.
    pub(super) const fn halved(self) -> Self {
        let (start, end) = (self.sync_start / 2, self.sync_end / 2);
        Self::of([self.active / 2, start, if end > start { end } else { end + 1 }, self.total / 2])
    }

    /// The start and end of blanking. Blanking covers everything outside the picture if that takes
    /// at most `max_len`. Otherwise it is shortened, but still covers the sync pulse.
    pub(super) const fn blanking(&self, max_len: u16) -> (u16, u16) {
        let last = self.total.saturating_sub(2);
        let last = if last < self.sync_end { self.total - 1 } else { last };
        if last.saturating_sub(self.active) <= max_len {
            return (self.active, last);
        }
        let earliest = self.sync_end.saturating_sub(max_len);
        let start = if earliest > self.active { earliest } else { self.active };
        (start, if start + max_len < last { start + max_len } else { last })
    }
}

/// Timings in the form that X11 and video timing calculators use.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub struct Modeline {
    /// The pixel clock.
    pub clock: Hertz,
    /// One line, in pixels.
    pub horizontal: Span,
    /// One frame, in rows of pixels.
    pub vertical: Span,
    /// The polarity of horizontal sync.
    pub hsync: Polarity,
    /// The polarity of vertical sync.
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

    /// The modeline with these sync polarities.
    #[must_use]
    pub const fn with_sync(mut self, hsync: Polarity, vsync: Polarity) -> Self {
        self.hsync = hsync;
        self.vsync = vsync;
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
