//! Which scan lines have changed since they were last drawn.

use super::{
    View,
    crtc::{Content, Raster},
    digest::Digest,
    fields::*,
    memory::wrap,
    registers::{Field, gr, single, sr, xr},
    render::{Phase, Row},
    state::{State, Word},
};
use crate::{
    frame::{Pixel, Sink},
    units::Size,
};

/// Each bit of the map stands for this many plane offsets.
const BLOCK: u32 = 64;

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

/// What has been written since the last [`render_changes`](super::Emulator::render_changes).
#[derive(Clone, Copy, Default)]
pub(super) struct Changes {
    /// Blocks 64 K apart share a bit.
    blocks: [u32; 32],
    planes: u8,
    /// The settings that were last drawn, and the cursor's address if it showed.
    drawn: Option<(Digest, Option<u32>)>,
}

impl Changes {
    #[inline]
    pub fn mark(&mut self, first: u32, last: u32, planes: u8) {
        self.planes |= planes;
        for block in first / BLOCK..=last / BLOCK {
            if let Some(bits) = self.blocks.get_mut(block as usize / 32 % 32) {
                *bits |= 1 << (block % 32);
            }
        }
    }

    fn has(&self, offset: u32) -> bool {
        let block = offset / BLOCK;
        self.blocks.get(block as usize / 32 % 32).is_some_and(|bits| bits >> (block % 32) & 1 != 0)
    }
}

impl State {
    /// A digest of all that shapes the picture, but for memory and the cursor's place.
    fn settings(&self, phase: Phase) -> Digest {
        let mut regs = self.regs.clone();
        let shift_mode = regs.get(SHIFT_MODE);
        let whole = [SR_INDEX, CR_INDEX, GR_INDEX, XR_INDEX, CURSOR_HIGH, CURSOR_LOW, sr(2)];
        let drawing = (0..=8).map(gr).chain([0x0B, 0x10, 0x11, 0x23, 0x24, 0x45].map(xr));
        let dac_in_transit = (9..=14).map(single);
        let parts = [AR_SELECTED, AR_DATA_NEXT, SEQUENTIAL, CHAIN_4, xr(0x02).bit(1)];
        let slots = whole.into_iter().chain(drawing).chain(dac_in_transit);
        slots.map(Field::from).chain(parts).for_each(|unseen| regs.set(unseen, 0));
        regs.set(SHIFT_MODE, shift_mode);
        let blinked = !phase.text && (regs.is(BLINK) || regs.is(MODE_BLINK));
        let digest = Digest::EMPTY.words(&regs.0).word(blinked.into());
        self.dac.iter().fold(digest, |digest, color| digest.word(color.0))
    }

    pub fn render_changes(&mut self, blinking: Blinking, memory: &[Word], sink: &mut dyn Sink) {
        let raster = self.raster();
        let frame = (blinking == Blinking::Timed).then(|| self.counter_now(&raster.timing).frame);
        let phase = frame.map_or(Phase::VISIBLE, |frame| self.phase(frame));
        let text = raster.content == Content::Text;
        let settings = self.settings(phase);
        let cursor = (text && phase.cursor).then(|| self.cursor_address());
        let next = Changes { drawn: Some((settings, cursor)), ..Changes::default() };
        let changes = core::mem::replace(&mut self.changes, next);

        let new_font = text && changes.planes & 0b0100 != 0;
        match changes.drawn {
            Some((old, old_cursor)) if old == settings && !new_font => {
                let cursors = if old_cursor == cursor { [None; 2] } else { [old_cursor, cursor] };
                if changes.planes != 0 || cursors != [None; 2] {
                    // A panel's rows are not the mode's lines, so all of them are drawn.
                    let by_line = !self.drives_panel();
                    let (changes, raster) = (&changes, &raster);
                    let mut only = Only { sink, changes, cursors, raster, memory, wanted: false };
                    self.render(
                        View::Frame,
                        frame,
                        memory,
                        if by_line { &mut only } else { only.sink },
                    );
                }
            }
            _ => self.render(View::Frame, frame, memory, sink),
        }
    }
}

/// Passes on only the lines that show changed memory, or a cursor that came or went.
struct Only<'a> {
    sink: &'a mut dyn Sink,
    changes: &'a Changes,
    cursors: [Option<u32>; 2],
    raster: &'a Raster,
    memory: &'a [Word],
    wanted: bool,
}

impl Only<'_> {
    fn changed(&self, y: u16) -> bool {
        let raster = self.raster;
        let row = Row::first(raster, raster.start).down(raster, y);
        let dots = u32::from(raster.dots << u8::from(raster.half_clock)).max(1);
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
                self.changes.has(wrap(offset, self.memory) as u32)
            })
    }
}

impl Sink for Only<'_> {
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
