//! Any bytes after the start of a QEMU log, played on a card.
#![no_main]

use chips_vga::{Chip, testing, trace};
use std::io::Read;

const START: &[u8] = b"memory_region_ops_write cpu 0 addr 0x3c2 value 0x63 size 1 name 'vga'\n";

libfuzzer_sys::fuzz_target!(|text: &[u8]| {
    match trace::play(START.chain(text), &mut testing::emulator(Chip::Vga)) {
        Ok(report) => assert!(report.commands >= 1),
        Err(error) => chips_vga_fuzz::assert_printable(error),
    }
});
