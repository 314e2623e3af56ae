//! How the CRT controller's address counter reaches memory, and what the bytes there stand for.

use crate::emu::{
    blocks::graphics::Graphics,
    chips::{
        model::{Chain4, MemoryDesign},
        requests::Scanning,
    },
    circuit::Circuit,
    variant::quirk::Quirk,
};

/// What the bytes of a fetch stand for.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Text,
    /// The same, with each two dots joined into one pixel of eight bits.
    EightBitText,
    /// Eight dots of four bits.
    FourBit(Shift),
    /// The same, with each two dots joined into one pixel of eight bits.
    EightBit(Shift),
    /// Bytes that shift past the DAC a nibble at a time, with nothing to hold each for two dots.
    /// Every second dot is the low half of one byte and the high half of the next.
    HalfShifted,
    /// The 8-bit video path: four dots of a byte each.
    BytePerDot,
}

impl Content {
    pub fn is_text(self) -> bool {
        matches!(self, Self::Text | Self::EightBitText)
    }

    pub fn has_256_colors(self) -> bool {
        !matches!(self, Self::Text | Self::FourBit(_))
    }
}

/// The order in which the shift registers give up their bits.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Shift {
    /// One bit from each plane.
    Planar,
    /// Two bits from each of two planes, as on a CGA.
    Interleaved,
    /// Four bits from one plane.
    Packed,
}

impl Shift {
    /// "Graphics Mode Register (GR05)".
    pub fn of(graphics: &Graphics) -> Self {
        match (graphics.shift_packed(), graphics.shift_interleaved()) {
            (true, _) => Self::Packed,
            (false, true) => Self::Interleaved,
            (false, false) => Self::Planar,
        }
    }
}

/// How the address counter becomes a plane offset.
#[derive(Clone, Copy, Debug)]
pub struct Fetch {
    /// 0 for bytes, 1 for words, 2 for doublewords.
    pub shift: u8,
    /// The counter bit that word mode brings round to bit 0.
    pub wrap_bit: u32,
    /// In doubleword mode, the counter bits, of 12 to 15, that are folded into bits 1 and 0.
    pub folded: u32,
    /// The offset bits, of 13 and 14, that the row scan counter supplies.
    pub from_row_scan: u32,
    pub mask: u32,
    /// Offset bits that are always set.
    pub page: u32,
    /// The counter bits that are compared with the cursor's address.
    pub cursor_mask: u16,
    /// The counter moves once in `1 << count_shift` characters.
    pub count_shift: u8,
    /// The shift registers load once in this many characters.
    pub load_every: u8,
}

impl Fetch {
    /// "CRT Mode Control Register (CR17)" and "Underline Location Register (CR14)".
    #[inline]
    pub fn new(circuit: &Circuit, scanning: &Scanning) -> Self {
        let (crtc, sequencer) = (&circuit.regs.crtc, &circuit.regs.sequencer);
        let (shift, wrap_bit, folded) = match (crtc.doubleword(), crtc.byte_mode()) {
            (true, _) if scanning.quad && !circuit.has(Quirk::QuadModeWraps) => {
                (2, 0, 0b1111 << 12)
            }
            (true, _) if circuit.chain_4() == Chain4::Rotated => (2, 0, 0b11 << 12),
            (true, _) => (2, 0, 0),
            (false, true) => (0, 0, 0),
            (false, false) => (1, if crtc.wrap_at_15() { 1 << 15 } else { 1 << 13 }, 0),
        };
        let one_bank = circuit.model.memory == MemoryDesign::Banked && !sequencer.extended_memory();
        let address_bits = match scanning.whole_memory {
            true => 18,
            false if one_bank => 14,
            false => 16,
        };
        let shift_four = sequencer.shift_four() && !circuit.is_ega();
        Self {
            shift,
            wrap_bit,
            folded,
            from_row_scan: u32::from(!crtc.keep_bit_13()) << 13
                | u32::from(!crtc.keep_bit_14()) << 14,
            mask: (1 << address_bits) - 1,
            page: 0,
            cursor_mask: u16::MAX,
            count_shift: if crtc.count_by_2() { 1 } else { 2 * u8::from(crtc.count_by_4()) },
            load_every: if shift_four { 4 } else { 1 + u8::from(sequencer.shift_load()) },
        }
    }

    #[inline]
    pub fn offset(&self, counter: u32, row_scan: u8) -> u32 {
        let folded = (counter & self.folded) >> 12;
        let low = u32::from(counter & self.wrap_bit != 0) | (folded ^ folded >> 2) & 3;
        let offset = (counter << self.shift | low) & !self.from_row_scan;
        (offset | u32::from(row_scan) << 13 & self.from_row_scan) & self.mask | self.page
    }
}
