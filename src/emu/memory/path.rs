//! Reads and writes of video memory.

use super::{
    alu::{Alu, WriteMode, read_latches},
    data::Data,
    planes::{FLOATING, blend, each, planes, store},
    window::{Order, RUN, Window},
    written::Written,
};
use crate::emu::{
    blocks::graphics::{Graphics, Word},
    chips::{
        model::MemoryDesign,
        requests::{DrawingAids, MaskSource},
    },
    circuit::Circuit,
    variant::quirk::{Quirk, Quirks},
};

#[derive(Clone, Default)]
pub struct MemoryPath {
    /// What the registers ask for, until one of them changes.
    route: Option<Route>,
    pub written: Written,
}

#[derive(Clone, Copy)]
struct Route {
    window: Window,
    aids: DrawingAids,
    quirks: Quirks,
}

impl Route {
    fn new(circuit: &Circuit) -> Self {
        Self {
            window: Window::new(circuit),
            aids: circuit.logic().drawing_aids(&circuit.regs),
            quirks: circuit.variant.quirks,
        }
    }
}

/// The address lines that reach the memory.
#[inline]
fn address_lines(circuit: &Circuit, memory: &[Word]) -> usize {
    match circuit.model.memory {
        MemoryDesign::Aliased => memory.len().wrapping_sub(1),
        MemoryDesign::Banked => usize::MAX,
    }
}

impl MemoryPath {
    /// This must follow any change to the registers that the mapping may depend on.
    #[inline]
    pub fn reroute(&mut self) {
        self.route = None;
    }

    /// Reads a run of bytes from `start` on.
    pub fn read(&mut self, circuit: &mut Circuit, start: u32, bytes: &mut [u8], memory: &[Word]) {
        let window = &self.route.get_or_insert_with(|| Route::new(circuit)).window;
        let (lines, graphics) = (address_lines(circuit, memory), &mut circuit.regs.graphics);
        let mut address = start;
        for byte in bytes {
            *byte = window.locate(address).map_or(FLOATING, |target| {
                let word = memory.get(target.offset as usize & lines);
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
        circuit: &mut Circuit,
        start: u32,
        data: impl Data,
        memory: &mut [Word],
    ) {
        let route = *self.route.get_or_insert_with(|| Route::new(circuit));
        let (window, lines) = (&route.window, address_lines(circuit, memory));
        let alu = Alu::new(&circuit.regs.graphics);
        if circuit.is_ega() && alu.mode == WriteMode::Masked {
            return;
        }
        let graphics = &mut circuit.regs.graphics;
        let plain = route.aids == DrawingAids::default() && graphics.odd_positions().is_none();
        let end = start.saturating_add(data.len()).min(window.base + window.len);
        let mut address = start.max(window.base);
        while address < end {
            let Some(first) = window.locate(address) else { return };
            let mut stop = end.min((address | (RUN - 1)) + 1);
            // With chain 4, four aligned bytes are one word. The rest go on their own.
            let by_words = plain && window.is_chained() && alu.passes_data() && stop - address >= 4;
            if by_words {
                stop = if address % 4 == 0 { stop & !3 } else { (address | 3) + 1 };
            }
            let offset = first.offset as usize & lines;
            let place = window.places(address);
            let last = place(stop - 1);
            self.written.mark(offset as u32, (offset + last) as u32, window.map_mask);
            let words = memory.get_mut(offset..=offset + last).unwrap_or_default();
            let places = address - start..stop - start;
            let run = (address..stop).zip(data.bytes(places.clone()));
            if by_words && address % 4 == 0 {
                write_words(window, words, data.words(places));
            } else if !plain {
                for (address, value) in run {
                    let Some(word) = words.get_mut(place(address)) else { break };
                    // A run goes an aligned word at a time.
                    let wide = (start..end).contains(&(address ^ 1));
                    write_aided(graphics, &route, address, value, wide, word);
                }
            } else if window.order == Order::Flat && window.write_select == 0 {
                write_flat(window.map_mask, &alu, words, data.bytes(places));
            } else if alu.passes_data() {
                write_run(window, words, run, place, each);
            } else {
                write_run(window, words, run, place, |value| alu.apply(value));
            }
            address = stop;
        }
    }
}

/// Writes a byte to each word, with no ALU where the planes get it as it is.
#[inline(always)]
fn write_flat(map_mask: u8, alu: &Alu, words: &mut [Word], bytes: impl Iterator<Item = u8>) {
    let (mask, run) = (planes(map_mask), words.iter_mut().zip(bytes));
    if !alu.passes_data() {
        run.for_each(|(word, value)| store(word, alu.apply(value), mask));
    } else if map_mask.is_power_of_two() {
        let plane = map_mask.trailing_zeros() as usize % 4;
        run.for_each(|(word, value)| {
            word.get_mut(plane).into_iter().for_each(|byte| *byte = value)
        });
    } else {
        run.for_each(|(word, value)| store(word, each(value), mask));
    }
}

/// Writes four bytes to each word that chain 4 reaches.
#[inline(always)]
fn write_words(window: &Window, words: &mut [Word], data: impl Iterator<Item = Word>) {
    let (mask, step) = (planes(window.map_mask), window.places(0)(4));
    let mut at = 0;
    for data in data {
        let Some(word) = words.get_mut(at) else { return };
        store(word, u32::from_le_bytes(data), mask);
        at += step;
    }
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
    for (address, value) in run {
        if let Some(word) = words.get_mut(place(address)) {
            store(word, data(value), planes(window.write_planes(address)));
        }
    }
}

/// A write that takes more than the standard path. It is `wide` if it is half of a 16-bit one.
fn write_aided(
    graphics: &mut Graphics,
    route: &Route,
    address: u32,
    value: u8,
    wide: bool,
    word: &mut Word,
) {
    let Route { window, aids, quirks } = route;
    if aids.loses_odd_bytes && wide && address % 2 == 1 {
        return;
    }
    if aids.read_modify_write && !(wide && quirks.contains(Quirk::ReadModifyWriteBytesOnly)) {
        graphics.latches = *word;
    }
    let alu = Alu::new(graphics);
    // 82C435, "Graphics A Position Register": it says which two bits each half takes.
    let value = match (alu.mode, graphics.odd_positions()) {
        (WriteMode::Color, Some([a, b])) => value >> (2 * a) & 3 | (value >> (2 * b) & 3) << 2,
        _ => value,
    };
    let rotated = value.rotate_right(alu.rotate);
    let (data, enabled) = match aids.expand_to {
        Some(color) => {
            // The first four of eight pixels take the high nibble, leftmost bit first.
            let group = if window.order == Order::Flat { address } else { address >> 2 };
            let high = (group % 2 == 0) != quirks.contains(Quirk::ExpansionLowNibbleFirst);
            let nibble = if high { rotated >> 4 } else { rotated };
            let in_order = quirks.contains(Quirk::ExpansionLowBitFirst);
            let lit = planes(if in_order { nibble } else { nibble.reverse_bits() >> 4 });
            (blend(alu.latches, alu.without_rotation().apply(color), lit), window.map_mask)
        }
        None => (alu.apply(value), window.write_planes(address)),
    };
    let inverse = if quirks.contains(Quirk::WriteMaskProtects) { u8::MAX } else { 0 };
    let bits = match aids.write_mask {
        None => u8::MAX,
        Some(MaskSource::Pattern(pattern)) => pattern ^ inverse,
        Some(MaskSource::BitMask) => graphics.bit_mask() ^ inverse,
        Some(MaskSource::Data) => rotated ^ inverse,
    };
    store(word, data, planes(enabled) & each(bits));
}
