//! Sets the 82C457's "compensation" registers, which centre, stretch or shrink pictures of 350 and
//! 400 lines to fit a panel of another height.

use super::{Panel, xr};

impl Panel {
    /// The same panel, with smaller pictures centred at their own size.
    #[must_use]
    pub fn centered(self) -> Self {
        self.fitted(false)
    }

    /// The same panel, with lines repeated so that smaller pictures fill as much of it as they can.
    #[must_use]
    pub fn stretched(self) -> Self {
        self.fitted(true)
    }

    /// The same panel, with blank lines between the rows of text so that text fills as much of it
    /// as it can. Graphics stay centred or stretched.
    #[must_use]
    pub fn spaced(mut self) -> Self {
        let height = self.size().height;
        // The gap that spreads a picture of `lines` lines and `rows` text rows over the panel.
        let gap = |lines: u16, rows: u16| encode_gap(height.saturating_sub(lines) / rows);
        self.enable_compensation();
        self.store_at(xr::TEXT_GAP_350_TALL_CELLS, gap(350, 25));
        self.store_at(xr::TEXT_GAP_350_SHORT_CELLS, gap(344, 43));
        self.store_at(xr::TEXT_GAP_400, gap(400, 25));
        self
    }

    /// Whether a picture of this many lines is too tall, but the chip drops enough lines to fit it.
    pub(crate) fn shrinks_to_fit(&self, lines: u16) -> bool {
        let height = self.size().height;
        let scaling = self.byte(xr::PICTURE_400.scaling);
        let dropped = lines / (u16::from(scaling & xr::PERIOD) + 1);
        let shrinks = self.compensates() && scaling & xr::SHRINK != 0;
        shrinks && lines == 400 && height < lines && lines - dropped <= height
    }

    /// Reduces the gap between text rows to what fits the panel, and centres the result. This is
    /// done at each mode set, because the text's height depends on its number of rows, while the
    /// chip has just one position for all pictures of 350 lines and one for 400.
    pub(crate) fn place_text(&mut self, lines: u16, rows: u16, row_height: u16) {
        let (picture, gap_index) = match (lines, row_height) {
            (401.., _) => return,
            // Nearer to 400 lines than to 350.
            (376.., _) => (&xr::PICTURE_400, xr::TEXT_GAP_400),
            (_, ..=8) => (&xr::PICTURE_350, xr::TEXT_GAP_350_SHORT_CELLS),
            _ => (&xr::PICTURE_350, xr::TEXT_GAP_350_TALL_CELLS),
        };
        let wanted = self.value(gap_index).unwrap_or(xr::NO_GAP);
        if wanted & xr::NO_GAP != 0 {
            return;
        }
        let room = self.size().height.saturating_sub(lines).checked_div(rows).unwrap_or(0);
        let gap = room.min(u16::from(wanted & xr::GAP_MINUS_1) + 1);
        self.store_at(gap_index, encode_gap(gap));
        if gap > 0 {
            self.center(picture, lines + gap * rows);
        }
    }

    fn enable_compensation(&mut self) {
        self.store_at(xr::DISPLAY_TYPE, self.byte(xr::DISPLAY_TYPE) | xr::COMPENSATE);
    }

    fn fitted(mut self, stretch: bool) -> Self {
        self.enable_compensation();
        self.store_at(xr::TEXT_GAP_350_TALL_CELLS, xr::NO_GAP);
        self.store_at(xr::TEXT_GAP_350_SHORT_CELLS, xr::NO_GAP);
        self.store_at(xr::TEXT_GAP_400, xr::NO_GAP);
        self.fit(&xr::PICTURE_350, 350, stretch);
        self.fit(&xr::PICTURE_400, 400, stretch);
        self
    }

    /// Scales and centres pictures of this many lines.
    fn fit(&mut self, picture: &xr::Picture, lines: u16, stretch: bool) {
        let height = self.size().height;
        let mut scaling = 0;
        let mut shown = lines.min(height);
        let fits = |two_periods: &u16| lines + repeated_lines(lines, *two_periods) <= height;
        if lines > height {
            // The chip drops only the second line of a double scan, so this helps 200-line modes.
            let period = height.checked_div(lines - height).unwrap_or(1).clamp(1, 15);
            scaling = xr::SHRINK | period as u8;
        } else if stretch && let Some(two_periods) = (2..=31).find(fits) {
            shown += repeated_lines(lines, two_periods);
            scaling = xr::STRETCH | (two_periods / 2) as u8;
            if two_periods % 2 == 1 {
                scaling |= xr::ALTERNATE_PERIOD;
            }
        }
        self.store_at(picture.scaling, scaling);
        self.center(picture, shown);
    }

    /// Sets the start and end of a picture that takes `shown` lines on the panel.
    fn center(&mut self, picture: &xr::Picture, shown: u16) {
        let margin = self.size().height.saturating_sub(shown) / 2;
        // The start is the line before the picture. Before line 0 comes the frame's last line.
        let start = if margin > 0 { margin - 1 } else { self.frame_lines() - 1 };
        self.store_line(picture.start, start);
        self.store_line(picture.end, (margin + shown).saturating_sub(1));
    }

    fn store_line(&mut self, register: xr::LineRegister, line: u16) {
        let [low, high] = line.to_le_bytes();
        let mask = 0b11 << register.overflow_shift;
        let others = self.byte(xr::PICTURE_OVERFLOW) & !mask;
        self.store_at(register.index, low);
        self.store_at(xr::PICTURE_OVERFLOW, others | ((high << register.overflow_shift) & mask));
    }
}

/// The value of XR55, XR56 or XR57 for this many blank lines (at most 16) after each row of text.
fn encode_gap(lines: u16) -> u8 {
    if lines == 0 { xr::NO_GAP } else { lines.min(16) as u8 - 1 }
}

/// How many of `lines` the chip repeats. It repeats one after each period, and every second period
/// can be a line longer, so the setting is expressed as the length of two periods.
fn repeated_lines(lines: u16, two_periods: u16) -> u16 {
    let pairs = lines.checked_div(two_periods).unwrap_or(0);
    let rest = lines.checked_rem(two_periods).unwrap_or(0);
    if rest >= two_periods / 2 { pairs * 2 + 1 } else { pairs * 2 }
}
