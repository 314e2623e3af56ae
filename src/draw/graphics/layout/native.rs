//! The buffer of a sprite, which holds a picture in the same layout as video memory.
//!
//! | Format | Planes in the buffer, in order |
//! | --- | --- |
//! | Several pixels to a byte | Each colour plane, then a mask of the opaque pixels |
//! | Mode X | Four: plane *n* holds columns *n*, *n* + 4, and so on |
//! | Packed | One |

use super::{Coverage, Piece, Pixels, PlaneSpan, Source, Strip, Target, bits};
use crate::{
    color::Color,
    graphics::{Image, Point, geometry::Area, surface::Format},
    mode::Mode,
    units::Size,
};

/// How a sprite's pixels are arranged in its buffer.
#[derive(Clone, Copy, Debug)]
pub(in crate::draw::graphics) struct SpriteLayout {
    pub format: Format,
    /// The number of planes, not counting the mask.
    pub planes: u8,
    pub size: Size,
    /// How many pixels of each row's first byte lie left of the picture.
    lead: u8,
    /// The transparent colour. If pixels share bytes, the mask plane records which pixels had it.
    key: Option<Color>,
}

impl SpriteLayout {
    /// The layout of an opaque picture, or `None` for a text mode.
    pub const fn new(mode: &Mode, size: Size) -> Option<Self> {
        let Some((format, _)) = Format::of(mode.layout) else { return None };
        Some(Self { format, planes: format.plane_count(mode.colors()), size, lead: 0, key: None })
    }

    /// The bytes in a row, with room for the largest `lead`.
    const fn stride(&self) -> usize {
        let (width, shift) = (self.size.width as usize, self.format.shift());
        let align_mask = (1 << shift) - 1;
        (width + if self.format.shares_bytes() { 2 * align_mask } else { align_mask }) >> shift
    }

    const fn plane_bytes(&self) -> usize {
        self.stride().saturating_mul(self.size.height as usize)
    }

    /// The number of planes, including the mask.
    const fn planes_with_mask(&self) -> u8 {
        if self.format.shares_bytes() { self.planes + 1 } else { self.planes }
    }

    pub const fn bytes(&self) -> usize {
        self.plane_bytes().saturating_mul(self.planes_with_mask() as usize)
    }

    /// Converts `image`, which has this size, into `bytes`.
    pub fn convert(&mut self, image: &Image<'_>, bytes: &mut [u8]) {
        self.lead = 0;
        self.key = image.transparent;
        if self.format == Format::Packed {
            let pixels = image.pixels.iter().take(self.bytes());
            return bytes.iter_mut().zip(pixels).for_each(|(to, from)| *to = *from);
        }
        let (width, rows) = (self.size.width, self.size.height);
        let pixels = Pixels::opaque(image.pixels, width.into());
        let area = Area { left: 0, top: 0, right: width.into(), bottom: rows.into() };
        for plane in 0..self.planes_with_mask() {
            let span = PlaneSpan::new(self.format, &area, plane % self.planes.max(1));
            let buffer = bytes.get_mut(usize::from(plane) * self.plane_bytes()..);
            let whole = Piece { row: 0, byte: 0, rows, len: self.stride() as u16 };
            whole.convert(buffer.unwrap_or_default(), |row, out| {
                out.fill(0);
                let piece = Piece { row: row as u16, byte: 0, rows: 1, len: span.len as u16 };
                if plane < self.planes {
                    pixels.values(&span, piece, out);
                } else if let Some(key) = self.key {
                    pixels.masks(&span, piece, key, out);
                }
            });
        }
    }

    /// Prepares for a capture at `corner`: opaque, and with the same bit alignment as the screen.
    pub fn align_to(&mut self, corner: Point) {
        let align_mask =
            if self.format.shares_bytes() { (1 << self.format.shift()) - 1 } else { 0 };
        self.lead = (corner.x & align_mask) as u8;
        self.key = None;
    }
}

