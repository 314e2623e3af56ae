//! `replay` and `decode`.

use crate::Desk;
use chips_vga::{color::Rgb8, units::Size};

const HI: &str = "write 0xb8000 4 0x481e6907\n";

#[test]
fn a_read_that_differs_is_status_1_and_the_frame_is_still_saved() {
    let desk = Desk::new("differs");
    desk.write("t", "outb 0x3c2 0x63\ninb 0x3cc = 0x67\n");
    desk.run("replay t -o f.png").ended(1, "t:2: inb 0x3cc: expected 0x67, but read 0x63");
    desk.load("f.png");
    desk.run("decode t").ended(1, "t:2: ");
    let many = desk.feed("replay -", "inb 0x3cc = 1\n".repeat(250));
    many.ended(1, "<stdin>: and 150 more");
    assert_eq!(many.stderr.lines().count(), 101);
}

#[test]
fn a_malformed_trace_is_status_2_and_no_file() {
    let desk = Desk::new("malformed");
    desk.write("t", "inb 0x3cc = 1\n\noutb 0x3c2\n");
    for command in ["replay t -o f.png", "replay t --strict -o f.png", "decode t"] {
        desk.run(command).ended(2, "t:3: the value is missing");
    }
    desk.run("replay absent -o f.png").ended(2, "absent: cannot open");
    desk.run("replay -").ended(0, "<stdin>: warning: there is no command");
    desk.run("replay . -o f.png").ended(2, "directory");
    assert_eq!(desk.file_count(), 1);
}

#[test]
fn no_text_from_outside_reaches_the_terminal_raw() {
    let desk = Desk::new("escapes");
    let hostile = "\x1b]0;title\x07\u{9b}2J";
    for outcome in [
        desk.feed("replay -", hostile),
        desk.feed("decode -", format!("inb 0x3cc # {hostile}\noutb {hostile}")),
        desk.feed("panel -", format!("XR18 = {hostile}")),
        desk.feed("serve", format!("{hostile}\nscreendump absent/{hostile}")),
        desk.feed("replay -", desk.mode_set("3") + "write 0xb8000 6 0x1b079b070707"),
        desk.run(&format!("replay {hostile}")),
        desk.run(&format!("replay - {hostile}")),
        desk.run(&format!("demo --mode {hostile}")),
    ] {
        let all = outcome.stderr + str::from_utf8(&outcome.stdout).unwrap();
        assert!(all.len() > 3 && all.chars().all(|c| c == '\n' || !c.is_control()), "{all:?}");
    }
}

#[test]
fn cold_starts_a_chip_asleep() {
    let desk = Desk::new("cold");
    desk.feed("replay - --chip 82C451", "inb 0x3cc = 0").fine();
    desk.feed("replay - --chip 82C451 --cold", "inb 0x3cc = 0xff").fine();
}

#[test]
fn strict_mode_finds_a_lost_write() {
    let desk = Desk::new("strict");
    let correct = desk.mode_set("12h");
    desk.feed("replay - --strict", correct.clone()).fine();
    desk.run("demo --strict").fine();

    let place = format!("t:{}: ", correct.lines().count() + 1);
    desk.write("t", correct + "outw 0x3d4 0x2701\n");
    desk.run("replay t").fine();
    let found = desk.run("replay t --strict");
    found.ended(1, &place);
    found.ended(1, "CR11");
}

#[test]
fn faults_before_the_first_line_that_is_judged_hide_nothing() {
    let desk = Desk::new("from-line");
    let start = desk.mode_set("12h") + "outw 0x3d4 0x2701\n";
    let next = start.lines().count() + 1;
    let arguments = format!("replay - --strict --from-line {next}");
    desk.feed(&arguments, start.clone() + "inb 0x3cc").fine();
    desk.feed(&arguments, start.clone()).ended(2, "no command is left");
    desk.feed(&arguments, start + "outw 0x3d4 0x2701").ended(1, &format!(":{next}: protected"));
    desk.run("replay - --from-line 1").ended(2, "--strict");
}

