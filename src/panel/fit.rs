//! Places pictures of 350 and 400 lines on a panel of another height.

use super::Panel;
use crate::mode::Mode;
use crate::regs::{
    Bits, cr,
    flat_panel::{
        DisplayEnd350, DisplayEnd400, DisplayOverflow, DisplayStart350, DisplayStart400,
        DisplayType, GraphicsCompensation350, GraphicsCompensation400, TextCompensation350A,
        TextCompensation350B, TextCompensation400,
    },
};

/// How a picture is shown. XR58 and XR59 have one layout, so one type serves for both.
struct Placement {
    compensation: GraphicsCompensation400,
    start: u16,
    end: u16,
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
    /// and an end. So a panel that asks for blank lines has its picture placed for each mode.
    pub(crate) fn place_mode(&mut self, mode: &Mode) {
        let gaps = [
            self.get().map(TextCompensation350A::bits),
            self.get().map(TextCompensation350B::bits),
            self.get().map(TextCompensation400::bits),
        ]
        .map(|bits| bits.map(TextCompensation400::from_bits).filter(|gap| !gap.no_blank_lines()));
        let lines = mode.raster().lines;
        if gaps == [None; 3] || !self.or_zero::<DisplayType>().compensate() || lines > 400 {
            return;
        }
        let (is_tall, rows) = (lines > 375, mode.size().height);
        let small_cells = mode.registers.row_height().get() <= 8;
        let (asked, compensation) = match is_tall {
            true => (gaps[2], self.or_zero()),
            false => (
                if small_cells { gaps[1] } else { gaps[0] },
                GraphicsCompensation400::from_bits(
                    self.or_zero::<GraphicsCompensation350>().bits(),
                ),
            ),
        };
        let mut place = self.place(if is_tall { 400 } else { 350 }, compensation.stretch());
        if let (Some(asked), true) = (asked, mode.is_text()) {
            let room = self.size().height.saturating_sub(lines).checked_div(rows).unwrap_or(0);
            let count = room.min(u16::from(asked.blank_lines().get()) + 1);
            let gap = blank_lines(count);
            match (is_tall, small_cells) {
                (true, _) => self.store(gap),
                (false, true) => self.store(TextCompensation350B::from_bits(gap.bits())),
                (false, false) => self.store(TextCompensation350A::from_bits(gap.bits())),
            };
            if count > 0 {
                (place.start, place.end) = self.center(lines + count * rows);
            }
        }
        self.store_placement(is_tall, &place);
    }

    fn store_placement(&mut self, is_tall: bool, place: &Placement) {
        let ([start, start_top], [end, end_top]) =
            (place.start.to_le_bytes(), place.end.to_le_bytes());
        let (start_top, end_top) = (Bits::low(start_top), Bits::low(end_top));
        let tops = self.or_zero::<DisplayOverflow>();
        if is_tall {
            self.store(place.compensation);
            self.store(DisplayStart400::from_bits(start));
            self.store(DisplayEnd400::from_bits(end));
            self.store(tops.with_start_400(start_top).with_end_400(end_top));
        } else {
            self.store(GraphicsCompensation350::from_bits(place.compensation.bits()));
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
        self.store_placement(false, &self.place(350, stretch));
        self.store_placement(true, &self.place(400, stretch));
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
        let (start, end) = self.center(shown);
        Placement { compensation, start, end }
    }

    /// The start and the end of a picture of so many lines. The start is the line before the
    /// picture; before line 0 comes the frame's last.
    fn center(&self, shown: u16) -> (u16, u16) {
        let margin = self.size().height.saturating_sub(shown) / 2;
        let start = margin.checked_sub(1).unwrap_or(self.vertical().total.saturating_sub(1));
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
