//! Pixels as video memory holds them, and converting to and from that. Nothing here touches a card.

mod bits;
mod native;
mod pixels;

pub(super) use bits::doubled;
pub(super) use native::{Form, Native};
pub(super) use pixels::Pixels;

use super::{geometry::Area, surface::Format};

/// The bytes that one plane has of each row of an area.
#[derive(Clone, Copy)]
pub(super) struct Lane {
    pub format: Format,
    pub plane: u8,
    /// The first byte, counted from the start of the row.
    pub start: u32,
    pub len: u32,
    /// In Mode X, the area's first column that is in this plane. Elsewhere, how many pixels of the
    /// first byte lie before the area.
    pub phase: u8,
    pub width: u16,
    ends: Ends,
}

impl Lane {
    #[inline(never)]
    pub fn new(format: Format, area: &Area, plane: u8) -> Self {
        let (shift, width) = (format.shift(), area.width() as u16);
        let spare = (1 << shift) - 1;
        let (start, end, phase, ends) = if format == Format::Unchained {
            let first = |column| (column + 3 - u32::from(plane)) / 4;
            let phase = u32::from(plane).wrapping_sub(area.left) % 4;
            (first(area.left), first(area.right), phase, Ends::WHOLE)
        } else {
            let end = (area.right + spare) >> shift;
            (area.left >> shift, end, area.left & spare, Ends::of(*area, format))
        };
        Self { format, plane, start, len: end - start, phase: phase as u8, width, ends }
    }

    /// What an opaque picture covers of a piece.
    pub fn cover(&self, piece: Piece) -> Cover<'static> {
        Cover::Ends(Ends {
            first: if piece.byte() == 0 { self.ends.first } else { 0xFF },
            last: if piece.byte() + piece.len() == self.len as usize {
                self.ends.last
            } else {
                0xFF
            },
        })
    }
}

/// Some bytes of some rows of a [`Lane`], counted from its first. It fits a register.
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

    /// Where it starts in a buffer whose rows are `stride` apart.
    pub fn offset(self, stride: usize) -> usize {
        self.row().wrapping_mul(stride).wrapping_add(self.byte())
    }

    /// Fills `out` with its rows, side by side. `convert` gets each with the number of its row.
    #[inline(always)]
    pub fn convert(self, mut out: &mut [u8], mut convert: impl FnMut(usize, &mut [u8])) {
        for row in self.row()..self.row() + self.rows() {
            let Some((now, later)) = out.split_at_mut_checked(self.len()) else { return };
            convert(row, now);
            out = later;
        }
    }
}

/// The bits that count in the first and in the last byte of a row.
#[derive(Clone, Copy, PartialEq, Eq)]
pub(super) struct Ends {
    pub first: u8,
    pub last: u8,
}

impl Ends {
    pub const WHOLE: Self = Self { first: 0xFF, last: 0xFF };

    /// Those of `area`, where an address is a byte of pixels side by side.
    pub fn of(area: Area, format: Format) -> Self {
        let bits = |pixels: u32| (pixels << (3 - format.shift())) % 8;
        Self { first: 0xFF >> bits(area.left), last: 0xFF << bits(area.right.wrapping_neg()) }
    }

    /// The bits that count in byte `index` of `len`.
    #[inline(always)]
    pub fn mask(self, index: usize, len: usize) -> u8 {
        (if index == 0 { self.first } else { 0xFF })
            & if index + 1 == len { self.last } else { 0xFF }
    }
}

/// Which bits of a [`Strip`] are drawn.
#[derive(Clone, Copy)]
pub(super) enum Cover<'a> {
    /// All that lie between these.
    Ends(Ends),
    /// The bytes that have another value than this.
    Except(u8),
    /// Those that are set here, in rows like the strip's.
    Masks(&'a [u8]),
}

/// A [`Piece`] that is ready for the bus.
#[derive(Clone, Copy)]
pub(super) struct Strip<'a> {
    pub bytes: &'a [u8],
    /// The bytes from one row to the next.
    pub stride: usize,
    pub cover: Cover<'a>,
}

/// A picture to draw. Its first pixel is that of the area which it is drawn on.
pub(super) trait Source {
    /// Whether any pixel may be left out.
    fn has_holes(&self) -> bool;

    /// The largest piece that so much scratch space takes, or `None` if `lane` needs none.
    fn capacity(&self, lane: &Lane, scratch: usize) -> Option<usize>;

    fn strip<'a>(&'a self, lane: &Lane, piece: Piece, scratch: &'a mut [u8]) -> Strip<'a>;
}

/// A picture to read into.
pub(super) trait Target {
    /// Where `lane` goes and its stride, if it needs no converting.
    fn in_place(&mut self, lane: &Lane) -> Option<(&mut [u8], usize)>;

    /// Takes in a piece of any other lane. Planes come in order, from 0.
    fn store(&mut self, _: &Lane, _: Piece, _bytes: &[u8]) {}
}
