//! A whole kernel that names its chip, sets text mode with its font, and prints through the console.
#![cfg_attr(target_os = "none", no_std, no_main)]

use chips_vga::{
    Chip,
    bus::Hardware,
    card::{Card, Error},
    mode,
    text::{Console, TextScreen},
};
use core::fmt::Write;

probes::never_panics!(run);

fn run() -> Result<(), Error> {
    // SAFETY: a kernel with paging off has the video window at its physical address.
    let bus = unsafe { Hardware::new(0xA_0000 as *mut u8) };
    let mut card = Card::new(bus, Chip::Vga)?;
    let mut console = Console::new(TextScreen::new(&mut card, &mode::TEXT_80X25)?);
    let _ = writeln!(console, "hello");
    Ok(())
}
