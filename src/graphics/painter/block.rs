//! Moving blocks of pixels, a byte each, to and from video memory.

use super::Painter;
use crate::{
    color::Color,
    graphics::{Blend, geometry::Area, surface::Format},
    regs::{gr::Function, sr},
};

/// The pixels in a buffer on the stack. A multiple of 16, so that blocks meet at whole words,
/// and enough for a row of 320x240.
pub(in crate::graphics) const BLOCK: u32 = 320;

/// The rows that get all their planes before the next rows start. More would save a few port
/// cycles, but show as fringes of wrong colour while a large image is drawn.
const BAND: u32 = 16;

/// Where one pass over a row finds its pixels.
#[derive(Clone, Copy)]
struct Lane {
    /// The first byte, counted from the start of the row.
    start: u32,
    len: u32,
    /// The column of the first pixel in the first byte, counted from the area's left. It wraps
    /// below zero, and so falls outside a row as the columns past its end do.
    column: u32,
    /// The columns from one byte to the next.
    stride: u32,
    /// The bits that a byte holds of each pixel.
    depth: u32,
    /// Which bit of the colour is the lowest of those.
    low_bit: u32,
}

impl Lane {
    fn new(format: Format, area: Area, plane: u32) -> Self {
        let shift = format.shift();
        let (depth, low_bit, phase) = match format {
            Format::Planar => (1, plane, 0),
            Format::OneBit => (1, 0, 0),
            Format::TwoBit => (2, 0, 0),
            Format::Packed => (8, 0, 0),
            Format::Unchained => (8, 0, plane),
        };
        let (start, end) = if format == Format::Unchained {
            ((area.left + 3 - plane) / 4, (area.right + 3 - plane) / 4)
        } else {
            (area.left >> shift, (area.right + (1 << shift) - 1) >> shift)
        };
        let column = ((start << shift) + phase).wrapping_sub(area.left);
        Self { start, len: end - start, column, stride: 1 << shift, depth, low_bit }
    }

    /// Calls `each` with the column of each pixel in byte `index`, and its place in the byte.
    fn for_pixels(self, index: u32, mut each: impl FnMut(usize, u32)) {
        let (mut column, mut place) = (self.column.wrapping_add(index * self.stride), 8);
        while place >= self.depth {
            place -= self.depth;
            each(column as usize, place);
            column = column.wrapping_add(1);
        }
    }

    fn ones(self) -> u8 {
        ((1_u32 << self.depth) - 1) as u8
    }
}

