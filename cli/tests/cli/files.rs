//! Output files, devices and pipes.

use crate::Desk;
use std::{fs, io};

#[test]
fn a_failure_leaves_every_old_file_alone() {
    let desk = Desk::new("old");
    let old = desk.picture("demo --mode 4");
    fs::rename(desk.0.join("picture.png"), desk.0.join("old.png")).unwrap();
    desk.write("t", "inb 0x3cc\n");
    desk.feed("replay - -o old.png", "bad").ended(2, "unknown command");
    desk.run("demo -o old.png --trace absent/t").ended(2, "absent/t: cannot write");
    desk.run("demo --trace t -o absent/f.png").ended(2, "absent/f.png: cannot write");
    desk.run("demo --trace t --view text").ended(2, "graphics mode");
    desk.run("demo -o old.png --trace ./old.png").ended(2, "named twice");
    desk.run("replay t -o t").ended(2, "named twice");
    desk.run("replay t -o .").ended(2, "cannot write");
    desk.run("replay t -o f.jpg").ended(2, "saved as PNG");
    assert_eq!((desk.load("old.png"), desk.read("t")), (old, "inb 0x3cc\n".into()));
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
        let frame = chips_vga::frame::Frame::read_png(io::Cursor::new(png)).unwrap();
        assert_eq!(frame, desk.picture("demo"));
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
        let input = fs::File::open(desk.0.join("t")).unwrap();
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
    assert_eq!(desk.picture("replay --restore saved"), drawn);
    desk.run("replay --restore saved --strict").ended(2, "<TRACE>");

    desk.run("replay read --restore saved --chip vga")
        .ended(2, "saved: the snapshot is of another");
    desk.run("replay read --restore saved -o saved").ended(2, "not a PNG");
    desk.run("serve --restore t").ended(2, "t: ");
}

#[test]
fn no_output_replaces_what_comes_in_on_standard_input() {
    let (desk, trace) = (Desk::new("stdin"), "screendump a.trace\n");
    for (arguments, status) in [
        ("replay - -o a.trace", 2),
        ("replay - --snapshot a.trace", 2),
        ("demo --panel - --trace a.trace", 2),
        ("serve", 0),
    ] {
        desk.write("a.trace", trace);
        let input = fs::File::open(desk.0.join("a.trace")).unwrap();
        let output = desk.command(arguments).stdin(input).output().unwrap();
        assert_eq!((output.status.code(), desk.read("a.trace").as_str()), (Some(status), trace));
    }
    desk.write("a.trace", "inb 0x3cc\n");
    let input = fs::File::open(desk.0.join("a.trace")).unwrap();
    let output = desk.command("replay - -o a.trace").stdin(input).output().unwrap();
    assert!(String::from_utf8(output.stderr).unwrap().contains("named twice"));
    let appended = fs::File::options().append(true).open(desk.0.join("a.trace")).unwrap();
    let output = desk.command("decode a.trace").stdout(appended).output().unwrap();
    assert_eq!((output.status.code(), desk.read("a.trace").as_str()), (Some(2), "inb 0x3cc\n"));
}

#[test]
fn one_file_is_known_under_any_name() {
    let desk = Desk::new("names");
    desk.write("t", "inb 0x3cc\n");
    fs::create_dir(desk.0.join("dir")).unwrap();
    desk.run("replay t --snapshot new -o dir/../new").ended(2, "named twice");
    desk.run("demo --trace dir/new -o dir/../dir/./new").ended(2, "named twice");
    desk.run("replay t -o dir/../t").ended(2, "named twice");
    #[cfg(unix)]
    for (target, arguments) in
        [("new", "--snapshot new -o link"), (".", "--snapshot new -o link/new")]
    {
        std::os::unix::fs::symlink(target, desk.0.join("link")).unwrap();
        desk.run(&format!("replay t {arguments}")).ended(2, "named twice");
        fs::remove_file(desk.0.join("link")).unwrap();
    }
    assert_eq!(desk.file_count(), 2);
}

#[test]
fn a_name_that_no_file_can_have_is_refused_before_anything_is_written() {
    let desk = Desk::new("no-file");
    desk.write("t", "inb 0x3cc\n");
    for name in ["absent/", "absent/.", "absent/..", "t/", &"n".repeat(300)] {
        desk.run(&format!("replay t --snapshot s -o {name}")).ended(2, "cannot write");
        desk.run(&format!("demo --trace s -o {name}")).ended(2, "cannot write");
        assert_eq!(desk.file_count(), 1, "{name}");
    }
}

#[cfg(unix)]
#[test]
fn ctrl_c_leaves_no_file_behind() {
    use std::{io::Read, os::unix::process::ExitStatusExt, process::Command};
    let desk = Desk::new("ctrl-c");
    // The trace is more than a pipe holds, so the command waits with its picture not yet in place.
    let mut child = desk.command("demo --mode 13h --trace - -o f.png").spawn().unwrap();
    child.stdout.as_mut().unwrap().read_exact(&mut [0]).unwrap();
    // A shell may have started these tests with SIGINT ignored. SIGTERM is handled as it is.
    let kill = format!("kill -INT {0}; kill -TERM {0}", child.id());
    Command::new("sh").args(["-c", &kill]).output().unwrap();
    assert!(child.wait().unwrap().signal().is_some());
    assert_eq!(desk.file_count(), 0);
}

#[cfg(target_os = "linux")]
#[test]
fn a_full_disk_under_the_trace_does_not_cost_the_picture() {
    let desk = Desk::new("full");
    for command in ["demo", "print -"] {
        desk.run(&format!("{command} --trace /dev/full -o f.png"))
            .ended(2, "/dev/full: cannot write");
        assert_eq!(desk.load("f.png"), desk.picture(command));
    }
}
