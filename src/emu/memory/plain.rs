//! Decides whether the memory window behaves as plain RAM. It asks the same address mapping and ALU
//! that carry out real accesses.

use super::{
    alu::{Alu, read_latches},
    window::{AddressMode, LINEAR_BLOCK, Window},
};
use crate::{
    bus::Address,
    emu::{blocks::graphics::Word, chips::overrides::WriteFeatures, state::CardState},
};
use core::ops::Range;

/// The number of blocks in the largest window, which has 128 KiB.
const MAX_BLOCKS: usize = 32;
/// Within a block, the mapping repeats after this many addresses.
const GROUP: usize = 4;
const PLANES: usize = size_of::<Word>();

/// The mapping of a window that behaves as plain RAM: each address has a byte of video memory to
/// itself, which a write stores and a read returns unchanged. See
/// [`Emulator::plain_window`](crate::emu::Emulator::plain_window).
#[derive(Clone, Copy, Debug, PartialEq, Eq)]
pub struct PlainWindow {
    base: u32,
    len: u32,
    /// The plane offset of each block's first address.
    blocks: [u32; MAX_BLOCKS],
    /// Where the bytes of a group are in video memory, from the start of the group's first word.
    group: [usize; GROUP],
    /// The bytes of video memory from one group to the next.
    stride: usize,
}

impl PlainWindow {
    /// The window is copied in blocks of this many bytes.
    pub const BLOCK_LEN: usize = LINEAR_BLOCK as usize;

    /// The addresses of the window.
    pub fn range(&self) -> Range<Address> {
        Address(self.base)..Address(self.base + self.len)
    }

    pub(in crate::emu) fn new(state: &CardState, memory: &[Word]) -> Option<Self> {
        let window = Window::new(state);
        if window.mode == AddressMode::Flat || !passes_data(state) {
            return None;
        }
        let offset_of = window.relative_offsets(window.base);
        let mut graphics = state.regs.graphics.clone();
        // With each latch holding its own number, a read returns the plane that it came from.
        graphics.latches = [0, 1, 2, 3];
        let mut group = [0; GROUP];
        for (byte, address) in group.iter_mut().zip(window.base..) {
            let target = window.locate(address)?;
            let plane = target.read_plane;
            if target.write_planes != 1 << plane || read_latches(&graphics, plane) != plane {
                return None;
            }
            *byte = PLANES * offset_of(address) + usize::from(plane);
        }
        let mut blocks = [0; MAX_BLOCKS];
        let starts = (window.base..window.base + window.len).step_by(Self::BLOCK_LEN);
        let used = blocks.get_mut(..starts.len())?;
        for (offset, address) in used.iter_mut().zip(starts) {
            *offset = window.locate(address)?.offset;
        }

        // A block uses every `step`th word of `span` words.
        let span = offset_of(window.base + LINEAR_BLOCK - 1) + 1;
        let step =
            (1..=GROUP as u32).map(|by| offset_of(window.base + by)).find(|&step| step > 0)?;
        let share_words = |a: u32, b: u32| {
            let distance = a.abs_diff(b) as usize;
            distance < span && distance.is_multiple_of(step)
        };
        let is_installed = used.iter().all(|&offset| offset as usize + span <= memory.len());
        let is_aliased = any_pair(&group, |a, b| a == b) || any_pair(used, share_words);
        let stride = PLANES * offset_of(window.base + GROUP as u32);
        let plain = Self { base: window.base, len: window.len, blocks, group, stride };
        (is_installed && !is_aliased).then_some(plain)
    }

    /// The plane offsets that the block at `at` spans.
    pub(in crate::emu) fn offsets(&self, at: Address) -> Option<Range<usize>> {
        let at = at.0.checked_sub(self.base).filter(|&at| at < self.len)?;
        let first = *self.blocks.get(at as usize / Self::BLOCK_LEN)? as usize;
        let last_group = (Self::BLOCK_LEN / GROUP - 1) * self.stride;
        Some(first..first + (last_group + self.group.iter().max()?) / PLANES + 1)
    }

    /// Copies a block out of `memory`, the bytes at its [`offsets`](Self::offsets).
    pub(in crate::emu) fn read(&self, memory: &[u8], block: &mut [u8; Self::BLOCK_LEN]) {
        if self.is_contiguous() {
            return block.iter_mut().zip(memory).for_each(|(byte, stored)| *byte = *stored);
        }
        for (bytes, words) in block.chunks_mut(GROUP).zip(memory.chunks(self.stride)) {
            for (byte, at) in bytes.iter_mut().zip(self.group) {
                *byte = words.get(at).copied().unwrap_or_default();
            }
        }
    }

    /// Copies a block into `memory`, the bytes at its [`offsets`](Self::offsets).
    pub(in crate::emu) fn write(&self, memory: &mut [u8], block: &[u8; Self::BLOCK_LEN]) {
        if self.is_contiguous() {
            return memory.iter_mut().zip(block).for_each(|(stored, byte)| *stored = *byte);
        }
        for (bytes, words) in block.chunks(GROUP).zip(memory.chunks_mut(self.stride)) {
            for (byte, at) in bytes.iter().zip(self.group) {
                if let Some(stored) = words.get_mut(at) {
                    *stored = *byte;
                }
            }
        }
    }

    /// Whether consecutive addresses are consecutive bytes of video memory, as in the banked modes.
    fn is_contiguous(&self) -> bool {
        (self.group, self.stride) == ([0, 1, 2, 3], GROUP)
    }
}

/// Whether data passes between the bus and the planes unchanged, in both directions.
fn passes_data(state: &CardState) -> bool {
    let graphics = &state.regs.graphics;
    Alu::new(graphics).passes_data()
        && !graphics.read_compare()
        && graphics.unusual_positions().is_none()
        && state.logic().write_features(&state.regs) == WriteFeatures::default()
}

fn any_pair<T: Copy>(mut items: &[T], holds: impl Fn(T, T) -> bool) -> bool {
    while let [first, rest @ ..] = items {
        if rest.iter().any(|other| holds(*first, *other)) {
            return true;
        }
        items = rest;
    }
    false
}
