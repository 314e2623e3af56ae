//! Which scan lines have changed since they were last drawn.

use super::{
    beam::Sweep, color::Phase, fetch::Content, panel::view::View, raster::Raster, row::Row,
    screen::Screen,
};
use crate::{
    emu::{
        blocks::{
            attributes, crtc,
            graphics::{self, Graphics, Word},
            registers::Bank,
            sequencer::{self, Sequencer},
        },
        circuit::Circuit,
        digest::Digest,
        memory::{
            planes::{FONT_PLANE, wrap},
            written::Written,
        },
    },
    frame::{Pixel, Sink},
    units::Size,
};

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

impl LastDrawn {
    /// Draws the lines that differ from the last call's, given the memory written since.
    pub fn render_changes(
        &mut self,
        screen: Screen<'_>,
        sweep: &Sweep,
        written: &Written,
        blinking: Blinking,
        sink: &mut dyn Sink,
    ) {
        let Screen { circuit, memory } = screen;
        let raster = Raster::new(circuit);
        let frame =
            (blinking == Blinking::Timed).then(|| sweep.counter_now(circuit, &raster).frame);
        let phase = Phase::of(circuit, &raster, frame);
        let text = raster.content == Content::Text;
        let settings = settings(circuit, phase);
        let cursor = (text && phase.cursor).then(|| circuit.regs.crtc.cursor_address().into());

        let new_font = text && written.planes & FONT_PLANE != 0;
        match self.drawn.replace((settings, cursor)) {
            Some((old, old_cursor)) if old == settings && !new_font => {
                let cursors = if old_cursor == cursor { [None; 2] } else { [old_cursor, cursor] };
                if written.planes != 0 || cursors != [None; 2] {
                    let raster = &raster;
                    let mut changed =
                        ChangedLines { sink, written, cursors, raster, memory, wanted: false };
                    // A panel's rows are not the mode's lines, so all of them are drawn.
                    let by_line = circuit.flat_panel().is_none();
                    screen.render(
                        View::Frame,
                        frame,
                        if by_line { &mut changed } else { changed.sink },
                    );
                }
            }
            _ => screen.render(View::Frame, frame, sink),
        }
    }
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

/// Passes on only the lines that show changed memory, or a cursor that came or went.
struct ChangedLines<'a> {
    sink: &'a mut dyn Sink,
    written: &'a Written,
    cursors: [Option<u32>; 2],
    raster: &'a Raster,
    memory: &'a [Word],
    wanted: bool,
}

impl ChangedLines<'_> {
    fn changed(&self, y: u16) -> bool {
        let raster = self.raster;
        let row = Row::at(raster, y);
        let dots = u32::from(raster.fetch_width());
        // Panning shows up to four more counts, and cursor skew reaches back three.
        let counts = u32::from(raster.timing.horizontal.active) / dots + 4;
        let near = |cursor: &u32| {
            cursor.wrapping_sub(row.address).wrapping_add(3) & u32::from(raster.fetch.cursor_mask)
                < counts + 3
        };
        // Sixteen aligned counts lie in one block, even in doubleword mode.
        self.cursors.iter().flatten().any(near)
            || (row.address / 16..=row.address.wrapping_add(counts) / 16).any(|group| {
                let offset = raster.fetch.offset(group * 16, row.row_scan);
                self.written.has(wrap(offset, self.memory) as u32)
            })
    }
}

impl Sink for ChangedLines<'_> {
    fn begin(&mut self, size: Size) {
        self.sink.begin(size);
    }

    fn line(&mut self, y: u16) -> &mut [Pixel] {
        self.wanted = self.changed(y);
        if self.wanted { self.sink.line(y) } else { &mut [] }
    }

    fn line_done(&mut self, y: u16) {
        if self.wanted {
            self.sink.line_done(y);
        }
    }
}
