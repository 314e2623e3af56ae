//! The compressed format of the built-in 8x14 and 8x16 fonts. It stores 256 glyphs of up to 16 rows
//! in about half the space, by leaving out each row that repeats the row above.
//!
//! | Bytes | Contents |
//! | --- | --- |
//! | 2 x 256 | For each glyph, a bit for each row that is stored. Row 0 is stored unless blank |
//! | 256 | For each glyph, the offset of its rows within its group of 16 glyphs |
//! | 2 x 16 | For each group, the offset of its rows |
//! | The rest | The stored rows |

// Where the second, third and fourth parts start.
const STARTS: usize = 512;
const GROUPS: usize = STARTS + 256;
const ROWS: usize = GROUPS + 32;

/// One row of a glyph, or `None` if the glyph is blank down to that row.
pub(super) fn row(packed: &[u8], index: usize, row: usize) -> Option<u8> {
    let (head, _) = packed.split_first_chunk::<ROWS>()?;
    let word = |at: usize| Some(u16::from_le_bytes(*head.get(at..)?.first_chunk()?));
    let index = index % 256;
    // Shifts out the bits of the rows below `row`.
    let mut changes = word(index * 2)? << (15 - row % 16);
    if changes == 0 {
        return None;
    }
    let mut end =
        usize::from(word(GROUPS + index / 16 * 2)?) + usize::from(*head.get(STARTS + index)?);
    // Counts the set bits. Few are set, and a 386 has no instruction for `count_ones`.
    while changes != 0 {
        end += 1;
        changes &= changes - 1;
    }
    packed.get(end - 1).copied()
}

/// The upper eight rows of glyph `index`, or the lower.
// Inlined for the same reason as `Font::eight_rows`, its only caller.
#[inline(always)]
pub(super) fn eight_rows(packed: &[u8], index: u8, lower: bool) -> Option<[u8; 8]> {
    let (head, _) = packed.split_first_chunk::<ROWS>()?;
    let pair = |at: usize| head.get(at..)?.first_chunk::<2>().copied();
    let index = usize::from(index);
    let group = u16::from_le_bytes(pair(GROUPS + index / 16 * 2)?);
    let mut next = usize::from(group) + usize::from(*head.get(STARTS + index)?);
    let [mut changes, lower_changes] = pair(index * 2)?;
    let mut dots = 0;
    if lower {
        if changes != 0 {
            next += changes.count_ones() as usize;
            dots = *packed.get(next - 1)?;
        }
        changes = lower_changes;
    }
    // A macro instead of a loop, so that this is unrolled even when optimising for size.
    macro_rules! rows {
        ($($row:literal)*) => {[$({
            if changes & 1 << $row != 0 {
                dots = *packed.get(next)?;
                next += 1;
            }
            dots
        }),*]};
    }
    let rows = rows!(0 1 2 3 4 5 6 7);
    let _ = next;
    Some(rows)
}

/// Row `row` of an uncompressed glyph, if it differs from the row above.
const fn changed_row(glyph: u128, height: usize, row: usize) -> Option<u8> {
    let [this, above, ..] = (glyph >> (8 * (height - 1 - row))).to_le_bytes();
    if this == above { None } else { Some(this) }
}

#[expect(clippy::indexing_slicing, reason = "runs only at compile time")]
pub(super) const fn packed_len(glyphs: &[u128; 256], height: usize) -> usize {
    let (mut len, mut at) = (ROWS, 0);
    while at < 256 * height {
        if changed_row(glyphs[at / height], height, at % height).is_some() {
            len += 1;
        }
        at += 1;
    }
    len
}

#[expect(clippy::indexing_slicing, reason = "runs only at compile time")]
pub(super) const fn pack<const LEN: usize>(glyphs: &[u128; 256], height: usize) -> [u8; LEN] {
    let mut packed = [0; LEN];
    let mut len = ROWS;
    let mut group = ROWS;
    let mut index = 0;
    while index < 256 {
        if index % 16 == 0 {
            group = len;
            [packed[GROUPS + index / 8], packed[GROUPS + index / 8 + 1]] =
                (len as u16).to_le_bytes();
        }
        packed[STARTS + index] = (len - group) as u8;
        let mut row = 0;
        while row < height {
            if let Some(dots) = changed_row(glyphs[index], height, row) {
                packed[index * 2 + row / 8] |= 1 << (row % 8);
                packed[len] = dots;
                len += 1;
            }
            row += 1;
        }
        index += 1;
    }
    packed
}

#[cfg(test)]
mod tests {
    #[test]
    fn every_row_comes_back() {
        let mut glyphs = [0; 256];
        for (index, glyph) in (0_u128..).zip(&mut glyphs) {
            // The first group has no repeated row, which makes the offsets within it the largest
            // possible.
            *glyph =
                0x0102_0304_0506_0708_090A_0B0C_0D0E_0F10 >> (index / 16 * 8) << (index / 64 * 8);
        }
        let packed: [u8; 4096] = super::pack(&glyphs, 16);
        for (index, glyph) in glyphs.iter().enumerate() {
            let rows = core::array::from_fn(|row| super::row(&packed, index, row).unwrap_or(0));
            assert_eq!(u128::from_be_bytes(rows), *glyph);
            let halves = [false, true].map(|lower| super::eight_rows(&packed, index as u8, lower));
            assert_eq!(halves.map(Option::unwrap).as_flattened(), rows);
        }
    }
}
