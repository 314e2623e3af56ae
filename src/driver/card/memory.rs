//! Plain access to the planes, whatever the mode.

use super::Driver;
use crate::{
    chip::Paging,
    regs::Location::{self, Extension, Graphics, Sequencer},
};

/// The registers that stand between the processor and the planes: the bits of each that stay,
/// and those that are set.
const PLAIN: [(Location, u8, u8); 15] = [
    (Sequencer(0x00), 0, 0x03),         // running
    (Location::MiscOutput, 0xFF, 0x02), // memory enabled
    (Extension(0x02), !0x02, 0),        // no colour expansion
    (Extension(0x04), !0x04, 0),        // no quad mode
    (Extension(0x0B), 0, 0),            // no paging
    (Extension(0x10), 0, 0),
    (Extension(0x23), 0, 0),       // no write bit mask
    (Sequencer(0x02), 0, 0x0F),    // all planes
    (Sequencer(0x04), 0x01, 0x06), // no odd/even, no chain-4
    (Graphics(0x01), 0, 0),        // no set/reset
    (Graphics(0x03), 0, 0),        // no rotation, no ALU
    (Graphics(0x04), 0xFF, 0),
    (Graphics(0x05), 0x60, 0),    // write mode 0, read mode 0
    (Graphics(0x06), 0x01, 0x04), // 64 KB at A0000h
    (Graphics(0x08), 0, 0xFF),    // all bits
];

/// The start and the length of each 64 KB window in so many bytes of a plane.
pub(super) fn windows(bytes: u32) -> impl Iterator<Item = (u32, u32)> {
    let starts = (0..bytes.div_ceil(0x1_0000)).map(|window| window << 16);
    starts.map(move |start| (start, (bytes - start).min(0x1_0000)))
}

impl Driver<'_> {
    /// Runs `work` with the planes at A0000h, byte for byte and all four written at once. It may
    /// choose planes and windows. Then puts every register back.
    pub(super) fn with_planes<T>(&mut self, work: impl FnOnce(&mut Self) -> T) -> T {
        let before = self.enter_planes();
        let result = work(self);
        self.leave_planes(&before);
        result
    }

    #[inline(never)]
    fn enter_planes(&mut self) -> [u8; PLAIN.len()] {
        let mut before = [0; PLAIN.len()];
        for (&(location, kept, set), before) in PLAIN.iter().zip(&mut before) {
            *before = self.state.slot(location).map_or(0, |slot| *slot);
            self.write_if_changed_at(location, *before & kept | set);
        }
        before
    }

    #[inline(never)]
    fn leave_planes(&mut self, before: &[u8; PLAIN.len()]) {
        for ((location, ..), before) in PLAIN.iter().zip(before).rev() {
            self.write_if_changed_at(*location, *before);
        }
    }

    /// Within [`with_planes`](Self::with_planes), shows the 64 KB of each plane from this offset.
    pub(super) fn select_window(&mut self, offset: u32) {
        if self.chip().paging() == Paging::Sliding {
            self.slide_plane_window(offset);
        }
    }
}
