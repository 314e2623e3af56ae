//! Cutting rows of bytes into blocks that the bus can reach at once.

use super::Painter;
use crate::{
    bus::Address,
    graphics::{
        geometry::Area,
        layout::Piece,
        surface::{Format, Paging, Surface, WINDOW},
    },
};

/// Rows of bytes inside the window.
#[derive(Clone, Copy)]
pub(in crate::draw::graphics) struct Block {
    pub at: Address,
    /// The addresses from one row to the next.
    pub pitch: u32,
    pub len: u32,
    pub rows: u32,
}

impl Block {
    /// The same rows, `len` bytes from byte `first` on.
    pub fn columns(&self, first: u32, len: u32) -> Self {
        Self { at: self.at.offset(first), len, ..*self }
    }

    /// One long row, if nothing lies between the rows here nor in a buffer of this stride.
    #[inline(always)]
    pub fn joined(&self, stride: usize) -> Self {
        let whole = self.len == self.pitch && self.len as usize == stride;
        if whole { Self { len: self.len * self.rows, rows: 1, ..*self } } else { *self }
    }
}

/// How far the blocks of some rows of the surface have been handed out.
pub(super) struct Walk {
    /// The first byte of each row, and how many there are.
    start: u32,
    len: u32,
    top: u32,
    rows: u32,
    /// The most bytes in a block, which is at least 2.
    capacity: u32,
    /// Which piece of the whole the last block was.
    pub piece: Piece,
}

impl Walk {
    /// Over `len` bytes from byte `start` in each row of `area`.
    #[inline(always)]
    pub fn new(area: Area, start: u32, len: u32) -> Self {
        let rows = if len == 0 { 0 } else { area.height() };
        Self {
            start,
            len,
            top: area.top,
            rows,
            capacity: u32::MAX,
            piece: Piece { row: 0, byte: 0, rows: 0, len: len as u16 },
        }
    }

    /// Over the addresses that hold any pixel of `area`.
    #[inline(always)]
    pub fn over(area: Area, format: Format) -> Self {
        let (start, last) = (area.left >> format.shift(), (area.right - 1) >> format.shift());
        Self::new(area, start, last - start + 1)
    }

    /// Makes the blocks fit a buffer of so many bytes, if there is one.
    pub fn limit(&mut self, bytes: Option<usize>) {
        self.capacity = bytes.map_or(u32::MAX, |bytes| bytes.max(2) as u32);
    }
}

impl Painter<'_> {
    /// Brings the next block into the window.
    #[inline(always)]
    pub(super) fn next_block(&mut self, walk: &mut Walk) -> Option<Block> {
        let piece = &mut walk.piece;
        piece.byte += piece.len;
        if piece.byte >= walk.len as u16 {
            (piece.row, piece.byte) = (piece.row + piece.rows, 0);
        }
        (piece.row < walk.rows as u16).then(|| self.cut_block(walk))
    }

    /// All the addresses that hold any pixel of `area`, where one block is sure to do.
    #[inline(always)]
    pub(super) fn one_block(&self, area: Area) -> Option<Block> {
        let Surface { format, paging, interleave, base, pitch, .. } = self.surface;
        let Walk { start, len, top, rows, .. } = Walk::over(area, format);
        let at = || base.offset(self.surface.row_offset(top) + start);
        (paging == Paging::None && interleave == 0).then(|| Block { at: at(), pitch, len, rows })
    }

    #[inline(never)]
    fn cut_block(&mut self, walk: &mut Walk) -> Block {
        let (row, byte, capacity) = (walk.piece.row as u32, walk.piece.byte as u32, walk.capacity);
        let (pitch, left) = (self.surface.pitch, walk.rows - row);
        let offset = self.surface.row_offset(walk.top + row) + walk.start + byte;
        let at = self.at(offset);
        let room = self.window + WINDOW - offset;
        let mut len = (walk.len - byte).min(room);
        if len > capacity {
            // Blocks meet at whole words, so that none is written twice.
            len = capacity - (offset + capacity) % 2;
        }
        let mut rows = if len == walk.len && self.surface.interleave == 0 { left } else { 1 };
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
