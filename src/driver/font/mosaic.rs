//! Approximates Unicode's sextant and octant characters, which terminal programs draw plots with,
//! by the most similar half block or full block. Few fonts have the real characters.

use super::Font;

/// The filled parts of a cell that is divided 2 across by 4 down. Bit 0 is the top left part, bit 1
/// the top right, and so on down.
type Parts = u8;

const BLOCKS: [(Parts, char); 5] =
    [(0x0F, '▀'), (0xF0, '▄'), (0x55, '▌'), (0xAA, '▐'), (0xFF, '█')];

fn parts(character: char) -> Option<Parts> {
    let code = u32::from(character) as usize;
    match code {
        // Unicode lists the sextants in binary order, skipping the left and right half blocks.
        0x1FB00..=0x1FB3B => {
            let sextant =
                (1..63_u8).filter(|sextant| !matches!(sextant, 21 | 42)).nth(code - 0x1FB00)?;
            // Three rows become four by repeating the middle row.
            Some((sextant & 0b00_1111) | (sextant & 0b11_1100) << 2)
        }
        // The octants are in binary order too, skipping patterns that have another code point.
        0x1CD00..=0x1CDE5 => {
            let is_quadrants = |octant: u8| (octant & 0b0011_0011) == (octant >> 2 & 0b0011_0011);
            let has_own_code =
                |octant| matches!(octant, 1..=3 | 20 | 40 | 63 | 64 | 128 | 192 | 252);
            (0..u8::MAX)
                .filter(|&octant| !is_quadrants(octant) && !has_own_code(octant))
                .nth(code - 0x1CD00)
        }
        // Some of those skipped patterns.
        0x1CEA8 | 0x1CEAB | 0x1FB82 | 0x1FB85 => Some(0x0F),
        0x1CEA0 | 0x1CEA3 => Some(0xF0),
        0x1FBE6 => Some(0x14),
        0x1FBE7 => Some(0x28),
        _ => None,
    }
}

impl Font<'_> {
    /// Like [`index_or_stand_in`](Self::index_or_stand_in), but approximates sextants and octants.
    /// It is a separate method so that a kernel that only prints does not link this code.
    pub(crate) fn index_or_block(&self, character: char) -> u16 {
        let block = || {
            let parts = parts(character)?;
            let (_, block) = BLOCKS.iter().min_by_key(|(block, _)| (block ^ parts).count_ones())?;
            self.index_of(*block)
        };
        self.index_of(character)
            .or_else(block)
            .unwrap_or_else(|| self.index_or_stand_in(char::REPLACEMENT_CHARACTER))
    }
}
