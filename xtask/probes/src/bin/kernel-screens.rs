//! The screens that those kernels in `kernels/` must show which have no test of their own.
#![cfg_attr(target_os = "none", no_std, no_main)]

use chips_vga::{
    color::Color,
    graphics::Canvas,
    mode,
    text::{Console, TextScreen},
};
use core::fmt::Write;

runtime::main!(run);

fn run() -> runtime::Result {
    let mut card = runtime::card()?;

    let mut console = Console::new(TextScreen::new(&mut card, &mode::TEXT_80X25)?);
    writeln!(console, "\x1b[1;32mBooted by Multiboot\x1b[m on the VGA, in 80x25")?;
    runtime::checkpoint("multiboot");

    console.show_cursor(false);
    console.set_colors(Color::WHITE, Color::RED);
    write!(console, "\x1b[JPanic: asked for on the command line")?;
    runtime::checkpoint("panic");

    let mut console = Console::new(Canvas::new(&mut card, &mode::G640X480X16)?);
    writeln!(console, "\x1b[1;33mBooted by the bootloader crate\x1b[m")?;
    writeln!(console, "Video memory is at 0xffff8000000a0000")?;
    runtime::checkpoint("higher-half");
    Ok(())
}
