//! Writes images to video memory and reads them back, one plane at a time.

use super::{
    Device, Painter,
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

/// The size of the pixel buffers on the stack: a row of 320x240. It is a multiple of 16, so that
/// blocks end on 16-bit words.
pub(in crate::draw::graphics) const BLOCK: u32 = 320;

/// The most bytes that [`BLOCK`] pixels take in one plane.
pub(in crate::draw::graphics) const BLOCK_PLANE_BYTES: usize = BLOCK as usize / 4;

/// An image is drawn in bands, each with all its planes before the next. This is the height of a
/// band that is [`BLOCK`] pixels or wider. Taller bands would save a few port cycles, but show
/// fringes of wrong colour while a large image is drawn.
const BAND: u32 = 16;

impl Painter<'_> {
    /// Draws `source` on `area`, using `scratch` for any conversion.
    #[inline(never)]
    pub fn write_image(&mut self, area: Area, source: &dyn Source, scratch: &mut [u8]) {
        let (format, passes) = (self.surface.format, self.surface.passes());
        let unaligned = !(area.left | area.right).is_multiple_of(8);
        let reads = self.blend == Blend::Xor
            || format == Format::Planar && (unaligned || source.has_transparency());
        let rows = match passes {
            _ if area.height() <= BAND => BAND,
            1 => area.height(),
            _ => (BAND * BLOCK).checked_div(area.width()).unwrap_or(0).max(BAND),
        };
        // Starting with the plane that the last band ended on saves a change of the map mask.
        let mut last = self.prepare_for_image();
        let mut band = Area { bottom: area.top, ..area };
        while band.bottom < area.bottom && area.width() > 0 {
            band.top = band.bottom;
            band.bottom = area.bottom.min(band.top + rows);
            let first = last;
            for plane in first..first + passes {
                let span = &PlaneSpan::new(format, &area, plane & (passes - 1));
                if span.len == 0 {
                    continue;
                }
                if format.has_planes() {
                    last = span.plane;
                    self.choose_plane(span.plane, reads);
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

    /// With two colours only plane 0 has data. The others are zeroed, as mode 0Fh also shows plane
    /// 2.
    fn zeroed_planes(&self) -> u8 {
        let is_two_color = self.surface.format == Format::Planar && self.surface.passes() == 1;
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
            self.set_reset(0);
        }
        self.data_mode(Function::Replace, self.zeroed_planes());
        self.device.driver().cached::<sr::MapMask>().bits().trailing_zeros() as u8
    }

    #[inline(never)]
    pub(super) fn choose_plane(&mut self, plane: u8, for_reads_too: bool) {
        self.set_map_mask(1 << plane | self.zeroed_planes());
        if for_reads_too {
            self.read_plane(plane);
        }
    }

    /// Writes a strip with the device loop that suits its coverage and the blend.
    #[inline]
    pub(super) fn write_strip(&mut self, block: &Block, strip: &Strip<'_>) {
        let Strip { bytes, stride, .. } = *strip;
        let (device, blend) = (&mut *self.device, self.blend);
        match (strip.coverage, blend) {
            (Coverage::Ends(EdgeMasks::WHOLE), Blend::Replace) => {
                device.write(block, bytes, stride)
            }
            (Coverage::Ends(ends), _) => write_between(device, block, strip, ends, blend),
            (Coverage::Except(key), Blend::Replace) => {
                device.write_except(block, bytes, stride, key)
            }
            (Coverage::Except(key), Blend::Xor) => device.xor_except(block, bytes, stride, key),
            (Coverage::Masks(masks), _) => device.merge_masked(block, bytes, stride, masks, blend),
        }
    }

    /// Reads `area` into `target`, using `scratch` for any conversion.
    #[inline(never)]
    pub fn read_image(&mut self, area: Area, target: &mut dyn Target, scratch: &mut [u8]) {
        let format = self.surface.format;
        self.end_assist();
        if format.has_planes() {
            self.read_mode();
        }
        for plane in 0..self.surface.passes() {
            let span = PlaneSpan::new(format, &area, plane);
            if span.len == 0 {
                continue;
            }
            if format.has_planes() {
                self.read_plane(plane);
            }
            let mut walk = Walk::new(area, span.start, span.len);
            if let Some((bytes, stride)) = target.in_place(&span) {
                while let Some(ref block) = self.next_block(&mut walk) {
                    let bytes = bytes.get_mut(walk.piece.offset(stride)..).unwrap_or_default();
                    self.device.read(block, bytes, stride);
                }
                continue;
            }
            walk.limit(Some(scratch.len()));
            while let Some(ref block) = self.next_block(&mut walk) {
                self.device.read(block, scratch, walk.piece.len());
                target.store(&span, walk.piece, scratch);
            }
        }
    }
}

/// Merges the partly covered word at each end of the rows, and writes the middle in bulk. The pitch
/// is even, so every row has the same word alignment.
#[inline(never)] // Its variables would be on the stack while a picture is converted.
fn write_between(
    device: &mut dyn Device,
    block: &Block,
    strip: &Strip<'_>,
    ends: EdgeMasks,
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
        let len = if word == u16::MAX {
            let end = if ends.last == 0xFF { block.len } else { block.len - 1 };
            (end - start) & !1
        } else {
            block.len.min(low.wrapping_add(2)) - start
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
