//! The emulator, strict mode and the driver against what real BIOSes do.
//!
//! A BIOS's trace holds its fonts and palettes, so none is part of this repository. `recorded` makes
//! its own with QEMU. The others play a larger collection, which lies beside the checkout.

mod findings;
mod kept;
mod recorded;
mod registers;

use crate::common::{VGAS, shared, shared_files};
use chips_vga::{Chip, emu::Emulator, testing};
use std::path::PathBuf;

/// The name and the path of each trace in a directory of the collection.
fn traces(directory: &str) -> Vec<(String, PathBuf)> {
    let named = |path: PathBuf| (path.file_stem().unwrap().display().to_string(), path);
    shared_files(directory, "trace").into_iter().map(named).collect()
}

/// The chip that a trace's name starts with.
fn own_chip(name: &str) -> Option<Chip> {
    name.split('-').next()?.parse().ok()
}

/// The card that the trace of this name starts on.
fn card_for(name: &str, chip: Chip) -> Emulator<Vec<u8>> {
    let mut card = testing::emulator(chip);
    if name.contains("-cold-") {
        card.power_on();
    }
    card
}
