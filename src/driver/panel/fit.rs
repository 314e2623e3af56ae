//! Places pictures of 350 and 400 lines on a panel of another height.

use super::Panel;
use crate::mode::Mode;
use crate::regs::{
    Bits, Location, Register, cr,
    flat_panel::{
        DisplayEnd350, DisplayEnd400, DisplayOverflow, DisplayStart350, DisplayStart400,
        DisplayType, GraphicsCompensation350, GraphicsCompensation400, TextCompensation350A,
        TextCompensation350B, TextCompensation400,
    },
};

/// How a picture is shown. XR58 and XR59 have one layout, so one type serves for both.
struct Placement {
    compensation: GraphicsCompensation400,
    ends: (u16, u16),
}

impl Panel {
    /// The same panel, with smaller pictures in its middle at their own size.
    #[must_use]
    pub fn centered(self) -> Self {
        self.fitted(false)
    }

    /// The same panel, with lines repeated so that smaller pictures fill as much of it as they can.
    #[must_use]
    pub fn stretched(self) -> Self {
        self.fitted(true)
    }

    /// The same panel, with blank lines between the rows of text so that it fills as much as it can.
    /// Graphics stay centred or stretched.
    #[must_use]
    pub fn spaced(mut self) -> Self {
        let height = self.size().height;
        let gap = |lines: u16, rows: u16| blank_lines(height.saturating_sub(lines) / rows);
        self.store(self.or_zero::<DisplayType>().with_compensate(true));
        self.store(TextCompensation350A::from_bits(gap(350, 25).bits()));
        self.store(TextCompensation350B::from_bits(gap(344, 43).bits()));
        self.store(gap(400, 25));
        self
    }

    /// CR09 for a mode that is too tall, if the chip can drop enough of its lines. It drops only the
    /// second line of a double scan, so rows of two lines become that.
    pub(crate) fn shrunk_cell(&self, mode: &Mode) -> Option<cr::MaximumScanLine> {
        let (lines, height) = (mode.raster().lines, self.size().height);
        let shrinking = self.or_zero::<GraphicsCompensation400>();
        let dropped = lines / (u16::from(shrinking.period().get()) + 1);
        let drops = lines == 400
            && height < lines
            && lines - dropped <= height
            && shrinking.shrink()
            && self.or_zero::<DisplayType>().compensate();
        let cell = mode.registers.maximum_scan_line();
        match (cell.double_scan(), cell.last_line().get(), mode.registers.row_height().get()) {
            _ if !drops => None,
            (true, ..) => Some(cell),
            (false, 1, 2) if !mode.is_text() => {
                Some(cell.with_last_line(Bits::low(0)).with_double_scan(true))
            }
            _ => None,
        }
    }

    /// Blank lines make text taller by its number of rows, but all modes of one height share a start
    /// and an end. So text with blank lines is placed for each mode, with as many as fit.
    pub(crate) fn place_text(&mut self, mode: &Mode) {
        let (lines, rows) = (mode.raster().lines, mode.size().height);
        let is_tall = lines > 375;
        let location = match (is_tall, mode.registers.row_height().get()) {
            (true, _) => TextCompensation400::LOCATION,
            (false, ..=8) => TextCompensation350B::LOCATION,
            (false, _) => TextCompensation350A::LOCATION,
        };
        let Location::Extension(index) = location else { return };
        let Some(asked) = self.value(index).map(TextCompensation400::from_bits) else { return };
        if asked.no_blank_lines() || !mode.is_text() || lines > 400 {
            return;
        }
        let room = self.size().height.saturating_sub(lines).checked_div(rows).unwrap_or(0);
        let count = room.min(u16::from(asked.blank_lines().get()) + 1);
        self.store_at(index, blank_lines(count).bits());
        if count > 0 {
            self.store_ends(is_tall, self.center(lines + count * rows));
        }
    }

    fn store_ends(&mut self, is_tall: bool, (start, end): (u16, u16)) {
        let ([start, start_top], [end, end_top]) = (start.to_le_bytes(), end.to_le_bytes());
        let (start_top, end_top) = (Bits::low(start_top), Bits::low(end_top));
        let tops = self.or_zero::<DisplayOverflow>();
        if is_tall {
            self.store(DisplayStart400::from_bits(start));
            self.store(DisplayEnd400::from_bits(end));
            self.store(tops.with_start_400(start_top).with_end_400(end_top));
        } else {
            self.store(DisplayStart350::from_bits(start));
            self.store(DisplayEnd350::from_bits(end));
            self.store(tops.with_start_350(start_top).with_end_350(end_top));
        }
    }

    fn fitted(mut self, stretch: bool) -> Self {
        self.store(self.or_zero::<DisplayType>().with_compensate(true));
        self.store(TextCompensation350A::default().with_no_blank_lines(true));
        self.store(TextCompensation350B::default().with_no_blank_lines(true));
        self.store(TextCompensation400::default().with_no_blank_lines(true));
        let [short, tall] = [350, 400].map(|lines| self.place(lines, stretch));
        self.store(GraphicsCompensation350::from_bits(short.compensation.bits()));
        self.store(tall.compensation);
        self.store_ends(false, short.ends);
        self.store_ends(true, tall.ends);
        self
    }

    fn place(&self, lines: u16, stretch: bool) -> Placement {
        let height = self.size().height;
        let mut compensation = GraphicsCompensation400::default();
        let mut shown = lines.min(height);
        if lines > height {
            // The chip drops only the second of two equal lines, so this helps 200-line modes.
            let period = height.checked_div(lines - height).unwrap_or(1).clamp(1, 15);
            compensation = compensation.with_shrink(true).with_period(Bits::low(period as u8));
        } else if stretch {
            // Two periods, of which the second may be a line longer, add two lines.
            let fits = |pair: &u16| lines + repeats(lines, *pair) <= height;
            if let Some(pair) = (2..=31).find(fits) {
                shown += repeats(lines, pair);
                compensation = compensation
                    .with_stretch(true)
                    .with_period(Bits::low((pair / 2) as u8))
                    .with_alternate_period(pair % 2 == 1);
            }
        }
        Placement { compensation, ends: self.center(shown) }
    }

    /// The start and the end of a picture of so many lines. The start is the line before the
    /// picture; before line 0 comes the frame's last.
    fn center(&self, shown: u16) -> (u16, u16) {
        let margin = self.size().height.saturating_sub(shown) / 2;
        let start = margin.checked_sub(1).unwrap_or_else(|| self.frame_lines() - 1);
        (start, (margin + shown).saturating_sub(1))
    }
}

/// Puts so many blank lines, up to 16, after each row of text. XR55 to XR57 have one layout.
fn blank_lines(count: u16) -> TextCompensation400 {
    let gap = TextCompensation400::default().with_no_blank_lines(count == 0);
    gap.with_blank_lines(Bits::low(count.clamp(1, 16) as u8 - 1))
}

/// How many of `lines` are repeated when each two periods are `pair` lines long.
fn repeats(lines: u16, pair: u16) -> u16 {
    let (pairs, rest) =
        (lines.checked_div(pair).unwrap_or(0), lines.checked_rem(pair).unwrap_or(0));
    pairs * 2 + u16::from(rest >= pair / 2)
}