/// The part of a sprite that is on the canvas. `B` is a shared or mutable slice.
pub(in crate::draw::graphics) struct SpriteView<B> {
    bytes: B,
    format: Format,
    key: Option<Color>,
    stride: usize,
    plane_bytes: usize,
    /// The offset of the first visible row within a plane.
    top: usize,
    /// The offset of the mask plane.
    masks: usize,
    /// The first visible column, counted from the start of the row's first byte.
    left: usize,
}

impl<B> SpriteView<B> {
    /// For a picture at `corner`, of which `area` is on the canvas.
    pub fn new(layout: &SpriteLayout, bytes: B, corner: Point, area: Area) -> Self {
        let hidden = |edge: u32, start: i32| start.abs_diff(edge.cast_signed()) as usize;
        let (stride, plane_bytes) = (layout.stride(), layout.plane_bytes());
        Self {
            bytes,
            format: layout.format,
            key: layout.key,
            stride,
            plane_bytes,
            top: hidden(area.top, corner.y) * stride,
            masks: usize::from(layout.planes) * plane_bytes,
            left: hidden(area.left, corner.x) + usize::from(layout.lead),
        }
    }

    /// Locates the data for `span`: the offset of its first row, and the bit in that row at which
    /// it starts. The bit may be negative.
    fn locate(&self, span: &PlaneSpan) -> (usize, isize) {
        let (index, bit) = if self.format == Format::Unchained {
            let column = self.left + usize::from(span.phase);
            (column % 4, (column / 4 * 8).cast_signed())
        } else {
            let pixels = self.left.wrapping_sub(usize::from(span.phase)).cast_signed();
            (span.plane.into(), pixels << (3 - self.format.shift()))
        };
        (index * self.plane_bytes + self.top, bit)
    }
}

impl Source for SpriteView<&[u8]> {
    fn has_transparency(&self) -> bool {
        self.key.is_some()
    }

    fn capacity(&self, span: &PlaneSpan, scratch: usize) -> Option<usize> {
        let needs_shift = self.locate(span).1 % 8 != 0;
        // A transparent picture needs half the scratch space for its masks.
        needs_shift.then_some(if self.key.is_some() { scratch / 2 } else { scratch })
    }

    fn strip<'a>(&'a self, span: &PlaneSpan, piece: Piece, scratch: &'a mut [u8]) -> Strip<'a> {
        let (values, bit) = self.locate(span);
        let masks = self.masks + self.top;
        let stride = self.stride;
        let from = |start: usize| self.bytes.get(start..).unwrap_or_default();
        if bit % 8 == 0 {
            let first = piece.offset(stride) + bit.cast_unsigned() / 8;
            let coverage = match self.key {
                None => span.coverage(piece),
                Some(_) if self.format.shares_bytes() => Coverage::Masks(from(masks + first)),
                Some(key) => Coverage::Except(key.0),
            };
            return Strip { bytes: from(values + first), stride, coverage };
        }
        let shift = |start: usize, out: &mut [u8]| {
            piece.convert(out, |row, out| {
                let row = from(start + row * stride).get(..stride).unwrap_or_default();
                bits::shift(row, bit + 8 * piece.byte().cast_signed(), out);
            });
        };
        shift(values, scratch);
        if self.key.is_none() {
            return Strip { bytes: scratch, stride: piece.len(), coverage: span.coverage(piece) };
        }
        let (bytes, shifted) = scratch.split_at_mut_checked(scratch.len() / 2).unwrap_or_default();
        shift(masks, shifted);
        Strip { bytes, stride: piece.len(), coverage: Coverage::Masks(shifted) }
    }
}

/// The layout must first be [aligned](SpriteLayout::align_to) to the position that is read.
impl Target for SpriteView<&mut [u8]> {
    fn in_place(&mut self, span: &PlaneSpan) -> Option<(&mut [u8], usize)> {
        let (start, bit) = self.locate(span);
        Some((self.bytes.get_mut(start + bit.cast_unsigned() / 8..)?, self.stride))
    }
}
