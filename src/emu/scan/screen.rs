//! Whole frames, and single dots under the beam.

use super::{
    beam::Counter,
    color::{Phase, VALUES, attribute_output, fill_colors},
    panel::{self, view::View},
    raster::Raster,
    render::line::Painter,
    row::Row,
};
use crate::{
    emu::{blocks::graphics::Word, circuit::Circuit},
    frame::{Pixel, Sink},
};

/// All that the picture is made from.
#[derive(Clone, Copy)]
pub struct Screen<'a> {
    pub circuit: &'a Circuit,
    pub memory: &'a [Word],
}

impl Screen<'_> {
    /// Draws a whole frame. `frame` is its number, or `None` for a still picture.
    pub fn render(self, view: View, frame: Option<u64>, sink: &mut dyn Sink) {
        let Self { circuit, memory } = self;
        match circuit.flat_panel() {
            Some(flat_panel) => panel::draw::render(circuit, flat_panel, view, frame, memory, sink),
            None => self.render_crt(frame, sink),
        }
    }

    #[inline(never)]
    fn render_crt(self, frame: Option<u64>, sink: &mut dyn Sink) {
        let raster = Raster::new(self.circuit);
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

    /// Lends a painter for the CRT. Its colour table is on the stack only for this call.
    #[inline(never)]
    pub fn with_painter(
        self,
        raster: &Raster,
        frame: Option<u64>,
        work: &mut dyn FnMut(&Painter<'_>),
    ) {
        let phase = Phase::of(self.circuit, raster, frame);
        let mut colors = [Pixel::BLACK; 256];
        fill_colors(&mut colors, self.circuit, raster.content, phase);
        work(&Painter::new(self.circuit, raster, &colors, self.memory, phase));
    }

    /// The attribute controller's output at the dot of the picture that is nearest the beam.
    pub fn output_under(self, raster: &Raster, counter: &Counter) -> u8 {
        let Self { circuit, memory } = self;
        let attributes = &circuit.regs.attributes;
        if !attributes.index.video_enable() {
            return attributes.overscan();
        }
        let timing = &raster.timing;
        let x = counter.dot.min(timing.horizontal.active.saturating_sub(1));
        let y = counter.line.min(timing.vertical.active.saturating_sub(1));
        let row = Row::first(raster, counter.start).down(raster, y << u8::from(timing.interlaced));
        let phase = Phase::of(circuit, raster, Some(counter.frame));
        let mut value = [Pixel(0)];
        let painter = Painter::new(circuit, raster, &VALUES, memory, phase);
        painter.dots(&row, x >> u8::from(raster.half_clock), &mut value);
        attribute_output(circuit, raster.content, phase, value[0].0 as u8)
    }
}
