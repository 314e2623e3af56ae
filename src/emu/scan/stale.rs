//! Which addresses of a scan line show something that has changed.

use super::{raster::Raster, row::Row};
use crate::emu::{
    blocks::graphics::Word,
    memory::{planes::wrap, written::Written},
};
use core::ops::Range;

/// Sixteen aligned counts lie in one block of the map, even in doubleword mode.
const GROUP: u32 = 16;

/// Some values of the address counter in a row, which come round again every `mask + 1` counts.
#[derive(Clone, Copy)]
struct Stretch {
    first: u32,
    len: u32,
    mask: u32,
}

impl Stretch {
    /// How far past `address` it next starts.
    fn ahead_of(self, address: u32) -> u32 {
        self.first.wrapping_sub(address) & self.mask
    }

    /// The span of what it has of `counts` counts from `address`, counted from there.
    fn within(self, address: u32, counts: u32) -> Range<u32> {
        let ahead = self.ahead_of(address);
        let begun = (ahead + self.len).saturating_sub(self.mask + 1);
        hull(0..begun.min(counts), ahead..(ahead + self.len).min(counts))
    }
}

fn hull(a: Range<u32>, b: Range<u32>) -> Range<u32> {
    match (a.is_empty(), b.is_empty()) {
        (_, true) => a,
        (true, false) => b,
        (false, false) => a.start.min(b.start)..a.end.max(b.end),
    }
}

/// The memory that was written, and the cursors that came or went.
pub struct Stale<'a> {
    raster: &'a Raster,
    memory: &'a [Word],
    written: &'a Written,
    /// All that was written lies in the first. The others are the cursors.
    stretches: [Option<Stretch>; 3],
    /// The counts that a line can show.
    counts: u32,
}

impl<'a> Stale<'a> {
    pub fn new(
        raster: &'a Raster,
        memory: &'a [Word],
        written: &'a Written,
        cursors: [Option<u32>; 2],
    ) -> Self {
        let fetch = &raster.fetch;
        // The bits of an offset that follow the counter, from the lowest up.
        let straight = wrap(fetch.mask & !fetch.from_row_scan & !fetch.page, memory) as u32;
        let mask = (straight & !(straight + 1)) >> fetch.shift;
        let memory_stretch = written.offsets().map(|(first, last)| {
            let (first, last) = (first >> fetch.shift, last >> fetch.shift);
            Stretch { first, len: (last - first).min(mask) + 1, mask }
        });
        let cursor = |first| Stretch { first, len: 1, mask: fetch.cursor_mask.into() };
        let [old, new] = cursors.map(|address| address.map(cursor));
        // Panning shows up to four more counts, and a part of a character may end the line.
        let counts = u32::from(raster.timing.horizontal.active / raster.fetch_width()) + 5;
        Self { raster, memory, written, stretches: [memory_stretch, old, new], counts }
    }

    pub fn is_empty(&self) -> bool {
        self.stretches.iter().all(Option::is_none)
    }

    /// How many lines from `row` down are sure to have no change.
    pub fn unchanged_lines(&self, row: &Row) -> u16 {
        let (raster, mut gap) = (self.raster, u32::MAX);
        for stretch in self.stretches.iter().flatten() {
            if !stretch.within(row.address, self.counts).is_empty() {
                return 0;
            }
            gap = gap.min(stretch.ahead_of(row.address) - self.counts);
        }
        let rows = gap.checked_div(raster.pitch).unwrap_or(u32::MAX).min(u16::MAX.into()) as u16;
        let lines = rows.saturating_mul(raster.row_height()).saturating_add(row.lines_left(raster));
        if row.line < raster.split { lines.min(raster.split - row.line) } else { lines }
    }

    /// The counts of a line, from its first, between which all its changes lie.
    pub fn counts(&self, row: &Row) -> Range<u32> {
        let within = |stretch: Option<Stretch>| {
            stretch.map_or(0..0, |stretch| stretch.within(row.address, self.counts))
        };
        let [written, old, new] = self.stretches;
        hull(self.written_among(row, within(written)), hull(within(old), within(new)))
    }

    /// Narrows `counts` down by the map of what was written.
    fn written_among(&self, row: &Row, Range { mut start, mut end }: Range<u32>) -> Range<u32> {
        let place = |count: u32| row.address.wrapping_add(count);
        let is_written = |count| {
            let offset = self.raster.fetch.offset(place(count), row.row_scan);
            self.written.has(wrap(offset, self.memory) as u32)
        };
        while start < end && !is_written(start) {
            start += GROUP - place(start) % GROUP;
        }
        while start < end && !is_written(end - 1) {
            end = (end - 1).saturating_sub(place(end - 1) % GROUP);
        }
        start..end
    }
}
