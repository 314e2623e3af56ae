//! The blocks of a card that hold registers. Each owns its state and names its bits.
//!
//! Names and sections are those of the 82C453's datasheet, whose standard registers are the other
//! VGAs' too. A bit that a chip lacks stays 0.

pub mod attributes;
pub mod crtc;
pub mod dac;
pub mod extensions;
pub mod fields;
pub mod general;
pub mod graphics;
pub mod legacy;
pub mod light_pen;
pub mod port;
pub mod registers;
pub mod sequencer;
pub mod setup;
