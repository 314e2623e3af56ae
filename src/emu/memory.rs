//! The processor's data path to video memory: latches, ALU and the 82C453's drawing aids.

use super::{
    fields::*,
    ports::FLOATING,
    registers::xr,
    state::{State, Word},
    window::{Order, RUN, Window},
};
use crate::Chip;

/// All ones in the byte of each plane whose bit is set.
const fn planes(bits: u8) -> u32 {
    (((bits as u32 & 15) * 0x0020_4081) & 0x0101_0101) * 0xFF
}

/// The byte, once for each plane.
const fn each(byte: u8) -> u32 {
    byte as u32 * 0x0101_0101
}

/// `new` where `mask` is set, and `old` elsewhere.
const fn blend(old: u32, new: u32, mask: u32) -> u32 {
    old & !mask | new & mask
}

/// The index of an offset in a memory whose size is a power of two: what is not fitted aliases.
pub(super) fn wrap(offset: u32, memory: &[Word]) -> usize {
    offset as usize & memory.len().wrapping_sub(1)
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

#[inline(always)]
fn store(word: &mut Word, (data, mask): (u32, u32)) {
    *word = blend(u32::from_le_bytes(*word), data, mask).to_le_bytes();
}

/// Writes addresses and bytes to the words that they reach.
#[inline(always)]
fn write_run(
    window: &Window,
    words: &mut [Word],
    run: impl Iterator<Item = (u32, u8)>,
    place: impl Fn(u32) -> usize,
    data: impl Fn(u8) -> u32,
) {
    if window.order == Order::Flat && window.write_select == 0 {
        let mask = planes(window.map_mask);
        words.iter_mut().zip(run).for_each(|(word, (_, value))| store(word, (data(value), mask)));
        return;
    }
    for (address, value) in run {
        if let Some(word) = words.get_mut(place(address)) {
            store(word, (data(value), planes(window.write_planes(address))));
        }
    }
}

impl Alu {
    /// Whether every plane gets the processor's byte as it is.
    fn passes_data(&self) -> bool {
        let changes = u32::from(self.mode | self.function) | self.rotate | self.enable_set_reset;
        changes == 0 && self.bit_mask == u32::MAX
    }

    #[inline(always)]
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

impl State {
    #[inline]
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

    /// The address lines that reach the memory. IBM's EGA selects each bank on its own, so there
    /// what is not fitted does not answer; elsewhere it aliases.
    fn lines(&self, memory: &[Word]) -> usize {
        if self.chip == Chip::Ega { usize::MAX } else { memory.len().wrapping_sub(1) }
    }

    /// An EGA's graphics positions, unless they are the usual 0 and 1 or were never set.
    fn odd_positions(&self) -> Option<(u8, u8)> {
        let positions = (self.regs.get(POSITION_A), self.regs.get(POSITION_B));
        (!matches!(positions, (0, 0 | 1))).then_some(positions)
    }

    /// Reads a run of bytes from `start` on.
    pub fn read_memory(&mut self, start: u32, bytes: &mut [u8], memory: &[Word]) {
        let (window, lines) = (self.window(), self.lines(memory));
        let mut address = start;
        for byte in bytes {
            *byte = window.locate(address).map_or(FLOATING, |target| {
                let word = memory.get(target.offset as usize & lines);
                self.latches = word.copied().unwrap_or([FLOATING; 4]);
                self.read_latches(target.read_plane)
            });
            address = address.wrapping_add(1);
        }
    }

    fn read_latches(&self, plane: u8) -> u8 {
        if self.regs.is(READ_COMPARE) {
            let differs = u32::from_le_bytes(self.latches) ^ planes(self.regs.get(COLOR_COMPARE));
            let [a, b, c, d] = (differs & planes(self.regs.get(COLOR_CARE))).to_le_bytes();
            return !(a | b | c | d);
        }
        // Each half of an EGA's graphics controller answers to its own position.
        let (a, b) = self.odd_positions().unwrap_or((0, 1));
        let wanted = plane >> 1 | self.regs.get(READ_MAP_HIGH) << 1;
        let half = if wanted == a {
            0
        } else if wanted == b {
            2
        } else {
            4
        };
        self.latches.get(usize::from(half | plane & 1)).copied().unwrap_or(FLOATING)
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
        let (window, alu, lines) = (self.window(), self.alu(), self.lines(memory));
        if self.chip.is_ega() && alu.mode == 3 {
            return;
        }
        let aided = self.regs.get(xr(0x23)) & 0x09 != 0 || self.expands();
        let plain = !aided && self.odd_positions().is_none();
        let end = start.saturating_add(len).min(window.base + window.len);
        let mut address = start.max(window.base);
        while address < end {
            let (Some(first), stop) = (window.locate(address), end.min((address | (RUN - 1)) + 1))
            else {
                return;
            };
            let offset = first.offset as usize & lines;
            let place = window.places(address);
            let last = place(stop - 1);
            self.changes.mark(offset as u32, (offset + last) as u32, window.map_mask);
            let words = memory.get_mut(offset..=offset + last).unwrap_or_default();
            let run = (address..stop).map(|address| (address, byte(address - start)));
            if !plain {
                for (address, value) in run {
                    let Some(word) = words.get_mut(place(address)) else { break };
                    store(word, self.aided_write(&window, address, value, *word));
                }
            } else if alu.passes_data() {
                write_run(&window, words, run, place, each);
            } else {
                write_run(&window, words, run, place, |value| alu.apply(value));
            }
            address = stop;
        }
    }

    /// Whether the 82C453 expands each written nibble to four packed pixels.
    fn expands(&self) -> bool {
        self.regs.is(xr(0x02).bit(1)) && (self.regs.is(CHAIN_4) || self.regs.get(SHIFT_MODE) >= 2)
    }

    /// The data and the mask of a write that takes more than the standard path.
    fn aided_write(
        &mut self,
        window: &Window,
        address: u32,
        mut value: u8,
        old: Word,
    ) -> (u32, u32) {
        if self.regs.is(xr(0x23).bit(3)) {
            self.latches = old;
        }
        let alu = self.alu();
        if let (2, Some((a, b))) = (alu.mode, self.odd_positions()) {
            value = value >> (2 * a) & 3 | (value >> (2 * b) & 3) << 2;
        }
        let rotated = value.rotate_right(alu.rotate);
        let (new, enabled) = if self.expands() {
            // The first four of eight pixels take the high nibble, leftmost bit first.
            let group = if window.order == Order::Flat { address } else { address >> 2 };
            let lit = planes(rotated.reverse_bits() >> (4 * (group & 1)));
            let ink = Alu { rotate: 0, ..alu }.apply(self.regs.get(xr(0x45)));
            (blend(alu.latches, ink, lit), window.map_mask)
        } else {
            (alu.apply(value), window.write_planes(address))
        };
        let bits = match self.regs.get(xr(0x23).bits(2, 0)) {
            0b001 => self.regs.get(xr(0x24)),
            0b011 => self.regs.get(BIT_MASK),
            0b101 => rotated,
            _ => 0xFF,
        };
        (new, planes(enabled) & each(bits))
    }
}
