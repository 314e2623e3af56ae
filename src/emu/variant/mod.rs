//! What can differ between two cards that have the same chip.

pub mod choices;
pub mod look_alike;
pub mod noise;
pub mod quirk;
pub mod wiring;
