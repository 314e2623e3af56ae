//! `--expect`, as far as it needs no QEMU.

use crate::Desk;
use chips_vga::{frame::Frame, testing, units::Size};
use png::{BitDepth, ColorType};
use std::fs::File;

#[test]
fn a_replay_passes_only_with_the_expected_picture() {
    let desk = Desk::new("expect");
    desk.write("t", desk.mode_set("12h"));
    desk.write("dot", desk.mode_set("12h") + "writeb 0xa0050 0x01");
    desk.write("text", desk.mode_set("3"));
    desk.write("empty", "");
    desk.picture("replay t");
    desk.run("replay dot --expect picture.png")
        .ended(1, "1 pixels differ, within x 7..=7 and y 1..=1; see picture.diff.png");
    assert_eq!(desk.load("picture.diff.png").size(), Size::new(640, 480));
    desk.run("replay text --expect picture.png").ended(1, "is 720x400, but 640x480 was expected");
    desk.run("replay t --expect picture.png").fine();
    assert!(!desk.0.join("picture.diff.png").exists());

    desk.run("replay empty --after-bios -o blank.png").ended(0, "");
    desk.run("replay empty --after-bios --expect blank.png").ended(1, "--expect checked nothing");
}

#[test]
fn a_picture_that_cannot_match_is_refused_before_the_run() {
    let desk = Desk::new("expect-bad");
    desk.write("words.png", "no picture");
    for (name, width) in [("small.png", 320), ("odd.png", 641), ("good.png", 640)] {
        testing::save_png(&Frame::new(Size::new(width, 400)), desk.0.join(name)).unwrap();
    }
    for (options, cause) in [
        ("missing.png", "--expect missing.png: cannot read it"),
        ("words.png", "--expect words.png: cannot read it"),
        ("small.png", "no frame is 320x400"),
        ("odd.png", "has a frame of 641x400"),
        ("good.png -o good.png", "named twice"),
        ("good.png --snapshot good.png", "not a snapshot"),
    ] {
        desk.run(&format!("qemu --expect {options} -- no-such-qemu")).ended(2, cause);
    }
}

#[test]
fn the_picture_may_be_any_kind_of_png() {
    let desk = Desk::new("expect-kinds");
    desk.write("t", desk.mode_set("12h") + "writeb 0xa0000 0xff");
    // White in the first eight pixels, and black in the others.
    for (color, depth, white, black) in [
        (ColorType::Indexed, BitDepth::Eight, &[0][..], &[1][..]),
        (ColorType::Grayscale, BitDepth::Sixteen, &[0xFF; 2], &[0; 2]),
        (ColorType::GrayscaleAlpha, BitDepth::Eight, &[0xFF; 2], &[0, 0xFF]),
        (ColorType::Rgba, BitDepth::Sixteen, &[0xFF; 8], &[0, 0, 0, 0, 0, 0, 0xFF, 0xFF]),
    ] {
        let mut encoder = png::Encoder::new(File::create(desk.0.join("a.png")).unwrap(), 640, 480);
        encoder.set_color(color);
        encoder.set_depth(depth);
        if color == ColorType::Indexed {
            encoder.set_palette([0xFC, 0xFC, 0xFC, 0, 0, 0].as_slice());
        }
        let pixels = [white.repeat(8), black.repeat(640 * 480 - 8)].concat();
        encoder.write_header().unwrap().write_image_data(&pixels).unwrap();
        desk.run("replay t --expect a.png").fine();
    }
}
