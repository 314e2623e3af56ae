//! Cuts an area into blocks that each lie inside the 64 KB memory window and fit a buffer, and
//! moves the window from block to block.

use super::Painter;
use crate::{
    bus::Address,
    graphics::{
        geometry::Area,
        layout::Piece,
        surface::{Format, Paging, Surface, WINDOW},
    },
};

/// A rectangle of bytes inside the memory window.
#[derive(Clone, Copy)]
pub(in crate::draw::graphics) struct Block {
    pub at: Address,
    /// The addresses from one row to the next.
    pub pitch: u32,
    pub len: u32,
    pub rows: u32,
}

impl Block {
    /// The part of the block that is `len` bytes wide and starts at byte `first` of each row.
    pub fn columns(&self, first: u32, len: u32) -> Self {
        Self { at: self.at.offset(first), len, ..*self }
    }

    /// Merges the rows into one if they are contiguous, both here and in a buffer with `stride`.
    pub fn joined(&self, stride: usize) -> Self {
        let whole = self.len == self.pitch && self.len as usize == stride;
        if whole { Self { len: self.len * self.rows, rows: 1, ..*self } } else { *self }
    }
}

/// The progress of cutting an area into blocks with [`Painter::next_block`].
pub(super) struct Walk {
    /// The first byte of each row, and how many there are.
    start: u32,
    len: u32,
    top: u32,
    rows: u32,
    /// The maximum bytes in a block. At least 2.
    capacity: u32,
    /// The position of the latest block within the area.
    pub piece: Piece,
}

impl Walk {
    /// A walk over `len` bytes from byte `start` in each row of `area`.
    pub fn new(area: Area, start: u32, len: u32) -> Self {
        let rows = if len == 0 { 0 } else { area.height() };
        let piece = Piece { row: 0, byte: 0, rows: 0, len: len as u16 };
        Self { start, len, top: area.top, rows, capacity: u32::MAX, piece }
    }

    /// A walk over every address that holds a pixel of `area`.
    pub fn over(area: Area, format: Format) -> Self {
        let (start, last) = (area.left >> format.shift(), (area.right - 1) >> format.shift());
        Self::new(area, start, last - start + 1)
    }

    /// Limits each block to the size of a buffer, if one is used.
    pub fn limit(&mut self, bytes: Option<usize>) {
        self.capacity = bytes.map_or(u32::MAX, |bytes| bytes.max(2) as u32);
    }
}

impl Painter<'_> {
    /// Returns the next block, and moves the window to it if necessary.
    #[inline]
    pub(super) fn next_block(&mut self, walk: &mut Walk) -> Option<Block> {
        let piece = &mut walk.piece;
        piece.byte += piece.len;
        if piece.byte >= walk.len as u16 {
            piece.row += piece.rows;
            piece.byte = 0;
        }
        (piece.row < walk.rows as u16).then(|| self.cut_block(walk))
    }

    /// A shortcut: all of `area` as one block, if the mode has neither banks nor interleaved rows.
    pub(super) fn one_block(&self, area: Area) -> Option<Block> {
        let Surface { format, paging, interleave, base, pitch, .. } = self.surface;
        let Walk { start, len, top, rows, .. } = Walk::over(area, format);
        if paging != Paging::None || interleave != 0 {
            return None;
        }
        Some(Block { at: base.offset(self.surface.row_offset(top) + start), pitch, len, rows })
    }

    #[inline(never)]
    fn cut_block(&mut self, walk: &mut Walk) -> Block {
        let (row, byte) = (u32::from(walk.piece.row), u32::from(walk.piece.byte));
        let (capacity, pitch) = (walk.capacity, self.surface.pitch);
        let offset = self.surface.row_offset(walk.top + row) + walk.start + byte;
        let at = self.address(offset);
        let room = self.window + WINDOW - offset;
        let mut len = (walk.len - byte).min(room);
        if len > capacity {
            // End on a 16-bit word, so that no word is written twice.
            len = capacity - (offset + capacity) % 2;
        }
        let takes_whole_rows = len == walk.len && self.surface.interleave == 0;
        let mut rows = if takes_whole_rows { walk.rows - row } else { 1 };
        if rows * len > capacity {
            rows = capacity.checked_div(len).unwrap_or(1);
        }
        if (rows - 1) * pitch + len > room {
            rows = (room - len).checked_div(pitch).unwrap_or(0) + 1;
        }
        (walk.piece.rows, walk.piece.len) = (rows as u16, len as u16);
        Block { at, pitch, len, rows }
    }
}
