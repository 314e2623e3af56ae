//! Incremental redraw for the software-rendered card. If only memory or the cursor changed, just
//! the affected parts of lines are drawn. A change of registers, palette or font redraws
//! everything.

use super::{
    beam::Timebase,
    color::BlinkPhase,
    dirty::DirtyRanges,
    panel::View,
    raster::Raster,
    render::{line::Painter, text::cursor_address},
    row::Row,
    screen::Screen,
};
use crate::{
    emu::{
        blocks::{
            attributes, crtc,
            graphics::{self, Graphics},
            registers::Bank,
            sequencer::{self, Sequencer},
        },
        digest::Digest,
        memory::{dirty_map::DirtyMap, planes::FONT_PLANE},
        state::CardState,
    },
    frame::{Patch, Patches},
};
use core::ops::Range;

/// How to draw the cursor and blinking text.
#[derive(Clone, Copy, PartialEq, Eq)]
pub enum Blinking {
    /// Always visible.
    Visible,
    /// Visible or hidden according to the card's time.
    Timed,
}

/// What [`render_changes`](Self::render_changes) last drew.
#[derive(Clone, Copy, Default)]
pub struct LastDrawn {
    /// A hash of the display settings, and the cursor's address if it was visible.
    drawn: Option<(Digest, Option<u32>)>,
}

impl LastDrawn {
    /// Draws what has changed since the previous call. `written` is the memory written since then.
    pub fn render_changes(
        &mut self,
        screen: Screen<'_>,
        timebase: &Timebase,
        written: &DirtyMap,
        blinking: Blinking,
        output: &mut dyn Patches,
    ) {
        let Screen { state, memory } = screen;
        let raster = Raster::new(state);
        let frame =
            (blinking == Blinking::Timed).then(|| timebase.counter_now(state, &raster).frame);
        let phase = BlinkPhase::of(state, &raster, frame);
        let text = raster.content.is_text();
        let settings = hash_settings(state, phase);
        let cursor = (text && phase.cursor).then(|| cursor_address(state));

        let new_font = text && written.planes & FONT_PLANE != 0;
        let dirty = match self.drawn.replace((settings, cursor)) {
            Some((old, old_cursor)) if old == settings && !new_font => {
                let cursors = if old_cursor == cursor { [None; 2] } else { [old_cursor, cursor] };
                Some(DirtyRanges::new(&raster, memory, written, cursors))
            }
            _ => None,
        };
        if dirty.as_ref().is_some_and(DirtyRanges::is_empty) {
            return;
        }
        // A panel's rows do not match the mode's scan lines, so the whole panel is redrawn.
        if state.flat_panel().is_some() {
            return screen.render(View::Frame, frame, output);
        }
        screen.with_painter(&raster, frame, &mut |painter| {
            redraw(&raster, painter, dirty.as_ref(), output);
        });
    }
}

/// Draws the changed parts of the frame, or all of it if `dirty` is `None`.
fn redraw(
    raster: &Raster,
    painter: &Painter<'_>,
    dirty: Option<&DirtyRanges<'_>>,
    output: &mut dyn Patches,
) {
    let size = raster.timing.size();
    output.begin(size);
    let mut row = Row::first(raster, raster.start);
    while row.line < size.height {
        let unchanged = dirty.map_or(0, |dirty| dirty.unchanged_lines(&row));
        let mut next = row.down(raster, unchanged.clamp(1, size.height - row.line));
        let dots = match dirty {
            Some(_) if unchanged > 0 => 0..0,
            Some(dirty) => painter.dots_for_counts(&row, dirty.counts(&row)),
            None => 0..size.width,
        };
        if !dots.is_empty() {
            while next.line < size.height && painter.are_identical(&row, &next) {
                next = next.down(raster, 1);
            }
            patch(painter, &row, next.line, dots, output);
        }
        row = next;
    }
}

/// Draws `dots` once for the identical lines from `row` up to `end`.
fn patch(painter: &Painter<'_>, row: &Row, end: u16, dots: Range<u16>, patches: &mut dyn Patches) {
    let shift = painter.pixel_shift();
    let (first, last) = (dots.start >> shift, (dots.end - 1) >> shift);
    let room = patches.room();
    let len = room.len().min(usize::from(last - first) + 1);
    painter.pixels(row, first, room.get_mut(..len).unwrap_or_default());
    patches.put(Patch { lines: row.line..end, x: first << shift, len, pixel_width: 1 << shift });
}

/// Hashes everything that affects the picture, except memory and the cursor's position.
#[inline(never)]
fn hash_settings(state: &CardState, phase: BlinkPhase) -> Digest {
    let mut regs = state.regs.clone();
    regs.merge(Bank::Cr, crtc::CURSOR_HIGH, 0, u8::MAX);
    regs.merge(Bank::Cr, crtc::CURSOR_LOW, 0, u8::MAX);
    regs.merge(Bank::Sr, sequencer::MAP_MASK, 0, u8::MAX);
    regs.merge(Bank::Sr, sequencer::MEMORY_MODE, 0, Sequencer::ADDRESSING_BITS);
    for extension in state.model.all_extensions().filter(|it| it.no_picture_effect != 0) {
        regs.merge(extension.bank, extension.index, 0, extension.no_picture_effect);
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
        state.dac.ports.pel_mask,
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
    state.dac.entries.iter().fold(digest, |digest, color| digest.word(color.0))
}
