//! Lists the memory sizes, quirks, wirings and revisions that each chip supports, and checks a new
//! card against those lists.

use super::{
    chips::model_of,
    power_on::REVISION_BITS,
    variant::{choices::Variant, look_alike::LookAlike, quirk::Quirk, wiring::Wiring},
};
use crate::Chip;
use core::fmt;

/// Why a card could not be created.
#[derive(Clone, Copy, Debug, PartialEq, Eq, thiserror::Error)]
#[cfg_attr(feature = "defmt", derive(defmt::Format))]
#[non_exhaustive]
pub enum Error {
    /// The chip cannot have this much memory.
    #[error("the {chip} takes {} of video memory, not {bytes} bytes", Joined(chip.memory_sizes(), " or "))]
    #[non_exhaustive]
    MemorySize {
        /// The chip.
        chip: Chip,
        /// The length of the memory that was offered.
        bytes: usize,
    },
    /// The quirk does not apply to this chip.
    #[error("the {chip} cannot have the quirk {quirk}")]
    #[non_exhaustive]
    Quirk {
        /// The chip.
        chip: Chip,
        /// The quirk.
        quirk: Quirk,
    },
    /// The chip has no version register, or the number does not fit in it.
    #[error("the {chip} has no revision {revision}: only a chip with XR00 has them, 0 to 15")]
    #[non_exhaustive]
    Revision {
        /// The chip.
        chip: Chip,
        /// The revision.
        revision: u8,
    },
    /// The look-alike imitates a different chip.
    #[error("the look-alike {look_alike} stands in for the {}, not the {chip}", look_alike.chip())]
    #[non_exhaustive]
    LookAlike {
        /// The chip.
        chip: Chip,
        /// The look-alike.
        look_alike: LookAlike,
    },
}

/// Formats items with a separator between them, without a heap.
pub(super) struct Joined<T: 'static>(pub &'static [T], pub &'static str);

impl<T: fmt::Display> fmt::Display for Joined<T> {
    fn fmt(&self, f: &mut fmt::Formatter<'_>) -> fmt::Result {
        let Self(items, separator) = *self;
        for (index, item) in items.iter().enumerate() {
            write!(f, "{}{item}", if index == 0 { "" } else { separator })?;
        }
        Ok(())
    }
}

/// Checks that the chip supports this variant and this many bytes of memory.
pub fn check(chip: Chip, variant: &Variant, bytes: usize) -> Result<(), Error> {
    if !chip.memory_sizes().iter().any(|size| size.bytes() as usize == bytes) {
        return Err(Error::MemorySize { chip, bytes });
    }
    if let Some(look_alike) = variant.look_alike.filter(|look_alike| look_alike.chip() != chip) {
        return Err(Error::LookAlike { chip, look_alike });
    }
    if let Some(quirk) = variant.quirks.iter().find(|quirk| !Quirk::of(chip).contains(quirk)) {
        return Err(Error::Quirk { chip, quirk });
    }
    let has_version = !Variant::revisions(chip).is_empty();
    match variant.revision {
        Some(revision) if !has_version || revision > REVISION_BITS => {
            Err(Error::Revision { chip, revision })
        }
        _ => Ok(()),
    }
}

impl Quirk {
    /// The quirks that this chip can have.
    pub fn of(chip: Chip) -> &'static [Self] {
        model_of(chip).quirks
    }
}

impl Wiring {
    /// The wirings that this chip's datasheet draws or describes.
    pub fn of(chip: Chip) -> &'static [Self] {
        model_of(chip).wirings
    }
}

impl Variant {
    /// The revisions of this chip that are worth testing besides the default one. The list is empty
    /// if the chip has no version register.
    pub fn revisions(chip: Chip) -> &'static [u8] {
        model_of(chip).other_revisions
    }
}
