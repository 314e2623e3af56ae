//! A whole kernel that detects its chip, sets text mode with its font, and prints through the console.
#![cfg_attr(target_os = "none", no_std, no_main)]

use chips_vga::{
    bus::Hardware,
    card::{Card, Error},
    text::{Console, TextScreen},
};
use core::fmt::Write;

probes::never_panics!(run);

fn run() -> Result<(), Error> {
    // SAFETY: a kernel with paging off has the video window at its physical address.
    let bus = unsafe { Hardware::new(0xA_0000 as *mut u8) };
    let mut card = Card::detect(bus)?;
    let mode = card.text_mode();
    let mut console = Console::new(TextScreen::new(&mut card, mode)?);
    let _ = writeln!(console, "hello");
    Ok(())
}
