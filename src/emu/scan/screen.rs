//! The renderer's entry point. It draws a whole frame for a CRT or a flat panel, or the single dot
//! under the beam, which the status registers report.

use super::{
    beam::Counter,
    color::{BlinkPhase, IDENTITY_COLORS, attribute_output, fill_colors, monitor_color},
    panel::{self, View},
    raster::Raster,
    render::line::Painter,
    row::Row,
};
use crate::{
    emu::{blocks::graphics::Word, state::CardState},
    frame::{Pixel, Sink},
};

/// The renderer's input: registers and video memory.
#[derive(Clone, Copy)]
pub struct Screen<'a> {
    pub state: &'a CardState,
    pub memory: &'a [Word],
}

impl Screen<'_> {
    /// Draws a whole frame. `frame` is its number, or `None` for a still picture.
    pub fn render(self, view: View, frame: Option<u64>, sink: &mut dyn Sink) {
        let Self { state, memory } = self;
        match state.flat_panel() {
            Some(flat_panel) => panel::draw::render(state, flat_panel, view, frame, memory, sink),
            None => self.render_crt(frame, sink),
        }
    }

    #[inline(never)]
    fn render_crt(self, frame: Option<u64>, sink: &mut dyn Sink) {
        let raster = Raster::new(self.state);
        self.with_painter(&raster, frame, &mut |painter| {
            let size = raster.timing.size();
            sink.begin(size);
            let mut row = Row::first(&raster, raster.start);
            for y in 0..size.height {
                painter.paint(&row, sink.line(y));
                sink.line_done(y);
                row = row.down(&raster, 1);
            }
        });
    }

    /// Calls `work` with a painter for the CRT. Never inlined, so that the 1 KiB colour table is on
    /// the stack only during this call.
    #[inline(never)]
    pub fn with_painter(
        self,
        raster: &Raster,
        frame: Option<u64>,
        work: &mut dyn FnMut(&Painter<'_>),
    ) {
        let phase = BlinkPhase::of(self.state, raster, frame);
        let mut colors = [Pixel::BLACK; 256];
        fill_colors(&mut colors, self.state, raster.content, phase, |output| {
            monitor_color(self.state, output)
        });
        work(&Painter::new(self.state, raster, &colors, self.memory, phase));
    }

    /// The attribute controller's output at the dot of the picture that is nearest the beam.
    pub fn output_under(self, raster: &Raster, counter: &Counter) -> u8 {
        let Self { state, memory } = self;
        let attributes = &state.regs.attributes;
        if !attributes.index.video_enable() {
            return attributes.overscan();
        }
        let timing = &raster.timing;
        let x = counter.dot.min(timing.horizontal.active.saturating_sub(1));
        let y = counter.line.min(timing.vertical.active.saturating_sub(1));
        let row = Row::first(raster, counter.start).down(raster, y * timing.fields());
        let phase = BlinkPhase::of(state, raster, Some(counter.frame));
        let mut value = [Pixel(0)];
        let painter = Painter::new(state, raster, &IDENTITY_COLORS, memory, phase);
        painter.dots(&row, x >> u8::from(raster.half_clock), &mut value);
        attribute_output(state, raster.content, phase, value[0].0 as u8)
    }
}
