//! Detects drawing in a graphics mode while SR02 still holds the map mask of text, because the
//! program's mode set forgot to write it.

use crate::{
    regs::{Register, sr},
    strict::{Access, Inspector, Memory, PortEvent},
};

/// The map mask of text modes, and of the CGA's 4-colour modes.
pub(crate) const TEXT_PLANES: u8 = 0b0011;

#[derive(Clone, Copy, Debug, Default, PartialEq, Eq)]
enum MaskSource {
    /// The program chose it.
    #[default]
    Chosen,
    /// It is left over from text, and has not been accessed since the mode set.
    Inherited,
    /// It is left over from text and was read, so writing that value again only restores it.
    Saved,
}

#[derive(Clone, Copy, Debug, Default)]
pub(crate) struct StaleMapMask {
    source: MaskSource,
    /// The first write to memory under the leftover mask.
    pub first_write: Option<Access>,
}

impl StaleMapMask {
    pub(super) fn at_mode_set(card: Inspector<'_, impl Memory>) -> Self {
        let source =
            if card.map_mask() == TEXT_PLANES { MaskSource::Inherited } else { MaskSource::Chosen };
        Self { source, first_write: None }
    }

    pub(super) fn note_port(&mut self, event: &PortEvent) {
        if self.source != MaskSource::Inherited {
            return;
        }
        if event.reads(sr::MapMask::LOCATION) {
            self.source = MaskSource::Saved;
        } else if matches!(event.change(), Some((sr::MapMask::LOCATION, ..))) {
            self.source = MaskSource::Chosen;
        }
    }

    /// Records a write to memory in a graphics mode.
    pub(super) fn note_write(&mut self, card: Inspector<'_, impl Memory>, now: Access) {
        if self.source != MaskSource::Chosen && card.map_mask() == TEXT_PLANES {
            self.first_write.get_or_insert(now);
        }
    }
}
