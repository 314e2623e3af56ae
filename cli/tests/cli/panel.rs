//! `panel`, and `--panel`.

use crate::Desk;

#[test]
fn a_built_in_panel_and_its_display_file_are_the_same() {
    let desk = Desk::new("panel");
    for entry in desk.json("panel --json").as_array().unwrap() {
        let name = entry["name"].as_str().unwrap().to_lowercase();
        desk.write("file", desk.run(&format!("panel {name} --display-file")).fine());
        assert_eq!(desk.json("panel file --json"), desk.json(&format!("panel {name} --json")));
    }
    let tft = desk.json("panel LQ10D01 --json");
    assert!(tft["width"] == 640 && tft["height"] == 480 && tft["registers"]["XR18"] == 79, "{tft}");
    assert!(desk.run("panel LQ10D01").fine().contains("640x480"));
}

#[test]
fn a_bad_display_file_gets_its_line() {
    let desk = Desk::new("bad-panel");
    desk.write("file", "XR18 = 4F\nXR19 = zz\n");
    desk.run("panel file").ended(2, "file:2: ");
    desk.run("demo --panel file").ended(2, "file:2: ");
    desk.feed("panel -", ";".repeat(2 << 20)).ended(2, "past the limit");
}

#[test]
fn standard_input_serves_one_reader() {
    let desk = Desk::new("stdin-twice");
    let file = desk.run("panel LQ10D01 --display-file").stdout;
    desk.feed("modes --panel -", file.clone()).fine();
    for command in ["print -", "replay -", "decode -", "serve"] {
        desk.feed(&format!("{command} --panel -"), file.clone()).ended(2, "read only once");
    }
}

#[test]
fn the_eye_sees_more_colours_than_one_frame_has() {
    let desk = Desk::new("average");
    let colors = |view: &str| {
        let frame = desk.picture(&format!("demo --panel lm64c03p --mode 13h --view {view}"));
        assert_eq!(frame.size().to_string(), "640x480");
        frame.pixels().iter().collect::<std::collections::HashSet<_>>().len()
    };
    // Each of this panel's dots is on or off.
    assert_eq!(colors("frame"), 8);
    assert!(colors("average") >= 64);
}
