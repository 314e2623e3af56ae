//! Draws a frame of a flat panel: places the mode's scan lines on the panel's rows, fills the
//! border, and reduces the colours to what the panel can show.

use super::{
    View,
    lines::{Lines, Source},
    shade::{Depth, Shader},
};
use crate::{
    emu::{
        blocks::{fields::bit, graphics::Word},
        chips::flat_panel::FlatPanel,
        scan::{
            blank::{self, Blank},
            color::{BlinkPhase, fill_colors, monitor_color},
            raster::Raster,
            render::line::Painter,
            row::Row,
            timing::{Interval, Timing},
        },
        state::CardState,
    },
    frame::{Pixel, Sink},
};

/// Never inlined, so that its colour table is not on the stack beside the CRT's.
#[inline(never)]
pub fn render(
    state: &CardState,
    panel: FlatPanel<'_>,
    view: View,
    frame: Option<u64>,
    memory: &[Word],
    sink: &mut dyn Sink,
) {
    let mode_lines = Raster::of_mode(state).timing.vertical.active;
    let mut raster = Raster::new(state);
    let phase = BlinkPhase::of(state, &raster, frame);
    let blank_color = blank_color(state, panel, view, &raster.timing);
    let source = Source {
        lines: mode_lines,
        text: raster.content.is_text(),
        tall_rows: bit(raster.last_row_scan, 3),
        double_scan: raster.double_scan,
    };
    let mut lines = Lines::new(panel, source, state.variant.quirks);
    // The painter works in the mode's scan lines, to which the panel's blanking does not apply.
    raster.timing.vertical.blank = Interval::default();
    let mut colors = [Pixel::BLACK; 256];
    fill_colors(&mut colors, state, raster.content, phase, |output| {
        view_color(state, view, output)
    });
    let border = view_color(state, view, state.regs.attributes.overscan());
    let painter = Painter::new(state, &raster, &colors, memory, phase);
    let ends_row = |line| {
        let row = Row::at(&raster, line);
        row.row_scan == raster.last_row_scan && row.repeat == raster.double_scan
    };
    // A still picture is always the first frame of frame rate control, so it does not depend on the
    // time.
    let frc_frame = (view == View::Frame).then(|| frame.unwrap_or(0));
    let is_driven = blank_color.is_none() || blank::cause(state) == Some(Blank::PaletteAccess);
    let shader = (is_driven && view != View::Crt)
        .then(|| Shader::new(panel, Depth::new(panel, raster.content), frc_frame));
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
        out.fill(blank_color.unwrap_or(border));
        if let (Some(line), None) = (lines.next_row(ends_row), blank_color) {
            painter.paint(&Row::at(&raster, line), out.get_mut(left..).unwrap_or_default());
        }
        if let Some(shader) = &shader {
            shader.shade(y, out);
        }
        sink.line_done(y);
    }
}

/// The colour of an attribute controller output in this view. The panel gets the entry of the
/// palette chip (the 82C411) unchanged, whatever kind of monitor is attached.
fn view_color(state: &CardState, view: View, output: u8) -> Pixel {
    if view == View::Crt { monitor_color(state, output) } else { state.dac.look_up(output) }
}

/// The colour that fills a blanked view. The default video colour (XR2B) applies only to the CRT.
fn blank_color(
    state: &CardState,
    panel: FlatPanel<'_>,
    view: View,
    timing: &Timing,
) -> Option<Pixel> {
    if view != View::Crt {
        return blank::cause(state).map(|cause| match cause {
            Blank::PaletteAccess => view_color(state, view, state.regs.attributes.overscan()),
            _ => Pixel::BLACK,
        });
    }
    let monitor = &state.board.monitor;
    let locks = monitor.takes_hsync(timing.hsync()) && monitor.takes_vsync(timing.vsync());
    if locks && !panel.dual() { blank::blank_color(state) } else { Some(Pixel::BLACK) }
}
