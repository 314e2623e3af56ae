//! Direct access to the four memory planes in any mode, for fonts, clearing, save and restore.

use super::Driver;
use crate::{
    chip::Paging,
    regs::{
        Bits,
        Location::{self, Extension, Graphics, Sequencer},
        gr, sr,
    },
};

/// The size of the memory window at A0000h.
pub(super) const WINDOW_BYTES: u32 = 0x1_0000;

/// The settings for direct access, as (register, bits to keep, bits to set).
const DIRECT_ACCESS: [(Location, u8, u8); 15] = [
    (Sequencer(0x00), 0, 0x03),         // running
    (Location::MiscOutput, 0xFF, 0x02), // memory enabled
    (Extension(0x02), !0x02, 0),        // no colour expansion
    (Extension(0x04), !0x04, 0),        // no quad mode
    (Extension(0x0B), 0, 0),            // no paging
    (Extension(0x10), 0, 0),            // window at offset 0
    (Extension(0x23), 0, 0),            // no write bit mask
    (Sequencer(0x02), 0, 0x0F),         // all planes
    (Sequencer(0x04), 0x01, 0x06),      // no odd/even, no chain-4
    (Graphics(0x01), 0, 0),             // no set/reset
    (Graphics(0x03), 0, 0),             // no rotation, no ALU
    (Graphics(0x04), 0xFF, 0),          // read plane: only saved and restored
    (Graphics(0x05), 0x60, 0),          // write mode 0, read mode 0
    (Graphics(0x06), 0x01, 0x04),       // 64 KB at A0000h
    (Graphics(0x08), 0, 0xFF),          // all bits
];

/// Splits the first `bytes` of a plane into windows, as (start, length).
pub(super) fn windows(bytes: u32) -> impl Iterator<Item = (u32, u32)> {
    let starts = (0..bytes.div_ceil(WINDOW_BYTES)).map(|window| window * WINDOW_BYTES);
    starts.map(move |start| (start, (bytes - start).min(WINDOW_BYTES)))
}

impl Driver<'_> {
    /// Runs `work` with the planes mapped byte for byte at A0000h, and all four enabled for
    /// writing. `work` may select other planes and windows. Every register is restored afterwards.
    pub(super) fn with_planes<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.enter_planes();
        let result = work(self);
        self.leave_planes(&before);
        result
    }

    #[inline(never)]
    fn enter_planes(&mut self) -> [u8; DIRECT_ACCESS.len()] {
        let mut before = [0; DIRECT_ACCESS.len()];
        for (&(location, kept, set), before) in DIRECT_ACCESS.iter().zip(&mut before) {
            *before = self.state.cached_mut(location).map_or(0, |slot| *slot);
            self.write_if_changed_at(location, *before & kept | set);
        }
        before
    }

    #[inline(never)]
    fn leave_planes(&mut self, before: &[u8; DIRECT_ACCESS.len()]) {
        for ((location, ..), before) in DIRECT_ACCESS.iter().zip(before).rev() {
            self.write_if_changed_at(*location, *before);
        }
    }

    pub(super) fn select_read_plane(&mut self, plane: u8) {
        self.write_if_changed(gr::ReadMapSelect::default().with_plane(Bits::low(plane)));
    }

    pub(super) fn select_write_plane(&mut self, plane: u8) {
        self.write_if_changed(sr::MapMask::from_bits(1 << plane));
    }

    /// Moves the window to this offset in each plane. Call it inside `with_planes`.
    pub(super) fn select_window(&mut self, offset: u32) {
        if self.chip().paging() == Paging::Sliding {
            self.slide_plane_window(offset);
        }
    }
}
