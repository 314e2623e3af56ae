//! `demo` and `modes`.

use crate::Desk;
use chips_vga::{Chip, units::Size};
use std::collections::HashSet;

#[test]
fn modes_as_json() {
    let modes = Desk::new("modes").json("modes --json");
    let find = |name: &str| modes.as_array().unwrap().iter().find(|mode| mode["name"] == name);
    for (name, width, height, colors, text, rates) in [
        ("80x25", 80, 25, 16, true, [28_322_000.0, 31_469.0, 70.09]),
        ("640x480x16", 640, 480, 16, false, [25_175_000.0, 31_469.0, 59.94]),
        ("320x200x256", 320, 200, 256, false, [25_175_000.0, 31_469.0, 70.09]),
    ] {
        let mode = find(name).unwrap();
        assert!(mode["width"] == width && mode["height"] == height, "{mode}");
        assert!(mode["colors"] == colors && mode["text"] == text, "{mode}");
        for (key, rate) in ["dot_clock_hz", "hsync_hz", "vsync_hz"].into_iter().zip(rates) {
            assert!((mode[key].as_f64().unwrap() / rate - 1.0).abs() < 1e-4, "{mode}");
        }
    }
}

#[test]
fn every_listed_mode_draws_and_its_trace_replays_to_the_same_frame() {
    let desk = Desk::new("every-mode");
    let cards = Chip::ALL.iter().map(|chip| format!("--chip {chip}"));
    let mut seen = HashSet::new();
    for card in cards.chain(["--panel lm64c03p".into()]) {
        for mode in desk.json(&format!("modes {card} --json")).as_array().unwrap() {
            // The chips share most modes, and the library's tests try each on each.
            if !seen.insert(mode.to_string()) {
                continue;
            }
            let name = mode["name"].as_str().unwrap();
            let drawn = desk.picture(&format!("demo {card} --mode {name} --trace t"));
            let size = format!("{}x{}", mode["frame_width"], mode["frame_height"]);
            assert_eq!(drawn.size().to_string(), size, "{card} {name}");
            assert!(drawn.pixels().iter().any(|pixel| *pixel != drawn.pixels()[0]));
            assert_eq!(desk.picture(&format!("replay t {card}")), drawn, "{card} {name}");

            let plain = "outb outw inb inw writeb writew writel readb readw readl write memset";
            for line in desk.read("t").lines() {
                let known = plain.split(' ').any(|word| line.split(' ').next() == Some(word));
                assert!(known && !line.contains('='), "{line}");
            }
        }
    }
}

#[test]
fn a_mode_has_several_names() {
    let desk = Desk::new("names");
    let planar = desk.picture("demo");
    for name in ["12h", "0x12", "12H", "640X480X16"] {
        assert_eq!(desk.picture(&format!("demo --mode {name}")), planar);
    }
    assert_eq!(desk.picture("demo --mode 80x25").size(), Size::new(720, 400));
    assert_eq!(desk.picture("demo --mode 80x25 --chip EGA").size(), Size::new(640, 350));
}

#[test]
fn what_a_card_cannot_do_is_refused_and_nothing_is_written() {
    let desk = Desk::new("refused");
    for (arguments, cause) in [
        ("--mode 800x600x16", "--mode 800x600x16: "),
        ("--chip 82c453 --vram 256 --mode 1024x768x256", "KiB"),
        ("--chip 82c451 --monitor vga --mode 800x600x16", "kHz"),
        ("--vram 512", "the VGA takes 256 KiB, not 512 KiB"),
        ("--monitor multisync-ttl --mode 80x25", "no TTL output"),
        ("--chip ega --monitor vga", "only TTL monitors"),
        ("--chip vga --panel lm64c03p", "use --chip 82c457"),
        ("--panel nothing", "no built-in panel"),
        ("--chip s3", "possible values"),
    ] {
        desk.run(&format!("demo {arguments} -o f.png --trace t")).ended(2, cause);
        assert_eq!(desk.file_count(), 0);
    }
}

#[test]
fn a_ttl_monitor_needs_no_dac() {
    let desk = Desk::new("ttl");
    for chip in ["82c451", "82c453", "82c457"] {
        desk.run(&format!("demo --chip {chip} --monitor multisync-ttl --strict -o a.png")).fine();
    }
}

#[test]
fn on_a_panel_the_test_card_gives_no_crt_rates() {
    let text = Desk::new("caption").run("demo --panel lq10d01 --mode 80x25 --view text").fine();
    assert!(text.contains("640x480 panel") && !text.contains("kHz"), "{text}");
}
