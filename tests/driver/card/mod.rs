//! The driver on the emulated card, and against what a real BIOS does.

mod builder;
mod clocks;
mod detection;
mod display;
mod emulation;
mod fonts;
mod leftovers;
mod mixing;
mod mode_set;
mod modes;
mod monitors;
mod palette;
mod panels;
mod power;
mod registers;
mod save;
mod support;
mod trials;
mod ttl;
