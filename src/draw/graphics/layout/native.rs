//! Pictures that are kept as video memory holds them.
//!
//! | Format | Lanes, one after the other |
//! | --- | --- |
//! | Pixels share bytes | One for each plane, then the mask of what is drawn |
//! | Mode X | One for each of the first four columns, with every fourth from there |
//! | Packed | One |

use super::{Cover, Lane, Piece, Pixels, Source, Strip, Target, bits};
use crate::{
    color::Color,
    graphics::{Image, Point, geometry::Area, surface::Format},
    mode::Mode,
    units::Size,
};

/// How such a picture lies in its bytes.
#[derive(Clone, Copy, Debug)]
pub(in crate::draw::graphics) struct Form {
    pub format: Format,
    /// The lanes of pixels.
    pub planes: u8,
    pub size: Size,
    /// Where pixels share bytes, how many of the first byte of each row lie before the picture.
    lead: u8,
    /// The colour that is left out. Where pixels share bytes, the mask says which had it.
    key: Option<Color>,
}

impl Form {
    /// That of an opaque picture, or `None` for a text mode.
    pub const fn new(mode: &Mode, size: Size) -> Option<Self> {
        let Some((format, _)) = Format::of(mode.layout) else { return None };
        Some(Self { format, planes: format.passes(mode.colors()), size, lead: 0, key: None })
    }

    /// The bytes of a row, with room for any lead.
    const fn stride(&self) -> usize {
        let (width, shift) = (self.size.width as usize, self.format.shift());
        let spare = (1 << shift) - 1;
        (width + if self.format.shares_bytes() { 2 * spare } else { spare }) >> shift
    }

    const fn lane_bytes(&self) -> usize {
        self.stride().saturating_mul(self.size.height as usize)
    }

    pub const fn bytes(&self) -> usize {
        let lanes = self.planes as usize + self.format.shares_bytes() as usize;
        self.lane_bytes().saturating_mul(lanes)
    }

    /// Converts `image`, which has this size, into `bytes`.
    pub fn convert(&mut self, image: &Image<'_>, bytes: &mut [u8]) {
        (self.lead, self.key) = (0, image.transparent);
        if self.format == Format::Packed {
            let pixels = image.pixels.iter().take(self.bytes());
            return bytes.iter_mut().zip(pixels).for_each(|(to, from)| *to = *from);
        }
        let (width, rows) = (self.size.width, self.size.height);
        let pixels = Pixels::opaque(image.pixels, width.into());
        let area = Area { left: 0, top: 0, right: width.into(), bottom: rows.into() };
        for plane in 0..self.planes + u8::from(self.format.shares_bytes()) {
            let lane = Lane::new(self.format, &area, plane % self.planes.max(1));
            let lane_bytes = bytes.get_mut(usize::from(plane) * self.lane_bytes()..);
            Piece { row: 0, byte: 0, rows, len: self.stride() as u16 }.convert(
                lane_bytes.unwrap_or_default(),
                |row, out| {
                    out.fill(0);
                    let piece = Piece { row: row as u16, byte: 0, rows: 1, len: lane.len as u16 };
                    match self.key {
                        _ if plane < self.planes => pixels.values(&lane, piece, out),
                        Some(key) => pixels.masks(&lane, piece, key, out),
                        None => {}
                    }
                },
            );
        }
    }

    /// Makes it opaque, with its pixels placed in their bytes as they are at `corner`.
    pub fn align_to(&mut self, corner: Point) {
        let spare = if self.format.shares_bytes() { (1 << self.format.shift()) - 1 } else { 0 };
        (self.lead, self.key) = ((corner.x & spare) as u8, None);
    }
}

/// The part of such a picture that lands on the canvas. `B` is a slice.
pub(in crate::draw::graphics) struct Native<B> {
    bytes: B,
    format: Format,
    key: Option<Color>,
    stride: usize,
    lane_bytes: usize,
    /// Where the first row that lands starts in a lane, and where the masks' lane does.
    top: usize,
    masks: usize,
    /// The first column that lands, with the lead.
    left: usize,
}

impl<B> Native<B> {
    /// For a picture at `corner`, of which `area` is on the canvas.
    pub fn new(form: &Form, bytes: B, corner: Point, area: Area) -> Self {
        let hidden = |edge: u32, start: i32| start.abs_diff(edge.cast_signed()) as usize;
        let (stride, lane_bytes) = (form.stride(), form.lane_bytes());
        Self {
            bytes,
            format: form.format,
            key: form.key,
            stride,
            lane_bytes,
            top: hidden(area.top, corner.y) * stride,
            masks: usize::from(form.planes) * lane_bytes,
            left: hidden(area.left, corner.x) + usize::from(form.lead),
        }
    }

    /// Where the first row of the lane that goes to `lane` starts, and the bit of it at which
    /// `lane` does. That may lie before the row.
    fn find(&self, lane: &Lane) -> (usize, isize) {
        let (index, bit) = if self.format == Format::Unchained {
            let column = self.left + usize::from(lane.phase);
            (column % 4, (column / 4 * 8).cast_signed())
        } else {
            let pixels = self.left.wrapping_sub(usize::from(lane.phase)).cast_signed();
            (lane.plane.into(), pixels << (3 - self.format.shift()))
        };
        (index * self.lane_bytes + self.top, bit)
    }
}

impl Source for Native<&[u8]> {
    fn has_holes(&self) -> bool {
        self.key.is_some()
    }

    fn capacity(&self, lane: &Lane, scratch: usize) -> Option<usize> {
        (self.find(lane).1 % 8 != 0).then_some(scratch >> u8::from(self.key.is_some()))
    }

    fn strip<'a>(&'a self, lane: &Lane, piece: Piece, scratch: &'a mut [u8]) -> Strip<'a> {
        let ((values, bit), masks, stride) = (self.find(lane), self.masks + self.top, self.stride);
        let from = |start: usize| self.bytes.get(start..).unwrap_or_default();
        if bit % 8 == 0 {
            let first = piece.offset(stride) + bit.cast_unsigned() / 8;
            let cover = match self.key {
                None => lane.cover(piece),
                Some(_) if self.format.shares_bytes() => Cover::Masks(from(masks + first)),
                Some(key) => Cover::Except(key.0),
            };
            return Strip { bytes: from(values + first), stride, cover };
        }
        let shift = |start: usize, out: &mut [u8]| {
            piece.convert(out, |row, out| {
                let row = from(start + row * stride).get(..stride).unwrap_or_default();
                bits::shift(row, bit + 8 * piece.byte().cast_signed(), out);
            });
        };
        shift(values, scratch);
        if self.key.is_none() {
            return Strip { bytes: scratch, stride: piece.len(), cover: lane.cover(piece) };
        }
        let (bytes, shifted) = scratch.split_at_mut_checked(scratch.len() / 2).unwrap_or_default();
        shift(masks, shifted);
        Strip { bytes, stride: piece.len(), cover: Cover::Masks(shifted) }
    }
}

/// The form must be [aligned](Form::align_to) to its place.
impl Target for Native<&mut [u8]> {
    fn in_place(&mut self, lane: &Lane) -> Option<(&mut [u8], usize)> {
        let (start, bit) = self.find(lane);
        Some((self.bytes.get_mut(start + bit.cast_unsigned() / 8..)?, self.stride))
    }
}
