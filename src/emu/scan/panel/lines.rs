//! Fits a mode to a panel of a different height, which the datasheet calls vertical compensation.
//! It centres the picture and inserts, repeats or deletes lines, to give the scan line for each
//! panel row.

use crate::emu::{
    chips::flat_panel::{Compensation, FlatPanel},
    variant::quirk::{Quirk, Quirks},
};

/// What the standard registers say about the mode.
#[derive(Clone, Copy)]
pub(super) struct Source {
    /// The scan lines of display enable.
    pub(super) lines: u16,
    pub(super) text: bool,
    /// CR09 bit 3: rows of more than 8 lines.
    pub(super) tall_rows: bool,
    pub(super) double_scan: bool,
}

/// How the number of lines is changed.
#[derive(Clone, Copy, Default)]
enum Method {
    #[default]
    None,
    /// This many border lines follow each row of characters.
    Insert(u8),
    Replicate(Period),
    Delete(Period),
}

/// How many lines are shown between two replications or deletions: the datasheet's COMPL field.
#[derive(Clone, Copy)]
struct Period {
    lines: u8,
    /// Whether every second period is one line longer: the datasheet's COM+ bit.
    alternates: bool,
}

/// Walks down the panel, a row at a time.
#[derive(Default)]
pub(super) struct Lines {
    method: Method,
    /// The rows of border that are left above the picture.
    above: u16,
    /// The rows that are left in the display window, which is the part of the panel that the
    /// picture may use.
    window: u16,
    /// The rows of the display window that lie above the top of the panel.
    lost: u16,
    /// The mode's next scan line.
    next: u16,
    /// The lines shown since the last replication or deletion. `long` marks every second period.
    shown: u8,
    long: bool,
    /// The border lines still to insert.
    blanks: u8,
}

impl Lines {
    pub(super) fn new(panel: FlatPanel<'_>, source: Source, quirks: Quirks) -> Self {
        let mut lines = Self { window: source.lines, ..Self::default() };
        // The limits of these ranges lie about halfway between the standard heights, so 344 and 348
        // count as 350.
        let Compensation { start, end, text, graphics } = match source.lines {
            _ if !panel.compensated() => return lines,
            276..=375 => panel.compensation_350(source.tall_rows),
            ..=440 => panel.compensation_400(),
            _ => return lines,
        };
        lines.set_window(panel, start, end);
        let period = Period {
            // A four-bit counter reaches 0 after 16 lines.
            lines: match quirks.contains(Quirk::PeriodPlusOne) {
                true => graphics.period() + 1,
                false => graphics.period().wrapping_sub(1) % 16 + 1,
            },
            alternates: graphics.alternates(),
        };
        lines.method = if source.text && !text.no_blank_lines() {
            let extra = if quirks.contains(Quirk::BlankLinesAsWritten) { 0 } else { 1 };
            Method::Insert(text.blank_lines() + extra)
        } else if graphics.deletes() && source.double_scan {
            Method::Delete(period)
        } else if graphics.replicates() {
            Method::Replicate(period)
        } else {
            Method::None
        };
        lines
    }

    /// Display enable begins after line `start`, and ends after line `end`.
    fn set_window(&mut self, panel: FlatPanel<'_>, start: u16, end: u16) {
        let total = panel.total_lines();
        if start >= total {
            // The line counter never reaches the start.
            self.window = 0;
        } else if start >= panel.size().height {
            // The start is in the blanking before the frame. The end is either the start plus
            // the lines, as the datasheet puts it, or that sum wrapped at the total.
            self.lost = total - 1 - start;
            self.window = if end > start { end - start } else { end + total - start };
        } else {
            self.above = start + 1;
            self.window = end.checked_sub(start).unwrap_or(u16::MAX);
        }
    }

    /// The scan line for the next row of the panel, or `None` for the border colour.
    /// `ends_row` says whether a scan line is the last of a row of characters.
    pub(super) fn next_row(&mut self, ends_row: impl Fn(u16) -> bool) -> Option<u16> {
        for _ in 0..core::mem::take(&mut self.lost) {
            self.step(&ends_row);
        }
        if self.above > 0 {
            self.above -= 1;
            return None;
        }
        self.step(&ends_row)
    }

    fn step(&mut self, ends_row: &impl Fn(u16) -> bool) -> Option<u16> {
        self.window = self.window.checked_sub(1)?;
        match self.method {
            Method::Insert(_) if self.blanks > 0 => {
                self.blanks -= 1;
                return None;
            }
            Method::Insert(blanks) if ends_row(self.next) => self.blanks = blanks,
            Method::Replicate(period) if self.is_due(period) => {
                self.restart();
                return self.next.checked_sub(1);
            }
            // Only the second line of a pair is deleted, so that nothing is lost.
            Method::Delete(period) if self.is_due(period) && self.next % 2 == 1 => {
                self.restart();
                self.next = self.next.saturating_add(1);
            }
            _ => {}
        }
        let line = self.next;
        self.next = line.saturating_add(1);
        self.shown = self.shown.saturating_add(1);
        Some(line)
    }

    fn is_due(&self, period: Period) -> bool {
        self.shown >= period.lines + u8::from(period.alternates && self.long)
    }

    fn restart(&mut self) {
        self.shown = 0;
        self.long = !self.long;
    }
}
