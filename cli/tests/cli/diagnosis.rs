//! Notes, `--json` and `--after-bios`.

use crate::Desk;
use serde_json::json;

const HI: &str = "write 0xb8000 4 0x48076907\n";
const SKEW: &str = "outw 0x3d4 0x6f0b\n";

#[test]
fn a_kernels_trace_can_start_where_the_bios_left_off() {
    let desk = Desk::new("after-bios");
    desk.write("t", HI);
    desk.run("replay t --strict").ended(1, "--after-bios");
    for card in ["--chip vga", "--chip ega", "--chip 82c453", "--panel lm64c03p"] {
        assert_eq!(desk.run(&format!("replay t --strict --after-bios {card}")).fine(), "Hi\n");
    }
    let mono = desk.run("decode t --summary --after-bios --chip ega --monitor mono").fine();
    assert!(mono.contains("like BIOS mode 07h"), "{mono}");
    assert_eq!(desk.feed("serve --after-bios", "inb 0x3cc\n").fine(), "OK 0x0067\n");
    desk.run("replay t --after-bios --cold").ended(2, "cannot be used with");
}

#[test]
fn a_note_is_shown_and_fails_nothing() {
    let desk = Desk::new("notes");
    desk.write("t", [HI, SKEW].concat());
    desk.run("replay t --after-bios --strict").ended(0, "t:2: note: CR0B has skew 3");
    desk.run("replay t --after-bios").fine();
}

#[test]
fn json_holds_findings_notes_and_the_summary() {
    let desk = Desk::new("json");
    desk.write("t", [HI, SKEW, "outb 0x3c9 0xff\noutw 0x3ce 0x0a06\n"].concat());
    let report = desk.json("replay t --after-bios --json");
    assert_eq!(report, desk.json("decode t --after-bios --json"));
    let first = &report["findings"][0];
    assert_eq!(
        [&first["kind"], &first["line"], &first["command"]],
        [&json!("dac-range"), &json!(3), &json!("outb 0x3c9 0xff")]
    );
    assert_eq!([&report["notes"][0]["topic"], &report["notes"][0]["register"]], ["cursor", "CR0B"]);

    let summary = &report["summary"];
    assert_eq!(summary["cursor"]["drawn_at"], json!({ "column": 3, "row": 0 }));
    assert_eq!((&summary["like"], &summary["nearest"][0]["bios"]), (&json!([]), &json!(3)));
    let difference = &summary["nearest"][0]["differences"][0];
    assert_eq!([&difference["register"], &difference["bearing"]], ["GR06", "mode"]);
    assert_eq!([&difference["value"], &difference["standard"], &difference["line"]], [10, 14, 4]);
    assert_eq!(summary["text"], desk.run("decode t --after-bios --summary").fine());

    let strict = desk.run("replay t --after-bios --json --strict -o f.png");
    assert_eq!((strict.status, strict.stderr.as_str()), (1, ""));
    assert_eq!(serde_json::from_slice::<serde_json::Value>(&strict.stdout).unwrap(), report);
    desk.load("f.png");
    desk.run("replay t --json -o -").ended(2, "named twice");

    let differed = desk.feed("decode - --json", "inb 0x3cc = 1");
    let report: serde_json::Value = serde_json::from_slice(&differed.stdout).unwrap();
    assert_eq!((differed.status, &report["mismatches"][0]["line"]), (1, &json!(1)));
}

#[test]
fn a_guest_in_bochs_vbe_is_not_said_to_be_in_text() {
    let desk = Desk::new("vbe");
    let vbe = [(1, 640), (2, 480), (3, 32), (4, 0x41)]
        .map(|(index, value)| format!("outw 0x1ce {index}\noutw 0x1cf {value}\n"));
    desk.write("t", vbe.concat() + "outw 0x3c4 0x2001\n");
    desk.run("replay t --after-bios --strict").ended(0, "warning: the guest ends in a Bochs VBE");
    let summary = String::from_utf8(desk.run("decode t --after-bios --summary").stdout).unwrap();
    assert!(
        summary.contains("Mode: Bochs VBE, 640x480") && !summary.contains("80x25"),
        "{summary}"
    );
}
