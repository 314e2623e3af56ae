//! Pictures that have a byte for each pixel.

use super::{Cover, Lane, Piece, Source, Strip, Target, bits};
use crate::{color::Color, graphics::surface::Format};
use core::ops::Range;

/// Rows of pixels in `B`, which is a slice.
pub(in crate::draw::graphics) struct Pixels<B> {
    pub bytes: B,
    /// The bytes from one row to the next.
    pub stride: usize,
    /// The colour that is left out.
    pub key: Option<Color>,
}

impl<B> Pixels<B> {
    pub const fn opaque(bytes: B, stride: usize) -> Self {
        Self { bytes, stride, key: None }
    }

    /// The pixels of a row from where `piece` starts.
    #[inline(always)]
    fn span(&self, lane: &Lane, piece: Piece, row: usize) -> Range<usize> {
        let (start, before) = (row.wrapping_mul(self.stride), piece.byte() << lane.format.shift());
        let skipped = match lane.format {
            Format::Unchained => before,
            _ => before.saturating_sub(usize::from(lane.phase)),
        };
        start.wrapping_add(skipped)..start.wrapping_add(usize::from(lane.width))
    }
}

/// The pixels that the first byte of `piece` has before the area.
fn lead(lane: &Lane, piece: Piece) -> usize {
    if piece.byte() == 0 { usize::from(lane.phase) } else { 0 }
}

impl Pixels<&[u8]> {
    #[inline(always)]
    fn convert(
        &self,
        lane: &Lane,
        mut piece: Piece,
        out: &mut [u8],
        each: impl Fn(&[u8], &mut [u8]),
    ) {
        let Range { mut start, mut end } = self.span(lane, piece, piece.row());
        // Rows of whole bytes with nothing between them are as good as one.
        if piece.len() == lane.len as usize
            && piece.len() << lane.format.shift() == usize::from(lane.width)
            && usize::from(lane.width) == self.stride
        {
            end = start.wrapping_add(piece.rows() * usize::from(lane.width));
            piece = Piece { len: piece.rows * piece.len, rows: 1, ..piece };
        }
        piece.convert(
            out,
            #[inline(always)]
            |_, out| {
                each(self.bytes.get(start..end).unwrap_or_default(), out);
                (start, end) = (start.wrapping_add(self.stride), end.wrapping_add(self.stride));
            },
        );
    }

    /// Puts the bytes of a piece in `out`, for any format but the packed.
    #[inline(always)] // A frame less on the deepest path.
    pub fn values(&self, lane: &Lane, piece: Piece, out: &mut [u8]) {
        let (lead, plane, phase) = (lead(lane, piece), lane.plane, usize::from(lane.phase));
        match lane.format {
            Format::Planar | Format::OneBit => self.convert(
                lane,
                piece,
                out,
                #[inline(always)]
                |row, out| {
                    bits::pack_plane(row, lead, plane, out);
                },
            ),
            Format::TwoBit => self.convert(
                lane,
                piece,
                out,
                #[inline(always)]
                |row, out| {
                    bits::pack_each(row, lead, out, bits::pairs_of_four);
                },
            ),
            Format::Unchained | Format::Packed => {
                self.convert(lane, piece, out, |row, out| bits::gather(row, phase, out));
            }
        }
    }

    /// Puts the mask of the pixels that are not `key` in `out`, where pixels share a byte.
    #[inline(never)]
    pub fn masks(&self, lane: &Lane, piece: Piece, key: Color, out: &mut [u8]) {
        let (lead, drawn) = (lead(lane, piece), |four| bits::other_than(key.0, four));
        self.convert(lane, piece, out, |row, out| match lane.format {
            Format::TwoBit => {
                bits::pack_each(row, lead, out, |four| bits::pairs_of_four(drawn(four)))
            }
            _ => bits::pack_each(row, lead, out, |[a, b, c, d, e, f, g, h]| {
                let ([a, b, c, d], [e, f, g, h]) = (drawn([a, b, c, d]), drawn([e, f, g, h]));
                bits::plane_of_eight([a, b, c, d, e, f, g, h], 0)
            }),
        });
    }
}

impl Source for Pixels<&[u8]> {
    fn has_holes(&self) -> bool {
        self.key.is_some()
    }

    fn capacity(&self, lane: &Lane, scratch: usize) -> Option<usize> {
        let masked = self.key.is_some() && lane.format.shares_bytes();
        (lane.format != Format::Packed).then_some(scratch >> u8::from(masked))
    }

    fn strip<'a>(&'a self, lane: &Lane, piece: Piece, scratch: &'a mut [u8]) -> Strip<'a> {
        let cover = self.key.map_or(lane.cover(piece), |key| Cover::Except(key.0));
        if lane.format == Format::Packed {
            let bytes = self.bytes.get(piece.offset(self.stride)..).unwrap_or_default();
            return Strip { bytes, stride: self.stride, cover };
        }
        self.values(lane, piece, scratch);
        let Some(key) = self.key.filter(|_| lane.format.shares_bytes()) else {
            return Strip { bytes: scratch, stride: piece.len(), cover };
        };
        let (bytes, masks) = scratch.split_at_mut_checked(scratch.len() / 2).unwrap_or_default();
        self.masks(lane, piece, key, masks);
        Strip { bytes, stride: piece.len(), cover: Cover::Masks(masks) }
    }
}

impl Target for Pixels<&mut [u8]> {
    fn in_place(&mut self, lane: &Lane) -> Option<(&mut [u8], usize)> {
        (lane.format == Format::Packed).then_some((self.bytes, self.stride))
    }

    fn store(&mut self, lane: &Lane, piece: Piece, mut bytes: &[u8]) {
        let lead = lead(lane, piece);
        for row in piece.row()..piece.row() + piece.rows() {
            let Some((now, later)) = bytes.split_at_checked(piece.len()) else { return };
            let row = self.bytes.get_mut(self.span(lane, piece, row)).unwrap_or_default();
            match lane.format {
                Format::Planar | Format::OneBit => bits::unpack(now, lead, row, |byte, eight| {
                    bits::add_plane(byte, lane.plane, eight);
                }),
                Format::TwoBit => bits::unpack(now, lead, row, |byte, four| {
                    *four = [byte >> 6, byte >> 4 & 3, byte >> 2 & 3, byte & 3];
                }),
                Format::Unchained | Format::Packed => {
                    bits::scatter(now, usize::from(lane.phase), row)
                }
            }
            bytes = later;
        }
    }
}
