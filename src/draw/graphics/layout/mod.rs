//! Converts pictures to and from the layout of video memory. Nothing here accesses the card.
//!
//! The painter works on one plane of an area at a time (a [`PlaneSpan`]), and cuts that into
//! [`Piece`]s that fit the memory window and a buffer. A [`Source`] turns each piece into a
//! [`Strip`] of bytes to write, and a [`Target`] takes the bytes that were read.

mod bits;
mod native;
mod pixels;

pub(super) use bits::doubled;
pub(super) use native::{SpriteLayout, SpriteView};
pub(super) use pixels::Pixels;

use super::{geometry::Area, surface::Format};

/// The bytes that each row of an area occupies in one plane.
#[derive(Clone, Copy)]
pub(super) struct PlaneSpan {
    pub format: Format,
    pub plane: u8,
    /// The first byte, counted from the start of the row.
    pub start: u32,
    pub len: u32,
    /// In Mode X, the first column of the area that is in this plane. In other layouts, how many
    /// pixels of the first byte lie left of the area.
    pub phase: u8,
    /// The width of the area in pixels.
    pub width: u16,
    /// Which bits of the first and last byte are inside the area.
    edges: EdgeMasks,
}

impl PlaneSpan {
    #[inline(never)]
    pub fn new(format: Format, area: &Area, plane: u8) -> Self {
        let shift = format.shift();
        let width = area.width() as u16;
        let align_mask = (1 << shift) - 1;
        let (start, end, phase, edges) = if format == Format::Unchained {
            let first = |column| (column + 3 - u32::from(plane)) / 4;
            let phase = u32::from(plane).wrapping_sub(area.left) % 4;
            (first(area.left), first(area.right), phase, EdgeMasks::WHOLE)
        } else {
            let end = (area.right + align_mask) >> shift;
            (area.left >> shift, end, area.left & align_mask, EdgeMasks::of(*area, format))
        };
        Self { format, plane, start, len: end - start, phase: phase as u8, width, edges }
    }

    /// The bits of `piece` that an opaque picture covers.
    pub fn coverage(&self, piece: Piece) -> Coverage<'static> {
        let is_last = piece.byte() + piece.len() == self.len as usize;
        Coverage::Edges(EdgeMasks {
            first: if piece.byte() == 0 { self.edges.first } else { 0xFF },
            last: if is_last { self.edges.last } else { 0xFF },
        })
    }
}

/// A rectangle of bytes within a [`PlaneSpan`]. The fields are `u16` so that it fits a 64-bit
/// register.
#[derive(Clone, Copy)]
pub(super) struct Piece {
    pub row: u16,
    pub byte: u16,
    pub rows: u16,
    pub len: u16,
}

impl Piece {
    pub fn row(self) -> usize {
        self.row.into()
    }

    pub fn byte(self) -> usize {
        self.byte.into()
    }

    pub fn rows(self) -> usize {
        self.rows.into()
    }

    pub fn len(self) -> usize {
        self.len.into()
    }

    /// The piece's offset in a buffer whose rows are `stride` bytes apart.
    pub fn offset(self, stride: usize) -> usize {
        self.row().wrapping_mul(stride).wrapping_add(self.byte())
    }

    /// Splits `out` into the piece's rows, and calls `convert` with each row's number and bytes.
    #[inline]
    pub fn convert(self, mut out: &mut [u8], mut convert: impl FnMut(usize, &mut [u8])) {
        for row in self.row()..self.row() + self.rows() {
            let Some((now, later)) = out.split_at_mut_checked(self.len()) else { return };
            convert(row, now);
            out = later;
        }
    }
}

/// Which bits of the first and last byte of a row are inside an area.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct EdgeMasks {
    pub first: u8,
    pub last: u8,
}

impl EdgeMasks {
    pub const WHOLE: Self = Self { first: 0xFF, last: 0xFF };

    /// The masks for `area`, in a format whose pixels lie side by side in a byte.
    pub fn of(area: Area, format: Format) -> Self {
        let bits = |pixels: u32| (pixels << (3 - format.shift())) % 8;
        Self { first: 0xFF >> bits(area.left), last: 0xFF << bits(area.right.wrapping_neg()) }
    }

    /// The mask for byte `index` of a row of `len` bytes.
    pub fn mask(self, index: usize, len: usize) -> u8 {
        let first = if index == 0 { self.first } else { 0xFF };
        let last = if index + 1 == len { self.last } else { 0xFF };
        first & last
    }
}

/// Which bits of a [`Strip`] are drawn.
#[derive(Clone, Copy)]
pub(super) enum Coverage<'a> {
    /// Every bit, except outside the masks at the ends of each row.
    Edges(EdgeMasks),
    /// Every byte that differs from this transparent colour.
    Except(u8),
    /// The bits that are set in these masks, which are laid out like the strip's bytes.
    Masks(&'a [u8]),
}

/// The bytes of a [`Piece`], converted and ready to write.
#[derive(Clone, Copy)]
pub(super) struct Strip<'a> {
    pub bytes: &'a [u8],
    /// The bytes from one row to the next.
    pub stride: usize,
    pub coverage: Coverage<'a>,
}

/// A picture to draw. Its first pixel goes to the top left of the area.
pub(super) trait Source {
    /// Whether any pixel may be transparent.
    fn has_transparency(&self) -> bool;

    /// The largest piece that `scratch` bytes can convert, or `None` if no conversion is needed.
    fn capacity(&self, span: &PlaneSpan, scratch: usize) -> Option<usize>;

    /// The bytes of `piece`, converted in `scratch` if necessary.
    fn strip<'a>(&'a self, span: &PlaneSpan, piece: Piece, scratch: &'a mut [u8]) -> Strip<'a>;
}

/// A picture to read into.
pub(super) trait Target {
    /// The buffer and stride to read straight into, if no conversion is needed.
    fn in_place(&mut self, span: &PlaneSpan) -> Option<(&mut [u8], usize)>;

    /// Converts and stores a piece that could not be read in place. Planes arrive in order from 0.
    fn store(&mut self, _: &PlaneSpan, _: Piece, _bytes: &[u8]) {}
}
