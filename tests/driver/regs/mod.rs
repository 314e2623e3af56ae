//! Tests of the register maps, and of flat panel settings.

mod against_emulator;
mod display_files;
mod panels;
