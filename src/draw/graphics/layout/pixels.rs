//! A [`Source`] and [`Target`] for pictures with one byte per pixel, such as an `Image`.

use super::{Coverage, Piece, PlaneSpan, Source, Strip, Target, bits};
use crate::{color::Color, graphics::surface::Format};
use core::ops::Range;

/// Rows of pixels. `B` is a shared or mutable slice.
pub(in crate::draw::graphics) struct Pixels<B> {
    pub bytes: B,
    /// The bytes from one row to the next.
    pub stride: usize,
    /// The transparent colour.
    pub key: Option<Color>,
}

impl<B> Pixels<B> {
    pub const fn opaque(bytes: B, stride: usize) -> Self {
        Self { bytes, stride, key: None }
    }

    /// The range of `bytes` that holds row `row`, from the piece's first pixel to the area's right
    /// edge.
    #[inline]
    fn row_range(&self, span: &PlaneSpan, piece: Piece, row: usize) -> Range<usize> {
        let start = row.wrapping_mul(self.stride);
        let before = piece.byte() << span.format.shift();
        let skipped = match span.format {
            Format::Unchained => before,
            _ => before.saturating_sub(usize::from(span.phase)),
        };
        start.wrapping_add(skipped)..start.wrapping_add(usize::from(span.width))
    }
}

/// How many pixels of the first byte of `piece` lie left of the area.
fn lead(span: &PlaneSpan, piece: Piece) -> usize {
    if piece.byte() == 0 { usize::from(span.phase) } else { 0 }
}

impl Pixels<&[u8]> {
    /// Calls `each` with the pixels and the output bytes of each row of `piece`.
    #[inline]
    fn convert(
        &self,
        span: &PlaneSpan,
        mut piece: Piece,
        out: &mut [u8],
        each: impl Fn(&[u8], &mut [u8]),
    ) {
        let Range { mut start, mut end } = self.row_range(span, piece, piece.row());
        // Contiguous rows of whole bytes can be converted as one long row.
        if piece.len() == span.len as usize
            && piece.len() << span.format.shift() == usize::from(span.width)
            && usize::from(span.width) == self.stride
        {
            end = start.wrapping_add(piece.rows() * usize::from(span.width));
            piece = Piece { len: piece.rows * piece.len, rows: 1, ..piece };
        }
        piece.convert(out, |_, out| {
            each(self.bytes.get(start..end).unwrap_or_default(), out);
            start = start.wrapping_add(self.stride);
            end = end.wrapping_add(self.stride);
        });
    }

    /// Converts the pixels of `piece` into `out`. The packed format needs no conversion.
    #[inline(always)] // Saves a stack frame on the deepest drawing path.
    pub fn values(&self, span: &PlaneSpan, piece: Piece, out: &mut [u8]) {
        let lead = lead(span, piece);
        let (plane, phase) = (span.plane, usize::from(span.phase));
        match span.format {
            Format::Planar | Format::OneBit => {
                self.convert(span, piece, out, |row, out| bits::pack_plane(row, lead, plane, out));
            }
            Format::TwoBit => self.convert(span, piece, out, |row, out| {
                bits::pack_each(row, lead, out, bits::pack_2bpp);
            }),
            Format::Unchained | Format::Packed => {
                self.convert(span, piece, out, |row, out| bits::gather(row, phase, out));
            }
        }
    }

    /// Fills `out` with a mask of the pixels that are not `key`, for formats that share bytes.
    #[inline(never)]
    pub fn masks(&self, span: &PlaneSpan, piece: Piece, key: Color, out: &mut [u8]) {
        let lead = lead(span, piece);
        let drawn = |four| bits::opaque_mask(key.0, four);
        self.convert(span, piece, out, |row, out| match span.format {
            Format::TwoBit => bits::pack_each(row, lead, out, |four| bits::pack_2bpp(drawn(four))),
            _ => bits::pack_each(row, lead, out, |[a, b, c, d, e, f, g, h]| {
                let ([a, b, c, d], [e, f, g, h]) = (drawn([a, b, c, d]), drawn([e, f, g, h]));
                bits::plane_of_eight([a, b, c, d, e, f, g, h], 0)
            }),
        });
    }
}

impl Source for Pixels<&[u8]> {
    fn has_transparency(&self) -> bool {
        self.key.is_some()
    }

    fn capacity(&self, span: &PlaneSpan, scratch: usize) -> Option<usize> {
        let masked = self.key.is_some() && span.format.shares_bytes();
        (span.format != Format::Packed).then_some(if masked { scratch / 2 } else { scratch })
    }

    fn strip<'a>(&'a self, span: &PlaneSpan, piece: Piece, scratch: &'a mut [u8]) -> Strip<'a> {
        let coverage = self.key.map_or(span.coverage(piece), |key| Coverage::Except(key.0));
        if span.format == Format::Packed {
            let bytes = self.bytes.get(piece.offset(self.stride)..).unwrap_or_default();
            return Strip { bytes, stride: self.stride, coverage };
        }
        self.values(span, piece, scratch);
        let Some(key) = self.key.filter(|_| span.format.shares_bytes()) else {
            return Strip { bytes: scratch, stride: piece.len(), coverage };
        };
        let (bytes, masks) = scratch.split_at_mut_checked(scratch.len() / 2).unwrap_or_default();
        self.masks(span, piece, key, masks);
        Strip { bytes, stride: piece.len(), coverage: Coverage::Masks(masks) }
    }
}

impl Target for Pixels<&mut [u8]> {
    fn in_place(&mut self, span: &PlaneSpan) -> Option<(&mut [u8], usize)> {
        (span.format == Format::Packed).then_some((self.bytes, self.stride))
    }

    fn store(&mut self, span: &PlaneSpan, piece: Piece, mut bytes: &[u8]) {
        let lead = lead(span, piece);
        for row in piece.row()..piece.row() + piece.rows() {
            let Some((now, later)) = bytes.split_at_checked(piece.len()) else { return };
            let row = self.bytes.get_mut(self.row_range(span, piece, row)).unwrap_or_default();
            match span.format {
                Format::Planar | Format::OneBit => bits::unpack(now, lead, row, |byte, eight| {
                    bits::add_plane(byte, span.plane, eight);
                }),
                Format::TwoBit => bits::unpack(now, lead, row, |byte, four| {
                    *four = [byte >> 6, byte >> 4 & 3, byte >> 2 & 3, byte & 3];
                }),
                Format::Unchained | Format::Packed => {
                    bits::scatter(now, usize::from(span.phase), row)
                }
            }
            bytes = later;
        }
    }
}
