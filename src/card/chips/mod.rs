//! What differs from chip to chip, behind a table of functions.
//!
//! A constructor picks the table, so a kernel that names its chip links only that chip's code.

pub(super) mod ega;
pub(super) mod extended;
mod vga;

use super::{Driver, Error};
use crate::{
    Chip,
    mode::{self, Mode, clock::Choice},
};

#[derive(Debug)]
pub(super) struct Hooks {
    /// Checks that the chip is there, and reads its registers into the copy.
    pub attach: fn(&mut Driver<'_>) -> Result<(), Error>,
    /// Reads the registers into the copy, as far as they can be read.
    pub load: fn(&mut Driver<'_>),
    /// Refuses a mode for reasons that only this chip has.
    pub check: fn(&super::State, &Mode) -> Result<(), mode::Error>,
    /// From any state, makes the standard registers reachable and writable.
    pub unlock: fn(&mut Driver<'_>),
    /// Sets the chip's own registers for a mode, while the sequencer is in reset.
    pub extend: fn(&mut Driver<'_>, &Mode, Choice),
    /// Makes the mode's colours.
    pub colors: fn(&mut Driver<'_>, mode::Palette, mode::Levels),
    /// The modes to try, in order, when any text mode will do.
    pub text_modes: &'static [Mode],
}

impl Hooks {
    #[inline(always)]
    pub(super) fn of(chip: Chip) -> &'static Self {
        match chip {
            Chip::Vga => &vga::HOOKS,
            Chip::C451 | Chip::C453 | Chip::C457 => &extended::HOOKS,
            Chip::Ega | Chip::C435 => &ega::HOOKS,
        }
    }
}
