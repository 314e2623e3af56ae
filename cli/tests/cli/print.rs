//! `chips-vga print`.

use crate::Desk;
use chips_vga::color::Rgb8;

#[test]
fn a_line_feed_returns_unless_the_tty_is_raw() {
    let desk = Desk::new("print-raw");
    desk.write("lines", "one\ntwo");
    desk.write("placed", "\x1b[2;1Htwo\x1b[Hone\x1b[2;4H");
    desk.write("stairs", "one\x1b[2;4Htwo");
    assert_eq!(desk.picture("print lines"), desk.picture("print placed --raw"));
    assert_eq!(desk.picture("print lines --raw"), desk.picture("print stairs"));
    assert_ne!(desk.picture("print lines"), desk.picture("print stairs"));
}

#[test]
fn the_trace_replays_to_the_same_frame_in_text_and_graphics() {
    let desk = Desk::new("print-trace");
    desk.write("bytes", "\x1b]P4102030\x1b[44m\x1b[2J\x1b[31mGrüße\n\x1b[?5h\x1b[?5l");
    for (chip, mode) in [("vga", "80x25"), ("82c453", "12h"), ("vga", "13h")] {
        let frame = desk.picture(&format!("print bytes --chip {chip} --mode {mode} --trace t"));
        assert_eq!(frame.pixel(300, 300).unwrap().to_rgb6(), Rgb8::new(16, 32, 48).to_rgb6());
        assert_eq!(frame, desk.picture(&format!("replay t --chip {chip} --strict")), "{mode}");
    }
}

#[test]
fn options_choose_the_encoding_and_the_alternate_screen() {
    let desk = Desk::new("print-options");
    desk.write("unicode", "╔¢é");
    desk.write("dos", b"\xC9\x9B\x82");
    desk.write("editor", "╔¢é\x1b[?1049hgone\x1b[?1049l");
    let expected = desk.picture("print unicode");
    assert_eq!(desk.picture("print dos --encoding CP437"), expected);
    assert_eq!(desk.picture("print editor --alternate-screen"), expected);
    assert_ne!(desk.picture("print editor"), expected);
    desk.feed("print - -o piped.png", "╔¢é").fine();
    assert_eq!(desk.load("piped.png"), expected);
}

#[test]
fn bad_input_is_named_and_leaves_no_file() {
    let desk = Desk::new("print-errors");
    desk.write("text", "kept");
    desk.run("print missing -o out.png").ended(2, "missing: cannot open");
    desk.run("print text --mode 1x1 -o out.png").ended(2, "--mode 1x1");
    desk.run("print text --trace text").ended(2, "named twice");
    assert_eq!((desk.file_count(), desk.read("text")), (1, "kept".into()));
}
