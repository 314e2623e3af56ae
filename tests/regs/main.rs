//! The register maps, and the panels that are made of them.

mod against_emulator;
mod display_files;
mod panels;
