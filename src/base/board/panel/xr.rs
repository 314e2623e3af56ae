//! The indexes and bits of the 82C457's extension registers that [`Panel`](super::Panel) uses.
//!
//! `regs::xr::c457` describes the same registers in full, but `base` cannot import it. The tests
//! in `tests/driver/regs` check that the two agree.

/// The registers that a panel can set, in the order in which they are written.
pub(super) const FOR_PANELS: [u8; 42] = [
    0x02, 0x03, 0x04, 0x05, 0x08, 0x09, 0x0D, 0x14, 0x18, 0x19, 0x1A, 0x1B, 0x1C, 0x1D, 0x1E, 0x28,
    0x2B, 0x50, 0x51, 0x52, 0x53, 0x54, 0x55, 0x56, 0x57, 0x58, 0x59, 0x5A, 0x5B, 0x5E, 0x5F, 0x60,
    0x64, 0x65, 0x66, 0x67, 0x68, 0x69, 0x6A, 0x6B, 0x6D, 0x6E,
];
/// The chip's other extension registers.
pub(super) const NOT_FOR_PANELS: [u8; 8] = [0x00, 0x01, 0x0B, 0x15, 0x16, 0x17, 0x7E, 0x7F];

// Register indexes.
pub(super) const LAST_CHARACTER: u8 = 0x18;
pub(super) const FORMAT: u8 = 0x50;
pub(super) const DISPLAY_TYPE: u8 = 0x51;
pub(super) const ALT_MISC_OUTPUT: u8 = 0x54;
pub(super) const TEXT_GAP_350_TALL_CELLS: u8 = 0x55;
pub(super) const TEXT_GAP_350_SHORT_CELLS: u8 = 0x56;
pub(super) const TEXT_GAP_400: u8 = 0x57;
pub(super) const VERTICAL_TOTAL: u8 = 0x64;
pub(super) const VERTICAL_OVERFLOW: u8 = 0x65;
pub(super) const LAST_LINE: u8 = 0x68;
pub(super) const PICTURE_OVERFLOW: u8 = 0x6B;
pub(super) const FRC_AND_PALETTE: u8 = 0x6D;

// XR51.
pub(super) const DUAL_PANEL: u8 = 0x02;
pub(super) const DISPLAY_KIND: u8 = 0x0C;
pub(super) const KIND_LCD: u8 = 0x00;
pub(super) const KIND_CRT: u8 = 0x04;
pub(super) const COMPENSATE: u8 = 0x40;
// XR54.
pub(super) const CLOCK_SELECT: u8 = 0x0C;
// XR55 to XR57: the blank lines after each row of text.
pub(super) const GAP_MINUS_1: u8 = 0x0F;
pub(super) const NO_GAP: u8 = 0x10;
// XR58 and XR59: a line is repeated or dropped after each period.
pub(super) const PERIOD: u8 = 0x0F;
pub(super) const STRETCH: u8 = 0x10;
pub(super) const SHRINK: u8 = 0x20;
pub(super) const ALTERNATE_PERIOD: u8 = 0x40;
// XR65: bits 8 and 9 of two counts.
pub(super) const VERTICAL_TOTAL_BITS: [u8; 2] = [0x01, 0x20];
pub(super) const LAST_LINE_BITS: [u8; 2] = [0x02, 0x40];
// XR6D.
pub(super) const DITHER: u8 = 0xC0;

/// The registers that scale and position the pictures of one height.
pub(super) struct Picture {
    pub scaling: u8,
    pub start: LineRegister,
    pub end: LineRegister,
}

/// A register with the low byte of a line number, and the position of bits 8 and 9 in XR6B.
#[derive(Clone, Copy)]
pub(super) struct LineRegister {
    pub index: u8,
    pub overflow_shift: u8,
}

pub(super) const PICTURE_350: Picture = Picture {
    scaling: 0x58,
    start: LineRegister { index: 0x69, overflow_shift: 0 },
    end: LineRegister { index: 0x6A, overflow_shift: 4 },
};
pub(super) const PICTURE_400: Picture = Picture {
    scaling: 0x59,
    start: LineRegister { index: 0x5A, overflow_shift: 2 },
    end: LineRegister { index: 0x5B, overflow_shift: 6 },
};

/// The levels of each of red, green and blue with this value in XR50.
pub(super) fn color_levels(format: u8) -> u32 {
    let pulse_width_modulation = (format >> 2) & 0b11;
    let frame_rate_control = format & 0b11;
    // Both codes give 4 levels at 1 and 16 at 2. At 3, the first gives 8 and the second 3. Pulse
    // width modulation takes priority.
    match (pulse_width_modulation, frame_rate_control) {
        (0, 0) => 2,
        (0, 3) => 3,
        (1, _) | (0, 1) => 4,
        (3, _) => 8,
        _ => 16,
    }
}

/// The bits of a register that must be 0 on a flat panel.
pub(super) fn reserved_bits(index: u8) -> u8 {
    match index {
        0x02 => 0x46,
        0x03 => 0xFE,
        0x04 => 0xF3,
        0x05 => 0xFB,
        0x08 => 0xF8,
        0x09 | 0x0D | 0x53 => 0xFC,
        0x1A | 0x55..=0x57 => 0xE0,
        0x28 | 0x67 => 0xF0,
        0x50 => 0x40,
        0x51 => 0x01,
        0x52 => 0x84,
        0x54 => 0x32,
        0x58 | 0x59 => 0x80,
        0x65 => 0x18,
        _ => 0,
    }
}

/// The name of the field to which `value` gives a reserved code, if any.
pub(super) fn field_with_reserved_code(index: u8, value: u8) -> Option<&'static str> {
    let two_bits_at = |low: u8| (value >> low) & 0b11;
    match index {
        0x02 if two_bits_at(3) == 3 => Some("attribute_mapping"),
        0x50 if two_bits_at(4) == 3 => Some("clock_divide"),
        0x51 if two_bits_at(2) == 3 => Some("display"),
        0x51 if two_bits_at(4) == 2 => Some("data_format"),
        0x52 if matches!(two_bits_at(0), 0 | 3) => Some("width"),
        // Bits 3 to 6 each stand for one height, and exactly one must be set.
        0x52 if !(value >> 3).is_power_of_two() => Some("height"),
        0x60 if two_bits_at(6) == 0 => Some("duty"),
        _ => None,
    }
}
