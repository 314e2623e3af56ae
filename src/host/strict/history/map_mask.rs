//! Drawing under the map mask of text, which a mode set failed to replace.

use crate::{
    regs::{Register, sr},
    strict::{
        finding::Stamp,
        inspector::{Inspector, Memory},
        route::Event,
    },
};

/// The map mask of text modes, and of the CGA's four colours.
pub(crate) const TEXT_PLANES: u8 = 0b0011;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum Mask {
    /// The program chose it.
    #[default]
    Chosen,
    /// It is text's, and has not been touched since the mode set.
    Inherited,
    /// It was read while it was inherited, so a write of that value only puts it back.
    Saved,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StaleMapMask {
    mask: Mask,
    /// The first write of graphics under that mask.
    pub first_write: Option<Stamp>,
}

impl StaleMapMask {
    pub(super) fn at_mode_set(card: Inspector<'_, impl Memory>) -> Self {
        let mask = if has_text_planes(card) { Mask::Inherited } else { Mask::Chosen };
        Self { mask, first_write: None }
    }

    pub(super) fn port(&mut self, event: &Event) {
        if self.mask != Mask::Inherited {
            return;
        }
        if event.reads(sr::MapMask::LOCATION) {
            self.mask = Mask::Saved;
        } else if matches!(event.change(), Some((sr::MapMask::LOCATION, ..))) {
            self.mask = Mask::Chosen;
        }
    }

    /// Looks at a write to memory in a graphics mode.
    pub(super) fn write(&mut self, card: Inspector<'_, impl Memory>, now: Stamp) {
        if self.mask != Mask::Chosen && has_text_planes(card) {
            self.first_write.get_or_insert(now);
        }
    }
}

fn has_text_planes(card: Inspector<'_, impl Memory>) -> bool {
    card.register::<sr::MapMask>().planes().get() == TEXT_PLANES
}
