//! Draws and flips 300 frames of mode X between two checkpoints, for `cargo xtask bench frames`.
#![cfg_attr(target_os = "none", no_std, no_main)]

use chips_vga::{
    color::Color,
    graphics::{Canvas, Rect},
    mode,
};

runtime::main!(run);

fn run() -> runtime::Result {
    let mut screen = Canvas::new(runtime::card()?, &mode::G320X240X256)?;
    runtime::checkpoint("start");
    for x in 0..300 {
        screen.fill(Rect::new(0, 100, 320, 20), Color::BLACK);
        screen.fill(Rect::new(x, 100, 20, 20), Color::YELLOW);
        screen.flip()?;
    }
    runtime::checkpoint("end");
    Ok(())
}
