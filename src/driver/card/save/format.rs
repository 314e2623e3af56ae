//! The binary format of a saved card state, as specified in `docs/formats.md`: a header, the
//! registers, the DAC, and then video memory.

use crate::{Chip, mode::Registers, units::Kib};

const SIGNATURE: [u8; 4] = *b"CVGS";
const VERSION: u8 = 1;

pub(super) const HEADER_BYTES: usize = 20;
pub(super) const REGISTERS_BYTES: usize = 208;
pub(super) const DAC_BYTES: usize = 768;
/// The eight font slots in plane 2.
const FONT_BYTES: u32 = 0x1_0000;
/// What the window of a text mode reaches in planes 0 and 1.
const TEXT_BYTES: u32 = 0x8000;

/// How much of a card to save. Each variant includes the previous one.
#[derive(Clone, Copy, Debug, PartialEq, Eq, Hash)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Contents {
    /// Registers, indexes, the flip-flop, the latches and the DAC: enough for a task switch.
    Registers = 0,
    /// Also the fonts in plane 2.
    Fonts = 1,
    /// Also the characters and attributes: enough for a text screen to survive a graphics mode.
    Text = 2,
    /// Also the rest of video memory.
    All = 3,
}

impl Contents {
    /// The length of a saved state, for a card with this much memory.
    pub const fn bytes(self, memory: Kib) -> usize {
        let [a, b, c, d] = self.planes(memory);
        HEADER_BYTES + REGISTERS_BYTES + DAC_BYTES + (a + b + c + d) as usize
    }

    /// The number of bytes saved from the start of each plane.
    pub(super) const fn planes(self, memory: Kib) -> [u32; 4] {
        let plane = memory.bytes() / 4;
        let fonts = if plane < FONT_BYTES { plane } else { FONT_BYTES };
        let text = if plane < TEXT_BYTES { plane } else { TEXT_BYTES };
        match self {
            Self::Registers => [0; 4],
            Self::Fonts => [0, 0, fonts, 0],
            Self::Text => [text, text, fonts, 0],
            Self::All => [plane; 4],
        }
    }
}

/// Why bytes cannot be restored to a card.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum SavedStateError {
    /// The bytes do not start as a saved state does.
    #[error("not a saved card state: the signature is wrong")]
    Signature,
    /// A later release wrote it, in this version of the format.
    #[error("the saved state has format version {0}, which is newer than this driver")]
    Version(u8),
    /// The bytes end too soon.
    #[error("the saved state is cut off")]
    CutOff,
    /// The bytes have changed since they were saved.
    #[error("the saved state is damaged: its checksum is wrong")]
    Checksum,
    /// The state was saved from a card with a different chip or memory size.
    #[error("the state was saved from another card: the {chip} with {memory}")]
    #[non_exhaustive]
    OtherCard {
        /// The chip that the state was saved from.
        chip: Chip,
        /// That card's video memory.
        memory: Kib,
    },
}

/// Two running sums, as in Fletcher's checksum. Even on a 386 they keep up with the bus.
fn checksum(header: &[u8], body: &[u8]) -> [u8; 8] {
    let (mut sum, mut sum_of_sums) = (0_u32, 0_u32);
    for byte in header.iter().chain(body) {
        sum = sum.wrapping_add(u32::from(*byte));
        sum_of_sums = sum_of_sums.wrapping_add(sum);
    }
    (u64::from(sum_of_sums) << 32 | u64::from(sum)).to_le_bytes()
}

/// Builds the header for `body`, including the checksum.
pub(super) fn header(
    chip: Chip,
    memory: Kib,
    contents: Contents,
    body: &[u8],
) -> [u8; HEADER_BYTES] {
    let number = chip.stored_number();
    let [s0, s1, s2, s3] = SIGNATURE;
    let [low, high] = memory.0.to_le_bytes();
    let fields = [s0, s1, s2, s3, VERSION, number, contents as u8, 0, low, high, 0, 0];
    let mut header = [0; HEADER_BYTES];
    let bytes = fields.into_iter().chain(checksum(&fields, body));
    header.iter_mut().zip(bytes).for_each(|(slot, byte)| *slot = byte);
    header
}

