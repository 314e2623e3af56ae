//! CPU reads and writes of video memory. `window.rs` maps each address and `alu.rs` computes the
//! data. Bulk writes are split into runs, and each run takes the fastest loop that the registers
//! allow.

use super::{
    alu::{Alu, WriteMode, read_latches},
    data::Data,
    dirty_map::DirtyMap,
    planes::{FLOATING, blend, broadcast, plane_mask, store},
    window::{AddressMode, LINEAR_BLOCK, Window},
};
use crate::emu::{
    blocks::graphics::{Graphics, Word},
    chips::{
        model::MemoryDesign,
        overrides::{MaskSource, Paging, WriteFeatures},
    },
    state::CardState,
    variant::quirk::{Quirk, Quirks},
};

#[derive(Clone, Default)]
pub struct MemoryPath {
    /// Cached from the registers. A port write clears it.
    config: Option<AccessConfig>,
    pub written: DirtyMap,
}

#[derive(Clone, Copy)]
struct AccessConfig {
    window: Window,
    features: WriteFeatures,
    quirks: Quirks,
}

impl AccessConfig {
    fn new(state: &CardState) -> Self {
        Self {
            window: Window::new(state),
            features: state.logic().write_features(&state.regs),
            quirks: state.variant.quirks,
        }
    }
}

/// The mask that wraps a plane offset to the installed memory.
#[inline]
fn offset_mask_of(state: &CardState, memory: &[Word]) -> usize {
    match state.model.memory {
        MemoryDesign::Aliased => memory.len().wrapping_sub(1),
        MemoryDesign::Banked => usize::MAX,
    }
}

impl MemoryPath {
    /// Clears the cached mapping. Call it after any register change that may affect the mapping.
    #[inline]
    pub fn invalidate(&mut self) {
        self.config = None;
    }

    /// Reads a run of bytes from `start` on.
    pub fn read(&mut self, state: &mut CardState, start: u32, bytes: &mut [u8], memory: &[Word]) {
        let window = &self.config.get_or_insert_with(|| AccessConfig::new(state)).window;
        let offset_mask = offset_mask_of(state, memory);
        let graphics = &mut state.regs.graphics;
        let mut address = start;
        for byte in bytes {
            *byte = window.locate(address).map_or(FLOATING, |target| {
                let word = memory.get(target.offset as usize & offset_mask);
                graphics.latches = word.copied().unwrap_or([FLOATING; 4]);
                read_latches(graphics, target.read_plane)
            });
            address = address.wrapping_add(1);
        }
    }

    /// Writes a run of bytes from `start` on.
    #[inline]
    pub fn write(
        &mut self,
        state: &mut CardState,
        start: u32,
        data: impl Data,
        memory: &mut [Word],
    ) {
        let config = *self.config.get_or_insert_with(|| AccessConfig::new(state));
        let window = &config.window;
        let offset_mask = offset_mask_of(state, memory);
        let alu = Alu::new(&state.regs.graphics);
        // An EGA has no write mode 3.
        if state.is_ega() && alu.mode == WriteMode::Masked {
            return;
        }
        let graphics = &mut state.regs.graphics;
        let standard =
            config.features == WriteFeatures::default() && graphics.unusual_positions().is_none();
        let end = start.saturating_add(data.len()).min(window.base + window.len);
        let mut address = start.max(window.base);
        while address < end {
            let Some(first) = window.locate(address) else { return };
            let offset = first.offset as usize & offset_mask;
            // Paging can put the end of memory inside a block. A run must stop there, as the next
            // byte wraps around to offset 0.
            let near_end = offset + LINEAR_BLOCK as usize > memory.len();
            let block = if near_end { Paging::MAP_STEP } else { LINEAR_BLOCK };
            let mut stop = end.min((address | (block - 1)) + 1);
            // In chain 4 mode, four aligned bytes fill one word. Unaligned bytes at either end form
            // runs of their own.
            let by_words =
                standard && window.is_chained() && alu.passes_data() && stop - address >= 4;
            if by_words {
                stop = if address.is_multiple_of(4) { stop & !3 } else { (address | 3) + 1 };
            }
            let offset_of = window.relative_offsets(address);
            let last = offset_of(stop - 1);
            self.written.mark(offset as u32, (offset + last) as u32, window.map_mask);
            let words = memory.get_mut(offset..=offset + last).unwrap_or_default();
            let range = address - start..stop - start;
            let run = (address..stop).zip(data.bytes(range.clone()));
            if by_words && address.is_multiple_of(4) {
                write_words(window, words, data.words(range));
            } else if !standard {
                for (address, value) in run {
                    let Some(word) = words.get_mut(offset_of(address)) else { break };
                    // On the bus, a bulk write moves aligned 16-bit words.
                    let in_16_bit_write = (start..end).contains(&(address ^ 1));
                    write_with_features(graphics, &config, address, value, in_16_bit_write, word);
                }
            } else if window.mode == AddressMode::Flat && window.write_select == 0 {
                write_flat(window.map_mask, &alu, words, data.bytes(range));
            } else if alu.passes_data() {
                write_run(window, words, run, offset_of, broadcast);
            } else {
                write_run(window, words, run, offset_of, |value| alu.apply(value));
            }
            address = stop;
        }
    }
}

