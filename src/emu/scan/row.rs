//! The CRT controller's vertical address logic: finds the memory address and glyph row of each scan
//! line, allowing for double scan and the split screen.

use super::raster::Raster;

/// The address and row scan counters at the start of one scan line.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
pub struct Row {
    pub line: u16,
    pub address: u32,
    pub row_scan: u8,
    /// Whether this is the second line of a double scan.
    pub repeat: bool,
    pub below_split: bool,
}

impl Row {
    /// Line 0 of a frame that starts at `start`.
    pub fn first(raster: &Raster, start: u32) -> Self {
        Self { address: start, row_scan: raster.preset_row_scan, ..Self::default() }
    }

    /// The counters at `line`, using the current start address.
    pub fn at(raster: &Raster, line: u16) -> Self {
        Self::first(raster, raster.start).down(raster, line)
    }

    /// The number of lines left in this character row, including this one and ignoring a split.
    pub fn lines_left(&self, raster: &Raster) -> u16 {
        let scans = u16::from(raster.last_row_scan.wrapping_sub(self.row_scan) % 32) + 1;
        (scans << u8::from(raster.double_scan)) - u16::from(self.repeat)
    }

    /// The counters `lines` further down.
    #[inline]
    pub fn down(mut self, raster: &Raster, mut lines: u16) -> Self {
        let line = self.line.saturating_add(lines);
        if self.line < raster.split && raster.split <= line {
            self = Self { line: raster.split, below_split: true, ..Self::default() };
            lines = line - raster.split;
        }
        if raster.split_repeats && self.line == raster.split {
            lines = lines.saturating_sub(1);
        }
        let mut scans = u32::from(lines);
        if raster.double_scan {
            scans += u32::from(self.repeat);
            self.repeat = scans % 2 == 1;
            scans /= 2;
        }
        // The row scan counter has five bits, and a row ends only on an exact match.
        let left = u32::from(raster.last_row_scan.wrapping_sub(self.row_scan) % 32) + 1;
        if let Some(beyond) = scans.checked_sub(left) {
            let height = u32::from(raster.last_row_scan) + 1;
            // A step of one line needs no division.
            let (rows, scan) =
                if beyond == 0 { (0, 0) } else { (beyond / height, beyond % height) };
            self.address = self.address.wrapping_add((1 + rows) * raster.pitch);
            self.row_scan = scan as u8;
        } else {
            self.row_scan = (self.row_scan + scans as u8) % 32;
        }
        Self { line, ..self }
    }
}
