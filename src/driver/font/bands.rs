//! Fast access to glyphs for the drawing code, which works in bands of eight rows.

use super::{Font, data, packed};

impl Font<'_> {
    /// Whether each printable ASCII character is shown by the glyph of its own code.
    pub(crate) fn maps_ascii_to_itself(&self) -> bool {
        self.table.ascii_in_place && self.count > u16::from(b'~')
    }

    /// The raw bytes of all glyphs, starting at row `8 * band` of the first. `None` unless the font
    /// stores exactly one byte for each row.
    pub(crate) fn plain_rows(&self, band: usize) -> Option<&[u8]> {
        if self.packed || self.width > 8 || self.is_smooth() {
            return None;
        }
        self.glyphs.get(8 * band..usize::from(self.count) * usize::from(self.height))
    }

    /// The same font in a form that is quicker to read, at the price of 4 KiB for the 8x16 font.
    pub(crate) const fn unpacked(self) -> Self {
        let is_8x16 = self.packed && self.height == 16;
        if is_8x16 {
            Self { glyphs: data::ROWS_16.as_flattened(), packed: false, ..self }
        } else {
            self
        }
    }

    /// Sixteen rows from row `first` of a glyph that is at most 8 dots wide. Bytes past the glyph's
    /// last row are unspecified.
    #[inline]
    pub(crate) fn read_sixteen_rows(&self, index: u16, first: u8, rows: &mut [u8; 16]) {
        let start = usize::from(index) * usize::from(self.height) + usize::from(first);
        match self.plain_rows(0).and_then(|plain| plain.get(start..)?.first_chunk()) {
            Some(plain) => *rows = *plain,
            None => self.read_each_row(index, first, rows),
        }
    }

    // If this were inlined, `read_sixteen_rows` would copy byte by byte on its fast path too.
    #[inline(never)]
    fn read_each_row(&self, index: u16, first: u8, rows: &mut [u8]) {
        for (line, row) in rows.iter_mut().enumerate() {
            *row = self.byte(index, usize::from(first) + line);
        }
    }

    /// Byte `column` of eight rows of a glyph, starting at row `8 * band`. All are 0 if the glyph
    /// does not exist. Bytes past the glyph's last row are unspecified.
    // Inlined so that the glyph loops keep the eight rows in registers and make no call.
    #[inline(always)]
    pub(crate) fn eight_rows(&self, index: u16, band: usize, column: usize) -> [u8; 8] {
        if index >= self.count {
            [0; 8]
        } else if self.packed {
            packed::eight_rows(self.glyphs, index as u8, band > 0).unwrap_or_default()
        } else {
            self.eight_unpacked_rows(index, band, column)
        }
    }

    #[inline(never)]
    fn eight_unpacked_rows(&self, index: u16, band: usize, column: usize) -> [u8; 8] {
        let row_bytes = usize::from(self.width.div_ceil(8));
        if self.is_smooth() {
            return core::array::from_fn(|row| {
                self.byte(index, (8 * band + row) * row_bytes + column)
            });
        }
        let first_row = usize::from(index) * usize::from(self.height) + 8 * band;
        let bytes = self.glyphs.get(first_row * row_bytes + column..).unwrap_or_default();
        match bytes.first_chunk() {
            Some(rows) if row_bytes == 1 => *rows,
            _ => core::array::from_fn(|row| bytes.get(row * row_bytes).copied().unwrap_or(0)),
        }
    }
}
