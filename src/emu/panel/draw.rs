//! Draws the panel: the mode's scan lines in their places, with the border round them.

use super::{
    View,
    lines::{Lines, Source},
    shade::Shader,
};
use crate::{
    emu::{
        Blank, Timing,
        crtc::Content,
        fields::{OVERSCAN, PEL_MASK},
        render::{Painter, Phase, Row},
        state::{State, Word},
        timing::Interval,
    },
    frame::{Pixel, Sink},
};

impl State {
    /// Never inlined, so that its colour table is not on the stack beside the CRT's.
    #[inline(never)]
    pub fn render_panel(
        &self,
        view: View,
        frame: Option<u64>,
        phase: Phase,
        memory: &[Word],
        sink: &mut dyn Sink,
    ) {
        let xr = self.xr();
        let mut raster = self.raster();
        let flat = self.panel_flat_color(view, &raster.timing);
        let mut lines = Lines::new(
            xr,
            Source {
                lines: self.crt_raster().timing.vertical.active,
                text: raster.content == Content::Text,
                tall_rows: raster.last_row_scan & 0x08 != 0,
                double_scan: raster.double_scan,
            },
        );
        // The painter counts the mode's lines, which the panel's blanking does not.
        raster.timing.vertical.blank = Interval::default();
        let mut colors = [Pixel::BLACK; 256];
        let count = if self.eight_bit_color() { 256 } else { 16 };
        for (color, value) in colors.iter_mut().zip(0..=255).take(count) {
            *color = self.seen(view, self.attribute_output(value, phase));
        }
        let border = self.seen(view, self.regs.get(OVERSCAN));
        let painter = Painter::new(self, &raster, &colors, memory, phase);
        let row = |line| Row::first(&raster, raster.start).down(&raster, line);
        let ends_row = |line| {
            let row = row(line);
            row.row_scan == raster.last_row_scan && row.repeat == raster.double_scan
        };
        // A still picture is always the first frame of FRC, so it does not depend on the time.
        let instant = (view == View::Frame).then(|| frame.unwrap_or(0));
        let lit = flat.is_none() || self.blank() == Some(Blank::PaletteAccess);
        let shader = (lit && view != View::Crt).then(|| Shader::new(xr, self.depth(), instant));
        let dots = |characters: u16| usize::from(characters) * usize::from(raster.dots);
        let left = dots(xr.left_border());
        let right = left + dots(xr.columns() + xr.right_border());

        let size = xr.size();
        sink.begin(size);
        for y in 0..size.height {
            let out = sink.line(y);
            let width = out.len().min(size.width.into());
            let out = out.get_mut(..width).unwrap_or_default();
            out.fill(Pixel::BLACK);
            let out = out.get_mut(..right.min(width)).unwrap_or_default();
            out.fill(flat.unwrap_or(border));
            if let (Some(line), None) = (lines.next_row(ends_row), flat) {
                painter.paint(&row(line), out.get_mut(left..).unwrap_or_default());
            }
            if let Some(shader) = &shader {
                shader.shade(y, out);
            }
            sink.line_done(y);
        }
    }

    /// The colour of an output of the attribute controller. The 82C411 hands the chip a
    /// palette entry as it is, whatever the monitor makes of it.
    fn seen(&self, view: View, output: u8) -> Pixel {
        match view {
            View::Crt => self.shown(output),
            _ => Pixel::new(self.dac_entry(output & self.regs.get(PEL_MASK)).to_rgb8()),
        }
    }

    /// The one colour of a view that shows no picture. The default video is for the CRT alone.
    fn panel_flat_color(&self, view: View, timing: &Timing) -> Option<Pixel> {
        if view != View::Crt {
            return self.blank().map(|cause| match cause {
                Blank::PaletteAccess => self.seen(view, self.regs.get(OVERSCAN)),
                _ => Pixel::BLACK,
            });
        }
        let monitor = &self.board.monitor;
        let locks = monitor.takes_hsync(timing.hsync()) && monitor.takes_vsync(timing.vsync());
        if locks && !self.xr().dual() { self.flat_color() } else { Some(Pixel::BLACK) }
    }
}
