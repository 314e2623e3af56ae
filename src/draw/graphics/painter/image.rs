//! Writes images to video memory and reads them back, one plane at a time.

use super::{
    DynCard, Painter,
    blocks::{Block, Walk},
};
use crate::{
    graphics::{
        Blend,
        geometry::Area,
        layout::{Coverage, EdgeMasks, Piece, PlaneSpan, Source, Strip, Target},
        surface::Format,
    },
    regs::{gr::Function, sr},
};

/// The size of the pixel buffers on the stack: one row of a 320-pixel mode. It is a multiple of 16,
/// so that a full buffer ends on a 16-bit word of video memory.
pub(in crate::draw::graphics) const BUFFER_PIXELS: u32 = 320;

/// The most bytes that [`BUFFER_PIXELS`] pixels take in one plane.
pub(in crate::draw::graphics) const BUFFER_PLANE_BYTES: usize = BUFFER_PIXELS as usize / 4;

/// An image is drawn in bands, each with all its planes before the next. This is the height of a
/// band that is [`BUFFER_PIXELS`] or wider. Taller bands would save a few port cycles, but show
/// fringes of wrong colour while a large image is drawn.
const BAND_ROWS: u32 = 16;

impl Painter<'_> {
    /// Draws `source` on `area`, using `scratch` for any conversion.
    #[inline(never)]
    pub fn write_image(&mut self, area: Area, source: &dyn Source, scratch: &mut [u8]) {
        let (format, plane_count) = (self.surface.format, self.surface.plane_count());
        let unaligned = !(area.left | area.right).is_multiple_of(8);
        let needs_reads = self.blend == Blend::Xor
            || format == Format::Planar && (unaligned || source.has_transparency());
        let rows = match plane_count {
            _ if area.height() <= BAND_ROWS => BAND_ROWS,
            1 => area.height(),
            _ => (BAND_ROWS * BUFFER_PIXELS).checked_div(area.width()).unwrap_or(0).max(BAND_ROWS),
        };
        // Starting with the plane that the last band ended on saves a change of the map mask.
        let mut last = self.prepare_for_image();
        let mut band = Area { bottom: area.top, ..area };
        while band.bottom < area.bottom && area.width() > 0 {
            band.top = band.bottom;
            band.bottom = area.bottom.min(band.top + rows);
            let first = last;
            for plane in first..first + plane_count {
                let span = &PlaneSpan::new(format, &area, plane & (plane_count - 1));
                if span.len == 0 {
                    continue;
                }
                if format.has_planes() {
                    last = span.plane;
                    self.select_write_plane(span.plane, needs_reads);
                }
                let walk = &mut Walk::new(band, span.start, span.len);
                walk.limit(source.capacity(span, scratch.len()));
                while let Some(ref block) = self.next_block(walk) {
                    let row = walk.piece.row + (band.top - area.top) as u16;
                    let strip = source.strip(span, Piece { row, ..walk.piece }, scratch);
                    self.write_strip(block, &strip);
                }
            }
        }
    }

    /// The planes that an image must clear. With two colours only plane 0 has data, but mode 0Fh
    /// also shows plane 2, so the others are zeroed.
    fn zeroed_planes(&self) -> u8 {
        let is_two_color = self.surface.format == Format::Planar && self.surface.plane_count() == 1;
        if is_two_color { 0b1110 } else { 0 }
    }

    /// Sets the data path for an image. Returns the lowest plane that the map mask enables now.
    #[inline(never)]
    pub(super) fn prepare_for_image(&mut self) -> u8 {
        self.end_assist();
        if !self.surface.format.has_planes() {
            return 0;
        }
        if self.zeroed_planes() != 0 {
            self.load_set_reset(0);
        }
        self.select_write_mode_0(Function::Replace, self.zeroed_planes());
        self.card.driver().cached::<sr::MapMask>().bits().trailing_zeros() as u8
    }

    /// Directs writes to `plane`.
    #[inline(never)]
    pub(super) fn select_write_plane(&mut self, plane: u8, for_reads_too: bool) {
        self.set_map_mask(1 << plane | self.zeroed_planes());
        if for_reads_too {
            self.select_read_plane(plane);
        }
    }

    /// Writes a strip with the device loop that suits its coverage and the blend.
    #[inline]
    pub(super) fn write_strip(&mut self, block: &Block, strip: &Strip<'_>) {
        let Strip { bytes, stride, .. } = *strip;
        let (card, blend) = (&mut *self.card, self.blend);
        match (strip.coverage, blend) {
            (Coverage::Edges(EdgeMasks::WHOLE), Blend::Replace) => card.write(block, bytes, stride),
            (Coverage::Edges(edges), _) => write_with_edges(card, block, strip, edges, blend),
            (Coverage::Except(key), Blend::Replace) => card.write_except(block, bytes, stride, key),
            (Coverage::Except(key), Blend::Xor) => card.xor_except(block, bytes, stride, key),
            (Coverage::Masks(masks), _) => card.merge_masked(block, bytes, stride, masks, blend),
        }
    }

    /// Reads `area` into `target`, using `scratch` for any conversion.
    #[inline(never)]
    pub fn read_image(&mut self, area: Area, target: &mut dyn Target, scratch: &mut [u8]) {
        let format = self.surface.format;
        self.end_assist();
        if format.has_planes() {
            self.select_read_mode_0();
        }
        for plane in 0..self.surface.plane_count() {
            let span = PlaneSpan::new(format, &area, plane);
            if span.len == 0 {
                continue;
            }
            if format.has_planes() {
                self.select_read_plane(plane);
            }
            let mut walk = Walk::new(area, span.start, span.len);
            if let Some((bytes, stride)) = target.in_place(&span) {
                while let Some(ref block) = self.next_block(&mut walk) {
                    let bytes = bytes.get_mut(walk.piece.offset(stride)..).unwrap_or_default();
                    self.card.read(block, bytes, stride);
                }
                continue;
            }
            walk.limit(Some(scratch.len()));
            while let Some(ref block) = self.next_block(&mut walk) {
                self.card.read(block, scratch, walk.piece.len());
                target.store(&span, walk.piece, scratch);
            }
        }
    }
}

/// Merges the partly covered word at each end of the rows, and writes the middle in bulk. The pitch
/// is even, so every row has the same word alignment.
#[inline(never)] // Its variables would be on the stack while a picture is converted.
fn write_with_edges(
    card: &mut dyn DynCard,
    block: &Block,
    strip: &Strip<'_>,
    edges: EdgeMasks,
    blend: Blend,
) {
    let mask = |index: u32| {
        if index < block.len { edges.mask(index as usize, block.len as usize) } else { 0 }
    };
    let mut start = 0;
    while start < block.len {
        // The index of the low byte of the word that holds `start`. It is -1 if the row starts at
        // an odd address.
        let low = start.wrapping_sub((block.at.0 + start) % 2);
        let word_mask = u16::from_le_bytes([mask(low), mask(low.wrapping_add(1))]);
        let bytes = strip.bytes.get(start as usize..).unwrap_or_default();
        let len = if word_mask == u16::MAX {
            let end = if edges.last == 0xFF { block.len } else { block.len - 1 };
            (end - start) & !1
        } else {
            block.len.min(low.wrapping_add(2)) - start
        };
        let part = &block.columns(start, len);
        match (word_mask, blend) {
            (u16::MAX, Blend::Replace) => card.write(part, bytes, strip.stride),
            (u16::MAX, Blend::Xor) => card.xor_words(part, bytes, strip.stride),
            _ => card.merge_word(part, bytes, strip.stride, word_mask, blend),
        }
        start += len;
    }
}
