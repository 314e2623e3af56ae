//! The driver on the emulated card, and against what a real BIOS does.

mod bios;
mod builder;
mod detection;
mod display;
mod emulation;
mod fonts;
mod mixing;
mod mode_set;
mod modes;
mod palette;
mod power;
mod registers;
mod save;
mod support;