/// Validates a saved state for this card. Returns its kind and the bytes after the header.
pub(super) fn open(
    saved: &[u8],
    chip: Chip,
    memory: Kib,
) -> Result<(Contents, &[u8]), SavedStateError> {
    if saved.iter().zip(SIGNATURE).any(|(found, expected)| *found != expected) {
        return Err(SavedStateError::Signature);
    }
    let (found, rest) = saved.split_first_chunk::<HEADER_BYTES>().ok_or(SavedStateError::CutOff)?;
    let [_, _, _, _, version, number, kind, _, low, high, ..] = *found;
    if version != VERSION {
        return Err(SavedStateError::Version(version));
    }
    let kinds = [Contents::Registers, Contents::Fonts, Contents::Text, Contents::All];
    let (Some(saved_chip), Some(&contents)) =
        (Chip::from_stored_number(number), kinds.get(usize::from(kind)))
    else {
        return Err(SavedStateError::Checksum);
    };
    let saved_memory = Kib(u16::from_le_bytes([low, high]));
    let body =
        rest.get(..contents.bytes(saved_memory) - HEADER_BYTES).ok_or(SavedStateError::CutOff)?;
    if header(saved_chip, saved_memory, contents, body) != *found {
        return Err(SavedStateError::Checksum);
    }
    if (saved_chip, saved_memory) != (chip, memory) {
        return Err(SavedStateError::OtherCard { chip: saved_chip, memory: saved_memory });
    }
    Ok((contents, body))
}

/// The index registers and the attribute flip-flop, which any register access changes.
#[derive(Clone, Copy, Default)]
pub(in crate::driver::card) struct Indexes {
    pub sequencer: u8,
    pub crtc: u8,
    pub graphics: u8,
    /// Includes bit 5, which enables the display.
    pub attribute: u8,
    pub extension: u8,
    /// 1 if the attribute controller expects data.
    pub flip_flop: u8,
    /// The DAC's write index, which is one past the entry that a read has reached.
    pub dac: u8,
    /// 1 if the DAC was last set up for reading.
    pub dac_reading: u8,
}

/// The register section of a saved state: everything except the DAC's colours and video memory.
pub(super) struct Record {
    pub indexes: Indexes,
    pub latches: [u8; 4],
    pub pel_mask: u8,
    pub feature_control: u8,
    pub registers: Registers,
    pub extension: [u8; 128],
}

impl Record {
    pub(super) fn read(bytes: &[u8; REGISTERS_BYTES]) -> Self {
        let mut record = Self {
            indexes: Indexes::default(),
            latches: [0; 4],
            pel_mask: 0,
            feature_control: 0,
            registers: Registers::ZERO,
            extension: [0; 128],
        };
        let mut bytes = bytes.iter();
        record.visit(&mut |field| *field = bytes.next().map_or(0, |byte| *byte));
        record
    }

    pub(super) fn write(&mut self, bytes: &mut [u8; REGISTERS_BYTES]) {
        let mut bytes = bytes.iter_mut();
        self.visit(&mut |field| {
            if let Some(byte) = bytes.next() {
                *byte = *field;
            }
        });
        bytes.for_each(|padding| *padding = 0);
    }

    /// Calls `each` on every byte, in file order. Reading and writing share this list.
    fn visit(&mut self, each: &mut dyn FnMut(&mut u8)) {
        let (indexes, registers) = (&mut self.indexes, &mut self.registers);
        let banks = [
            &mut indexes.sequencer,
            &mut indexes.crtc,
            &mut indexes.graphics,
            &mut indexes.attribute,
        ];
        let others = [
            &mut indexes.extension,
            &mut indexes.flip_flop,
            &mut indexes.dac,
            &mut indexes.dac_reading,
        ];
        banks.into_iter().chain(others).for_each(&mut *each);
        self.latches.iter_mut().for_each(&mut *each);
        [&mut self.pel_mask, &mut self.feature_control, &mut registers.misc]
            .into_iter()
            .for_each(&mut *each);
        let banks: [&mut [u8]; 5] = [
            &mut registers.sequencer,
            &mut registers.crtc,
            &mut registers.graphics,
            &mut registers.attribute,
            &mut self.extension,
        ];
        banks.into_iter().flatten().for_each(each);
    }
}
