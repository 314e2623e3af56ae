//! Mode X: two pages that flip, a landscape wider than the screen, sprites, and a status bar that
//! stays still. Any key ends it.
#![cfg_attr(target_os = "none", no_std, no_main)]

mod scene;

use chips_vga::graphics::Canvas;
use scene::Scene;

runtime::main!(run);

fn run() -> runtime::Result {
    let mut screen = Canvas::new(runtime::card()?, scene::MODE)?;
    let mut scene = Scene::new(&mut screen)?;
    let mut frame = 0;
    loop {
        scene.show(&mut screen, frame)?;
        runtime::show();

        // QEMU pans only by four pixels, so an unattended run ends on a multiple of four.
        if runtime::key().is_some() || runtime::unattended() && frame == 60 {
            return Ok(());
        }
        frame = (frame + 1) % 1_000_000;
    }
}
