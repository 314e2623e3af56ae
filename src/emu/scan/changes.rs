//! Drawing what has changed since the picture was last drawn.

use super::{
    beam::Sweep,
    color::Phase,
    panel::view::View,
    raster::Raster,
    render::{line::Painter, text::cursor_address},
    row::Row,
    screen::Screen,
    stale::Stale,
};
use crate::{
    emu::{
        blocks::{
            attributes, crtc,
            graphics::{self, Graphics},
            registers::Bank,
            sequencer::{self, Sequencer},
        },
        circuit::Circuit,
        digest::Digest,
        memory::{planes::FONT_PLANE, written::Written},
    },
    frame::{Patch, Patches, Sink},
};
use core::ops::Range;

/// How a picture shows what blinks.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Blinking {
    /// Always in its visible phase.
    Visible,
    /// In the phase that the card's time has reached.
    Timed,
}

/// What [`render_changes`](Self::render_changes) last drew.
#[derive(Clone, Copy, Default)]
pub struct LastDrawn {
    /// The settings, and the cursor's address if it showed.
    drawn: Option<(Digest, Option<u32>)>,
}

/// Where changes are drawn.
pub enum Output<'a> {
    Lines(&'a mut dyn Sink),
    /// Only the changed part of a line, and lines that are alike only once.
    Patches(&'a mut dyn Patches),
}

impl Output<'_> {
    fn sink(&mut self) -> &mut dyn Sink {
        match self {
            Self::Lines(sink) => *sink,
            Self::Patches(patches) => *patches,
        }
    }
}

impl LastDrawn {
    /// Draws what differs from the last call's, given the memory written since.
    pub fn render_changes(
        &mut self,
        screen: Screen<'_>,
        sweep: &Sweep,
        written: &Written,
        blinking: Blinking,
        mut output: Output<'_>,
    ) {
        let Screen { circuit, memory } = screen;
        let raster = Raster::new(circuit);
        let frame =
            (blinking == Blinking::Timed).then(|| sweep.counter_now(circuit, &raster).frame);
        let phase = Phase::of(circuit, &raster, frame);
        let text = raster.content.is_text();
        let settings = settings(circuit, phase);
        let cursor = (text && phase.cursor).then(|| cursor_address(circuit));

        let new_font = text && written.planes & FONT_PLANE != 0;
        let stale = match self.drawn.replace((settings, cursor)) {
            Some((old, old_cursor)) if old == settings && !new_font => {
                let cursors = if old_cursor == cursor { [None; 2] } else { [old_cursor, cursor] };
                Some(Stale::new(&raster, memory, written, cursors))
            }
            _ => None,
        };
        if stale.as_ref().is_some_and(Stale::is_empty) {
            return;
        }
        // A panel's rows are not the mode's lines, so all of them are drawn.
        if circuit.flat_panel().is_some() {
            return screen.render(View::Frame, frame, output.sink());
        }
        screen.with_painter(&raster, frame, &mut |painter| {
            redraw(&raster, painter, stale.as_ref(), &mut output);
        });
    }
}

/// Draws what is stale, or without that everything.
fn redraw(
    raster: &Raster,
    painter: &Painter<'_>,
    stale: Option<&Stale<'_>>,
    output: &mut Output<'_>,
) {
    let size = raster.timing.size();
    output.sink().begin(size);
    let mut row = Row::first(raster, raster.start);
    while row.line < size.height {
        let unchanged = stale.map_or(0, |stale| stale.unchanged_lines(&row));
        let mut next = row.down(raster, unchanged.clamp(1, size.height - row.line));
        let dots = match stale {
            Some(_) if unchanged > 0 => 0..0,
            Some(stale) => painter.dots_showing(&row, stale.counts(&row)),
            None => 0..size.width,
        };
        match output {
            _ if dots.is_empty() => {}
            Output::Lines(sink) => {
                painter.paint(&row, sink.line(row.line));
                sink.line_done(row.line);
            }
            Output::Patches(patches) => {
                while next.line < size.height && painter.draws_alike(&row, &next) {
                    next = next.down(raster, 1);
                }
                patch(painter, &row, next.line, dots, *patches);
            }
        }
        row = next;
    }
}

/// Draws some dots of the lines from `row` to before `end`, which are all alike.
fn patch(painter: &Painter<'_>, row: &Row, end: u16, dots: Range<u16>, patches: &mut dyn Patches) {
    let shift = painter.pixel_shift();
    let (first, last) = (dots.start >> shift, (dots.end - 1) >> shift);
    let room = patches.room();
    let len = room.len().min(usize::from(last - first) + 1);
    painter.pixels(row, first, room.get_mut(..len).unwrap_or_default());
    patches.put(Patch { lines: row.line..end, x: first << shift, len, pixel_width: 1 << shift });
}

/// A digest of all that shapes the picture, but for memory and the cursor's place.
#[inline(never)]
fn settings(circuit: &Circuit, phase: Phase) -> Digest {
    let mut regs = circuit.regs.clone();
    regs.merge(Bank::Cr, crtc::CURSOR_HIGH, 0, u8::MAX);
    regs.merge(Bank::Cr, crtc::CURSOR_LOW, 0, u8::MAX);
    regs.merge(Bank::Sr, sequencer::MAP_MASK, 0, u8::MAX);
    regs.merge(Bank::Sr, sequencer::MEMORY_MODE, 0, Sequencer::ADDRESSING_BITS);
    for extension in circuit.model.all_extensions().filter(|it| it.processor_side != 0) {
        regs.merge(extension.bank, extension.index, 0, extension.processor_side);
    }
    let blinked = !phase.text && (regs.attributes.blink() || regs.legacy.mode.blink());
    let singles = [
        regs.misc.0,
        regs.feature.0,
        regs.graphics.byte(graphics::MODE) & Graphics::SHIFT_BITS,
        regs.attributes.index.0 & attributes::Index::VIDEO_ENABLE,
        regs.legacy.mode.0,
        regs.legacy.colors.0,
        regs.legacy.hercules.0,
        regs.setup.powered_down.into(),
        circuit.dac.ports.pel_mask,
        blinked.into(),
    ];
    let banks: [&[u8]; 6] = [
        &singles,
        &regs.sequencer.data,
        &regs.crtc.data,
        &regs.crtc.extended,
        &regs.attributes.data,
        &regs.extensions.data,
    ];
    let digest = banks.into_iter().fold(Digest::EMPTY, Digest::bytes);
    circuit.dac.entries.iter().fold(digest, |digest, color| digest.word(color.0))
}
