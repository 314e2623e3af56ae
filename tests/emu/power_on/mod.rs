//! What video BIOSes do to a card from power-on: their self-tests, and their mode sets.
//!
//! Time moves only with bus cycles, as it does under `chips-vga serve`, and every wait is bounded
//! as a BIOS bounds it.

mod machine;
mod picture;
mod tables;

mod c451;
mod ega;
