//! Detects bytes that are read from one plane, changed, and written back to other planes, as
//! `*pixel |= bit` does in a 16-colour mode.
//!
//! A read before a write may also be there only to load the latches. Only the values show whether
//! the write was computed from the read, so each write is counted as evidence for or against.

use crate::{
    bus::Address,
    regs::{
        gr::{self, Function, ReadMode, WriteMode},
        optional, sr,
    },
    strict::{Access, Inspector, Memory},
};
use core::ops::Range;
use std::vec::Vec;

/// The longest read that is tracked: more than a row of any planar mode.
const MAX_READ: u32 = 256;

/// A write that copied bits of one plane into others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CrossPlaneWrite {
    pub access: Access,
    pub at: Address,
    pub read_plane: u8,
    pub map_mask: u8,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ReadBack {
    /// The address, data and plane of the latest read. `bytes` is empty if the read is not tracked.
    start: u32,
    bytes: Vec<u8>,
    plane: u8,
    /// A bit for each plane that was read at `start`, with no write between the reads.
    planes_read: u8,
    /// There has been a write since the latest read.
    written_since: bool,
    first_suspect: Option<CrossPlaneWrite>,
    /// How many writes look computed from another plane's bytes, and how many cannot have been.
    suspect: u64,
    unrelated: u64,
}

impl ReadBack {
    /// The first write that corrupted other planes, if the evidence is too strong to be chance.
    pub fn cross_plane_write(&self) -> Option<CrossPlaneWrite> {
        self.first_suspect.filter(|_| self.suspect > 2 * self.unrelated)
    }

    pub(in crate::host::strict) fn note_read(
        &mut self,
        card: Inspector<'_, impl Memory>,
        range: &Range<Address>,
    ) {
        if self.written_since || self.start != range.start.0 {
            self.planes_read = 0;
        }
        self.start = range.start.0;
        self.written_since = false;
        self.bytes.clear();
        let addressing: sr::MemoryMode = card.register();
        let len = range.end.0 - range.start.0;
        let reads_one_plane = addressing.sequential()
            && !addressing.chain4()
            && card.register::<gr::GraphicsMode>().read_mode() == ReadMode::Plane;
        if reads_one_plane
            && len <= MAX_READ
            && let Some(place) = card.locate(range.start)
        {
            self.plane = place.read_plane;
            self.planes_read |= 1 << place.read_plane;
            let memory = memory_from(card, place.offset).iter().take(len as usize);
            self.bytes
                .extend(memory.filter_map(|planes| planes.get(usize::from(place.read_plane))));
        }
    }

    pub(super) fn note_write(
        &mut self,
        card: Inspector<'_, impl Memory>,
        range: &Range<Address>,
        byte: impl Fn(Address) -> u8,
        now: Access,
    ) {
        self.written_since = true;
        let from_start = |at: Address| at.0.wrapping_sub(self.start) as usize;
        let Some(read) = self.bytes.get(from_start(range.start)..from_start(range.end)) else {
            return;
        };
        let map_mask = card.map_mask();
        let others = map_mask & planes_that_store_data(card) & !self.planes_read;
        // In unchained 256-colour modes, a pixel is often computed from its neighbour in another
        // plane.
        let from_neighbor =
            card.register::<gr::GraphicsMode>().shift_256() && map_mask.count_ones() == 1;
        if others == 0 || from_neighbor {
            return;
        }
        let Some(place) = card.locate(range.start) else { return };
        let mut change =
            BitChanges { mask: card.register::<gr::BitMask>().mask(), ..BitChanges::default() };
        for ((read, stored), at) in
            read.iter().zip(memory_from(card, place.offset)).zip(range.start.0..)
        {
            let stored = (0..).zip(stored).filter(|(plane, _)| others >> plane & 1 != 0);
            change.add(*read, byte(Address(at)), stored.map(|(_, byte)| *byte));
        }
        if change.set != 0 && change.cleared != 0 {
            self.unrelated += 1;
        } else if change.is_or_or_and() && change.corrupts {
            self.suspect += 1;
            let write =
                CrossPlaneWrite { access: now, at: range.start, read_plane: self.plane, map_mask };
            self.first_suspect.get_or_insert(write);
        }
    }
}

fn memory_from<'a>(card: Inspector<'a, impl Memory>, offset: u32) -> &'a [[u8; 4]] {
    card.planes_by_offset().get(offset as usize..).unwrap_or_default()
}

/// A bit for each plane that would store the processor's byte unchanged.
fn planes_that_store_data(card: Inspector<'_, impl Memory>) -> u8 {
    let rotate: gr::DataRotate = card.register();
    let is_plain = card.register::<gr::GraphicsMode>().write_mode() == WriteMode::Data
        && rotate.function() == Function::Replace
        && rotate.count().get() == 0
        && !card.if_present().is_some_and(optional::WriteBitMaskControl::enabled);
    if is_plain { !card.register::<gr::EnableSetReset>().planes().get() } else { 0 }
}

/// How the bytes of a write differ from those that were read, within the bit mask.
#[derive(Default)]
struct BitChanges {
    mask: u8,
    /// How many bits went to 1, and to 0.
    set: u32,
    cleared: u32,
    /// Whether any bit stayed 1, and whether any stayed 0.
    kept_ones: bool,
    kept_zeros: bool,
    /// A bit that the program left as it was read overwrites a different bit in another plane.
    corrupts: bool,
}

impl BitChanges {
    /// Adds one byte of the write. `stored` is what the other planes hold at its address.
    fn add(&mut self, read: u8, written: u8, mut stored: impl Iterator<Item = u8>) {
        let kept = !(read ^ written) & self.mask;
        self.set += (written & !read & self.mask).count_ones();
        self.cleared += (read & !written & self.mask).count_ones();
        self.kept_ones |= kept & read != 0;
        self.kept_zeros |= kept & !read != 0;
        self.corrupts |= stored.any(|stored| (stored ^ written) & kept != 0);
    }

    /// Whether the write looks like the read with bits ORed in or ANDed out. Any byte can be
    /// explained as an OR into 00h or an AND of FFh. So this requires that only one pixel changed,
    /// or that both ones and zeros of the old pattern survive.
    fn is_or_or_and(&self) -> bool {
        match (self.set, self.cleared) {
            (0, 0) => false,
            (1, 0) => self.kept_zeros,
            (0, 1) => self.kept_ones,
            _ => self.kept_ones && self.kept_zeros,
        }
    }
}
