//! `chips-vga print`.

use crate::Desk;
use chips_vga::color::Rgb8;
use std::{
    fs::File,
    io::{Read, Write},
};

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

/// `printf 'Grüße' | gzip -n`
const PACKED: &[u8] = b"\x1F\x8B\x08\x00\x00\x00\x00\x00\x00\x03\x73\x2F\x3A\xBC\xE7\xF0\xFC\x54\x00\x71\x70\xD3\xFB\x07\x00\x00\x00";

#[test]
fn the_way_a_file_is_saved_does_not_matter() {
    let desk = Desk::new("print-saved");
    let utf16 =
        |order: fn(u16) -> [u8; 2]| "\u{FEFF}Grüße".encode_utf16().flat_map(order).collect();
    for file in
        [utf16(u16::to_le_bytes), utf16(u16::to_be_bytes), "\u{FEFF}Grüße".into(), PACKED.to_vec()]
    {
        assert_eq!(desk.feed("print - --view text", file).fine(), "Grüße\n");
    }
    desk.feed("print -", &PACKED[..14]).ended(2, "the gzip data is cut short");
    // In a code page, these bytes are no byte order mark.
    assert_eq!(
        desk.feed("print - --view text --encoding cp437", b"\xFE\xFF\xDB!").fine(),
        "■\u{A0}█!\n"
    );
}

#[test]
fn a_sauce_record_is_left_out_wherever_the_file_ends() {
    let desk = Desk::new("print-sauce");
    let record = |comments: u8| {
        let mut record = format!("{:128}", "SAUCE00A title").into_bytes();
        record[104] = comments;
        let lines = format!("{:64}", "A comment").repeat(comments.into());
        [if comments > 0 { "COMNT" } else { "" }.as_bytes(), lines.as_bytes(), &record].concat()
    };
    // Some lengths put the record across the boundary between two reads.
    for len in [0, 65_500, 65_532, 131_000] {
        for (mark, comments) in [("\x1A", 0), ("\x1A", 255), ("", 0), ("", 2)] {
            let file = [("\r".repeat(len) + "Art" + mark).into_bytes(), record(comments)].concat();
            assert_eq!(desk.feed("print - --view text --encoding cp437", file).fine(), "Art\n");
        }
    }
    assert_eq!(desk.feed("print - --view text", "one\x1A two\x1A").fine(), "one two\n");
}

#[test]
fn a_file_past_the_limit_is_refused_unread() {
    let desk = Desk::new("print-limit");
    File::create(desk.0.join("huge")).unwrap().set_len((1 << 30) + 1).unwrap();
    let outcome = desk.run("print huge --trace -");
    std::fs::remove_file(desk.0.join("huge")).unwrap();
    outcome.ended(2, "huge: the file is past the limit of 1073741824 bytes");
    assert!(outcome.stdout.is_empty());
    assert!(desk.run("print --help").fine().contains("1 GiB"));
}

#[test]
fn the_trace_comes_while_the_input_is_still_open() {
    let mut child =
        Desk::new("print-stream").command("print - --mode 13h --trace -").spawn().unwrap();
    let mut stdin = child.stdin.take().unwrap();
    // The command may wait for its output to be read before it takes all of this. The thread's result
    // keeps the pipe open.
    let writer = std::thread::spawn(move || {
        let _ends_with_the_command = stdin.write_all(&b"line\n".repeat(14_000));
        stdin
    });
    // This is far more than the mode set, and would never come from a command that waits for the end.
    child.stdout.as_mut().unwrap().read_exact(&mut vec![0; 8 << 20]).unwrap();
    child.kill().and_then(|()| child.wait()).unwrap();
    writer.join().unwrap();
}

#[test]
fn a_framebuffer_has_full_colour_and_more_letters_and_turns_clockwise() {
    let desk = Desk::new("print-framebuffer");
    desk.write("text", "\x1b[48;2;1;2;3m \x1b[młЖ");
    let upright = desk.picture("print text --framebuffer 64x32");
    assert_eq!([0, 8].map(|x| upright.pixel(x, 0)), [Some(Rgb8::new(1, 2, 3)), Some(Rgb8::BLACK)]);
    assert_eq!(desk.run("print text --framebuffer 64x32 --view text").fine(), " łЖ\n");
    let [by_90, by_180, by_270] = ["32x64 --rotate 90", "64x32 --rotate 180", "32x64 --rotate 270"]
        .map(|options| desk.picture(&format!("print text --framebuffer {options}")));
    for (x, y) in (0..32).flat_map(|y| (0..64).map(move |x| (x, y))) {
        let turned =
            [by_90.pixel(31 - y, x), by_180.pixel(63 - x, 31 - y), by_270.pixel(y, 63 - x)];
        assert_eq!(turned, [upright.pixel(x, y); 3]);
    }
}

#[test]
fn a_framebuffer_that_cannot_work_is_refused() {
    let desk = Desk::new("print-framebuffer-errors");
    desk.write("text", "kept");
    for (options, message) in [
        ("--framebuffer 1280", "such as 1280x800"),
        ("--framebuffer 0x16", "such as 1280x800"),
        ("--framebuffer 16384x16384", "past the limit"),
        ("--framebuffer 8x16 --rotate 90", "no room for a glyph"),
        ("--framebuffer 64x64 --rotate 45", "90, 180, 270"),
        ("--framebuffer 64x64 --chip ega", "cannot be used with"),
        ("--framebuffer 64x64 --view planes", "only --view frame and text"),
        ("--rotate 90", "--framebuffer"),
    ] {
        desk.run(&format!("print text {options} -o out.png")).ended(2, message);
    }
    assert_eq!(desk.file_count(), 1);
}
