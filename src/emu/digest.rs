//! A fast hash. It is the checksum of a snapshot, and detects changed registers between redraws.

/// 64-bit FNV-1a, taken four bytes at a time. It is part of the snapshot format.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct Digest(pub u64);

impl Digest {
    pub const EMPTY: Self = Self(0xCBF2_9CE4_8422_2325);

    pub fn word(self, word: u32) -> Self {
        Self((self.0 ^ u64::from(word)).wrapping_mul(0x0100_0000_01B3))
    }

    /// Hashes little-endian words, and then each remaining byte as a word of its own.
    pub fn bytes(self, bytes: &[u8]) -> Self {
        let (words, rest) = bytes.as_chunks();
        let digest = words.iter().fold(self, |digest, word| digest.word(u32::from_le_bytes(*word)));
        rest.iter().fold(digest, |digest, byte| digest.word((*byte).into()))
    }
}
