//! No output replaces a file of another kind.

use crate::Desk;
use std::fs;

#[test]
fn each_output_replaces_only_its_own_kind_or_an_empty_file() {
    let desk = Desk::new("kinds");
    desk.write("input", desk.mode_set("3") + "write 0xb8000 2 0x4107\n");
    let made_by = |arguments: &str| {
        desk.run(&format!("{arguments} made")).fine();
        let bytes = fs::read(desk.0.join("made")).unwrap();
        fs::remove_file(desk.0.join("made")).map(|()| bytes).unwrap()
    };
    let files = [
        ("png", made_by("demo -o")),
        ("trace", made_by("demo blank --mode 3 --trace")),
        ("trace", b"# A run in QEMU. Replay it on the same card: --chip vga\n".into()),
        ("snapshot", made_by("replay input --snapshot")),
        ("text", made_by("demo --mode 3 --view text -o")),
        ("empty", Vec::new()),
        ("blank disk", vec![0; 1 << 20]),
        ("boot sector", [&[0xFA, 0xF4][..], &[0; 508], &[0x55, 0xAA]].concat()),
        ("serial log", b"Booting\r\n".into()),
        ("display file", include_bytes!("../../../tests/driver/regs/lq10d01.dis").into()),
        ("script", b"#!/bin/sh\n\texit\n".into()),
    ];
    for (kind, arguments) in [
        ("png", "demo -o"),
        ("png", "print input -o"),
        ("png", "replay input --frames 1 -o"),
        ("trace", "demo blank --trace"),
        ("trace", "print input --trace"),
        ("snapshot", "replay input --snapshot"),
        ("text", "replay input --view text -o"),
    ] {
        for (old_kind, old) in &files {
            desk.write("old", old);
            let outcome = desk.run(&format!("{arguments} old"));
            if [kind, "empty"].contains(old_kind) {
                outcome.fine();
            } else {
                outcome.ended(2, "old: cannot write: the file that is there is not");
                assert!(fs::read(desk.0.join("old")).unwrap() == *old, "{arguments}: {old_kind}");
            }
        }
    }
    let answers = desk.feed("serve", "screendump input\n").fine();
    assert!(answers.starts_with("FAIL") && answers.contains("not a PNG"), "{answers}");
}

#[test]
fn qemus_log_is_not_taken_for_a_trace() {
    let desk = Desk::new("kinds-log");
    desk.write("log", include_bytes!("../../../tests/host/trace/samples/qemu-7.2.log"));
    desk.run("demo --trace log").ended(2, "not a trace");
}
