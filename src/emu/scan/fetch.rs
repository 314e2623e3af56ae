//! Describes how the display reads memory: [`Fetch`] maps the CRT controller's address counter to a
//! plane offset, and [`Content`] says how the fetched bytes become pixels.

use crate::emu::{
    blocks::graphics::Graphics,
    chips::{
        model::{Chain4, MemoryDesign},
        overrides::ScanOverrides,
    },
    state::CardState,
    variant::quirk::Quirk,
};

/// How fetched bytes become pixels.
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub enum Content {
    Text,
    /// Text, with each pair of dots joined into one 8-bit pixel.
    EightBitText,
    /// Eight dots of four bits.
    FourBit(Shift),
    /// Eight 4-bit dots, with each pair joined into one 8-bit pixel.
    EightBit(Shift),
    /// GR05 bit 6 without AR10 bit 6: bytes reach the DAC a nibble at a time and are not held for
    /// two dots. Every second dot mixes the low nibble of one byte with the high nibble of the
    /// next.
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

/// How the shift registers form a dot from the planes.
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
    /// Datasheet: "Graphics Mode Register (GR05)".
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
    /// How far the counter is shifted left: 0 in byte mode, 1 in word mode, 2 in doubleword mode.
    pub shift: u8,
    /// The mask of the counter bit that word mode moves to offset bit 0.
    pub wrap_bit: u32,
    /// Which of counter bits 12 to 15 doubleword mode folds into offset bits 1 and 0.
    pub folded: u32,
    /// Which of offset bits 13 and 14 come from the row scan counter.
    pub from_row_scan: u32,
    /// The offset bits that the display can address.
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
    /// Datasheet: "CRT Mode Control Register (CR17)" and "Underline Location Register (CR14)".
    #[inline]
    pub fn new(state: &CardState, overrides: &ScanOverrides) -> Self {
        let (crtc, sequencer) = (&state.regs.crtc, &state.regs.sequencer);
        let (shift, wrap_bit, folded) = match (crtc.doubleword(), crtc.byte_mode()) {
            (true, _) if overrides.quad && !state.has(Quirk::QuadModeWraps) => (2, 0, 0b1111 << 12),
            (true, _) if state.chain_4() == Chain4::Rotated => (2, 0, 0b11 << 12),
            (true, _) => (2, 0, 0),
            (false, true) => (0, 0, 0),
            (false, false) => (1, if crtc.wrap_at_15() { 1 << 15 } else { 1 << 13 }, 0),
        };
        let one_bank = state.model.memory == MemoryDesign::Banked && !sequencer.extended_memory();
        let address_bits = match overrides.displays_all_memory {
            true => 18,
            false if one_bank => 14,
            false => 16,
        };
        let shift_four = sequencer.shift_four() && !state.is_ega();
        Self {
            shift,
            wrap_bit,
            folded,
            from_row_scan: u32::from(!crtc.keep_bit_13()) << 13
                | u32::from(!crtc.keep_bit_14()) << 14,
            mask: (1 << address_bits) - 1,
            page: 0,
            cursor_mask: u16::MAX,
            count_shift: match (crtc.count_by_2(), crtc.count_by_4()) {
                (true, _) => 1,
                (false, true) => 2,
                (false, false) => 0,
            },
            load_every: match (shift_four, sequencer.shift_load()) {
                (true, _) => 4,
                (false, true) => 2,
                (false, false) => 1,
            },
        }
    }

    /// The plane offset for these values of the address counter and the row scan counter.
    #[inline]
    pub fn offset(&self, counter: u32, row_scan: u8) -> u32 {
        let folded = (counter & self.folded) >> 12;
        let low = u32::from(counter & self.wrap_bit != 0) | (folded ^ folded >> 2) & 3;
        let offset = (counter << self.shift | low) & !self.from_row_scan;
        (offset | u32::from(row_scan) << 13 & self.from_row_scan) & self.mask | self.page
    }
}
