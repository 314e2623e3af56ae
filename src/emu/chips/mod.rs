//! One module for each chip. Each defines a [`Model`]: the chip's constants and its own logic.
//!
//! The rest of the emulator never tests which chip it has. It consults the model instead.
//!
//! A citation in a chip's module gives a section title in that chip's datasheet.

mod c435;
mod c451;
mod c453;
mod c457;
mod ega;
mod family;
pub mod flat_panel;
pub mod logic;
pub mod look_alikes;
pub mod model;
pub mod overrides;
mod vga;

use crate::Chip;
use model::Model;

pub fn model_of(chip: Chip) -> &'static Model {
    match chip {
        Chip::Vga => &vga::MODEL,
        Chip::Ega => &ega::MODEL,
        Chip::C451 => &c451::MODEL,
        Chip::C453 => &c453::MODEL,
        Chip::C457 => &c457::MODEL,
        Chip::C435 => &c435::MODEL,
    }
}
