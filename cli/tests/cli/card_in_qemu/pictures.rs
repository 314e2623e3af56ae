//! Graphics programs under `chips-vga qemu`: the beam's frames, `--expect` and the mouse.

use super::{Desk, PC};
use chips_vga::{color::Rgb8, frame::Frame};
use std::collections::HashSet;

#[test]
#[ignore = "needs QEMU and gcc"]
fn copper_bars_show_until_the_guest_draws_something_else() {
    let desk = Desk::new("copper");
    let colors = |frame: Frame| (0..400).map(|y| frame.pixel(719, y)).collect::<HashSet<_>>().len();
    desk.compile("bars.c", "-O");
    desk.boot("--clock bus --success 1 --frames 2 -o a.png", "").ended(0, "");
    assert_eq!(colors(desk.load("a.png")), 64);
    desk.compile("bars.c", "-O -DLAST_WORDS");
    desk.boot("--after-bios --no-rom --clock bus --success 1 -o a.png", "").ended(0, "");
    assert_eq!(colors(desk.load("a.png")), 1);
}

#[test]
#[ignore = "needs QEMU and gcc"]
fn the_mouse_moves_and_clicks_and_the_expected_picture_ends_the_run() {
    let desk = Desk::new("mouse");
    desk.compile("mouse.c", "-O");
    let card = "--after-bios --no-rom";
    let on = "--on Ready <move:300,-5><click><hold:right>";
    desk.boot(&format!("{card} {on} --success 33 -o ready.png"), "").ended(0, "");
    // Without the mouse, this guest never ends.
    desk.boot(&format!("{card} --expect ready.png -o again.png"), "").ended(0, "");
    assert_eq!(desk.load("again.png"), desk.load("ready.png"));

    desk.compile("planted.c", "-O");
    desk.boot(&format!("{card} --expect ready.png --success 33"), "").ended(1, "pixels differ");
    let mut pixels = desk.load("ready.diff.png").pixels().to_vec().into_iter();
    assert!(pixels.any(|pixel| pixel.rgb() == Rgb8::new(255, 0, 255)));

    // The card starts with this very picture, but the guest never runs.
    desk.write("empty", "");
    desk.run("replay empty --after-bios -o blank.png").ended(0, "");
    desk.run(&format!("qemu {card} --expect blank.png --seconds 0.1 -- {PC} -S"))
        .ended(1, "--expect checked nothing");
}
