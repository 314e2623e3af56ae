//! The renderer: from registers and memory to scan lines.

#[cfg(all(feature = "std", target_arch = "x86_64"))]
mod avx2;
mod color;
mod graphics;
mod line;
mod row;
mod text;

pub(super) use color::VALUES;
pub(super) use line::Painter;
pub(super) use row::Row;

use super::{
    Blank, View,
    beam::Counter,
    crtc::Raster,
    fields::*,
    registers::{ar, xr},
    state::{State, Word},
};
use crate::{
    Chip,
    frame::{Pixel, Sink},
};

/// A table's entry. The index wraps, so no bounds check is left.
#[inline(always)]
#[expect(clippy::indexing_slicing, reason = "the index is reduced to the table's length")]
fn pick<T: Copy, const N: usize>(table: &[T; N], index: u8) -> T {
    table[usize::from(index) % N]
}

/// The words of a run of characters.
#[derive(Clone, Copy)]
struct Words<'a> {
    memory: &'a [Word],
    at: usize,
    step: usize,
}

impl<'a> Iterator for Words<'a> {
    type Item = &'a Word;

    #[inline(always)]
    fn next(&mut self) -> Option<&'a Word> {
        let word = self.memory.get(self.at)?;
        self.at = self.at.wrapping_add(self.step);
        Some(word)
    }
}

/// Which of the things that blink are showing.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub(super) struct Phase {
    pub cursor: bool,
    pub text: bool,
}

impl Phase {
    pub const VISIBLE: Self = Self { cursor: true, text: true };
}

impl State {
    pub fn phase(&self, frame: u64) -> Phase {
        if self.chip == Chip::C457 {
            return self.programmed_phase(frame);
        }
        Phase { cursor: frame % 16 < 8, text: frame % 32 < 16 }
    }

    pub fn blank(&self) -> Option<Blank> {
        let regs = &self.regs;
        let floating = self.chip == Chip::C435 && regs.is(ar(0x12).bit(4));
        let outputs_off =
            regs.is(FLOAT_VIDEO) || regs.is(FLOAT_MEMORY) || regs.is(INTERNAL_VIDEO_OFF);
        let causes = [
            (self.powered_down(), Blank::PowerDown),
            (floating || outputs_off, Blank::OutputsOff),
            (regs.get(SEQUENCER_RUN) != 3, Blank::SequencerReset),
            (!regs.is(SYNC_ENABLE), Blank::SyncOff),
            (regs.is(SCREEN_OFF), Blank::ScreenOff),
            (self.legacy_blank(), Blank::ModeControl),
            (!regs.is(VIDEO_ENABLE), Blank::PaletteAccess),
        ];
        causes.into_iter().find_map(|(holds, cause)| holds.then_some(cause))
    }

    /// The one colour of a screen that shows no picture.
    pub fn flat_color(&self) -> Option<Pixel> {
        // XR28 can send XR2B in place of the picture, but BLANK/ still silences a DAC.
        let dac_blanked = self.regs.is(xr(0x28).bit(3)) && !self.board.is_ttl();
        let default_video = self.regs.is(xr(0x28).bit(2)) && !dac_blanked;
        self.blank().map(|cause| match cause {
            Blank::ScreenOff if default_video => self.shown(self.regs.get(xr(0x2B))),
            Blank::PaletteAccess => self.shown(self.regs.get(OVERSCAN)),
            _ => Pixel::BLACK,
        })
    }

    /// Draws a whole frame. `frame` is its number, or `None` for a still picture.
    pub fn render(&self, view: View, frame: Option<u64>, memory: &[Word], sink: &mut dyn Sink) {
        let phase = frame.map_or(Phase::VISIBLE, |frame| self.phase(frame));
        if self.drives_panel() {
            return self.render_panel(view, frame, phase, memory, sink);
        }
        let raster = self.raster();
        self.with_painter(&raster, memory, phase, &mut |painter| {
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
        &self,
        raster: &Raster,
        memory: &[Word],
        phase: Phase,
        work: &mut dyn FnMut(&Painter<'_>),
    ) {
        let mut colors = [Pixel::BLACK; 256];
        self.fill_colors(&mut colors, phase);
        work(&Painter::new(self, raster, &colors, memory, phase));
    }

    /// The attribute controller's output at the dot of the picture that is nearest the beam.
    pub fn probe(&self, raster: &Raster, counter: &Counter, memory: &[Word]) -> u8 {
        if !self.regs.is(VIDEO_ENABLE) {
            return self.regs.get(OVERSCAN);
        }
        let timing = &raster.timing;
        let x = counter.dot.min(timing.horizontal.active.saturating_sub(1));
        let y = counter.line.min(timing.vertical.active.saturating_sub(1));
        let row = Row::first(raster, counter.start).down(raster, y << u8::from(timing.interlaced));
        let phase = self.phase(counter.frame);
        let mut value = [Pixel(0)];
        let painter = Painter::new(self, raster, &VALUES, memory, phase);
        painter.dots(&row, x >> u8::from(raster.half_clock), &mut value);
        self.attribute_output(value[0].0 as u8, phase)
    }
}