#[test]
fn decode_names_registers_and_says_why_the_screen_is_black() {
    let desk = Desk::new("decode");
    desk.write("t", desk.mode_set("12h") + "outw 0x3c4 0x2101\n");
    let (all, summary) = (desk.run("decode t").fine(), desk.run("decode t --summary").fine());
    assert!(all.contains("SR02") && all.ends_with(&summary));
    assert!(summary.contains("640x480") && summary.contains("SR01"), "{summary}");
}

#[test]
fn with_no_file_the_picture_goes_to_the_terminal() {
    let desk = Desk::new("terminal");
    desk.write("text", desk.mode_set("3") + HI);
    assert_eq!(desk.run("replay text").fine(), "Hi\n");
    let yellow_on_blue = "\x1b[38;2;255;255;85m\x1b[48;2;0;0;170mH";
    assert!(desk.run("replay text --color always").fine().starts_with(yellow_on_blue));

    desk.write("half", desk.mode_set("12h") + "memset 0xa0000 19200 0xff");
    let (lit, dark) = ("@".repeat(80) + "\n", " ".repeat(80) + "\n");
    assert_eq!(desk.run("replay half").fine(), lit.repeat(15) + &dark.repeat(15));
    assert_eq!(desk.run("replay half --color always").fine().matches('▀').count(), 80 * 30);
    desk.run("replay half --view text").ended(2, "graphics mode");
}

#[test]
fn views_of_planes_fonts_and_the_palette() {
    let (desk, white) = (Desk::new("views"), Some(Rgb8::new(255, 255, 255)));
    desk.write("t", desk.mode_set("12h") + "outw 0x3c4 0x0402\nwriteb 0xa0051 0x40");
    let plane = desk.picture("replay t --view plane2");
    assert_eq!((plane.size(), plane.pixel(9, 1)), (Size::new(640, 820), white));
    assert_ne!(desk.picture("replay t --view plane1").pixel(9, 1), white);
    assert_eq!(desk.picture("replay t --view planes").pixel(2 * 648 + 9, 1), white);
    // Byte 51h of plane 2 is row 17 of glyph 2.
    assert_eq!(desk.picture("replay t --view fonts").pixel(1 + 2 * 9 + 1, 1 + 17), white);

    // Colour 6 is brown, which the attribute palette finds at DAC entry 14h.
    let (palette, brown) = (desk.picture("replay t --view palette"), Some(Rgb8::new(170, 85, 0)));
    assert_eq!(palette.pixel(6 * 24 + 9, 9), brown);
    assert_eq!(palette.pixel(4 * 24 + 9, 3 * 24 + 9), brown);
}

#[test]
fn a_test_disks_answers_become_a_table() {
    let desk = Desk::new("answers");
    desk.write(
        "card.trace",
        "inb 0x3cc\n# Quirk chain-4-rotated: yes\n# Quirk no-latch-read-back: no\n",
    );
    let outcome = desk.run("replay card.trace -o frame.png");
    for part in ["QUIRK   ", "\nchain-4-rotated     yes  ", "with: --quirk chain-4-rotated\n"] {
        outcome.ended(0, part);
    }
    let quirks = serde_json::json!({ "chain-4-rotated": true, "no-latch-read-back": false });
    assert_eq!(desk.json("replay card.trace --json")["quirks"], quirks);
}

#[test]
fn strict_mode_passes_no_empty_trace() {
    let desk = Desk::new("empty");
    for trace in ["", "# nothing\n"] {
        desk.feed("replay - --strict", trace).ended(1, "--strict checked nothing");
    }
}

#[test]
fn a_mode_that_the_monitor_cannot_show_is_told_with_its_picture() {
    let desk = Desk::new("unshowable");
    // Half the dot clock makes 15.7 kHz and 30 Hz of mode 12h.
    let trace = desk.mode_set("12h") + "outw 0x3c4 0x0901\n";
    let warning =
        "warning: a real monitor would not show the picture like this: the refresh rate, 29.97 Hz";
    desk.feed("replay - -o f.png", &*trace).ended(0, warning);
    desk.feed("replay -", &*trace).ended(0, warning);
    desk.feed("replay - --monitor vga", &*trace).ended(0, "the line rate, 15.7");
    desk.feed("serve", trace.clone() + "screendump f.png\n").ended(0, warning);
    let strict = desk.feed("replay - --strict -o f.png", trace);
    assert_eq!((strict.status, strict.stderr.matches("the refresh rate").count()), (1, 1));
}
