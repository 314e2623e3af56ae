//! Runs of frames.

use crate::Desk;
use chips_vga::color::Rgb8;
use std::{fs, io::Cursor};

/// How long each picture of an animation stays up, in tenths of a millisecond.
fn delays(desk: &Desk) -> Vec<u16> {
    let file = Cursor::new(fs::read(desk.0.join("picture.png")).unwrap());
    let mut reader = png::Decoder::new(file).read_info().unwrap();
    let mut bytes = vec![0; reader.output_buffer_size().unwrap()];
    let count = reader.info().animation_control.unwrap().num_frames;
    let next = |_| {
        reader.next_frame(&mut bytes).unwrap();
        reader.info().frame_control.unwrap().delay_num
    };
    (0..count).map(next).collect()
}

#[test]
fn the_cursor_blinks_every_eight_frames() {
    let desk = Desk::new("blink");
    desk.write("t", desk.mode_set("3"));
    desk.picture("replay t --frames 33");
    // Eight frames at 70.09 Hz are 114.1 ms.
    let delays = delays(&desk);
    assert!(delays.len() == 5 && delays[1..4] == [1141; 3], "{delays:?}");
}

#[test]
fn a_colour_that_changes_in_mid_frame_makes_bars() {
    let desk = Desk::new("bars");
    let start = desk.mode_set("12h");
    // With its four bus cycles of 0.5 us, each bar lasts 1 ms, which is 31.5 lines.
    let bar = |red| {
        format!("outb 0x3c8 0\noutb 0x3c9 {red}\noutb 0x3c9 0\noutb 0x3c9 0\nclock_step 998000\n")
    };
    desk.write("t", start.clone() + &(bar(63) + &bar(0)).repeat(20));
    let filmed =
        desk.picture(&format!("replay t --frames 1 --from-line {}", start.lines().count()));

    let edges: Vec<_> =
        (1..480).filter(|y| filmed.pixel(0, *y) != filmed.pixel(0, y - 1)).collect();
    assert!(edges.len() >= 15, "{edges:?}");
    assert!(edges.windows(2).all(|pair| (31..=32).contains(&(pair[1] - pair[0]))), "{edges:?}");
    let still = desk.picture("replay t");
    assert!(still.pixels().iter().all(|pixel| pixel.rgb() == Rgb8::new(0, 0, 0)));
}

#[test]
fn a_card_with_no_clock_gives_a_still_picture() {
    let desk = Desk::new("no-clock");
    desk.write("t", desk.mode_set("12h") + "outb 0x3c2 0xef");
    desk.run("replay t --frames 3 -o picture.png").ended(0, "the board has no such clock");
    assert_eq!(delays(&desk), [600]);
}
