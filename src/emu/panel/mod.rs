//! What only the 82C457 has: the flat panel, its blink and ninth-dot controls, and retire mode.

mod draw;
mod lines;
mod output;
mod registers;
mod shade;

pub use output::{DataFormat, PanelOutput, Technology};

use super::{
    Emulator,
    crtc::{Content, Raster},
    registers::{Field, single},
    render::Phase,
    state::State,
    timing::{Axis, Interval, Timing},
};
#[cfg(feature = "std")]
use crate::frame::Frame;
use crate::{Chip, frame::Sink, units::Hertz};
use registers::Registers;
use shade::Depth;

/// The level of the PWRDN pin.
const POWER_DOWN: Field = single(48).bit(0);

/// A way to look at the picture. They differ only while an 82C457 drives a flat panel.
#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum View {
    /// One frame of the panel, with the patterns of frame rate control and dither.
    #[default]
    Frame,
    /// The panel as the eye sees it: each pixel averaged over time and over the dither pattern.
    Average,
    /// The CRT beside the panel, which gets the panel's timing and all the palette's colours.
    /// It is black unless the board's monitor locks to that timing.
    Crt,
}

impl<M: AsRef<[u8]> + AsMut<[u8]>> Emulator<M> {
    /// Draws one view of the picture, as [`render`](Self::render) does for [`View::Frame`].
    pub fn render_view(&self, view: View, sink: &mut dyn Sink) {
        self.state.render(view, None, self.words(), sink);
    }

    /// The picture that [`render_view`](Self::render_view) draws.
    #[cfg(feature = "std")]
    pub fn view(&self, view: View) -> Frame {
        let mut frame = Frame::default();
        self.render_view(view, &mut frame);
        frame
    }

    /// The signals to the flat panel, if this is an 82C457 and XR51 selects one.
    pub fn panel(&self) -> Option<PanelOutput> {
        let state = &self.state;
        let xr = state.drives_panel().then(|| state.xr())?;
        PanelOutput::new(xr, state.depth(), &state.raster().timing)
    }

    /// Sets the 82C457's PWRDN pin, which the machine's power logic drives. Other chips have none.
    ///
    /// While it is high the chip is in retire mode: it answers nothing, not even at 46E8h, its
    /// beam stands still and its screen is dark. The registers are kept. So is the memory,
    /// unless XR5F is 0: that stops its refresh, and it is cleared.
    pub fn set_power_down(&mut self, high: bool) {
        if self.state.chip != Chip::C457 {
            return;
        }
        self.state.catch_up();
        self.state.regs.set(POWER_DOWN, high.into());
        if high && self.state.xr().get(0x5F) == 0 {
            self.memory.as_mut().fill(0);
            self.state.changes = Default::default();
        }
    }
}

impl State {
    fn xr(&self) -> Registers<'_> {
        Registers(&self.regs)
    }

    fn depth(&self) -> Depth {
        Depth::new(self.xr(), self.eight_bit_color())
    }

    #[inline]
    pub fn powered_down(&self) -> bool {
        self.regs.is(POWER_DOWN)
    }

    pub fn drives_panel(&self) -> bool {
        self.chip == Chip::C457 && self.xr().technology().is_some()
    }

    /// The size of the panel's frame, if a panel is driven.
    pub fn panel_size(&self) -> Option<crate::units::Size> {
        self.drives_panel().then(|| self.xr().size())
    }

    /// Applies XR53, the panel's registers and the PWRDN pin.
    pub fn adapt_to_457(&self, raster: &mut Raster) {
        let xr = self.xr();
        if xr.bit(0x53, 0) {
            raster.line_graphics = xr.bit(0x53, 1);
        }
        if self.drives_panel() {
            let forced = xr.bit(0x53, 0) && raster.content == Content::Text;
            raster.dots = match xr.named_width() {
                Some(640) if forced || xr.compensated() => 8,
                Some(720) if forced => 9,
                _ => raster.dots,
            };
            raster.timing = self.panel_timing(raster.dots);
        }
        if self.powered_down() {
            raster.timing.dot_clock = Hertz(0);
        }
    }

    /// The panel's timing is the same in every mode, so it counts characters of the full clock.
    fn panel_timing(&self, dots: u16) -> Timing {
        let xr = self.xr();
        let wide = |index| u16::from(xr.get(index));
        let (total, shown) = (wide(0x1B) + 5, xr.columns() + xr.right_border());
        let horizontal = Axis {
            active: xr.columns(),
            blank: Interval { start: shown, len: total.saturating_sub(shown + xr.left_border()) },
            sync: Interval::until(wide(0x19), wide(0x1A), 0x1F, total),
            total,
            sync_negative: xr.bit(0x54, 6),
        };
        let (total, active) = (xr.total_lines(), xr.driven_lines());
        let vertical = Axis {
            active,
            blank: Interval { start: active, len: total.saturating_sub(active) },
            sync: Interval::until(xr.vsync_start(), wide(0x67), 0x0F, total),
            total,
            sync_negative: xr.bit(0x54, 7),
        };
        let dot_clock = self.dot_clock(xr.pair(0x54, 2));
        Timing { dot_clock, horizontal: horizontal.times(dots), vertical, ..Timing::default() }
    }

    /// Blinking as XR60 sets it, on a CRT too.
    pub fn programmed_phase(&self, frame: u64) -> Phase {
        let xr = self.xr();
        // The cursor is on for one step and off for the next. A character's period is four steps.
        let step = frame / (u64::from(xr.get(0x60) & 0x3F) + 1);
        let steps_shown = match xr.pair(0x60, 6) {
            0 => 2,
            duty => u64::from(duty),
        };
        let text = match self.content() {
            Content::Text => step % 4 < steps_shown,
            _ => frame % 32 < 16,
        };
        Phase { cursor: step.is_multiple_of(2), text }
    }
}
