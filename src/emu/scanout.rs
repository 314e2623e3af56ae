//! Draws the picture line by line as emulated time passes, so that a change in mid-frame shows up
//! as it would on a monitor. It needs no heap.

use super::{
    card::Emulator,
    scan::{
        beam::{Counter, Timebase},
        panel::View,
        raster::Raster,
        row::Row,
        screen::Screen,
    },
};
use crate::{
    frame::{Pixel, Sink},
    units::Size,
};
use core::ops::Range;

/// After a long time step, only this many of the last frames are drawn.
const MAX_FRAMES: u64 = 64;

/// Tracks a card's beam, and draws each scan line once the beam has passed its visible part.
///
/// Call [`follow`](Self::follow) after each access and each time step. [`Watched`](super::Watched)
/// does that for you.
#[derive(Clone, Copy, Debug, Default)]
pub struct Scanout {
    /// The beam position at the previous call.
    last: Option<Counter>,
    /// The size of the frame that the sink has begun.
    begun: Option<Size>,
    /// The next line to draw, or `None` if tracking started in the middle of this field.
    row: Option<Row>,
}

impl Scanout {
    /// Drawing starts at the top of the next frame.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws the lines that the beam has passed since the previous call, using the current
    /// registers and memory. If more than 64 frames have passed, only the last 64 are drawn.
    pub fn follow<M: AsRef<[u8]> + AsMut<[u8]>>(
        &mut self,
        card: &Emulator<M>,
        sink: &mut dyn Sink,
    ) {
        self.draw_passed(card.screen(), &card.timebase, sink);
    }

    fn draw_passed(&mut self, screen: Screen<'_>, timebase: &Timebase, sink: &mut dyn Sink) {
        let raster = Raster::new(screen.state);
        let timing = &raster.timing;
        let now = timebase.counter_now(screen.state, &raster);
        let Some(last) = self.last.replace(now) else { return };
        let Some(fields) = now.frame.checked_sub(last.frame) else {
            // Time went backwards: the card was restored from a snapshot or power-cycled.
            (self.begun, self.row) = (None, None);
            return;
        };
        let panel = screen.state.flat_panel().map(|panel| panel.size());
        let mut field = last.frame;
        for back in (0..fields.min(MAX_FRAMES)).rev() {
            self.draw_until(u16::MAX, field, screen, &raster, sink);
            field = now.frame - back;
            // If vertical sync had begun at the previous call, the start address was latched then.
            let latched = field - 1 == last.frame && last.line >= timing.vertical.sync.start;
            let start = if latched { last.start } else { raster.start };
            self.start_field(field, start, &raster, panel, sink);
        }
        let line_finished = now.dot >= timing.horizontal.active;
        let field_lines = now.line.saturating_add(line_finished.into());
        let passed = field_lines.saturating_mul(timing.fields());
        self.draw_until(passed, field, screen, &raster, sink);
    }

    fn start_field(
        &mut self,
        field: u64,
        start: u32,
        raster: &Raster,
        panel: Option<Size>,
        sink: &mut dyn Sink,
    ) {
        let timing = &raster.timing;
        let odd = timing.interlaced && field % 2 == 1;
        if !odd {
            // The beam never reaches lines past the total.
            let lines = timing.vertical.active.min(timing.vertical.total);
            let size = Size::new(timing.horizontal.active, lines * timing.fields());
            let size = panel.unwrap_or(size);
            sink.begin(size);
            self.begun = Some(size);
        }
        self.row = Some(Row::first(raster, start).down(raster, odd.into()));
    }

    fn draw_until(
        &mut self,
        end: u16,
        field: u64,
        screen: Screen<'_>,
        raster: &Raster,
        sink: &mut dyn Sink,
    ) {
        let (Some(size), Some(row)) = (self.begun, &mut self.row) else { return };
        let end = end.min(size.height);
        if row.line >= end {
            return;
        }
        if screen.state.flat_panel().is_some() {
            let rows = row.line..end;
            row.line = end;
            return screen.render(View::Frame, Some(field), &mut Rows { sink, rows });
        }
        screen.with_painter(raster, Some(field), &mut |painter| {
            while row.line < end {
                let line = sink.line(row.line);
                painter.paint(row, line);
                // The picture may have become narrower since the frame began.
                let beyond =
                    raster.timing.horizontal.active.into()..line.len().min(size.width.into());
                line.get_mut(beyond).unwrap_or_default().fill(Pixel::BLACK);
                sink.line_done(row.line);
                *row = row.down(raster, raster.timing.fields());
            }
        });
    }
}

/// Forwards only `rows` to a sink. The flat panel renderer always draws whole frames.
struct Rows<'a> {
    sink: &'a mut dyn Sink,
    rows: Range<u16>,
}

impl Sink for Rows<'_> {
    fn begin(&mut self, _: Size) {}

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        if self.rows.contains(&y) { self.sink.line(y) } else { &mut [] }
    }

    fn line_done(&mut self, y: u16) {
        if self.rows.contains(&y) {
            self.sink.line_done(y);
        }
    }
}
