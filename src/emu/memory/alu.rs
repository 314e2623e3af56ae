//! The graphics controller's read and write modes, which combine CPU data with the latches. See the
//! datasheet's "Graphics Mode Register (GR05)" and "Data Rotate Register (GR03)".

use super::planes::{FLOATING, blend, broadcast, plane_mask};
use crate::emu::blocks::graphics::Graphics;

#[derive(Clone, Copy, PartialEq, Eq)]
pub enum WriteMode {
    /// Mode 0: the rotated byte, or set/reset.
    Data,
    /// Mode 1: the latches, unchanged.
    Latches,
    /// Mode 2: each of the byte's low bits fills a plane.
    Color,
    /// Mode 3: set/reset, with the rotated byte as a further bit mask.
    Masked,
}

/// The logical operation between the data and the latches.
#[derive(Clone, Copy, PartialEq, Eq)]
enum Function {
    Replace,
    And,
    Or,
    Xor,
}

/// The write path, for one state of the registers and latches.
#[derive(Clone, Copy)]
pub struct Alu {
    pub mode: WriteMode,
    pub rotate: u32,
    function: Function,
    set_reset: u32,
    enable_set_reset: u32,
    bit_mask: u32,
    pub latches: u32,
}

impl Alu {
    #[inline]
    pub fn new(graphics: &Graphics) -> Self {
        Self {
            mode: match graphics.write_mode() {
                0 => WriteMode::Data,
                1 => WriteMode::Latches,
                2 => WriteMode::Color,
                _ => WriteMode::Masked,
            },
            rotate: graphics.rotate().into(),
            function: match graphics.function() {
                0 => Function::Replace,
                1 => Function::And,
                2 => Function::Or,
                _ => Function::Xor,
            },
            set_reset: plane_mask(graphics.set_reset()),
            enable_set_reset: plane_mask(graphics.enable_set_reset()),
            bit_mask: broadcast(graphics.bit_mask()),
            latches: u32::from_le_bytes(graphics.latches),
        }
    }

    /// Whether every plane gets the CPU's byte unchanged.
    #[inline]
    pub fn passes_data(&self) -> bool {
        (self.mode, self.function) == (WriteMode::Data, Function::Replace)
            && self.rotate | self.enable_set_reset == 0
            && self.bit_mask == u32::MAX
    }

    /// Whether the result can depend on the latches.
    #[cfg(feature = "qemu")]
    pub fn uses_latches(&self) -> bool {
        matches!(self.mode, WriteMode::Latches | WriteMode::Masked)
            || self.function != Function::Replace
            || self.bit_mask != u32::MAX
    }

    pub fn without_rotation(self) -> Self {
        Self { rotate: 0, ..self }
    }

    /// The four planes' new bytes for a write of `value`, before the map mask applies.
    #[inline]
    pub fn apply(&self, value: u8) -> u32 {
        let rotated = broadcast(value.rotate_right(self.rotate));
        let (data, mask) = match self.mode {
            WriteMode::Data => {
                (blend(rotated, self.set_reset, self.enable_set_reset), self.bit_mask)
            }
            WriteMode::Latches => return self.latches,
            WriteMode::Color => (plane_mask(value), self.bit_mask),
            WriteMode::Masked => (self.set_reset, self.bit_mask & rotated),
        };
        let result = match self.function {
            Function::Replace => data,
            Function::And => data & self.latches,
            Function::Or => data | self.latches,
            Function::Xor => data ^ self.latches,
        };
        blend(self.latches, result, mask)
    }
}

/// The result of a CPU read, from latches that are already loaded. `plane` is the plane that the
/// address selects.
#[inline]
pub fn read_latches(graphics: &Graphics, plane: u8) -> u8 {
    if graphics.read_compare() {
        let differs = u32::from_le_bytes(graphics.latches) ^ plane_mask(graphics.color_compare());
        let [a, b, c, d] = (differs & plane_mask(graphics.color_care())).to_le_bytes();
        return !(a | b | c | d);
    }
    // Each half of an EGA's graphics controller responds when the top two bits of Read Map Select
    // equal its position register. 82C435 datasheet: "Read Map Select Register (GR4)".
    let [a, b] = graphics.unusual_positions().unwrap_or([0, 1]);
    match plane >> 1 | u8::from(graphics.read_map_high()) << 1 {
        half if half == a => graphics.latch(plane & 1),
        half if half == b => graphics.latch(2 | plane & 1),
        _ => FLOATING,
    }
}
