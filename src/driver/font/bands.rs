//! Glyphs eight rows at a time, which is how a canvas draws them.

use super::{Font, packed};

impl Font<'_> {
    /// Whether each printable ASCII character is shown by the glyph of its own code.
    pub(crate) fn has_ascii_in_place(&self) -> bool {
        self.table.ascii_in_place && self.count > u16::from(b'~')
    }

    /// All glyphs from the first one's row `8 * band` on, if each is simply a byte for each row.
    pub(crate) fn plain_rows(&self, band: usize) -> Option<&[u8]> {
        let len = usize::from(self.count) * usize::from(self.height);
        self.glyphs.get(8 * band..len).filter(|_| !self.packed && self.width <= 8)
    }

    /// Byte `column` of rows `8 * band` on. They are 0 if there is no such glyph, and those past
    /// its last row may be anything.
    #[inline(always)]
    pub(crate) fn eight_rows(&self, index: u16, band: usize, column: usize) -> [u8; 8] {
        if index >= self.count {
            [0; 8]
        } else if self.packed {
            packed::eight_rows(self.glyphs, index as u8, band > 0).unwrap_or_default()
        } else {
            self.eight_bytes(index, band, column)
        }
    }

    #[inline(never)]
    fn eight_bytes(&self, index: u16, band: usize, column: usize) -> [u8; 8] {
        let row_bytes = usize::from(self.width.div_ceil(8));
        let first_row = usize::from(index) * usize::from(self.height) + 8 * band;
        let bytes = self.glyphs.get(first_row * row_bytes + column..).unwrap_or_default();
        match bytes.first_chunk() {
            Some(rows) if row_bytes == 1 => *rows,
            _ => core::array::from_fn(|row| bytes.get(row * row_bytes).copied().unwrap_or(0)),
        }
    }
}
