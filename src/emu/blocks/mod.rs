//! Storage for the card's registers, with one module for each hardware block. The modules name the
//! bits; the behaviour is in `ports`, `memory` and `scan`.
//!
//! Citations give section titles in the 82C453's datasheet; the other VGAs have the same standard
//! registers. A bit that a chip lacks stays 0.

pub mod attributes;
pub mod crtc;
pub mod dac;
pub mod extensions;
pub mod fields;
pub mod general;
pub mod graphics;
pub mod legacy;
pub mod port;
pub mod registers;
pub mod sequencer;
pub mod setup;
