//! Detects the card, and shows the test card in one mode after another. Any key goes on.
#![cfg_attr(target_os = "none", no_std, no_main)]

use chips_vga::test_card;
use core::fmt::Write;

/// Those that the card or its monitor cannot show are left out.
const MODES: &[&str] = &[
    "80x25",
    "320x200x16",
    "640x200x16",
    "640x350x16",
    "320x200x256",
    "320x240x256",
    "640x480x16",
    "1024x768x256",
];

runtime::main!(run);

fn run() -> runtime::Result {
    let mut card = runtime::card()?;
    writeln!(runtime::Serial, "Found: {}, {}", card.chip(), card.memory_size())?;
    for name in MODES {
        if let Ok(mode) = card.find_mode(name) {
            test_card::draw(&mut card, mode)?;
            runtime::checkpoint(name);
        }
    }
    Ok(())
}
