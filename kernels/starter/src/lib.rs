//! What the kernel does. It works on any card, so `cargo test` runs it on an emulated one.
#![no_std]

use chips_vga::{
    card::{AsCard, Error},
    text::{Console, TextScreen},
};
use core::fmt::{self, Write};

pub fn open_console<C: AsCard>(card: C) -> Result<Console<'static, TextScreen<C>>, Error> {
    let mode = card.as_card().text_mode();
    TextScreen::new(card, mode).map(Console::new)
}

pub fn greet(console: &mut impl Write) -> fmt::Result {
    writeln!(console, "\x1b[1;32mHello\x1b[m from a 64-bit kernel.")?;
    writeln!(console, "Change this text in src/lib.rs.")
}
