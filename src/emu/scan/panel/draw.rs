//! Draws the panel: the mode's scan lines in their places, with the border round them.

use super::{
    lines::{Lines, Source},
    shade::{Depth, Shader},
    view::View,
};
use crate::{
    emu::{
        blocks::{fields::bit, graphics::Word},
        chips::flat_panel::FlatPanel,
        circuit::Circuit,
        scan::{
            blank::{self, Blank},
            color::{Phase, attribute_outputs, output_of, shown},
            raster::Raster,
            render::line::Painter,
            row::Row,
            timing::{Interval, Timing},
        },
    },
    frame::{Pixel, Sink},
};

/// Never inlined, so that its colour table is not on the stack beside the CRT's.
#[inline(never)]
pub fn render(
    circuit: &Circuit,
    panel: FlatPanel<'_>,
    view: View,
    frame: Option<u64>,
    memory: &[Word],
    sink: &mut dyn Sink,
) {
    let mode_lines = Raster::of_mode(circuit).timing.vertical.active;
    let mut raster = Raster::new(circuit);
    let phase = Phase::of(circuit, &raster, frame);
    let flat = flat_color(circuit, panel, view, &raster.timing);
    let mut lines = Lines::new(
        panel,
        Source {
            lines: mode_lines,
            text: raster.content.is_text(),
            tall_rows: bit(raster.last_row_scan, 3),
            double_scan: raster.double_scan,
        },
        circuit.variant.quirks,
    );
    // The painter counts the mode's lines, which the panel's blanking does not.
    raster.timing.vertical.blank = Interval::default();
    let mut colors = [Pixel::BLACK; 256];
    let outputs = attribute_outputs(circuit, raster.content, phase);
    let count = if raster.content.has_256_colors() { 256 } else { 16 };
    for (color, value) in colors.iter_mut().zip(0..=255).take(count) {
        *color = seen(circuit, view, output_of(&outputs, raster.content, value));
    }
    let border = seen(circuit, view, circuit.regs.attributes.overscan());
    let painter = Painter::new(circuit, &raster, &colors, memory, phase);
    let ends_row = |line| {
        let row = Row::at(&raster, line);
        row.row_scan == raster.last_row_scan && row.repeat == raster.double_scan
    };
    // A still picture is always the first frame of FRC, so it does not depend on the time.
    let instant = (view == View::Frame).then(|| frame.unwrap_or(0));
    let lit = flat.is_none() || blank::cause(circuit) == Some(Blank::PaletteAccess);
    let shader = (lit && view != View::Crt)
        .then(|| Shader::new(panel, Depth::new(panel, raster.content), instant));
    let dots = |characters: u16| usize::from(characters) * usize::from(raster.dots);
    let left = dots(panel.left_border());
    let right = left + dots(panel.columns() + panel.right_border());

    let size = panel.size();
    sink.begin(size);
    for y in 0..size.height {
        let out = sink.line(y);
        let width = out.len().min(size.width.into());
        let out = out.get_mut(..width).unwrap_or_default();
        out.fill(Pixel::BLACK);
        let out = out.get_mut(..right.min(width)).unwrap_or_default();
        out.fill(flat.unwrap_or(border));
        if let (Some(line), None) = (lines.next_row(ends_row), flat) {
            painter.paint(&Row::at(&raster, line), out.get_mut(left..).unwrap_or_default());
        }
        if let Some(shader) = &shader {
            shader.shade(y, out);
        }
        sink.line_done(y);
    }
}

/// The colour of an output of the attribute controller. The 82C411 hands the chip a palette entry
/// as it is, whatever the monitor makes of it.
fn seen(circuit: &Circuit, view: View, output: u8) -> Pixel {
    if view == View::Crt { shown(circuit, output) } else { circuit.dac.look_up(output) }
}

/// The one colour of a view that shows no picture. The default video is for the CRT alone.
fn flat_color(
    circuit: &Circuit,
    panel: FlatPanel<'_>,
    view: View,
    timing: &Timing,
) -> Option<Pixel> {
    if view != View::Crt {
        return blank::cause(circuit).map(|cause| match cause {
            Blank::PaletteAccess => seen(circuit, view, circuit.regs.attributes.overscan()),
            _ => Pixel::BLACK,
        });
    }
    let monitor = &circuit.board.monitor;
    let locks = monitor.takes_hsync(timing.hsync()) && monitor.takes_vsync(timing.vsync());
    if locks && !panel.dual() { blank::flat_color(circuit) } else { Some(Pixel::BLACK) }
}