impl Painter<'_> {
    /// Draws `pixels`, whose rows are `stride` apart, leaving out those that equal `key`.
    pub fn write_image(&mut self, area: Area, pixels: &[u8], stride: usize, key: Option<Color>) {
        let format = self.surface.format;
        let verbatim = format == Format::Packed && key.is_none() && self.blend == Blend::Replace;
        let reads = format == Format::Planar
            && (key.is_some() || !(area.left | area.right).is_multiple_of(8));
        // In two colours only plane 0 has data. The others are zeroed, as mode 0Fh shows plane 2.
        let zeroed = if format == Format::Planar && self.surface.passes() == 1 { 0x0E } else { 0 };
        self.plain();
        if zeroed != 0 {
            self.set_reset(0);
            self.data_mode(Function::Replace, zeroed);
        }
        let mut top = area.top;
        while top < area.bottom {
            let band = top..area.bottom.min(top + BAND);
            // Starting with the plane that the last band ended on saves a change of the map mask.
            let (passes, last) =
                (self.surface.passes(), self.driver.cached::<sr::MapMask>().bits());
            for plane in (0..passes).map(|pass| (pass + last.trailing_zeros() as u8) & (passes - 1))
            {
                let lane = Lane::new(format, area, plane.into());
                if lane.len == 0 {
                    continue;
                }
                if format.has_planes() {
                    self.planes(1 << plane | zeroed);
                    if reads || self.blend == Blend::Xor {
                        self.read_plane(plane);
                    }
                }
                for y in band.clone() {
                    let start = (y - area.top) as usize * stride;
                    let Some(row) = pixels.get(start..start + area.width() as usize) else { break };
                    let offset = self.surface.offset(0, y) + lane.start;
                    if verbatim {
                        self.write_bytes(offset, row);
                    } else {
                        self.merge(offset, lane.len, |index| pack(lane, index, row, key));
                    }
                }
            }
            top = band.end;
        }
    }

    /// Reads `area` into `pixels`, whose rows are `stride` apart.
    pub fn read_image(&mut self, area: Area, pixels: &mut [u8], stride: usize) {
        let format = self.surface.format;
        self.end_assist();
        for plane in 0..self.surface.passes() {
            let lane = Lane::new(format, area, plane.into());
            if lane.len == 0 {
                continue;
            }
            if format.has_planes() {
                self.read_mode();
                self.read_plane(plane);
            }
            for y in area.rows() {
                let start = (y - area.top) as usize * stride;
                let Some(row) = pixels.get_mut(start..start + area.width() as usize) else { break };
                let offset = self.surface.offset(0, y) + lane.start;
                let mut index = 0;
                while index < lane.len {
                    let at = self.at(offset + index);
                    if at.0.is_multiple_of(2) && index + 1 < lane.len {
                        let [low, high] = self.driver.bus.read16(at).to_le_bytes();
                        unpack(lane, index, low, row);
                        unpack(lane, index + 1, high, row);
                        index += 2;
                    } else {
                        unpack(lane, index, self.driver.bus.read8(at), row);
                        index += 1;
                    }
                }
            }
        }
    }

    /// Changes `len` bytes without the card's ALU, a word at a time. `source` gives each byte's
    /// value and the mask of its bits that count. Only a byte that is partly kept is read.
    pub(super) fn merge(&mut self, offset: u32, len: u32, source: impl Fn(u32) -> (u8, u8)) {
        let byte = |at: u32| match at.wrapping_sub(offset) {
            index if index < len => source(index),
            _ => (0, 0),
        };
        let mut word = offset & !1;
        while word < offset + len {
            let ((low, low_mask), (high, high_mask)) = (byte(word), byte(word + 1));
            self.merge_word(word, [low, high], [low_mask, high_mask]);
            word += 2;
        }
    }

    fn merge_word(&mut self, offset: u32, value: [u8; 2], masks: [u8; 2]) {
        let mask = u16::from_le_bytes(masks);
        if mask == 0 {
            return;
        }
        let (at, value) = (self.at(offset), u16::from_le_bytes(value) & mask);
        let bus = &mut *self.driver.bus;
        match (self.blend, masks) {
            (Blend::Replace, [0xFF, 0xFF]) => bus.write16(at, value),
            (Blend::Replace, [0xFF, 0]) => bus.write8(at, value as u8),
            (Blend::Replace, [0, 0xFF]) => bus.write8(at.offset(1), (value >> 8) as u8),
            (Blend::Replace, _) => {
                let old = bus.read16(at);
                bus.write16(at, old & !mask | value);
            }
            (Blend::Xor, _) => {
                let old = bus.read16(at);
                bus.write16(at, old ^ value);
            }
        }
    }
}

/// Byte `index` of a lane, and the mask of its bits that `row` gives.
fn pack(lane: Lane, index: u32, row: &[u8], key: Option<Color>) -> (u8, u8) {
    let (mut value, mut mask) = (0, 0);
    lane.for_pixels(index, |column, place| {
        if let Some(&pixel) = row.get(column).filter(|&&pixel| Some(Color(pixel)) != key) {
            value |= (pixel >> lane.low_bit & lane.ones()) << place;
            mask |= lane.ones() << place;
        }
    });
    (value, mask)
}

/// Adds byte `index` of a lane to `row`. The lane with the lowest bit starts each pixel afresh.
fn unpack(lane: Lane, index: u32, byte: u8, row: &mut [u8]) {
    lane.for_pixels(index, |column, place| {
        if let Some(pixel) = row.get_mut(column) {
            let lower = if lane.low_bit == 0 { 0 } else { *pixel };
            *pixel = lower | (byte >> place & lane.ones()) << lane.low_bit;
        }
    });
}