/// The loop for planar modes: one byte for each word. It skips the ALU where possible.
#[inline]
fn write_flat(map_mask: u8, alu: &Alu, words: &mut [Word], bytes: impl Iterator<Item = u8>) {
    let mask = plane_mask(map_mask);
    let run = words.iter_mut().zip(bytes);
    if !alu.passes_data() {
        run.for_each(|(word, value)| store(word, alu.apply(value), mask));
    } else if map_mask.is_power_of_two() {
        let plane = map_mask.trailing_zeros() as usize % 4;
        run.for_each(|(word, value)| {
            if let Some(byte) = word.get_mut(plane) {
                *byte = value;
            }
        });
    } else {
        run.for_each(|(word, value)| store(word, broadcast(value), mask));
    }
}

/// The loop for chain 4: four bytes for each word.
#[inline]
fn write_words(window: &Window, words: &mut [Word], data: impl Iterator<Item = Word>) {
    let mask = plane_mask(window.map_mask);
    let step = window.relative_offsets(0)(4);
    let mut at = 0;
    for data in data {
        let Some(word) = words.get_mut(at) else { return };
        store(word, u32::from_le_bytes(data), mask);
        at += step;
    }
}

/// The general loop: maps each address on its own.
#[inline]
fn write_run(
    window: &Window,
    words: &mut [Word],
    run: impl Iterator<Item = (u32, u8)>,
    offset_of: impl Fn(u32) -> usize,
    data: impl Fn(u8) -> u32,
) {
    for (address, value) in run {
        if let Some(word) = words.get_mut(offset_of(address)) {
            store(word, data(value), plane_mask(window.write_planes(address)));
        }
    }
}

/// Writes one byte using chip-specific features or an EGA's unusual graphics positions.
/// `in_16_bit_write` means that the byte is half of a 16-bit write.
fn write_with_features(
    graphics: &mut Graphics,
    config: &AccessConfig,
    address: u32,
    value: u8,
    in_16_bit_write: bool,
    word: &mut Word,
) {
    let AccessConfig { window, features, quirks } = config;
    if features.loses_odd_bytes && in_16_bit_write && address % 2 == 1 {
        return;
    }
    if features.read_modify_write
        && !(in_16_bit_write && quirks.contains(Quirk::ReadModifyWriteBytesOnly))
    {
        graphics.latches = *word;
    }
    let alu = Alu::new(graphics);
    // Each position selects the two data bits for one pair of planes. 82C435 datasheet: "Graphics A
    // Position Register".
    let value = match (alu.mode, graphics.unusual_positions()) {
        (WriteMode::Color, Some([a, b])) => value >> (2 * a) & 3 | (value >> (2 * b) & 3) << 2,
        _ => value,
    };
    let rotated = value.rotate_right(alu.rotate);
    let (data, enabled) = match features.expand_to {
        Some(color) => {
            // The first four of eight pixels take the high nibble, leftmost bit first.
            let group = if window.mode == AddressMode::Flat { address } else { address >> 2 };
            let high = (group % 2 == 0) != quirks.contains(Quirk::ExpansionLowNibbleFirst);
            let nibble = if high { rotated >> 4 } else { rotated };
            let in_order = quirks.contains(Quirk::ExpansionLowBitFirst);
            let lit = plane_mask(if in_order { nibble } else { nibble.reverse_bits() >> 4 });
            (blend(alu.latches, alu.without_rotation().apply(color), lit), window.map_mask)
        }
        None => (alu.apply(value), window.write_planes(address)),
    };
    let inverse = if quirks.contains(Quirk::WriteMaskProtects) { u8::MAX } else { 0 };
    let bits = match features.write_mask {
        None => u8::MAX,
        Some(MaskSource::Pattern(pattern)) => pattern ^ inverse,
        Some(MaskSource::BitMask) => graphics.bit_mask() ^ inverse,
        Some(MaskSource::Data) => rotated ^ inverse,
    };
    store(word, data, plane_mask(enabled) & broadcast(bits));
}
