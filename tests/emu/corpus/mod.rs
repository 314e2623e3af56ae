//! The emulator, strict mode and the driver against what real BIOSes do.
//!
//! A BIOS's trace holds its fonts and palettes, so none is part of this repository. `recorded` makes
//! its own with QEMU. The others play a larger collection, which lies beside the checkout.

mod findings;
mod kept;
mod recorded;
mod registers;

use crate::common::{VGAS, shared};
use chips_vga::{Chip, emu::Emulator, testing};
use std::{fs, path::PathBuf};

/// The name and the path of each trace in a directory of the collection.
fn traces(directory: &str) -> Vec<(String, PathBuf)> {
    let entries = fs::read_dir(shared(directory)).expect(directory);
    let mut traces =
        Vec::from_iter(entries.map(|entry| entry.unwrap().path()).filter_map(|path| {
            Some((path.file_name()?.to_str()?.strip_suffix(".trace")?.to_owned(), path))
        }));
    traces.sort();
    assert!(!traces.is_empty(), "{directory} holds no trace");
    traces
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
