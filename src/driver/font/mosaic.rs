//! The sextants and octants that plots are drawn with, as the nearest of the half blocks.

use super::Font;

/// A cell of 2 by 4 parts: a bit for each, from the left and then from the top.
type Parts = u8;

const BLOCKS: [(Parts, char); 5] =
    [(0x0F, '▀'), (0xF0, '▄'), (0x55, '▌'), (0xAA, '▐'), (0xFF, '█')];

fn parts(character: char) -> Option<Parts> {
    let code = u32::from(character) as usize;
    match code {
        // Unicode counts through the patterns, and leaves out those that it had already.
        0x1FB00..=0x1FB3B => {
            let six = (1..63_u8).filter(|six| !matches!(six, 21 | 42)).nth(code - 0x1FB00)?;
            Some(six & 0x0F | (six & 0x3C) << 2)
        }
        0x1CD00..=0x1CDE5 => {
            let is_quadrants = |eight: u8| eight & 0x33 == eight >> 2 & 0x33;
            let is_older = |eight| matches!(eight, 1..=3 | 20 | 40 | 63 | 64 | 128 | 192 | 252);
            (0..u8::MAX)
                .filter(|&eight| !is_quadrants(eight) && !is_older(eight))
                .nth(code - 0x1CD00)
        }
        0x1CEA8 | 0x1CEAB | 0x1FB82 | 0x1FB85 => Some(0x0F),
        0x1CEA0 | 0x1CEA3 => Some(0xF0),
        0x1FBE6 => Some(0x14),
        0x1FBE7 => Some(0x28),
        _ => None,
    }
}

impl Font<'_> {
    /// As [`index_or_stand_in`](Self::index_or_stand_in), for what plots are drawn with too.
    /// A kernel that only prints is spared this.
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
