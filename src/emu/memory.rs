//! The processor's path to video memory: the window, the address modes, latches and ALU.

use super::{
    fields::*,
    ports::FLOATING,
    state::{State, Word},
};

/// All ones in the byte of each plane whose bit is set.
const fn planes(bits: u8) -> u32 {
    (((bits as u32 & 15) * 0x0020_4081) & 0x0101_0101) * 0xFF
}

/// The byte, once for each plane.
const fn each(byte: u8) -> u32 {
    byte as u32 * 0x0101_0101
}

/// How processor addresses become plane offsets, read from the registers once for a whole run.
#[derive(Clone, Copy)]
pub(super) struct Window {
    pub base: u32,
    pub len: u32,
    /// The address bits that reach the memory unchanged.
    keep: u32,
    /// In odd/even mode, the address bit that takes the place of bit 0.
    low_from: u32,
    low_page: u32,
    /// The address bits that choose the plane of a write, and of a read.
    write_select: u32,
    read_select: u32,
    map_mask: u8,
    read_map: u8,
}

/// Where one processor address lands.
#[derive(Clone, Copy)]
pub(super) struct Target {
    pub offset: u32,
    pub write_planes: u8,
    pub read_plane: u8,
}

impl Window {
    #[inline]
    pub fn locate(&self, address: u32) -> Option<Target> {
        let at = address.wrapping_sub(self.base);
        if at >= self.len {
            return None;
        }
        let group = match self.write_select {
            0 => 0b1111,
            1 => 0b0101,
            _ => 0b0001,
        };
        Some(Target {
            offset: at & self.keep | u32::from(at & self.low_from != 0) | self.low_page,
            write_planes: self.map_mask & group << (at & self.write_select),
            read_plane: (u32::from(self.read_map) & !self.read_select | at & self.read_select)
                as u8,
        })
    }
}

/// The graphics controller's write path.
#[derive(Clone, Copy)]
struct Alu {
    mode: u8,
    rotate: u32,
    function: u8,
    set_reset: u32,
    enable_set_reset: u32,
    bit_mask: u32,
    latches: u32,
}

impl Alu {
    #[inline]
    fn apply(&self, value: u8) -> u32 {
        let rotated = each(value.rotate_right(self.rotate));
        let (data, mask) = match self.mode {
            0 => (blend(rotated, self.set_reset, self.enable_set_reset), self.bit_mask),
            1 => return self.latches,
            2 => (planes(value), self.bit_mask),
            _ => (self.set_reset, self.bit_mask & rotated),
        };
        let result = match self.function {
            0 => data,
            1 => data & self.latches,
            2 => data | self.latches,
            _ => data ^ self.latches,
        };
        blend(self.latches, result, mask)
    }
}

/// `new` where `mask` is set, and `old` elsewhere.
const fn blend(old: u32, new: u32, mask: u32) -> u32 {
    old & !mask | new & mask
}

/// The index of an offset in a memory whose size is a power of two: what is not fitted aliases.
pub(super) fn wrap(offset: u32, memory: &[Word]) -> usize {
    offset as usize & memory.len().wrapping_sub(1)
}

impl State {
    pub fn window(&self) -> Window {
        let regs = &self.regs;
        let (base, len) = match regs.get(MEMORY_MAP) {
            0 => (0xA_0000, 0x2_0000),
            1 => (0xA_0000, 0x1_0000),
            2 => (0xB_0000, 0x8000),
            _ => (0xB_8000, 0x8000),
        };
        let mut window = Window {
            base,
            len: if regs.is(RAM_ENABLE) { len } else { 0 },
            keep: 0xFFFF,
            low_from: 0,
            low_page: 0,
            write_select: (!regs.is(SEQUENTIAL)).into(),
            read_select: regs.get(READ_ODD_EVEN).into(),
            map_mask: regs.get(MAP_MASK),
            read_map: regs.get(READ_MAP),
        };
        if regs.is(CHAIN_4) {
            (window.keep, window.write_select, window.read_select) = (0xFFFC, 3, 3);
        } else if regs.is(CHAIN_ODD_EVEN) {
            window.keep = 0xFFFE;
            if len == 0x2_0000 {
                window.low_from = 1 << 16;
            } else {
                window.low_page = (!regs.is(NORMAL_PAGE)).into();
            }
        }
        window
    }

    fn alu(&self) -> Alu {
        let regs = &self.regs;
        Alu {
            mode: regs.get(WRITE_MODE),
            rotate: regs.get(ROTATE).into(),
            function: regs.get(FUNCTION),
            set_reset: planes(regs.get(SET_RESET)),
            enable_set_reset: planes(regs.get(ENABLE_SET_RESET)),
            bit_mask: each(regs.get(BIT_MASK)),
            latches: u32::from_le_bytes(self.latches),
        }
    }

    pub fn read_memory(&mut self, address: u32, memory: &[Word]) -> u8 {
        let Some(target) = self.window().locate(address) else { return FLOATING };
        self.latches = memory.get(wrap(target.offset, memory)).copied().unwrap_or_default();
        let latches = u32::from_le_bytes(self.latches);
        if self.regs.is(READ_COMPARE) {
            let differs = latches ^ planes(self.regs.get(COLOR_COMPARE));
            let [a, b, c, d] = (differs & planes(self.regs.get(COLOR_CARE))).to_le_bytes();
            !(a | b | c | d)
        } else {
            (latches >> (8 * target.read_plane)) as u8
        }
    }

    /// Writes `len` bytes from `start` on. `byte` gives each by its place in the run.
    #[inline]
    pub fn write_memory(
        &mut self,
        start: u32,
        len: u32,
        byte: impl Fn(u32) -> u8,
        memory: &mut [Word],
    ) {
        let (window, alu) = (self.window(), self.alu());
        let end = start.saturating_add(len).min(window.base + window.len);
        for address in start.max(window.base)..end {
            let Some(target) = window.locate(address) else { continue };
            let Some(word) = memory.get_mut(wrap(target.offset, memory)) else { continue };
            let new = alu.apply(byte(address - start));
            *word =
                blend(u32::from_le_bytes(*word), new, planes(target.write_planes)).to_le_bytes();
        }
    }
}
