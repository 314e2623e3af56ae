//! Output files, devices and pipes.

use crate::Desk;
use chips_vga::frame::Frame;
use std::io::{self, Cursor};

#[test]
fn a_failure_leaves_every_old_file_alone() {
    let desk = Desk::new("old");
    desk.write("old.png", "old");
    desk.write("t", "inb 0x3cc\n");
    desk.feed("replay - -o old.png", "bad").ended(2, "unknown command");
    desk.run("demo -o old.png --trace absent/t").ended(2, "absent/t: cannot write");
    desk.run("demo --trace t -o absent/f.png").ended(2, "absent/f.png: cannot write");
    desk.run("demo --trace t --view text").ended(2, "graphics mode");
    desk.run("demo -o old.png --trace ./old.png").ended(2, "named twice");
    desk.run("replay t -o t").ended(2, "named twice");
    desk.run("replay t -o .").ended(2, "cannot write");
    desk.run("replay t -o f.jpg").ended(2, "saved as PNG");
    assert_eq!((desk.read("old.png"), desk.read("t")), ("old".into(), "inb 0x3cc\n".into()));
    assert_eq!(desk.file_count(), 2);
}

#[cfg(target_os = "linux")]
#[test]
fn devices_are_written_in_place() {
    let desk = Desk::new("devices");
    assert_eq!(desk.run("demo -o /dev/null --trace /dev/null").fine(), "");
    desk.run("demo -o /dev/full").ended(2, "/dev/full: cannot write");
    for name in ["-", "/dev/stdout"] {
        let png = desk.run(&format!("demo -o {name}")).stdout;
        assert_eq!(Frame::read_png(Cursor::new(png)).unwrap(), desk.picture("demo"));
    }
}

#[test]
fn a_closed_pipe_is_no_error() {
    let desk = Desk::new("pipe");
    desk.write("t", desk.mode_set("3"));
    for arguments in [
        "modes",
        "panel",
        "decode t",
        "replay t",
        "serve",
        "demo -o -",
        "demo --trace - -o kept.png",
        "completions bash",
        "--help",
    ] {
        let (reader, writer) = io::pipe().unwrap();
        drop(reader);
        let input = std::fs::File::open(desk.0.join("t")).unwrap();
        let output = desk.command(arguments).stdin(input).stdout(writer).output().unwrap();
        assert!(output.status.success() && output.stderr.is_empty(), "{arguments}: {output:?}");
    }
    desk.load("kept.png");
}

#[test]
fn a_snapshot_carries_a_card_from_one_run_to_the_next() {
    let desk = Desk::new("snapshot");
    desk.write("read", "inb 0x3cc");
    let card = "--chip 82c453 --vram 512";
    let drawn = desk.picture(&format!("demo {card} --mode 640x480x256 --trace t"));
    desk.run(&format!("replay t {card} --snapshot saved")).fine();
    assert_eq!(desk.picture("replay read --restore saved --snapshot saved"), drawn);
    assert_eq!(desk.picture("replay read --restore saved"), drawn);

    desk.run("replay read --restore saved --chip vga")
        .ended(2, "saved: the snapshot is of another");
    desk.run("replay read --restore saved -o saved").ended(2, "named twice");
    desk.run("serve --restore t").ended(2, "t: ");
}
