//! Bytes that are read from one plane, changed, and written back to others.
//!
//! `*pixel |= bit` does that. But a read may also be there just to load the latches, and only the
//! values tell whether a write was made from it. So each case is counted for or against.

use crate::{
    bus::Address,
    regs::{
        gr::{self, Function, ReadMode, WriteMode},
        optional, sr,
    },
    strict::{
        finding::Stamp,
        inspector::{Inspector, Memory},
    },
};
use core::ops::Range;
use std::vec::Vec;

/// The longest read that is followed: more than a row of any planar mode.
const MAX_READ: u32 = 256;

/// A write that carried bits of one plane into others.
#[derive(Clone, Copy, Debug)]
pub(crate) struct CrossedWrite {
    pub stamp: Stamp,
    pub at: Address,
    pub read_plane: u8,
    pub map_mask: u8,
}

#[derive(Clone, Debug, Default)]
pub(crate) struct ReadBack {
    /// Where the latest read began, and what it gave. That is empty if it is not followed.
    start: u32,
    bytes: Vec<u8>,
    plane: u8,
    /// A bit for each plane that was read there, with no write between the reads.
    planes_read: u8,
    written_since: bool,
    first_crossed: Option<CrossedWrite>,
    /// The writes that look made from another plane's bytes, and those that cannot have been.
    crossed: u64,
    unrelated: u64,
}

impl ReadBack {
    /// The first write that spoilt other planes, if too few speak against it for chance.
    pub fn crossed_write(&self) -> Option<CrossedWrite> {
        self.first_crossed.filter(|_| self.crossed > 2 * self.unrelated)
    }

    pub(in crate::host::strict) fn read(
        &mut self,
        card: Inspector<'_, impl Memory>,
        run: &Range<Address>,
    ) {
        if self.written_since || self.start != run.start.0 {
            self.planes_read = 0;
        }
        (self.start, self.written_since) = (run.start.0, false);
        self.bytes.clear();
        let (addressing, len) = (card.register::<sr::MemoryMode>(), run.end.0 - run.start.0);
        let gives_a_plane = addressing.sequential()
            && !addressing.chain4()
            && card.register::<gr::GraphicsMode>().read_mode() == ReadMode::Plane;
        if gives_a_plane
            && len <= MAX_READ
            && let Some(place) = card.locate(run.start)
        {
            self.plane = place.read_plane;
            self.planes_read |= 1 << place.read_plane;
            let words = words_from(card, place.offset).iter().take(len as usize);
            self.bytes.extend(words.filter_map(|word| word.get(usize::from(place.read_plane))));
        }
    }

    pub(super) fn write(
        &mut self,
        card: Inspector<'_, impl Memory>,
        run: &Range<Address>,
        byte: impl Fn(Address) -> u8,
        now: Stamp,
    ) {
        self.written_since = true;
        let from_start = |at: Address| at.0.wrapping_sub(self.start) as usize;
        let Some(read) = self.bytes.get(from_start(run.start)..from_start(run.end)) else { return };
        let map_mask = card.register::<sr::MapMask>().planes().get();
        let others = map_mask & planes_that_store_data(card) & !self.planes_read;
        // With a byte for each pixel, one plane's byte is often computed from its neighbour's.
        let from_neighbor =
            card.register::<gr::GraphicsMode>().shift_256() && map_mask.count_ones() == 1;
        if others == 0 || from_neighbor {
            return;
        }
        let Some(place) = card.locate(run.start) else { return };
        let mut change =
            Change { mask: card.register::<gr::BitMask>().mask(), ..Change::default() };
        for ((read, held), at) in read.iter().zip(words_from(card, place.offset)).zip(run.start.0..)
        {
            let held = (0..).zip(held).filter(|(plane, _)| others >> plane & 1 != 0);
            change.add(*read, byte(Address(at)), held.map(|(_, byte)| *byte));
        }
        if change.set != 0 && change.cleared != 0 {
            self.unrelated += 1;
        } else if change.is_or_or_and() && change.spoils {
            self.crossed += 1;
            let write =
                CrossedWrite { stamp: now, at: run.start, read_plane: self.plane, map_mask };
            self.first_crossed.get_or_insert(write);
        }
    }
}

fn words_from<'a>(card: Inspector<'a, impl Memory>, offset: u32) -> &'a [[u8; 4]] {
    card.0.memory().as_chunks().0.get(offset as usize..).unwrap_or_default()
}

/// A bit for each plane that would take the processor's byte as it is.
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
struct Change {
    mask: u8,
    /// How many bits went to 1, and to 0.
    set: u32,
    cleared: u32,
    /// Whether any bit stayed 1, and any stayed 0.
    kept_ones: bool,
    kept_zeros: bool,
    /// A bit that stayed as it was read changes another plane.
    spoils: bool,
}

impl Change {
    /// `held` is what the other planes hold at that address.
    fn add(&mut self, read: u8, written: u8, mut held: impl Iterator<Item = u8>) {
        let kept = !(read ^ written) & self.mask;
        self.set += (written & !read & self.mask).count_ones();
        self.cleared += (read & !written & self.mask).count_ones();
        self.kept_ones |= kept & read != 0;
        self.kept_zeros |= kept & !read != 0;
        self.spoils |= held.any(|held| (held ^ written) & kept != 0);
    }

    /// Any byte is 00h with some bits set, and FFh is any byte with some set. So it takes a single
    /// pixel, or a pattern that shows through.
    fn is_or_or_and(&self) -> bool {
        match (self.set, self.cleared) {
            (0, 0) => false,
            (1, 0) => self.kept_zeros,
            (0, 1) => self.kept_ones,
            _ => self.kept_ones && self.kept_zeros,
        }
    }
}
