//! Moving pictures to and from video memory, a plane at a time.

use super::{
    Device, Painter,
    blocks::{Block, Walk},
};
use crate::{
    graphics::{
        Blend,
        geometry::Area,
        layout::{Cover, Ends, Lane, Piece, Source, Strip, Target},
        surface::Format,
    },
    regs::{gr::Function, sr},
};

/// The pixels in a buffer on the stack. A multiple of 16, so that blocks meet at whole words,
/// and enough for a row of 320x240.
pub(in crate::draw::graphics) const BLOCK: u32 = 320;

/// The bytes that one plane has of a [`BLOCK`], at most.
pub(in crate::draw::graphics) const BLOCK_LANE: usize = BLOCK as usize / 4;

/// The rows that get all their planes before the next rows start, in a picture as wide as a
/// [`BLOCK`] or wider. More would save a few port cycles, but show as fringes of wrong colour while
/// a large image is drawn.
const BAND: u32 = 16;

impl Painter<'_> {
    /// Draws `source` on `area`. What must be converted first goes through `scratch`.
    #[inline(never)]
    pub fn write_image(&mut self, area: Area, source: &dyn Source, scratch: &mut [u8]) {
        let (format, passes) = (self.surface.format, self.surface.passes());
        let unaligned = !(area.left | area.right).is_multiple_of(8);
        let reads = self.blend == Blend::Xor
            || format == Format::Planar && (unaligned || source.has_holes());
        let rows = match passes {
            _ if area.height() <= BAND => BAND,
            1 => area.height(),
            _ => (BAND * BLOCK).checked_div(area.width()).unwrap_or(0).max(BAND),
        };
        // Starting with the plane that the last band ended on saves a change of the map mask.
        let mut last = self.prepare_for_image();
        let mut band = Area { bottom: area.top, ..area };
        while band.bottom < area.bottom && area.width() > 0 {
            (band.top, band.bottom) = (band.bottom, area.bottom.min(band.bottom + rows));
            let first = last;
            for plane in first..first + passes {
                let lane = &Lane::new(format, &area, plane & (passes - 1));
                if lane.len == 0 {
                    continue;
                }
                if format.has_planes() {
                    last = lane.plane;
                    self.choose_plane(lane.plane, reads);
                }
                let walk = &mut Walk::new(band, lane.start, lane.len);
                walk.limit(source.capacity(lane, scratch.len()));
                while let Some(ref block) = self.next_block(walk) {
                    let row = walk.piece.row + (band.top - area.top) as u16;
                    self.write_strip(
                        block,
                        &source.strip(lane, Piece { row, ..walk.piece }, scratch),
                    );
                }
            }
        }
    }

    /// In two colours only plane 0 has data. The others are zeroed, as mode 0Fh shows plane 2.
    fn zeroed_planes(&self) -> u8 {
        if self.surface.format == Format::Planar && self.surface.passes() == 1 { 0x0E } else { 0 }
    }

    /// Sets the data path, and gives the first plane that the map mask has.
    #[inline(never)]
    pub(super) fn prepare_for_image(&mut self) -> u8 {
        self.end_assist();
        if !self.surface.format.has_planes() {
            return 0;
        }
        if self.zeroed_planes() != 0 {
            self.set_reset(0);
        }
        self.data_mode(Function::Replace, self.zeroed_planes());
        self.device.driver().cached::<sr::MapMask>().bits().trailing_zeros() as u8
    }

    #[inline(never)]
    pub(super) fn choose_plane(&mut self, plane: u8, for_reads_too: bool) {
        self.planes(1 << plane | self.zeroed_planes());
        if for_reads_too {
            self.read_plane(plane);
        }
    }

    /// Sends whole words in bulk, and merges the rest.
    #[inline(always)]
    pub(super) fn write_strip(&mut self, block: &Block, strip: &Strip<'_>) {
        let (device, blend, Strip { bytes, stride, .. }) = (&mut *self.device, self.blend, *strip);
        match (strip.cover, blend) {
            (Cover::Ends(Ends::WHOLE), Blend::Replace) => device.write(block, bytes, stride),
            (Cover::Ends(ends), _) => write_between(device, block, strip, ends, blend),
            (Cover::Except(key), Blend::Replace) => device.write_except(block, bytes, stride, key),
            (Cover::Except(key), Blend::Xor) => device.xor_except(block, bytes, stride, key),
            (Cover::Masks(masks), _) => device.merge_masked(block, bytes, stride, masks, blend),
        }
    }

    /// Reads `area` into `target`. What must be converted goes through `scratch`.
    #[inline(never)]
    pub fn read_image(&mut self, area: Area, target: &mut dyn Target, scratch: &mut [u8]) {
        let format = self.surface.format;
        self.end_assist();
        if format.has_planes() {
            self.read_mode();
        }
        for plane in 0..self.surface.passes() {
            let lane = Lane::new(format, &area, plane);
            if lane.len == 0 {
                continue;
            }
            if format.has_planes() {
                self.read_plane(plane);
            }
            let mut walk = Walk::new(area, lane.start, lane.len);
            if let Some((bytes, stride)) = target.in_place(&lane) {
                while let Some(ref block) = self.next_block(&mut walk) {
                    let bytes = bytes.get_mut(walk.piece.offset(stride)..).unwrap_or_default();
                    self.device.read(block, bytes, stride);
                }
                continue;
            }
            walk.limit(Some(scratch.len()));
            while let Some(ref block) = self.next_block(&mut walk) {
                self.device.read(block, scratch, walk.piece.len());
                target.store(&lane, walk.piece, scratch);
            }
        }
    }
}

/// Merges the word at each end that is only partly covered, and sends what lies between in bulk.
/// A pitch is even, so the words lie alike in every row.
#[inline(never)] // Its variables would be on the stack while a picture is converted.
fn write_between(
    device: &mut dyn Device,
    block: &Block,
    strip: &Strip<'_>,
    ends: Ends,
    blend: Blend,
) {
    let mask = |index: u32| {
        if index < block.len { ends.mask(index as usize, block.len as usize) } else { 0 }
    };
    let mut start = 0;
    while start < block.len {
        let low = start.wrapping_sub((block.at.0 + start) % 2);
        let word = u16::from_le_bytes([mask(low), mask(low.wrapping_add(1))]);
        let bytes = strip.bytes.get(start as usize..).unwrap_or_default();
        let len = match word {
            u16::MAX => (block.len - u32::from(ends.last != 0xFF) - start) & !1,
            _ => block.len.min(low.wrapping_add(2)) - start,
        };
        let part = &block.columns(start, len);
        match (word, blend) {
            (u16::MAX, Blend::Replace) => device.write(part, bytes, strip.stride),
            (u16::MAX, Blend::Xor) => device.xor_words(part, bytes, strip.stride),
            _ => device.merge_word(part, bytes, strip.stride, word, blend),
        }
        start += len;
    }
}
