//! The picture as the beam draws it, line by line while time passes.

use super::{
    card::Emulator,
    scan::{
        beam::{Counter, Sweep},
        panel::view::View,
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

/// One long step draws no more than this many frames: the last ones.
const MOST_FRAMES: u64 = 64;

/// Follows a card's beam, and draws each line when the beam reaches the end of its picture.
///
/// Call [`follow`](Self::follow) after each access and each step of time. [`Watched`](super::Watched) does that
/// for a plain [`Emulator`].
#[derive(Clone, Copy, Debug, Default)]
pub struct Scanout {
    /// The beam at the last call.
    last: Option<Counter>,
    /// The size of the frame that the sink has begun.
    begun: Option<Size>,
    /// The next line of the present field, if the beam was followed from its top.
    row: Option<Row>,
}

impl Scanout {
    /// Drawing starts at the top of the next frame.
    pub fn new() -> Self {
        Self::default()
    }

    /// Draws the lines that the beam has passed since the last call, from the present registers
    /// and memory. Of a step longer than 64 frames, only the last 64 are drawn.
    pub fn follow<M: AsRef<[u8]> + AsMut<[u8]>>(
        &mut self,
        card: &Emulator<M>,
        sink: &mut dyn Sink,
    ) {
        self.draw_passed(card.screen(), &card.sweep, sink);
    }

    fn draw_passed(&mut self, screen: Screen<'_>, sweep: &Sweep, sink: &mut dyn Sink) {
        let raster = Raster::new(screen.circuit);
        let timing = &raster.timing;
        let now = sweep.counter_now(screen.circuit, &raster);
        let Some(last) = self.last.replace(now) else { return };
        let Some(fields) = now.frame.checked_sub(last.frame) else {
            // The card was restored or turned off and on.
            (self.begun, self.row) = (None, None);
            return;
        };
        let panel = screen.circuit.flat_panel().map(|panel| panel.size());
        let mut field = last.frame;
        for back in (0..fields.min(MOST_FRAMES)).rev() {
            self.draw_until(u16::MAX, field, screen, &raster, sink);
            field = now.frame - back;
            let latched = field - 1 == last.frame && last.line >= timing.vertical.sync.start;
            let start = if latched { last.start } else { raster.start };
            self.start_field(field, start, &raster, panel, sink);
        }
        let passed = now.line.saturating_add((now.dot >= timing.horizontal.active).into());
        let passed = passed.saturating_mul(1 + u16::from(timing.interlaced));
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
            let size = Size::new(timing.horizontal.active, lines << u8::from(timing.interlaced));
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
        if screen.circuit.flat_panel().is_some() {
            let rows = core::mem::replace(&mut row.line, end)..end;
            return screen.render(View::Frame, Some(field), &mut Rows { sink, rows });
        }
        screen.with_painter(raster, Some(field), &mut |painter| {
            while row.line < end {
                let line = sink.line(row.line);
                painter.paint(row, line);
                // The picture may have become narrower since the frame began.
                let beyond = line.iter_mut().take(size.width.into());
                beyond
                    .skip(raster.timing.horizontal.active.into())
                    .for_each(|dot| *dot = Pixel::BLACK);
                sink.line_done(row.line);
                *row = row.down(raster, 1 + u16::from(raster.timing.interlaced));
            }
        });
    }
}

/// Passes on some rows of a frame that has already begun.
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
