//! Places pictures of 350 and 400 lines on a panel of another height.

use super::Panel;
use crate::regs::{
    Bits,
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

    fn fitted(mut self, stretch: bool) -> Self {
        let [short, tall] = [350, 400].map(|lines| self.place(lines, stretch));
        let top = |line: u16| Bits::low((line >> 8) as u8);
        self.store(self.or_zero::<DisplayType>().with_compensate(true));
        self.store(TextCompensation350A::default().with_no_blank_lines(true));
        self.store(TextCompensation350B::default().with_no_blank_lines(true));
        self.store(TextCompensation400::default().with_no_blank_lines(true));
        self.store(GraphicsCompensation350::from_bits(short.compensation.bits()));
        self.store(tall.compensation);
        self.store(DisplayStart350::from_bits(short.start as u8));
        self.store(DisplayEnd350::from_bits(short.end as u8));
        self.store(DisplayStart400::from_bits(tall.start as u8));
        self.store(DisplayEnd400::from_bits(tall.end as u8));
        self.store(
            DisplayOverflow::default()
                .with_start_350(top(short.start))
                .with_end_350(top(short.end))
                .with_start_400(top(tall.start))
                .with_end_400(top(tall.end)),
        );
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
        // The start is the line before the picture; before line 0 comes the frame's last.
        let margin = height.saturating_sub(shown) / 2;
        let start = margin.checked_sub(1).unwrap_or(self.vertical().total.saturating_sub(1));
        Placement { compensation, start, end: (margin + shown).saturating_sub(1) }
    }
}

/// How many of `lines` are repeated when each two periods are `pair` lines long.
fn repeats(lines: u16, pair: u16) -> u16 {
    let (pairs, rest) =
        (lines.checked_div(pair).unwrap_or(0), lines.checked_rem(pair).unwrap_or(0));
    pairs * 2 + u16::from(rest >= pair / 2)
}
