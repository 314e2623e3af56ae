//! The cells of text that have been written since the screen last moved or changed its size.

use crate::{
    bus::Address,
    regs::{Location, Register, cr, sr},
    strict::inspector::{Inspector, Memory},
};
use core::ops::Range;
use std::vec::Vec;

#[derive(Clone, Debug, Default)]
pub(crate) struct TextWrites {
    /// A bit for each value of the CRT controller's address counter, up to the last that is set.
    cells: Vec<u64>,
}

impl TextWrites {
    /// Whether the cell at this value of the address counter has been written.
    pub fn contains(&self, cell: usize) -> bool {
        self.cells.get(cell / 64).is_some_and(|bits| bits >> (cell % 64) & 1 != 0)
    }

    pub(super) fn register_changed(&mut self, location: Location) {
        match location {
            cr::CursorStart::LOCATION
            | cr::CursorEnd::LOCATION
            | cr::CursorLocationHigh::LOCATION
            | cr::CursorLocationLow::LOCATION
            | cr::VerticalSyncEnd::LOCATION => {}
            Location::Crtc(_) => self.cells.clear(),
            _ => {}
        }
    }

    /// Looks at a write to memory in a text mode.
    pub(super) fn write(&mut self, card: Inspector<'_, impl Memory>, run: &Range<Address>) {
        if card.register::<sr::MemoryMode>().sequential() {
            return;
        }
        let Some(place) = card.locate(run.start) else { return };
        let first = place.offset as usize / 2;
        let end = first + (run.end.0.div_ceil(2) - run.start.0 / 2) as usize;
        self.cells.resize(self.cells.len().max(end.div_ceil(64)), 0);
        for cell in first..end {
            if let Some(bits) = self.cells.get_mut(cell / 64) {
                *bits |= 1 << (cell % 64);
            }
        }
    }
}
