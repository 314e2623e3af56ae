//! Works out which part of each scan line must be redrawn, from the memory that was written and the
//! cursor's movement. `changes.rs` does the drawing.
//!
//! A *count* is one step of the CRT controller's address counter, usually one character.

use super::{raster::Raster, row::Row};
use crate::emu::{
    blocks::graphics::Word,
    memory::{dirty_map::DirtyMap, planes::wrap},
};
use core::ops::Range;

/// An aligned group of this many counts lies within one block of the dirty map, even in doubleword
/// mode.
const GROUP: u32 = 16;

/// A range of address counter values. It repeats every `mask + 1` counts, as addresses wrap.
#[derive(Clone, Copy)]
struct CounterRange {
    first: u32,
    len: u32,
    mask: u32,
}

impl CounterRange {
    /// The distance from `address` to the next start of the range.
    fn distance_from(self, address: u32) -> u32 {
        self.first.wrapping_sub(address) & self.mask
    }

    /// The part of the range that falls in the `counts` counts from `address` on, relative to
    /// `address`.
    fn within(self, address: u32, counts: u32) -> Range<u32> {
        let ahead = self.distance_from(address);
        let wrapped = (ahead + self.len).saturating_sub(self.mask + 1);
        span_of(0..wrapped.min(counts), ahead..(ahead + self.len).min(counts))
    }
}

/// The smallest range that contains both ranges.
fn span_of(a: Range<u32>, b: Range<u32>) -> Range<u32> {
    match (a.is_empty(), b.is_empty()) {
        (_, true) => a,
        (true, false) => b,
        (false, false) => a.start.min(b.start)..a.end.max(b.end),
    }
}

/// The display addresses that changed since the last redraw.
pub struct DirtyRanges<'a> {
    raster: &'a Raster,
    memory: &'a [Word],
    written: &'a DirtyMap,
    /// The span of written memory, the old cursor position and the new one.
    ranges: [Option<CounterRange>; 3],
    /// The maximum number of counts that one line displays.
    counts: u32,
}

impl<'a> DirtyRanges<'a> {
    pub fn new(
        raster: &'a Raster,
        memory: &'a [Word],
        written: &'a DirtyMap,
        cursors: [Option<u32>; 2],
    ) -> Self {
        let fetch = &raster.fetch;
        // `linear` has the offset bits that come from the address counter. The lowest unbroken run
        // of them sets where addresses wrap.
        let linear = wrap(fetch.mask & !fetch.from_row_scan & !fetch.page, memory) as u32;
        let mask = (linear & !(linear + 1)) >> fetch.shift;
        let memory_range = written.offsets().map(|(first, last)| {
            let (first, last) = (first >> fetch.shift, last >> fetch.shift);
            CounterRange { first, len: (last - first).min(mask) + 1, mask }
        });
        let cursor = |first| CounterRange { first, len: 1, mask: fetch.cursor_mask.into() };
        let [old, new] = cursors.map(|address| address.map(cursor));
        // Panning shows up to four more counts, and a part of a character may end the line.
        let counts = u32::from(raster.timing.horizontal.active / raster.fetch_width()) + 5;
        Self { raster, memory, written, ranges: [memory_range, old, new], counts }
    }

    pub fn is_empty(&self) -> bool {
        self.ranges.iter().all(Option::is_none)
    }

    /// How many lines from `row` down are sure to have no change.
    pub fn unchanged_lines(&self, row: &Row) -> u16 {
        let raster = self.raster;
        let mut gap = u32::MAX;
        for range in self.ranges.iter().flatten() {
            if !range.within(row.address, self.counts).is_empty() {
                return 0;
            }
            gap = gap.min(range.distance_from(row.address) - self.counts);
        }
        let rows = gap.checked_div(raster.pitch).unwrap_or(u32::MAX).min(u16::MAX.into()) as u16;
        let lines = rows.saturating_mul(raster.row_height()).saturating_add(row.lines_left(raster));
        if row.line < raster.split { lines.min(raster.split - row.line) } else { lines }
    }

    /// The range of counts that covers all changes in a line, relative to its start.
    pub fn counts(&self, row: &Row) -> Range<u32> {
        let within = |range: Option<CounterRange>| {
            range.map_or(0..0, |range| range.within(row.address, self.counts))
        };
        let [written, old, new] = self.ranges;
        span_of(self.trim_to_written(row, within(written)), span_of(within(old), within(new)))
    }

    /// Trims unwritten blocks from both ends of a range of counts.
    fn trim_to_written(&self, row: &Row, Range { mut start, mut end }: Range<u32>) -> Range<u32> {
        let address_of = |count: u32| row.address.wrapping_add(count);
        let is_written = |count| {
            let offset = self.raster.fetch.offset(address_of(count), row.row_scan);
            self.written.has(wrap(offset, self.memory) as u32)
        };
        while start < end && !is_written(start) {
            start += GROUP - address_of(start) % GROUP;
        }
        while start < end && !is_written(end - 1) {
            end = (end - 1).saturating_sub(address_of(end - 1) % GROUP);
        }
        start..end
    }
}
